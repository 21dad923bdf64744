"""Piecewise polynomials, four functions at a time.

A table holds, for each segment and each power, the coefficients of four functions side by side. One point
then costs one chain of four-wide multiply-adds on contiguous memory: no gathers, on any instruction set.
"""

from bisect import bisect_right
from collections.abc import Callable
from typing import Any, Self

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.values import Value
from binodal.core.lazy import lazy

TERMS, FUNCTIONS = 8, 4
STRIDE = TERMS * FUNCTIONS

CELL_SHIFT = 45
"""Machine code finds a segment through an index of cells, 128 to the octave: a cell is the top bits of x.
It is quickest where no edge lies inside a cell."""
Four = tuple[Value, Value, Value, Value]


class Table:
    """Call it with x ≥ 0 for the four values. Each segment's polynomials run over [0, 1]; the outer ones go on.

    Args:
        edges: Where the segments start, and where the last one ends.
        coefficients: By segment, power and function.
    """

    def __init__(self, edges: Array, coefficients: Array) -> None:
        self.edges, self.per_width = edges, 1 / np.diff(edges)
        self.coefficients = coefficients.reshape(-1, TERMS, FUNCTIONS)

    @classmethod
    def stored(cls, rows: Array) -> Self:
        """From a table over [0, 1] as it is shipped: a row for each segment, with its start and coefficients."""
        return cls(np.append(rows[:, 0], 1), rows[:, 1:])

    @classmethod
    def even(cls, coefficients: Array, width: float = 1.0) -> Self:
        return cls(np.arange(coefficients.size // STRIDE + 1, dtype=float) * width, coefficients)

    def carried_on(self, rows: Array, span: float) -> "Table":
        """With a stored table after its end, stretched over `span`."""
        edges = np.append(self.edges[:-1], self.edges[-1] + span * np.append(rows[:, 0], 1))
        return Table(edges, np.append(self.coefficients, rows[:, 1:]))

    @lazy
    def _lists(self) -> tuple[list[float], list[float], list[float]]:
        return self.edges[1:-1].tolist(), self.edges.tolist(), self.per_width.tolist()

    @lazy
    def _by_function(self) -> Array:
        return np.ascontiguousarray(self.coefficients.transpose(2, 1, 0))

    def __call__(self, x: Value) -> Four:
        if isinstance(x, np.ndarray):
            k = np.searchsorted(self.edges[1:-1], x, "right")
            t, functions = (x - self.edges[k]) * self.per_width[k], (each.take(k, axis=1) for each in self._by_function)
        else:
            inner, edges, per_width = self._lists
            j = bisect_right(inner, x)
            t, functions = (x - edges[j]) * per_width[j], self.coefficients[j].T.tolist()
        first, second, third, fourth = [
            a + t * (b + t * (c + t * (d + t * (e + t * (f + t * (g + t * h))))))
            for a, b, c, d, e, f, g, h in functions
        ]
        return first, second, third, fourth

    @lazy
    def block(self) -> Array:
        """For machine code: the first cell, the last one's number, where three parts start, and how many segments.
        The parts are each cell's first segment, each segment's start and inverse width, and the coefficients."""
        inner = self.edges[1:-1]
        first, last = np.append(inner, self.edges[-1])[[0, -1]].view(np.int64) >> CELL_SHIFT
        bounds = (np.arange(first - 1, last + 2) << CELL_SHIFT).view(float)
        index = np.searchsorted(inner, bounds[:-1], "right")
        index = np.where(np.searchsorted(inner, bounds[1:]) > index, ~index, index)
        segments = np.column_stack([np.append(self.edges[:-1], np.nan), np.append(self.per_width, self.edges[-1])])
        parts = [padded(index.astype(np.int16)).view(float), padded(segments.ravel()), self.coefficients.ravel()]
        header = [first - 1, index.size - 1, *np.cumsum([8, parts[0].size, parts[1].size]), self.per_width.size]
        return np.concatenate([padded(np.array(header, np.int64)).view(float), *parts])

    @staticmethod
    def like(block: Array) -> "Table":
        """From its block."""
        _, _, _, segments, rows, count = block[:6].view(np.int64)
        edges = np.append(block[segments : segments + 2 * count : 2], block[segments + 2 * count + 1])
        return Table(edges, block[rows : rows + count * STRIDE])


class DeferredTable(Table):
    """One that is made when it is first read."""

    def __init__(self, make: Callable[[], Table]) -> None:
        self._make = make

    def __getattr__(self, name: str) -> Any:
        if name not in ("edges", "per_width", "coefficients"):
            raise AttributeError(name)
        vars(self).update(vars(self._make()))
        return vars(self)[name]


def padded(values: Array) -> Array:
    """To whole cache lines."""
    return np.append(values, np.zeros(-values.nbytes % 64 // values.itemsize, values.dtype))


NO_TABLE = Table.even(np.zeros(STRIDE))
"""In the place of one that is not needed, so that the same machine code serves."""
