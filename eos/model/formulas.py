"""The formulas of any equation: its dome is in tables, and a state comes from its own function."""

from math import inf, nan
from typing import Any, NamedTuple

from binodal.core.engine.control import when
from binodal.core.engine.values import Value, clipped, greater, lesser, not_, only, where
from binodal.eos.formulas.base import HOTTEST_STATE
from binodal.eos.formulas.curves import Ends, Saturated
from binodal.eos.formulas.isotherm_guesses import IsothermGuesses
from binodal.eos.formulas.stored_curves import StoredCurves
from binodal.eos.formulas.tabled import Densities, TabledFormulas
from binodal.eos.helmholtz import Residual

_TOO_DENSE = 1e30
_ROUNDING = 1e-6  # of the bulk modulus on a spinodal, in RT/v


class GeneralTerms(NamedTuple):
    """The `function` is a `TracedFunction` or an `UntracedFunction`."""

    function: Any
    R: float
    rho_reducing: float

    def isothermal(self, T: Value) -> Value:
        return T

    def in_density(self, T: Value, delta: Value) -> tuple[Value, ...]:
        """Past v_min, or in a second loop, the pressure counts as too high, which turns a search back."""
        v = 1 / (self.rho_reducing * delta)
        z, modulus = self.function.z_and_modulus(T, v)
        beyond = (delta > 1) & not_((v > self.function.least_volume(T)) & (modulus > -_ROUNDING))
        return where(beyond, (_TOO_DENSE, -2 * _TOO_DENSE), (z - 1, modulus - z))

    def residual(self, T: Value, v: Value) -> Residual:
        return self.function.residual(T, v)


class SecondDome(NamedTuple):
    """A box around the transition between two gases that a long chain has above a triple point. Otherwise NaN."""

    T_triple: float
    Tc: float
    v_dense: float
    v_thin: float

    def reaches(self, T: Value) -> Value:
        return (T > self.T_triple) & (T < self.Tc)

    def covers(self, T: Value, v: Value) -> Value:
        return self.reaches(T) & (v > self.v_dense) & (v < self.v_thin)


class _Constants(NamedTuple):
    terms: GeneralTerms
    curves: StoredCurves
    T_coldest: float
    second_dome: SecondDome
    guesses: IsothermGuesses = IsothermGuesses()


class GeneralFormulas(_Constants, TabledFormulas):
    """Its curves' h and s lack the ideal gas's. Where they end since the vapor pressure underflows, their tables may
    go on for the liquid alone, down to `T_coldest`."""

    __slots__ = ()

    @property
    def state_range(self) -> tuple[float, float]:
        return self.T_coldest, HOTTEST_STATE * self.curves.Tc

    def saturation_beside(self, T: Value) -> Saturated:
        def liquid_alone(T: Value) -> Saturated:
            v_liquid = self.curves.saturation(self.curves._replace(T_low=self.T_coldest).distance(T))[1]
            return Saturated(T, only(v_liquid > 0, self.curves.p_low), v_liquid, nan, nan)

        return when(T < self.curves.T_low, liquid_alone, T, otherwise=self.curves.saturate_T(T)._replace(T=T))

    def branch_ends(self, T: Value) -> Ends:
        return self.curves._replace(T_low=self.T_coldest).branch_ends(T)

    def stable_densities(self, saturated: Saturated, p: Value, liquid: Value) -> Densities:
        def beside_second_dome(T: Value, p: Value, rho: Densities) -> Densities:
            _, _, v_dense, v_thin = self.second_dome
            denser = p * v_dense > self.terms.function.z_and_modulus(T, v_dense + 0 * T)[0] * self.R * T
            low, high = where(
                denser, (greater(rho.low, 1 / v_dense), rho.high), (rho.low, lesser(rho.high, 1 / v_thin))
            )
            return Densities(clipped(rho.start, low, high), low, high)

        rho, T = super().stable_densities(saturated, p, liquid), saturated.T
        return when(self.second_dome.reaches(T), beside_second_dome, T, p, rho, otherwise=rho)

    def if_sound(self, T: Value, v: Value) -> Value:
        return only(not_(self.second_dome.covers(T, v)), v)

    def liquid_h_and_s(self, gas: Any, T: Value) -> tuple[Value, Value]:
        (h, s), ideal = self.curves.liquid_h_and_s(T), gas.at(T)
        return h + ideal.h, s + ideal.s

    def pressure(self, T: Value, v: Value) -> Value:
        z, modulus = self.terms.function.z_and_modulus(T, v)
        return only((self.range_side(T, 0.0, v) == 0) & (modulus > -_ROUNDING) & (T + v < inf), z * self.R * T / v)

    def modulus(self, T: Value, v: Value) -> Value:
        return self.terms.function.z_and_modulus(T, v)[1] * self.R * T / v

    def range_side(self, T: Value, p: Value, v: Value) -> Value:
        return where(
            T < self.state_range[0], -1.0, where(self.if_sound(T, v) > self.terms.function.least_volume(T), 0.0, 1.0)
        )
