"""A multiparameter equation's density at (T, p), over a block of points."""

import numpy as np

from binodal.core.arrays import Array
from binodal.core.blocks import ROW, load, scratch_rows, whole_vectors
from binodal.core.compile import inline, step
from binodal.core.primitives import bits, from_bits
from binodal.core.simd import greater, lesser
from binodal.eos.kernels.multiparameter import (
    DELTA,
    EQUATION_ROWS,
    FACTORS,
    SPARE_FACTORS,
    T_REDUCING,
    TAU,
    density_step,
    term_count,
)
from binodal.eos.kernels.packing import A01, A02, TEMPERATURE, WORK

# p/(ρ_reducing R T); the bracket in δ; 1 until a point is settled; δ and the slope one step before.
# As points leave: each one's place in the block, the roots by that place, and where the open ones stand.
TARGET, LOW, HIGH, OPEN, _BEFORE, _SLOPE, _PLACE, _ROOT, _SOURCE, DENSITY_ROWS = scratch_rows(EQUATION_ROWS, 9)

_LIQUID_BEND = 8.0  # δ p″/p′, roughly
_LONGEST_STEP = 0.6


@inline
def _put_away(n: int, s: Array) -> None:
    for i in range(n):
        s[_ROOT + (bits(s[_PLACE + i]) & 0xFFF)] = np.nan if s[OPEN + i] else s[DELTA + i]


@inline
def _gather(s: Array, source: int, target: int, count: int) -> None:
    for k in range(count):
        s[(target & 0xFFFF) + k] = s[(source & 0xFFFF) + (bits(s[_SOURCE + k]) & 0xFFF)]


@inline
def _keep_open_points(packed: Array, n: int, s: Array, factors: int) -> None:
    """Move them to the front, and their τ parts to the spare rows, so that the block's own stay as they are."""
    _put_away(n, s)
    count = 0
    for i in range(n):
        s[_SOURCE + count] = from_bits(i)
        count += s[OPEN + i] != 0
    padded = whole_vectors(count)
    s[_SOURCE + count : _SOURCE + padded] = s[_SOURCE + count - 1]
    for row in (TAU, DELTA, TARGET, LOW, HIGH, OPEN, _BEFORE, _SLOPE, _PLACE):
        _gather(s, row, WORK, padded)
        load(s[WORK : WORK + padded], s, row)
    for term in range(term_count(packed)):
        _gather(s, factors + term * ROW, WORK, padded)
        load(s[WORK : WORK + padded], s, SPARE_FACTORS + term * ROW)


@step
def solve_density(packed: Array, size: int, s: Array) -> None:
    """After `temperature_step`, take DELTA to the root between LOW and HIGH, or to NaN if there is none.

    This is Halley's method, with p″ from the last two slopes, and bisection where it would leave the bracket.
    """
    n, factors = size, FACTORS
    for i in range(n):
        s[OPEN + i], s[_BEFORE + i], s[_PLACE + i] = 1.0 if s[DELTA + i] > 0 else 0.0, np.nan, from_bits(i)
    for _ in range(200):
        density_step(packed, n, s, factors, False)
        left = 0
        for i in range(n):
            delta, before = s[DELTA + i], s[_BEFORE + i]
            excess, slope = delta * (1 + s[A01 + i]) - s[TARGET + i], 1 + 2 * s[A01 + i] + s[A02 + i]
            low, high = (s[LOW + i], delta) if excess > 0 else (delta, s[HIGH + i])
            first = before != before
            assumed = _LIQUID_BEND / delta if delta > 1.5 else 0.0
            newton = excess / slope
            bent = newton * (assumed if first else (slope - s[_SLOPE + i]) / (slope * (delta - before)))
            ahead = delta - newton / lesser(greater(1 - 0.5 * bent, 0.6), 3.0)
            close = (abs(newton) < (1e-10 if first else 2e-7) * delta) & (abs(bent) < 1e-5) & (slope > 0)
            # Beside a spinodal or the critical point, rounding hides the root before the steps become small.
            closed, error = high - low <= 1e-14 * delta, abs(excess) / (delta + abs(s[TARGET + i]))
            settled = (error <= 2e-16) | closed | (error != error)
            inside = ahead if (ahead > low) & (ahead < high) else 0.5 * (low + high)
            found = ahead if close else (delta if error < 1e-8 else np.nan)
            onward = found if close | settled else lesser(inside, delta + _LONGEST_STEP)
            s[DELTA + i] = onward if s[OPEN + i] else delta
            s[OPEN + i] = 0.0 if close | settled else s[OPEN + i]
            s[LOW + i], s[HIGH + i], s[_BEFORE + i], s[_SLOPE + i] = low, high, delta, slope
            left += s[OPEN + i] != 0
        if not left:
            break
        if 2 * whole_vectors(left) <= n:
            _keep_open_points(packed, n, s, factors)
            n, factors = whole_vectors(left), SPARE_FACTORS
    _put_away(n, s)
    T_reducing = packed[T_REDUCING]
    for i in range(size):
        s[DELTA + i], s[TAU + i] = s[_ROOT + i], T_reducing / s[TEMPERATURE + i]
