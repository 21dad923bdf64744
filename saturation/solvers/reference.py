"""The reference equations' solver: stored curves, and states by Newton's method from them."""

from functools import lru_cache

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.values import Value, is_number
from binodal.core.lazy import lazy
from binodal.eos.reference import Reference
from binodal.eos.reference.formulas import ReferenceEos
from binodal.saturation.solvers.packed import StoredCurveSolver


@lru_cache(maxsize=256)
def _with_guesses(eos: ReferenceEos) -> ReferenceEos:
    """Once for an equation, whatever the datum."""
    with np.errstate(all="ignore"):
        return eos.with_guesses()


class ReferenceSolver(StoredCurveSolver):
    model: Reference

    def __init__(self, model: Reference) -> None:
        self.equation = e = model.equation
        self.extrapolates, self.way_beyond = model.extrapolate, model.way_beyond
        super().__init__(model, ReferenceEos(e.terms, e.gas, e.curves, e.limits, float(model.extrapolate)))

    @lazy
    def may_extrapolate(self) -> bool:
        """Its ideal gas's range is its own."""
        return False

    def pressure_range(self, T: Array) -> tuple[Array, Array]:
        return self.eos.limits.pressures(T)

    def is_extrapolated(self, T: Value, p: Value, v: Value) -> Value:
        if not self.extrapolates:
            return super().is_extrapolated(T, p, v)
        with np.errstate(all="ignore"):
            side = self.eos._replace(limits=self.equation.stated).range_side(T, p, v)
        return (side != 0) & is_number(v)

    @property
    def eos_for_long_jobs(self) -> ReferenceEos:
        return _with_guesses(self.eos)

    @lazy
    def whole_eos(self) -> ReferenceEos:
        return self.eos._replace(limits=self.equation.whole_limits)

    def why_no_answer(self, T: float, what: str) -> str:
        ends = self.spinodal(np.array([T]))
        unsound = [name for name, p in (("liquid", ends[1]), ("vapor", ends[3])) if np.isnan(p[0])]
        if what != "spinodal" or not unsound:
            return f"gives no {what} for {self.model.title}: the equation has no sound root there."
        other = " The other branch has its spinodal." * (len(unsound) == 1)
        return (
            f"has no {' or '.join(unsound)} spinodal in {self.model.title}: the equation turns unsound first, where "
            f"its bulk modulus stops falling or its cv vanishes.{other} ShamsundarMurali has both."
        )

    def why_out_of_range(self, T: float, p: float) -> str | None:
        if self.equation.holds_at(np.array([T]), np.array([p]))[0]:
            return None
        if p > (highest := self.equation.limits.p_high):
            return f"is outside the range of {self.model.title}, p ≤ {highest:.7g} Pa." + self.way_beyond
        return f"is below the melting line of {self.fluid.name}, where the stable phase is solid." + self.way_beyond
