"""The ideal-gas part of a multiparameter equation, over a block of points.

α⁰ = ln δ + a0 + a1 τ + a2 ln τ + a3 τ ln τ + Σ n τ^t + Σ n ln[1 + c exp(−θ τ)]
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.blocks import BLOCK, X, load, scratch, store
from binodal.core.compile import INDEX, INPUT, ROWS, inline, kernel, step
from binodal.core.simd import exp, log
from binodal.eos.helmholtz import Ideal, standard_volume
from binodal.eos.kernels.packing import CP0, H0, IDEAL, S0, SHARED_ROWS, TEMPERATURE, WORK, WORK2, part


def packed_ideal(R: float, T_reducing: float, rho_reducing: float, terms: Mapping[str, Any]) -> Array:
    """With δ at the standard pressure taken into a0 and a2."""
    a0, a1, a2, a3 = terms["a"]
    a0 -= math.log(standard_volume(R, T_reducing) * rho_reducing)
    powers, modes = terms["powers"], terms["modes"]
    return np.array([R, T_reducing, a0, a1, a2 + 1, a3, len(powers), len(modes), *np.ravel(powers), *np.ravel(modes)])


@step
def ideal_step(packed: Array, n: int, s: Array) -> None:
    """From TEMPERATURE, fill H0, S0 and CP0. On the way they hold τ α⁰′, α⁰ and τ² α⁰″ at constant p."""
    at = part(packed, IDEAL)
    R, T_reducing, a0, a1, a2, a3 = (
        packed[at],
        packed[at + 1],
        packed[at + 2],
        packed[at + 3],
        packed[at + 4],
        packed[at + 5],
    )
    powers, modes, at = int(packed[at + 6]), int(packed[at + 7]), at + 8
    for i in range(n):
        s[X + i] = tau = T_reducing / s[TEMPERATURE + i]
        s[WORK + i] = ln_tau = log(tau)
        s[S0 + i] = a0 + a1 * tau + (a2 + a3 * tau) * ln_tau
        s[H0 + i], s[CP0 + i] = a1 * tau + a2 + a3 * tau * (ln_tau + 1), a3 * tau - a2
    for _ in range(powers):
        factor, t, at = packed[at], packed[at + 1], at + 2
        for i in range(n):
            term = factor * exp(t * s[WORK + i])
            s[S0 + i] += term
            s[H0 + i] += t * term
            s[CP0 + i] += t * (t - 1) * term
    for _ in range(modes):
        factor, theta, c, at = packed[at], packed[at + 1], packed[at + 2], at + 3
        for i in range(n):
            s[WORK2 + i] = c * exp(-theta * s[X + i])
        for i in range(n):
            whole = 1 + s[WORK2 + i]
            ratio = theta * s[X + i] / whole
            s[S0 + i] += factor * log(whole)
            s[H0 + i] -= factor * ratio * s[WORK2 + i]
            s[CP0 + i] += factor * ratio * ratio * s[WORK2 + i]
    for i in range(n):
        s[S0 + i] = R * (s[H0 + i] - 1 - s[S0 + i])
        s[H0 + i], s[CP0 + i] = R * s[TEMPERATURE + i] * s[H0 + i], -R * s[CP0 + i]


@inline
def ideal_at(s: Array, i: int) -> Ideal:
    return Ideal(s[H0 + i], s[S0 + i], s[CP0 + i])


@kernel(INPUT, INPUT, ROWS, INDEX, INDEX, point_cost=100, compile_cost=1.5)
def ideal_gas(packed: Array, T: Array, out: Array, start: int, stop: int) -> int:
    """Rows h, s and cp."""
    s = scratch(SHARED_ROWS)
    for low in range(start, stop, BLOCK):
        high = min(low + BLOCK, stop)
        load(T[low:high], s, TEMPERATURE)
        ideal_step(packed, high - low, s)
        for k, row in enumerate((H0, S0, CP0)):
            store(s, row, out[k, low:high])
    return 0
