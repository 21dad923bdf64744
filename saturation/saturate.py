"""Saturation, spinodals and single-phase states of any model."""

from functools import partial
from typing import Any, Literal

import numpy as np

from binodal._results import Saturation, Spinodal, State
from eos._errors import BinodalError, require_choice
from eos._model import Model
from eos._pointwise import Calculation, Errors, run
from saturation._dispatch import maxwell_solver, solver_for
from saturation._regimes import PHASES
from saturation._solver import Solver

_SCALARS = frozenset({float, int, np.float64})
_FLOAT64 = np.dtype(np.float64)


def require_one(function: str, T: Any, p: Any) -> None:
    if (T is None) == (p is None):
        raise BinodalError(f"{function}() takes exactly one of T and p.")


def saturate(
    model: Model, T: Any = None, p: Any = None, *, errors: Errors = "raise", method: Literal["auto", "maxwell"] = "auto"
) -> Saturation:
    """The coexisting liquid and vapor at a temperature (K) or at a pressure (Pa).

    `method="maxwell"` runs the general equal-area solver on the model's isotherms, in place of the
    model's own faster route.

    >>> import binodal as bn
    >>> round(bn.saturate(bn.PR("propane"), T=300.0).p)
    997369
    """
    try:
        solver: Any = model._attached or solver_for(model)
    except AttributeError:  # not a model, which solver_for says in better words
        solver = solver_for(model)
    # Plain floats and plain vectors go straight to a kernel. If any point is NaN, the road below says why.
    if solver.fast and method == "auto" and errors in ("raise", "nan") and (p is None or T is None):
        given = T if p is None else p
        if type(given) in _SCALARS:
            values = solver.one_at_T(T) if p is None else solver.one_at_p(p)
            if values[2] == values[2]:
                return Saturation(solver, values)
        elif _is_plain_vector(given):
            values, missing = solver.counted_T(T) if p is None else solver.counted_p(p)
            if not missing or errors == "nan":
                return Saturation(solver, values)
            del values
    return _saturate_any(solver, T, p, errors, method)


def _is_plain_vector(x: Any) -> bool:
    return type(x) is np.ndarray and x.dtype is _FLOAT64 and x.strides == (8,) and x.flags.aligned


def _saturate_any(solver: Solver, T: Any, p: Any, errors: Errors, method: str) -> Saturation:
    require_one("saturate", T, p)
    require_choice("method", method, ("auto", "maxwell"))
    route = maxwell_solver(solver) if method == "maxwell" else solver
    if p is None:
        return Saturation(solver, *run(Calculation(route.saturate_T, route.explain_T, 2), {"T": (T, "K")}, errors))
    return Saturation(solver, *run(Calculation(route.saturate_p, route.explain_p, 2), {"p": (p, "Pa")}, errors))


def spinodal(model: Model, T: Any, *, errors: Errors = "raise") -> Spinodal:
    """The limits of the metastable liquid and of the metastable vapor at a temperature (K).

    >>> import binodal as bn
    >>> round(bn.spinodal(bn.PR("propane"), T=300.0).p_liquid / 1e6, 3)
    -7.228
    """
    solver = solver_for(model)
    calculation = Calculation(solver.spinodal, partial(solver.explain_T, what="spinodal"), 2)
    return Spinodal(solver, *run(calculation, {"T": (T, "K")}, errors))


def state(
    model: Model, T: Any, p: Any, phase: Literal["stable", "liquid", "vapor"] = "stable", *, errors: Errors = "raise"
) -> State:
    """One phase at T (K) and p (Pa): the stable one, or the liquid or the vapor as far as its spinodal.

    From Tc up there is one root, which is returned for any `phase`.

    >>> import binodal as bn
    >>> bn.state(bn.PR("propane"), T=300.0, p=-1e6, phase="liquid").regime
    'metastable liquid'
    """
    solver = solver_for(model)
    require_choice("phase", phase, PHASES)
    code = PHASES.index(phase)
    calculation = Calculation(partial(solver.state, phase=code), partial(solver.explain_state, phase=code), 2)
    return State(solver, *run(calculation, {"T": (T, "K"), "p": (p, "Pa")}, errors))
