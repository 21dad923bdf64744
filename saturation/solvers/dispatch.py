"""Choosing the solver for a model, and sharing it among equal ones."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any, assert_never

from binodal.core.errors import ModelError
from binodal.eos.fluid import Fluid
from binodal.eos.model import Model
from binodal.eos.model.contract import Road
from binodal.saturation.solvers.general import Solver

_MOST_SHARED = 256  # solvers; a loop over all the reference fluids fits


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


def _is_fixed(value: Any) -> bool:
    """Whether it is data, or one of Binodal's own immutable things. A user's class or function is neither: it may
    read something that has changed since an equal model was made."""
    if type(value) is tuple:
        return all(map(_is_fixed, value))
    own = type(value).__module__.startswith("binodal.eos.") and isinstance(value, Hashable)
    return own or type(value) in (float, int, bool, str, type(None))


def _built(model: Model) -> Solver:
    return _builder(model.offers().road)(model)


@lru_cache(_MOST_SHARED)
def _shared(model: Model, attributes: tuple[Any, ...]) -> Solver:
    """The attributes are in the key since a model's own hash is only its class's and its fluid's."""
    return _built(model)


def solver_for(model: Any) -> Solver:
    """The model's solver, built on first use and kept with it. Equal models share its kernels and tables."""
    if require_model(model).attached_solver is None:
        attributes = tuple(vars(model).values())
        solver = _shared(model, attributes) if _is_fixed((model, attributes)) else _built(model)
        if solver.model is not model:  # one that is its own `eos` has no tables to lend
            solver = _built(model) if solver.eos is solver else solver.lent_to(model)
        vars(model)["attached_solver"] = solver
    return model.attached_solver
