"""A solver's formulas with their constants. Each is made when it is first used, with no more than it needs."""

from typing import TYPE_CHECKING, Any

from binodal.core.engine.kernel import Kernel
from binodal.core.engine.values import Value
from binodal.core.lazy import lazy
from binodal.eos.formulas.curves import Saturated
from binodal.eos.formulas.surface import Eos, Substance
from binodal.eos.surface_tension import reference_surface_tension
from binodal.saturation.formulas import phases, slopes

if TYPE_CHECKING:
    from binodal.flash.kernels import PairKernels


def curve_slopes(eos: Eos, T: Value, p: Value, v_liquid: Value, v_vapor: Value, h_vap: Value) -> tuple[Value, Value]:
    return eos.slopes(Saturated(T, p, v_liquid, v_vapor, h_vap))


class Kernels:
    def __init__(self, solver: Any) -> None:
        self.solver = solver

    @lazy
    def saturate_T(self) -> Kernel:
        return Kernel(type(self.solver.eos.curves).saturate_T, self.solver.eos.curves)

    @lazy
    def saturate_p(self) -> Kernel:
        return Kernel(type(self.solver.eos.curves).saturate_p, self.solver.whole_eos.curves)

    @lazy
    def spinodal(self) -> Kernel:
        return Kernel(type(self.solver.ends).spinodal, self.solver.ends)

    @lazy
    def branch_ends(self) -> Kernel:
        ends = self.solver.ends
        return self.spinodal if ends is self.solver.eos else Kernel(type(ends).branch_ends, ends)

    @lazy
    def state(self) -> Kernel:
        return Kernel(type(self.solver.eos).state, self.solver.eos, refined=lambda: (self.solver.eos_for_long_jobs,))

    @lazy
    def slopes(self) -> Kernel:
        return Kernel(curve_slopes, self.solver.eos)

    @lazy
    def compressibility(self) -> Kernel:
        return Kernel(phases.compressibility, self.solver.eos)

    @lazy
    def residuals(self) -> Kernel:
        return Kernel(phases.residuals, self.solver.eos)

    @lazy
    def caloric(self) -> Kernel:
        return Kernel(phases.caloric, self.solver.substance)

    @lazy
    def surface(self) -> Kernel:
        return Kernel(slopes.surface, self.solver.substance)

    @lazy
    def acoustics(self) -> Kernel:
        return Kernel(slopes.acoustics, self.solver.substance)

    @lazy
    def fundamental_derivative(self) -> Kernel:
        return Kernel(slopes.fundamental_derivative, self.solver.substance)

    @lazy
    def saturated_heat(self) -> Kernel:
        return Kernel(Substance.saturated_heat, self.solver.substance)

    @lazy
    def sigma(self) -> Kernel:
        correlation: Any = reference_surface_tension(self.solver.fluid, self.solver.extrapolates)
        return correlation.kernel

    @lazy
    def pairs(self) -> "PairKernels":
        from binodal.flash.kernels import PairKernels

        return PairKernels(self.solver)
