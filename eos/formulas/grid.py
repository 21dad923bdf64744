"""A function on some unit squares, or sheets, as cubics in both directions."""

from typing import NamedTuple, Self

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.table import FUNCTIONS, TERMS, Table
from binodal.core.engine.values import Value, clipped, nearest, where

_ROWS, _SEGMENTS, _DEGREE = 6, 4, 3
_MARGIN = 1e-9
_CROWDING = 0.3  # the smaller, the more of a crowded axis lies near 0

ACROSS = np.linspace(0, 1, _ROWS * _DEGREE + 1)
ALONG = np.linspace(0, 1, _SEGMENTS * _DEGREE + 1)

COLDEST, HOTTEST = 0.25, 5.0
"""The reduced temperatures that the tables cover, where a model goes so far."""


def crowded(x: Value) -> Value:
    """From [0, 1] to itself, with more room for small x."""
    return x * (1 + _CROWDING) / (x + _CROWDING)


def uncrowded(x: Array) -> Array:
    return _CROWDING * x / (1 + _CROWDING - x)


def _cubics(values: Array) -> Array:
    """The last axis, as (piece, power)."""
    samples = values[..., np.arange(0, values.shape[-1] - 1, _DEGREE)[:, None] + np.arange(_DEGREE + 1)]
    return samples @ np.linalg.inv(np.vander(np.linspace(0, 1, _DEGREE + 1), increasing=True)).T


class Grid(NamedTuple):
    """The rows lie end to end in one table, whose four functions are the coefficients across a row."""

    table: Table

    def at(self, sheet: Value, across: Value, along: Value) -> Value:
        """Beyond a sheet, the value at its edge."""
        rows = _ROWS * (sheet + clipped(across, _MARGIN, 1 - _MARGIN))
        row = nearest(rows - 0.5)
        (a, b, c, d), t = self.table(row + clipped(along, 0.0, 1 - _MARGIN)), rows - row
        return a + t * (b + t * (c + t * d))

    @classmethod
    def of(cls, values: Array) -> Self:
        """From values by sheet, at `ACROSS` and `ALONG`. One that is NaN is carried on from those before it."""
        values = values.reshape(-1, ACROSS.size, ALONG.size).copy()
        for k in range(1, ALONG.size):
            onward = 2 * values[..., k - 1] - values[..., max(k - 2, 0)]
            values[..., k] = np.where(np.isnan(values[..., k]), onward, values[..., k])
        cubics = _cubics(np.moveaxis(_cubics(values), 1, -1))  # sheet, segment, power along, row, power across
        coefficients = np.zeros((len(values) * _ROWS * _SEGMENTS, TERMS, FUNCTIONS))
        coefficients[:, : _DEGREE + 1] = np.moveaxis(cubics, 3, 1).reshape(-1, _DEGREE + 1, FUNCTIONS)
        return cls(Table.even(coefficients, 1 / _SEGMENTS))


def straight_lines(x: Array, *functions: Array) -> Table:
    """Through values at rising x."""
    lines, values = np.zeros((x.size - 1, TERMS, FUNCTIONS)), np.transpose(functions)
    lines[:, 0, : len(functions)], lines[:, 1, : len(functions)] = values[:-1], np.diff(values, axis=0)
    return Table(x, lines)


def four_sheets() -> tuple[Array, ...]:
    """At every node of sheets 0 to 3: whether it is dense, whether it is above the critical point, and its place."""
    return tuple(each.ravel() for each in np.meshgrid([False, True], [False, True], ACROSS, ALONG, indexing="ij"))


def sheet_of(dense: Value, above: Value) -> Value:
    return where(dense, 2.0, 0.0) + where(above, 1.0, 0.0)
