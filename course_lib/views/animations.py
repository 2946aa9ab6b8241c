"""Animations as GIF images, which play without a kernel."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from course_lib.arguments import number_between, positive_number
from course_lib.views.figures import (
    PAGE,
    blank_canvas,
    encoded,
    img_tag,
    in_256_colors,
    pixels,
    png_bundle,
)

DPI = 100
LAST_FRAME_MS = 2000


@contextmanager
def animation(
    alt: str, columns: int = 1, *, fps: float = 8, colors: int = 256, **layout: Any
) -> Iterator[tuple[Any, Callable[[Iterable[Any]], Iterator[Any]]]]:
    """Supply axes and `frames`. Each pass of `for item in frames(items)` draws one frame.

    What is drawn before the loop stays as the background, and fixes the axes' limits. Fewer
    `colors` make a smaller file.
    """
    _checked(fps, colors)  # before the slow part
    shots: list[Image.Image] = []
    with blank_canvas(columns, **{"dpi": DPI, **layout}) as (canvas, axes):
        yield axes, lambda items: recording(canvas, items, shots)
    if not shots:
        raise ValueError("the animation has no frames: draw inside `for item in frames(items):`")
    data, metadata = film_bundle(shots, alt, fps, colors)
    display(data, metadata=metadata, raw=True)


def film_bundle(
    shots: list[Image.Image], alt: str, fps: float, colors: int
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The data and the metadata of a notebook output."""
    data, metadata = png_bundle(shots[-1], alt)  # for paper, and for viewers that show no HTML
    data["text/html"] = _player(_gif(shots, *_checked(fps, colors)), data["image/png"], alt)
    return data, metadata


def _checked(fps: float, colors: int) -> tuple[int, int]:
    frame_ms = round(1000 / positive_number("fps", fps))
    return frame_ms, round(number_between("colors", colors, 2, 256))


def _player(gif: str, still: str, alt: str) -> str:
    """A GIF cannot be paused, so it folds away, and the still takes its place."""
    styles = (PAGE / "custom.css").read_text(encoding="utf-8")
    return (
        '<details open class="course-film"><summary>Pause or play</summary>'
        f"{img_tag('gif', gif, alt)}</details>{img_tag('png', still, alt, 'display:none')}"
        f"<style>{styles}</style>"
    )


def recording(
    canvas: FigureCanvasAgg, items: Iterable[Any], shots: list[Image.Image]
) -> Iterator[Any]:
    """Draw the background once, and only the new artists and the titles for each frame."""
    panels = canvas.figure.axes
    titles = [ax.get_title() for ax in panels]
    for ax in panels:
        ax.set_title("Ag", alpha=0)  # keeps room for a title, and leaves it out of the background
    canvas.draw()
    background = canvas.copy_from_bbox(canvas.figure.bbox)
    scenery = {artist for ax in panels for artist in ax.get_children()}
    for ax, title in zip(panels, titles):
        ax.set_title(title, alpha=1)
        ax.autoscale(False)
    for item in items:
        yield item
        canvas.restore_region(background)
        for ax in panels:
            actors = [artist for artist in ax.get_children() if artist not in scenery]
            for artist in sorted(actors, key=lambda actor: actor.get_zorder()):
                ax.draw_artist(artist)
                artist.remove()
            ax.draw_artist(ax.title)
        shots.append(pixels(canvas))


def _gif(shots: list[Image.Image], frame_ms: int, colors: int) -> str:
    """With one palette for all frames, nothing flickers and only the changes are stored."""
    width, height = shots[0].size
    reel = Image.new("RGB", (width, height * len(shots)))
    for index, shot in enumerate(shots):
        reel.paste(shot, (0, height * index))
    reel = in_256_colors(reel, colors)
    first, *rest = (
        reel.crop((0, top, width, top + height)) for top in range(0, reel.height, height)
    )
    durations = [frame_ms] * len(rest) + [LAST_FRAME_MS]
    film = {"save_all": True, "append_images": rest, "duration": durations, "loop": 0}
    # When a whole crowd moves, the changes take more room than the frames themselves.
    return min((encoded(first, "GIF", optimize=each, **film) for each in (True, False)), key=len)
