"""Playgrounds under a real mouse, finger and keyboard, in JupyterLab and in the browser lab."""

import os
import re

import pytest
from notebook_hosts import (
    HOSTS,
    PANEL,
    PATIENCE_MS,
    evaluate,
    open_notebook,
    playground_of,
    run_cells,
)
from playwright.sync_api import expect

from course_lib.views.live.pacing import AHEAD

expect.set_options(timeout=PATIENCE_MS)
QUIET_MS = 600  # for which nothing may happen
LOGBOOK = """\
import ipywidgets, threading, time
import course_lib as cl
from course_lib import views
made, log = [], []
ipywidgets.Widget.on_widget_constructed(lambda it: hasattr(it, "stage") and made.append(it))
"""
SAMPLE = """\
class Sample:
    x = 0
    def step(self, stride=1, slow=False):
        log.append(stride)
        time.sleep(0.05 * slow)
        self.x += 1 / stride
    def measure(self):
        return {"x": self.x}
    def point(self, place):
        self.pointer = place
    def click(self, place, tool="pen"):
        self.clicked = tool, *place.round().tolist()
    def drag(self, place):
        log.append(tuple(place.round().tolist()))

def draw(pen, world):
    pen.dots((world.x % 10, 5), "red", 30)
    pen.title = f"x = {world.x:g}"

controls = {"stride": [0, 1, 2], "slow": [False, True], "tool": ["pen", "eraser"]}
sky = lambda ax: ax.set(xlim=(0, 10), ylim=(0, 10), xticks=[], yticks=[])
log.clear()
views.playground("A dot", Sample, draw, sky, controls=controls, film={"steps": [0]})
"""
WORLD = "made[-1].stage.world"


@pytest.fixture(scope="module", params=HOSTS)
def page(request, browser, tmp_path_factory):
    if request.param == "browser lab" and not os.environ.get("COURSE_PYODIDE"):
        pytest.skip("set COURSE_PYODIDE to a folder that holds Pyodide")
    with open_notebook(browser, request.param, tmp_path_factory.mktemp("host")) as page:
        errors = []
        run_cells(page, LOGBOOK)
        page.on("pageerror", lambda error: errors.append(error))
        yield page
        assert not errors


