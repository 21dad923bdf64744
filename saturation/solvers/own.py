"""The solver for a user's own equation: its dome is followed once, and kept in tables."""

from math import inf
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import ModelError
from binodal.core.lazy import lazy
from binodal.eos.dome.coexistence import Coexistence
from binodal.eos.dome.critical import CriticalPoint, find_critical_point
from binodal.eos.dome.tables import Dome
from binodal.eos.fluid import R
from binodal.eos.formulas.curves import Ends, Saturated
from binodal.eos.formulas.fluid_range import FluidRange, MeltingLine
from binodal.eos.helmholtz import Ideal
from binodal.eos.model import Model
from binodal.saturation.formulas.own import OwnEos, OwnTerms
from binodal.saturation.solvers.general import Solver
from binodal.saturation.solvers.packed import StoredCurveSolver

_TOLERANCE, _NOISY = 4e-13, 2.0**-7
_COLDEST = 1e-3  # in Tr
_ROUNDING = 1e-11
_SAME_TC, _SAME_PC = 1e-4, 1e-3  # as when a model's constants have five digits


def _no_ideal_gas(T: Array) -> Ideal:
    return Ideal(0.0, 0.0, 0.0)


class OwnSolver(StoredCurveSolver):
    def __init__(self, model: Model, critical: CriticalPoint) -> None:
        offers, fluid = model.offers(), model.fluid
        coldest = offers.T_range[0] if offers.T_range else _COLDEST * critical.T
        curve = Coexistence(model, model.title, critical, coldest, offers.gas_constant)
        same = np.allclose(critical[:2], (fluid.Tc, fluid.pc), rtol=_ROUNDING, atol=0)
        curves = Dome(curve, model.title, _TOLERANCE, _NOISY).curves(_no_ideal_gas, *(fluid.Tc, fluid.pc) * same)
        terms: Any = OwnTerms(model, offers.gas_constant, 1 / critical.v)
        self.ending, limits = curve.ending, FluidRange(curves.T_low, inf, inf, MeltingLine())
        super().__init__(model, OwnEos(terms, None, curves, limits, 0.0))  # type: ignore[arg-type]

    def __reduce__(self) -> tuple[Any, ...]:
        return own_solver, (self.model,)

    @property
    def T_range(self) -> tuple[float, float]:
        return self.eos.curves.T_low, self.Tc

    @lazy
    def _is_meant_as_the_fluids(self) -> bool:
        return abs(self.Tc / self.fluid.Tc - 1) < _SAME_TC and abs(self.pc / self.fluid.pc - 1) < _SAME_PC

    def _own(self, given: Array, fluids: float, own: float) -> Array:
        """The fluid's very Tc or pc stands for the model's, if rounded constants have left that just short of it."""
        return np.where(given == fluids, min(own, fluids), given) if self._is_meant_as_the_fluids else given

    def saturate_T(self, T: Array) -> Saturated:
        return super().saturate_T(self._own(T, self.fluid.Tc, self.Tc))

    def saturate_p(self, p: Array) -> Saturated:
        return super().saturate_p(self._own(p, self.fluid.pc, self.pc))

    def spinodal(self, T: Array) -> Ends:
        return super().spinodal(self._own(T, self.fluid.Tc, self.Tc))

    def why_no_answer(self, T: float, what: str) -> str:
        if T < self.T_low:
            where = f", where {self.ending}" * bool(self.ending)
            return f"is below the end of the saturation curve of {self.model.title}, {self.T_low:.6g} K{where}."
        if what == "spinodal":
            return f"has no spinodal in {self.model.title}: there it jumps from one loop of the isotherm to another."
        return f"gives no {what} for {self.model.title}: its equation has no stable root there."

    def why_out_of_range(self, T: float, p: float) -> str | None:
        isotherm = self.model.isotherm(np.array([T]))
        start = self.eos.curves.saturate_T(min(T, self.Tc)).v_liquid
        v = isotherm.v_min + (start - isotherm.v_min) * np.geomspace(1, 1e-9, 4000)[:, None]
        rising = np.logical_and.accumulate(isotherm.modulus(v)[1:] > 0)
        if 0 < (highest := np.max(isotherm.pressure(v)[1:], where=rising, initial=0)) < p:
            end = "at v_min" if rising.all() else "where a second loop starts"
            return f"is above the highest pressure on this isotherm of {self.model.title}, {highest:.4g} Pa, {end}."
        return None


class _WithoutDome(Solver):
    """For an equation whose curve cannot be followed. Each isotherm is solved by itself, if it has a loop."""

    def __init__(self, model: Model, why: str) -> None:
        super().__init__(model)
        self.why_no_dome = why

    def __reduce__(self) -> tuple[Any, ...]:
        return own_solver, (self.model,)

    def why_no_answer(self, T: float, what: str) -> str:
        return f"gives no {what}. {self.why_no_dome}"


def _require_complex_volumes(model: Model) -> None:
    """Slopes come from complex volumes, and would be silently wrong if a function dropped the imaginary part."""
    T = np.array([model.offers().T_range or (model.fluid.Tc,)]).mean(axis=1)
    isotherm, advice = model.isotherm(T), "Write it with numpy, without abs, float, math or comparisons of v."
    v = isotherm.v_min + R * T / model.fluid.pc * np.array([[1 - 1e-4], [1], [1 + 1e-4]])
    # A pressure that was derived from the energy is no judge of it, so each function is tried by itself.
    from_energy = type(model).isotherm is Model.isotherm
    function = model.helmholtz_energy(T).residual if from_energy else isotherm.pressure
    try:
        values, slope = function(v).ravel(), np.imag(function(v + 1e-30j))[1, 0] / 1e-30
    except TypeError as error:
        raise ModelError(f"{model.title} must take arrays of complex volumes ({error}). {advice}") from None
    if abs(slope * (v[2, 0] - v[0, 0]) - (values[2] - values[0])) > 1e-8 * np.abs(values).max() + 1e-14:
        raise ModelError(f"{model.title} loses the imaginary part of a volume, which gives its slopes. {advice}")


def own_solver(model: Model) -> Solver:
    Tc, pc = model.fluid.Tc, model.fluid.pc
    with np.errstate(all="ignore"):
        if not model.offers().helmholtz:
            _require_complex_volumes(model)
        try:
            return OwnSolver(model, find_critical_point(model, model.title, Tc, R * Tc / pc / 4))
        except ModelError as error:
            return _WithoutDome(model, str(error))
        except (ValueError, ArithmeticError) as error:  # a user's function may refuse what it was not made for
            return _WithoutDome(model, f"No critical point was found for {model.title}, which raises {error!r}.")
