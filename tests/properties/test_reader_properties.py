"""However a file is spelt, it gives the problem that was written; however damaged, a message."""

import csv
import gzip
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import course_lib as cl
from course_lib.bundled import DATA

ENCODINGS = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
SAVINGS = st.tuples(ENCODINGS, st.sampled_from(["\n", "\r\n", "\r"]), st.booleans())
GAPS = st.sampled_from([" ", "   ", "\t", " \t"])
NUMERALS = st.sampled_from(["{:d}", "{:.1f}", "{:.5e}", "{:.5E}"])
CASES = st.sampled_from([str.upper, str.lower, str.title])
NAMES = st.from_regex(r"[A-ZÅÉ][a-zéüñ]{1,6}([ ',;\"-]{1,2}[a-zé]{1,3})?", fullmatch=True).filter(
    lambda name: name.lower() not in ("sum", "total")
)
PLACES = st.tuples(NAMES, st.integers(-9000, 9000), st.integers(-18000, 18000))
TSPLIB = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 30 0\n3 30 40\n"
SAMPLES = ["europe10.csv", "sleigh12.txt", "hospital20.dat", "joinery8.txt", "courier32.sop"]


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("properties") / "sample"

    def from_text(text, saving=("utf-8", "\n", False)):
        encoding, line_end, zipped = saving
        data = text.replace("\n", line_end).encode(encoding)
        path.write_bytes(gzip.compress(data) if zipped else data)
        return cl.load(path)

    return from_text


def squares(size):
    row = st.lists(st.integers(0, 999), min_size=size, max_size=size)
    return st.lists(row, min_size=size, max_size=size).map(np.array)


def written(rows, gap, numeral="{:d}"):
    return "".join(gap + gap.join(map(numeral.format, row)) + "\n" for row in rows)


@given(
    places=st.lists(PLACES, min_size=1, max_size=6),
    order=st.permutations(range(4)),
    latitude=st.sampled_from(["Lat", "LATITUDE", "latitude (deg)"]),
    longitude=st.sampled_from(["lng", "lon", "Longitude"]),
    delimiter=st.sampled_from(",;\t"),
    decimal=st.sampled_from(".,"),
    title=st.sampled_from(["", "My trip\n", "Été 2020\n\n"]),
    empty_rows=st.booleans(),
    saving=SAVINGS,
)
def test_a_city_table_reads_the_same_however_it_is_saved(
    load, places, order, latitude, longitude, delimiter, decimal, title, empty_rows, saving
):
    rows = [["City", latitude, longitude, "Visits"]]
    for name, *hundredths in places:
        rows.append([name, *(str(n / 100).replace(".", decimal) for n in hundredths), "7"])
        rows += [[""] * 4] * empty_rows
    table = io.StringIO()
    writer = csv.writer(table, delimiter=delimiter, lineterminator="\n")
    writer.writerows([row[column] for column in order] for row in rows)
    problem = load(title + table.getvalue(), saving)
    assert list(problem.cities) == [name for name, _, _ in places]
    assert problem.coordinates.tolist() == [[lon / 100, lat / 100] for _, lat, lon in places]


@pytest.mark.parametrize("delimiter", ";\t")
def test_twin_rows_with_decimal_commas_are_no_table_of_distances(load, delimiter):
    text = "City;Lat;Visits;lng\n" + "Aa;1,5;7;2,5\n;;;\n" * 2
    problem = load(text.replace(";", delimiter), ("utf-8", "\n", False))
    assert problem.coordinates.tolist() == [[2.5, 1.5]] * 2


@given(
    table=st.integers(2, 6).flatmap(squares),
    layout=st.sampled_from(["UPPER_ROW", "LOWER_DIAG_ROW", "UPPER_DIAG_COL", "FULL_MATRIX"]),
    width=st.integers(1, 9),
    colon=st.sampled_from([":", ": ", " : ", "\t:\t"]),
    ending=st.sampled_from(["", "EOF", "eof\n\n"]),
    style=st.tuples(CASES, GAPS, NUMERALS),
    saving=SAVINGS,
)
def test_a_tsplib_matrix_reads_the_same_however_it_is_spelt(
    load, table, layout, width, colon, ending, style, saving
):
    (case, gap, numeral), size = style, len(table)
    table = np.triu(table, 1) + np.triu(table, 1).T
    keep = {"UPPER_ROW": np.less, "FULL_MATRIX": lambda i, j: True}.get(layout, np.greater_equal)
    weights = [int(value) for (i, j), value in np.ndenumerate(table) if keep(i, j)]
    header = {"comment": "at 10:30: x", "type": "tsp", "dimension": size}
    header |= {"edge_weight_type": "explicit", "edge_weight_format": layout}
    text = "".join(f"{key}{colon}{value}\n" for key, value in header.items())
    lines = [weights[start : start + width] for start in range(0, len(weights), width)]
    text = case(text + "edge_weight_section\n") + written(lines, gap, numeral) + ending
    assert np.array_equal(load(text, saving).distances, table)


@given(st.integers(2, 5).flatmap(lambda n: st.tuples(squares(n), squares(n))), GAPS, SAVINGS)
def test_an_assignment_survives_a_round_trip(load, tables, gap, saving):
    text = "\n".join([f"{len(tables[0])}\n", *(written(table.tolist(), gap) for table in tables)])
    problem = load(text, saving)
    assert np.array_equal([problem.flows, problem.distances], tables)


@given(st.data(), st.integers(1, 4), st.integers(1, 4), GAPS, SAVINGS)
def test_a_job_shop_survives_a_round_trip(load, data, count, machines, gap, saving):
    routes = [data.draw(st.permutations(range(machines))) for _ in range(count)]
    jobs = [[(machine, data.draw(st.integers(0, 99))) for machine in route] for route in routes]
    rows = [[count, machines], *([n for step in job for n in step] for job in jobs)]
    assert load(written(rows, gap), saving).jobs == jobs


@given(st.lists(st.integers(1, 100), min_size=1, max_size=9), GAPS, NUMERALS, SAVINGS)
def test_a_packing_survives_a_round_trip(load, sizes, gap, numeral, saving):
    text = "1\nparcels\n" + written([[100, len(sizes), 9], *zip(sizes)], gap, numeral)
    assert list(load(text, saving).sizes) == sizes


@pytest.mark.parametrize("name", [*SAMPLES, "tsplib"])
@given(where=st.floats(0, 1), cut=st.integers(0, 40), junk=st.text('09 .,-e:#"x\n', max_size=4))
def test_a_damaged_file_is_a_usable_problem_or_is_refused_by_name(load, name, where, cut, junk):
    text = TSPLIB if name == "tsplib" else (DATA / name).read_text(encoding="utf-8")
    start = int(where * len(text))
    try:
        problem = load(text[:start] + junk + text[start + cut :])
    except ValueError as error:
        assert "sample" in str(error)
    else:
        assert np.isfinite(problem.cost(problem.random_solution(np.random.default_rng(1))))


@pytest.mark.parametrize("name", [*SAMPLES[1:4], "tsplib"])
@given(share=st.floats(0, 1, exclude_max=True))
def test_a_file_that_has_lost_its_last_lines_is_refused(load, name, share):
    text = TSPLIB if name == "tsplib" else (DATA / name).read_text(encoding="utf-8")
    lines = text.splitlines(keepends=True)
    with pytest.raises(ValueError, match="sample"):
        load("".join(lines[: int(share * len(lines))]))
