"""A number that changes in place, so that a running algorithm feels its control move."""

import operator
from typing import Any

import numpy as np


class Dial(np.ndarray):
    """An array of no dimensions that acts as a plain number, and knows when it has been read."""

    unread = False

    def turn_to(self, value: float) -> None:
        if value != super().item():
            self[()], self.unread = value, True

    def item(self, *index: Any) -> Any:
        self.unread = False
        return super().item(*index)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        plain = (each.item() if isinstance(each, Dial) else each for each in inputs)
        return getattr(ufunc, method)(*plain, **options)

    def _leave_alone(self, _other: Any) -> Any:
        return NotImplemented  # `x *= 2` makes a new x, as it does of a float

    __iadd__ = __isub__ = __imul__ = __itruediv__ = __ifloordiv__ = __ipow__ = _leave_alone

    def __bool__(self) -> bool:
        return bool(self.item())

    def __float__(self) -> float:
        return float(self.item())

    def __int__(self) -> int:
        return int(self.item())

    def __index__(self) -> int:
        return operator.index(self.item())

    def __round__(self, digits: int | None = None) -> Any:
        return round(self.item(), digits)

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(self.item())

    def __repr__(self) -> str:
        return repr(super().item())
