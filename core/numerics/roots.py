"""Bracketed root finding over arrays."""

from collections.abc import Callable
from typing import Any

import numpy as np

from binodal.core.arrays import Array

Function = Callable[[Array], Array]

_RESIDUAL = 1e-4  # of the function's change over the bracket: far above rounding, and far below a jump


def _find_root(f: Callable[..., Array], low: Array, high: Array, argument: Any) -> Array:
    """Chandrupatla's (1997) method on f(x, argument). NaN without a change of sign, and at a jump or a pole.

    scipy has it too, but takes longer to import than a whole command may run.
    """
    a, b, root = np.array(low, dtype=float), np.array(high, dtype=float), np.full(len(low), np.nan)
    fa, fb = f(a, argument), f(b, argument)
    scale, left = np.abs(fa) + np.abs(fb), np.flatnonzero(np.sign(fa) * np.sign(fb) <= 0)
    a, b, fa, fb = (each[left] for each in (a, b, fa, fb))
    c, fc = b, fb
    for _ in range(200):
        best, residual = np.where(np.abs(fa) < np.abs(fb), a, b), np.minimum(np.abs(fa), np.abs(fb))
        least = 2e-16 * np.abs(best) / np.abs(b - a)
        done = ~((least < 0.5) & (residual > 0))
        found = done & (residual <= _RESIDUAL * scale[left])
        root[left[found]] = best[found]
        left = left[~done]
        a, b, c, fa, fb, fc, least = (each[~done] for each in (a, b, c, fa, fb, fc, least))
        if not left.size:
            break
        xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
        quadratic = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        x = a + np.clip(np.where((phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi), quadratic, 0.5), least, 1 - least) * (b - a)
        fx = f(x, argument[left])
        same = np.sign(fx) == np.sign(fa)
        c, fc, b, fb = np.where(same, a, b), np.where(same, fa, fb), np.where(same, b, a), np.where(same, fb, fa)
        a, fa = x, fx
    return root


def solve(f: Function, low: Array, high: Array) -> Array:
    """For each element, the root of f between positive `low` and `high`; NaN if f keeps its sign there.

    f always sees whole arrays, so it may close over arrays of the same length.
    """
    low, high = np.broadcast_arrays(low, high)
    x = np.array(low)

    def on_active(values: Array, index: Any) -> Array:
        x[index] = values
        return f(x)[index]

    # A bracket may span hundreds of decades: halve it in the logarithm first.
    sign = np.sign(f(low))
    while (wide := (high > 4 * low) & (low > 0) & (high < np.inf)).any():
        middle = np.sqrt(low) * np.sqrt(high)
        same = np.sign(f(middle)) == sign
        low, high = np.where(wide & same, middle, low), np.where(wide & ~same, middle, high)
    return _find_root(on_active, low, high, np.arange(x.size)) if x.size else x


class Branch:
    """The stretch of a function of temperature that reaches down from `high` without turning or failing.

    With `rising`, it is one on which the function rises with T, whatever it does in its last stretch below `high`.
    """

    def __init__(self, f: Function, low: float, high: float, rising: bool = False) -> None:
        self.f = f
        depth = np.concatenate([[0], np.geomspace(1e-9, 1e-2, 15)[:-1], np.linspace(0.01, 1, 100)])
        T = np.unique(np.append(high - (high - low) * depth[:-1], low))[::-1]
        values = f(T)
        if not np.isfinite(values).any():
            self.T, self.values = np.array([high]), np.array([np.nan])
            return
        first = int(np.isfinite(values).argmax())
        upper = slice(first, first + 55)
        direction = 1.0 if not rising and np.nansum(np.sign(np.diff(values[upper]))) > 0 else -1.0
        onward = np.where(np.isfinite(values), values * direction, np.nan)
        start = first + int(np.nanargmin(onward[upper]))
        T, values, onward = T[start:], values[start:], onward[start:]
        good = onward >= np.fmax.accumulate(onward)
        # Beside the critical point a function may fail or drown in rounding. That does not end the branch.
        stops = np.flatnonzero(~good & (T < high - (high - low) * 0.011))
        if stops.size:
            good[stops[0] :] = False
        self.T, self.values = T[good], values[good]
        if stops.size:
            self._extend(T[stops[0]], direction)

    def _extend(self, failed: float, direction: float) -> None:
        """Close in on the temperature at which the function turns or fails."""
        for _ in range(6):
            T = np.linspace(self.T[-1], failed, 34)[1:-1]
            values = self.f(T)
            onward = np.diff(values, prepend=self.values[-1]) * direction >= 0
            good = np.logical_and.accumulate(onward & np.isfinite(values))
            self.T, self.values = np.append(self.T, T[good]), np.append(self.values, values[good])
            failed = failed if good.all() else T[good.argmin()]

    @property
    def limits(self) -> tuple[float, float]:
        return float(self.values.min()), float(self.values.max())

    def invert(self, targets: Array) -> Array:
        """The temperatures at which the function takes these values; NaN outside its limits."""
        order = np.argsort(self.values, kind="stable")
        T, values = self.T[order], self.values[order]
        above = np.searchsorted(values, targets).clip(0, T.size - 1)
        result = np.where(values[above] == targets, T[above], np.nan)
        inside = (targets > values[0]) & (targets < values[above])
        if inside.any():
            ends = np.sort([T[above[inside] - 1], T[above[inside]]], axis=0)
            result[inside] = _find_root(lambda x, y: self.f(x) - y, ends[0], ends[1], targets[inside])
        return result
