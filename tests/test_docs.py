"""The manual's examples run, its links lead somewhere, and it names all that is exported."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import course_lib as cl
from course_lib.bundled import lessons
from course_lib.classroom.masters import read_masters

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "data" / "README.md", *sorted(ROOT.glob("docs/*.md"))]
REFERENCE = [
    ROOT / "docs" / f"{name}.md" for name in ("library", "extending", "experiments", "playgrounds")
]


def text(page):
    return page.read_text(encoding="utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", REFERENCE, ids=lambda page: page.stem)
def test_the_examples_run(page, tmp_path):
    examples = re.findall(r"```python\n(.*?)```", text(page), re.DOTALL)
    (tmp_path / "examples.py").write_text("\n".join(examples), encoding="utf-8")
    outcome = subprocess.run([sys.executable, "examples.py"], cwd=tmp_path, capture_output=True)
    assert outcome.returncode == 0, outcome.stderr.decode(errors="replace")
    assert outcome.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_the_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text(page)):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), anchor


def test_the_term_plan_gives_each_sheets_points():
    plan = text(ROOT / "docs" / "teaching.md")
    for master in read_masters():
        points = sum(exercise.points for exercise in master.exercises)
        assert f"[{points:g} points](../notebooks/exercises/{master.path.name})" in plan


def test_every_export_is_documented():
    reference = "".join(map(text, REFERENCE))
    assert [name for name in cl.__all__ if not re.search(rf"[`.]{name}\b", reference)] == []


@pytest.mark.parametrize("page", ["README.md", "docs/teaching.md"])
def test_every_lesson_is_listed(page):
    assert [lesson.name for lesson in lessons() if lesson.name not in text(ROOT / page)] == []


def test_git_ignores_what_the_manuals_commands_leave_in_a_clone():
    """Students' marks and private masters must not reach a public fork."""
    ignored = {line.strip("/") for line in text(ROOT / ".gitignore").splitlines()}
    named = r"(?:--out|--gradebook|--solutions|course handout) ([a-z][\w.-]*)"
    commands = re.findall(r"(?:^|`)(course [^`\n]*)", "\n".join(map(text, PAGES)), re.MULTILINE)
    paths = {path for command in commands for path in re.findall(named, command)}
    assert "results" in paths and paths <= ignored
