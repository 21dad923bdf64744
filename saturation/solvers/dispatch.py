"""Choosing the solver for a model."""

from typing import Any

from binodal.core.errors import ModelError
from binodal.eos.cubic import Cubic
from binodal.eos.fluid import Fluid
from binodal.eos.model import Model
from binodal.eos.reference import Reference
from binodal.eos.shamsundar_murali import ShamsundarMurali
from binodal.saturation.solvers.cubic import cubic_solver
from binodal.saturation.solvers.general import Solver
from binodal.saturation.solvers.reference import ReferenceSolver
from binodal.saturation.solvers.shamsundar_murali import FittedMaxwellSolver, FittedSolver


def require_model(model: Any) -> Model:
    if isinstance(model, Model):
        return model
    name = model.name if isinstance(model, Fluid) else model if isinstance(model, str) else "propane"
    raise ModelError(f"Expected a model, such as PR({name!r}) or Reference({name!r}), not {model!r}.")


def solver_for(model: Any) -> Solver:
    """The model's solver, built on first use and kept with it."""
    if require_model(model)._attached is None:
        vars(model)["_attached"] = _build(model)
    return model._attached


def _build(model: Model) -> Solver:
    if isinstance(model, Reference):
        return ReferenceSolver(model)
    if isinstance(model, ShamsundarMurali):
        return FittedSolver(model)
    # A subclass with its own isotherm is no longer the equation that the tables solve.
    if isinstance(model, Cubic) and type(model).isotherm is Cubic.isotherm:
        return cubic_solver(model)
    return Solver(model)


def maxwell_solver(own: Solver) -> Solver:
    """The general solver for the same model, whatever shortcuts the model's own one takes."""
    return FittedMaxwellSolver(own.model) if isinstance(own, FittedSolver) else Solver(own.model)
