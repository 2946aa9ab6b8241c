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
from course_lib.result import Snapshot
from course_lib.running import DEFAULT_EVALUATIONS, Algorithm, checked_name, fresh_seed
from course_lib.views.landscapes import landscape
from course_lib.views.live.playground import playground
from course_lib.views.live.run_pictures import draw_points, draw_tour
from course_lib.views.live.runs import ClickableRun, WatchedRun, takes_start
from course_lib.views.maps import city_positions, tour
from course_lib.views.style import color_of
from course_lib.views.widgets import checked_choices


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
        if default is None and None not in np.array(values, dtype=object):
            default = inspect.Parameter.empty
        choices[option], settings[option] = checked_choices(option, values, default)
    budget = {
        "evaluations": whole_number("evaluations", evaluations),
        "target": None if target is None else finite_number("target", target),
    }
    seed = fresh_seed() if seed is None else whole_number("seed", seed, minimum=0)

    if isinstance(problem, TSP):
        draw = partial(draw_tour, city_positions(problem), color_of(algorithm))
        scenery, quantity, speed = partial(tour, problem=problem), "length", 40
        hint = "Click to add a city." if _can_grow(problem) else ""
    elif isinstance(problem, Function) and problem.dimensions == 2:
        draw = partial(draw_points, color_of(algorithm))
        scenery, speed = partial(landscape, problem=problem), 10
        quantity = "fitness" if problem.maximize else "cost"
        hint = "Click to start again from there." if takes_start(algorithm) else ""
    elif view and {"draw", "scenery"} <= view.keys():
        draw, scenery, speed, quantity, hint = view["draw"], view["scenery"], 10, "cost", ""
    else:
        raise ValueError(f"watch needs a cl.TSP or a cl.Function of 2 variables, not {problem!r}")
    chart = {"xlabel": "evaluations", "ylabel": quantity + (problem.unit and f" ({problem.unit})")}
    kind = ClickableRun if hint else WatchedRun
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
