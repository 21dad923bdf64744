"""What can be computed from a model, on flat SI arrays, and the general way to compute it.

This class needs only the model's isotherms. Subclasses replace parts of it where a model allows better.
Methods return NaN where there is no answer, and the `explain_` methods say why.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.lazy import lazy
from binodal.core.pointwise import Columns, show
from binodal.core.roots import Branch
from binodal.eos.fluid import R
from binodal.eos.model import Model
from binodal.saturation import maxwell, regimes

# Central differences of sixth order in T, for models that give no derivatives.
_STEP = 2e-3
_OFFSETS = np.arange(-3, 4)
_FIRST = np.array([-1, 9, -45, 0, 45, -9, 1]) / 60
_SECOND = np.array([2, -27, 270, -490, 270, -27, 2]) / 180


def _limit(limit: float, value: float) -> str:
    """A limit, in enough digits to show that the value passes it."""
    return f"{limit:.7g}" if value > limit * (1 + 1e-6) else show(limit)


class Solver:
    """Saturation, spinodals and states of any model that supplies isotherms."""

    fast = False
    residuals: tuple[str, ...] = ()

    def __init__(self, model: Model) -> None:
        self.model, self.fluid = model, model.fluid

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.model,)

    @property
    def T_range(self) -> tuple[float, float]:
        """Where to look for saturated states."""
        return 1e-3 * self.fluid.Tc, self.fluid.Tc

    def _subcritical(self, T: Array) -> Array:
        return np.where((T > 0) & (T <= self.fluid.Tc), T, np.nan)

    def _softest(self, T: Array) -> Array:
        return maxwell.softest_volume(self.model.isotherm(T), R * self.fluid.Tc / self.fluid.pc / 4, T.size)

    def _at_critical(self, T: Array, p: Array, *volumes: Array) -> list[Array]:
        """p and the volumes, with the critical point filled in where T = Tc."""
        critical = T == self.fluid.Tc
        if not critical.any():
            return [p, *volumes]
        return [np.where(critical, self.fluid.pc, p), *(np.where(critical, self._vc, v) for v in volumes)]

    @lazy
    def _vc(self) -> float:
        return float(self._softest(np.array([self.fluid.Tc]))[0])

    def _spinodal_volumes(self, T: Array) -> tuple[Array, Array]:
        return maxwell.spinodal_volumes(self.model.isotherm(T), self._softest(T))

    def spinodal(self, T: Array) -> Columns:
        """T, p_liquid, v_liquid, p_vapor, v_vapor."""
        valid = self._subcritical(T)
        isotherm = self.model.isotherm(valid)
        liquid, vapor = (self._at_critical(T, isotherm.pressure(v), v) for v in self._spinodal_volumes(valid))
        return T.copy(), *liquid, *vapor

    def coexistence(self, T: Array) -> Columns:
        """p, v_liquid, v_vapor."""
        T = self._subcritical(T)
        return self._at_critical(T, *maxwell.equal_areas(self.model.isotherm(T), self._spinodal_volumes(T), R * T))

    def saturate_T(self, T: Array) -> Columns:
        """T, p, v_liquid, v_vapor, h_vap."""
        p, v_liquid, v_vapor = self.coexistence(T)
        return T.copy(), p, v_liquid, v_vapor, self._h_vap(T, p, v_liquid, v_vapor)

    def _h_vap(self, T: Array, p: Array, v_liquid: Array, v_vapor: Array) -> Array:
        """T ∫ (∂p/∂T) dv, which is Yu & Chen's eq A5 once the areas are equal."""
        return T * self._T_derivatives(T, lambda isotherm: isotherm.area(v_liquid, v_vapor))[0]

    def _T_derivatives(self, T: Array, of: Callable[..., Array]) -> tuple[Array, Array]:
        step = _STEP * T
        values = np.array([of(self.model.isotherm(T + k * step)) for k in _OFFSETS])
        return np.tensordot(_FIRST, values, 1) / step, np.tensordot(_SECOND, values, 1) / step**2

    @lazy
    def _pressure_branch(self) -> Branch:
        return Branch(lambda T: np.log(self.coexistence(T)[0]), *self.T_range)

    def _boiling_temperature(self, p: Array) -> Array:
        return self._pressure_branch.invert(np.log(p))

    def saturate_p(self, p: Array) -> Columns:
        """T, p, v_liquid, v_vapor, h_vap."""
        T, _, v_liquid, *rest = self.saturate_T(self._boiling_temperature(p))
        return np.where(np.isnan(v_liquid), np.nan, T), p.copy(), v_liquid, *rest

    def slopes(self, T: Array, p: Array, v_liquid: Array, v_vapor: Array, h_vap: Array) -> Columns:
        """dp/dT and d²p/dT² along the saturation curve, by Clapeyron and by Yang–Yang."""
        delta_v, volumes = v_vapor - v_liquid, np.array([v_liquid, v_vapor])
        p_T, stiffness, curvature = self._isotherm_slopes(T, volumes)
        first = np.where(delta_v == 0, p_T[0], h_vap / (T * delta_v))
        expansion = (p_T - first) ** 2 * volumes / stiffness
        return first, (curvature + expansion[1] - expansion[0]) / np.where(delta_v == 0, np.nan, delta_v)

    def _isotherm_slopes(self, T: Array, volumes: Array) -> tuple[Array, Array, Array]:
        """∂p/∂T and the bulk modulus of the two phases, and ∫ ∂²p/∂T² dv between them."""
        p_T = self._T_derivatives(T, lambda isotherm: isotherm.pressure(volumes))[0]
        curvature = self._T_derivatives(T, lambda isotherm: isotherm.area(*volumes))[1]
        return p_T, self.model.isotherm(T).stiffness(volumes), curvature

    def delta_v(self, T: Array, p: Array, v_liquid: Array, v_vapor: Array, h_vap: Array) -> Array:
        return v_vapor - v_liquid

    def state(self, T: Array, p: Array, phase: int) -> Columns:
        """T, p, v and the regime's number."""
        isotherm, above = self.model.isotherm(np.where(T > 0, T, np.nan)), T >= self.fluid.Tc
        psat = self.coexistence(T)[0]
        _, p_liquid, v_liquid, p_vapor, v_vapor = self.spinodal(T)
        liquid = p >= psat if phase == regimes.STABLE else np.full(T.shape, phase == regimes.WANT_LIQUID)
        regime = np.select(
            [above, np.isnan(psat), liquid & (p >= psat), liquid, p <= psat],
            [regimes.SUPERCRITICAL, np.nan, regimes.LIQUID, regimes.METASTABLE_LIQUID, regimes.VAPOR],
            regimes.METASTABLE_VAPOR,
        )
        if above.any():  # one root: search on whichever side of the middle it lies
            middle = isotherm.v_min + R * self.fluid.Tc / self.fluid.pc / 4
            v_liquid, v_vapor = np.where(above, middle, v_liquid), np.where(above, middle, v_vapor)
            liquid = np.where(above, p >= isotherm.pressure(v_liquid), liquid)
        v = np.where(
            liquid,
            np.where(~above & (p == p_liquid), v_liquid, maxwell.liquid_volume(isotherm, p, v_liquid)),
            np.where(~above & (p == p_vapor), v_vapor, maxwell.vapor_volume(isotherm, p, v_vapor, R * T)),
        )
        ok = np.where(np.isnan(v + regime), np.nan, 1)
        return T.copy(), p.copy(), ok * v, ok * regime

    def state_details(self, T: Array, p: Array, v: Array) -> dict[str, Array]:
        """The isothermal compressibility, and whatever `residuals` names."""
        return {"kappa_T": 1 / np.maximum(self.model.isotherm(T).stiffness(v), 0)}

    def explain_T(self, T: float, what: str = "saturated state") -> str:
        name, Tc = self.fluid.name, self.fluid.Tc
        if Tc < T < np.inf:
            return (
                f"is above the critical temperature of {name} ({_limit(Tc, T)} K), so there is no {what}. "
                "Use state() for supercritical points."
            )
        if not 0 < T < np.inf:
            return f"is impossible: T is in kelvin, and a {what} of {name} needs 0 < T ≤ {Tc:.7g} K."
        return self.model._explain_temperature(T) or self._explain_failure(T, what)

    def _explain_failure(self, T: float, what: str) -> str:
        if T > 0.99 * self.fluid.Tc:
            return (
                f"is too near the critical point for the iterative solver to resolve the loop of {self.model._title}."
            )
        return f"gives no {what} for {self.model._title}: its isotherm has no loop, or the pressure underflows."

    def explain_p(self, p: float) -> str:
        name, pc = self.fluid.name, self.fluid.pc
        if pc < p < np.inf:
            return (
                f"is above the critical pressure of {name} ({_limit(pc, p)} Pa), so there is no saturated state. "
                "Use state() for supercritical points."
            )
        if not 0 < p < np.inf:
            return f"is impossible: a saturated state of {name} needs 0 < p ≤ {pc:.7g} Pa."
        low, high = np.exp(self._pressure_branch.limits)
        return f"is outside the saturation pressures of {self.model._title}, {low:.7g} to {high:.7g} Pa."

    def explain_state(self, T: float, p: float, phase: int) -> str:
        if reason := self.model._explain_temperature(T):
            return reason
        if not np.isfinite(p):
            return "is impossible: p must be finite."
        if T < self.fluid.Tc:
            _, p_liquid, _, p_vapor, _ = (float(column[0]) for column in self.spinodal(np.array([T])))
            if phase == regimes.WANT_LIQUID and p < p_liquid:
                return f"is beyond the liquid spinodal of {self.model._title}: a liquid needs p ≥ {p_liquid:.8g} Pa."
            if phase == regimes.WANT_VAPOR and p > p_vapor:
                return f"is beyond the vapor spinodal of {self.model._title}: a vapor needs p ≤ {p_vapor:.8g} Pa."
        if p <= 0:
            return 'has no such state: only a metastable liquid (phase="liquid", below Tc) exists at p ≤ 0.'
        isotherm = self.model.isotherm(np.array([T]))
        highest = float(np.ravel(isotherm.pressure(isotherm.v_min + 1e-9 * R * T / self.fluid.pc))[0])
        if 0 < highest < p and not self.fast:
            return f"is above the highest pressure on this isotherm of {self.model._title}, {highest:.6g} Pa."
        return self._explain_failure(T, "state")
