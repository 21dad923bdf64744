"""Derivatives by differences over seven points, which stay on one side of a limit."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

from binodal.core.engine.values import Value, clipped, lesser, mapped

_STEPS = 6


def from_samples(place: Value, step: Value, *values: Value) -> tuple[Value, Value]:
    """The first two derivatives of Newton's polynomial through the values, `place` steps from the first."""
    leading, row = [], list(values)
    for order in range(1, _STEPS + 1):
        row = [(b - a) / order for a, b in pairwise(row)]
        leading.append(row[0])
    value, first, second = leading.pop(), 0.0, 0.0
    for k in reversed(range(_STEPS)):
        second, first = second * (place - k) + 2 * first, first * (place - k) + value
        value = value * (place - k) + leading.pop() if k else 0.0
    return first / step, second / (step * step)


def stencil(x: Value, step: Value, low: Value, high: Value) -> list[Value]:
    """Where to sample, between `low` and `high`."""
    start = clipped(x - _STEPS / 2 * step, low, high - _STEPS * step)
    return [lesser(start + k * step, high) for k in range(_STEPS + 1)]


def derivatives(f: Callable[[Value], Any], x: Value, step: Value, low: Value, high: Value) -> tuple[Any, Any]:
    """f′ and f″ at x, from values between `low` and `high` alone. f gives a value, or a tuple of them."""
    places = stencil(x, step, low, high)
    samples = [f(place) for place in places]
    both = mapped(lambda *values: from_samples((x - places[0]) / step, step, *values), *samples)
    first, second = zip(*both, strict=True) if isinstance(samples[0], tuple) else both
    return first, second
