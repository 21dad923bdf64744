"""A phase's outline, drawn in the plane of a pair.

It tells at a glance that a point has no state, which a search would take hundreds of steps to find out. It also shows
where the plane folds over, so that a pair has two states, as (p, v) has for water beside its density maximum.
"""

from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.values import Value
from binodal.core.numerics.polygon import Polygon
from binodal.eos.fluid import R
from binodal.eos.formulas.regimes import STABLE, WANT_LIQUID
from binodal.eos.formulas.surface import jacobian
from binodal.flash.outline import Outline

_FOLD, _EXTRAPOLATED_FOLD = 0.1, 1.0  # how far a fold may lie from a sample, in ln T and ln v
_LEAST_ERROR, _CRITICAL_ERROR = 1e-5, 1e-3  # of ln v, s/R or h/RTc; beside Tc, features are too fine to be sampled
_UNSOUND_END = 2e-3  # in ln p; where a branch turns unsound, its stored p and v agree no better
_MOST_MISSING = 0.05  # of the samples
_CLEAR = 0.02  # of T
_WARMER = 1.25  # than the warmest odd sample


def _strays(side: Array) -> Array:
    """How far in x and in y a line may stray from straight between its samples. That is less than their second
    differences, of which the part that runs along the line does not count."""
    bend, chord = np.diff(side, 2), side[:, 2:] - side[:, :-2]
    one, other = bend[0] * chord[1], bend[1] * chord[0]
    across = np.fmin(np.abs(one - other) / (np.abs(one) + np.abs(other)), 1)
    return np.pad(np.abs(bend) * across, ((0, 0), (1, 1)), "edge")


def _with_neighbours(mask: Any) -> Any:
    return mask | np.roll(mask, 1) | np.roll(mask, -1)


def _following(kept: Any, loop_ends: Any) -> Any:
    """Among the samples that are kept, the number of each one's successor in its loop."""
    loops = zip(np.split(np.cumsum(kept) - 1, loop_ends), np.split(kept, loop_ends), strict=True)
    return np.concatenate([np.roll(numbers[own], -1) for numbers, own in loops])


