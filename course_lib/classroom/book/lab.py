"""The lab: JupyterLite, with a kernel that has the course's library before its first cell."""

import hashlib
import io
import json
import shutil
import subprocess
import sys
import tempfile
import zipfile
import zlib
from importlib.metadata import distribution
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from course_lib.bundled import DATA
from course_lib.classroom.notebook_file import parse_notebook
from course_lib.classroom.working_folder import START_PAGE, learner_files, write_whole
from course_lib.views.figures import PAGE

PACKAGE = Path(__file__).parents[2]
EXTRAS = Path(__file__).with_name("lab_files")
PYODIDE = "0.27.7"  # of the series that the pinned JupyterLite kernel is made for
PYODIDE_ONLINE = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE}/full/pyodide.js"
LOCK = "pyodide-lock.json"
RUNTIME = ("pyodide.js", "pyodide.asm.js", "pyodide.asm.wasm", "python_stdlib.zip", LOCK)
# Loaded at the start, as the kernel fetches only what a cell itself imports.
FROM_PYODIDE = ("ipython", "jedi", "matplotlib", "micropip", "scipy", "sqlite3", "ssl")
# Pure Python, so the copies that are installed here will do.
FROM_HERE = (
    "anywidget",
    "cloudpickle",
    "comm",
    "et_xmlfile",
    "ipywidgets",
    "openpyxl",
    "psygnal",
    "tqdm",
    "typing_extensions",
)
COMPILED = (".pyc", ".so", ".pyd")  # psygnal has plain Python beside its compiled modules
WHEELS_FROM_KERNEL = "../../../../wheels"  # the kernel's script is in extensions/SCOPE/NAME/static
STARTUP = "course_lib/_startup.py"
HEAD = b"""<link rel="icon" href="favicon.ico"><link rel="stylesheet" href="custom.css">
<script type="module" src="course.js"></script>"""
LOCAL_ADVICE = "## Your score and your files"  # the lab has its own end to the start page
REWORDED = {  # in each sheet, to words that stay true when it is downloaded
    b"The last cell gives": b"Where the course is installed, the last cell gives",
    b"Once the set-up cell has run, save": b"These commands do not work on the course's website: "
    b"choose *File > Download*, and open the sheet where the course is installed. There, once the "
    b"set-up cell has run, save",
}


def check_lab(pyodide: Path | None) -> None:
    """Before any slow work."""
    if not find_spec("jupyterlite_pyodide_kernel"):
        raise ValueError('the lab needs its extra: pip install -c constraints.txt -e ".[book]"')
    if pyodide is None:
        return
    advice = f"--pyodide needs the unpacked pyodide-{PYODIDE}.tar.bz2"
    if missing := [name for name in RUNTIME if not (pyodide / name).is_file()]:
        raise ValueError(f"{pyodide} has no {missing[0]}: {advice}")
    try:
        lock = json.loads((pyodide / LOCK).read_bytes())
        version, packages = lock["info"]["version"], lock["packages"]
    except (ValueError, KeyError, TypeError) as error:
        raise ValueError(f"{pyodide / LOCK} cannot be read: {advice}") from error
    if version.split(".")[:2] != PYODIDE.split(".")[:2]:
        raise ValueError(f"{pyodide} holds Pyodide {version}: {advice}")
    needed = list(FROM_PYODIDE)
    for name in needed:
        package = packages.get(name.replace("_", "-"))
        if not package or not (pyodide / package["file_name"]).is_file():
            raise ValueError(f"{pyodide} lacks {name}: {advice}")
        needed += [it for it in package["depends"] if it not in needed]


def write_lab(lab: Path, pyodide: Path | None) -> None:
    """Every lesson and sheet, whichever the book has, since they link to each other."""
    files, editions = published_files()
    wheels = {_address(name, data): data for name, data in _wheels().items()}
    with tempfile.TemporaryDirectory(prefix="course-lab-") as scratch:
        source = Path(scratch)
        for name, data in files.items():
            write_whole(source / "files" / name, data)
        settings = {"jupyter-config-data": _settings(list(wheels), offline=bool(pyodide))}
        write_whole(source / "jupyter-lite.json", json.dumps(settings).encode())
        build = [sys.executable, "-m", "jupyterlite_core", "build", f"--output-dir={lab.resolve()}"]
        lean = ["--apps=lab", "--no-sourcemaps", "--no-unused-shared-packages"]
        done = subprocess.run([*build, *lean], cwd=source, capture_output=True, errors="replace")
    if done.returncode:
        raise ValueError(f"JupyterLite could not build the lab:\n{done.stderr[-2000:]}")
    for address, data in wheels.items():
        write_whole(lab / "wheels" / address, data)
    if pyodide:
        _copy_pyodide(pyodide, lab / "pyodide")
    write_whole(lab / "editions.json", json.dumps(editions).encode())
    page = lab / "lab" / "index.html"
    for extra in (EXTRAS / "course.js", PAGE / "custom.css"):
        shutil.copy(extra, page.parent)
    write_whole(page, page.read_bytes().replace(b"</head>", HEAD + b"</head>"))


