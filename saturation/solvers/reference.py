"""The reference equations' solver: stored curves, and states by Newton's method from them."""

import numpy as np

from binodal.core.arrays import Array
from binodal.core.blocks import run_rows
from binodal.core.lazy import lazy
from binodal.core.pointwise import Columns
from binodal.eos.kernels import reference
from binodal.eos.kernels.packing import T_HIGH, T_LOW
from binodal.eos.reference import Equation, Reference
from binodal.saturation.kernels import reference_state
from binodal.saturation.solvers.general import CriticalPoint
from binodal.saturation.solvers.packed import PackedSolver


class StoredCurveSolver(PackedSolver):
    """For a model whose saturation curve is a reference equation's."""

    equation: Equation
    curves = reference

    @lazy
    def critical(self) -> CriticalPoint:
        return CriticalPoint(self.Tc, self.pc, float(self.coexistence(np.array([self.Tc]))[1][0]))

    def slopes(self, T: Array, p: Array, v_liquid: Array, v_vapor: Array, h_vap: Array) -> Columns:
        return self.equation.slopes(T, v_liquid, v_vapor, h_vap)

    def saturated_caloric(self, T: Array, h_vap: Array) -> Array:
        return self._from_datum(run_rows(reference.saturated_caloric, 4, self.packed, T, h_vap), pairs=2)


class ReferenceSolver(StoredCurveSolver):
    states = reference_state

    def __init__(self, model: Reference) -> None:
        super().__init__(model)
        self.equation = model.equation
        self.packed = self.packed_with_ideal_gas = self.packed_for_flash = self.equation.packed

    @property
    def state_range(self) -> tuple[float, float]:
        return self.packed[T_LOW], self.packed[T_HIGH]

    def branch_ends(self, T: Array) -> Columns:
        return tuple(self.equation.branch_ends(T))

    def why_no_answer(self, T: float, what: str) -> str:
        ends = self.spinodal(np.array([T]))
        unsound = [name for name, p in (("liquid", ends[1]), ("vapor", ends[3])) if np.isnan(p[0])]
        if what != "spinodal" or not unsound:
            return f"gives no {what} for {self.model.title}: the equation has no root there."
        other = " The other branch has its spinodal." * (len(unsound) == 1)
        return (
            f"has no {' or '.join(unsound)} spinodal in {self.model.title}: the equation turns unsound first, where "
            f"its stiffness stops falling or its cv vanishes.{other} ShamsundarMurali has both."
        )

    def why_out_of_range(self, T: float, p: float) -> str | None:
        if self.equation.holds_at(np.array([T]), np.array([p]))[0]:
            return None
        if p > self.equation.p_max:
            return f"is outside the range of {self.model.title}, p ≤ {self.equation.p_max:g} Pa. A cubic goes further."
        return f"is below the melting line of {self.fluid.name}, where the stable phase is solid."
