"""What a playground draws with. Its marks go to the browser, or on to axes for the film."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from numpy.typing import ArrayLike

from course_lib.arguments import number_array
from course_lib.views.style import INK


class Mark(NamedTuple):
    kind: str
    points: np.ndarray  # the last axis is (x, y)
    colors: np.ndarray  # the last axis is red, green, blue and opacity, from 0 to 1
    size: float = 0
    words: str = ""


class Pen:
    """Places are in the scenery's coordinates, and sizes in points. Later marks lie on top.

    A `color` is any of matplotlib's. Dots and shapes also take a list, with one for each.
    """

    def __init__(self) -> None:
        self.marks: list[Mark] = []
        self.title = ""

    def dots(self, points: ArrayLike, color: Any = INK, size: float = 6) -> None:
        self._add("dots", _places(points, 2), color, size)

    def line(self, points: ArrayLike, color: Any = INK, width: float = 2) -> None:
        """Join the points in order. A point of NaN lifts the pen."""
        self._add("line", _places(points, 2), color, width)

    def shapes(self, corners: ArrayLike, color: Any = INK) -> None:
        """Fill polygons: `corners[shape, corner]` is an (x, y)."""
        self._add("shapes", _places(corners, 3), color)

    def text(self, place: ArrayLike, words: str, color: Any = INK, size: float = 11) -> None:
        self._add("text", _places(place, 2), color, size, str(words))

    def image(self, colors: ArrayLike) -> None:
        """Cover the scenery with a grid of RGB or RGBA `colors[y, x]`, with row 0 at the bottom."""
        grid = number_array("colors", colors)
        if grid.ndim != 3 or grid.shape[2] not in (3, 4) or not grid.size:
            raise ValueError(f"an image has the shape (rows, columns, 3 or 4), not {grid.shape}")
        opaque = np.ones((*grid.shape[:2], 4 - grid.shape[2]))
        self.marks.append(Mark("image", np.zeros((0, 2)), np.dstack([grid.clip(0, 1), opaque])))

    def _add(self, kind: str, points: np.ndarray, color: Any, *details: Any) -> None:
        if not len(points):
            return
        colors = to_rgba_array(color)
        if len(colors) not in (1, len(points)):
            raise ValueError(f"{len(colors)} colours do not suit {len(points)} {kind}")
        self.marks.append(Mark(kind, points, colors, *details))


def _places(values: ArrayLike, dimensions: int) -> np.ndarray:
    points = number_array("a pen's points", values)
    if points.size and (points.shape[-1:] != (2,) or points.ndim > dimensions):
        raise ValueError(f"a pen's points are (x, y) pairs, but these have shape {points.shape}")
    return np.array(points, ndmin=dimensions) if points.size else np.zeros((0, 2))


def trace(pen: Pen, ax: Axes) -> None:
    """Draw on `ax` what the browser would draw on its canvas."""
    ax.set_title(pen.title)
    for layer, (kind, points, colors, size, words) in enumerate(pen.marks, start=10):
        match kind:
            case "dots":
                ax.scatter(points[:, 0], points[:, 1], size**2, colors, lw=0, zorder=layer)
            case "line":
                ax.plot(*points.T, color=colors[0], linewidth=size, zorder=layer)
            case "shapes":
                ax.add_collection(PolyCollection(list(points), fc=colors, lw=0, zorder=layer))
            case "text":
                x, y = points[0]
                ax.text(x, y, words, c=colors[0], size=size, ha="center", va="center", zorder=layer)
            case "image":
                box = (*ax.get_xlim(), *ax.get_ylim())
                style: dict[str, Any] = {"aspect": ax.get_aspect(), "interpolation": "nearest"}
                ax.imshow(colors, origin="lower", extent=box, zorder=layer, **style)
