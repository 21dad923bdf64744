"""The critical point of the generic cubic, in the variables of model.py."""

import math
from functools import cache
from typing import NamedTuple


class Critical(NamedTuple):
    """s, B and θ at the critical point. B is Ωb, and θ B is Ωa."""

    s: float
    B: float
    theta: float


@cache
def critical_point(u: float, w: float) -> Critical:
    """Where the cubic in s has a triple root, to full precision."""
    linear, square = 2 + u, 1 + u + w
    s = 1 / math.sqrt(3 * square)
    for _ in range(12):
        s -= (square * s * s * (linear * s + 3) - 1) / (3 * square * s * (linear * s + 2))
    B = square * s**3
    return Critical(s, B, linear + square * (3 * s - B))
