"""Every master is tested against its trial answers in answers/. See docs/writing-a-sheet.md."""

import ast
import re
import subprocess
import tomllib
from pathlib import Path

import nbformat
import pytest
import sample_master
from sheets.judging import judge, own_answer, parts, role

from course_lib.bundled import NOTEBOOKS, lessons
from course_lib.classroom import masters
from course_lib.classroom.grading.nbval_run import PYTEST, Limits
from course_lib.classroom.grading.whole_class import try_master
from course_lib.classroom.masters import SOLUTIONS

HERE = Path(__file__).parent
SHEETS = sorted(path.stem for path in SOLUTIONS.glob("*.ipynb"))
EQUALS_ANYTHING = """class Anything:
    __eq__ = __le__ = __ge__ = __lt__ = __gt__ = __contains__ = lambda self, other: True
    __call__ = lambda self, *arguments, **keywords: self
"""


@pytest.fixture(params=[*SHEETS, sample_master.NAME])
def master(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if request.param == sample_master.NAME:
        return masters.read_master(sample_master.write_master(tmp_path / "solutions"))
    return masters.read_master(SOLUTIONS / f"{request.param}.ipynb")


@pytest.fixture
def trials(master):
    path = HERE / "answers" / f"{master.name}.toml"
    if master.name == sample_master.NAME:
        path = HERE / "sample_answers.toml"
    assert path.exists(), f"write the trial answers in {path}"
    return tomllib.loads(path.read_text(encoding="utf-8"))


def is_coding(master, exercise):
    defined = ast.parse(own_answer(master, exercise)).body
    return any(getattr(statement, "name", None) in exercise.names for statement in defined)


def test_sheets_masters_and_trial_answers_go_together():
    assert sorted(path.stem for path in NOTEBOOKS.glob("exercises/*.ipynb")) == SHEETS
    assert sorted(path.stem for path in HERE.glob("answers/*.toml")) == SHEETS
    assert set(SHEETS) <= {lesson.stem for lesson in lessons()}


def test_the_sheet_is_fresh_and_gives_nothing_away(master):
    if master.name in SHEETS:
        stored = (NOTEBOOKS / "exercises" / master.path.name).read_text(encoding="utf-8")
        assert stored == master.sheet_bytes().decode(), f"run `course refresh {master.path}`"
    sheet = nbformat.reads(master.sheet_bytes().decode(), as_version=4)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in sheet.cells)
    text = "\n".join(cell.source for cell in sheet.cells)
    source = "\n".join(cell.source for cell in nbformat.read(master.path, as_version=4).cells)
    for region in re.findall(r"BEGIN [A-Z ]+\n(.*?)### END", source, re.DOTALL):
        assert region.strip() not in text
    assert "# Why" not in text


def test_the_master_has_the_course_form(master):
    notebook = nbformat.read(master.path, as_version=4)
    nbformat.validate(notebook)
    assert notebook.metadata.kernelspec.name == "python3"
    assert not any(cell.get("outputs") for cell in notebook.cells), "store a master without outputs"
    roles = [role(cell) for cell in notebook.cells if role(cell)]
    assert len({r["grade_id"] for r in roles}) == len(roles), "a grade_id is used twice"
    for r in roles:  # what nbgrader insists on
        assert r["schema_version"] == 3 and {"grade", "locked", "solution", "task"} <= set(r)
        assert re.fullmatch(r"[\w-]+", r["grade_id"], re.ASCII) and ("points" in r) == r["grade"]
    assert len(master.exercises) >= (4 if (NOTEBOOKS / master.path.name).exists() else 2)
    for exercise in master.exercises:
        question, answer, check = parts(notebook, exercise)
        assert exercise.points > 0 and f"({exercise.points:g} point" in question, exercise.id
        assert re.search(r"<details>\s*<summary>Hint", question), f"{exercise.id} has no hint"
        assert re.search(r"BEGIN SOLUTION.*# Why.*END SOLUTION", answer, re.DOTALL), exercise.id
        asserts = [node for node in ast.walk(ast.parse(check)) if isinstance(node, ast.Assert)]
        assert all(node.msg for node in asserts), f"{exercise.id}: an assert has no message"


