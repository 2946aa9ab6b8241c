"""A learner's first minutes, in real JupyterLab in a real browser."""

import os
import re
import time
from functools import partial
from urllib.error import HTTPError, URLError
from urllib.request import ProxyHandler, build_opener

import nbformat
import pytest
from nbconvert import HTMLExporter
from notebook_hosts import course_lab
from playwright.sync_api import expect

from course_lib.classroom.commands.refresh import store_outputs

PATIENCE_MS = 150_000
SAMPLE = """\
from course_lib import views

@views.explore("A rising line", layout={"height": 1}, slope=[5, 10, 20])
def line(ax, slope=10):
    ax.plot([0, slope])

with views.animation("A moving dot", height=1) as (ax, frames):
    for x in frames([0.3, 0.6]):
        ax.plot(x, 0.5, "o")
"""


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("lab")


@pytest.fixture(scope="module")
def lab(browser_path, home):
    with course_lab(home) as address:
        yield address


def test_the_server_wants_its_token(lab):
    with pytest.raises(URLError) as refusal:
        build_opener(ProxyHandler({})).open(re.sub(r"/lab.*", "/api/contents", lab))
    assert isinstance(refusal.value, HTTPError) and refusal.value.code == 403


def test_the_start_page_leads_to_lesson_00_which_runs_and_redraws(lab, browser):
    page = visit(browser, lab)
    shows(page.get_by_role("heading", name="start here"))
    page.get_by_role("link", name="glossary").click()
    shows(page.get_by_role("heading", name="Glossary"))
    page.get_by_role("tab", name="START_HERE.md").click()
    page.get_by_role("link", name="lesson 00").click()
    shows(page.get_by_role("heading", name="00 · Fitness landscapes").last)
    page.get_by_text(re.compile(r"\| Idle")).wait_for()
    expect(page.get_by_text("Jupyter news")).to_have_count(0)

    controls = page.get_by_text("Run this cell to get controls")
    stored = page.locator(".jp-CodeCell", has=controls).first
    scroll_to(page, stored)
    shows(stored.get_by_role("img"))  # nothing has run yet

    run_all(page)
    cell = page.locator(".jp-CodeCell", has=page.locator(".noUi-handle")).first
    scroll_to(page, cell)
    picture = cell.get_by_role("img")
    before = picture.get_attribute("src")
    cell.get_by_role("slider").first.press("ArrowRight")
    expect(picture).not_to_have_attribute("src", before, timeout=PATIENCE_MS)
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
    if folder := os.environ.get("COURSE_SCREENSHOTS"):
        page.screenshot(path=f"{folder}/jupyterlab.png")
    page.close()


@pytest.fixture
def sample(lab, home, request):
    """A small stored notebook in the working folder, and its address."""
    path = home / "my-course" / f"{request.node.name[:40]}.ipynb"
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(SAMPLE)], metadata=kernel)
    store_outputs(notebook, path)
    nbformat.write(notebook, path)
    return path, re.sub(r"/lab.*\?", f"/lab/workspaces/{path.stem}/tree/{path.name}?", lab)


def test_pictures_and_sliders_have_names(sample, browser):
    path, address = sample
    page = visit(browser, address)
    shows(page.get_by_role("img", name="A rising line"))
    run_all(page)
    shows(page.get_by_role("slider", name="slope 10"))
    page.get_by_role("slider").press("ArrowRight")
    shows(page.get_by_role("slider", name="slope 20"))
    shows(page.get_by_role("img", name="A rising line"))
    page.close()
    assert 'alt="A rising line"' in HTMLExporter().from_filename(str(path))[0]


def test_an_animation_pauses_and_starts_paused_for_reduced_motion(sample, browser):
    page = visit(browser, sample[1])
    for motion, kinds in [("no-preference", ["gif", "png"]), ("reduce", ["png", "gif"])]:
        page.emulate_media(reduced_motion=motion)
        for kind in kinds:
            seen = page.locator(f"img[alt='A moving dot'][src^='data:image/{kind}']")
            shows(seen)
            expect(page.locator("img[alt='A moving dot']:visible")).to_have_count(1)
            page.get_by_text("Pause or play").click()
    page.close()


def test_a_saved_notebook_reopens_with_no_dead_slider(sample, browser):
    path, address = sample
    page, stored = visit(browser, address), path.read_text(encoding="utf-8")
    run_all(page)
    shows(page.get_by_role("slider"))
    with page.expect_response(
        lambda reply: reply.request.method == "PUT" and "contents" in reply.url
    ):
        page.keyboard.press("ControlOrMeta+s")
    page.close()
    assert path.read_text(encoding="utf-8") != stored

    path.rename(path.with_stem("reopened"))  # under a new name it gets a new kernel
    page = visit(browser, address.replace(path.stem, "reopened"))
    shows(page.get_by_text("Run this cell to get controls for: slope"))
    shows(page.get_by_role("img", name="A rising line"))
    page.close()


def visit(browser, address):
    page = browser.new_page(viewport={"width": 1300, "height": 1000})
    page.set_default_timeout(PATIENCE_MS)
    page.requests, page.replies = [], []

    def listen(socket):
        socket.on("framesent", partial(note, page.requests, "execute_request"))
        socket.on("framereceived", partial(note, page.replies, "execute_reply"))

    page.on("websocket", listen)
    page.goto(address)
    return page


def note(seen, kind, frame):
    if re.search(rf'"msg_type": ?"{kind}"', str(frame)):
        seen.append(kind)


def shows(locator):
    expect(locator).to_be_visible(timeout=PATIENCE_MS)


def run_all(page):
    """Run All ends by taking the keyboard's focus, so a key pressed before then can be lost.

    The page cannot say when that is: it shows Idle between cells, and draws only some prompts.
    """
    page.get_by_text(re.compile(r"\| Idle")).wait_for()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator("[data-command='runmenu:run-all']").click()
    page.locator(".noUi-handle").first.wait_for(state="attached")
    deadline = time.monotonic() + 4 * PATIENCE_MS / 1000
    while not 0 < len(page.requests) <= len(page.replies):
        assert time.monotonic() < deadline, "Run All did not end"
        page.wait_for_timeout(200)
    page.locator(".jp-Cell.jp-mod-active:focus-within").wait_for(state="attached")


def scroll_to(page, cell):
    """JupyterLab draws only the cells near the window."""
    notebook = page.locator(".jp-WindowedPanel-outer").last
    for top in range(0, 40_000, 600):
        notebook.evaluate("(element, top) => element.scrollTo(0, top)", top)
        page.wait_for_timeout(100)
        if cell.is_visible():
            cell.scroll_into_view_if_needed()
            return
    pytest.fail("the cell is not in the notebook")
