"""Exact derivatives of any formula, by running it on a truncated Taylor series.

Formulas use the ordinary operators and the functions at the end of this file, which take symbols and the
engine's values too.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from binodal.core.engine import values
from binodal.core.expression import Expression, with_operators


def _product(a: Any, b: Any) -> Any:
    """a b, with 0 × ∞ = 0: at Tc, τ √τ has the slope 0 although √τ has none."""
    return np.where((a == 0) | (b == 0), 0.0, a * b)


class Taylor:
    """c[0] + c[1] h + c[2] h² + …, each coefficient a number or an array."""

    def __init__(self, c: Sequence[Any]) -> None:
        self.c = list(c)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        """So that `array * series` comes here, and a user's `np.exp` too."""
        if method != "__call__" or options:
            return NotImplemented
        if ufunc.__name__ in _FUNCTIONS:
            return _FUNCTIONS[ufunc.__name__](*inputs)
        return with_operators(self, ufunc.__name__, inputs)

    @classmethod
    def variable(cls, x: Any, order: int) -> "Taylor":
        return cls([np.asarray(x, dtype=float), 1.0, *[0.0] * order][: order + 1])

    def derivative(self, order: int) -> Any:
        return self.c[order] * math.factorial(order)

    def differentiated(self) -> "Taylor":
        return Taylor([k * c for k, c in enumerate(self.c)][1:])

    def _lift(self, other: Any) -> "Taylor":
        return other if isinstance(other, Taylor) else Taylor([other, *[0.0] * (len(self.c) - 1)])

    def __add__(self, other: Any) -> "Taylor":
        return Taylor([a + b for a, b in zip(self.c, self._lift(other).c, strict=False)])

    def __mul__(self, other: Any) -> "Taylor":
        if not isinstance(other, Taylor):
            return Taylor([c * other for c in self.c])
        a, b = self.c, other.c
        higher = (sum(_product(a[j], b[k - j]) for j in range(k + 1)) for k in range(1, min(len(a), len(b))))
        return Taylor([a[0] * b[0], *higher])

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Taylor":
        return self * -1.0

    def __sub__(self, other: Any) -> "Taylor":
        return self + -other

    def __rsub__(self, other: Any) -> "Taylor":
        return -self + other

    def __truediv__(self, other: Any) -> "Taylor":
        return self * other**-1.0 if isinstance(other, Taylor) else Taylor([c / other for c in self.c])

    def __rtruediv__(self, other: Any) -> "Taylor":
        return self**-1.0 * other

    def __rpow__(self, x: Any) -> "Taylor":
        return power(x, self)

    def __pow__(self, n: Any) -> "Taylor":
        """The binomial series in the part beyond c[0]."""
        if isinstance(n, Taylor) or np.ndim(n):
            return power(self, n)
        rest, binomial = Taylor([0.0, *self.c[1:]]), 1.0
        total, term = self._lift(np.power(self.c[0], n)), rest
        for k in range(1, len(self.c)):
            binomial *= (n - k + 1) / k
            factor = _product(binomial, np.power(self.c[0], float(n - k)))
            total += Taylor([_product(factor, c) for c in term.c])
            term *= rest
        return total


def exp(x: Any) -> Any:
    if isinstance(x, Expression):
        return Expression("exp", (x,))
    if not isinstance(x, Taylor):
        return values.exp(x)
    c = [np.exp(x.c[0])]
    for k in range(1, len(x.c)):
        c.append(sum(j * x.c[j] * c[k - j] for j in range(1, k + 1)) / k)
    return Taylor(c)


def log(x: Any) -> Any:
    if isinstance(x, Expression):
        return Expression("ln", (x,))
    if not isinstance(x, Taylor):
        return values.log(x)
    slope = (x.differentiated() / x).c if len(x.c) > 1 else []
    return Taylor([np.log(x.c[0]), *(c / (k + 1) for k, c in enumerate(slope))])


def positive(x: Any) -> Any:
    """x, and no value where it is not above 0."""
    if isinstance(x, Expression):
        return Expression("positive", (x,))
    return x + np.where(x.c[0] > 0, 0.0, np.nan) if isinstance(x, Taylor) else values.only(x > 0, x)


def sqrt(x: Any) -> Any:
    if isinstance(x, Expression):
        return Expression("sqrt", (x,))
    return x**0.5 if isinstance(x, Taylor) else values.sqrt(x)


def power(x: Any, n: Any) -> Any:
    """x to a real power, which may itself vary."""
    if isinstance(x, Expression) or isinstance(n, Expression):
        return x**n
    if isinstance(n, Taylor) or (isinstance(x, Taylor) and np.ndim(n)):
        return exp(n * log(x))
    return x**n if isinstance(x, Taylor) else values.power(x, n)


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "exp": exp,
    "log": log,
    "sqrt": sqrt,
    "log10": lambda x: log(x) / math.log(10),
}
