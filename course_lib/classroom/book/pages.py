"""One notebook, or one page of Markdown, as the HTML of a page of the book."""

import base64
import hashlib
import html
import io
import mimetypes
import posixpath
from collections.abc import Collection
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup, Tag
from PIL import Image

from course_lib.classroom.notebook_file import settings
from course_lib.classroom.sliders.controls import RUN_IT, Sliders
from course_lib.classroom.slides.cells import Warn, output_html, widget_outputs
from course_lib.classroom.slides.deck import read_cells
from course_lib.classroom.slides.markup import listing, markdown

PICTURES = "pictures"


def page_html(path: Path, warn: Warn, sliders: Sliders | None = None) -> BeautifulSoup:
    if path.suffix != ".ipynb":
        return BeautifulSoup(markdown(path.read_text(encoding="utf-8")), "html.parser")
    cells = read_cells(path)
    if sliders:
        sliders.add_to(cells)
    return BeautifulSoup("".join(_cell(cell, warn) for cell in cells), "html.parser")


def _cell(cell: Any, warn: Warn) -> str:
    if cell.cell_type != "code":
        return markdown(cell.source) if cell.cell_type == "markdown" else ""
    code = listing(cell.source) if cell.source.strip() else ""
    if settings(cell, "jupyter").get("source_hidden"):
        title = html.escape(cell.source.partition("\n")[0].lstrip("# "))
        code = f'<details class="drawing"><summary>{title}</summary>{code}</details>'
    shown = "".join(_output(output, warn) for output in cell.outputs)
    if widget_outputs(cell):
        shown += RUN_IT
    return code + (f'<div class="output">{shown}</div>' if shown else "")


def _output(output: Any, warn: Warn) -> str:
    page = output.get("data", {}).get("text/html", "")
    return page if "course-film" in page else output_html(output, warn)


def fit_for_the_site(
    page: BeautifulSoup, name: PurePosixPath, pages: Collection[PurePosixPath], site: Path
) -> None:
    """Point links at pages, and move each picture to a file that loads when it is wanted."""
    root = "../" * (len(name.parts) - 1)
    for link in page.find_all("a"):
        url = urlsplit(str(link.get("href", "")))
        if url.scheme or not url.path:
            continue
        if PurePosixPath(posixpath.normpath(name.parent / unquote(url.path))) in pages:
            link["href"] = str(PurePosixPath(url.path).with_suffix(".html"))
        else:
            link.unwrap()
    for image in page.find_all("img"):
        if str(image.get("src")).startswith("data:"):
            image["src"] = f"{root}{PICTURES}/{_stored(image, site / PICTURES)}"
    for style in page.find_all("style"):
        style.extract()
    for wide in page.select("table, .math.display"):
        wide.wrap(Tag(name="div", attrs={"class": "wide"}))
    for block in page.select("pre.listing"):
        block.wrap(Tag(name="div", attrs={"class": "highlight"}))


def _stored(image: Tag, folder: Path) -> str:
    """Also gives `image` its shape, so that the text does not jump as pictures arrive."""
    kind, _, content = str(image["src"]).removeprefix("data:").partition(";base64,")
    data = base64.b64decode(content)
    name = hashlib.sha256(data).hexdigest()[:16] + (mimetypes.guess_extension(kind) or ".webp")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_bytes(data)
    if "svg" not in kind:
        width, height = Image.open(io.BytesIO(data)).size
        shown = int(float(str(image.get("width") or width)))
        image.attrs |= {"width": str(shown), "height": str(round(height * shown / width))}
    image["loading"] = "lazy"
    return name
