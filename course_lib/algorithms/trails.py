"""The pheromone of an ant colony, and how one ant walks by it."""

import numpy as np

from course_lib.arguments import number_between, true_or_false
from course_lib.problems.problem import Problem
from course_lib.problems.sop import SOP
from course_lib.problems.tsp import MAX_TABULATED, TSP

# Without local search and with it. Local search sees to short legs, and needs only a nudge.
BETA = {False: 2.0, True: 0.5}
GAMBLES = {False: 10, True: 5}  # steps of a tour that are left to chance
LEAST_GREED = {False: 0.9, True: 0.2}
PATIENCE = {False: 40, True: 10}  # tours for each city, with none better, before a fresh start
CANDIDATES = 8  # nearest cities on the wheel, if no local search will mend a wild leap
SHORTEST, LONGEST = 0.1, 1e12  # that a leg can seem, beside a typical step to a nearest city


class Trails:
    """`pheromone[from, to]`. A leg's appeal is its pheromone, divided by its length ** `beta`."""

    def __init__(
        self, problem: Problem, beta: float | None, greed: float | None, local_search: bool
    ) -> None:
        if not isinstance(problem, TSP | SOP):
            raise ValueError(
                f"ant_colony needs a cl.TSP or a cl.SOP, whose legs can hold pheromone, and "
                f"{problem.name} is neither. cl.simulated_annealing takes any problem with moves"
            )
        if problem.size > MAX_TABULATED:
            raise ValueError(
                f"ant_colony keeps pheromone for every pair of cities, so its limit is "
                f"{MAX_TABULATED:,}, not {problem.size:,}. cl.simulated_annealing has no such limit"
            )
        local_search = true_or_false("local_search", local_search)
        self.problem, size = problem, problem.size
        beta = number_between("beta", BETA[local_search] if beta is None else beta, 0)
        if greed is None:
            greed = max(1 - GAMBLES[local_search] / size, LEAST_GREED[local_search])
        self.greed = number_between("greed", greed, 0, 1)
        self.patience = PATIENCE[local_search] * size
        self._symmetric = isinstance(problem, TSP) and problem.symmetric
        self._followers = problem.direct_followers if isinstance(problem, SOP) else [[]] * size
        self._awaited = problem.awaited_counts if isinstance(problem, SOP) else [0] * size
        self._lengths = _positive(-problem.distances if problem.maximize else problem.distances)
        exponents = -min(beta, 1e100) * np.log(self._lengths)
        self._closeness = np.exp(exponents.clip(-300, 300))  # never 0, and never infinite
        self._appeal = self._closeness.copy()
        self._rows = list(self._appeal)
        self._on_wheel = np.ones((size, size), dtype=bool)
        if not local_search and isinstance(problem, TSP):
            ranks = self._lengths.argsort(kind="stable").argsort(kind="stable")
            self._on_wheel = ranks <= CANDIDATES  # rank 0 is the city itself
        nearest_neighbour = self._walk(0, [None] * (size - 1))
        self.faint = 1 / (size * self.length(nearest_neighbour))
        self.pheromone = np.empty((size, size))
        self.wipe()

    def wipe(self) -> None:
        """Put the same faint pheromone on every leg."""
        self.pheromone[:] = self.faint
        self._appeal[:] = self.faint * self._closeness

    def walk(self, rng: np.random.Generator) -> list[int]:
        """One ant's tour. With probability `greed` a step takes the most appealing leg."""
        start = 0 if isinstance(self.problem, SOP) else int(rng.random() * self.problem.size)
        lucks, spins = rng.random((2, self.problem.size - 1)).tolist()
        greed = self.greed
        return self._walk(start, [None if u < greed else spin for u, spin in zip(lucks, spins)])

    def blend(self, tour: list[int], level: float, share: float) -> None:
        """Move the pheromone on each leg of `tour` a `share` of the way to `level`."""
        a, b = self._legs(tour)
        self.pheromone[a, b] = blended = (1 - share) * self.pheromone[a, b] + share * level
        self._appeal[a, b] = appeal = blended * self._closeness[a, b]
        if self._symmetric:
            self.pheromone[b, a], self._appeal[b, a] = blended, appeal

    def length(self, tour: list[int]) -> float:
        """The length of `tour` in the ants' own unit: always above 0."""
        return max(float(self._lengths[self._legs(tour)].sum()), SHORTEST)

    def _walk(self, here: int, spins: list[float | None]) -> list[int]:
        """A step is a spin of the roulette wheel, from 0 to 1, or None for the greedy choice."""
        tour, rows, followers, awaited = [here], self._rows, self._followers, self._awaited.copy()
        ready = np.equal(awaited, 0).astype(float)
        for spin in spins:
            ready[here] = 0.0
            for city in followers[here]:
                awaited[city] -= 1
                if not awaited[city]:
                    ready[city] = 1.0
            appeal = rows[here] * ready
            if spin is not None and (wheel := (appeal * self._on_wheel[here]).cumsum())[-1]:
                here = int(wheel.searchsorted(spin * wheel[-1], "right"))
            else:
                here = int(appeal.argmax())
            tour.append(here)
        return tour

    def _legs(self, tour: list[int]) -> tuple[np.ndarray, np.ndarray]:
        stops = np.array(tour if isinstance(self.problem, SOP) else tour + tour[:1])
        return stops[:-1], stops[1:]


def _positive(distances: np.ndarray) -> np.ndarray:
    """Lengths that are safe to divide by, and the same in any unit."""
    lengths = distances - distances.min()  # the diagonal is 0, so this only lifts negative ones
    nearest = np.where(lengths > 0, lengths, np.inf).min(axis=1)
    unit = float(np.median(nearest[nearest < np.inf])) if lengths.any() else 1.0
    return lengths.clip(SHORTEST * unit, LONGEST * unit) / unit
