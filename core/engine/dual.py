"""Dual numbers: a value that carries its first and second derivatives in two variables, x and y.

Run a formula on them, and its derivatives come out exact to rounding. Their parts are the engine's values, so this
holds on every backend. A derivative that is known to be zero is None, and costs nothing.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from math import factorial, log, pi
from typing import Any

import numpy as np

from binodal.core.engine import values
from binodal.core.engine.values import Value, nearest
from binodal.core.lazy import lazy


def _product(*factors: Value) -> Value:
    return None if any(each is None for each in factors) else reduce(operator.mul, factors)


def _sum(*terms: Value) -> Value:
    kept = [each for each in terms if each is not None]
    return reduce(operator.add, kept) if kept else None


def _operator(method: Callable[["Dual", "Dual"], "Dual"]) -> Callable[["Dual", Any], "Dual"]:
    """The other operand may be a plain number. An array takes the operation over, element by element."""
    return lambda a, b: NotImplemented if isinstance(b, np.ndarray) else method(a, dual(b))


def _comparison(compare: Callable[[Value, Value], Value]) -> Callable[["Dual", Any], "Dual"]:
    return _operator(lambda a, b: Dual(values.where(compare(a.value, b.value), 1, 0)))


@dataclass(frozen=True, eq=False)
class Dual:
    """`x` is the derivative in x, `xy` that in x and y, and so on. A comparison gives 1 or 0, for `where`."""

    value: Value
    x: Value = None
    y: Value = None
    xx: Value = None
    xy: Value = None
    yy: Value = None

    @classmethod
    def inversely(cls, value: Value, variable: str) -> "Dual":
        """value/(1 + x), or the same in y, at 0. Its derivatives are those in 1/value, times powers of that."""
        number = cls(value, **{variable: -value, 2 * variable: 2 * value})
        vars(number)["reciprocal"] = cls(1 / value, **{variable: 1 / value})
        return number

    @property
    def parts(self) -> tuple[Value, ...]:
        return self.value, self.x, self.y, self.xx, self.xy, self.yy

    def chain(self, value: Value, first: Value, second: Value, per: Value = None) -> "Dual":
        """A function of this number, from its value and its two derivatives, by the chain rule.

        With `per` = 1/self.value they are given times that value and its square, so that they cannot overflow.
        """
        _, x, y, xx, xy, yy = self.parts if per is None else (_product(per, each) for each in self.parts)
        bent = (_sum(_product(first, ab), _product(second, a, b)) for ab, a, b in ((xx, x, x), (xy, y, x), (yy, y, y)))
        return Dual(value, _product(first, x), _product(first, y), *bent)

    @_operator
    def __add__(self, other: "Dual") -> "Dual":
        return Dual(*map(_sum, self.parts, other.parts))

    @_operator
    def __mul__(self, other: "Dual") -> "Dual":
        a, b = self, other
        crossed = None, None, _product(2, a.x, b.x), _sum(_product(a.x, b.y), _product(a.y, b.x)), _product(2, a.y, b.y)
        slopes = zip(a.parts[1:], b.parts[1:], crossed, strict=True)
        return Dual(a.value * b.value, *(_sum(_product(p, b.value), _product(a.value, q), r) for p, q, r in slopes))

    def __neg__(self) -> "Dual":
        return Dual(*(None if each is None else -each for each in self.parts))

    @lazy
    def reciprocal(self) -> "Dual":
        per = 1 / self.value
        return self.chain(per, -per, 2 * per, per)

    @_operator
    def __truediv__(self, other: "Dual") -> "Dual":
        """The value is a true quotient, so that T/Tc is 1 at Tc."""
        return replace(self * other.reciprocal, value=self.value / other.value)

    @_operator
    def __pow__(self, n: "Dual") -> "Dual":
        if any(each is not None for each in n.parts[1:]):
            return replace(exp(n * ln(self)), value=values.power(self.value, n.value))
        if not (isinstance(n.value, float) and n.value % 1 == 0):
            return self._root_or_power(values.power(self.value, n.value), n.value)
        if n.value < 2:
            return self.reciprocal**-n if n.value < 0 else self if n.value else Dual(1)
        half = self ** (n.value // 2)
        return half * half * self if n.value % 2 else half * half

    def _root_or_power(self, value: Value, n: Value) -> "Dual":
        """At 0 its slopes count as 0, as they are wherever something like max(1 − Tr, 0) has cut it off."""
        return self.chain(value, n * value, n * (n - 1) * value, 1 / values.where(self.value == 0, 1, self.value))

    def __bool__(self) -> bool:
        raise TypeError("it branches on a value, or loops until one has converged")

    def __getattr__(self, name: str) -> Callable[..., "Dual"]:
        """For an array of objects, numpy's `exp` calls the `exp` of each."""
        if name not in FUNCTIONS:
            raise AttributeError(name)
        return lambda *others: FUNCTIONS[name](self, *map(dual, others))

    __radd__, __rmul__, __abs__ = __add__, __mul__, lambda a: where(a < 0, -a, a)
    __sub__, __rsub__ = _operator(lambda a, b: a + -b), _operator(lambda a, b: -a + b)
    __rtruediv__, __rpow__ = _operator(lambda a, b: b / a), _operator(lambda a, b: b**a)
    __lt__, __le__, __gt__, __ge__ = map(_comparison, (operator.lt, operator.le, operator.gt, operator.ge))
    __eq__, __ne__ = map(_comparison, (operator.eq, operator.ne))  # type: ignore[assignment]


