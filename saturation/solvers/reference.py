"""Saturation and stable states read off the reference equation."""

import numpy as np

from binodal.core.arrays import Array
from binodal.core.pointwise import Columns
from binodal.eos.reference import Reference
from binodal.saturation import regimes
from binodal.saturation.solvers.general import Solver


class ReferenceSolver(Solver):
    model: Reference

    @property
    def T_range(self) -> tuple[float, float]:
        return self.model._limits.T_min, self.fluid.Tc

    def coexistence(self, T: Array) -> Columns:
        return tuple(self.model._saturated(T)[:3])

    def saturate_T(self, T: Array) -> Columns:
        return T.copy(), *self.model._saturated(T)

    def _boiling_temperature(self, p: Array) -> Array:
        return self.model._boiling_temperature(p)

    def _isotherm_slopes(self, T: Array, volumes: Array) -> tuple[Array, Array, Array]:
        liquid, vapor = (self.model._single_phase(T, v) for v in volumes)
        _, p_T, stiffness, cv = np.stack([liquid, vapor], axis=1)
        return p_T, stiffness, (cv[1] - cv[0]) / T

    def state(self, T: Array, p: Array, phase: int) -> Columns:
        psat, v_liquid, v_vapor = self.coexistence(T)
        above = T >= self.fluid.Tc
        liquid = p > psat if phase == regimes.WANT_VAPOR else p >= psat
        exists = self.model._is_fluid(T, p)
        if phase != regimes.STABLE:
            exists &= above | (liquid == (phase == regimes.WANT_LIQUID))
        # The vapor's search starts from the volume that it would have at the saturated vapor's Z.
        start = np.where(above, 0, np.where(liquid, v_liquid, v_vapor * psat / p))
        v = self.model._volume(T, p, np.where(exists, start, np.nan))
        regime = np.where(above, regimes.SUPERCRITICAL, np.where(liquid, regimes.LIQUID, regimes.VAPOR))
        return T.copy(), p.copy(), v, np.where(np.isnan(v), np.nan, regime)

    def state_details(self, T: Array, p: Array, v: Array) -> dict[str, Array]:
        return {"kappa_T": 1 / np.maximum(self.model._single_phase(T, v)[2], 0)}

    def _explain_failure(self, T: float, what: str) -> str:
        return f"gives no {what}: CoolProp failed there for {self.fluid.name}."

    def explain_state(self, T: float, p: float, phase: int) -> str:
        if reason := self.model._explain_temperature(T):
            return reason
        title, p_max = self.model._title, self.model._limits.p_max
        if not 0 < p <= p_max:
            return f"is outside the range of {title}, 0 < p ≤ {p_max:g} Pa. A cubic or ShamsundarMurali goes further."
        if not self.model._is_fluid(np.array([T]), np.array([p]))[0]:
            return f"is below the melting line of {self.fluid.name}, where the stable phase is solid."
        if phase != regimes.STABLE and T < self.fluid.Tc:
            return (
                f"is a metastable {regimes.PHASES[phase]} (psat = {self.coexistence(np.array([T]))[0][0]:.8g} Pa), "
                f"and {title} gives stable states only. Use ShamsundarMurali or a cubic."
            )
        return self._explain_failure(T, "state")
