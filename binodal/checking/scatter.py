"""How much measurements scatter, and how far a sound one may stray. Rows are sorted by T."""

import math
from typing import Any, NamedTuple

import numpy as np

from binodal.core.arrays import Array, Mask

_FALSE_ALARMS = 0.004  # the share of sound columns in which some row passes its limit
_WINDOW = 40  # rows that tell the scatter about each
_UNDERSTATED = 1.6  # scatter over stated uncertainty, from which that is not believed
_MOST_OFFSET = 5.0  # per cent, by which a whole series may be off
_SOURCE_ROWS = 5  # the fewest that show a source's own offset


class Noise(NamedTuple):
    """For each row a standard deviation, and the limit that goes with it."""

    sigma: Array
    limit: Array


def reach(rows: int, freedom: Any = math.inf) -> Any:
    """In standard deviations, by Student's t: how far the worst of so many sound rows may lie."""
    from scipy.special import stdtrit

    return stdtrit(np.minimum(freedom, 1e9), 1 - _FALSE_ALARMS / 2 / max(rows, 1))


def without_offsets(deviation: Array, sources: Any) -> Array:
    """Less each source's own median."""
    if sources is None:
        return deviation
    import pandas as pd

    groups = pd.Series(deviation).groupby(sources)
    offsets = groups.transform("median").where(groups.transform("count") >= _SOURCE_ROWS)
    return deviation - offsets.fillna(offsets.median() if offsets.count() else 0).to_numpy()


def _scatter(values: Array, scale: Array, sound: Mask) -> tuple[Array, Array]:
    """About each row, in units of `scale`; and its degrees of freedom. Second differences leave out any steady drift
    (Gasser, Sroka and Jennen-Steinmetz, Biometrika 73, 625, 1986)."""
    rows = np.flatnonzero(sound & np.isfinite(values + scale))
    if rows.size < 3:
        return np.zeros(values.size), np.full(values.size, np.inf)
    squares = np.diff(values[rows], 2) ** 2 / np.convolve(scale[rows] ** 2, [1, 4, 1], "valid")
    width = min(_WINDOW, squares.size)
    means = np.convolve(squares, np.full(width, 1 / width), "valid")
    near = np.clip(np.searchsorted(rows, np.arange(values.size)) - width // 2 - 1, 0, means.size - 1)
    return np.sqrt(means[near]), np.full(values.size, 0.5 + width / 1.94)


def noise_of(deviation: Array, stated: Array, sound: Mask) -> Noise:
    """From a row's `stated` uncertainty, widened if such rows scatter far more; or else from the scatter alone."""
    rows = int(np.isfinite(deviation).sum())
    plain, freedom = _scatter(deviation, np.ones(deviation.size), sound)
    ratio, its_freedom = _scatter(deviation, stated, sound)
    own = stated * np.where(ratio > _UNDERSTATED, ratio * reach(rows, its_freedom), np.maximum(ratio, 1) * reach(rows))
    return Noise(np.where(stated > 0, stated, plain), np.where(stated > 0, own, plain * reach(rows, freedom)))


def in_company(apart: Array, suspects: Mask) -> Mask:
    """Those that two or more rows nearby resemble: such rows are rather one author's series than slips."""
    found = np.zeros(apart.size, bool)
    for k in np.flatnonzero(suspects & (np.abs(apart) < _MOST_OFFSET)) if apart.size > _WINDOW else ():
        ratios = apart[max(k - 2 * _WINDOW, 0) : k + 2 * _WINDOW] / apart[k]
        found[k] = np.sum((ratios > 0.5) & (ratios < 2)) > 2
    return found
