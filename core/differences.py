"""Derivatives by differences over seven points, which stay on one side of a limit."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from binodal.core.arrays import Array

_REACH = 3


@cache
def _weights() -> Array:
    """By shift of the stencil, point, and order of the derivative."""
    from fractions import Fraction

    def row(nodes: range, node: int) -> list[float]:
        basis = [Fraction(1), Fraction(0), Fraction(0)]  # the first terms of Lagrange's polynomial
        for other in (other for other in nodes if other != node):
            basis = [
                (lower - other * c) / (node - other) for lower, c in zip([Fraction(0), *basis], basis, strict=False)
            ]
        return [float(basis[1]), float(2 * basis[2])]

    stencils = (range(shift - _REACH, shift + _REACH + 1) for shift in range(-_REACH, _REACH + 1))
    return np.array([[row(nodes, node) for node in nodes] for nodes in stencils])


def derivatives(f: Callable[[Array], Any], x: Array, step: Array, low: Any, high: Any) -> tuple[Array, Array]:
    """f′ and f″ at each x, from values between `low` and `high` alone. The last axis of f runs over x."""
    shift = np.maximum(_REACH - np.floor((x - low) / step), 0) - np.maximum(_REACH - np.floor((high - x) / step), 0)
    shift = np.nan_to_num(shift).clip(-_REACH, _REACH).astype(int)
    values = np.array([f(np.clip(x + (shift + k) * step, low, high)) for k in range(-_REACH, _REACH + 1)])
    first, second = np.einsum("xko,k...x->o...x", _weights()[shift + _REACH], values - values[_REACH])
    return first / step, second / step**2
