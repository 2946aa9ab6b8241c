"""An algorithm's run, as a world that a playground can step, steer and add cities to."""

import inspect
import math
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np

from course_lib.problems.continuous import Function
from course_lib.problems.tsp import TSP
from course_lib.result import Snapshot
from course_lib.running import Algorithm
from course_lib.search import Search, SearchOver, copy_of
from course_lib.views.live.dial import Dial

UNREAD = "The algorithm does not seem to have read the new {}. A reset starts with it."
TRAIL = 30  # recent solutions


class Runner:
    """One algorithm, advanced an iteration at a time."""

    def __init__(self, algorithm: Algorithm, search: Search, options: dict[str, Any]) -> None:
        self.search, self.ending = search, ""
        self.snapshot = Snapshot()
        self.trail: deque[Any] = deque(maxlen=TRAIL)
        self._failure: Exception | None = None
        self._iterations = self._iterate(algorithm, options)

    def _iterate(self, algorithm: Algorithm, options: dict[str, Any]) -> Iterator[Any]:
        yield from algorithm(self.search, **options) or ()

    def step(self) -> None:
        if self._failure:  # a generator cannot go on after an error
            raise self._failure
        try:
            latest = next(self._iterations)
        except StopIteration:
            if not self.search.evaluations:
                fault = "the algorithm evaluated nothing: call search.evaluate() or search.start()"
                raise ValueError(fault) from None
            self.ending = "stopped by itself"
        except SearchOver as reason:
            self.ending = "target reached" if str(reason) == "target" else "budget spent"
        except Exception as error:
            self._failure = error
            raise
        else:
            self.snapshot = latest if isinstance(latest, Snapshot) else Snapshot(latest)
            if can_be_drawn(self.search.problem, self.snapshot.solution):
                self.trail.append(copy_of(self.snapshot.solution))

    @property
    def solution(self) -> Any:
        """Where it stands; at the end, or if it does not say, the best that it has found."""
        return self.search.best if self.ending or not self.trail else self.trail[-1]

    @property
    def best_cost(self) -> float:
        return self.search.history[-1][1] if self.search.history else math.nan


class WatchedRun:
    """The algorithm, and its rivals at the same number of evaluations, from the same seed."""

    def __init__(
        self,
        algorithm: Algorithm,
        problem: Any,
        options: dict[str, Any],
        rivals: dict[str, Algorithm],
        seed: int,
        budget: dict[str, Any],
        choices: dict[str, list[Any]],
        measure: Callable[[Snapshot], dict[str, float]] | None,
        /,
        **settings: Any,
    ) -> None:
        self.problem, self._seed, self._budget, self._measure = problem, seed, budget, measure
        self.dials = {
            name: np.array(settings[name], np.array(values).dtype).view(Dial)
            for name, values in choices.items()
            if are_numbers(values)
        }
        self._algorithm, self._rivals, self._options = algorithm, rivals, options
        self._begin(None, settings)

    def _begin(self, start: Any, settings: dict[str, Any]) -> None:
        def runner(algorithm: Algorithm, options: dict[str, Any]) -> Runner:
            if start is not None and takes_start(algorithm):
                options = options | {"start": copy_of(start)}
            rng = np.random.default_rng(self._seed)
            return Runner(algorithm, Search(self.problem, rng, **self._budget), options)

        self._begun = settings
        for name, dial in self.dials.items():
            dial.turn_to(settings[name])
        self.runner = runner(self._algorithm, self._options | settings | self.dials)
        self.rivals = {name: runner(rival, {}) for name, rival in self._rivals.items()}
        self.step(**settings)

    @property
    def snapshot(self) -> Snapshot:
        return self.runner.snapshot

    @property
    def clock(self) -> int:
        return self.runner.search.evaluations

    @property
    def finished(self) -> bool:
        return bool(self.runner.ending)

    def step(self, /, **settings: Any) -> None:
        for name, dial in self.dials.items():
            dial.turn_to(settings[name])
        self.runner.step()
        unread = [
            name.replace("_", " ")
            for name, value in settings.items()
            if (self.dials[name].unread if name in self.dials else value != self._begun[name])
        ]
        self.note = UNREAD.format(" or ".join(unread)) if unread else ""
        for rival in self.rivals.values():
            while not rival.ending and rival.search.evaluations < self.clock:
                rival.step()

    def measure(self) -> dict[str, float]:
        if self._measure:
            return self._measure(self.runner.snapshot)
        now = self.runner.solution
        measures = {"best so far": self.runner.best_cost}
        if isinstance(self.problem, TSP):
            whole = now is not None and len(now) == self.problem.size
            measures["now"] = self.problem.cost(now) if whole else math.nan
        return measures | {name: rival.best_cost for name, rival in self.rivals.items()}


class ClickableRun(WatchedRun):
    def click(self, place: np.ndarray, /, **settings: Any) -> None:
        """Begin again with a fresh budget: from that point, or with a city there, visited last."""
        old, start = self.problem, place
        if isinstance(old, TSP):
            assert old.coordinates is not None
            if old.geographic:  # the map's margin may reach beyond a pole
                place = place.clip((-180, -90), (180, 90))
            self.problem = TSP(np.vstack([old.coordinates, place]), metric=old.metric)
            self._budget = self._budget | {"target": None}  # it was set for the old cities
            known = self.runner.solution
            whole = known is not None and len(known) == old.size
            start = np.array([*(known if whole else range(old.size)), old.size]).tolist()
        else:
            start = place.clip(*old.bounds.T)
        self._begin(start, settings)


def are_numbers(values: list[Any]) -> bool:
    return all(isinstance(value, Real | np.bool_) for value in values)


def as_array(value: Any, kinds: str = "iuf") -> np.ndarray:
    """Empty unless it is numbers of these kinds: an algorithm may yield anything at all."""
    with suppress(ValueError, TypeError):
        if (array := np.asarray(value)).dtype.kind in kinds:
            return array
    return np.zeros(0)


def can_be_drawn(problem: Any, solution: Any) -> bool:
    if isinstance(problem, TSP):
        order = as_array(solution, "iu")
        return order.ndim == 1 and len(order) > 0 and 0 <= order.min() <= order.max() < problem.size
    if isinstance(problem, Function):
        return as_array(solution).shape == (problem.dimensions,)
    return solution is not None


def takes_start(algorithm: Algorithm) -> bool:
    return "start" in inspect.signature(algorithm).parameters
