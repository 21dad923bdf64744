"""exp and log in plain arithmetic. A call into the C library would stop a loop from vectorising."""

import math
from functools import lru_cache
from typing import Any

from binodal.core.compile import PIECES, Piece, inline
from binodal.core.primitives import bits, fma, from_bits, prefetch_line

MANTISSA = 52
_ROUND = 1.5 * 2.0**MANTISSA  # adding this rounds to an integer, which lands in the low bits
_ROUND_BITS = 0x4338000000000000
_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10  # n × the first is exact
_BIAS = 128  # keeps 2^n normal where the product with `factor` still is
_EXP_FLOOR = -790.0
_EXP = tuple(1 / math.factorial(k) for k in range(13))
_ATANH = tuple(2 / (2 * k + 1) for k in range(11))


@inline
def prefetch(array: Any) -> None:
    """Start bringing an array into the cache, and go on without waiting."""
    for line in range((array.size + 7) >> 3):
        prefetch_line(array, 8 * line)


@inline
def nearest(x: float) -> tuple[int, float]:
    """The integer nearest to x, as an integer and as a float. Unlike a cast, this vectorises on AVX2."""
    shifted = x + _ROUND
    return bits(shifted) - _ROUND_BITS, shifted - _ROUND


@inline
def _four_terms(x: float, x2: float, c: Any, k: int) -> float:
    """c[k] + c[k+1] x + c[k+2] x² + c[k+3] x³, as two halves that do not wait for each other."""
    return fma(fma(c[k + 3], x, c[k + 2]), x2, fma(c[k + 1], x, c[k]))


@inline
def reduce_exp(x: float, factor: float) -> tuple[float, float]:
    """r and s such that factor × exp(x) = s × exp(r), with |r| ≤ ln √2. x must be below 600.

    This is right even where exp(x) alone would underflow.
    """
    rounded = fma(x, 1 / math.log(2), _ROUND)
    n = rounded - _ROUND
    r = fma(n, -_LN2_LOW, fma(n, -_LN2_HIGH, x))
    scale = factor * 2.0**-_BIAS * from_bits((bits(rounded) + (1023 + _BIAS)) << MANTISSA)
    return (0.0, 0.0) if x < _EXP_FLOOR else (r, scale)


def _finish_exp(r: float, scale: float) -> float:
    r2 = r * r
    r4 = r2 * r2
    high = fma(_four_terms(r, r2, _EXP, 9), r4, _four_terms(r, r2, _EXP, 5))
    return fma(fma(high, r4, _four_terms(r, r2, _EXP, 1)), r, 1.0) * scale


# Uncompiled, this is the dearest step, and along an isotherm most of its arguments come again.
finish_exp = lru_cache(4096)(_finish_exp)
PIECES.append(Piece(finish_exp, _finish_exp, inlined=True))


@inline
def scaled_exp(x: float, factor: float) -> float:
    """factor × exp(x). A hot loop does better to take the two halves in turn: each is a shorter chain."""
    r, scale = reduce_exp(x, factor)
    return finish_exp(r, scale)


@inline
def log_ratio(x: float, y: float) -> float:
    """ln(x/y) for positive normal floats, with full relative accuracy as x nears y."""
    n = (bits(x) - bits(y) + (1 << (MANTISSA - 1))) >> MANTISSA
    near = from_bits(bits(x) - (n << MANTISSA))  # x / 2^n, within a factor 1.5 of y
    s = (near - y) / (near + y)
    z = s * s
    z2 = z * z
    z4 = z2 * z2
    high = fma(fma(_ATANH[10], z, _ATANH[9]), z4, _four_terms(z, z2, _ATANH, 5))
    series = fma(fma(high, z4, _four_terms(z, z2, _ATANH, 1)), z, 2.0)
    return fma(from_bits(n + _ROUND_BITS) - _ROUND, math.log(2), s * series)


@inline
def exp(x: float) -> float:
    return scaled_exp(x, 1.0)


@inline
def log(x: float) -> float:
    return log_ratio(x, 1.0)


@inline
def log1p(x: float) -> float:
    """The second term gives back what rounding 1 + x lost."""
    y = 1 + x
    return log(y) + (x - (y - 1)) / y


@inline
def lesser(a: float, b: float) -> float:
    """`min`, but NaN in `a` comes through, compiled or not."""
    return b if b < a else a


@inline
def greater(a: float, b: float) -> float:
    return b if b > a else a


@inline
def rough_cbrt(x: float) -> float:
    """∛x within 6 %, for x ≥ 0: a third of the exponent, taken on the upper half of the bits."""
    upper = from_bits((bits(x) >> 32) + _ROUND_BITS) - _ROUND
    return from_bits(bits(fma(upper, 1 / 3, 715094163.0) + _ROUND) << 32)