def dual(number: Any) -> Dual:
    """A plain number has no derivatives. Its float is a new object, which a recording takes for a new constant."""
    if isinstance(number, complex):
        raise TypeError("it uses a complex number")
    return number if isinstance(number, Dual) else Dual(1.0 * float(number))


def where(condition: Dual, yes: Any, no: Any) -> Dual:
    def chosen(a: Value, b: Value) -> Value:
        return None if a is b is None else values.where(mask, 0 if a is None else a, 0 if b is None else b)

    mask = condition.value != 0
    return Dual(*map(chosen, dual(yes).parts, dual(no).parts))


def exp(a: Dual) -> Dual:
    value = values.exp(a.value)
    return a.chain(value, value, value)


def expm1(a: Dual) -> Dual:
    value = values.expm1(a.value)
    return a.chain(value, value + 1, value + 1)


def ln(a: Dual) -> Dual:
    return a.chain(values.log(a.value), 1, -1, 1 / a.value)


def log1p(a: Dual) -> Dual:
    return a.chain(values.log1p(a.value), 1, -1, 1 / (1 + a.value))


def sqrt(a: Dual) -> Dual:
    return a._root_or_power(values.sqrt(a.value), 0.5)


def arctan(a: Dual) -> Dual:
    """Four halvings of the angle, and then its series."""
    t, slope = values.clipped(a.value, -1e20, 1e20), 1 / (1 + a.value * a.value)
    for _ in range(4):
        t = t / (1 + values.sqrt(1 + t * t))
    series = reduce(lambda total, k: 1 / k - t * t * total, range(15, 0, -2), 0.0)
    return a.chain(16 * t * series, slope, -2 * a.value * slope * slope)


def sin(a: Dual) -> Dual:
    """The series, within π/2 of the nearest multiple of π."""
    turns = nearest(a.value / pi)
    r = (a - Dual(turns * 3.141592651605606) - Dual(turns * 1.984187159361081e-9)) * Dual(_parity(turns))
    return r * reduce(lambda total, k: 1 / factorial(k) - r * r * total, range(21, 0, -2), dual(0))


def _parity(n: Value) -> Value:
    return values.where(2 * nearest(0.5 * n) == n, 1, -1)


def _odd(function: Callable[[Dual], Dual]) -> Callable[[Dual], Dual]:
    """From its form for a ≥ 0."""
    return lambda a: (sign := where(a < 0, -1, 1)) * function(sign * a)


FUNCTIONS: dict[str, Callable[..., Dual]] = {
    "exp": exp,
    "expm1": expm1,
    "exp2": lambda a: exp(a * log(2)),
    "log": ln,
    "log1p": log1p,
    "log2": lambda a: ln(a) / log(2),
    "log10": lambda a: ln(a) / log(10),
    "sqrt": sqrt,
    "cbrt": _odd(lambda a: a ** (1 / 3)),
    "hypot": lambda a, b: sqrt(a * a + b * b),
    "float_power": operator.pow,
    "sinh": lambda a: 0.5 * (expm1(a) - expm1(-a)),
    "cosh": lambda a: 0.5 * (exp(a) + exp(-a)),
    "tanh": _odd(lambda a: -(less := expm1(-2 * a)) / (2 + less)),
    "arcsinh": _odd(lambda a: log1p(a + a * a / (1 + sqrt(1 + a * a)))),
    "arccosh": lambda a: log1p(a - 1 + sqrt((a - 1) * (a + 1))),
    "arctanh": _odd(lambda a: 0.5 * log1p(2 * a / (1 - a))),
    "sin": sin,
    "cos": lambda a: sin(a + pi / 2),
    "tan": lambda a: sin(a) / sin(a + pi / 2),
    "arctan": arctan,
    "arcsin": lambda a: arctan(a / sqrt((1 - a) * (1 + a))),
    "arccos": lambda a: 2 * arctan(sqrt((1 - a) / (1 + a))),
    **dict.fromkeys(("absolute", "fabs"), operator.abs),
    "sign": lambda a: (a > 0) - (a < 0),
    "heaviside": lambda a, at_zero: where(a == 0, at_zero, a > 0),
    "maximum": lambda a, b: where(b > a, b, a),
    "minimum": lambda a, b: where(b < a, b, a),
    "clip": lambda a, low, high: where(a < low, low, where(a > high, high, a)),
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "equal": operator.eq,
    "not_equal": operator.ne,
    **dict.fromkeys(("logical_and", "bitwise_and"), lambda a, b: where(a, b != 0, 0)),
    **dict.fromkeys(("logical_or", "bitwise_or"), lambda a, b: where(a, 1, b != 0)),
    **dict.fromkeys(("logical_not", "invert"), lambda a: a == 0),
}
"""numpy's functions by name, besides those that are operators."""
