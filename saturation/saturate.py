"""The coexisting liquid and vapor of any model."""

from functools import partial
from typing import Any, Literal

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import BinodalError, require_choice
from binodal.core.exports import public
from binodal.core.pointwise import Calculation, Errors, run
from binodal.core.result import Field, Result
from binodal.eos.fluid import R
from binodal.eos.model import Model
from binodal.saturation.solvers.dispatch import maxwell_solver, solver_for
from binodal.saturation.solvers.general import Solver

_SCALARS = frozenset({float, int, np.float64})
_FLOAT64 = np.dtype(np.float64)


_VOLUME = "m**3/mol"
_ENTROPY = "J/(mol*K)"


def _z(which: int, _: Solver, T: Array, p: Array, *rest: Array) -> Array:
    return p * rest[which] / (R * T)


def _delta_z(solver: Solver, T: Array, p: Array, *rest: Array) -> Array:
    return p * solver.delta_v(T, p, *rest) / (R * T)


def _slope(order: int, solver: Solver, *columns: Array) -> Array:
    return solver.slopes(*columns)[order - 1]


def _delta_cv(solver: Solver, *columns: Array) -> Array:
    delta_v = solver.delta_v(*columns)
    return np.where(delta_v == 0, 0.0, columns[0] * (delta_v * _slope(2, solver, *columns)))


@public
class Saturation(Result):
    """Coexisting liquid and vapor. The first five quantities are stored; the rest are computed when read."""

    __slots__ = ()
    _headline = ("T", "p", "v_liquid", "v_vapor", "h_vap")

    T = Field("K", "Temperature.", index=0)
    p = Field("Pa", "Saturation pressure.", index=1)
    v_liquid = Field(_VOLUME, "Molar volume of the liquid.", index=2)
    v_vapor = Field(_VOLUME, "Molar volume of the vapor.", index=3)
    h_vap = Field("J/mol", "Enthalpy of vaporization.", index=4)
    z_liquid = Field("", "Compressibility factor of the liquid.", derive=partial(_z, 0))
    z_vapor = Field("", "Compressibility factor of the vapor.", derive=partial(_z, 1))
    delta_z = Field("", "z_vapor − z_liquid.", derive=_delta_z)
    s_vap = Field(_ENTROPY, "Entropy of vaporization.", derive=lambda _, *columns: columns[4] / columns[0])
    dp_dT = Field("Pa/K", "Slope of the saturation curve (Clapeyron).", derive=partial(_slope, 1))
    d2p_dT2 = Field("Pa/K**2", "Curvature of the saturation curve.", derive=partial(_slope, 2))
    delta_cv = Field(_ENTROPY, "Jump in the two-phase cv, T Δv d²p/dT² (Yang–Yang).", derive=_delta_cv)


def require_one(function: str, T: Any, p: Any) -> None:
    if (T is None) == (p is None):
        raise BinodalError(f"{function}() takes exactly one of T and p.")


@public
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
