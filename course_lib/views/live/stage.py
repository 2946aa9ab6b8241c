"""A world under way: its steps, the settings of its controls, and the record of its measures."""

import inspect
import math
import traceback
from collections import deque
from collections.abc import Callable
from pathlib import Path
from time import perf_counter
from typing import Any

from course_lib.views.live.pen import Pen
from course_lib.views.widgets import checked_choices

GESTURES = ("point", "click", "drag")
MOST_MEASURES = 4
REMEMBERED = 400  # readings in the live plot


class Stage:
    def __init__(
        self,
        make_world: Callable[..., Any],
        draw: Callable[[Pen, Any], None],
        controls: dict[str, Any],
        start: dict[str, Any],
    ) -> None:
        self.make_world, self.draw = make_world, draw
        self.settings = dict(start)
        self.world: Any
        self.reset()
        for needed in ("step", "measure"):
            if not hasattr(self.world, needed):
                raise ValueError(f"a playground's world needs a method called {needed}")
        methods = (getattr(self.world, name, None) for name in ("step", *GESTURES))
        defaults = {
            name: parameter.default
            for method in filter(None, (make_world, *methods))
            for name, parameter in inspect.signature(method).parameters.items()
        } | start
        if strangers := [name for name in controls if name not in defaults]:
            raise ValueError(f"no method of the world has a parameter called {strangers[0]}")
        self.choices = {}
        for name, values in controls.items():
            self.choices[name], self.settings[name] = checked_choices(name, values, defaults[name])

    def reset(self) -> None:
        """A new world. The controls stay where they are."""
        self.clear()
        self.world = self._with_settings(self.make_world)()

    def clear(self) -> None:
        self.world = None
        self.steps = 0
        self.readings: deque[tuple[float, dict[str, float]]] = deque(maxlen=REMEMBERED)

    @property
    def finished(self) -> bool:
        return bool(getattr(self.world, "finished", False))

    def advance(self, steps: int = 1, seconds: float = math.inf) -> None:
        """Stop early if the time runs out, so that a slow model still answers its controls."""
        step, deadline = self._with_settings(self.world.step), perf_counter() + seconds
        for _ in range(steps):
            if self.finished:
                break
            step()
            self.steps += 1
            if perf_counter() > deadline:
                break

    def touch(self, gesture: str, place: Any) -> None:
        if method := getattr(self.world, gesture, None):
            self._with_settings(method)(place)
            if gesture == "click":  # it may set the clock back, which the next steps would hide
                self.measure()

    def measure(self) -> None:
        now, values = getattr(self.world, "clock", self.steps), self.world.measure()
        if not isinstance(values, dict):
            raise ValueError(f"measure must return a dict from names to numbers, not {values!r}")
        if len(values) > MOST_MEASURES:
            raise ValueError(f"the plot has room for {MOST_MEASURES} measures, not {len(values)}")
        while self.readings and self.readings[-1][0] >= now:  # a clock may also start again
            self.readings.pop()
        self.readings.append((now, {name: float(value) for name, value in values.items()}))

    def curves(self) -> dict[str, list[tuple[float, float]]]:
        names = self.readings[-1][1] if self.readings else ()
        return {
            name: [(then, values.get(name, math.nan)) for then, values in self.readings]
            for name in names
        }

    def picture(self) -> Pen:
        pen = Pen()
        self.draw(pen, self.world)
        return pen

    def _with_settings(self, method: Callable[..., Any]) -> Callable[..., Any]:
        """A method gets the settings that it names, or all of them if it has `**`."""
        named = inspect.signature(method).parameters
        takes_all = any(each.kind is each.VAR_KEYWORD for each in named.values())
        wanted = {name: it for name, it in self.settings.items() if takes_all or name in named}
        return lambda *place: method(*place, **wanted)


def explained(error: BaseException) -> str:
    """The error, and the last lines that led to it outside the playground's own code."""
    calls = traceback.extract_tb(error.__traceback__)
    theirs = [call for call in calls if Path(call.filename).parent != Path(__file__).parent]
    lines = [f"in {call.name}, line {call.lineno}: {call.line}" for call in theirs[-4:]]
    return "\n".join(["".join(traceback.format_exception_only(error)).strip(), *lines])
