"""A solver's formulas with their constants. Each is made when it is first used, with no more than it needs."""

from collections.abc import Callable
from typing import Any

from binodal.core.engine.kernel import Kernel
from binodal.core.lazy import lazy
from binodal.eos.formulas.tabled import TabledFormulas


class Kernels(dict[Callable[[Any], Any], Any]):
    """Those of the curves and of (T, p) are attributes. Any other is `kernels[make]`, which is `make(solver)`."""

    def __init__(self, solver: Any) -> None:
        self.solver, self._formulas = solver, solver.equation.formulas
        # Where the spinodals are in the curves' tables, one piece of machine code serves all such equations.
        self._ends = self._formulas.curves if isinstance(self._formulas, TabledFormulas) else self._formulas

    def __missing__(self, make: Callable[[Any], Any]) -> Any:
        return self.setdefault(make, make(self.solver))

    @lazy
    def saturate_T(self) -> Kernel:
        return Kernel(type(self._formulas.curves).saturate_T, self._formulas.curves)

    @lazy
    def saturate_p(self) -> Kernel:
        return Kernel(type(self._formulas.curves).saturate_p, self.solver.equation.whole_formulas.curves)

    @lazy
    def spinodal(self) -> Kernel:
        return Kernel(type(self._ends).spinodal, self._ends)

    @lazy
    def branch_ends(self) -> Kernel:
        return self.spinodal if self._ends is self._formulas else Kernel(type(self._ends).branch_ends, self._ends)

    @lazy
    def state(self) -> Kernel:
        equation = self.solver.equation
        return Kernel(type(self._formulas).state, self._formulas, refined=lambda: (equation.formulas_for_long_jobs,))
