"""`course update` and `course reset`, on a small course of which there are two editions."""

import json
import shutil
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from sample_master import (
    EXERCISES,
    NAME,
    RIGHT,
    SETUP,
    cell,
    insert,
    master_notebook,
    save,
    write_master,
)

from course_lib.classroom.cli import main
from course_lib.classroom.learning import updating
from course_lib.classroom.learning.editions import RELEASED
from course_lib.classroom.masters import read_master, read_masters

LESSON, SHEET = Path(f"work/{NAME}.ipynb"), Path(f"work/exercises/{NAME}.ipynb")
BESIDE = LESSON.with_suffix(".new.ipynb")
FIRST_RELEASE = Path(__file__).with_name("first_release_sheet.json")


def publish(edition):
    """The second edition corrects the lesson, the set-up and a check, and adds an exercise."""
    exercises, setup = dict(EXERCISES), SETUP
    if edition == 1:
        del exercises["chance"]
        exercises["count"] = (*exercises["count"][:3], "assert tour_count, 'Too lenient.'")
    else:
        setup += "\nSIX = 6"
    master = read_master(write_master(Path("masters"), master_notebook(exercises, setup)))
    save(master.sheet, Path(f"course/exercises/{NAME}.ipynb"))
    lesson = [new_markdown_cell(f"Edition {edition}", id="a"), new_code_cell("1 + 1", id="b")]
    save(new_notebook(cells=lesson), Path(f"course/{NAME}.ipynb"))
    Path("course/START_HERE.md").write_text(f"Start {edition}")
    Path("course/glossary.md").write_text("Words")
    return master


@pytest.fixture
def course(tmp_path, monkeypatch):
    """`work` is a handout of the first edition, and the second is out."""
    monkeypatch.chdir(tmp_path)
    for module in ("working_folder", "learning.private"):
        monkeypatch.setattr(f"course_lib.classroom.{module}.NOTEBOOKS", tmp_path / "course")
    publish(1)
    assert main(["handout", "work"]) == 0
    return publish(2)


def edit(path, change):
    notebook = nbformat.read(path, as_version=4)
    change(notebook)
    save(notebook, path)


def write(path, **sources):
    for name, source in sources.items():
        edit(path, lambda it, n=name, s=source: cell(it, n.replace("_", "-")).update(source=s))


def sources(path):
    return ["".join(it["source"]) for it in json.loads(path.read_bytes())["cells"]]


def contents(folder=Path("work")):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def update(*options):
    """Also sees that no file's contents are lost, and that a second update changes nothing."""
    before = {data for path, data in contents().items() if ".course" not in path.parts}
    assert main(["update", "work", *options]) == 0
    after = contents()
    assert before <= set(after.values())
    assert main(["update", "work", *options]) == 0
    assert contents() == after
    assert not updating.notice(Path("work"))


def test_a_notebook_that_was_only_run_is_replaced(course):
    def run(notebook):
        notebook.cells[1].update(execution_count=1, outputs=[new_output("stream", text="2")])
        notebook.cells.append(new_code_cell(""))
        notebook.metadata.language_info = {"name": "python", "version": "3.99"}

    edit(LESSON, run)
    edit(SHEET, run)
    assert "course update work" in updating.notice(Path("work"))
    update()
    for path in (LESSON, SHEET, Path("work/START_HERE.md")):
        assert path.read_bytes() == Path("course", *path.parts[1:]).read_bytes()
    assert not BESIDE.exists()


def test_an_edited_lesson_stays_and_the_new_one_is_put_beside_it(course):
    write(LESSON, b="2 + 2")
    update()
    assert sources(LESSON) == ["Edition 1", "2 + 2"]
    assert sources(BESIDE) == ["Edition 2", "1 + 1"]
    publish(3)
    update()
    assert sources(BESIDE)[0] == "Edition 3"
    write(BESIDE, b="3 + 3")
    publish(4)
    update()
    assert sources(BESIDE) == ["Edition 3", "3 + 3"]
    assert sources(LESSON.with_suffix(".new2.ipynb"))[0] == "Edition 4"


