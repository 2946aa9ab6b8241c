"""`watch`: a playground for any algorithm, on a tour or on a function of two variables."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from course_lib.arguments import finite_number, one_of, whole_number
from course_lib.problems.continuous import Function
from course_lib.problems.problem import Problem
from course_lib.problems.tsp import TSP
from course_lib.result import Snapshot, describe_cost, format_cost
from course_lib.running import DEFAULT_EVALUATIONS, Algorithm, checked_name, fresh_seed
from course_lib.views.landscapes import landscape
from course_lib.views.live.pen import Pen
from course_lib.views.live.playground import playground
from course_lib.views.live.runs import ClickableRun, Dial, WatchedRun, takes_start
from course_lib.views.maps import city_positions, tour
from course_lib.views.style import GREY, INK, ORANGE, RED, color_of
from course_lib.views.widgets import checked_choices

CROWD = 12  # members of a population whose tours are drawn


def watch(
    algorithm: Algorithm,
    problem: Problem,
    *,
    evaluations: int = DEFAULT_EVALUATIONS,
    target: float | None = None,
    seed: int | None = None,
    controls: dict[str, Any] | None = None,
    rivals: dict[str, Algorithm] | None = None,
    measure: Callable[[Snapshot], dict[str, float]] | None = None,
    view: dict[str, Any] | None = None,
    **options: Any,
) -> None:
    """Display `algorithm` at work, paused. A step is one `yield`, and other keywords go to it.

    `controls` gives the values for some of its options. A number acts at once wherever the
    algorithm reads it; one that it reads only as it starts, and any word, acts at the next reset.
    `rivals` run beside it, in the plot alone. `measure(snapshot)` names other numbers to plot.
    `view` holds keywords of `playground`; with a `draw` and a `scenery`, any problem will do.
    """
    controls, rivals, view = _tables(controls=controls, rivals=rivals, view=view)
    for key in view:
        one_of("each key of view", key, tuple(inspect.signature(playground).parameters))
    if "seconds" in options:
        raise ValueError("watch has no seconds, as a run may be paused: set evaluations")
    name = checked_name(algorithm, problem, dict.fromkeys(controls) | options)
    for rival in rivals.values():
        checked_name(rival, problem, {})
    if len(rivals) > 2:
        raise ValueError(f"the plot has room for two rivals, not {len(rivals)}")
    choices, settings, parameters = {}, {}, inspect.signature(algorithm).parameters
    for option, values in controls.items():
        default = options.get(option, getattr(parameters.get(option), "default", None))
        default = inspect.Parameter.empty if default is None else default
        choices[option], settings[option] = checked_choices(option, values, default)
    budget = {
        "evaluations": whole_number("evaluations", evaluations),
        "target": None if target is None else finite_number("target", target),
    }
    seed = fresh_seed() if seed is None else whole_number("seed", seed, minimum=0)

    if isinstance(problem, TSP):
        draw = partial(_draw_tour, city_positions(problem), color_of(algorithm))
        scenery, quantity, speed = partial(tour, problem=problem), "length", 40
        hint = "Click to add a city." if _can_grow(problem) else ""
    elif isinstance(problem, Function) and problem.dimensions == 2:
        draw = partial(_draw_points, color_of(algorithm))
        scenery, speed = partial(landscape, problem=problem), 10
        quantity = "fitness" if problem.maximize else "cost"
        hint = "Click to start again from there." if takes_start(algorithm) else ""
    elif view and {"draw", "scenery"} <= view.keys():
        draw, scenery, speed, quantity, hint = view["draw"], view["scenery"], 10, "cost", ""
    else:
        raise ValueError(f"watch needs a cl.TSP or a cl.Function of 2 variables, not {problem!r}")
    chart = {"xlabel": "evaluations", "ylabel": quantity + (problem.unit and f" ({problem.unit})")}
    kind = ClickableRun if hint else WatchedRun
    for option in (option for option, value in settings.items() if isinstance(value, str)):
        hint += f" Reset after you change {option.replace('_', ' ')}."
    keywords = {"alt": f"{name} at work on {problem.name}", "hint": hint, "speed": speed}
    keywords |= view
    keywords["chart"] = chart | view.get("chart", {})
    playground(
        world=partial(kind, algorithm, problem, options, rivals, seed, budget, choices, measure),
        controls=choices,
        settings=settings,
        **{"draw": draw, "scenery": scenery, **keywords},  # type: ignore[arg-type]
    )


def _tables(**given: Any) -> list[dict[str, Any]]:
    for name, table in given.items():
        if not isinstance(table, dict | None):
            raise ValueError(f"{name} must be a dict, with a name for each entry, not {table!r}")
    return [table or {} for table in given.values()]


def _can_grow(problem: TSP) -> bool:
    """Only if its distances follow from its coordinates, and no subclass has other rules."""
    if type(problem) is not TSP or problem.coordinates is None:
        return False
    order = range(problem.size)
    return TSP(problem.coordinates, metric=problem.metric).cost(order) == problem.cost(order)


def _draw_tour(cities: np.ndarray, color: str, pen: Pen, run: WatchedRun) -> None:
    known, snapshot = len(cities), run.runner.snapshot
    cities = cities if run.problem.size == known else run.problem.coordinates

    def loop(points: Any, ink: Any, width: float) -> None:
        pen.line(np.vstack([points, points[:1]]), ink, width)

    if (pheromone := getattr(snapshot, "pheromone", None)) is not None:
        _draw_pheromone(pen, cities, np.array(pheromone, dtype=float))
    for member in list(getattr(snapshot, "population", ()))[:CROWD]:
        loop(cities[np.asarray(member)], (GREY, 0.3), 1)
    if hasattr(snapshot, "ring") and not run.finished:
        loop(snapshot.ring, color, 1.5)
        pen.dots(snapshot.ring, color, 4)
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


def _draw_points(color: str, pen: Pen, run: WatchedRun) -> None:
    snapshot = run.runner.snapshot
    crowd = getattr(snapshot, "positions", getattr(snapshot, "population", None))
    pen.dots(getattr(snapshot, "memories", ()), (INK, 0.5), 3.5)
    if crowd is None:
        crowd = list(run.runner.trail)[-1:]
        pen.line(list(run.runner.trail), (color, 0.7), 1.2)
        pen.dots(list(run.runner.trail), color, 3.5)
    elif hasattr(snapshot, "velocities"):
        tails = np.stack([crowd, crowd - snapshot.velocities / 2, crowd * np.nan], axis=1)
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
        details = vars(run.runner.snapshot).items()
        numbers = [(name, it) for name, it in details if isinstance(it, float | Dial)]
        parts += [f"{name} {format_cost(float(it))}" for name, it in numbers if name != "loss"][:1]
    title = f"{run.runner.ending}: " * run.finished + ", ".join(parts)
    return title[0].upper() + title[1:]
