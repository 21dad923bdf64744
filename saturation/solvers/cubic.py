"""The cubics' fast path."""

from typing import Any

import numpy as np

from binodal.core.lazy import lazy
from binodal.eos.cubic import Cubic
from binodal.eos.cubic.alpha import Soave
from binodal.eos.cubic.formulas import CubicEos
from binodal.eos.cubic.tables import ALPHA_OCTAVES, eos_of, inverse_table
from binodal.saturation.solvers.general import Solver
from binodal.saturation.solvers.packed import PackedSolver


class CubicSolver(PackedSolver):
    model: Cubic
    exact_slopes = True

    def __reduce__(self) -> tuple[Any, ...]:
        return cubic_solver, (self.model,)

    @lazy
    def whole_eos(self) -> CubicEos:
        return self.eos._replace(curves=self.eos.curves._replace(inverse=inverse_table(self.eos.curves)))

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
        if tabulated and np.isnan(self.spinodal(np.array([T]))[1][0]):
            return f"is too cold for the alpha function of {title}, which gives a {what} only from {low:.6g} K."
        return f"is so cold that the pressure of {title} underflows. Saturated states start at {low:.6g} K."


def cubic_solver(model: Cubic) -> Solver:
    """Where the shipped tables cannot serve, as for a new family or an alpha with a kink, it gets its own."""
    if eos := eos_of(model):
        return CubicSolver(model, eos)
    from binodal.saturation.solvers.own import own_solver

    return own_solver(model)
