"""exp, log and powers for symbols, in plain arithmetic: the C library's take one lane at a time."""

import math
import sys
from collections.abc import Sequence
from functools import reduce
from typing import Any

from numpy.polynomial import Chebyshev, Polynomial

from binodal.core.engine import values
from binodal.core.engine.control import when
from binodal.core.engine.values import Traced, clipped, is_number, nearest, not_, only, where

_MANTISSA, _BIAS = 52, 1023
_ROUND = 1.5 * 2.0**_MANTISSA  # adding this rounds to an integer, which lands in the low bits
_ROUND_BITS = 0x4338000000000000
_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10  # n × the first is exact
# (exp r − 1)/r for |r| ≤ ln √2. Its terms from r⁴ on are economised, by Chebyshev's polynomials, to end at r¹⁰.
_TAIL = Polynomial([0] * 4 + [1 / math.factorial(k) for k in range(5, 16)]).convert(
    domain=[-0.35, 0.35], kind=Chebyshev
)
_EXP = (Polynomial([1, 1 / 2, 1 / 6, 1 / 24]) + _TAIL.truncate(11).convert(kind=Polynomial)).coef.tolist()
_ATANH = [2 / (2 * k + 1) for k in range(1, 11)]


def _polynomial(c: Sequence[Any], x: Any) -> Any:
    """Horner's scheme for the even and the odd powers: two chains that do not wait for each other."""
    square = x * x
    even, odd = (reduce(lambda total, term: square * total + term, half[::-1]) for half in (c[::2], c[1::2]))
    return odd * x + even


def _whole(bits: Any) -> Any:
    """A small integer, as a number."""
    return (bits + _ROUND_BITS).viewed("double") - _ROUND


def _exp_parts(x: Any) -> tuple[Any, Any, Any]:
    """2ⁿ, r and (exp r − 1)/r, with |r| ≤ ln √2. At the two limits of x, the bits of 2ⁿ are those of 0 and of ∞."""
    x = clipped(x, -709.0, 710.0)
    rounded = x * (1 / math.log(2)) + (_ROUND + _BIAS)
    n = rounded - (_ROUND + _BIAS)
    r = x - n * _LN2_HIGH - n * _LN2_LOW
    return (rounded.viewed("i64") << _MANTISSA).viewed("double"), r, _polynomial(_EXP, r)


def exp(x: Any) -> Any:
    scale, r, series = _exp_parts(x)
    return (series * r + 1.0) * scale


def expm1(x: Any) -> Any:
    scale, r, series = _exp_parts(x)
    return where(x > 40, exp(x), series * r * scale + (scale - 1))


def log_ratio(x: Any, y: Any) -> Any:
    """n ln 2 + 2 artanh[(z − y)/(z + y)], where z = x/2ⁿ is within a factor 1.5 of y."""
    offset = 2 * _BIAS + 2  # keeps n positive
    n = (x.viewed("i64") - y.viewed("i64") + ((2 * offset + 1) << (_MANTISSA - 1)) - 2**64) >> _MANTISSA
    z = (x.viewed("i64") - ((n - offset) << _MANTISSA)).viewed("double")
    s = (z - y) / (z + y)
    square = s * s
    return s * (_polynomial(_ATANH, square) * square + 2.0) + _whole(n - offset) * math.log(2)


def log(x: Any) -> Any:
    """A number too small to be normal counts as 0."""
    normal = (x >= sys.float_info.min) & (x < math.inf)
    return where(normal, values.log_ratio(x, 1.0), where(x > 1, x, where(x >= 0, -math.inf, math.nan)))


def log1p(x: Any) -> Any:
    """The second term gives back what rounding 1 + x lost."""
    y = 1 + x
    lost = (x - (y - 1)) / y
    return log(y) + where(is_number(lost), lost, 0.0)


def _power_of_any_base(x: Any, n: Any) -> Any:
    size, is_odd = exp(n * values.log(abs(x))), 2 * nearest(0.5 * n) != n
    return where(n == 0, 1.0, where(x < 0, only(nearest(n) == n, where(is_odd, -size, size)), size))


def power(x: Any, n: Any) -> Any:
    """As numpy's: a negative x has whole powers, and no others."""
    if isinstance(n, Traced):
        return when(not_((x > 0) & (x < math.inf)), _power_of_any_base, x, n, otherwise=exp(n * values.log(x)))
    if n % 1:
        return exp(n * values.log(x))
    if n < 2:
        return 1 / power(x, -n) if n < 0 else x if n else 1.0
    half = power(x, n // 2)
    return half * half * x if n % 2 else half * half


def rough_cbrt(x: Any) -> Any:
    """A third of the exponent, taken on the upper half of the bits."""
    upper = _whole(x.viewed("i64") >> 32) * (1 / 3) + 715094163.0
    return ((upper + _ROUND).viewed("i64") << 32).viewed("double")