class Playground:
    def __init__(self, page, *sources):
        run_cells(page, *sources)
        self.page, self.root = page, page.locator(".course-playground")
        self.scene, self.role = self.root.get_by_role("application"), self.root.get_by_role
        self.root.scroll_into_view_if_needed()
        self.reaches(0)

    def press(self, name):
        self.role("button", name=name).click()

    @property
    def steps(self):
        return int(re.sub(r"\D", "", self.root.locator(".counter").inner_text()))

    def reaches(self, steps):
        expect(self.root.locator(".counter")).to_have_text(f"step {steps}")

    def goes_on(self, steps=3):
        counter = "document.querySelector('.course-playground .counter').textContent"
        self.page.wait_for_function(f"{counter}.replace(/\\D/g, '') >= {self.steps + steps}")

    def at(self, x, y):
        box = self.scene.bounding_box()
        return box["x"] + x * box["width"], box["y"] + (1 - y) * box["height"]

    def stroke(self, start, end):
        self.page.mouse.move(*self.at(*start))
        self.page.mouse.down()
        self.page.mouse.move(*self.at(*end), steps=2)
        self.page.mouse.up()

    def until(self, condition):
        for _ in range(PATIENCE_MS // 500):
            if (said := evaluate(self.page, f"bool({condition})")) == "True":
                return
            self.page.wait_for_timeout(100)
        pytest.fail(f"{condition}: {said}")

    def stands_still(self):
        """A few frames may be on their way, and then no more."""
        counts = []
        for _ in range(AHEAD):
            self.page.wait_for_timeout(QUIET_MS)
            counts.append(evaluate(self.page, "len(log)"))
            if counts[-2:] == counts[-1:] * 2:
                return True
        return False

    def pixels(self, which=0):
        return self.page.evaluate(
            """async (canvas) => {
                for (const _ of "ab") await new Promise(requestAnimationFrame);
                return canvas.toDataURL();
            }""",
            self.root.locator("canvas").nth(which).element_handle(),
        )


@pytest.fixture(autouse=True)
def screenshot(page, request):
    yield
    if folder := os.environ.get("COURSE_SCREENSHOTS"):
        page.screenshot(path=f"{folder}/{request.node.name}.png")


def test_it_starts_paused_then_steps_plays_pauses_and_resets(page):
    it = Playground(page, SAMPLE)
    assert it.stands_still() and it.steps == 0
    start = it.pixels(), it.pixels(1)
    it.press("Step")
    it.reaches(1)
    assert it.pixels() != start[0] and it.pixels(1) != start[1]
    it.press("Play")
    it.goes_on()
    it.role("slider", name="stride").press("ArrowRight")
    it.until("log[-1] == 2 and len(log) - made[-1].stage.steps <= 1")  # with no restart
    assert evaluate(page, "6 * 7") == "42"
    it.goes_on()
    it.press("Pause")
    assert it.stands_still()
    it.press("Reset")
    it.reaches(0)
    assert (it.pixels(), it.pixels(1)) == start


def test_mouse_finger_and_keys_all_point_click_and_drag(page):
    it = Playground(page, SAMPLE)
    page.mouse.click(*it.at(0.2, 0.7))
    it.until(f"{WORLD}.clicked == ('pen', 2, 7) and {WORLD}.pointer is not None")
    it.stroke((0.1, 0.3), (0.9, 0.3))
    it.until(f"set(log) == {{(x, 3) for x in range(1, 10)}} and {WORLD}.clicked[1] == 2")
    it.role("radio", name="eraser").click()
    it.until(f"{WORLD}.pointer is None")

    page.touchscreen.tap(*it.at(0.8, 0.1))
    it.until(f"{WORLD}.clicked == ('eraser', 8, 1)")
    finger = page.context.new_cdp_session(page)
    for kind, heights in [("Start", [0.8]), ("Move", [0.6]), ("Move", [0.4]), ("End", [])]:
        points = [dict(zip("xy", it.at(0.4, y))) for y in heights]
        finger.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    it.until("{(4, y) for y in range(4, 9)} < set(log)")

    it.scene.focus()
    for key in ["ArrowUp"] * 10 + ["Shift+ArrowLeft", "Enter"]:
        page.keyboard.press(key)
    it.until(f"{WORLD}.clicked == ('eraser', 5, 9) and log[-1] == (5, 9)")
    assert it.steps == 0
    page.keyboard.press("Space")
    it.goes_on()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(it.role("button", name="Play")).to_be_focused()


def test_it_waits_while_out_of_sight_and_ends_when_its_cell_runs_again(page):
    it = Playground(page, SAMPLE, "print('\\n' * 200)")
    it.press("Play")
    it.goes_on()
    notebook = page.locator(".jp-NotebookPanel:visible .jp-WindowedPanel-outer")
    notebook.evaluate("(it) => it.scrollTo(0, 2000)")
    assert it.stands_still()
    notebook.evaluate("(it) => it.scrollTo(0, 0)")
    it.goes_on()
    evaluate(page, "(old := made[-1])")
    page.evaluate(f"""() => {{
        {PANEL}.content.activeCellIndex = 0;
        return jupyterapp.commands.execute("notebook:run-cell").then(() => {{}});
    }}""")
    it.until("old.stage.world is None and old is not made[-1]")
    it.reaches(0)
    assert it.stands_still()


def test_a_slow_model_at_top_speed_builds_no_queue(page):
    it = Playground(page, SAMPLE)
    it.role("checkbox", name="slow").check()
    it.role("slider", name="speed").press("End")
    it.press("Play")
    it.goes_on(20)
    seen = it.root.evaluate(
        "(it) => (it.querySelector('.play').click(), it.querySelector('.counter').textContent)"
    )
    assert it.stands_still() and it.steps <= int(seen.split()[-1]) + AHEAD


def test_an_error_shows_in_the_playground_and_pauses_it(page):
    it = Playground(page, SAMPLE)
    it.press("Play")
    it.role("slider", name="stride").press("Home")
    expect(it.role("alert")).to_contain_text(re.compile("ZeroDivisionError.*1 / stride", re.S))
    page.mouse.move(*it.at(0.5, 0.5))
    assert it.stands_still() and it.role("alert").is_visible()
    it.role("slider", name="stride").press("End")
    it.press("Play")
    expect(it.role("alert")).to_be_hidden()


def test_the_notebook_keeps_its_own_keys(page):
    it = Playground(page, SAMPLE)
    evaluate(page, "(old := made[-1])")
    it.scene.click()
    page.keyboard.press("Shift+Enter")
    it.until("old is not made[-1]")


def test_it_plays_on_after_a_reply_is_lost(page):
    it = Playground(page, SAMPLE)
    evaluate(page, "setattr(made[-1], 'send', lambda *reply: delattr(made[-1], 'send'))")
    it.press("Play")
    it.goes_on(9)
    it.role("slider", name="stride").press("End")
    it.until("log[-1] == 2")
    expect(it.role("alert")).to_be_hidden()


def test_a_saved_playground_is_its_film(page):
    Playground(page, SAMPLE)
    page.evaluate(f"""async () => {{
        const {{path}} = {PANEL}.context;
        await {PANEL}.context.save();
        {PANEL}.dispose();
        await (await jupyterapp.commands.execute("docmanager:open", {{path}})).sessionContext.ready;
    }}""")
    expect(page.locator("img[alt='A dot']:visible")).to_have_count(1)
    expect(page.get_by_text("This is a film")).to_be_visible()


def test_boids_flee_the_pointer_and_a_click_places_a_rock(page):
    it = Playground(page, playground_of("08"))
    page.mouse.click(*it.at(0.25, 0.5))
    page.mouse.move(*it.at(0.75, 0.5))
    it.until(f"len({WORLD}.rocks) == 1 and {WORLD}.hawk[0] > 13")
    it.root.evaluate("(it) => it.querySelector('.play').click()")
    it.goes_on(40)
    nearest = f"norm({WORLD}.flock.positions - danger, axis=1).min()"
    assert (
        evaluate(page, f"min({nearest} for danger in [{WORLD}.hawk, *{WORLD}.rocks]) > 0.5")
        == "True"
    )


def test_a_click_gives_a_stuck_climber_more_to_do(page):
    it = Playground(page, 'views.watch(cl.hill_climbing, cl.load("europe10"), restarts=False)')
    it.press("Play")
    expect(it.root).to_contain_text("Stopped by itself")
    page.mouse.click(*it.at(0.5, 0.5))
    it.until(f"{WORLD}.finished and len({WORLD}.runner.solution) == 11")


def test_ants_get_a_cake_from_a_click_and_a_wall_from_a_drag(page):
    it = Playground(page, playground_of("10"))
    page.mouse.click(*it.at(0.6, 0.2))
    it.stroke((0.7, 0.1), (0.7, 0.9))
    it.until(f"{WORLD}.food[10, 57] > 0 and {WORLD}.walls[8:46, 67].all()")
    it.role("radio", name="erases").click()
    it.stroke((0.7, 0.02), (0.7, 0.98))
    it.until(f"not {WORLD}.walls.any()")
    it.press("Play")
    it.until(f"{WORLD}.delivered > 0")


def test_the_hand_holds_the_temperature_and_a_click_adds_a_city(page):
    it = Playground(page, playground_of("04"))
    it.press("Play")
    it.role("slider", name="temperature").press("End")
    it.until(f"{WORLD}.runner.snapshot.temperature == made[-1].stage.choices['temperature'][-1]")
    page.mouse.click(*it.at(0.4, 0.5))
    it.until(f"sorted({WORLD}.runner.solution) == list(range(101))")
