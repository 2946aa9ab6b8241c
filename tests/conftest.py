import os
import shutil
from copy import deepcopy
from functools import cache
from pathlib import Path

import pytest
from hypothesis import settings

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
QUIET_BROWSER = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
# For the workers and the kernels. Each has one core, and glibc would otherwise hand every
# picture's memory back to the system, only to ask for it again.
THRIFT = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MALLOC_MMAP_THRESHOLD_": str(32 * 2**20),
    "MALLOC_TRIM_THRESHOLD_": str(64 * 2**20),
}
for name, value in THRIFT.items():
    os.environ.setdefault(name, value)

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """No test writes to the user's."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COURSE_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session", autouse=True)
def masters_are_read_once():
    """Many commands begin by reading all of the course's, which takes a second."""
    from course_lib.classroom import masters

    read, own = masters.read_master, set(masters.SOLUTIONS.iterdir())
    remembered = cache(read)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            masters, "read_master", lambda it: deepcopy(remembered(it)) if it in own else read(it)
        )
        yield


@pytest.fixture(scope="session")
def benchmarks():
    """The folder of public instances, which the project does not hold."""
    if not (folder := os.environ.get("COURSE_BENCHMARKS")):
        pytest.skip("set COURSE_BENCHMARKS to a folder of TSPLIB and OR-Library instances")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def browser_path():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None and os.environ.get("COURSE_REQUIRE_BROWSER"):
        pytest.fail("COURSE_REQUIRE_BROWSER is set, but there is no Chromium or Chrome on PATH")
    if path is None:
        pytest.skip("there is no Chromium or Chrome on PATH")
    return path


@pytest.fixture(scope="module")
def browser(browser_path):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=browser_path, args=QUIET_BROWSER)
        yield chromium
        chromium.close()


@pytest.hookimpl(optionalhook=True, wrapper=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, as a worker often waits for a kernel, a browser or a time limit."""
    return (yield) + ("PYTEST_XDIST_AUTO_NUM_WORKERS" not in os.environ)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_make_scheduler(config, log):
    """By default one worker gets all the lessons, and the others wait for it."""
    from xdist.scheduler import WorkStealingScheduling

    return WorkStealingScheduling(config, log) if config.getvalue("dist") == "load" else None
