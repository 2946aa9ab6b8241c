"""A learner who pulls a release, and does not install it, is told what to do."""

import sys

import pytest

import course_lib as cl
from course_lib import installation, views
from course_lib.bundled import DATA
from course_lib.classroom.cli import main

PROJECT = '[project]\nname = "{}"\ndependencies = ["numpy>=2", "not-here>=1", "nor_this"]'
WARNING = f"course: this release also needs not-here, nor_this. {installation.REINSTALL}\n"


@pytest.mark.parametrize(
    ("name", "said"), [("stochastic-optimization-course", WARNING), ("another", ""), (None, "")]
)
def test_a_command_names_what_the_checkout_lacks_and_still_works(
    name, said, tmp_path, monkeypatch, capsys
):
    monkeypatch.setattr(installation, "PROJECT", tmp_path / "pyproject.toml")
    if name:
        installation.PROJECT.write_text(PROJECT.format(name))
    assert main(["solution", "08", "1"]) == 0
    assert capsys.readouterr().err == said


def test_a_whole_installation_lacks_nothing():
    assert installation.PROJECT.is_file() and installation.missing_packages() == []


def test_a_playground_says_how_to_get_anywidget(monkeypatch):
    monkeypatch.setitem(sys.modules, "anywidget", None)
    monkeypatch.delitem(sys.modules, "course_lib.views.live.widget", raising=False)
    with pytest.raises(ModuleNotFoundError, match="needs anywidget.*install command"):
        views.watch(cl.hill_climbing, cl.load("europe10"))


def test_a_workbook_is_not_blamed_for_a_missing_openpyxl(monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ValueError, match="needs openpyxl.*install command"):
        cl.load(DATA / "milk_round.xlsx")