def published_files() -> tuple[dict[Path, bytes], dict[str, dict[str, int]]]:
    """What the learner sees in the lab, and each notebook's edition."""
    files, editions = learner_files(), {}
    for name in (name for name in files if name.suffix == ".ipynb"):
        for words, instead in REWORDED.items():
            files[name] = files[name].replace(words, instead)
        notebook = parse_notebook(files[name], name.name)
        editions[name.as_posix()] = stamp(notebook)
        files[name] = json.dumps(notebook).encode()
    welcome = files[START_PAGE].partition(LOCAL_ADVICE.encode())[0]
    files[START_PAGE] = welcome + (EXTRAS / "start_here_ending.md").read_bytes()
    return files, editions


def stamp(notebook: dict[str, Any]) -> dict[str, int]:
    """A notebook carries its edition, a checksum for each cell, into the learner's saved copy."""
    edition = {cell["id"]: zlib.crc32(cell["source"].encode()) for cell in notebook["cells"]}
    notebook["metadata"]["course_edition"] = edition
    return edition


def _settings(wheels: list[str], offline: bool) -> dict[str, Any]:
    kernel = {
        "pyodideUrl": "./pyodide/pyodide.js" if offline else PYODIDE_ONLINE,
        "disablePyPIFallback": offline,
        "loadPyodideOptions": {
            "packages": [*FROM_PYODIDE, *(f"{WHEELS_FROM_KERNEL}/{it}" for it in wheels)],
            "env": {"PYTHONSTARTUP": f"/lib/python3.12/site-packages/{STARTUP}"},
        },
    }
    documents = {"defaultViewers": {"markdown": "Markdown Preview"}, "autosaveInterval": 5}
    return {
        "appName": "Stochastic optimization",
        "exposeAppInBrowser": True,  # for course.js
        "litePluginSettings": {"@jupyterlite/pyodide-kernel-extension:kernel": kernel},
        "settingsOverrides": {"@jupyterlab/docmanager-extension:plugin": documents},
    }


def _copy_pyodide(folder: Path, to: Path) -> None:
    """Only Pyodide's own files, whatever else the folder holds."""
    packages = json.loads((folder / LOCK).read_bytes())["packages"].values()
    names = {*RUNTIME, *(package["file_name"] for package in packages)}
    to.mkdir()
    for path in folder.iterdir():
        if path.name in names:
            shutil.copyfile(path, to / path.name)


def _address(name: str, data: bytes) -> str:
    """In a folder named for its contents, so that no browser keeps an old library in its cache."""
    return f"{hashlib.sha256(data).hexdigest()[:12]}/{name}-py3-none-any.whl"


def _wheels() -> dict[str, bytes]:
    wheels = {}
    for name in FROM_HERE:
        installed = distribution(name)
        paths = (path for path in installed.files or () if not {"..", "tests"} & set(path.parts))
        files = {it.as_posix(): it.read_binary() for it in paths if it.suffix not in COMPILED}
        wheels[f"{name}-{installed.version}"] = _zipped(files)
    ours = (
        f"stochastic_optimization_course-{distribution('stochastic-optimization-course').version}"
    )
    return wheels | {ours: _zipped(_library() | _dist_info(ours))}


def _library() -> dict[str, bytes]:
    """The code and data that notebooks use: no classroom, and no notebook, so no solution."""
    files = {STARTUP: EXTRAS / "startup.py"}
    for path in (path.relative_to(PACKAGE) for path in PACKAGE.rglob("*")):
        if path.parts[0] not in ("classroom", "_bundled") and path.suffix in (".py", ".css", ".js"):
            files[f"course_lib/{path.as_posix()}"] = PACKAGE / path
    for path in DATA.iterdir():
        if path.is_file() and path.suffix != ".py":
            files[f"course_lib/_bundled/data/{path.name}"] = path
    return {name: path.read_bytes() for name, path in files.items()}


def _dist_info(stem: str) -> dict[str, bytes]:
    name, version = stem.split("-")
    texts = {
        "METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n",
        "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        "RECORD": "",
    }
    return {f"{stem}.dist-info/{file}": text.encode() for file, text in texts.items()}


def _zipped(files: dict[str, bytes]) -> bytes:
    """With no dates, so that the same files give the same bytes."""
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as wheel:
        for name in sorted(files):
            wheel.writestr(zipfile.ZipInfo(name), files[name], zipfile.ZIP_DEFLATED)
    return archive.getvalue()
