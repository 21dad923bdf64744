"""Tables over [0, 1] whose segments are halved until the polynomials follow their functions.

Stored, a table is one row for each segment: its start, then its coefficients. Packed for a kernel, it is an index
of even cells, a key to each cell, the segments' starts and inverse widths, and the coefficients. A key is its
segment's inverse width, a power of two, with the offset in the unused bits; or 0 if the cell holds several segments.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.compile import inline
from binodal.core.piecewise import NODES, STRIDE, horner, interpolate, lanes
from binodal.core.primitives import LANES, TERMS, Four, bits, from_bits, polynomials

_CELLS = 256
_KEYS = _CELLS + 8
_EDGES = _KEYS + _CELLS
_BELOW_ONE = 1 - 2.0**-53
_PROBES = np.array([2.0**-20, 0.140625, 0.5, 0.859375, 1 - 2.0**-20])  # short of the ends, where another table may jump
_LOCAL = np.concatenate([NODES, _PROBES])
_WITHIN = (1 << 24) - 1  # shows the compiler that an index is not negative

Sampler = Callable[[Array], tuple[Array, Array]]


def fit_table(
    sample: Sampler, finest: float, last_resort: Callable[[Array, Any], Array] | None = None, noisy: float = 0.0
) -> Array:
    """The stored table. `sample(x)` gives the functions' values, and the errors allowed, as (lane, point).

    x is never 0. Below the width `noisy`, what fails is taken for noise, and more is allowed in proportion.
    A segment that still fails at the width `finest` is NaN, unless `last_resort(samples, failed)`
    gives straight lines for it, as (start, end) for each lane, with NaN where a lane is to keep its polynomial.
    """
    starts, width, rows = np.arange(4) / 4, 0.25, []
    while starts.size:
        local = np.where(starts[:, None] == 0, np.maximum(_LOCAL, 2.0**-8), _LOCAL)
        values, allowed = (part.reshape(-1, *local.shape) for part in sample((starts[:, None] + width * local).ravel()))
        table = lanes(*(interpolate(lane[:, :TERMS]) for lane in values))
        probed = horner(np.repeat(table, _PROBES.size, axis=0), local[:, TERMS:].ravel())[: len(values)]
        error = np.abs(probed.reshape(len(values), starts.size, -1) - values[..., TERMS:])
        passed = np.all(error <= allowed[..., TERMS:] * max(1, noisy / width), axis=2)
        good = passed.all(axis=0)
        hopeless = ~good & (np.all(np.isnan(values).any(axis=0), axis=1) | (width <= finest))
        for k in np.flatnonzero(hopeless):
            if last_resort is None:
                table[k] = np.nan
                continue
            for lane, (first, last) in enumerate(last_resort(values[:, k, np.argsort(_LOCAL)], ~passed[:, k])):
                if not np.isnan(first):
                    table[k, :, lane] = [first, last - first, *[0] * (TERMS - 2)]
        rows.append(np.column_stack([starts, table.reshape(-1, STRIDE)])[good | hopeless])
        width /= 2
        starts = np.add.outer(starts[~good & ~hopeless], [0, width]).ravel()
    stored = np.concatenate(rows)
    return stored[np.argsort(stored[:, 0])]


def table_values(stored: Array, x: Array) -> Array:
    """With numpy, for building other tables: (lane, point)."""
    starts = stored[:, 0]
    k = np.searchsorted(starts, x, "right").clip(1, None) - 1
    return horner(stored[k, 1:].reshape(-1, TERMS, LANES), (x - starts[k]) / np.diff(starts, append=1)[k])


def packed_table(stored: Array) -> Array:
    """Its size is a multiple of 8, so that what follows it stays aligned."""
    starts = stored[:, 0]
    edges = np.append(
        np.column_stack([starts, 1 / np.diff(starts, append=1)]), np.full(8 - 2 * starts.size % 8, np.inf)
    )
    index = np.zeros(_EDGES, dtype=np.int64)
    index[:_CELLS] = np.searchsorted(starts, np.arange(_CELLS) / _CELLS, "right") - 1
    index[_CELLS] = _EDGES + edges.size
    per_width = edges[2 * index[:_CELLS] + 1]
    index[_KEYS:] = (per_width.view(np.int64) + index[_CELLS] + index[:_CELLS] * STRIDE) * (per_width <= _CELLS)
    return np.concatenate([index.view(float), edges, stored[:, 1:].ravel()])


@inline
def _clamped(x: float) -> float:
    return x if x < 1 else _BELOW_ONE


@inline
def cell_key(packed: Array, table: int, x: float) -> float:
    return packed[(table + _KEYS + int(_clamped(x) * _CELLS)) & _WITHIN]


@inline
def keyed_position(key: float, x: float) -> tuple[int, float]:
    """`table_position` without a branch, to the same bits. The offset is 0 if the key does not suffice."""
    per_width = from_bits(bits(key) & ~_WITHIN)
    return bits(key) & _WITHIN, x * per_width - np.floor(_clamped(x) * per_width)


@inline
def table_position(packed: Array, table: int, x: float) -> tuple[int, float]:
    """The offset and local argument for x in [0, 1]. NaN still lands inside the table."""
    k = bits(packed[(table + int(_clamped(x) * _CELLS)) & _WITHIN])
    while x >= packed[(table + _EDGES + 2 * k + 2) & _WITHIN]:
        k += 1
    edge = (table + _EDGES + 2 * k) & _WITHIN
    return bits(packed[(table + _CELLS) & _WITHIN]) + k * STRIDE, (x - packed[edge]) * packed[edge + 1]


@inline
def table_at(packed: Array, table: int, x: float) -> Four:
    offset, t = table_position(packed, table, x)
    return polynomials(packed, table + offset, t)
