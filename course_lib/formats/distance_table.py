"""A table of distances, from the row's city to the column's: whole or one triangle."""

import warnings
from contextlib import suppress
from itertools import dropwhile, islice

import numpy as np

from course_lib.formats.cells import HEADER_WITHIN, NUMERAL, read_numbers, refuse_totals, split_rows
from course_lib.formats.city_table import find_header
from course_lib.formats.text import Row, TextFile, is_number
from course_lib.problems.tsp import TSP, empty_half

BLANKS = {"", "-", "--", "–", "—", "−", "x", "*", "na", "n/a", "nan", "inf", "∞"}

Layout = tuple[list[str] | None, list[Row]]  # the names, and for each city a row of distances


def read_distance_table(file: TextFile) -> TSP | None:
    """None if the file is not laid out as one."""
    for delimiter in ";\t|, ":  # a comma may be a decimal mark, and a space part of a name
        rows = _trimmed_rows(file, delimiter)
        if len(rows) > max((len(cells) for _, cells in rows), default=0) + 2 * HEADER_WITHIN:
            continue
        if delimiter == "," and _has_another_delimiter(rows):
            continue
        if layout := _by_names(file, _names_first(rows)) or _by_shape(file, rows):
            return _problem(file, layout, delimiter)
    return None


def _has_another_delimiter(rows: list[Row]) -> bool:
    """Every row that was cut at its commas still has a semicolon or a tab inside a cell."""
    cut = [cells for _, cells in rows if len(cells) > 1]
    return bool(cut) and all(
        any(mark in cell.strip(";") for cell in cells for mark in ";\t") for cells in cut
    )


def _trimmed_rows(file: TextFile, delimiter: str) -> list[Row]:
    """Without comments, a margin of empty columns, or the empty cells that end a row."""
    with suppress(ValueError):  # the wrong delimiter can make nonsense of the quotes
        rows = [row for row in split_rows(file, delimiter) if row[1][0].split()[:1] != ["#"]]
        filled = [[at for at, cell in enumerate(cells) if cell] for _, cells in rows]
        margin = min((places[0] for places in filled if len(places) > 1), default=0)
        rows = [(line, cells[margin : at[-1] + 1]) for (line, cells), at in zip(rows, filled)]
        return [row for row in rows if row[1]]
    return []


def _names_first(rows: list[Row]) -> list[Row]:
    """If the names that head the columns also end the rows, move them to the front."""
    body = [cells for _, cells in rows if _numerals(cells)]
    names = {cells[-1] for cells in body} - {cells[0] for cells in body}
    headed = any(names <= set(cells) for _, cells in rows[:HEADER_WITHIN] if not _numerals(cells))
    if len(names) < 2 or not headed:
        return rows
    last = max(map(len, body)) - 1
    return [(line, [_cell(row, last), *row[:last]] if row[1:] else row) for line, row in rows]


def _by_names(file: TextFile, rows: list[Row]) -> Layout | None:
    """A table whose rows and columns are both named, perhaps in different orders."""
    for at in range(min(len(rows), HEADER_WITHIN)):
        line, header = rows[at]
        heads = [cell.casefold() for cell in header]
        body = [row for row in rows[at + 1 :] if len(row[1]) > 1 or row[1][0].casefold() in heads]
        sides = [cells[0].casefold() for _, cells in body]
        if heads[0] and heads[0] in sides and heads[0] not in heads[1:] and not _numerals(header):
            header, heads = ["", *header], ["", *heads]  # the corner is left out
        shared = set(sides) & set(heads[1:]) - {""}
        enough = 1 if len(body) == 2 else 2  # a triangle of three cities has one on both sides
        named = len(shared) >= enough and any(_numerals(cells[1:]) for _, cells in body)
        if named or len(_numerals(header)) > 1:
            break
    else:
        return None
    if not named or _numerals(header[:1]):
        return None
    if _numerals(header[1:]) == header[1:] and header[1] != "0" and heads[0] in BLANKS:
        diagonal = {_cell(cells, row + 1).lower() for row, (_, cells) in enumerate(body)}
        if diagonal <= BLANKS and _counts(header[1:]):
            raise file.error(
                "are 1, 2... names or distances? Put a word, or 0, in the corner", line
            )
        if diagonal <= BLANKS:
            return None
    own = [_cell(body[sides.index(name)][1], heads.index(name, 1)) for name in shared]
    if set(sides) != set(heads[1:]) and not _is_diagonal(own, []):
        return None  # such as cities called X and Y, with their coordinates
    names = {cells[0].casefold(): cells[0] for _, cells in body}
    for side, (row_line, cells) in zip(sides, body):
        refuse_totals(file, cells[0], row_line)
        if not side or sides.count(side) > 1 or heads[1:].count(side) > 1:
            raise file.error(f"each row and column needs its own name, unlike {side!r}", row_line)
        if len(cells) > len(header):
            raise file.error(f"{len(cells)} values under {len(header)} headings", row_line)
    lone = {head: name for head, name in zip(heads[1:], header[1:]) if head not in names}
    if lone and heads[2:] != sides[: len(heads) - 2] and heads[1:-1] != sides[2 - len(heads) :]:
        # Only a triangle's first or last city can do without a row.
        raise file.error(f"the column {next(iter(lone.values()))!r} has no row of its name", line)
    names = lone | names if heads[1] in lone else names | lone
    columns = [heads.index(name, 1) if name in heads[1:] else len(heads) for name in names]
    given = [dict(zip(sides, body)).get(name, (line, [])) for name in names]
    return [*names.values()], [(n, [_cell(cells, at) for at in columns]) for n, cells in given]


