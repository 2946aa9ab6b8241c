"""Checks on arguments, with messages that name the argument."""

import math
from numbers import Real
from typing import Any

import numpy as np


def whole_number(name: str, value: Any, minimum: int = 1) -> int:
    """Return `value` as an int. A float such as 1e6 will do."""
    if not _is_finite(value) or value != int(value) or value < minimum:
        raise ValueError(f"{name} must be a whole number of at least {minimum}, not {value!r}")
    return _as(int, value)


def finite_number(name: str, value: Any) -> float:
    if not _is_finite(value):
        raise ValueError(f"{name} must be a finite number, not {value!r}")
    return _as(float, value)


def positive_number(name: str, value: Any) -> float:
    if not _is_finite(value) or value <= 0:
        raise ValueError(f"{name} must be a finite number above 0, not {value!r}")
    return _as(float, value)


def number_between(name: str, value: Any, low: float, high: float = math.inf) -> float:
    if not _is_finite(value) or not low <= value <= high:
        allowed = f"from {low:g} to {high:g}" if high < math.inf else f"of at least {low:g}"
        raise ValueError(f"{name} must be a finite number {allowed}, not {value!r}")
    return _as(float, value)


def one_of(name: str, value: Any, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value


def true_or_false(name: str, value: Any) -> bool:
    value = _plain(value)
    if not isinstance(value, int | np.bool_ | np.integer) or value not in (0, 1):
        raise ValueError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def number_array(name: str, values: Any) -> np.ndarray:
    """Return a new array of floats."""
    try:
        return np.array(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold only numbers, in rows of equal length") from error


def _as(kind: type, value: Any) -> Any:
    """A control of `views.watch` stays itself, so that it goes on changing."""
    live = isinstance(value, np.ndarray) and (kind is float or value.dtype.kind == "i")
    return value if live else kind(value)


def _plain(value: Any) -> Any:
    """A control of `views.watch` is an array of no dimensions."""
    return value.item() if isinstance(value, np.ndarray) and not value.ndim else value


def _is_finite(value: Any) -> bool:
    value = _plain(value)
    if isinstance(value, bool) or not isinstance(value, Real):
        return False
    return isinstance(value, int) or math.isfinite(value)
