"""What the faster solvers share: each calculation is one kernel."""

from typing import Any

from binodal.core.arrays import Array
from binodal.core.engine.values import Value
from binodal.core.lazy import lazy
from binodal.eos.dome.critical import CriticalPoint
from binodal.eos.formulas.curves import Ends, Saturated
from binodal.eos.formulas.surface import Point
from binodal.saturation.solvers.general import Solver


class PackedSolver(Solver):
    """Its `eos` is a record, with its curves in tables."""

    @lazy
    def critical(self) -> CriticalPoint:
        return CriticalPoint(self.Tc, self.pc, self.eos.curves.saturate_T(self.Tc).v_liquid)

    def saturate_T(self, T: Array) -> Saturated:
        return self.kernels.saturate_T(T)

    def saturate_p(self, p: Array) -> Saturated:
        return self.kernels.saturate_p(p)

    def coexistence(self, T: Array) -> tuple[Array, ...]:
        return self.saturate_T(T)[1:4]

    def spinodal(self, T: Array) -> Ends:
        return self.kernels.spinodal(T)

    def branch_ends(self, T: Array) -> Ends:
        return self.kernels.branch_ends(T)

    def state(self, T: Array, p: Array, phase: Value) -> Point:
        return self.kernels.state(T, p, phase)


class StoredCurveSolver(PackedSolver):
    """For a model whose spinodals are in the same tables as its saturation curve."""

    @property
    def ends(self) -> Any:
        return self.eos.curves
