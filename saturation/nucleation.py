"""How far a liquid can be superheated or stretched: to its spinodal, or until bubbles nucleate."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from eos._fluid import Array
from eos._lazy import lazy
from eos._pointwise import Columns
from saturation._roots import Branch
from saturation._solver import Solver

BOLTZMANN = 1.380649e-23  # J/K


def _explain_pressure(branch: Branch, what: str, solver: Solver) -> str:
    low, high = branch.limits
    return f"is never reached: the {what} of {solver.model._title} runs from {low:.7g} to {high:.7g} Pa."


@dataclass(frozen=True)
class Superheat:
    """The temperature at which the liquid spinodal reaches a given pressure."""

    solver: Solver

    @lazy
    def _branch(self) -> Branch:
        return Branch(lambda T: self.solver.spinodal(T)[1], *self.solver.T_range)

    def temperature(self, p: Array) -> Array:
        return self._branch.invert(p)

    def explain(self, p: float) -> str:
        return _explain_pressure(self._branch, "liquid spinodal", self.solver)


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
        return _explain_pressure(self._branch, "nucleation limit", self.solver)
