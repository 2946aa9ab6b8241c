"""`course refresh`: bring the lessons' library code and outputs, and the sheets, up to date."""

import argparse
import inspect
import pkgutil
from pathlib import Path
from typing import Any

from course_lib.bundled import NOTEBOOKS, lessons


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "refresh",
        help="for authors: update the lessons' algorithm cells and outputs, and the sheets",
        description="Rewrite each cell that names a course_lib function in its metadata, then "
        "run the lessons that changed and store their outputs. From each master in a folder "
        "named solutions, write the student's sheet to the folder exercises beside it.",
    )
    parser.add_argument("notebooks", nargs="*", type=Path, help="default: every lesson and master")
    parser.add_argument("--run", action="store_true", help="run unchanged lessons too")
    parser.set_defaults(command=refresh)


def refresh(arguments: argparse.Namespace) -> int:
    import nbformat

    for path in arguments.notebooks or lessons() + sorted(NOTEBOOKS.glob("solutions/*.ipynb")):
        if path.resolve().parent.name == "solutions":
            update_sheet(path.resolve())
            continue
        notebook = nbformat.read(path, as_version=4)
        if update_algorithm_cells(notebook) or arguments.run:
            store_outputs(notebook, path)
            nbformat.write(notebook, path)
            print(f"refreshed {path}")
    return 0


def update_sheet(master: Path) -> None:
    from course_lib.classroom.masters import read_master

    fresh = read_master(master).sheet_bytes()
    sheet = master.parent.with_name("exercises") / master.name
    if not sheet.exists() or sheet.read_bytes() != fresh:
        sheet.parent.mkdir(exist_ok=True)
        sheet.write_bytes(fresh)
        print(f"refreshed {sheet}")


def update_algorithm_cells(notebook: Any) -> list[str]:
    """Copy in the source of each function that a cell names; return the names that differed."""
    stale = []
    for cell in notebook.cells:
        if name := cell.metadata.get("course", {}).get("source"):
            try:
                source = inspect.getsource(pkgutil.resolve_name(name)).rstrip()
            except (AttributeError, ImportError) as error:
                raise ValueError(f"cell {cell.id} names {name}, which does not exist") from error
            if cell.source != source:
                cell.source = source
                stale.append(name)
    return stale


def store_outputs(notebook: Any, path: Path) -> None:
    """Run the notebook, leaving out what differs from one run to the next."""
    from nbclient import NotebookClient
    from nbclient.exceptions import CellExecutionError

    from course_lib.classroom.slides.cells import WIDGET, is_playground

    client = NotebookClient(
        notebook, record_timing=False, store_widget_state=False, coalesce_streams=True
    )
    try:
        client.execute(cwd=path.parent)
    except CellExecutionError as error:
        raise ValueError(f"{path} was left as it is, because a cell failed:\n{error}") from error
    for cell in notebook.cells:
        if cell.cell_type == "code":  # a progress bar leaves an empty output behind
            cell.outputs = [output for output in cell.outputs if output.get("data") != {}]
            for output in filter(is_playground, cell.outputs):
                del output.data[WIDGET]  # its film is all that outlives the kernel
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
