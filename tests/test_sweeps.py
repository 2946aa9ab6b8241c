"""Only a bare `pytest` samples, and even that gives every notebook a check."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import sample_master
from sweeps import SAMPLE

from course_lib.bundled import lessons

TESTS = """import pytest
pytestmark = pytest.mark.parametrize("name", ["00_fitness_landscapes", "other"])
@pytest.mark.sweep
def test_long(name): pass
@pytest.mark.stand_in
def test_short(name): pass
"""


def test_the_sample_names_real_notebooks():
    assert SAMPLE - {lesson.stem for lesson in lessons()} == {sample_master.NAME}


@pytest.mark.parametrize(
    ("words", "whole", "other"),
    [([], "", "short"), ([], "1", "long"), (["."], "", "long"), (["-k", "test"], "", "long")],
)
def test_each_notebook_gets_one_check(tmp_path, words, whole, other):
    (tmp_path / "test_it.py").write_text(TESTS)
    settings = {"PYTHONPATH": str(Path(__file__).parent), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    said = subprocess.check_output(
        [sys.executable, "-m", "pytest", "-p", "sweeps", "-rp", *words],
        cwd=tmp_path,
        env=os.environ | settings | {"COURSE_WHOLE_BOOK": whole},
        text=True,
    )
    passed = re.findall(r"PASSED .*::test_(.*)", said)
    assert passed == ["long[00_fitness_landscapes]", f"{other}[other]"]
