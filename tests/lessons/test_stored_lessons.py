"""What can be seen in a lesson without running it."""

import re
from html import escape

import nbformat
import pytest

from course_lib.bundled import lessons
from course_lib.classroom.commands.refresh import update_algorithm_cells

WIDGET = "application/vnd.jupyter.widget-view+json"
pytestmark = pytest.mark.parametrize("path", lessons(), ids=lambda path: path.stem)


def read(path):
    return nbformat.read(path, as_version=4)


def outputs(path):
    return [output for cell in read(path).cells for output in cell.get("outputs", [])]


def test_it_is_a_valid_small_notebook_without_widget_state(path):
    notebook = read(path)
    nbformat.validate(notebook)
    assert notebook.metadata.kernelspec.name == "python3"
    assert "widgets" not in notebook.metadata
    assert path.stat().st_size < 1_500_000


def test_it_is_stored_as_run_from_top_to_bottom_without_complaint(path):
    counts = [cell.execution_count for cell in read(path).cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))
    assert not [o for o in outputs(path) if o.output_type == "error" or o.get("name") == "stderr"]


def test_its_algorithm_cells_match_the_library(path):
    assert update_algorithm_cells(read(path)) == [], "run `course refresh`"


def test_no_cell_is_excused_from_nbval(path):
    for cell in read(path).cells:
        assert "nbval" not in f"{cell.source} {cell.metadata.get('tags')}".lower()


def test_every_cell_has_a_slide_type(path):
    assert all("slide_type" in cell.metadata.get("slideshow", {}) for cell in read(path).cells)


def test_every_figure_has_alt_text(path):
    figures = [output for output in outputs(path) if "image/png" in output.get("data", {})]
    assert len(figures) >= (3 if path.parent.name == "electives" else 6)
    assert all(len(figure.metadata["image/png"]["alt"]) > 15 for figure in figures)
    for figure in figures:  # JupyterLab reads it only from HTML
        assert (
            f'<img alt="{escape(figure.metadata["image/png"]["alt"])}"' in figure.data["text/html"]
        )


def test_every_widget_has_a_stored_picture(path):
    kinds = [set(output.get("data", {})) for output in outputs(path)]
    after_widgets = [after for kind, after in zip(kinds, [*kinds[1:], set()]) if WIDGET in kind]
    bundles = [output.get("data", {}) for output in outputs(path)]
    films = [data for data in bundles if "for a playground:" in data.get("text/plain", "")]
    assert len(after_widgets + films) >= (1 if path.parent.name == "electives" else 2)
    assert all("image/png" in stored for stored in after_widgets + films)


def test_its_links_lead_somewhere(path):
    prose = "\n".join(cell.source for cell in read(path).cells if cell.cell_type == "markdown")
    links = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert any(link.endswith(f"exercises/{path.name}") for link in links)
    assert [link for link in links if not (path.parent / link).exists()] == []
