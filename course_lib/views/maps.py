"""Cities and tours, on a map if their coordinates are on the globe."""

import json
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from course_lib.bundled import DATA
from course_lib.problems.tsp import TSP
from course_lib.views.style import BLUE, INK

SEA, LAND = "#DCEBF5", "#F7EFDD"
CITIES = "cities"  # marks axes that have their map already


def tour(
    ax: Axes,
    problem: TSP,
    order: Sequence[int] | None = None,
    *,
    labels: bool | Sequence[str] = False,
    closed: bool = True,
    **line: Any,
) -> None:
    """Draw the cities, and the route through `order`, which may hold only some of them.

    `labels=True` writes the cities' names. Other keywords style the line.
    """
    points = city_positions(problem)
    if not any(collection.get_gid() == CITIES for collection in ax.collections):
        _draw_cities(ax, problem, points)
    if labels is not False:
        _write_labels(ax, problem.cities if labels is True else labels, points)
    if order is not None and len(order):
        stops = [*order, order[0]] if closed else list(order)
        width = 2 if problem.size <= 200 else 1
        ax.plot(*points[stops].T, **{"color": BLUE, "linewidth": width, **line})


def _write_labels(ax: Axes, labels: Sequence[str], points: np.ndarray) -> None:
    badges = all(len(label) <= 2 for label in labels)  # short enough to stand on the city itself
    if badges:
        ax.scatter(
            points[:, 0], points[:, 1], 210, "white", edgecolors=INK, linewidths=0.8, zorder=5
        )
    for label, (x, y) in zip(labels, points):
        if badges:
            ax.text(x, y, label, ha="center", va="center_baseline", fontsize=10, zorder=6)
        else:
            ax.annotate(label, (x, y), (4, 4), textcoords="offset points", fontsize=11, zorder=6)


def city_positions(problem: TSP) -> np.ndarray:
    if not isinstance(problem, TSP):
        raise ValueError(f"a tour is drawn for a cl.TSP, not for {problem!r}")
    if problem.coordinates is not None:
        return problem.coordinates
    # Classical scaling: the flat picture whose distances are closest to the table's.
    squared = ((problem.distances + problem.distances.T) / 2) ** 2
    centred = squared - squared.mean(0) - squared.mean(1, keepdims=True) + squared.mean()
    sizes, directions = np.linalg.eigh(-centred / 2)
    axes = [-1, max(-2, -problem.size)]
    return directions[:, axes] * np.sqrt(abs(sizes[axes]))


def _draw_cities(ax: Axes, problem: TSP, points: np.ndarray) -> None:
    dot = min(28, max(1, 1200 / problem.size))
    ax.scatter(points[:, 0], points[:, 1], s=dot, color=INK, linewidths=0, zorder=4, gid=CITIES)
    ax.set(xticks=[], yticks=[])
    ax.spines[:].set_visible(False)
    ax.margins(0.08)
    stretch = 1.0
    if problem.geographic:
        middle = (points[:, 1].min() + points[:, 1].max()) / 2
        stretch = 1 / max(np.cos(np.radians(middle)), 0.2)
        ax.set_facecolor(SEA)
        land = PolyCollection(_land(), facecolors=LAND, edgecolors="#C3CED6", linewidths=0.6)
        ax.add_collection(land, autolim=False)
    elif problem.coordinates is None:
        ax.set_xlabel("positions estimated from the distances")
    ax.set_aspect(stretch, adjustable="datalim")


@cache
def _land() -> list[np.ndarray]:
    return [np.array(ring) for ring in json.loads((DATA / "land.json").read_text(encoding="utf-8"))]
