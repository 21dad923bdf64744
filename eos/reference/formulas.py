"""A reference equation as formulas. For a state, its stored curves say between which densities to look."""

from math import inf
from typing import NamedTuple, Self

from binodal.core.engine.control import when
from binodal.core.engine.values import Value, clipped, greater, is_number, lesser, not_, only, where
from binodal.eos import helmholtz
from binodal.eos.formulas.curves import Ends, Saturated
from binodal.eos.formulas.density import volume
from binodal.eos.formulas.fluid_range import FluidRange
from binodal.eos.formulas.ideal import IdealTerms
from binodal.eos.formulas.isotherm_guesses import IsothermGuesses
from binodal.eos.formulas.regimes import METASTABLE_VAPOR, SUPERCRITICAL, is_metastable, subcritical_regime
from binodal.eos.formulas.stored_curves import StoredCurves
from binodal.eos.formulas.surface import Point
from binodal.eos.helmholtz import Residual
from binodal.eos.reference.soundness import is_stable, saturation_slopes, sound_pressure
from binodal.eos.reference.terms import Multiparameter


class _Densities(NamedTuple):
    start: Value
    low: Value
    high: Value


class ReferenceEos(NamedTuple):
    """With `extrapolates` at 1, a root in `limits` is not taken to be sound until that is checked."""

    terms: Multiparameter
    gas: IdealTerms
    curves: StoredCurves
    limits: FluidRange
    extrapolates: float
    guesses: IsothermGuesses = IsothermGuesses()

    @property
    def is_patchy(self) -> bool:
        return True

    @property
    def R(self) -> float:
        return self.terms.R

    @property
    def state_range(self) -> tuple[float, float]:
        return self.limits.T_coldest, self.limits.T_high

    def saturation_beside(self, T: Value) -> Saturated:
        _, p, v_liquid, *vapor = self.curves.saturate_T(greater(T, self.curves.T_low))
        return Saturated(T, p, v_liquid, *only(T >= self.curves.T_low, tuple(vapor)))

    def liquid_h_and_s(self, gas: IdealTerms, T: Value) -> tuple[Value, Value]:
        return self.curves.liquid_h_and_s(T)

    def spinodal(self, T: Value) -> Ends:
        return self.curves.spinodal(T)

    def branch_ends(self, T: Value) -> Ends:
        return self.curves.branch_ends(T)

    def slopes(self, saturated: Saturated) -> tuple[Value, Value]:
        return saturation_slopes(self.terms, saturated)

    def residual(self, T: Value, v: Value) -> Residual:
        return self.terms.residual(T, v)

    def pressure(self, T: Value, v: Value) -> Value:
        return sound_pressure(self.terms, self.gas, self.curves, self.limits, T, v)

    def modulus(self, T: Value, v: Value) -> Value:
        return helmholtz.slopes(self.R, T, v, self.residual(T, v))[0]

    def range_side(self, T: Value, p: Value, v: Value) -> Value:
        vapor = (v * self.terms.rho_reducing > 1) & (T < self.curves.Tc)
        return where(v > self.limits.v_least, self.limits.side(T, where(vapor, 0.0, p)), 1.0)

    def _metastable(self, T: Value, p: Value, liquid: Value, saturated: Value) -> _Densities:
        ends = self.branch_ends(T)
        bracket = where(liquid, (1 / ends.v_liquid, saturated), (saturated, 1 / ends.v_vapor))
        return _Densities(only(ends.reaches(liquid, p), saturated), *bracket)

    def _stable(self, saturated: Saturated, p: Value, liquid: Value) -> _Densities:
        def rough(T: Value, psat: Value, p: Value, ideal: Value, edge: Value, liquid: Value) -> Value:
            """A vapor starts from a Z that runs straight from 1 to the saturated vapor's."""
            vapor, supercritical = ideal / (1 - p / psat + ideal / edge), lesser(ideal, 1.5 * self.terms.rho_reducing)
            return where(T < self.curves.Tc, where(liquid, edge, vapor), supercritical)

        T, psat, v_liquid, v_vapor, _ = saturated
        ideal, edge = p / (self.R * T), 1 / where(liquid, v_liquid, v_vapor)
        low, high = where(T < self.curves.Tc, where(liquid, (edge, inf), (0.0, edge)), (0.0, inf))
        start = when(self.guesses.slope > 0, self.guesses.at, self.curves, saturated, p, ideal, liquid, otherwise=0.0)
        start = when(not_(start > 0), rough, T, psat, p, ideal, edge, liquid, otherwise=start)
        return _Densities(clipped(start, low, high), low, high)

    def _if_sound(self, T: Value, v: Value) -> Value:
        return only(is_stable(self.gas, T, self.residual(T, v)) & (v > self.limits.v_least), v)

    def state(self, T: Value, p: Value, phase: Value) -> Point:
        saturated, below = self.saturation_beside(T), T < self.curves.Tc
        liquid, regime = subcritical_regime(p, saturated.p, 1 - T * (1 / self.curves.Tc), phase)
        regime = only((p > 0) | (below & liquid), where(below, regime, SUPERCRITICAL))
        rho = self._stable(saturated, p, liquid)
        rho = when(is_metastable(regime), self._metastable, T, p, liquid, where(liquid, *rho[1:]), otherwise=rho)
        exists = is_number(regime) & (self.limits.side(T, where(regime == METASTABLE_VAPOR, 0.0, p)) == 0)
        v = volume(self.terms, T, p, only(exists, rho.start), rho.low, rho.high)
        v = when(self.extrapolates > 0, self._if_sound, T, v, otherwise=v)
        return Point(T, p, v, only(is_number(v), regime))

    def with_guesses(self) -> Self:
        def density(saturated: Saturated, p: Value, liquid: Value) -> Value:
            return 1 / volume(self.terms, saturated.T, p, *self._stable(saturated, p, liquid), most=12)

        return self._replace(guesses=IsothermGuesses.of(self.curves, self.R, density))
