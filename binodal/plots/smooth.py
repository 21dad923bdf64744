"""Adding points to a curve until it is smooth on paper, in the view that is drawn."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from binodal.core.arrays import Array, Mask
from binodal.plots.curves import Line, SampledLine

Coordinates = Callable[[Line], tuple[Array, Array]]

_TOLERANCE = 0.08  # points
_QUARTERS = np.array([[0.25], [0.5], [0.75]])
_ROUNDS = 16  # each cuts a step in four
_MOST_STEPS = 5000  # in one round; only noise needs more


def _size(ax: Axes) -> complex:
    return complex(*ax.bbox.size) * 72 / ax.figure.dpi


def on_paper(ax: Axes, x: Array, y: Array) -> Array:
    """As x + iy, in points from the axes' corner."""
    return (ax.transScale + ax.transLimits).transform(np.column_stack([x, y])) @ [_size(ax).real, 1j * _size(ax).imag]


def _is_coarse(z: Array, size: complex) -> Mask:
    """`z` has a step in each column: its start, three points along it, and its end."""
    chord, inner = z[-1] - z[0], z[1:-1] - z[0]
    along = np.nan_to_num((inner * chord.conj()).real / np.abs(chord) ** 2).clip(0, 1)
    miss, known = np.abs(inner - along * chord).max(axis=0), np.isfinite(z)
    seen = np.ones(miss.size, bool)
    for part, most in ((z.real, size.real), (z.imag, size.imag)):
        seen &= (part.max(axis=0) + miss > 0) & (part.min(axis=0) - miss < most)
    return (seen & (miss > _TOLERANCE)) | (known.any(axis=0) & ~known.all(axis=0))


def smooth(ax: Axes, curve: SampledLine, coordinates: Coordinates) -> Line:
    """The axes must have their limits and scales. Where the curve ends between two points, it is followed there."""
    t, rows, z = curve.t, curve.line.rows, on_paper(ax, *coordinates(curve.line))
    steps = np.flatnonzero((np.abs(np.diff(t)) > 0) & (np.isfinite(z[:-1]) | np.isfinite(z[1:])))
    for _ in range(_ROUNDS):
        if not 0 < steps.size <= _MOST_STEPS + curve.t.size:
            break
        between = t[steps] + _QUARTERS * (t[steps + 1] - t[steps])
        line = curve.at(between.ravel())
        inner = on_paper(ax, *coordinates(line)).reshape(between.shape)
        coarse = _is_coarse(np.vstack([z[steps], inner, z[steps + 1]]), _size(ax))
        steps, places = steps[coarse], np.tile(steps[coarse] + 1, 3)
        t, z = np.insert(t, places, between[:, coarse].ravel()), np.insert(z, places, inner[:, coarse].ravel())
        rows = np.insert(rows, places, line.rows[:, np.tile(coarse, 3)], axis=1)
        steps = ((steps + 3 * np.arange(steps.size))[:, None] + np.arange(4)).ravel()
    return Line(*curve.line[:2], *rows)
