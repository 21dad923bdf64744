"""A reference equation as formulas: its tables, within its stated range and as far as it is sound."""

from typing import NamedTuple

from binodal.core.engine.control import when
from binodal.core.engine.values import Value, greater, only, where
from binodal.eos.formulas.curves import Saturated
from binodal.eos.formulas.ideal import IdealTerms
from binodal.eos.formulas.isotherm_guesses import IsothermGuesses
from binodal.eos.formulas.stored_curves import StoredCurves
from binodal.eos.formulas.tabled import TabledFormulas
from binodal.eos.reference.fluid_range import FluidRange
from binodal.eos.reference.soundness import is_stable, sound_pressure
from binodal.eos.reference.terms import Multiparameter


class _Constants(NamedTuple):
    terms: Multiparameter
    gas: IdealTerms
    curves: StoredCurves
    limits: FluidRange
    extrapolates: float
    guesses: IsothermGuesses = IsothermGuesses()


class ReferenceFormulas(_Constants, TabledFormulas):
    """With `extrapolates` at 1, a root in `limits` is not taken to be sound until that is checked."""

    __slots__ = ()
    is_patchy = True

    @property
    def state_range(self) -> tuple[float, float]:
        return self.limits.T_coldest, self.limits.T_high

    def saturation_beside(self, T: Value) -> Saturated:
        _, p, v_liquid, *vapor = self.curves.saturate_T(greater(T, self.curves.T_low))
        return Saturated(T, p, v_liquid, *only(T >= self.curves.T_low, tuple(vapor)))

    def liquid_h_and_s(self, gas: IdealTerms, T: Value) -> tuple[Value, Value]:
        return self.curves.liquid_h_and_s(T)

    def pressure(self, T: Value, v: Value) -> Value:
        return sound_pressure(self.terms, self.gas, self.curves, self.limits, T, v)

    def range_side(self, T: Value, p: Value, v: Value) -> Value:
        vapor = (v * self.terms.rho_reducing > 1) & (T < self.curves.Tc)
        return where(v > self.limits.v_least, self.limits.side(T, where(vapor, 0.0, p)), 1.0)

    def holds_at(self, T: Value, p: Value) -> Value:
        return self.limits.side(T, p) == 0

    def if_sound(self, T: Value, v: Value) -> Value:
        def checked(T: Value, v: Value) -> Value:
            return only(is_stable(self.gas, T, self.residual(T, v)) & (v > self.limits.v_least), v)

        return when(self.extrapolates > 0, checked, T, v, otherwise=v)