def test_an_edit_of_todays_edition_is_no_reason_to_update(course):
    update()
    write(LESSON, b="2 + 2")
    write(SHEET, title="My title", count="pass")
    before = contents()
    update()
    assert contents() == before


def test_a_sheet_gains_what_is_new_and_keeps_answers_and_added_cells_in_place(course):
    write(SHEET, count_answer=RIGHT["count"])
    edit(SHEET, lambda it: insert(insert(it, "title", "first = 1"), "reverse-answer", "helper = 2"))
    edit(SHEET, lambda it: insert(it, None, "last = 3"))
    update()
    due = [it["source"] for it in course.sheet["cells"]]
    due[3] = RIGHT["count"]
    assert sources(SHEET) == ["first = 1", *due[:6], "helper = 2", *due[6:8], "last = 3", *due[8:]]
    nbformat.validate(nbformat.read(SHEET, as_version=4))


def test_a_pasted_copy_of_an_answer_is_kept_too(course):
    def paste(sheet):
        answer = cell(sheet, "count-answer")
        copy = nbformat.from_dict(answer | {"id": "pasted", "source": "tour_count = 1"})
        sheet.cells.insert(sheet.cells.index(answer), copy)
        answer.source = RIGHT["count"]

    edit(SHEET, paste)
    update()
    assert sources(SHEET)[3:5] == ["tour_count = 1", RIGHT["count"]]


def test_an_edit_of_a_given_cell_is_kept_and_the_correction_follows_it(course):
    write(SHEET, setup="import os", count="tour_count = 60", reverse_question="My notes")
    update()
    now = sources(SHEET)
    assert now[1:3] == ["import os", course.sheet["cells"][1]["source"]]
    assert "tour_count = 60" in now[5] and now[6] == course.sheet["cells"][4]["source"]
    assert "My notes" in now


def test_a_sheet_that_has_lost_its_labels_gets_no_stub_to_undo_an_answer(course):
    write(SHEET, count_answer=RIGHT["count"])
    notebook = json.loads(SHEET.read_bytes())
    for each in notebook["cells"]:
        del each["id"]
        each["metadata"] = {}
    save(notebook | {"metadata": {}, "nbformat_minor": 0}, SHEET)
    update()
    due = [it["source"] for it in course.sheet["cells"]]
    assert sources(SHEET) == [*due[:3], RIGHT["count"], *due[4:]]
    nbformat.validate(nbformat.read(SHEET, as_version=4))


@pytest.mark.parametrize("damage", [b"", b"{", b"[]", b'{"given": 3}', b'{"given": {"a": [1]}}'])
def test_damaged_files_cost_no_work(course, damage):
    write(SHEET, count_answer=RIGHT["count"])
    LESSON.write_bytes(damage)
    Path("work/.course/editions.json").write_bytes(damage)
    update()
    assert LESSON.read_bytes() == damage and BESIDE.exists()
    assert RIGHT["count"] in sources(SHEET)


