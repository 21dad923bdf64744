"""The results of `saturate`, `spinodal`, `state` and `nucleation_limit`."""

from functools import partial
from typing import Any

import numpy as np

from eos._errors import ModelError
from eos._fluid import Array, R
from eos._result import Field, Result
from saturation._cubic_solver import CubicSolver
from saturation._regimes import regime_names
from saturation._solver import Solver

_VOLUME = "m**3/mol"
_ENTROPY = "J/(mol*K)"


def _z(which: int, _: Solver, T: Array, p: Array, *rest: Array) -> Array:
    return p * rest[which] / (R * T)


def _delta_z(solver: Solver, T: Array, p: Array, *rest: Array) -> Array:
    return p * solver.delta_v(T, p, *rest) / (R * T)


def _slope(order: int, solver: Solver, *columns: Array) -> Array:
    return solver.slopes(*columns)[order - 1]


def _delta_cv(solver: Solver, *columns: Array) -> Array:
    delta_v = solver.delta_v(*columns)
    return np.where(delta_v == 0, 0.0, columns[0] * (delta_v * _slope(2, solver, *columns)))


class Saturation(Result):
    """Coexisting liquid and vapor. The first five quantities are stored; the rest are computed when read."""

    __slots__ = ()
    _headline = ("T", "p", "v_liquid", "v_vapor", "h_vap")

    T = Field("K", "Temperature.", index=0)
    p = Field("Pa", "Saturation pressure.", index=1)
    v_liquid = Field(_VOLUME, "Molar volume of the liquid.", index=2)
    v_vapor = Field(_VOLUME, "Molar volume of the vapor.", index=3)
    h_vap = Field("J/mol", "Enthalpy of vaporization.", index=4)
    z_liquid = Field("", "Compressibility factor of the liquid.", derive=partial(_z, 0))
    z_vapor = Field("", "Compressibility factor of the vapor.", derive=partial(_z, 1))
    delta_z = Field("", "z_vapor − z_liquid.", derive=_delta_z)
    s_vap = Field(_ENTROPY, "Entropy of vaporization.", derive=lambda _, *columns: columns[4] / columns[0])
    dp_dT = Field("Pa/K", "Slope of the saturation curve (Clapeyron).", derive=partial(_slope, 1))
    d2p_dT2 = Field("Pa/K**2", "Curvature of the saturation curve.", derive=partial(_slope, 2))
    delta_cv = Field(_ENTROPY, "Jump in the two-phase cv, T Δv d²p/dT² (Yang–Yang).", derive=_delta_cv)


class Spinodal(Result):
    """The two points of an isotherm at which ∂p/∂v = 0."""

    __slots__ = ()
    _headline = ("T", "p_liquid", "v_liquid", "p_vapor", "v_vapor")

    T = Field("K", "Temperature.", index=0)
    p_liquid = Field("Pa", "Lowest pressure of the liquid; often negative.", index=1)
    v_liquid = Field(_VOLUME, "Molar volume of the liquid there.", index=2)
    p_vapor = Field("Pa", "Highest pressure of the vapor.", index=3)
    v_vapor = Field(_VOLUME, "Molar volume of the vapor there.", index=4)


def _detail(name: str, solver: Solver, T: Array, p: Array, v: Array, _: Array) -> Array:
    if name in CubicSolver.residuals and name not in solver.residuals:
        raise ModelError(f"Only the cubics give {name}, and this state is of {solver.model._title}.")
    return solver.state_details(T, p, v)[name]


def _regime(_: Solver, *columns: Array) -> Any:
    return regime_names(columns[3])


class State(Result):
    """One phase at (T, p). The last four quantities exist for the cubics alone."""

    __slots__ = ()
    _headline = ("T", "p", "v", "z", "regime")

    T = Field("K", "Temperature.", index=0)
    p = Field("Pa", "Pressure.", index=1)
    v = Field(_VOLUME, "Molar volume.", index=2)
    z = Field("", "Compressibility factor.", derive=partial(_z, 0))
    regime = Field(None, "Stable, metastable or supercritical; empty for NaN.", derive=_regime, dtype=object)
    kappa_T = Field("1/Pa", "Isothermal compressibility.", derive=partial(_detail, "kappa_T"))
    fugacity = Field("Pa", "Fugacity; positive under tension too.", derive=partial(_detail, "fugacity"))
    fugacity_coefficient = Field("", "Fugacity / p.", derive=partial(_detail, "fugacity_coefficient"))
    h_residual = Field("J/mol", "h less the ideal gas's at T.", derive=partial(_detail, "h_residual"))
    s_residual = Field(
        _ENTROPY, "s less the ideal gas's at T and p; NaN for p ≤ 0.", derive=partial(_detail, "s_residual")
    )

    def _names(self) -> list[str]:
        absent = set(CubicSolver.residuals) - set(self._source.residuals)
        return [name for name in self._fields if name not in absent]


class NucleationLimit(Result):
    """Where a superheated or stretched liquid boils by homogeneous nucleation."""

    __slots__ = ()
    _headline = ("T", "p", "p_sat", "sigma")

    T = Field("K", "Temperature.", index=0)
    p = Field("Pa", "Pressure of the liquid at the limit.", index=1)
    p_sat = Field("Pa", "Saturation pressure at T.", index=2)
    sigma = Field("N/m", "The surface tension that was used.", index=3)
