"""The lab in Chromium, from a sub-path of a server, with no other host."""

import csv
import json
import os
import re
import shutil
import zipfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect
from static_server import serving

from course_lib.bundled import NOTEBOOKS, lessons
from course_lib.classroom.book import lab
from course_lib.classroom.cli import main
from course_lib.classroom.masters import masters_named, read_masters
from course_lib.classroom.notebook_file import read_notebook, settings

LESSON = "01_complexity.ipynb"
SHEET = f"exercises/{LESSON}"
EVERY_OTHER = [
    name
    for lesson in lessons()
    if os.environ.get("COURSE_WHOLE_BOOK") and lesson.name != LESSON
    for name in (lesson.relative_to(NOTEBOOKS).as_posix(), f"exercises/{lesson.name}")
]
PATIENCE_MS = 600_000
LONGEST_RUN_MS = 1_800_000
RUNS_TO_A_KERNEL = 12  # WebAssembly never gives memory back
PANEL = "jupyterapp.shell.currentWidget"
IDLE = f"{PANEL}.sessionContext.session?.kernel?.status === 'idle'"
# With no graphics card, drawing them takes as much of the processor as Python does.
NO_SPINNERS = """
    const still = new CSSStyleSheet();
    still.replaceSync("*, ::before, ::after { animation-duration: 0s !important }");
    document.adoptedStyleSheets.push(still);
"""


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    if not (pyodide := os.environ.get("COURSE_PYODIDE")):
        pytest.skip(f"set COURSE_PYODIDE to a folder that holds Pyodide {lab.PYODIDE}")
    folder = tmp_path_factory.mktemp("server") / "course"
    flags = ["--no-sliders", "--lab", "--pyodide", pyodide]
    assert main(["book", LESSON[:2], "--out", str(folder), *flags]) == 0
    return folder


@pytest.fixture(scope="module")
def served(site):
    with serving(site) as address:
        yield address


@contextmanager
def new_learner(browser, served):
    """A browser with nothing saved, which fails on any request that leaves the site."""
    context, strays = browser.new_context(), []
    context.set_default_timeout(PATIENCE_MS)
    context.route(
        re.compile(f"^(?!{re.escape(served)}/)http"),
        lambda route: (strays.append(route.request.url), route.abort()),
    )
    context.add_init_script(NO_SPINNERS)
    page = context.new_page()
    page.on("dialog", lambda dialog: dialog.accept())  # "Leave site?"
    yield page
    context.close()
    assert not strays


@pytest.fixture
def page(browser, served, request):
    with new_learner(browser, served) as page:
        yield page
        if folder := os.environ.get("COURSE_SCREENSHOTS"):
            page.screenshot(path=f"{folder}/lab-{request.node.name}.png")


class SharedKernel(ExitStack):
    """A page to share, since starting a kernel costs more than most sheets do."""

    runs_left = 0

    @contextmanager
    def lent(self, browser, served):
        if not self.runs_left:
            self.close()
            self.page = self.enter_context(new_learner(browser, served))
            visit(self.page, served, SHEET)
            wait_for(self.page, IDLE)
        # A run that fails may leave the kernel dead or busy, so the next gets a new one.
        left, self.runs_left = self.runs_left or RUNS_TO_A_KERNEL, 0
        yield self.page
        self.runs_left = left - 1


@pytest.fixture(scope="module")
def shared_kernel(browser, served):
    with SharedKernel() as kernel:
        yield kernel


def wait_for(page, condition, timeout=PATIENCE_MS):
    page.wait_for_function(condition, polling=500, timeout=timeout)


def opened(page, name):
    context = "window.jupyterapp?.shell.currentWidget?.context"
    wait_for(page, f"{context}?.path === '{name}' && {context}.isReady")


def visit(page, served, name):
    page.goto(f"{served}/lab/lab/index.html?path={name}")
    opened(page, name)


def shows(locator):
    expect(locator.first).to_be_visible(timeout=PATIENCE_MS)


def command(page, name):
    page.evaluate(f"void jupyterapp.commands.execute('{name}')")


def cells(page):
    found = page.evaluate(f"JSON.stringify({PANEL}.model.toJSON().cells)")
    return {cell["id"]: cell for cell in json.loads(found)}


def write(page, sources):
    """Type over the cells with these ids. Any other id is a new cell at the end."""
    page.evaluate(
        f"""(sources) => {{
            const notebook = {PANEL}.model.sharedModel;
            for (const [id, source] of Object.entries(sources)) {{
                const cell = notebook.cells.find((it) => it.id === id);
                cell ? cell.setSource(source) : notebook.addCell({{id, source, cell_type: "code"}});
            }}
        }}""",
        sources,
    )


def solve(page, name):
    master = read_notebook(NOTEBOOKS / "solutions" / Path(name).name)
    answers = (cell for cell in master["cells"] if settings(cell, "nbgrader").get("solution"))
    write(page, {cell["id"]: cell["source"] for cell in answers})


