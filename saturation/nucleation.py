"""How far a liquid can be superheated or stretched before bubbles nucleate in it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import OutOfRangeError
from binodal.core.exports import public
from binodal.core.lazy import lazy
from binodal.core.pointwise import Calculation, Columns, Errors, Inputs, call_on_array, run
from binodal.core.quantities import number
from binodal.core.result import Field, Result
from binodal.core.roots import Branch
from binodal.eos.catalogue import fluid as find_fluid
from binodal.eos.fluid import Fluid
from binodal.eos.model import Model
from binodal.eos.named import best_model
from binodal.saturation.saturate import require_one
from binodal.saturation.solvers.dispatch import solver_for
from binodal.saturation.solvers.general import Solver
from binodal.saturation.spinodal import explain_pressure
from binodal.saturation.surface_tension import with_surface_tension

DEFAULT_J = 3e-5
BOLTZMANN = 1.380649e-23  # J/K


@dataclass(frozen=True)
class Nucleation:
    """The homogeneous nucleation limit. Dong & Lienhard (1986), eq 4:

    −ln j = 16 π σ³ / [3 k Tc (psat − p)² (1 − vf/vg)²]
    """

    solver: Solver
    sigma: Callable[[Array], Array]
    j: float

    def at_T(self, T: Array, sigma: Array | None = None) -> Columns:
        """T, p, psat and σ."""
        psat, v_liquid, v_vapor = self.solver.coexistence(T)
        if sigma is None:
            sigma = self.sigma(np.where(np.isnan(psat), np.nan, T))
        barrier = 3 * BOLTZMANN * self.solver.fluid.Tc * -math.log(self.j)
        tension = np.where(sigma == 0, 0, np.sqrt(16 * math.pi * sigma**3 / barrier) / (1 - v_liquid / v_vapor))
        return T.copy(), np.where(np.isfinite(tension), psat - tension, np.nan), psat, sigma.copy()

    @lazy
    def _branch(self) -> Branch:
        return Branch(lambda T: self.at_T(T)[1], *self.solver.T_range)

    def at_p(self, p: Array) -> Columns:
        T, _, psat, sigma = self.at_T(self._branch.invert(p))
        return T, p.copy(), psat, sigma

    def explain_T(self, T: float, sigma: float | None = None) -> str:
        if np.isnan(self.solver.coexistence(np.array([T]))[1][0]):
            return self.solver.explain_T(T, "nucleation limit")
        return (
            f"has no nucleation limit for {self.solver.fluid.name}: the surface tension there is unknown or "
            "impossible. It must be positive below Tc, and zero at Tc."
        )

    def explain_p(self, p: float) -> str:
        return explain_pressure(self._branch, "nucleation limit", self.solver)


@public
class NucleationLimit(Result):
    """Where a superheated or stretched liquid boils by homogeneous nucleation."""

    __slots__ = ()
    _headline = ("T", "p", "p_sat", "sigma")

    T = Field("K", "Temperature.", index=0)
    p = Field("Pa", "Pressure of the liquid at the limit.", index=1)
    p_sat = Field("Pa", "Saturation pressure at T.", index=2)
    sigma = Field("N/m", "The surface tension that was used.", index=3)


def _constant(value: float, T: Array) -> Array:
    return np.full(T.shape, value)


@public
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
        sigma = with_surface_tension(solver.fluid, "Give your own, in N/m, as sigma.")._surface_tension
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
