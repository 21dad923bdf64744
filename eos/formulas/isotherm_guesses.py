"""An initial guess of the density, from T and p.

Each isotherm is measured from a pivot: its vapor pressure, or above Tc that curve's tangent, near which the density
changes fastest. The grid holds the density over the saturated liquid's on the dense side, and 1/Z on the other.
"""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.table import NO_TABLE
from binodal.core.engine.values import Value, greater, sqrt, where
from binodal.eos.formulas.curves import Saturated
from binodal.eos.formulas.grid import HOTTEST, Grid, crowded, four_sheets, sheet_of, uncrowded
from binodal.eos.formulas.stored_curves import StoredCurves

_HIGHEST = 100.0  # above the pivot, in pc


class IsothermGuesses(NamedTuple):
    """With a `slope` of 0 there is no table."""

    slope: float = 0.0
    v_critical: float = 0.0
    ratio: Grid = Grid(NO_TABLE)

    def _pivot(self, c: StoredCurves, saturated: Saturated) -> tuple[Value, Value]:
        """p, and the dense side's v."""
        T, p, v_liquid, _, _ = saturated
        return where(T >= c.Tc, (c.pc + self.slope * (T - c.Tc), self.v_critical), (p, v_liquid))

    def at(self, c: StoredCurves, saturated: Saturated, p: Value, ideal: Value, liquid: Value) -> Value:
        """`ideal` is the ideal gas's density, and `liquid` says which phase is wanted below Tc."""
        (pivot, v), T = self._pivot(c, saturated), saturated.T
        above, dense = T >= c.Tc, where(T >= c.Tc, p > pivot, liquid)
        height = sqrt((T - c.Tc) * where(above, 1 / ((HOTTEST - 1) * c.Tc), 1 / (c.T_low - c.Tc)))
        away = sqrt(greater((p - pivot) / where(dense, _HIGHEST * c.pc, -pivot), 0.0))
        place = where(above, crowded(height), height), where(dense, crowded(away), away)
        return self.ratio.at(sheet_of(dense, above), *place) * where(dense, 1 / v, ideal)

    @classmethod
    def of(cls, c: StoredCurves, R: float, density: Callable[[Saturated, Array, Array], Array]) -> Self:
        """`density(saturated, p, liquid)` solves without a table."""
        near = c.saturate_T(0.999 * c.Tc)
        guesses = cls((c.pc - near.p) / (c.Tc - near.T), c.saturate_T(c.Tc).v_liquid)
        dense, above, height, along = four_sheets()
        T = c.Tc + np.where(above, (HOTTEST - 1) * c.Tc * uncrowded(height) ** 2, (c.T_low - c.Tc) * height**2)
        saturated = c.saturate_T(np.where(above, T, T.clip(c.T_low, c.Tc * (1 - 1e-6))))
        pivot, v = guesses._pivot(c, saturated)
        p = pivot + np.where(
            dense, _HIGHEST * c.pc * uncrowded(along) ** 2 + 1e-9 * c.pc, -pivot * along.clip(1e-4, 1 - 1e-9) ** 2
        )
        return guesses._replace(ratio=Grid.of(density(saturated, p, dense) * np.where(dense, v, R * saturated.T / p)))
