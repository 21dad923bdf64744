"""Drawing a model's isotherms and its dome, in whichever two coordinates."""

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from binodal.core.arrays import Array
from binodal.plots.style import BORROWED, Overlay
from binodal.saturation import regimes
from binodal.saturation.zchart import Piece


class Line(NamedTuple):
    """One curve of a chart, point by point."""

    curve: str
    Tr: Array
    p: Array
    v: Array
    regime: Array

    def only(self, chosen: Any) -> "Line":
        return Line(self.curve, *(each[chosen] for each in self[1:]))


Coordinates = Callable[[Line], tuple[Array, Array]]


def lines_of(pieces: list[Piece]) -> Iterator[Line]:
    """Each isotherm, the binodal and the spinodal as one line, with NaN where a reference equation leaves a gap."""
    for (curve, _), group in groupby(pieces, lambda piece: (piece.curve, "isotherm" in piece.curve and piece.Tr[0])):
        parts = [np.array([piece.Tr, piece.p, piece.v, np.full(piece.v.size, piece.regime)]) for piece in group]
        rows = np.concatenate(parts, axis=1)
        if curve == "spinodal":
            grid = np.unique(np.concatenate([piece.Tr for piece in pieces if piece.curve == "binodal"]))
            gaps = np.abs(np.diff(np.searchsorted(grid, rows[0]))) > 1
        else:
            gaps = (rows[3, :-1] == regimes.METASTABLE_LIQUID) & (rows[3, 1:] == regimes.METASTABLE_VAPOR)
        yield Line(curve, *np.insert(rows, np.flatnonzero(gaps) + 1, np.nan, axis=1))


def draw_by_regime(ax: Axes, overlay: Overlay, k: int, x: Array, y: Array, regime: Array) -> None:
    """Each stretch in its regime's style. A step takes the less stable of its two ends, so none is left out."""
    kinds = ("stable", "metastable", "unstable")
    level = np.isin(regime, (regimes.METASTABLE_LIQUID, regimes.METASTABLE_VAPOR)) + 2 * (regime == regimes.UNSTABLE)
    steps = np.maximum(level[1:], level[:-1])
    for run in np.split(np.arange(steps.size), np.flatnonzero(np.diff(steps)) + 1) if steps.size else ():
        points = slice(run[0], run[-1] + 2)
        ax.plot(x[points], y[points], **overlay.style(k, kinds[steps[run[0]]]))


def mark_critical(ax: Axes, overlay: Overlay, k: int, x: Any, y: Any) -> None:
    ax.plot(x, y, "o", markersize=4, color=overlay.style(k, "binodal")["color"], markerfacecolor="white", zorder=3)


def draw_lines(ax: Axes, overlay: Overlay, k: int, lines: list[Line], coordinates: Coordinates) -> None:
    for line in (line for line in lines if line.v.size):
        x, y = coordinates(line)
        if line.curve == "isotherm":
            draw_by_regime(ax, overlay, k, x, y, line.regime)
        else:
            ax.plot(x, y, **overlay.style(k, BORROWED if line.curve == "reference isotherm" else line.curve))
        if line.curve == "binodal" and np.unique(line.v[top := line.Tr == line.Tr.max()]).size == 1 < top.sum():
            mark_critical(ax, overlay, k, x[top][:1], y[top][:1])


def guide(ax: Axes, vertical: bool = False) -> None:
    """A faint line at zero, which a label may cross."""
    (ax.axvline if vertical else ax.axhline)(0, color="0.7", linewidth=0.5, gid="guide", zorder=1)


def padded(values: Any, share: float = 0.04, log: bool = False) -> tuple[float, float]:
    """Limits that hold these values."""
    flat = np.concatenate([np.ravel(each) for each in values])
    flat = np.log(flat[flat > 0]) if log else flat
    low, high = flat[np.isfinite(flat)].min(), flat[np.isfinite(flat)].max()
    ends = np.array([low, high]) + share * ((high - low) or abs(low) or 1) * np.array([-1, 1])
    low, high = np.exp(ends) if log else ends
    return float(low), float(high)
