"""Lets plain `pytest --nbval notebooks/...` pass on a new, slow or different machine."""

from pathlib import Path

import pytest

pytest_plugins = ["sweeps"]


def pytest_configure(config: pytest.Config) -> None:
    if not config.getoption("nbval", default=False):
        return
    # The first import builds a cache of fonts, and says so in the cell's output if that is slow.
    import matplotlib.font_manager  # noqa: F401

    if not (config.option.nbval_sanitize_with or config.option.sanitize_with):
        config.option.nbval_sanitize_with = str(Path(__file__).parent / "tests/nbval_sanitize.cfg")
