"""The reference equations' solver: stored curves, and states by Newton's method from them."""

import numpy as np

from binodal.core.lazy import lazy
from binodal.eos.reference import Reference
from binodal.saturation.formulas.reference import ReferenceEos
from binodal.saturation.solvers.general import CriticalPoint
from binodal.saturation.solvers.packed import PackedSolver


class StoredCurveSolver(PackedSolver):
    """For a model whose saturation curve is a reference equation's."""

    @lazy
    def critical(self) -> CriticalPoint:
        return CriticalPoint(self.Tc, self.pc, self.eos.curves.saturate_T(self.Tc).v_liquid)


class ReferenceSolver(StoredCurveSolver):
    def __init__(self, model: Reference) -> None:
        self.equation = equation = model.equation
        super().__init__(model, ReferenceEos(equation.terms, equation.curves, equation.limits))

    @property
    def eos_for_long_jobs(self) -> ReferenceEos:
        with np.errstate(all="ignore"):
            return self.eos.with_starts()

    @lazy
    def whole_eos(self) -> ReferenceEos:
        return self.eos._replace(limits=self.equation.whole_limits)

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
