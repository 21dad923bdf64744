"""What the solvers of all packed models share: each calculation is one kernel."""

from typing import Any

from binodal.core.arrays import Array, contiguous
from binodal.core.blocks import run_curve, run_rows
from binodal.core.lazy import lazy
from binodal.core.pointwise import Columns
from binodal.saturation.solvers.general import Solver


class PackedSolver(Solver):
    """`curves` is the module of the model's saturation and spinodal kernels, and `states` that of its states."""

    fast = True
    packed: Array
    curves: Any
    states: Any

    @lazy
    def packed_with_inverse(self) -> Array:
        """With the table that leads from p back to T."""
        return self.packed

    def counted_T(self, T: Array) -> tuple[Columns, int]:
        return run_curve(self.curves.saturate_T, self.packed, T)

    def counted_p(self, p: Array) -> tuple[Columns, int]:
        (p, T, *rest), missing = run_curve(self.curves.saturate_p, self.packed_with_inverse, p)
        return (T, p, *rest), missing

    def counted_spinodal(self, T: Array) -> tuple[Columns, int]:
        return run_curve(self.curves.spinodal, self.packed, T)

    def saturate_T(self, T: Array) -> Columns:
        return self.counted_T(contiguous(T))[0]

    def saturate_p(self, p: Array) -> Columns:
        return self.counted_p(contiguous(p))[0]

    def coexistence(self, T: Array) -> Columns:
        return self.saturate_T(T)[1:4]

    def spinodal(self, T: Array) -> Columns:
        return self.counted_spinodal(contiguous(T))[0]

    def state(self, T: Array, p: Array, phase: int) -> Columns:
        return tuple(run_rows(self.states.state.many, 4, self.packed, T, p, options=(phase,)))

    def _own_caloric(self, T: Array, p: Array, v: Array) -> Array:
        if self.packed_with_ideal_gas is None:
            return super()._own_caloric(T, p, v)
        return run_rows(self.states.caloric, 5, self.packed_with_ideal_gas, T, p, v)

    @lazy
    def packed_with_ideal_gas(self) -> Array | None:
        return None
