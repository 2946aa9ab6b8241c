"""What one notebook cell shows, as HTML that needs no other file."""

import base64
import html
import mimetypes
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup, Comment, Tag

from course_lib.classroom.slides.markup import listing, markdown

WIDGET = "application/vnd.jupyter.widget-view+json"
PICTURES = ("image/gif", "image/webp", "image/png", "image/svg+xml", "image/jpeg")
NEEDS_MORE_THAN_A_PAGE = ["script", "iframe", "link", "object", "embed", "video", "audio"]
TERMINAL_COLOUR = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")

Warn = Callable[[str], None]


def cell_blocks(cell: Any, folder: Path, warn: Warn) -> list[Tag]:
    """The cell's headings, paragraphs, tables, listings and rows of figures, in order."""
    if cell.cell_type == "raw":
        return []
    source = markdown(cell.source) if cell.cell_type == "markdown" else _code(cell, warn)
    soup = BeautifulSoup(source, "html.parser")
    for tag in soup.find_all(NEEDS_MORE_THAN_A_PAGE):
        warn(f"a deck cannot hold <{tag.name}>, so it is left out")
        tag.extract()
    for tag in soup.find_all(["style", "summary"]):
        tag.extract()
    for details in soup.find_all("details"):
        details.name, details.attrs = "div", {"class": "answer"}
    for image in soup.find_all("img"):
        _embed(image, cell.get("attachments", {}), folder, warn)
    return _blocks(soup)


def is_figure(block: Tag) -> bool:
    return block.name == "figure"


def is_answer(block: Tag) -> bool:
    return block.get("class") == "answer"


def is_controls(block: Tag) -> bool:
    return block.css.match(".sliders, .run-it")


def is_playground(output: Any) -> bool:
    """A widget that carries its own film, and needs no sliders drawn."""
    return {WIDGET, "image/png"} <= output.get("data", {}).keys()


def widget_outputs(cell: Any) -> list[int]:
    outputs = enumerate(cell.outputs)
    return [n for n, it in outputs if WIDGET in it.get("data", {}) and not is_playground(it)]


def _code(cell: Any, warn: Warn) -> str:
    shown = "".join(output_html(output, warn) for output in cell.outputs)
    if not shown and widget_outputs(cell):
        warn("its widget has no stored picture")
        shown = '<p class="missing">Try this one live in the notebook.</p>'
    if cell.source.strip() and (not shown or "show-code" in cell.metadata.get("tags", [])):
        return listing(cell.source) + shown
    return shown


def output_html(output: Any, warn: Warn) -> str:
    if output.output_type == "stream":
        return "" if output.name == "stderr" else _printed(output.text)
    if output.output_type == "error":
        warn(f"its stored output is an error, {output.ename}")
        return _printed(f"{output.ename}: {output.evalue}")
    data = output.data
    picture = _picture(output)
    if page := data.get("text/html"):
        soup = BeautifulSoup(page, "html.parser")
        if film := soup.select_one(".course-film > img"):  # a deck has its own way to pause
            soup = BeautifulSoup(f"{film}{soup.select_one('.run-it') or ''}", "html.parser")
        if not (picture and soup.find(NEEDS_MORE_THAN_A_PAGE)):
            if (
                (animation := soup.find("img"))
                and picture
                and animation.get("src") != picture["src"]
            ):
                animation["data-still"] = picture["src"]  # for paper, and for a pause
            return str(soup)
    if picture:
        return str(picture)
    if text := data.get("text/markdown") or data.get("text/latex"):
        return markdown(text)
    return "" if WIDGET in data else _printed(data.get("text/plain", ""))


def _printed(text: str) -> str:
    text = TERMINAL_COLOUR.sub("", text).replace("\r\n", "\n")
    # A progress line writes over itself after each carriage return.
    text = "\n".join(line.rstrip("\r").rpartition("\r")[2] for line in text.split("\n")).rstrip()
    return f'<pre class="printed">{html.escape(text)}</pre>' if text else ""


def _picture(output: Any) -> Tag | None:
    kind = next((kind for kind in PICTURES if kind in output.data), None)
    if kind is None:
        return None
    about = {**output.metadata, **output.metadata.get(kind, {})}
    attributes = {name: str(about[name]) for name in ("alt", "width") if name in about}
    source = _stored_url(kind, output.data[kind])
    return Tag(name="img", attrs={"src": source, **attributes}, can_be_empty_element=True)


def _stored_url(kind: str, stored: str) -> str:
    if stored.lstrip().startswith("<"):  # an output holds SVG as text, all else in base 64
        return _data_url(kind, stored.encode())
    return f"data:{kind};base64,{''.join(stored.split())}"


def _data_url(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _embed(image: Tag, attachments: dict[str, dict[str, str]], folder: Path, warn: Warn) -> None:
    address = str(image.get("src", ""))
    if address.startswith("data:"):
        return
    url = urlsplit(address)
    name = unquote(url.path)
    if url.scheme == "attachment" and attachments.get(name):
        image["src"] = _stored_url(*next(iter(attachments[name].items())))
    elif not (url.scheme or url.netloc) and (kind := _picture_kind(folder / name)):
        image["src"] = _data_url(kind, (folder / name).read_bytes())
    else:
        warn(f"the image {address} is neither attached nor a picture on this computer")
        image.string = f"Missing image: {image.get('alt') or address}"
        image.name, image.attrs = "span", {"class": "missing"}


def _picture_kind(path: Path) -> str | None:
    kind = "image/webp" if path.suffix == ".webp" else mimetypes.guess_type(path.name)[0]
    return kind if kind in PICTURES and path.is_file() else None


def _blocks(parent: Tag) -> list[Tag]:
    """Pictures that stand alone become figures, and neighbouring ones share a row."""
    blocks: list[Tag] = []
    for node in list(parent.children):
        if not isinstance(node, Tag):
            if not isinstance(node, Comment) and node.text.strip():
                blocks.append(node.wrap(Tag(name="p")))
            continue
        images = [node] if node.name == "img" else list(node.find_all("img"))
        if is_answer(node):
            content = _blocks(node)
            node.clear()
            node.extend(content)
            blocks.append(node)
        elif images and not node.text.strip():
            if not (blocks and is_figure(blocks[-1])):
                blocks.append(Tag(name="figure"))
            blocks[-1].extend(images)
        elif node.text.strip() or node.name in ("hr", "svg") or node.find("svg"):
            blocks.append(node)
    return blocks
