"""What `watch` draws of a run: whatever it recognizes in the latest snapshot."""

from typing import Any

import numpy as np

from course_lib.result import describe_cost, format_cost
from course_lib.views.live.dial import Dial
from course_lib.views.live.pen import Pen
from course_lib.views.live.runs import WatchedRun, as_array, can_be_drawn
from course_lib.views.style import GREY, INK, ORANGE, RED

CROWD = 12  # members of a population whose tours are drawn


def _table(run: WatchedRun, name: str, columns: int = 2) -> np.ndarray:
    """The snapshot's rows of this name. There are none if it holds something else."""
    rows = as_array(getattr(run.snapshot, name, None))
    return rows if rows.shape[1:] == (columns,) else np.zeros((0, columns))


def draw_tour(cities: np.ndarray, color: str, pen: Pen, run: WatchedRun) -> None:
    known = len(cities)
    cities = cities if run.problem.size == known else run.problem.coordinates

    def loop(points: Any, ink: Any, width: float) -> None:
        pen.line(np.vstack([points, points[:1]]), ink, width)

    if len(pheromone := _table(run, "pheromone", len(cities))) == len(cities):
        _draw_pheromone(pen, cities, pheromone.astype(float))
    for member in _table(run, "population", len(cities))[:CROWD]:
        if can_be_drawn(run.problem, member):
            loop(cities[member], (GREY, 0.3), 1)
    if len(ring := _table(run, "ring")) and not run.finished:
        loop(ring, color, 1.5)
        pen.dots(ring, color, 4)
    elif (order := run.runner.solution) is not None and len(order):
        loop(cities[np.asarray(order)], color, 1.7)
    pen.dots(cities[known:], INK, 9)
    pen.dots(cities[known:], "white", 5)
    pen.title = _title(run)


def _draw_pheromone(pen: Pen, cities: np.ndarray, pheromone: np.ndarray) -> None:
    np.fill_diagonal(pheromone, pheromone.min())
    above = np.maximum(pheromone, pheromone.T) - pheromone.min()
    strength = np.triu(np.rint(4 * above / (above.max() or 1)))
    for level in range(1, 5):
        here, there = (ends[: 5 * len(cities)] for ends in np.nonzero(strength == level))
        legs = np.stack([cities[here], cities[there], np.full((len(here), 2), np.nan)], axis=1)
        pen.line(legs.reshape(-1, 2), (ORANGE, level / 5), 1.5 * level)


def draw_points(color: str, pen: Pen, run: WatchedRun) -> None:
    crowd = max(_table(run, "positions"), _table(run, "population"), key=len)
    pen.dots(_table(run, "memories"), (INK, 0.5), 3.5)
    if not len(crowd):
        crowd = np.array(run.runner.trail)[-1:]
        pen.line(list(run.runner.trail), (color, 0.7), 1.2)
        pen.dots(list(run.runner.trail), color, 3.5)
    elif len(velocities := _table(run, "velocities")) == len(crowd):
        tails = np.stack([crowd, crowd - velocities / 2, crowd * np.nan], axis=1)
        pen.line(tails.reshape(-1, 2), ("white", 0.8), 1.2)
    pen.dots(crowd, "white", 8)
    pen.dots(crowd, color, 6)
    if (best := run.runner.search.best) is not None:
        spikes = np.resize([0.04, 0.016], 10) * 1j * np.exp(0.2j * np.pi * np.arange(10))
        star = np.c_[spikes.real, spikes.imag] * np.ptp(run.problem.bounds, axis=1)
        pen.shapes([best + star, best + 0.65 * star], ["white", RED])
    pen.title = _title(run)


def _title(run: WatchedRun) -> str:
    problem, best = run.problem, run.runner.best_cost
    if np.isnan(best):
        return "No feasible solution " + ("was found" if run.finished else "yet")
    parts = [f"best {format_cost(best, problem.unit)}"]
    if run.rivals:
        parts += [f"{name} {format_cost(it.best_cost)}" for name, it in run.rivals.items()]
    elif run.finished:
        parts = [f"best {describe_cost(problem, best)}"]
    if not run.finished:
        details = vars(run.snapshot).items()
        numbers = [(name, it) for name, it in details if isinstance(it, float | Dial)]
        parts += [f"{name} {format_cost(float(it))}" for name, it in numbers if name != "loss"][:1]
    title = f"{run.runner.ending}: " * run.finished + ", ".join(parts)
    return title[0].upper() + title[1:]