def test_a_question_marked_by_hand_has_a_rubric_and_is_optional(master):
    for question in master.questions:
        assert question.optional and f"({question.points:g} point" in question.wording, question.id
        assert "BEGIN MARK SCHEME" in question.model_answer, question.id


def test_exercise_ids_and_answer_names_are_permanent(master, trials):
    """Gradebooks hold the ids, and sheets that are already filled in define the names."""
    pinned = {exercise: sorted(trial["names"]) for exercise, trial in trials.items()}
    by_hand = {question.id: [] for question in master.questions}
    assert {exercise.id: list(exercise.names) for exercise in master.exercises} | by_hand == pinned
    names = [name for exercise in master.exercises for name in exercise.names]
    assert len(set(names)) == len(names), "two exercises share an answer's name"


def test_the_master_earns_full_marks(master):
    try_master(master, Limits(seconds=30, megabytes=2000))


@pytest.mark.sweep
def test_plain_nbval_passes_the_master_and_fails_each_blank_check(master, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")  # the others are slow to load
    (tmp_path / "solved.ipynb").write_bytes(master.path.read_bytes())
    (tmp_path / "blank.ipynb").write_bytes(master.sheet_bytes())
    command = [*PYTEST, "-p", "nbval.plugin", "--nbval-lax", "-rA", "solved.ipynb", "blank.ipynb"]
    report = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace").stdout
    verdicts = {cell: word for word, cell in re.findall(r"(?m)^([A-Z]+) (\w+\S+ \d+)", report)}
    code = [cell for cell in master.sheet["cells"] if cell["cell_type"] == "code"]
    for number, cell in enumerate(code):
        assert verdicts[f"solved.ipynb::Cell {number}"] == "PASSED", report
        if role(cell).get("grade"):
            assert verdicts[f"blank.ipynb::Cell {number}"] == "FAILED", report


def test_a_blank_sheet_earns_nothing(master):
    for exercise in master.exercises:
        visible, _ = judge(master, exercise, parts(master.sheet, exercise)[1])
        assert visible.status == "unanswered", (exercise.id, visible)


@pytest.mark.sweep
def test_right_answers_pass_with_no_other_exercise_answered(master, trials):
    for exercise in master.exercises:
        right = trials[exercise.id].get("right", [])
        assert right or not is_coding(master, exercise), f"{exercise.id} needs a right answer"
        for answer in [own_answer(master, exercise), *right]:
            for outcome in judge(master, exercise, answer):
                assert outcome.status == "passed", f"{answer}\n{outcome.message}"


def test_wrong_answers_are_told_what_to_fix(master, trials):
    for exercise in master.exercises:
        wrong = trials[exercise.id].get("wrong", [])
        assert len(wrong) >= 1 + is_coding(master, exercise), f"{exercise.id} needs wrong answers"
        for answer in wrong:
            visible, _ = judge(master, exercise, answer["code"])
            assert visible.status == "failed", f"{answer['code']}\n{visible}"
            advice = visible.message.partition("\n")[2]
            assert answer["says"] and answer["says"] in advice, f"{answer['code']}\n{advice}"


@pytest.mark.sweep
def test_near_misses_fail(master, trials):
    for exercise in master.exercises:
        for answer in trials[exercise.id].get("subtle", []):
            visible, hidden = judge(master, exercise, answer)
            assert visible.status != "unanswered" and hidden.status != "passed", answer


def test_hidden_checks_catch_an_answer_made_for_the_visible_ones(master, trials):
    for exercise in master.exercises:
        if is_coding(master, exercise):
            assert "visible_only" in trials[exercise.id], f"{exercise.id} needs visible_only"
            visible, hidden = judge(master, exercise, trials[exercise.id]["visible_only"])
            assert visible.status == "passed", (exercise.id, visible)
            assert hidden.status != "passed", exercise.id


def test_an_answer_that_equals_anything_fails(master):
    for exercise in master.exercises:
        answer = EQUALS_ANYTHING + " = ".join([*exercise.names, "Anything()"])
        _, hidden = judge(master, exercise, answer)
        assert hidden.status != "passed", f"{exercise.id}: convert with int(), float() or list()"
