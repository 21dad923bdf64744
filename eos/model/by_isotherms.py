"""The formulas of an equation that has no tables, and is solved one isotherm at a time, on numpy."""

import numpy as np

from binodal.core.arrays import Array
from binodal.eos.formulas.base import HOTTEST_STATE, Formulas
from binodal.eos.formulas.curves import Saturated
from binodal.eos.helmholtz import Residual
from binodal.eos.model.equation import Equation


class IsothermFormulas(Formulas):
    """A subclass supplies `saturate_T`, `spinodal` and `state`. The equation must know its critical point."""

    p_low = 0.0

    def __init__(self, equation: Equation) -> None:
        self.equation, self.model, (self.Tc, self.pc, _) = equation, equation.model, equation.critical
        self.T_low = equation.offers.T_range[0] if equation.offers.T_range else 1e-3 * self.Tc

    @property
    def curves(self) -> "IsothermFormulas":
        return self

    @property
    def R(self) -> float:
        return self.equation.offers.gas_constant

    @property
    def state_range(self) -> tuple[float, float]:
        return self.T_low, HOTTEST_STATE * self.Tc if self.equation.offers.supercritical else self.equation.T_range[1]

    def saturate_T(self, T: Array) -> Saturated:
        raise NotImplementedError

    def saturate_p(self, p: Array) -> Saturated:
        T, _, v_liquid, *rest = self.saturate_T(self.equation.pressure_branch.invert(np.log(p)))
        return Saturated(np.where(np.isnan(v_liquid), np.nan, T), p, v_liquid, *rest)

    def pressure(self, T: Array, v: Array) -> Array:
        return self.equation.pressure(T, v)

    def modulus(self, T: Array, v: Array) -> Array:
        return self.equation.isotherm(T).modulus(v)

    def residual(self, T: Array, v: Array) -> Residual:
        return self.equation.residual(T, v)
