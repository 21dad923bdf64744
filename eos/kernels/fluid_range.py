"""Where a reference equation holds: between its limits of T and p, and short of the melting line."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.compile import inline, step
from binodal.core.simd import exp, greater, log
from binodal.eos.kernels.packing import T_HIGH, T_LOW, part
from binodal.eos.kernels.stored_curves import CURVE_SLOTS

P_HIGH, MELTING, RANGE_SLOTS = range(CURVE_SLOTS, CURVE_SLOTS + 3)

_SLACK = 0.01  # K; the melting lines miss their triple points by up to a few millikelvin
_HEAD, _PART, _MOST_TERMS = 4, 10, 3


def _melting_pressure(piece: Mapping[str, Any], T: Any) -> Any:
    return piece["p0"] + sum(a * ((T / piece["T0"] - piece["k"]) ** t - 1 + piece["k"]) for a, t in piece["terms"])


def packed_melting(parts: Sequence[Mapping[str, Any]], T_min: float, p_min: float) -> Array:
    """T_min, the last T, and a straight line that stays below it; then each part.

    A line that would make the triple point's liquid solid, as deuterium's does, is raised to pass through it.
    """
    lift = max(p_min - _melting_pressure(parts[0], max(T_min, parts[0]["T0"] * parts[0]["k"])), 0)
    T = T_min + np.geomspace(_SLACK, parts[-1]["T_max"] - T_min - 1e-9, 200)
    chosen = np.searchsorted([piece["T_max"] for piece in parts], T)
    p = np.choose(chosen, [_melting_pressure(piece, T) for piece in parts]) + lift
    slope = 0.98 * np.min((p[1:] - p[0]) / (T[1:] - T[0]))
    rows = [
        [
            each["T_max"],
            each["T0"],
            each["k"],
            each["p0"] + lift,
            *np.ravel((each["terms"] + [[0, 1]] * 2)[:_MOST_TERMS]),
        ]
        for each in parts
    ]
    return np.array([T_min, T[-1], 0.5 * p[0], slope, *np.ravel(rows)])


@step
def _melts_at(packed: Array, at: int, T: float) -> float:
    while T > packed[at]:
        at += _PART
    p, k = packed[at + 3], packed[at + 2]
    ln_base = log(T / packed[at + 1] - k)
    for term in range(at + 4, at + _PART, 2):
        p += packed[term] * (exp(packed[term + 1] * ln_base) - 1 + k)
    return p


@inline
def outside(packed: Array, T: float, p: float) -> float:
    """0 within the range; 1 where T or p is too high; −1 where it is too cold, or solid.

    A vapor does not melt, so give it p = 0.
    """
    if (T > packed[T_HIGH]) | (p > packed[P_HIGH]):
        return 1.0
    at = part(packed, MELTING)
    if at > 0:
        warmer = greater(T, packed[at]) + _SLACK
        suspect = (warmer <= packed[at + 1]) & (p > packed[at + 2] + packed[at + 3] * (warmer - _SLACK - packed[at]))
        if suspect and p > _melts_at(packed, at + _HEAD, warmer):
            return -1.0
    return 0.0 if T >= packed[T_LOW] else -1.0
