"""Choosing the solver for a model."""

from collections.abc import Callable
from typing import Any, assert_never

from binodal.core.errors import ModelError
from binodal.eos.fluid import Fluid
from binodal.eos.model import Model, Road
from binodal.saturation.solvers.general import Solver


def _builder(road: Road | None) -> Callable[[Any], Solver]:
    """Each is imported when a model first needs it."""
    match road:
        case None:
            from binodal.saturation.solvers.own import own_solver

            return own_solver
        case Road.CUBIC:
            from binodal.saturation.solvers.cubic import cubic_solver

            return cubic_solver
        case Road.MULTIPARAMETER:
            from binodal.saturation.solvers.reference import ReferenceSolver

            return ReferenceSolver
        case Road.TABLED_ISOTHERMS | Road.FITTED_ISOTHERMS:
            from binodal.saturation.solvers.shamsundar_murali import FittedSolver, TabledSolver

            return TabledSolver if road is Road.TABLED_ISOTHERMS else FittedSolver
    assert_never(road)


def require_model(model: Any) -> Model:
    if isinstance(model, Model):
        return model
    name = model.name if isinstance(model, Fluid) else model if isinstance(model, str) else "propane"
    raise ModelError(f"Expected a model, such as PR({name!r}) or Reference({name!r}), not {model!r}.")


def solver_for(model: Any) -> Solver:
    """The model's solver, built on first use and kept with it."""
    if require_model(model).attached_solver is None:
        vars(model)["attached_solver"] = _builder(model.offers().road)(model)
    return model.attached_solver
