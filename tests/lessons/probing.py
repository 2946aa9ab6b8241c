"""Runs a copy of a lesson under nbval, with added cells that play with it at the end."""

import copy
import os
import subprocess
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell

from course_lib.classroom.grading.nbval_run import PYTEST

TESTS = Path(__file__).parents[1]
# Stored outputs come from a modern processor. They must also hold on one with only the basics.
PLAIN_CPU = {
    "NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4 AVX512_ICL AVX512_SPR",
    "OPENBLAS_CORETYPE": "Nehalem",
}
LOAD_PROBE = f"""\
import gc as _gc, runpy as _runpy
_gc.set_threshold(50_000)  # figures are many small objects, and collecting them often is slow
_probe = _runpy.run_path({str(Path(__file__).with_name("widget_probe.py"))!r})
_pictures = _runpy.run_path({str(Path(__file__).with_name("picture_probe.py"))!r})
_probe["watch"]()
_pictures["watch"]()"""


def with_probes(notebook, rerun=True):
    """A reader who has run everything may go back to any slider, and to any cell."""
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    again = copy.deepcopy(code[::-1]) if rerun else []
    for number, cell in enumerate(again):
        cell.id = f"again-{number}"
    timed = [cell.source for cell in code if "timed" in cell.metadata.get("tags", [])]
    notebook.cells = [
        new_code_cell(LOAD_PROBE),
        *notebook.cells,
        new_code_cell('_probe["work_new_widgets"]()'),
        *again,
        new_code_cell(f'_pictures["check_pictures"]({timed!r})'),
    ]
    return notebook


def nbval(notebook, folder):
    nbformat.write(notebook, folder / "lesson.ipynb")
    sanitize = ["--nbval-sanitize-with", TESTS / "nbval_sanitize.cfg"]
    processor = PLAIN_CPU if os.environ.get("COURSE_PLAIN_CPU") else {}
    return subprocess.run(
        [*PYTEST, "-p", "nbval.plugin", "-xq", "--nbval", "--nbval-current-env", *sanitize],
        cwd=folder,
        env={**os.environ, **processor, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