class Plane:
    """Across runs the property that a search holds, and upwards the one that it seeks.

    The axes' signs keep the outline counter-clockwise. A state at which the Jacobian says otherwise is `odd`: it lies
    beyond a fold, as water does below 4 °C.
    """

    def __init__(self, outline: Outline, names: str) -> None:
        self._outline, self._names, self._order = outline, names.split(), -1 if names == "h s" else 1
        self._held, self._sought = self._names[:: self._order]
        self._is_liquids_isobar = self._held == "p" and outline.phase == WANT_LIQUID
        odd, depth = self._folds()
        corners, errors = self._corners(depth)
        finite: Any = np.isfinite(corners + errors).all(axis=0)
        is_open = (outline.is_open | outline.is_unsound | _with_neighbours(~finite)) & ~outline.is_probe
        kept = finite & (~outline.is_probe | _with_neighbours(depth > 0))
        following = _following(kept, outline.loop_ends)
        self._polygon = Polygon(corners[:, kept], following, errors[:, kept], is_open[kept], (depth > 0)[kept])
        self._T, self._v, self._odd = (each[kept] for each in (*outline.states[:2], _with_neighbours(odd)))
        self._plain = ~_with_neighbours(is_open | (depth > 0))[kept]
        self.folds = bool(self._odd.any())
        self._box = self._box_around(_with_neighbours(odd) & kept, depth) if self.folds else []
        # An equation may run wild towards the ends of its range, and then its outline proves nothing.
        self.is_sure = bool(np.mean(~finite[~outline.is_probe]) < _MOST_MISSING) and self._encloses_inner_states()

    def _folds(self) -> tuple[Any, Array]:
        """Which samples are odd, and how far from each a fold or a hole may take what is sought."""
        x, reach = self._outline.states, _EXTRAPOLATED_FOLD if self._outline.extrapolates else _FOLD
        held, sought = x.gradient(self._held), x.gradient(self._sought)
        oriented = jacobian(held, sought) * (-1 if self._held in "vs" else 1)
        odd, slope = (oriented < 0) & ~(x.cv <= 0), np.abs(oriented) / np.hypot(held.by_T, held.by_v)
        return odd, np.where(odd | self._outline.is_unsound, reach * slope, 0)

    def _corners(self, depth: Array) -> tuple[Array, Array]:
        """The samples' places, and how far the true outline may be from them."""
        outline, x = self._outline, self._outline.states
        corners = np.array(self._place(*(x.gradient(name).value for name in self._names)))
        errors = np.hstack([_strays(side) for side in np.hsplit(corners, outline.side_ends)])
        size = {"v": 1.0, "s": R}.get(self._sought, R * outline.Tc)
        errors[0] += _UNSOUND_END if self._held == "p" and outline.phase != STABLE else 1e-8
        errors[1] += size * np.where(np.abs(x.T / outline.Tc - 1) < _CRITICAL_ERROR, _CRITICAL_ERROR, _LEAST_ERROR)
        errors[1] += depth / x.v if self._sought == "v" else depth
        if self._is_liquids_isobar:  # below pc it ends at the spinodal, and does not go on above Tc
            critical = self._place(np.array(outline.pc), np.array(1.0))[0]
            corners[0] = np.where(x.T >= outline.Tc, np.maximum(corners[0], critical), corners[0])
        return corners, errors

    def _box_around(self, odd: Any, depth: Array) -> list[tuple[float, float]]:
        """The least and the greatest value of each of the pair, among the points that may lie in a fold."""
        held, sought = (self._outline.states.gradient(name).value[odd] for name in (self._held, self._sought))
        if self._held == "T":  # odd liquid may reach the dome where it does not reach the outline
            return [(0.0, _WARMER * float(held.max())), (-np.inf, np.inf)]
        ends = (held, held), (sought - depth[odd], sought + depth[odd])
        return [(float(low.min()), float(high.max())) for low, high in ends[:: self._order]]

    def _encloses_inner_states(self) -> bool:
        x = self._outline.inner_states
        first, second = (x.gradient(name).value for name in self._names)
        counts = np.isfinite(first + second) & ~(self._is_liquids_isobar & (x.T >= self._outline.Tc))
        return bool(self.may_have_state(first[counts], second[counts]).all())

    def _place(self, first: Array, second: Array) -> tuple[Array, Array]:
        """On scales that leave the outline nearly straight between its samples."""
        held, sought = (first, second)[:: self._order]
        if self._is_liquids_isobar:  # its pressure passes through zero
            across = np.arcsinh(1e3 * held / self._outline.pc)
        else:
            across = -held if self._held == "s" else -np.log(held) if self._held == "v" else np.log(held)
        return across, np.log(sought) if self._sought == "v" else sought

    def may_have_state(self, first: Array, second: Array) -> Any:
        """False where there is none, if the plane `is_sure`."""
        return self._polygon.may_enclose(*self._place(first, second))

    def is_on_outline(self, first: Array, second: Array) -> Any:
        """As nearly as its samples tell, and where it is plain."""
        return self._polygon.nearest_corner(*self._place(first, second), self._plain, 1.0) >= 0

    def is_near_fold(self, first: Value, second: Value) -> Value:
        """A quick and generous test, for a plane that `folds`."""
        (left, right), (bottom, top) = self._box
        return (first >= left) & (first <= right) & (second >= bottom) & (second <= top)

    def start_near(self, first: Array, second: Array, odd: bool, in_fold: bool = False) -> tuple[Array, Array]:
        """T and v by the nearest odd state on the outline, or usual one, straight above or below each point; or NaN.

        With `in_fold`, only for points that may lie in the fold beside that state.
        """
        corner = self._polygon.nearest_corner(*self._place(first, second), self._odd == odd, 1.0 if in_fold else np.inf)
        T, v = np.where(corner < 0, np.nan, self._T[corner]), self._v[corner]
        if "v" in self._names:  # on a known isochore, Newton's method is safest from well clear of the fold
            return T * (1 - _CLEAR if odd else 1 + _CLEAR), (first, second)[self._names.index("v")]
        return T, v
