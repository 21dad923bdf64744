"""Superheat and nucleation limits, and the surface tension behind the latter."""

from functools import partial
from typing import Any

import numpy as np

from binodal._models import best_model
from binodal._results import NucleationLimit
from binodal._saturate import require_one
from eos._catalogue import fluid as find_fluid
from eos._errors import BinodalError, MissingInputError, OutOfRangeError
from eos._fluid import ATMOSPHERE, Array, Fluid
from eos._model import Model
from eos._pointwise import Calculation, Errors, Inputs, call_on_array, evaluate, run
from eos._quantities import number
from eos._reference import Reference
from saturation._dispatch import solver_for
from saturation._limits import Nucleation, Superheat
from saturation._solver import Solver
from saturation._surface_tension import van_der_waals_integral

DEFAULT_J = 3e-5


def superheat_limit(model: Model, p: Any = ATMOSPHERE, *, errors: Errors = "raise") -> Any:
    """The temperature (K) at which the liquid spinodal reaches p (Pa): no liquid can be hotter.

    >>> import binodal as bn
    >>> round(bn.superheat_limit(bn.ShamsundarMurali("water"), p=101325.0), 1)
    602.0
    """
    limit = Superheat(solver_for(model))
    return evaluate(limit.temperature, limit.explain, {"p": (p, "Pa")}, ("T", "K"), errors)


def _with_surface_tension(fluid: Fluid, remedy: str) -> Reference:
    if fluid.reference and (reference := Reference(fluid))._has_surface_tension:
        return reference
    raise MissingInputError(f"There is no reference surface tension for {fluid.name}. {remedy}")


def _constant(value: float, T: Array) -> Array:
    return np.full(T.shape, value)


def nucleation_limit(
    fluid: Fluid | str | Model,
    T: Any = None,
    p: Any = None,
    *,
    j: float = DEFAULT_J,
    sigma: Any = None,
    errors: Errors = "raise",
) -> NucleationLimit:
    """The limit of homogeneous nucleation at a temperature (K) or at a pressure (Pa).

    Dong & Lienhard (1986), eq 4, with k Tc and the nucleation probability j. Saturation comes from the
    model given; for a fluid, from its reference equation, or from PR if it has none. `sigma` (N/m) replaces
    the reference surface tension: a function of T, one number, or an array that goes with T.

    >>> import binodal as bn
    >>> round(bn.nucleation_limit("water", p=101325.0).T, 1)
    598.6
    """
    require_one("nucleation_limit", T, p)
    solver = solver_for(fluid if isinstance(fluid, Model) else best_model(find_fluid(fluid)))
    j = number("j", j)
    if not 0 < j < 1:
        raise OutOfRangeError(f"j = {j:g} is impossible: it is a probability, normally 1e-5 to 1e-4.")
    inputs: Inputs = {"T": (T, "K")} if p is None else {"p": (p, "Pa")}
    if sigma is None:
        sigma = _with_surface_tension(solver.fluid, "Give your own, in N/m, as sigma.")._surface_tension
    elif callable(sigma):
        sigma = partial(call_on_array, "sigma", sigma, unit="N/m")
    elif p is None:
        inputs = {**inputs, "sigma": (sigma, "N/m")}
    elif (value := number("sigma", sigma, "N/m")) > 0:
        sigma = partial(_constant, value)
    else:
        raise OutOfRangeError(f"sigma = {value:g} N/m is impossible: it must be positive.")
    limit = Nucleation(solver, sigma, j)
    by_T, by_p = Calculation(limit.at_T, limit.explain_T, 1), Calculation(limit.at_p, limit.explain_p, 0)
    return NucleationLimit(solver, *run(by_T if p is None else by_p, inputs, errors))


def _scaled_integral(solver: Solver, scale: float, T: Array) -> Array:
    return scale * van_der_waals_integral(solver, T)


def _anchor(solver: Solver, anchor: Any) -> tuple[float, float]:
    if anchor is None:
        reference = _with_surface_tension(solver.fluid, "Give one measured point as anchor=(T, sigma).")
        T = float(np.clip(max(0.7 * solver.fluid.Tc, reference._limits.T_min), *solver.T_range))
        return T, float(reference._surface_tension(np.array([T]))[0])
    if not isinstance(anchor, tuple | list | np.ndarray) or len(anchor) != 2:
        raise BinodalError(f"anchor must be a pair (T in K, sigma in N/m), not {anchor!r}.")
    return number("The anchor's T", anchor[0], "K"), number("The anchor's sigma", anchor[1], "N/m")


def surface_tension(model: Model, T: Any, anchor: Any = None, *, errors: Errors = "raise") -> Any:
    """σ (N/m) by van der Waals' integral over the isotherm, scaled through `anchor` = (T0, σ0).

    The default anchor is the reference's at Tr = 0.7, or at the nearest temperature in range. `Reference`
    has no isotherm inside the dome, so for it this is CoolProp's own correlation.

    >>> import binodal as bn
    >>> round(bn.surface_tension(bn.ShamsundarMurali("water"), T=500.0), 3)
    0.031
    """
    solver = solver_for(model)
    compute: Any
    if isinstance(model, Reference) and anchor is None:
        compute = _with_surface_tension(model.fluid, "Use another model, with an anchor.")._surface_tension
    else:
        T0, sigma0 = _anchor(solver, anchor)
        with np.errstate(all="ignore"):
            integral = van_der_waals_integral(solver, np.array([T0]))[0]
            if np.isnan(integral):
                raise OutOfRangeError(f"The anchor's T = {T0:g} K {solver.explain_T(T0, 'surface tension')}")
        if not (integral > 0 and sigma0 > 0):
            raise OutOfRangeError(f"The anchor ({T0:g} K, {sigma0:g} N/m) must be below Tc, with a positive sigma.")
        compute = partial(_scaled_integral, solver, sigma0 / integral)
    explain = partial(solver.explain_T, what="surface tension")
    return evaluate(compute, explain, {"T": (T, "K")}, ("sigma", "N/m"), errors)
