"""Choosing the solver for a model."""

from importlib import import_module
from typing import Any

from binodal.core.errors import ModelError
from binodal.eos.fluid import Fluid
from binodal.eos.model import Model
from binodal.saturation.solvers.general import Solver

# The faster roads that a model may offer: the module here, and what builds the solver.
_ROADS = {
    "cubic": ("cubic", "cubic_solver"),
    "multiparameter": ("reference", "ReferenceSolver"),
    "tabled isotherms": ("shamsundar_murali", "TabledSolver"),
    "fitted isotherms": ("shamsundar_murali", "FittedSolver"),
}


def require_model(model: Any) -> Model:
    if isinstance(model, Model):
        return model
    name = model.name if isinstance(model, Fluid) else model if isinstance(model, str) else "propane"
    raise ModelError(f"Expected a model, such as PR({name!r}) or Reference({name!r}), not {model!r}.")


def solver_for(model: Any) -> Solver:
    """The model's solver, built on first use and kept with it."""
    if require_model(model).attached_solver is None:
        module, name = _ROADS.get(model.offers().road, ("general", "Solver"))
        vars(model)["attached_solver"] = getattr(import_module(f"{__package__}.{module}"), name)(model)
    return model.attached_solver