def run_all(page):
    """Run until the end or an error, and return the text of the errors and warnings."""
    wait_for(page, IDLE)
    page.evaluate("""async () => {
        window.finished = false;
        await jupyterapp.commands.execute("notebook:clear-all-cell-outputs");
        jupyterapp.commands.execute("notebook:run-all-cells").finally(() => (finished = true));
    }""")
    wait_for(page, "finished", LONGEST_RUN_MS)
    code = [it for it in cells(page).values() if it["cell_type"] == "code" and it["source"].strip()]
    faults = [
        re.sub(
            r"\x1b\[[\d;]*m", "", "\n".join([cell["id"], *it.get("traceback", [it.get("text")])])
        )
        for cell in code
        for it in cell["outputs"]
        if it["output_type"] == "error" or it.get("name") == "stderr"
    ]
    assert faults or all(cell["execution_count"] for cell in code)
    return "\n".join(faults)


def printed(cell):
    return "".join("".join(output.get("text", "")) for output in cell["outputs"])


def scroll_to_controls(page):
    page.evaluate(f"""() => {{
        const notebook = {PANEL}.content;
        const has = (cell) => cell.model.sharedModel.source.includes("views.explore");
        notebook.activeCellIndex = notebook.widgets.findIndex(has);
        return notebook.scrollToItem(notebook.activeCellIndex, "start");
    }}""")
    return page.locator(".jp-Cell.jp-mod-active")


def test_the_book_leads_to_a_lesson_that_runs_with_live_controls(page, served):
    page.goto(f"{served}/{Path(LESSON).stem}.html")
    page.get_by_role("link", name="Run this lesson").click()
    opened(page, LESSON)
    assert not (faults := run_all(page)), faults
    cell = scroll_to_controls(page)
    picture = cell.locator(".jp-OutputArea img").first
    before = picture.get_attribute("src")
    cell.get_by_role("slider").first.press("ArrowRight")
    shows(cell.get_by_role("slider", name="N 18"))
    expect(picture).not_to_have_attribute("src", before, timeout=PATIENCE_MS)

    page.evaluate(f"{PANEL}.context.save()")
    visit(page, served, LESSON)
    shows(scroll_to_controls(page).get_by_text("Run this cell to get controls"))


ODDITIES = """\
import course_lib as cl, numpy as np, pickle
draws = np.random.default_rng(0).integers(3, size=9)
assert np.bincount(draws).sum() == len(np.take([4, 5, 6], indices=draws)) == 9
assert len(np.repeat(draws, draws)) == draws.sum()
problem = cl.Function(lambda x: x @ x, [(-1, 1)])
study = dict(runs=2, evaluations=9, seed=1)
one, two = (cl.repeat(cl.random_search, problem, jobs=jobs, **study) for jobs in (1, 2))
assert list(one.costs) == list(two.costs)
assert pickle.loads(pickle.dumps(one[0])).cost == one[0].cost
curve, pole = cl.SymbolicRegression([0, 1], [1, 2]), cl.Program("/", 1, "x")
for undefined in (pole, cl.Program("/", "x", "x"), cl.Program("/", 1, pole)):
    assert curve.cost(undefined) == np.inf
%course check
"""


def test_a_sheet_is_checked_kept_downloaded_and_graded(page, served, tmp_path):
    visit(page, served, SHEET)
    write(page, {"running-times-answer": "seconds_for_fifteen = [1, 2, 3]"})
    assert "✗ nearest neighbour" in run_all(page)
    solve(page, SHEET)
    write(page, {"oddities": ODDITIES})
    assert not (faults := run_all(page)), faults
    assert "✓" in printed(cells(page)["running-times"])
    assert "File > Download" in printed(cells(page)["oddities"])

    write(page, {"oddities": "# the last thing typed"})
    wait_for(
        page,
        f"""(jupyterapp.serviceManager.contents.get("{SHEET}", {{content: true}}).then(
            (file) => (window.kept = JSON.stringify(file).includes("the last thing typed"))
        ), window.kept)""",
    )
    visit(page, served, SHEET)
    assert cells(page)["oddities"]["source"] == "# the last thing typed"
    with page.expect_download() as download:
        command(page, "docmanager:download")
    download.value.save_as(tmp_path / "class" / "student" / download.value.suggested_filename)
    assert main(["grade", str(tmp_path / "class"), "--out", str(tmp_path / "out")]) == 0
    (master,) = masters_named([Path(LESSON).stem], read_masters())
    with (tmp_path / "out" / "totals.csv").open(encoding="utf-8-sig") as totals:
        (row,) = csv.DictReader(totals)
    assert float(row["points"]) == sum(exercise.points for exercise in master.exercises), row


@pytest.fixture
def own_site(browser, site, tmp_path):
    """A copy that a test may change, its address, and a page."""
    copy = shutil.copytree(site, tmp_path / site.name)
    with serving(copy) as served, new_learner(browser, served) as page:
        yield copy, served, page


