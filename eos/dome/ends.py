"""Where a metastable phase ends, going in from saturation."""

from collections.abc import Callable
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.numerics.roots import solve
from binodal.eos.dome.isotherms import Isotherms

# Shares of the way to the other phase's density. A cold vapor may end after rising by many decades, or by few.
_LIQUID = np.linspace(0, 1, 49)[1:]
_VAPOR = np.concatenate([np.geomspace(1e-14, 0.02, 24), np.linspace(0.02, 1, 37)[1:]])
_ROWS, _SECTIONS = 12, np.linspace(0, 1, 9)[1:, None]

Holds = Callable[[Array, Array, Array], Array]
"""Of T, volumes, and a small step in ln v towards the other phase: whether the branch is still sound there."""


def _first_failure(held: Array, v: Array, good: Array) -> tuple[Array, Array]:
    """Among rows of volumes that follow `good`, the last that holds and the one after it, or NaN."""
    count, columns = np.logical_and.accumulate(held).sum(axis=0), np.arange(good.size)
    rows = np.array([good, *v, np.nan * good])
    return rows[count, columns], rows[count + 1, columns]


def branch_end(equation: Isotherms, T: Array, start: Array, other: Array, holds: Holds | None) -> tuple[Array, Array]:
    """The volume at which the phase saturated at `start` first stops being stable, or else fails `holds`; and
    whether that is a spinodal."""
    inward = 1e-4 * np.clip(np.log(other / start), -1, 1)

    def sound(points: Any, v: Array) -> Any:
        return holds(T[points], v, inward[points]) if holds else equation.isotherm(T[points]).modulus(v) > 0

    every, shares = np.arange(T.size), _LIQUID if np.nansum(inward) > 0 else _VAPOR
    good, bad = start.copy(), np.where(sound(every, start), np.nan, start)
    for block in np.split(shares[:, None], shares.size // _ROWS):
        if (left := np.flatnonzero(np.isnan(bad))).size:
            v = 1 / ((1 - block) / start[left] + block / other[left])
            good[left], bad[left] = _first_failure(sound(left, v), v, good[left])
    for _ in range(5 if holds else 0):
        if (left := np.flatnonzero(np.abs(np.log(bad / good)) > np.abs(inward))).size:
            v = good[left] * (bad[left] / good[left]) ** _SECTIONS
            good[left], beyond = _first_failure(sound(left, v), v, good[left])
            bad[left] = np.where(np.isnan(beyond), bad[left], beyond)
    spinodal = solve(equation.isotherm(T).modulus, np.minimum(good, bad), np.maximum(good, bad))
    return np.where(np.isnan(spinodal), good, spinodal), ~np.isnan(spinodal)
