"""Differential evolution, with the steps and self-tuning of JADE (Zhang and Sanderson, 2009) and
the shrinking population of L-SHADE (Tanabe and Fukunaga, 2014)."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from course_lib.algorithms.box import RESOLUTION, UnitBox
from course_lib.arguments import number_between, whole_number
from course_lib.result import Snapshot
from course_lib.search import Search

FEWEST = 4  # a member, a leader, and two to take a difference of


def differential_evolution(
    search: Search,
    population_size: int | None = None,
    mutation: float | None = None,
    recombination: float | None = None,
    start: Any = None,
) -> Iterator[Snapshot]:
    """Step towards a leader and along the difference of two members, and keep what is no worse."""
    box, rng = UnitBox(search, "differential_evolution"), search.rng
    while True:
        dials = Dials(mutation, recombination)
        herd, start = Herd(search, box, population_size, start), None
        while not herd.converged():
            x = herd.members  # best first
            yield Snapshot(search.best, population=box.points(x), losses=herd.losses)
            scales, rates = dials.draw(len(x), rng)
            leaders = x[rng.integers(max(2, len(x) // 6), size=len(x))]
            mutants = x + scales * (leaders - x + herd.differences())
            crossed = rng.random(x.shape) < rates
            crossed[np.arange(len(x)), rng.integers(box.dimensions, size=len(x))] = True
            improved = herd.challenge(np.where(crossed, mutants, x))
            dials.learn(scales[improved], rates[improved])


class Dials:
    """Each trial's scale F and crossover rate CR, drawn near those that have lately worked."""

    def __init__(self, scale: float | None, rate: float | None) -> None:
        self._tune_scale, self._tune_rate = scale is None, rate is None
        self._scale = 0.5 if scale is None else number_between("mutation", scale, 0, 2)
        self._rate = 0.7 if rate is None else number_between("recombination", rate, 0, 1)

    def draw(self, count: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """A column of each."""
        scales, rates = (np.full((count, 1), float(each)) for each in (self._scale, self._rate))
        if self._tune_scale:
            scales = abs(scales + 0.1 * rng.standard_cauchy((count, 1))).clip(0.01, 1)
        if self._tune_rate:
            rates = rng.normal(rates, 0.1).clip(0.01, 1)
        return scales, rates

    def learn(self, scales: np.ndarray, rates: np.ndarray) -> None:
        """Timid trials succeed more often and gain less, so each value is weighted by itself."""
        if self._tune_scale and len(scales):
            self._scale += 0.2 * ((scales * scales).sum() / scales.sum() - self._scale)
        if self._tune_rate and len(rates):
            self._rate += 0.2 * ((rates * rates).sum() / rates.sum() - self._rate)


class Herd:
    """A population in the unit box, best first. With no `size`, it suits itself to the budget."""

    def __init__(self, search: Search, box: UnitBox, size: int | None, start: Any) -> None:
        self._search, self._box, self._born = search, box, search.progress
        self._shrinks = size is None
        least = 10 if size is None else whole_number("population_size", size, minimum=FEWEST)
        most = 18 * box.dimensions if size is None else least
        self.members, self.losses = np.empty((0, box.dimensions)), np.empty(0)
        self._retired = self.members
        if start is not None:
            self.members, self.losses = box.evaluate_start(start)
        # A few at a time, since a budget in seconds does not say how many it will buy.
        while (count := len(self.losses)) < least or (count < most and self._age() < 0.008):
            new = search.rng.random((max(least - count, min(10, most - count)), box.dimensions))
            self.members = np.vstack([self.members, new])
            self.losses = np.append(self.losses, search.evaluate_all(box.points(new)))
        self._first_size = count
        self._keep_best(count)

    def converged(self) -> bool:
        return self.losses[0] == self.losses[-1] or np.ptp(self.members, axis=0).max() < RESOLUTION

    def differences(self) -> np.ndarray:
        """For each member, another one minus a third, which may be one that was lately replaced."""
        rng, count = self._search.rng, len(self.members)
        pool = np.vstack([self.members, self._retired])
        first = (np.arange(count) + rng.integers(1, count, size=count)) % count
        second = (first + rng.integers(1, len(pool), size=count)) % len(pool)
        return pool[first] - pool[second]

    def challenge(self, trials: np.ndarray) -> np.ndarray:
        """Let each trial replace its member if it is no worse. Return which ones were better."""
        trials = self._box.hopped(trials)
        walls = trials.clip(0, 1)
        trials = np.where(trials == walls, trials, (self.members + walls) / 2)
        losses = self._search.evaluate_all(self._box.points(trials))
        improved, kept = losses < self.losses, losses <= self.losses  # a tie crosses a plateau
        self._retired = np.vstack([self.members[improved], self._retired])[: len(trials)]
        self.members = np.where(kept[:, np.newaxis], trials, self.members)
        self.losses = np.where(kept, losses, self.losses)
        surplus = (self._first_size - FEWEST) * self._age() if self._shrinks else 0
        self._keep_best(self._first_size - int(surplus))
        return improved

    def _keep_best(self, count: int) -> None:
        order = self.losses.argsort(kind="stable")[:count]
        self.members, self.losses = self.members[order], self.losses[order]

    def _age(self) -> float:
        """The share that is spent of the budget that was left at its birth."""
        return (self._search.progress - self._born) / (1 - self._born) if self._born < 1 else 1