def _by_shape(file: TextFile, rows: list[Row]) -> Layout | None:
    """A square or a triangle of numbers, with names along one side at most."""
    places = [at for at, (_, cells) in enumerate(rows) if _numerals(cells)]
    if len(places) < 2:
        return None
    body, above = rows[places[0] : places[-1] + 1], rows[: places[0]][::-1]
    if len(body) == len(body[0][1]) + 1 == len(body[1][1]) + 1 > 3 and _counts(body[0][1]):
        above, body = body[:1], body[1:]
    labels = [cells[0] for _, cells in body]
    numbered = _counts(labels) and {len(cells) for _, cells in body} == {len(body) + 1} != {3}
    numbered = numbered and _is_diagonal([body[0][1][1], body[1][1][2]], [])
    if named := numbered or (not _numerals(labels) and len(set(labels)) == len(labels)):
        body = [(line, cells[1:]) for line, cells in body]
    if not (grid := _triangle(body) or _square(body)):
        return None
    only_blanks = dropwhile(lambda row: {cell.lower() for cell in row[1]} <= BLANKS, above)
    header = [cell for _, cells in islice(only_blanks, 1) for cell in cells if cell]
    letters = all(len(cell) == 1 for cell in header)
    mirrored = grid[0][1] == [cells[0] for _, cells in grid]
    if find_header(file) and (named or len(header) < 3 or not (letters or mirrored)):
        return None  # the headings X and Y are coordinates, unless all else says they are cities
    if named and len(labels) < len(grid):  # the first or last city has a name, but no distances
        lower = len(_numerals(body[0][1])) == 1
        end = above[:1] if lower else rows[places[-1] + 1 :][:1]
        lone = [cells[0] for _, cells in end]
        labels = lone + labels if lower else labels + lone
    names_above = len(header) > 2 or len(header) == len(grid)
    return labels if named else header if names_above else None, grid


def _triangle(body: list[Row]) -> list[Row] | None:
    numbers = [_numerals(cells) for _, cells in body]
    counts, size = [len(row) for row in numbers], len(body)
    lower = counts == list(range(1, size + 1))
    if not lower and counts != list(range(size, 0, -1)):
        return None
    edge = [row[-1] if lower else row[0] for row in numbers]
    rows = [(line, row) for (line, _), row in zip(body, numbers)]
    if not _is_diagonal(edge, [cell for row in numbers for cell in row]):
        rows.insert(0 if lower else size, (rows[0][0], []))
    gaps = [[""] * (len(rows) - len(row)) for _, row in rows]
    return [(line, row + gap if lower else gap + row) for (line, row), gap in zip(rows, gaps)]


def _square(body: list[Row]) -> list[Row] | None:
    size = max(len(body), *(len(cells) for _, cells in body))
    diagonal = [_cell(cells, at) for at, (_, cells) in enumerate(body)]
    short = len(body) < max(size - 1, min(size, 3))  # one missing row is a fault to be named
    narrow = max(len(cells) for _, cells in body) < size
    if short or narrow or not _is_diagonal(diagonal, body[0][1]):
        return None
    padded = body + [(body[-1][0], [])] * (size - len(body))
    return [(line, [_cell(cells, at) for at in range(size)]) for line, cells in padded]


def _is_diagonal(cells: list[str], others: list[str]) -> bool:
    """Zeros or blanks; or throughout, a stand-in such as -1 or 9999 that no distance exceeds."""
    if all(cell.lower() in BLANKS or not cell.lower().strip("0.,e+") for cell in cells):
        return True
    rest = [float(cell) for cell in others if is_number(cell) and cell[0] not in "−" + "-"]
    even = len(set(cells)) == 1 and cells[0].lstrip("-").isdecimal()
    return even and not 0 < int(cells[0]) < max([99, *rest])


def _problem(file: TextFile, layout: Layout, delimiter: str) -> TSP:
    names, rows = layout
    given = np.array([[cell.lower() not in BLANKS for cell in cells] for _, cells in rows])
    np.fill_diagonal(given, False)
    written = [(rows[i][1][j], rows[i][0], "a distance") for i, j in np.argwhere(given).tolist()]
    table = np.full(given.shape, np.nan)
    table[given] = read_numbers(file, written, delimiter)
    if half := empty_half(table):
        warnings.warn(
            f"{file.path}: the zeros {half} the diagonal are read as blanks", stacklevel=5
        )
        table[table == 0] = table.T[table == 0]
    try:
        return TSP(distances=table, cities=names, name=file.stem)
    except ValueError as error:
        raise file.error(str(error)) from error


def _numerals(cells: list[str]) -> list[str]:
    return [cell for cell in cells if NUMERAL.fullmatch(cell)]


def _counts(cells: list[str]) -> bool:
    return any(cells == [str(first + step) for step in range(len(cells))] for first in (0, 1))


def _cell(cells: list[str], at: int) -> str:
    return cells[at] if at < len(cells) else ""
