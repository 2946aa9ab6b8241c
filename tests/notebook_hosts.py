"""The two places where a learner runs a notebook, for tests and benchmarks to drive."""

import os
import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import nbformat
import psutil
from lessons.names import names_of
from static_server import serving

from course_lib.bundled import NOTEBOOKS
from course_lib.classroom.book.lab import write_lab

PATIENCE_MS = 300_000
PANEL = "jupyterapp.shell.currentWidget"
HOSTS = ("JupyterLab", "browser lab")


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def course_lab(home, *more_flags):
    """The address that `course lab` prints, token and all."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    flags = ["--no-browser", "--port", str(port), "--ip=127.0.0.1", "--allow-root", *more_flags]
    offline = [
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    private = {f"JUPYTER_{kind}_DIR": str(home / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    log = home / "log.txt"
    with log.open("w") as output:
        server = psutil.Popen(
            [sys.executable, "-m", "course_lib.classroom", "lab", *flags, *offline],
            cwd=home,
            env={**os.environ, **private},
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        deadline = time.monotonic() + PATIENCE_MS / 1000
        address = re.compile(r"http://127.0.0.1:\d+/\S*token=\w+")
        # The server prints its address before it listens.
        while not ((found := address.search(log.read_text())) and is_listening(port)):
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        yield found[0]
    finally:
        for process in [*server.children(recursive=True), server]:
            process.kill()
        server.wait()


@contextmanager
def _sheet_address(host, home):
    sheet = "exercises/08_boids.ipynb"
    if host == "JupyterLab":
        with course_lab(home, "--expose-app-in-browser") as address:
            yield re.sub(r"/lab.*\?", f"/lab/tree/{sheet}?", address)
    else:
        write_lab(home / "lab", Path(os.environ["COURSE_PYODIDE"]))
        with serving(home) as address:
            yield f"{address}/lab/lab/index.html?path={sheet}"


@contextmanager
def open_notebook(browser, host, home):
    """A page with a notebook and its kernel. It fails on any request to another server."""
    with _sheet_address(host, home) as address:
        context, strays = browser.new_context(has_touch=True), []
        context.set_default_timeout(PATIENCE_MS)
        server = re.escape("/".join(address.split("/")[:3]))
        context.route(
            re.compile(f"^(?!{server}/)http"),
            lambda route: (strays.append(route.request.url), route.abort()),
        )
        page = context.new_page()
        page.set_viewport_size({"width": 1300, "height": 900})
        page.goto(address)
        kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
        page.wait_for_function(f"{kernel}?.status === 'idle'", polling=300)
        yield page
        context.close()
    assert not strays


def run_cells(page, *sources):
    """Put these cells, folded, in place of the notebook's, and run them."""
    page.evaluate(
        f"""async (sources) => {{
            const notebook = {PANEL}.model.sharedModel, old = notebook.cells.length;
            const metadata = {{jupyter: {{source_hidden: true}}, trusted: true}};
            const cells = sources.map((source) => ({{source, metadata, cell_type: "code"}}));
            notebook.insertCells(0, cells);
            notebook.deleteCellRange(sources.length, sources.length + old);
            await jupyterapp.commands.execute("notebook:run-all-cells");
            await {PANEL}.content.scrollToItem(0, "start");
        }}""",
        sources,
    )


def evaluate(page, expression):
    """What Python prints for an expression, in the notebook's kernel."""
    return page.evaluate(
        f"""async (code) => {{
            const running = {PANEL}.sessionContext.session.kernel.requestExecute({{code}});
            let said = "";
            running.onIOPub = ({{content}}) => (said += content.text ?? "");
            await running.done;
            return said.trim();
        }}""",
        # At an error, JupyterLite would drop every message that is waiting, a widget's too.
        f"try: print({expression})\nexcept Exception as error: print(repr(error))",
    )


def playground_of(lesson):
    """The cell that shows a lesson's playground, after those that it needs, as one cell."""
    (path,) = NOTEBOOKS.glob(f"{lesson}*.ipynb")
    earlier = []
    for cell in nbformat.read(path, as_version=4).cells:
        if cell.cell_type == "code":
            earlier.append(cell.source)
            if "for a playground" in str(cell.outputs):
                break
    needed, wanted = [], set()
    for source in reversed(earlier):
        own, borrowed = names_of(source)
        if not needed or own & wanted:
            needed.insert(0, source)
            wanted = wanted - own | borrowed
    return "\n".join(needed)
