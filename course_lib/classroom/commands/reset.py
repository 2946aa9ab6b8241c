"""`course reset`: a clean copy of a lesson or a sheet, with the old one kept beside it."""

import argparse
import os
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from course_lib.classroom.notebook_file import read_notebook, settings
from course_lib.classroom.working_folder import (
    DEFAULT_FOLDER,
    RELOAD,
    SHEETS,
    files_to_give,
    find_working_folder,
    is_sheet,
    refuse_originals,
    write_whole,
)


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "reset",
        help="get a clean copy of a lesson or a sheet, and keep the old one",
        description="Keep NOTEBOOK under a name such as NOTEBOOK.old1.ipynb, and put the course's "
        "clean copy in its place.",
    )
    parser.add_argument("notebook", type=Path, metavar="NOTEBOOK")
    parser.add_argument(
        "--solutions", type=Path, metavar="FOLDER", help="for a sheet made from your own masters"
    )
    parser.set_defaults(command=reset)


def reset(arguments: argparse.Namespace) -> int:
    from course_lib.classroom.learning.editions import Editions
    from course_lib.classroom.learning.private import is_instructors

    path = arguments.notebook
    path = path if path.suffix or path.is_dir() else path.with_suffix(".ipynb")
    if not path.exists() and ".." not in path.parts and (DEFAULT_FOLDER / path).is_file():
        path = DEFAULT_FOLDER / path  # where the other commands look too
    files = files_to_give(arguments.solutions)
    name = _original(path, list(files))
    folder = path.absolute().parents[len(name.parts) - 1]
    in_place = folder / name == path.absolute()
    refuse_originals(path)
    if not path.exists():  # one that was deleted, or a name typed in the wrong folder?
        if not in_place:
            raise ValueError(f"there is no {path}; in a working folder it is {name}")
        find_working_folder(folder)
    if not arguments.solutions and is_sheet(name) and is_instructors(path):
        raise ValueError(
            f"{path} seems to have your instructor's own questions: ask them for a clean copy. "
            "If you changed them yourself, first run course update --force"
        )
    if path.exists() and (old := path.read_bytes()) != files[name]:
        names = (path.with_stem(f"{path.stem}.old{number}") for number in count(1))
        kept = next(it for it in names if not os.path.lexists(it))
        write_whole(kept, old)
        print(f"Your copy is kept as {kept}. {RELOAD}")
    write_whole(path, files[name])
    if in_place:
        Editions(folder).record({name: files[name]}, bool(arguments.solutions))
    print(f"{path} is clean.")
    return 0


def _original(path: Path, names: list[Path]) -> Path:
    """A lesson and its sheet have one name, so go by what the file says, or else by its folder."""
    stated, labelled = None, False
    if (place := path.absolute().parent).name == "solutions":
        raise ValueError(f"{path} is a master, not a lesson or a sheet")
    if not place.is_dir():
        raise ValueError(f"there is no folder {path.parent}")
    with suppress(ValueError, OSError):
        notebook = read_notebook(path)
        stated = settings(notebook, "course").get("sheet")
        labelled = any(settings(cell, "nbgrader") for cell in notebook["cells"])
    wants_sheet = bool(stated) or labelled or is_sheet(path.absolute())
    for name in names:
        if name.name == (f"{stated}.ipynb" if stated else path.name) and (
            is_sheet(name) == wants_sheet
        ):
            return name
    raise ValueError(
        f"{path} is not one of the course's lessons or sheets: "
        f"give a file, such as {names[0]} or {SHEETS / names[0]}"
    )
