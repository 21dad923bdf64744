"""The cubics' shortcuts: one table of saturation serves every fluid, and a volume is a root in closed form."""

from typing import Any

from binodal.core.arrays import Array
from binodal.core.lazy import lazy
from binodal.eos.cubic.alpha import Soave
from binodal.eos.cubic.formulas import CubicFormulas
from binodal.eos.cubic.tables import ALPHA_OCTAVES, inverse_table
from binodal.eos.helmholtz import Residual
from binodal.eos.model.equation import Equation
from binodal.eos.model.sharing import general_equation


class CubicEquation(Equation):
    model: Any
    exact_slopes = has_exact_residual = True

    def __init__(self, model: Any, formulas: CubicFormulas) -> None:
        super().__init__(model)
        self.formulas = formulas

    @lazy
    def whole_formulas(self) -> CubicFormulas:
        curves = self.formulas.curves
        return self.formulas._replace(curves=curves._replace(inverse=inverse_table(curves)))

    @lazy
    def _without_shortcuts(self) -> Equation:
        return general_equation(self.model)

    def residual(self, T: Array, v: Array) -> Residual:
        """Not from the formulas, since the Maxwell solver checks those by it."""
        return self._without_shortcuts.residual(T, v)

    def why_out_of_range(self, T: float, p: float) -> str | None:
        return None

    def why_no_answer(self, T: float, what: str) -> str:
        title, Tr = self.model.title, T / self.fluid.Tc
        tabulated = type(self.model.alpha) is not Soave
        if tabulated and not 2.0**-ALPHA_OCTAVES <= Tr < 2.0**ALPHA_OCTAVES:
            return f"is outside the range of {title}, Tr from 1/{2**ALPHA_OCTAVES} to {2**ALPHA_OCTAVES}."
        if what == "state":
            return f"is too extreme for {title}: the volume cannot be represented, or α has no usable value."
        low = self.pressure_branch.T[-1]
        if tabulated and not self.formulas.spinodal(T).v_liquid > 0:
            return f"is too cold for the alpha function of {title}, which gives a {what} only from {low:.6g} K."
        return f"is so cold that the pressure of {title} underflows. Saturated states start at {low:.6g} K."
