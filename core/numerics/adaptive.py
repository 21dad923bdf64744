"""Making tables: polynomials through samples, on segments that are halved until they follow their functions."""

from collections.abc import Callable
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.table import FUNCTIONS, STRIDE, TERMS

# Chebyshev nodes, moved to multiples of 2^-12 so that every sample point is an exact float.
NODES = np.round((1 - np.cos(np.pi * (np.arange(TERMS) + 0.5) / TERMS)) * 2**11) / 2**12

_POWERS = np.vander(NODES, increasing=True)
_PROBES = np.array([2.0**-20, 0.140625, 0.5, 0.859375, 1 - 2.0**-20])  # short of the ends, where another table may jump
_LOCAL = np.concatenate([NODES, _PROBES])

Sampler = Callable[[Array], tuple[Array, Array]]


def interpolate(samples: Array) -> Array:
    """Coefficients (segment, power) through samples at the nodes; NaN where a sample is not finite."""
    usable = np.isfinite(samples).all(axis=1, keepdims=True)
    samples = np.where(usable, samples, 0)
    # Rounding in the solve scales with the right-hand side, so take the common part out first.
    base = samples[:, TERMS // 2]
    coefficients = np.linalg.solve(_POWERS, (samples - base[:, None]).T).T
    coefficients[:, 0] += base
    return np.where(usable, coefficients, np.nan)


def side_by_side(*coefficients: Array) -> Array:
    """By segment, power and function, from the coefficients of up to four functions."""
    table = np.zeros((len(coefficients[0]), TERMS, FUNCTIONS))
    table[..., : len(coefficients)] = np.stack(coefficients, axis=-1)
    return table


def fit_table(
    sample: Sampler,
    finest: float,
    last_resort: Callable[[Array, Any], Array] | None = None,
    noisy: float = 0.0,
    growth: int = 1,
    crowd: float = np.inf,
) -> Array:
    """Rows for `Table.stored`. `sample(x)` gives the functions' values, and the errors allowed, as (function, point).

    x is never 0. Below the width `noisy`, what fails is taken for noise, and each halving allows 2^growth as much.
    So it is as soon as more than a `crowd` of segments fail at once: a kink or a sharp bend fails only a few.
    A segment that still fails at the width `finest` is NaN, unless `last_resort(samples, failed)` gives straight
    lines for it, as (start, end) for each function, with NaN where one is to keep its polynomial.
    """
    starts, width, rows = np.arange(4) / 4, 0.25, []
    while starts.size:
        local = np.where(starts[:, None] == 0, np.maximum(_LOCAL, 2.0**-8), _LOCAL)
        values, allowed = (part.reshape(-1, *local.shape) for part in sample((starts[:, None] + width * local).ravel()))
        table = side_by_side(*(interpolate(each[:, :TERMS]) for each in values))
        probed = np.polynomial.polynomial.polyval(local[:, TERMS:], table.transpose(1, 2, 0)[..., None], tensor=False)
        error = np.abs(probed[: len(values)] - values[..., TERMS:])
        passed = np.all(error <= allowed[..., TERMS:] * max(1, noisy / width) ** growth, axis=2)
        good = passed.all(axis=0)
        hopeless = ~good & (np.all(np.isnan(values).any(axis=0), axis=1) | (width <= finest))
        for k in np.flatnonzero(hopeless):
            if last_resort is None:
                table[k] = np.nan
                continue
            for function, (first, last) in enumerate(last_resort(values[:, k, np.argsort(_LOCAL)], ~passed[:, k])):
                if not np.isnan(first):
                    table[k, :, function] = [first, last - first, *[0] * (TERMS - 2)]
        rows.append(np.column_stack([starts, table.reshape(-1, STRIDE)])[good | hopeless])
        noisy = max(noisy, width) if np.sum(~good & ~hopeless) > crowd else noisy
        width /= 2
        starts = np.add.outer(starts[~good & ~hopeless], [0, width]).ravel()
    stored = np.concatenate(rows)
    return stored[np.argsort(stored[:, 0])]
