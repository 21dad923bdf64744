"""Branches, iterations and sums, for points that each go their own way.

The functions that these take may close over a model, but must get every value of a point as an argument: on the
numpy backend they see only the points that concern them.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from typing import Any, Generic, TypeVar

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.values import Traced, Value, leaves, mapped
from binodal.core.lazy import lazy

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])

MOST_NUMBERED = 64

_CELLS = 12_000  # rows times points in one of numpy's temporaries, so that they stay in the cache


def _of_points(tree: Any, chosen: Any) -> Any:
    def subset(each: Any) -> Any:
        return (
            each[chosen]
            if isinstance(each, np.ndarray)
            else _Stack(each.values[:, chosen])
            if type(each) is _Stack
            else each
        )

    return mapped(subset, tree)


def _put(targets: Any, chosen: Any, values: Any) -> None:
    mapped(lambda target, each: target.__setitem__(chosen, each), targets, values)


def _filled(tree: Any, size: int) -> Any:
    return mapped(lambda each: np.full(size, each, dtype=float), tree)


def when(mask: Value, function: Callable[..., T], *arguments: Any, otherwise: T) -> T:
    """`function(*arguments)` for the points of the mask, at no cost if there are none. It returns no masks."""
    if isinstance(mask, Traced):
        return mask.code.when(mask, function, arguments, otherwise)
    if not isinstance(mask, np.ndarray):
        return function(*arguments) if mask else otherwise
    chosen = np.flatnonzero(mask)
    if chosen.size in (0, mask.size):
        return function(*arguments) if chosen.size else otherwise
    result = _filled(otherwise, mask.size)
    _put(result, chosen, function(*_of_points(arguments, chosen)))
    return result


def iterate(step: Callable[..., tuple[T, Value]], state: T, *given: Any, most: int) -> T:
    """Repeat `state, done = step(state, *given)`. A point that is done stops, whatever its neighbours do.

    One that is not done after `most` steps is NaN throughout.
    """
    some = next((each for each in leaves((given, state)) if isinstance(each, np.ndarray | Traced)), None)
    if isinstance(some, Traced):
        return some.code.iterate(step, state, given, most)
    if some is not None:
        return _iterate_arrays(step, _filled(state, some.size), given, most, some.size)
    for _ in range(most):
        state, done = step(state, *given)
        if done:
            return state
    return mapped(lambda _: math.nan, state)


def _iterate_arrays(step: Callable[..., Any], state: Any, given: Any, most: int, size: int) -> Any:
    result, left = mapped(lambda _: np.full(size, np.nan), state), np.arange(size)
    for _ in range(most):
        state, done = step(state, *given)
        if np.all(done):
            _put(result, left, state)
            break
        if np.any(done):
            finished, going = np.flatnonzero(done), np.flatnonzero(~done)
            _put(result, left[finished], _of_points(state, finished))
            state, given, left = _of_points((state, given, left), going)
    return result


def _called(function: F, attributes: str) -> F:
    @wraps(function)
    def call(*arguments: Any) -> Any:
        last = arguments[-1]
        return last.code.call(function, arguments, attributes) if isinstance(last, Traced) else function(*arguments)

    return call  # type: ignore[return-value]


def routine(function: F) -> F:
    """Compile a long function once, and not at each place that calls it. Its last argument is a value."""
    return _called(function, "noinline")


def rare_routine(function: F) -> F:
    """A `routine` that so few points need that it is not worth optimising."""
    return _called(function, "noinline optnone")


class Rows(Generic[T]):
    """Like records of numbers, such as an equation's terms. Machine code does not depend on how many there are."""

    def __init__(self, kind: type[T], rows: Iterable[Sequence[float]] = ()) -> None:
        self.kind: Any = kind
        self.rows = [kind(*map(float, row)) for row in rows]
        self._batches: dict[int, list[T]] = {}

    @lazy
    def block(self) -> Array:
        """For machine code: the count, and then the rows."""
        return np.append(np.int64(len(self.rows)).view(float), np.array(self.rows))

    def like(self, block: Array) -> "Rows[T]":
        """Other rows of this kind, from their block."""
        count, size = block.view(np.int64)[0], len(self.kind._fields)
        return Rows(self.kind, block[1 : 1 + count * size].reshape(count, size))

    def _as_columns(self, count: int) -> list[T]:
        """Records whose fields are columns of so many rows."""
        if count not in self._batches:
            table = np.array(self.rows)[:, :, None]
            self._batches[count] = [
                self.kind(*table[k : k + count].swapaxes(0, 1)) for k in range(0, len(table), count)
            ]
        return self._batches[count]

    def sum(self, function: Callable[..., tuple[Value, ...]], *arguments: Any, start: tuple[Value, ...]) -> Any:
        """`start` plus the sum of `function(row, *arguments)`, which is plain arithmetic. The first is a value."""
        if not self.rows:
            return start
        if not isinstance(arguments[0], np.ndarray):
            return tuple(map(sum, zip(start, *[function(row, *arguments) for row in self.rows], strict=True)))
        for batch in self._as_columns(min(len(self.rows), 1 + _CELLS // (arguments[0].size + 1))):
            shares = function(batch, *arguments)
            start = tuple(a + (b[0] if len(b) == 1 else b.sum(axis=0)) for a, b in zip(start, shares, strict=True))
        return start

    def each(self, action: Callable[..., None], *arguments: Any) -> None:
        """`action(row, *arguments)` for one row after another. It may store a value among `numbered` ones."""
        for row in self.rows:
            action(row, *arguments)


class _Stack:
    def __init__(self, values: Array) -> None:
        self.values = values

    def __getitem__(self, number: Any) -> Array:
        """By one number, or by a column of them."""
        if isinstance(number, float):
            return self.values[int(number)]
        return self.values[int(number[0, 0])] if len(number) == 1 else self.values[number[:, 0].astype(int)]

    def __setitem__(self, number: float, value: Value) -> None:
        self.values[int(number)] = value


def numbered(*values: Value, count: Value = 0) -> Any:
    """Values from which a row of `Rows` picks one by its number, as in `powers[row.l]`. The last is a value.

    With a `count`, of at most `MOST_NUMBERED`, there is room for so many in all, and rows store the others.
    """
    if isinstance(values[-1], Traced):
        return values[-1].code.numbered(values, MOST_NUMBERED if isinstance(count, Traced) else int(count))
    if not isinstance(values[-1], np.ndarray):
        return dict(enumerate(values))
    stack = _Stack(np.empty((max(len(values), int(count)), values[-1].size)))
    for k, value in enumerate(values):
        stack[k] = value
    return stack
