"""The properties of a phase at known T, p and v, each computed when it is first read.

Every model's come from the same formulas, those of eos/helmholtz.py.
"""

import weakref
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.lazy import lazy
from binodal.core.result import Field
from binodal.eos import helmholtz
from binodal.eos.fluid import R
from binodal.eos.helmholtz import Residual
from binodal.eos.surface_tension import reference_surface_tension
from binodal.saturation.solvers.general import Solver

VOLUME, ENERGY, ENTROPY = "m**3/mol", "J/mol", "J/(mol*K)"

# name: (unit, meaning, what the model must have)
PROPERTIES = {
    "rho": ("mol/m**3", "Molar density", ""),
    "h": (ENERGY, "Enthalpy", "ideal"),
    "s": (ENTROPY, "Entropy", "ideal"),
    "u": (ENERGY, "Internal energy", "ideal"),
    "g": (ENERGY, "Gibbs energy", "ideal"),
    "cp": (ENTROPY, "Heat capacity at constant pressure", "ideal"),
    "cv": (ENTROPY, "Heat capacity at constant volume", "ideal"),
    "speed_of_sound": ("m/s", "Speed of sound", "mass"),
    "alpha_p": ("1/K", "Expansivity, (∂v/∂T)/v at constant p", "residual"),
    "kappa_T": ("1/Pa", "Isothermal compressibility", ""),
    "fugacity": ("Pa", "Fugacity, which is positive under tension too", "residual"),
    "fugacity_coefficient": ("", "Fugacity / p", "residual"),
    "h_residual": (ENERGY, "h less the ideal gas's at T", "residual"),
    "s_residual": (ENTROPY, "s less the ideal gas's at T and p, or NaN for p ≤ 0", "residual"),
}


def phase_field(name: str, side: str = "") -> Field:
    unit, meaning, needs = PROPERTIES[name]
    return Field(unit, f"{meaning}{f' ({side})' * bool(side)}.", derived=f"{side or 'phase'}.{name}", needs=needs)


def fields_of_both_phases() -> dict[str, Field]:
    """`h_liquid`, `h_vapor` and so on, for a result whose details have a `liquid` and a `vapor`."""
    return {f"{name}_{side}": phase_field(name, side) for name in PROPERTIES for side in ("liquid", "vapor")}


class Phase:
    """`soft` marks the points where ∂p/∂v is zero by definition, whatever rounding leaves of it."""

    def __init__(self, solver: Solver, T: Array, p: Array, v: Array, soft: Any = False) -> None:
        self.solver, self.T, self.p, self.v, self.soft = solver, T, p, v, soft

    def _infinite_if_soft(self, values: Array) -> Array:
        return (
            np.where(self.soft & ~np.isnan(values), np.copysign(np.inf, values), values)
            if np.any(self.soft)
            else values
        )

    @lazy
    def _caloric(self) -> Array:
        return self.solver.caloric(self.T, self.p, self.v)

    @lazy
    def _residual(self) -> Residual:
        return self.solver.model.residual_derivatives(self.T, self.v)

    @lazy
    def _RT(self) -> Array:
        return self.solver.offers.gas_constant * self.T

    @lazy
    def _z(self) -> tuple[Array, Array]:
        """Z − 1 and ln Z. In a dilute gas Z − 1 is tiny, and in a liquid at low p so is Z: each has its exact form."""
        z, a01 = self.p * self.v / self._RT, self._residual.a01
        return np.where(z > 0.5, a01, z - 1), np.where(z > 0.5, np.log1p(a01), np.log(np.where(z > 0, z, np.nan)))

    @lazy
    def rho(self) -> Array:
        return 1 / self.v

    @lazy
    def z(self) -> Array:
        return self.p * self.v / (R * self.T)

    @lazy
    def h(self) -> Array:
        return self._caloric[0]

    @lazy
    def s(self) -> Array:
        return self._caloric[1]

    @lazy
    def u(self) -> Array:
        return self.h - self.p * self.v

    @lazy
    def g(self) -> Array:
        return self.h - self.T * self.s

    @lazy
    def cv(self) -> Array:
        return self._caloric[2]

    @lazy
    def cp(self) -> Array:
        return self._infinite_if_soft(self._caloric[3])

    @lazy
    def speed_of_sound(self) -> Array:
        squared = self._caloric[4] / (self.solver.fluid.molar_mass or np.nan)
        return np.sqrt(squared, out=squared)

    @lazy
    def kappa_T(self) -> Array:
        if self.solver.offers.isotherms:
            modulus = self.solver.model.isotherm(self.T).stiffness(self.v)
        else:
            modulus = helmholtz.slopes(self.solver.offers.gas_constant, self.T, self.v, self._residual)[0]
        return self._infinite_if_soft(1 / np.maximum(modulus, 0))

    @lazy
    def alpha_p(self) -> Array:
        return self.kappa_T * helmholtz.slopes(self.solver.offers.gas_constant, self.T, self.v, self._residual)[1]

    @lazy
    def fugacity(self) -> Array:
        return self._RT / self.v * np.exp(self._residual.a00 + self._z[0])

    @lazy
    def fugacity_coefficient(self) -> Array:
        return np.where(self.p > 0, np.exp(self._residual.a00 + self._z[0] - self._z[1]), self.fugacity / self.p)

    @lazy
    def h_residual(self) -> Array:
        return self._RT * (self._residual.a10 + self._z[0])

    @lazy
    def s_residual(self) -> Array:
        return self.solver.offers.gas_constant * (self._residual.a10 - self._residual.a00 + self._z[1])


