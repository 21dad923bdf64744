"""T and v from p and h, s or u, which is called y here.

Each isobar is measured from a pivot: its saturated liquid or vapor, or above pc the critical point. The grids
hold the logarithms of T and v over the pivot's, so they are exact at the dome.
"""

from typing import NamedTuple, Self

import numpy as np

from binodal.core.engine.table import NO_TABLE
from binodal.core.engine.values import Value, exp, greater, lesser, log_ratio, not_, sqrt, where
from binodal.eos.formulas.curves import Saturated
from binodal.eos.formulas.grid import COLDEST, HOTTEST, Grid, crowded, four_sheets, sheet_of, uncrowded
from binodal.eos.formulas.surface import Substance
from binodal.flash.formulas.newton import newton

_DEEPEST = 5.0  # in ln(p/pc)


class IsobarGuesses(NamedTuple):
    """`y_floor` is the liquid's at `T_floor`, which rises with p by `y_per_p`. The gas's side spans `reach`."""

    T_floor: float
    y_floor: float
    y_per_p: float
    reach: float
    ln_T: Grid = Grid(NO_TABLE)
    ln_v: Grid = Grid(NO_TABLE)

    def _span(self, dense: Value, y_pivot: Value) -> Value:
        return where(dense, lesser(self.y_floor - y_pivot, 0.0) - 1e-3 * self.reach, self.reach)

    def at(
        self, substance: Substance, name: str, p: Value, y: Value, pivot: Saturated, y_liquid: Value, y_vapor: Value
    ) -> tuple[Value, Value]:
        """`pivot` is the saturated state whose pressure is nearest to p."""
        c = substance.formulas.curves
        depth, above, rarefied = where(p > 0, log_ratio(p, pivot.p), 0.0), p > c.pc, (p > 0) & (p < pivot.p)
        # Below the lowest vapor pressure, a gas is taken as ideal.
        thinning = where(rarefied, depth, 0.0)
        y = y - self.y_per_p * greater(p - c.pc, 0.0) + (substance.formulas.R * thinning if name == "s" else 0.0)
        dense = (y < 0.5 * (y_liquid + y_vapor)) & not_(rarefied)
        y_pivot, v = where(dense, (y_liquid, pivot.v_liquid), (y_vapor, pivot.v_vapor))
        height = sqrt(where(above, depth * (1 / _DEEPEST), (c.Tc - pivot.T) * (1 / (c.Tc - self.T_floor))))
        place = sheet_of(dense, above), height, crowded(greater((y - y_pivot) / self._span(dense, y_pivot), 0.0))
        return pivot.T * exp(self.ln_T.at(*place)), v * exp(self.ln_v.at(*place) - thinning)

    @classmethod
    def of(cls, substance: Substance, name: str) -> Self:
        """Solved from the pivots themselves."""
        c, T_high = substance.formulas.curves, substance.formulas.state_range[1]
        floor = c.saturate_T(max(c.T_low, COLDEST * c.Tc))
        cold, hot = (substance.gas.at(T)[name == "s"] for T in (floor.T, min(T_high, HOTTEST * c.Tc)))
        guesses = cls(floor.T, substance.sides(name, floor)[0], floor.v_liquid * (name == "h"), hot - cold)
        dense, above, height, along = four_sheets()
        pivot = c.saturate_T(np.where(above, c.Tc, np.maximum(c.Tc - (c.Tc - floor.T) * height**2, floor.T)))
        p, y_pivot = pivot.p * np.exp(_DEEPEST * above * height**2), np.where(dense, *substance.sides(name, pivot))
        y = y_pivot + uncrowded(along) * guesses._span(dense, y_pivot) + guesses.y_per_p * np.maximum(p - c.pc, 0)
        first = c.saturate_T(np.minimum(pivot.T, max(0.99 * T_high, floor.T)))
        T, v, _ = newton(substance, ("p", name), (p, y), first.T, np.where(dense, first.v_liquid, first.v_vapor))
        offsets = np.log([T / pivot.T, v / np.where(dense, pivot.v_liquid, pivot.v_vapor)])
        ln_T, ln_v = map(Grid.of, np.where(along == 0, np.nan_to_num(offsets), offsets))
        return guesses._replace(ln_T=ln_T, ln_v=ln_v)
