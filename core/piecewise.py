"""Piecewise polynomials, four functions at a time.

A table holds, for each segment and each power, the coefficients of four functions side by side. One point
then costs one chain of four-wide multiply-adds on contiguous memory: no gathers, on any instruction set.

Curve tables cut [0, 1] evenly. Octave tables cut each factor of two evenly, and take the segment from the
bits of the argument.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba import float64, types
from numba.core import cgutils
from numba.extending import intrinsic

from binodal.core.arrays import Array
from binodal.core.compile import inline
from binodal.core.simd import MANTISSA, bits, from_bits, fused, nearest

TERMS = 8
LANES = 4
STRIDE = TERMS * LANES
CURVE_SEGMENTS = 96
CURVE_SIZE = CURVE_SEGMENTS * STRIDE

_OCTAVE_BITS = 5
PER_OCTAVE = 1 << _OCTAVE_BITS
_SHIFT = MANTISSA - _OCTAVE_BITS
_ONE = 1023 << MANTISSA

# Chebyshev nodes, moved to multiples of 2^-12 so that every sample point is an exact float.
_NODES = np.round((1 - np.cos(np.pi * (np.arange(TERMS) + 0.5) / TERMS)) * 2**11) / 2**12
_POWERS = np.vander(_NODES, increasing=True)


def family_key(u: float, w: float) -> str:
    """The name of a family's curves in the shipped file."""
    return f"u={u:g},w={w:g}"


_VECTOR, _INT = ir.VectorType(ir.DoubleType(), LANES), ir.IntType(32)


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    """array[index], as the first of a run of vectors."""
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), _VECTOR.as_pointer())


def _shuffle(builder: Any, first: Any, second: Any, lanes: Sequence[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(_INT, LANES)(list(lanes)))


def _evaluate(builder: Any, rows: Any, t: Any) -> Any:
    """Estrin's scheme: pair off the terms, square x, and repeat. Three steps deep where Horner's is seven."""
    c = [builder.load(builder.gep(rows, [_INT(k)]), align=8) for k in range(TERMS)]
    x = builder.insert_element(_VECTOR(ir.Undefined), t, _INT(0))
    x = _shuffle(builder, x, x, [0] * LANES)
    while len(c) > 1:
        c = [fused(builder, f"v{LANES}f64", high, x, low) for low, high in zip(c[::2], c[1::2], strict=True)]
        x = builder.fmul(x, x)
    return c[0]


@intrinsic
def polynomials(_: Any, table: Any, offset: Any, t: Any) -> Any:
    """The four polynomials whose coefficients start at table[offset], at t."""
    result = types.UniTuple(float64, LANES)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        values = _evaluate(builder, _address(context, builder, table, args[0], args[1]), args[2])
        return context.make_tuple(builder, result, [builder.extract_element(values, _INT(k)) for k in range(LANES)])

    return result(table, types.intp, float64), generate


@intrinsic
def polynomials_for_four(_: Any, table: Any, offsets: Any, ts: Any, out: Any, places: Any) -> Any:
    """`polynomials` for four points, transposed in registers: function k goes to out[places[k]:][:4]."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        starts, locals_, targets = (cgutils.unpack_tuple(builder, args[k]) for k in (1, 2, 4))
        rows = [_address(context, builder, table, args[0], start) for start in starts]
        a, b, c, d = (_evaluate(builder, row, t) for row, t in zip(rows, locals_, strict=True))
        for k, target in enumerate(targets):
            pairs = [_shuffle(builder, *two, [k % 2, k % 2 + 4, k % 2 + 2, k % 2 + 6]) for two in ((a, b), (c, d))]
            lanes = [0, 1, 4, 5] if k < 2 else [2, 3, 6, 7]
            builder.store(
                _shuffle(builder, pairs[0], pairs[1], lanes), _address(context, builder, out, args[3], target), align=8
            )
        return context.get_dummy_value()

    indexes = types.UniTuple(types.intp, LANES)
    return types.void(table, indexes, types.UniTuple(float64, LANES), out, indexes), generate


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


def octave_points(first: int, last: int, local: Array = _NODES) -> Array:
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