class Coexisting:
    """Saturated states. The solver may know their h and s better, or sooner, than the phases do."""

    def __init__(self, solver: Solver, T: Array, p: Array, v_liquid: Array, v_vapor: Array, h_vap: Array) -> None:
        self.solver, self.T, self.p, self.h_vap = solver, T, p, h_vap
        self.columns = T, p, v_liquid, v_vapor, h_vap
        self.liquid, self.vapor = (_Saturated(self, side) for side in range(2))

    @lazy
    def enthalpies_and_entropies(self) -> Any:
        """h and s of the liquid, then of the vapor."""
        if (stored := self.solver.saturated_caloric(self.T, self.h_vap)) is not None:
            return stored
        h, s = self.liquid.own_h_and_s()
        return h, s, h + self.h_vap, s + self.s_vap

    @lazy
    def _slopes(self) -> Any:
        return self.solver.slopes(*self.columns)

    @lazy
    def _delta_v(self) -> Array:
        """By Clapeyron's equation if that is exact, since near Tc the difference of the volumes cancels."""
        return self.h_vap / (self.T * self.dp_dT) if self.solver.exact_slopes else self.columns[3] - self.columns[2]

    @lazy
    def delta_z(self) -> Array:
        return self.p * self._delta_v / (R * self.T)

    @lazy
    def s_vap(self) -> Array:
        return self.h_vap / self.T

    @lazy
    def dp_dT(self) -> Array:
        return self._slopes[0]

    @lazy
    def d2p_dT2(self) -> Array:
        return self._slopes[1]

    @lazy
    def delta_cv(self) -> Array:
        return np.where(self._delta_v == 0, 0.0, self.T * (self._delta_v * self.d2p_dT2))

    @lazy
    def sigma(self) -> Array:
        correlation: Any = reference_surface_tension(self.solver.fluid)
        return correlation(np.where(np.isnan(self.columns[2]), np.nan, self.T))


class _Saturated(Phase):
    def __init__(self, both: Coexisting, side: int) -> None:
        super().__init__(both.solver, both.T, both.p, both.columns[2 + side])
        self.both, self.side = weakref.proxy(both), side
        del self.soft

    @lazy
    def soft(self) -> Any:
        return self.both.columns[2] == self.both.columns[3]

    def own_h_and_s(self) -> Array:
        return self._caloric[:2]

    @lazy
    def h(self) -> Array:
        return self.both.enthalpies_and_entropies[2 * self.side]

    @lazy
    def s(self) -> Array:
        return self.both.enthalpies_and_entropies[2 * self.side + 1]


class Mixture:
    """States of which those with a quality are two-phase. These take the lever rule, where it has a meaning."""

    _ONE_PHASE_ONLY = ("cp", "cv", "speed_of_sound", "alpha_p", "kappa_T")

    def __init__(self, solver: Solver, T: Array, p: Array, v: Array, quality: Array) -> None:
        self._mixed = ~np.isnan(quality)
        self._whole, self._single = Phase(solver, T, p, v), Phase(solver, T, p, np.where(self._mixed, np.nan, v))
        self._quality, self._at = quality[self._mixed], (solver, T[self._mixed])

    @lazy
    def _both(self) -> Coexisting:
        solver, T = self._at
        return Coexisting(solver, *solver.saturate_T(T))

    def __getattr__(self, name: str) -> Array:
        if name not in (*PROPERTIES, "z"):
            raise AttributeError(name)
        values = getattr(self._whole if name in ("rho", "z") else self._single, name).copy()
        if name not in ("rho", "z", *self._ONE_PHASE_ONLY):
            liquid, vapor = getattr(self._both.liquid, name), getattr(self._both.vapor, name)
            values[self._mixed] = (1 - self._quality) * liquid + self._quality * vapor
        return vars(self).setdefault(name, values)
