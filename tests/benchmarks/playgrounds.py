"""Play the lessons' playgrounds in Chromium: `playgrounds.py [MINUTES]`.

The browser lab is measured too if COURSE_PYODIDE is set. Memory is read over MINUTES, 5 by default.
"""

import os
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright
from reporting import heading, row

sys.path[0] = str(Path(__file__).parents[1])  # or the script lessons.py would hide tests/lessons
from notebook_hosts import HOSTS, open_notebook, playground_of, run_cells  # noqa: E402

LESSONS = {"08": "300 boids", "04": "100 cities", "10": "ants"}
GOAL_FPS, GOAL_MS = 30, 100
# A frame counts when it is painted and shows a new step.
FRAME_RATE = """async (root) => {
    const context = root.querySelector("canvas").getContext("2d"), seen = new Set();
    context.clearRect = function (...box) {
        seen.add(root.querySelector(".counter").textContent);
        CanvasRenderingContext2D.prototype.clearRect.apply(this, box);
    };
    await new Promise((go) => setTimeout(go, 10_000));
    delete context.clearRect;
    return seen.size / 10;
}"""
# Makes the title show the settings that the last step was really taken with.
TELLTALE = """
import functools, ipywidgets
_widgets = ipywidgets.widgets.widget._instances.values()
_stage = [it.stage for it in _widgets if hasattr(it, "stage")][-1]
def _tell(step=_stage.world.step, draw=_stage.draw, felt={}):
    _stage.world.step = functools.wraps(step)(lambda **now: (felt.update(now), step(**now)))
    _stage.draw = lambda pen, world: (draw(pen, world), setattr(pen, "title", str(felt)))
_tell()
"""
DELAYS = """async (root) => {
    const slider = root.querySelectorAll("[type=range]")[1], times = [];
    for (let move = 0; move < 20; move++) {
        await new Promise((go) => setTimeout(go, 100 + 50 * Math.random()));
        const start = performance.now();
        slider.valueAsNumber += move % 2 ? 1 : -1;
        slider.dispatchEvent(new Event("input"));
        await new Promise((go) => {
            const observer = new MutationObserver(() => go(observer.disconnect()));
            observer.observe(root.querySelector(".title"), {childList: true});
        });
        await new Promise(requestAnimationFrame);
        times.push(performance.now() - start);
    }
    return times;
}"""
HAWK = """(root) => {
    const canvas = root.querySelector("canvas"), {x, y} = canvas.getBoundingClientRect();
    const swoop = (now = performance.now() / 500) => canvas.dispatchEvent(new PointerEvent(
        "pointermove",
        {clientX: x + 250 + 99 * Math.cos(now), clientY: y + 150 + 99 * Math.sin(now)},
    ));
    const flight = setInterval(swoop, 16);
    setTimeout(() => clearInterval(flight), 10_000);
}"""


def megabytes(page):
    """The page's heap, and the memory of the browser, the server and the kernel together."""
    tools = page.context.new_cdp_session(page)
    tools.send("HeapProfiler.collectGarbage")
    heap = tools.send("Runtime.getHeapUsage")["usedSize"]
    ours = [it for it in psutil.Process().children(recursive=True) if it.name() != "node"]
    return f"{heap / 1e6:.0f} of {sum(it.memory_full_info().uss for it in ours) / 1e6:.0f}"


def measure(page, lesson, minutes):
    run_cells(page, playground_of(lesson) + TELLTALE)
    root = page.locator(".course-playground")
    root.get_by_role("button", name="Play").click()
    page.wait_for_timeout(2000)
    rate, delays = root.evaluate(FRAME_RATE), root.evaluate(DELAYS)
    hunted = ""
    if lesson == "08":
        root.evaluate(HAWK)
        hunted = f" ({root.evaluate(FRAME_RATE):.0f} while the pointer circles)"
    memory = []
    for minute in range(minutes + 1 if minutes else 0):
        page.wait_for_timeout(60_000 if minute else 0)
        memory.append(megabytes(page))
    return rate, hunted, statistics.median(delays), max(delays), ", ".join(memory)


def main(minutes):
    heading(
        "Where", "What", "Frames/s", "Control felt: median, most", "MB each minute: heap of all"
    )
    met = True
    for host in HOSTS if os.environ.get("COURSE_PYODIDE") else HOSTS[:1]:
        with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            with open_notebook(browser, host, Path(home)) as page:
                for lesson, what in LESSONS.items():
                    rate, hunted, usual, most, memory = measure(
                        page, lesson, minutes * (lesson == "08")
                    )
                    row(host, what, f"{rate:.0f}{hunted}", f"{usual:.0f} ms, {most:.0f} ms", memory)
                    met &= rate >= GOAL_FPS and usual <= GOAL_MS
    return met


if __name__ == "__main__":
    sys.exit(not main(int(sys.argv[1]) if sys.argv[1:] else 5))
