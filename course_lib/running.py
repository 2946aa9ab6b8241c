"""`run`: drive one algorithm on one problem until the budget ends."""

import inspect
import math
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from course_lib.arguments import finite_number, positive_number, whole_number
from course_lib.problems.problem import Problem
from course_lib.result import Result, Snapshot
from course_lib.search import DEADLINE, Search, SearchOver, copy_of, keep_time

Algorithm = Callable[..., Iterable[Any] | None]
DEFAULT_EVALUATIONS = 100_000
NOT_FEASIBLE = (
    "a run found no feasible point with a finite cost, so its result holds the least bad point: "
    "check that the constraints can all be met, or search for longer"
)


def run(
    algorithm: Algorithm,
    problem: Problem,
    *,
    evaluations: int | None = None,
    seconds: float | None = None,
    target: float | None = None,
    seed: int | None = None,
    snapshots: int = 0,
    **options: Any,
) -> Result:
    """Run `algorithm` until `evaluations`, `seconds` or `target`, whichever comes first.

    With neither `evaluations` nor `seconds`, the budget is 100,000 evaluations. `snapshots` keeps
    up to that many of the algorithm's iterations, evenly spaced. Other keywords go to the
    algorithm. An interrupted run returns its best so far, and an exception has it as `best_so_far`.
    """
    name = checked_name(algorithm, problem, options)
    default_budget = evaluations is None and seconds is None
    if default_budget:
        evaluations = DEFAULT_EVALUATIONS
    seed = fresh_seed() if seed is None else whole_number("seed", seed, minimum=0)
    album = _Album(whole_number("snapshots", snapshots, minimum=0))
    search = Search(
        problem,
        np.random.default_rng(seed),
        math.inf if evaluations is None else whole_number("evaluations", evaluations),
        math.inf if seconds is None else positive_number("seconds", seconds),
        None if target is None else finite_number("target", target),
    )

    def outcome(stopped_by: str) -> Result:
        return Result(
            algorithm=name,
            problem=problem,
            best=search.best,
            cost=search.history[-1][1] if search.history else math.nan,
            evaluations=search.evaluations,
            seconds=search.seconds,
            history=search.history,
            snapshots=album.pages(),
            stopped_by=stopped_by,
            seed=seed,
            target=target,
            violation=search.violation,
        )

    outer_deadline = DEADLINE.set(search.deadline)
    try:
        for snapshot in algorithm(search, **options) or ():
            album.add(snapshot, search.evaluations)
            if seconds is not None and search.evaluations:
                keep_time()
        stopped_by = "algorithm"
    except SearchOver as ending:
        stopped_by = str(ending)
    except KeyboardInterrupt:
        if not (search.history or search.violation):
            raise
        stopped_by = "interrupt"
        warnings.warn("interrupted: the result holds the best solution so far", stacklevel=2)
    except Exception as error:
        if search.history or search.violation:
            vars(error)["best_so_far"] = outcome("error")
            error.add_note("The run so far is error.best_so_far, or sys.last_value.best_so_far")
        raise
    finally:
        DEADLINE.reset(outer_deadline)

    if not search.evaluations:
        raise ValueError(f"{name} evaluated nothing: call search.evaluate() or search.start()")
    if not (search.history or search.violation):
        raise ValueError(
            search.failure
            or f"{problem.name} gave no finite cost in {search.evaluations:,} evaluations: "
            "every value was NaN or infinite"
        )
    if default_budget and target is not None and stopped_by == "evaluations":
        warnings.warn(
            f"the target was not reached within the default {DEFAULT_EVALUATIONS:,} evaluations: "
            "set evaluations= or seconds= to search for longer",
            stacklevel=2,
        )
    result = outcome(stopped_by)
    starved = stopped_by == "seconds" and result.evaluations == 1
    if seconds and result.seconds > 0.5 + (0 if starved else 1.2 * seconds):
        warnings.warn(
            f"{name} took {result.seconds:.1f} s, not {seconds:g}, for {result.evaluations:,} "
            "evaluation(s): its set-up, or a step that cannot be cut short, used up the budget",
            stacklevel=2,
        )
    if not result.feasible:
        warnings.warn(NOT_FEASIBLE, stacklevel=2)
        with suppress(ArithmeticError, ValueError):  # the objective need not be defined there
            return replace(result, cost=problem.cost(result.best))
    return result


def fresh_seed() -> int:
    return int(np.random.default_rng().integers(2**63))


def name_of(algorithm: Algorithm) -> str:
    return getattr(getattr(algorithm, "func", algorithm), "__name__", type(algorithm).__name__)


def checked_name(algorithm: Algorithm, problem: Problem, options: dict[str, Any]) -> str:
    """The algorithm's name, once it is clear that it can be called on `problem` with `options`."""
    if not callable(algorithm):
        raise ValueError(
            f"algorithm must be a function such as cl.simulated_annealing, not {algorithm!r}"
        )
    if not isinstance(problem, Problem):
        raise ValueError(
            f"problem must be a cl.Problem, not {type(problem).__name__}: read a file with "
            "cl.load(path), or wrap a function in cl.Function(f, bounds)"
        )
    name = name_of(algorithm)
    signature = inspect.signature(algorithm)
    try:
        signature.bind(None, **options)
    except TypeError as error:
        known = ", ".join(list(signature.parameters)[1:]) or "none"
        raise ValueError(f"{name}: {error}. Its options are: {known}") from None
    return name


class _Album:
    """Keeps evenly spaced snapshots of a run of unknown length, in bounded memory."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._kept: list[Snapshot] = []
        self._last: Snapshot | None = None
        self._stride = 1
        self._seen = 0

    def add(self, snapshot: Any, evaluations: int) -> None:
        if not self._size:
            return
        details = vars(snapshot) if isinstance(snapshot, Snapshot) else {"solution": snapshot}
        self._last = Snapshot(**{key: copy_of(value) for key, value in details.items()})
        self._last.evaluations = evaluations
        if self._seen % self._stride == 0:
            self._kept.append(self._last)
        self._seen += 1
        if len(self._kept) > 4 * self._size:
            self._kept, self._stride = self._kept[::2], 2 * self._stride

    def pages(self) -> list[Snapshot]:
        """The chosen snapshots; the run's last one is always among them."""
        if self._last is None:
            return []
        kept = self._kept if self._kept[-1] is self._last else [*self._kept, self._last]
        backwards = np.linspace(len(kept) - 1, 0, min(self._size, len(kept)))
        return [kept[round(index)] for index in backwards[::-1]]
