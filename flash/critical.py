"""The critical point of any model."""

from math import isnan

from binodal.core.errors import DataWarning, ModelError, warn
from binodal.core.exports import public
from binodal.core.result import OnePoint
from binodal.eos.formulas.regimes import SUPERCRITICAL
from binodal.eos.model import Model
from binodal.eos.model.units import system_of
from binodal.flash.states import State
from binodal.saturation.solver import solver_for


@public
def critical_point(model: Model, *, units: str | None = None) -> State:
    """The state at which the model's liquid and vapor become one. For your own equation it need not be the fluid's.

    Args:
        model: Any model. `ShamsundarMurali` ends just short of it, and gives its reference equation's.
        units: As for `saturate`.

    Returns:
        A `State` of one point, with T in K, p in Pa and v in m³/mol.

    Examples:
        >>> round(bn.critical_point(bn.PR("propane")).z, 4), round(bn.critical_point(bn.Reference("water")).T, 3)
        (0.3074, 647.096)
    """
    solver = solver_for(model)
    if (reference := solver.equation.fitted_to) is not None:
        solver = solver_for(type(reference)(model.fluid, datum=model.datum))
    if solver.equation.why_no_dome:
        raise ModelError(solver.equation.why_no_dome)
    if isnan(solver.critical.v):
        warn(f"The data behind {model.title} end short of Tc, so it has only its fluid's Tc and pc.", DataWarning)
    return State(solver, (*map(float, solver.critical), SUPERCRITICAL), OnePoint(system_of(units, model.fluid)))
