"""The operations that formulas use besides arithmetic. On every backend they give inf or NaN, and do not raise."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

Value = Any
"""A float, an array of one value for each point, or a `Traced`. Comparing values gives masks, which take & and |."""


class Traced:
    """A value that has no number yet, and writes down in its `code` what is done to it. numpy's functions take it."""

    code: Any


def leaves(tree: Any) -> Iterator[Any]:
    """The items of nested tuples."""
    for item in tree if isinstance(tree, tuple) else (tree,):
        yield from leaves(item) if isinstance(item, tuple) else (item,)


def mapped(function: Callable[..., Any], tree: Any, *others: Any) -> Any:
    """Nested tuples of the same types, with the function of their leaves."""
    if isinstance(tree, tuple):
        return tuple.__new__(type(tree), [mapped(function, *items) for items in zip(tree, *others, strict=True)])
    return function(tree, *others)


def where(mask: Value, yes: Any, no: Any) -> Any:
    """A choice between two values, or between two like tuples of them. Both have been computed."""
    if mask is True:
        return yes
    if mask is False:
        return no
    if isinstance(yes, tuple):
        return mapped(lambda a, b: where(mask, a, b), yes, no)
    return mask.code.select(mask, yes, no) if isinstance(mask, Traced) else np.where(mask, yes, no)[()]


def only(mask: Value, value: Any) -> Any:
    """The value, or a tuple of them, with NaN where the mask does not hold."""
    return value if mask is True else mapped(lambda each: where(mask, each, math.nan), value)


def not_(mask: Value) -> Value:
    """Python's ~ would make −2 of True."""
    return mask ^ True


def is_nan(x: Value) -> Value:
    return x != x


def is_number(x: Value) -> Value:
    return x == x


def lesser(a: Value, b: Value) -> Value:
    """`min`, through which NaN comes from `a` but not from `b`."""
    return where(b < a, b, a)


def greater(a: Value, b: Value) -> Value:
    return where(b > a, b, a)


def clipped(x: Value, low: Value, high: Value) -> Value:
    return lesser(greater(x, low), high)


def nearest(x: Value) -> Value:
    """The nearest whole number: adding this constant leaves no bits for a fraction."""
    return (x + 1.5 * 2.0**52) - 1.5 * 2.0**52


def _elementary(of_floats: Callable[[float], float], of_others: Callable[[Any], Any]) -> Callable[[Value], Value]:
    def function(x: Value) -> Value:
        if type(x) is not float:
            return of_others(x)
        try:
            return of_floats(x)
        except (ValueError, OverflowError):
            with np.errstate(all="ignore"):
                return float(of_others(x))

    return function


exp = _elementary(math.exp, np.exp)
expm1 = _elementary(math.expm1, np.expm1)
log = _elementary(math.log, np.log)
log1p = _elementary(math.log1p, np.log1p)
sqrt = _elementary(lambda x: math.sqrt(x) if x >= 0 else math.nan, np.sqrt)


def power(x: Value, n: Value) -> Value:
    """x to the n, which is NaN where Python's ** would give a complex number."""
    if type(x) is not float or x > 0 or not isinstance(n, float | int):
        return x**n
    with np.errstate(all="ignore"):
        return float(np.power(x, n))


def scaled_exp(x: Value, factor: Value) -> Value:
    """factor × exp(x), which is right even where exp(x) alone would underflow."""
    root = exp(0.5 * x)
    return factor * root * root


def log_ratio(x: Value, y: Value) -> Value:
    """ln(x/y) for positive normal numbers, with full relative accuracy as x nears y."""
    if isinstance(traced := x if isinstance(x, Traced) else y, Traced):
        return traced.code.log_ratio(x, y)
    return where((x > 0.5 * y) & (x < 1e300 * y), log1p((x - y) / y), log(x) - log(y))


def rough_cbrt(x: Value) -> Value:
    """∛x within 6 %, for x ≥ 0."""
    return x.code.rough_cbrt(x) if isinstance(x, Traced) else math.cbrt(x) if type(x) is float else np.cbrt(x)
