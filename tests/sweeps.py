"""A bare `pytest` runs the slowest checks of every notebook on a sample. See docs/testing.md."""

import os

import pytest

SAMPLE = {"00_fitness_landscapes", "01_complexity", "multi_objective", "99_sample_sheet"}
LEFT_OUT = "sampled: name a path or use -k, or set COURSE_WHOLE_BOOK=1, as .ci/run does"


def pytest_configure(config):
    config.addinivalue_line("markers", "sweep: its one parameter is a notebook, and is sampled")
    config.addinivalue_line("markers", "stand_in: runs on just the notebooks that sweeps leave out")
    config.addinivalue_line("markers", "longest: starts first, so that no core waits at the end")


def pytest_collection_modifyitems(config, items):
    chosen = config.option.file_or_dir or config.option.keyword or config.option.markexpr
    whole = chosen or os.environ.get("COURSE_WHOLE_BOOK")

    def is_swept(item):
        return whole or item.callspec.id in SAMPLE

    for item in items:
        if item.get_closest_marker("sweep") and not is_swept(item):
            item.add_marker(pytest.mark.skip(LEFT_OUT))
    items[:] = [it for it in items if not (it.get_closest_marker("stand_in") and is_swept(it))]
    items.sort(key=lambda item: not item.get_closest_marker("longest"))
