"""The melting line."""

from functools import partial
from typing import Any, Literal

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import MissingInputError, require_choice
from binodal.core.exports import public
from binodal.core.pointwise import Errors, evaluate
from binodal.eos.catalogue import fluid as find_fluid
from binodal.eos.coefficients import ROUNDING, coefficients
from binodal.eos.fluid import Fluid
from binodal.eos.model.contract import Model
from binodal.eos.model.units import system_of
from binodal.eos.reference.model import Reference
from binodal.eos.reference.published import ReferenceData


def _pressure(equation: ReferenceData, upper: bool, T: Array) -> Array:
    line, T_triple = equation.stated.melting, equation.T_min
    T = np.where((T >= line.T_min * (1 - ROUNDING)) & (T <= line.T_max * (1 + ROUNDING)), T, np.nan)
    at = T.clip(line.T_min, line.T_max)
    on_ice = np.logical_and(line.T_min < T_triple and not upper, T <= T_triple * (1 + ROUNDING))
    p = np.where(on_ice, line.lowest(np.minimum(at, T_triple)), line.highest(at)) + 0 * T
    # A published line misses the triple point by some millikelvin, and no liquid freezes below its vapor pressure.
    return np.maximum(p, equation.curves.saturate_T(T_triple).p)


def _explain(equation: ReferenceData, T: float) -> str:
    line = equation.stated.melting
    return f"is off the melting line of {equation.fluid.name}, which runs from {line.T_min:.7g} to {line.T_max:.7g} K."


@public
def melting_pressure(
    fluid: Fluid | str | Model,
    T: Any,
    *,
    branch: Literal["lower", "upper"] = "lower",
    errors: Errors = "raise",
    units: str | None = None,
) -> Any:
    """The pressure in Pa at which the solid melts.

    Args:
        fluid: One of the 29 fluids that have a melting line, or a model of it.
        T: Temperatures in K.
        branch: Below their triple points, water and heavy water are liquid between two pressures. "lower" gives
            ice Ih's, and "upper" that of the dense ices. Wherever there is one pressure, both give that.
        errors: As for `saturate`.
        units: As for `saturate`.

    Returns:
        Pressures in Pa, in the form of T.

    Examples:
        >>> [round(bn.melting_pressure("water", T) / 1e6, 2) for T in (260.0, 300.0)]
        [138.27, 996.11]
    """
    require_choice("branch", branch, ("lower", "upper"))
    found = fluid.fluid if isinstance(fluid, Model) else find_fluid(fluid)
    if found.reference is None or "melting" not in coefficients(found.reference):
        raise MissingInputError(f"There is no melting line for {found.name}.")
    equation = Reference(found.reference).equation
    compute = partial(_pressure, equation, branch == "upper")
    return evaluate(compute, partial(_explain, equation), {"T": (T, "K")}, ("p", "Pa"), errors, system_of(units, found))