def test_a_republished_sheet_offers_its_corrections_and_keeps_the_work(own_site):
    site, served, page = own_site
    visit(page, served, SHEET)
    mine = {"running-times-answer": "seconds_for_fifteen = '½'", "own": "# a cell of my own"}
    write(page, mine | {"title": "My title", "help": "# my note"})
    page.evaluate(f"{PANEL}.context.save()")
    published = site / "lab" / "files" / SHEET
    sheet = json.loads(published.read_bytes())
    corrected = {"running-times-answer": "# a new stub", "title": "New", "running-times": "pass"}
    for cell in sheet["cells"]:
        cell["source"] = corrected.get(cell["id"], cell["source"])
    edition = lab.stamp(sheet)
    published.write_text(json.dumps(sheet))
    (site / "lab" / "editions.json").write_text(json.dumps({SHEET: edition}))
    visit(page, served, SHEET)
    page.get_by_role("button", name="Update, and keep my answers").click()
    notice = page.get_by_text("Your old copy is").inner_text()
    visit(page, served, SHEET)
    due = {cell["id"]: cell["source"] for cell in sheet["cells"]} | mine | {"help": "# my note"}
    assert [(name, cell["source"]) for name, cell in cells(page).items()] == list(due.items())
    assert page.evaluate(f"{PANEL}.model.getMetadata('course_edition')") == edition
    backup = f"exercises/{notice.split()[-1].rstrip('.')}"
    visit(page, served, backup)
    assert cells(page)["title"]["source"] == "My title"


def test_renaming_a_notebook_brings_back_a_clean_one(page, served):
    page.goto(f"{served}/lab/lab/index.html")
    opened(page, "START_HERE.md")
    visit(page, served, SHEET)
    write(page, {"own": "# mine"})
    page.evaluate(f"{PANEL}.context.save().then(() => {PANEL}.context.rename('mine.ipynb'))")
    visit(page, served, SHEET)
    assert "own" not in cells(page)
    visit(page, served, "exercises/mine.ipynb")
    assert "own" in cells(page)


def test_the_lab_holds_no_solution_and_no_classroom(site):
    with zipfile.ZipFile(next(site.glob("lab/wheels/*/stochastic*.whl"))) as wheel:
        names = wheel.namelist()
        metadata = wheel.read(next(name for name in names if name.endswith("METADATA")))
    assert "course_lib/_bundled/data/europe10.csv" in names and b"Requires" not in metadata
    assert not [name for name in names if re.search("classroom|solutions|ipynb", name)]
    notebooks = list(site.glob("lab/files/**/*.ipynb"))
    assert len(notebooks) == 2 * len(lessons())
    assert not [it for it in notebooks if re.search(b"BEGIN (SOLUTION|HIDDEN)", it.read_bytes())]


def test_the_start_page_speaks_of_the_browser_and_not_of_a_terminal():
    text = lab.published_files()[0][Path("START_HERE.md")].decode()
    assert "Begin with" in text and "File > Download" in text
    assert not re.search("terminal|course lab|course update|scores it", text)


def test_no_sheet_promises_a_score_in_the_browser():
    files = lab.published_files()[0]
    for lesson in lessons():
        assert files[Path("exercises", lesson.name)].count(b"the course is installed") == 2, lesson
        assert b"the course is installed" not in files[lesson.relative_to(NOTEBOOKS)], lesson


@pytest.mark.parametrize(
    ("lock", "message"),
    [
        (None, "has no pyodide-lock.json"),
        ("[]", "cannot be read"),
        ('{"info": {"version": "0.29.0"}, "packages": {}}', "holds Pyodide 0.29.0"),
        ('{"info": {"version": "0.27.7"}, "packages": {}}', "lacks ipython"),
    ],
)
def test_a_wrong_pyodide_is_refused_before_the_build(tmp_path, capsys, lock, message):
    for name in set(lab.RUNTIME) - {lab.LOCK}:
        (tmp_path / name).touch()
    if lock:
        (tmp_path / lab.LOCK).write_text(lock)
    assert main(["book", "--out", str(tmp_path / "site"), "--pyodide", str(tmp_path)]) == 2
    assert message in capsys.readouterr().err and not (tmp_path / "site").exists()


def start_afresh(page, name):
    """Put this notebook's cells in the open one, and clear the kernel's names."""
    page.evaluate(
        f"""async (path) => {{
            const {{model, sessionContext}} = {PANEL};
            await sessionContext.session.kernel.requestExecute({{code: "%reset -f"}}).done;
            const {{cells}} = await (await fetch(`../files/${{path}}`)).json();
            model.sharedModel.deleteCellRange(0, model.cells.length);
            model.sharedModel.insertCells(0, cells);
        }}""",
        name,
    )
    assert cells(page).keys() >= {cell["id"] for cell in read_notebook(NOTEBOOKS / name)["cells"]}


@pytest.mark.parametrize("name", EVERY_OTHER)
def test_a_notebook_runs_to_its_end(shared_kernel, browser, served, name):
    with shared_kernel.lent(browser, served) as page:
        start_afresh(page, name)
        if name.startswith("exercises/"):
            solve(page, name)
        assert not (faults := run_all(page)), faults
