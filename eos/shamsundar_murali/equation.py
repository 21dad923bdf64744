"""Shamsundar–Murali's shortcuts. Saturation is an input of its fit, and its spinodals come with the fit."""

from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.kernel import Kernel
from binodal.core.engine.values import Value
from binodal.core.errors import DataWarning, warn
from binodal.eos.dome.critical import CriticalPoint
from binodal.eos.formulas.base import Point
from binodal.eos.formulas.curves import Ends, Saturated
from binodal.eos.helmholtz import Residual
from binodal.eos.model.by_isotherms import IsothermFormulas
from binodal.eos.model.equation import Equation
from binodal.eos.shamsundar_murali.formulas import FittedFormulas, state_on
from binodal.eos.shamsundar_murali.loop import BAD_SHAPE, FITTED, NO_BALANCE, NO_DATA
from binodal.eos.shamsundar_murali.tables import fitting, reading

_WIDEST_GAP = 0.06  # in Tr; up to this, cp and the speed of sound are good to about 1 %
FAILURES = {
    NO_DATA: "its inputs are missing or inconsistent there",
    NO_BALANCE: "no vm gives equal areas without a pole on the isotherm",
    BAD_SHAPE: "the isotherm with equal areas does not have exactly one loop",
}


class _Fitted(Equation):
    model: Any

    def why_no_isotherm(self, T: float) -> str | None:
        if reason := super().why_no_isotherm(T):
            return reason
        status = self.model.fitted(np.array([T])).status[0]
        low, high = self.offers.T_range or (0, 0)
        if status == FITTED:
            return None
        if T >= self.fluid.Tc:
            return (
                f"is not below the critical temperature of {self.fluid.name} ({self.fluid.Tc:.7g} K), and the "
                "Shamsundar–Murali equation is built on a saturation state. Use a cubic or the reference there."
            )
        if not low <= T <= high:
            span = f"{low:.7g} K only" if low == high else f"{low:.7g} to {high:.7g} K"
            return f"is outside the data behind {self.model.title}, which cover {span}."
        return f"has no Shamsundar–Murali fit for {self.fluid.name}: {FAILURES[status]}."


class FittedToReference(_Fitted):
    def __init__(self, model: Any) -> None:
        super().__init__(model)
        self.formulas, self.fitted_to = FittedFormulas(model.packed()), model.fitted_to

    def own_kernels(self) -> tuple[Kernel, ...]:
        return fitting(), reading(self.formulas.loops)

    def residual(self, T: Array, v: Array) -> Residual:
        with np.errstate(all="ignore"):
            return self.formulas.residual(T, v)


class _DataFormulas(IsothermFormulas):
    """Each isotherm is fitted as it is needed."""

    def vapor_pressure(self, T: Array) -> Array:
        return self.model.fitted(T).p

    def saturate_T(self, T: Array) -> Saturated:
        _, p, v_liquid, v_vapor, *_ = self.model.fitted(T)
        return Saturated(T, p, v_liquid, v_vapor, T * (v_vapor - v_liquid) * self.model.fitted_to.slopes(T, p)[0])

    def spinodal(self, T: Array) -> Ends:
        return self.model.fitted(T).spinodal(T)

    def state(self, T: Array, p: Array, phase: Value) -> Point:
        return state_on(self.model.fitted(T), self.Tc, T, p, phase)

    def slopes(self, saturated: Saturated) -> tuple[Array, Array]:
        return self.model.fitted_to.slopes(saturated.T, saturated.p)


class FittedToData(_Fitted):
    def __init__(self, model: Any) -> None:
        super().__init__(model)
        self.critical = CriticalPoint(self.fluid.Tc, self.fluid.pc, np.nan)
        self.formulas = _DataFormulas(self)

    def residual(self, T: Array, v: Array) -> Residual:
        given, widest = self.model.fitted_to.T, _WIDEST_GAP * self.fluid.Tc
        if len(given) > 1 and (len(given) < 4 or np.diff(given).max() > widest):
            warn(
                f"The isotherms behind {self.model.title} are too few or too far apart to fix slopes in T, so h, s, cp "
                f"and the like are rough. Give four or more, at most {widest:.2g} K apart.",
                DataWarning,
            )
        return super().residual(T, v)
