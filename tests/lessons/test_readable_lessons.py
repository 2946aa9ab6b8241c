"""The idea is on the page, the scaffolding is folded, and a reader may run cells in any order."""

import ast
import re
from collections import defaultdict

import nbformat
import pytest
from lessons.names import names_of

from course_lib.bundled import lessons

DRAWS = re.compile(
    r"views\.(figure|animation|explore)\b|\bax\w*\.(plot|set|scatter|imshow|bar|text|annotate)"
)
EXPERIMENTS = re.compile(r"\bcl\.(run|repeat|compare|benchmark|pareto_front)\(|^\s*assert\b", re.M)
pytestmark = pytest.mark.parametrize("path", lessons(), ids=lambda path: path.stem)


def code_cells(path, folded=None):
    cells = [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == "code"]
    return [cell for cell in cells if folded in (None, is_folded(cell))]


def is_folded(cell):
    return cell.metadata.get("jupyter", {}).get("source_hidden", False)


def length(cell):
    return sum(bool(line.strip()) for line in cell.source.splitlines())


def test_visible_cells_are_short_and_few_of_them_draw(path):
    visible = code_cells(path, folded=False)
    assert [cell.id for cell in visible if length(cell) > 25] == []
    drawing = [cell for cell in visible if DRAWS.search(cell.source)]
    assert sum(map(length, drawing)) < 0.15 * sum(map(length, visible))


def test_a_folded_cell_says_what_it_draws_and_hides_nothing_else(path):
    for cell in code_cells(path, folded=True):
        assert cell.source.startswith("# Draw"), cell.id
        assert not EXPERIMENTS.search(cell.source) and "course" not in cell.metadata, cell.id


def test_every_assert_states_its_claim(path):
    for cell in code_cells(path):
        for node in ast.walk(ast.parse(cell.source)):
            if isinstance(node, ast.Assert):
                message = ast.unparse(node.msg) if node.msg else ""
                assert re.fullmatch(r"claim\(f?.[^a-z].{10,}\..\)", message), ast.unparse(node)


def test_a_name_that_cells_share_is_set_in_only_one_of_them(path):
    """Otherwise what a cell gives depends on which other cell ran last."""
    setters, borrowed = defaultdict(list), set()
    for cell in code_cells(path):
        own, from_elsewhere = names_of(cell.source)
        for name in own:
            setters[name].append(cell.id)
        borrowed |= from_elsewhere
    assert {name: ids for name, ids in setters.items() if name in borrowed and len(ids) > 1} == {}


def test_it_links_to_the_glossary(path):
    assert "glossary.md)" in path.read_text(encoding="utf-8")
