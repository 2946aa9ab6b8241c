"""Put controls under a notebook's stored pictures, and the files that they need in a folder."""

import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2
from nbformat.v4 import new_output

from course_lib.classroom.sliders.cache import Widgets
from course_lib.classroom.slides.cells import widget_outputs

HERE = Path(__file__).parent
FOLDER = "deck-assets/sliders"  # beside the decks; the book's pages use the same copy
RUN_IT = '<p class="run-it">This picture has controls: run the lesson in JupyterLab.</p>'

_templates = jinja2.Environment(loader=jinja2.FileSystemLoader(HERE), autoescape=True)


def links(root: str) -> str:
    """What a page with controls needs. `root` leads from it to the decks."""
    stem = f"{root}{FOLDER}/sliders"
    return f'<link rel="stylesheet" href="{stem}.css"><script defer src="{stem}.js"></script>'


@dataclass
class Sliders:
    lesson: str
    cache: Path
    widgets: dict[int, Widgets]  # by the number of their code cell, from 0

    def warnings(self) -> Iterator[str]:
        for cell, widgets in self.widgets.items():
            for reason in dict.fromkeys(it["still"] for it in widgets if "still" in it):
                yield f"the widget of code cell {cell + 1} stays a picture, because {reason}"

    def add_to(self, cells: list[Any]) -> None:
        """Replace each widget by HTML that follows its picture."""
        code = [cell for cell in cells if cell.cell_type == "code"]
        template = _templates.get_template("controls.html")
        for number, widgets in self.widgets.items():
            outputs = code[number].outputs
            for at, widget in zip(widget_outputs(code[number]), widgets):
                if not any("image/png" in it.get("data", {}) for it in outputs[at + 1 : at + 2]):
                    continue
                page = RUN_IT
                if "pictures" in widget:
                    page = template.render(widget, lesson=self.lesson, id=f"sliders-{number}-{at}")
                controls = new_output("display_data", {"text/html": page})
                outputs[at : at + 2] = outputs[at + 1], controls

    def write(self, decks: Path) -> None:
        """Also removes the pictures that only an earlier build of this lesson needed."""
        folder = decks / FOLDER
        shutil.copytree(HERE / "static", folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
        widgets = [widget for widgets in self.widgets.values() for widget in widgets]
        names = {name for widget in widgets for name in widget.get("pictures", [])}
        for name in names:
            shutil.copyfile(self.cache / f"{name}.webp", folder / f"{self.lesson}-{name}.webp")
        for path in folder.glob("*.webp"):
            lesson, _, name = path.stem.rpartition("-")
            if lesson == self.lesson and name not in names:
                path.unlink()
