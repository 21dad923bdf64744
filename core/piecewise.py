"""Piecewise polynomials, four functions at a time.

A table holds, for each segment and each power, the coefficients of four functions side by side. One point
then costs one chain of four-wide multiply-adds on contiguous memory: no gathers, on any instruction set.

Curve tables cut [0, 1] evenly. Octave tables cut each factor of two evenly, and take the segment from the
bits of the argument. The tables of adaptive.py cut [0, 1] as finely as their functions need.
"""

import numpy as np

from binodal.core.arrays import Array
from binodal.core.compile import inline
from binodal.core.primitives import LANES, TERMS, bits, from_bits
from binodal.core.simd import MANTISSA, nearest

STRIDE = TERMS * LANES
CURVE_SEGMENTS = 96
CURVE_SIZE = CURVE_SEGMENTS * STRIDE

_OCTAVE_BITS = 5
PER_OCTAVE = 1 << _OCTAVE_BITS
_SHIFT = MANTISSA - _OCTAVE_BITS
_ONE = 1023 << MANTISSA

# Chebyshev nodes, moved to multiples of 2^-12 so that every sample point is an exact float.
NODES = np.round((1 - np.cos(np.pi * (np.arange(TERMS) + 0.5) / TERMS)) * 2**11) / 2**12
_POWERS = np.vander(NODES, increasing=True)


def family_key(u: float, w: float) -> str:
    """The name of a family's curves in the shipped file."""
    return f"u={u:g},w={w:g}"


@inline
def curve_position(x: float) -> tuple[int, float]:
    """The offset and local argument for x in [0, 1]. NaN still lands inside the table."""
    scaled = x * CURVE_SEGMENTS
    segment, start = nearest(scaled - 0.5 if scaled < CURVE_SEGMENTS - 1 else CURVE_SEGMENTS - 1.0)
    return segment * STRIDE, scaled - start


@inline
def octave_position(x: float, first: int, last: int) -> tuple[int, float]:
    """The offset and local argument in a table from 2^first to 2^last. The argument is NaN outside it."""
    inside = (x >= 2.0**first) & (x < 2.0**last)
    segment = (bits(x) >> _SHIFT) - ((1023 + first) << _OCTAVE_BITS)
    t = from_bits(((bits(x) & ((1 << _SHIFT) - 1)) << _OCTAVE_BITS) | _ONE) - 1
    return (segment * STRIDE if inside else 0), (t if inside else np.nan)


def octave_points(first: int, last: int, local: Array = NODES) -> Array:
    """Where to sample functions for a table from 2^first to 2^last: one row for each segment."""
    within = 1 + (np.arange(PER_OCTAVE)[:, None] + local) / PER_OCTAVE
    return np.multiply.outer(2.0 ** np.arange(first, last), within).reshape(-1, local.size)


def interpolate(samples: Array) -> Array:
    """Coefficients (segment, power) through samples at `octave_points`; NaN where a sample is not finite."""
    usable = np.isfinite(samples).all(axis=1, keepdims=True)
    samples = np.where(usable, samples, 0)
    # Rounding in the solve scales with the right-hand side, so take the common part out first.
    base = samples[:, TERMS // 2]
    coefficients = np.linalg.solve(_POWERS, (samples - base[:, None]).T).T
    coefficients[:, 0] += base
    return np.where(usable, coefficients, np.nan)


def lanes(*coefficients: Array) -> Array:
    """A table (segment, power, lane) from the coefficients of up to four functions."""
    table = np.zeros((len(coefficients[0]), TERMS, LANES))
    table[..., : len(coefficients)] = np.stack(coefficients, axis=-1)
    return table


def horner(coefficients: Array, t: Array) -> Array:
    """With numpy, for building tables: coefficients (point, power, lane) at each t, as (lane, point)."""
    total = coefficients[:, -1]
    for power in range(TERMS - 2, -1, -1):
        total = total * t[:, None] + coefficients[:, power]
    return total.T