@pytest.mark.parametrize("writes", range(7))
def test_an_interrupted_update_can_be_finished(course, monkeypatch, writes):
    write(SHEET, count_answer=RIGHT["count"], setup="import os")
    shutil.copytree("work", "calm")
    assert main(["update", "calm"]) == 0
    allowed, replace = iter(range(writes)), Path.replace

    def replace_or_stop(path, target):
        if next(allowed, None) is None:
            raise KeyboardInterrupt
        return replace(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", replace_or_stop)
        assert main(["update", "work"]) == 130
    assert RIGHT["count"] in sources(SHEET)
    assert main(["update", "work"]) == 0
    for path in (LESSON, SHEET):
        assert path.read_bytes() == Path("calm", *path.parts[1:]).read_bytes()


@pytest.mark.parametrize("recorded", [True, False])
def test_an_instructors_sheet_is_never_swapped_for_the_courses(course, capsys, recorded):
    exercises = dict(EXERCISES)
    exercises["count"] = (1, "And seven cities?", exercises["count"][2], "assert tour_count == 360")
    write_master(Path("private"), master_notebook(exercises))
    shutil.rmtree("work")
    main(["handout", "work", "--solutions", "private"])
    if not recorded:
        shutil.rmtree("work/.course")
    write(SHEET, count_answer="tour_count = 360")
    before = SHEET.read_bytes()
    update()
    assert main(["reset", str(SHEET)]) == 2
    assert SHEET.read_bytes() == before and "left alone" in capsys.readouterr().out
    write_master(Path("private"), master_notebook(exercises, SETUP + "\nSEVEN = 7"))
    update("--solutions", "private")
    assert "tour_count = 360" in sources(SHEET) and SETUP + "\nSEVEN = 7" in sources(SHEET)


def test_a_folder_that_is_not_the_courses_is_refused(course, capsys):
    Path("photos").mkdir()
    assert main(["update", "photos"]) == main(["update", "absent"]) == 2
    assert "not a working folder" in capsys.readouterr().err
    assert not contents(Path("photos"))


def test_reset_keeps_every_old_copy(course):
    for number, path in enumerate((SHEET, LESSON, SHEET)):
        edit(path, lambda it, number=number: insert(it, None, f"mine = {number}"))
        assert main(["reset", str(path)]) == main(["reset", str(path)]) == 0
        assert path.read_bytes() == Path("course", *path.parts[1:]).read_bytes()
    kept = sorted(Path("work").rglob("*.old*"))
    assert [sources(path)[-1] for path in kept] == ["mine = 1", "mine = 0", "mine = 2"]


def test_reset_finds_my_course_as_the_other_commands_do(course, capsys):
    Path("work").rename("my-course")
    for name in (SHEET.relative_to("work"), LESSON.relative_to("work")):
        edit("my-course" / name, lambda it: insert(it, None, "mine = 1"))
        assert main(["reset", str(name)]) == 0
        assert ("my-course" / name).read_bytes() == ("course" / name).read_bytes()
        assert sources(("my-course" / name).with_suffix(".old1.ipynb"))[-1] == "mine = 1"
    assert main(["reset", "04"]) == 2
    assert f"such as {LESSON.name} or {SHEET.relative_to('work')}" in capsys.readouterr().err


def test_reset_mends_a_damaged_sheet_and_refuses_a_strangers_notebook(course):
    SHEET.write_text("{")
    assert main(["reset", str(SHEET)]) == 0
    assert sources(SHEET) and SHEET.with_suffix(".old1.ipynb").read_text() == "{"
    assert main(["reset", str(save(new_notebook(), Path("work/diary.ipynb")))]) == 2


def test_a_sheet_of_the_first_release_is_updated(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sheet = Path("work/exercises/04_simulated_annealing.ipynb")
    save(json.loads(FIRST_RELEASE.read_bytes()), sheet)
    write(sheet, setback_odds_answer="setback_odds = [25, 5, 125]")
    update()
    [master] = [it for it in read_masters() if it.name == sheet.stem]
    due = {it["id"]: it["source"] for it in master.sheet["cells"]}
    due["setback-odds-answer"] = "setback_odds = [25, 5, 125]"
    assert sources(sheet) == list(due.values())


def test_what_a_released_sheet_lacks_is_tagged_as_added():
    released = json.loads(RELEASED.read_bytes())
    for master in read_masters():
        for edition in released.get(f"exercises/{master.path.name}", [])[:1]:
            for exercise in master.exercises:
                assert exercise.added == (exercise.id not in edition), (master.name, exercise.id)


def test_cells_that_were_moved_stay_in_the_learners_order(course):
    def move(sheet):
        sheet.cells[2:] = sheet.cells[5:] + sheet.cells[2:5]

    write(SHEET, count_answer=RIGHT["count"])
    edit(SHEET, move)
    update()
    due = [it["source"] for it in course.sheet["cells"]]
    due[3] = RIGHT["count"]
    assert sources(SHEET) == [*due[:2], *due[5:8], *due[2:5], *due[8:]]


def test_a_renamed_sheet_is_updated_but_not_one_that_reset_kept(course):
    write(SHEET, count_answer=RIGHT["count"])
    kept = Path(shutil.copy(SHEET, SHEET.with_suffix(".old1.ipynb")))
    mine, before = SHEET.rename(SHEET.with_name("Zoë's sheet.ipynb")), kept.read_bytes()
    update()
    assert RIGHT["count"] in sources(mine) and len(sources(mine)) == len(course.sheet["cells"])
    assert kept.read_bytes() == before


def test_an_old_sheet_that_is_saved_over_the_new_one_is_updated_again(course):
    update()
    edit(SHEET, lambda it: insert(it, None, "mine = 1"))
    still_open = SHEET.read_bytes()
    edit(Path("course", *SHEET.parts[1:]), lambda it: it.cells.append(new_code_cell("more = 2")))
    update()
    SHEET.write_bytes(still_open)
    update()
    assert sources(SHEET)[-2:] == ["mine = 1", "more = 2"]


@pytest.mark.parametrize("metadata", [{}, {"course": {"sheet": "another"}}])
def test_another_notebook_in_a_sheets_place_is_not_mixed_with_it(course, metadata):
    save(course.sheet, Path("course/exercises/another.ipynb"))
    save(new_notebook(cells=[new_code_cell("1 + 1")], metadata=metadata), SHEET)
    update()
    assert sources(SHEET) == ["1 + 1"] and SHEET.with_suffix(".new.ipynb").exists()


def test_a_name_that_a_new_cell_would_take_over_is_pointed_out(course, capsys):
    write(SHEET, count_answer="def row(): ...\ntour_count = 60")
    edit(Path("course", *SHEET.parts[1:]), lambda it: it.cells.append(new_code_cell("row = 2")))
    update()
    assert "also define row:" in capsys.readouterr().out


def test_a_link_stays_a_link_and_a_file_keeps_its_mode(course):
    write(SHEET, count_answer=RIGHT["count"])
    real = SHEET.rename("in the cloud.ipynb").resolve()
    real.chmod(0o400)
    SHEET.symlink_to(real)
    update()
    assert SHEET.is_symlink() and len(sources(real)) == len(course.sheet["cells"])
    assert real.stat().st_mode & 0o777 == 0o400


def test_a_learner_whose_edits_look_like_an_instructors_has_a_way_out(course, capsys):
    update()
    write(SHEET, count_question="My notes", count="print(1)", count_answer=RIGHT["count"])
    assert main(["reset", str(SHEET)]) == 2 and "update --force" in capsys.readouterr().err
    update("--force")
    assert {"My notes", RIGHT["count"]} <= set(sources(SHEET))
    assert main(["reset", str(SHEET)]) == 0


def test_nothing_is_written_outside_a_working_folder(course):
    save(new_notebook(), Path("physics/exercises/week1.ipynb"))
    before = contents(Path())
    for words in ("update course", "update physics", f"reset course/{LESSON.name}"):
        assert main(words.split()) == 2
    assert main(["reset", LESSON.name]) == 2
    assert contents(Path()) == before


def test_reset_knows_a_downloaded_sheet_from_its_lesson(course):
    path = save(course.sheet | {"metadata": {}}, Path("downloads", SHEET.name))
    assert main(["reset", str(path)]) == 0
    assert len(sources(path)) == len(course.sheet["cells"])


def test_lab_opens_the_folder_that_we_are_in_and_adds_no_sheet_to_an_instructors(
    tmp_path, monkeypatch
):
    monkeypatch.setattr("jupyterlab.labapp.LabApp.launch_instance", lambda argv: None)
    monkeypatch.setenv("PATH", "")  # so that what `lab` does to it is undone
    masters = write_master(tmp_path / "private").parent
    main(["handout", str(tmp_path / "work"), "--solutions", str(masters)])
    monkeypatch.chdir(tmp_path / "work")
    before = contents(tmp_path)
    assert main(["lab"]) == 0
    assert contents(tmp_path) == before
