"""Foraging ants, which find food and bring it home by smell alone."""

import numpy as np
from numpy.typing import ArrayLike

from course_lib.arguments import number_array, number_between, whole_number

# Headings are whole numbers, and their directions are rounded, so every processor walks alike.
COMPASS = 48
ANGLES = np.arange(COMPASS) * 2 * np.pi / COMPASS
DIRECTIONS = np.c_[np.cos(ANGLES), np.sin(ANGLES)].round(6)
FEELERS = np.array([0, 2, -2, 5, -5])  # from the heading; straight on wins a tie
REACH = 3  # of a feeler, in cells
FADING = 0.96  # an ant lays less scent with each step, so a trail is strongest at its source
FAINTEST = 1e-3  # that an ant can smell
AROMA = 20  # the scent of the nest itself, and of food
SEEPAGE = 0.03  # the share of its scent that a cell passes to each neighbour in a step
NEST_RADIUS = 3.5


class Meadow:
    """A grid of `food[y, x]`, in crumbs, with a nest at `(x, y)`.

    An ant without a crumb lays `scents[0]`, which leads home, and follows `scents[1]`, which leads
    to food. One that is `carrying` does the opposite. At each step a share `evaporation` of the
    scent is lost, and a share `errors` of the ants swerve at random instead of following it.
    `food` and `walls` may be changed between steps.
    """

    def __init__(
        self,
        food: ArrayLike,
        nest: tuple[float, float],
        *,
        ants: int = 300,
        evaporation: float = 0.02,
        errors: float = 0.3,
        seed: int | None = None,
    ) -> None:
        self.food, self.nest = number_array("food", food), number_array("nest", nest)
        if self.food.ndim != 2 or not (self.food >= 0).all():
            raise ValueError("food must be a grid of crumbs, food[y, x], with none below 0")
        self._corner = np.array(self.food.shape[::-1])
        if self.nest.shape != (2,) or not ((self.nest >= 0) & (self.nest < self._corner)).all():
            raise ValueError(f"nest must be an (x, y) within {self._corner.tolist()}, not {nest!r}")
        self.evaporation = number_between("evaporation", evaporation, 0, 1)
        self.errors = number_between("errors", errors, 0, 1)
        self.walls = np.zeros(self.food.shape, dtype=bool)
        self.scents = np.zeros((2, *self.food.shape))
        self.delivered = 0
        y, x = np.indices(self.food.shape) + 0.5
        self._in_nest = (x - self.nest[0]) ** 2 + (y - self.nest[1]) ** 2 < NEST_RADIUS**2
        ants = whole_number("ants", ants)
        self._rng = np.random.default_rng(seed)
        self.positions = np.tile(self.nest, (ants, 1))
        self.carrying = np.zeros(ants, dtype=bool)
        self._headings = self._rng.integers(COMPASS, size=ants).astype(np.intp)  # for `take`
        self._dose = np.ones(ants)

    def step(self) -> None:
        """Every ant turns, walks one cell's width and leaves its scent, which spreads and fades."""
        self._steer()
        self._walk()
        x, y = self.positions.astype(int).T
        self._load_and_unload(x, y)
        np.add.at(self.scents, (self.carrying.astype(int), y, x), self._dose)
        self._dose *= FADING
        for scents in (self.scents, self.scents.swapaxes(1, 2)):
            flow = SEEPAGE * (scents[:, 1:] - scents[:, :-1])
            scents[:, :-1] += flow
            scents[:, 1:] -= flow
        self.scents *= (1 - self.evaporation) * ~self.walls
        self.scents[0][self._in_nest] = self.scents[1][self.food >= 1] = AROMA

    def _steer(self) -> None:
        """Turn toward the feeler that smells most."""
        ants, rng = len(self.positions), self._rng
        pointing = DIRECTIONS.take(self._headings[:, None] + FEELERS, axis=0, mode="wrap")
        x, y = self._cells(self.positions[:, None] + REACH * pointing)
        smell = self.scents[1 - self.carrying[:, None], y, x]
        lost = (smell.max(axis=1) < FAINTEST) | (rng.random(ants) < self.errors)
        self._headings += np.where(lost, rng.integers(-3, 4, ants), FEELERS[smell.argmax(axis=1)])

    def _walk(self) -> None:
        """An ant that is blocked turns instead. One that a new wall has buried may climb out."""
        ahead = self.positions + DIRECTIONS.take(self._headings, axis=0, mode="wrap")
        (x, y), (to_x, to_y) = self._cells(self.positions), self._cells(ahead)
        squeezed = self.walls[y, to_x] & self.walls[to_y, x]  # between two walls' corners
        blocked = (self.walls[to_y, to_x] | squeezed) & ~self.walls[y, x]
        blocked |= ((ahead < 0) | (ahead >= self._corner)).any(axis=1)
        self.positions = np.where(blocked[:, None], self.positions, ahead)
        self._headings[blocked] += self._rng.choice([-1, 1], blocked.sum()) * (COMPASS // 4)

    def _load_and_unload(self, x: np.ndarray, y: np.ndarray) -> None:
        home = self._in_nest[y, x]
        done = home & self.carrying
        self.delivered += int(done.sum())
        for ant in np.flatnonzero(~self.carrying & (self.food[y, x] >= 1)).tolist():
            if self.food[y[ant], x[ant]] >= 1:  # another ant may have taken the last crumb
                self.food[y[ant], x[ant]] -= 1
                done[ant] = True
        self.carrying = self.carrying ^ done
        self._headings[done] += COMPASS // 2
        self._dose[done | (home & ~self.carrying)] = 1

    def _cells(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        cells = np.minimum(np.maximum(points.astype(int), 0), self._corner - 1)
        return cells[..., 0], cells[..., 1]
