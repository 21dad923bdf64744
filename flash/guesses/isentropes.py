"""T and v from h and s.

Each isentrope is measured from a pivot: the saturated liquid that has its entropy, or for a gas its state at Tc.
The grids hold logarithms over the pivot's, on four sheets: above and below each kind of pivot.
"""

from typing import NamedTuple, Self

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.table import Table
from binodal.core.engine.values import Value, clipped, exp, greater, log, not_, only, sqrt, where
from binodal.eos.formulas.grid import (
    ACROSS,
    ALONG,
    HOTTEST,
    Grid,
    crowded,
    sheet_of,
    straight_lines,
    uncrowded,
)
from binodal.eos.formulas.surface import Substance
from binodal.flash.formulas.isentropes import Guess
from binodal.flash.formulas.mixtures import mixture_from_h_and_s
from binodal.flash.formulas.newton import newton

_FINER = 8  # pivots for each row of the grid
_COLDEST = 0.2  # in Tr
_THINNEST = 1e-9  # of the critical density


class IsentropeGuesses(NamedTuple):
    """Against 1 + (s − s_least)/R, `pivots` holds the place from 0 to 2, with the critical point at 1, and the pivot's
    T, h and ln v − s/R. `reaches` holds how far in h the sheets go, up and down."""

    s_ideal: float  # the ideal gas's at Tc
    s_least: float
    last: float
    pivots: Table
    reaches: Table
    ln_T: Grid
    ln_v: Grid

    def at(self, substance: Substance, h: Value, s: Value) -> Guess:
        at = clipped(1 + (s - self.s_least) / substance.formulas.R, 1.0, self.last)
        (place, T, h_pivot, offset), (up, down, _, _) = self.pivots(at), self.reaches(at)
        # The pivot is not exact, and just below it a mixture's volume leaps.
        dense, above = place < 1, h > h_pivot - 0.01 * substance.formulas.R * T
        share = where(above, (h - h_pivot) / up, (h_pivot - h) / down)
        along = where(above, crowded(greater(share, 0.0)), where(dense, sqrt(greater(share, 0.0)), share))
        cell = sheet_of(dense, above), where(dense, place, place - 1), along
        T, v_pivot = T * exp(self.ln_T.at(*cell)), exp(offset + greater(s, self.s_least) / substance.formulas.R)
        # A gas's volume may grow by many decades, so its table holds only what the ideal gas leaves of that.
        ln_v = self.ln_v.at(*cell) + where(dense, 0.0, _ideal_dlnv(substance, self.s_ideal, T))
        wet = (
            s
            < substance.heat_of(substance.formulas.curves.saturate_T(only(not_(above), T))).s_vapor
            + 0.3 * substance.formulas.R
        )
        return Guess(T, v_pivot * exp(ln_v), wet, v_pivot)

    @classmethod
    def of(cls, substance: Substance) -> Self:
        c, R, T_high = substance.formulas.curves, substance.formulas.R, substance.formulas.state_range[1]
        across, T_floor = np.linspace(0, 1, (ACROSS.size - 1) * _FINER + 1), max(c.T_low, _COLDEST * c.Tc)
        T_pivot, T_top = min(c.Tc, T_high * (1 - 1e-4)), min(T_high, HOTTEST * c.Tc)
        liquid = c.saturate_T(np.maximum(T_pivot - (T_pivot - T_floor) * (1 - across) ** 1.5, T_floor))
        gas = c.saturate_T(T_pivot).v_vapor * _THINNEST ** -(across**3 * 0.92 + across * 0.08)
        T, v = np.append(liquid.T, T_pivot + 0 * gas), np.append(liquid.v_liquid, gas)
        x = substance.surface(T, v)
        h, s, dense = x.u + x.p * v, x.s, np.arange(v.size) < across.size
        coldest = substance.heat_of(c.saturate_T(np.array([T_floor])))
        down = h - np.minimum(coldest.h_liquid + T_floor * (s - coldest.s_liquid), coldest.h_vapor) + 1e-6 * R * c.Tc
        up = (
            np.fmax(np.diff(substance.gas.at(np.array([T_pivot, T_top])).h), R * c.Tc) * (1 - dense)
            + 12 * R * c.Tc * dense
        )
        rows = np.arange(v.size).reshape(2, -1)[::-1, ::_FINER].ravel()  # the gas's first, as the sheets are
        ln_T, ln_v = _marched(substance, T[rows], v[rows], h[rows], s[rows], up[rows], down[rows], dense[rows])
        at = np.maximum.accumulate(1 + (s - s[0]) / R + 1e-12 * np.arange(s.size))
        pivots = straight_lines(at, np.append(across, 1 + across), T, h, np.log(v) - s / R)
        return cls(
            _ideal_entropy(substance), float(s[0]), float(at[-1]), pivots, straight_lines(at, up, down), ln_T, ln_v
        )


def _ideal_entropy(substance: Substance) -> float:
    return float(substance.gas.at(np.array([substance.formulas.curves.Tc])).s[0])


def _ideal_dlnv(substance: Substance, s_critical: Value, T: Value) -> Value:
    """In ln v along an isentrope, from Tc."""
    return (s_critical - substance.gas.at(T).s) / substance.formulas.R + log(T / substance.formulas.curves.Tc)


def _marched(
    substance: Substance, T: Array, v: Array, h: Array, s: Array, up: Array, down: Array, dense: Value
) -> list[Grid]:
    """Each column of nodes is solved from the one before."""
    T, v, h, s, up, down, dense = (np.tile(each, 2) for each in (T, v, h, s, up, down, dense))
    above, columns = np.arange(T.size) >= T.size // 2, [np.zeros((2, T.size))]
    s_ideal = _ideal_entropy(substance)
    for along in ALONG[1:]:
        goal = h + np.where(above, up * uncrowded(along), -down * np.where(dense, along**2, along) * (1 - 1e-6))
        last = np.nan_to_num(2 * columns[-1] - columns[max(len(columns) - 2, 0)])
        T_start = T * np.exp(last[0])
        v_start = v * np.exp(last[1] + np.where(dense, 0, _ideal_dlnv(substance, s_ideal, T_start)))
        mixture = mixture_from_h_and_s(substance, np.where(above, np.nan, goal), s, T_start)
        single = newton(substance, ("h", "s"), (np.where(np.isnan(mixture.v), goal, np.nan), s), T_start, v_start)
        T_found, v_found = np.where(np.isnan(mixture.v), single[:2], [mixture.T, mixture.v])
        ideal = np.where(dense, 0, _ideal_dlnv(substance, s_ideal, T_found))
        columns.append(np.array([np.log(T_found / T), np.log(v_found / v) - ideal]))
    by_sheet = np.reshape(columns, (ALONG.size, 2, 2, 2, ACROSS.size)).transpose(1, 3, 2, 4, 0)
    return [Grid.of(each) for each in by_sheet]
