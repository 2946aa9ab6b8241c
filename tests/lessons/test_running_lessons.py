"""Each lesson runs under nbval. Then its widgets are worked, and its cells run again, backwards."""

import nbformat
import pytest
from lessons.probing import nbval, with_probes

from course_lib.bundled import lessons


def assert_every_cell_passes(notebook, folder):
    outcome = nbval(notebook, folder)
    code_cells = sum(cell.cell_type == "code" for cell in notebook.cells)
    assert outcome.returncode == 0, outcome.stdout
    assert f"{code_cells} passed" in outcome.stdout


@pytest.mark.sweep
@pytest.mark.parametrize("path", lessons(), ids=lambda path: path.stem)
def test_outputs_are_reproduced_twice_and_widgets_respond(path, tmp_path):
    assert_every_cell_passes(with_probes(nbformat.read(path, as_version=4)), tmp_path)


@pytest.mark.stand_in
@pytest.mark.parametrize("path", lessons(), ids=lambda path: path.stem)
def test_outputs_are_reproduced_once_and_widgets_respond(path, tmp_path):
    assert_every_cell_passes(with_probes(nbformat.read(path, as_version=4), rerun=False), tmp_path)


def complaint(folder, *sources):
    """What nbval says of a faulty lesson with these cells."""
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    outcome = nbval(with_probes(notebook), folder)
    assert outcome.returncode == 1
    return outcome.stdout


def test_a_widget_that_fails_only_at_an_extreme_is_caught(tmp_path):
    source = (
        "from course_lib import views\n"
        "@views.explore('A line', k=[0, 1, 2])\n"
        "def draw(ax, k=1):\n"
        "    ax.plot([0, 1 / k])"
    )
    assert "ZeroDivisionError" in complaint(tmp_path, source)


def test_a_picture_that_changes_when_its_cell_runs_again_is_caught(tmp_path):
    sources = [
        "from course_lib import views\nheights = [0]",
        "heights.append(1)\nwith views.figure('A line') as ax:\n    ax.plot(heights)",
    ]
    assert 'draw something else: ["heights.append' in complaint(tmp_path, *sources)


def test_curves_that_differ_only_in_colour_are_caught(tmp_path):
    source = (
        "from course_lib import views\n"
        "with views.figure('Three lines') as ax:\n"
        "    for label, dashes in zip('abc', ['-', '--', '-']):\n"
        "        ax.plot([0, 1], dashes, label=label)\n"
        "    ax.legend()"
    )
    assert "only colour tells these apart: [('a', 'c')]" in complaint(tmp_path, source)


def test_a_changed_number_is_caught(tmp_path):
    stored = nbformat.v4.new_output("stream", name="stdout", text="17,876 km\n")
    cell = nbformat.v4.new_code_cell("print('17,877 km')", outputs=[stored], execution_count=1)
    outcome = nbval(nbformat.v4.new_notebook(cells=[cell]), tmp_path)
    assert outcome.returncode == 1
    assert "17,877" in outcome.stdout
