"""The spinodals, where metastable states end, and the superheat limit that follows from them."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from binodal.core.arrays import Array
from binodal.core.exports import public
from binodal.core.lazy import lazy
from binodal.core.pointwise import Calculation, Errors, evaluate, run
from binodal.core.result import Field, Result
from binodal.core.roots import Branch
from binodal.eos.fluid import ATMOSPHERE
from binodal.eos.model import Model
from binodal.saturation.solvers.dispatch import solver_for
from binodal.saturation.solvers.general import Solver

_VOLUME = "m**3/mol"


@public
class Spinodal(Result):
    """The two points of an isotherm at which ∂p/∂v = 0."""

    __slots__ = ()
    _headline = ("T", "p_liquid", "v_liquid", "p_vapor", "v_vapor")

    T = Field("K", "Temperature.", index=0)
    p_liquid = Field("Pa", "Lowest pressure of the liquid; often negative.", index=1)
    v_liquid = Field(_VOLUME, "Molar volume of the liquid there.", index=2)
    p_vapor = Field("Pa", "Highest pressure of the vapor.", index=3)
    v_vapor = Field(_VOLUME, "Molar volume of the vapor there.", index=4)


@public
def spinodal(model: Model, T: Any, *, errors: Errors = "raise") -> Spinodal:
    """The limits of the metastable liquid and of the metastable vapor at a temperature (K).

    >>> import binodal as bn
    >>> round(bn.spinodal(bn.PR("propane"), T=300.0).p_liquid / 1e6, 3)
    -7.228
    """
    solver = solver_for(model)
    calculation = Calculation(solver.spinodal, partial(solver.explain_T, what="spinodal"), 2)
    return Spinodal(solver, *run(calculation, {"T": (T, "K")}, errors))


def explain_pressure(branch: Branch, what: str, solver: Solver) -> str:
    low, high = branch.limits
    return f"is never reached: the {what} of {solver.model._title} runs from {low:.7g} to {high:.7g} Pa."


@dataclass(frozen=True)
class Superheat:
    """The temperature at which the liquid spinodal reaches a given pressure."""

    solver: Solver

    @lazy
    def _branch(self) -> Branch:
        return Branch(lambda T: self.solver.spinodal(T)[1], *self.solver.T_range)

    def temperature(self, p: Array) -> Array:
        return self._branch.invert(p)

    def explain(self, p: float) -> str:
        return explain_pressure(self._branch, "liquid spinodal", self.solver)


@public
def superheat_limit(model: Model, p: Any = ATMOSPHERE, *, errors: Errors = "raise") -> Any:
    """The temperature (K) at which the liquid spinodal reaches p (Pa): no liquid can be hotter.

    >>> import binodal as bn
    >>> round(bn.superheat_limit(bn.ShamsundarMurali("water"), p=101325.0), 1)
    602.0
    """
    limit = Superheat(solver_for(model))
    return evaluate(limit.temperature, limit.explain, {"p": (p, "Pa")}, ("T", "K"), errors)
