"""The formulas of an equation whose dome is in tables. For a state, those say between which densities to look."""

from math import inf
from typing import Any, NamedTuple

import numpy as np

from binodal.core.engine.control import when
from binodal.core.engine.values import Value, clipped, is_number, lesser, not_, only, where
from binodal.eos.formulas.base import Formulas, Point
from binodal.eos.formulas.curves import Ends, Saturated
from binodal.eos.formulas.density import volume
from binodal.eos.formulas.isotherm_guesses import IsothermGuesses
from binodal.eos.formulas.regimes import METASTABLE_VAPOR, SUPERCRITICAL, is_metastable, subcritical_regime
from binodal.eos.helmholtz import Residual


class Densities(NamedTuple):
    """An initial guess, and a bracket."""

    start: Value
    low: Value
    high: Value


class TabledFormulas(Formulas):
    """A subclass is a named tuple with `terms`, `guesses`, and `curves` that are `StoredCurves`."""

    __slots__ = ()

    @property
    def terms(self) -> Any:
        """The `Terms` of density.py, with a `residual` too."""
        raise NotImplementedError

    @property
    def guesses(self) -> IsothermGuesses:
        raise NotImplementedError

    @property
    def R(self) -> float:
        return self.terms.R

    def residual(self, T: Value, v: Value) -> Residual:
        return self.terms.residual(T, v)

    def spinodal(self, T: Value) -> Ends:
        return self.curves.spinodal(T)

    def branch_ends(self, T: Value) -> Ends:
        return self.curves.branch_ends(T)

    def holds_at(self, T: Value, p: Value) -> Value:
        """Whether the point is in the equation's range."""
        return T >= self.state_range[0]

    def if_sound(self, T: Value, v: Value) -> Value:
        """A root that was found in range, or NaN if it cannot be trusted."""
        return v

    def _metastable_densities(self, T: Value, p: Value, liquid: Value, saturated: Value) -> Densities:
        ends = self.branch_ends(T)
        bracket = where(liquid, (1 / ends.v_liquid, saturated), (saturated, 1 / ends.v_vapor))
        return Densities(only(ends.reaches(liquid, p), saturated), *bracket)

    def stable_densities(self, saturated: Saturated, p: Value, liquid: Value) -> Densities:
        def rough(T: Value, psat: Value, p: Value, ideal: Value, edge: Value, liquid: Value) -> Value:
            """A vapor starts from a Z that runs straight from 1 to the saturated vapor's."""
            vapor, supercritical = ideal / (1 - p / psat + ideal / edge), lesser(ideal, 1.5 * self.terms.rho_reducing)
            return where(T < self.curves.Tc, where(liquid, edge, vapor), supercritical)

        T, psat, v_liquid, v_vapor, _ = saturated
        ideal, edge = p / (self.R * T), 1 / where(liquid, v_liquid, v_vapor)
        low, high = where(T < self.curves.Tc, where(liquid, (edge, inf), (0.0, edge)), (0.0, inf))
        start = when(self.guesses.slope > 0, self.guesses.at, self.curves, saturated, p, ideal, liquid, otherwise=0.0)
        start = when(not_(start > 0), rough, T, psat, p, ideal, edge, liquid, otherwise=start)
        return Densities(clipped(start, low, high), low, high)

    def state(self, T: Value, p: Value, phase: Value) -> Point:
        saturated, below = self.saturation_beside(T), T < self.curves.Tc
        liquid, regime = subcritical_regime(p, saturated.p, 1 - T * (1 / self.curves.Tc), phase)
        regime = only((p > 0) | (below & liquid), where(below, regime, SUPERCRITICAL))
        rho = self.stable_densities(saturated, p, liquid)
        rho = when(
            is_metastable(regime), self._metastable_densities, T, p, liquid, where(liquid, *rho[1:]), otherwise=rho
        )
        exists = is_number(regime) & self.holds_at(T, where(regime == METASTABLE_VAPOR, 0.0, p))
        v = self.if_sound(T, volume(self.terms, T, p, only(exists, rho.start), rho.low, rho.high))
        return Point(T, p, v, only(is_number(v), regime))

    def with_guesses(self) -> Any:
        """The same with a table of initial guesses, which takes some milliseconds to make."""

        def density(saturated: Saturated, p: Value, liquid: Value) -> Value:
            return 1 / volume(self.terms, saturated.T, p, *self.stable_densities(saturated, p, liquid), most=12)

        with np.errstate(all="ignore"):
            return self._replace(guesses=IsothermGuesses.of(self.curves, self.R, density))  # type: ignore[attr-defined]
