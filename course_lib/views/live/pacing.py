"""When a playing playground takes its steps, and sends its frames.

The kernel pushes them, since each message from the browser makes JupyterLab redraw its status.
It stays within a few frames of the last that the browser has seen, so it stops if nobody looks.
"""

import asyncio
from collections.abc import Callable
from time import perf_counter

AHEAD = 16  # frames; the browser reports after half as many
SHORTEST, LONGEST = 1 / 45, 0.5  # seconds between frames
MOST_OWED = 0.1  # seconds' worth of steps; any more are dropped


class Pacer:
    def __init__(self, play: Callable[[], None]) -> None:
        self.speed = 0.0  # steps a second
        self.sent = self.seen = 0
        self._play, self._owed, self._then = play, 0.0, 0.0
        self.timer: asyncio.TimerHandle | None = None

    def set_speed(self, speed: float) -> None:
        if not self.speed:
            self._owed, self._then = 1, perf_counter()
        self.speed = speed
        if self.timer:
            self.timer.cancel()
            self.timer = None

    def due(self, at_once: bool = False) -> int:
        """Count a frame, and return the steps that it should take."""
        now = perf_counter()
        self._owed = min(self._owed + self.speed * (now - self._then), 1 + self.speed * MOST_OWED)
        steps = max(int(self._owed), at_once) if self.speed else 0
        self._owed, self._then, self.sent = max(self._owed - steps, 0), now, self.sent + 1
        return steps

    def plan_next(self) -> None:
        self.timer = None
        if self.speed and self.sent - self.seen < AHEAD:
            took = perf_counter() - self._then
            period = min(max((1.01 - self._owed) / self.speed, SHORTEST), LONGEST)
            rest = max(period - took, took / 4)  # a slow model leaves time for cells and controls
            self.timer = asyncio.get_running_loop().call_later(rest, self._play)
