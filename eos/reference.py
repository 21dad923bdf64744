"""CoolProp's multiparameter equations as a model. Every number comes from those equations."""

import math
import threading
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import ModelError
from binodal.core.exports import public
from binodal.eos.catalogue import fluid as find_fluid
from binodal.eos.fluid import Fluid
from binodal.eos.model import Isotherm, Model

_ROUNDING = 1e-9  # limits hold to this, so that 0.01 °C and the catalogue's rounded figures are inside them
_NOISY_BELOW = 1.0  # Pa
_local = threading.local()


@cache
def _coolprop() -> Any:
    import CoolProp.CoolProp

    return CoolProp.CoolProp


def _state(name: str) -> Any:
    """This thread's own CoolProp state, since one must not be shared."""
    if name not in _local.__dict__:
        _local.__dict__[name] = _coolprop().AbstractState("HEOS", name)
    return _local.__dict__[name]


class Limits(NamedTuple):
    T_min: float
    T_max: float
    p_min: float
    p_max: float


@public
class Reference(Model):
    """CoolProp's multiparameter equation for a catalogue fluid: saturation and stable states only."""

    def __init__(self, fluid: Fluid | str) -> None:
        found = find_fluid(fluid)
        if found.reference is None:
            raise ModelError(f"There is no reference equation for {found.name}. Use a cubic model, such as PR.")
        super().__init__(found.reference)  # the equation's own critical point, whatever the caller changed

    @property
    def label(self) -> str:
        return "reference"

    def isotherm(self, T: Array) -> Isotherm:
        raise ModelError(
            "The reference equation holds for stable states only, so it has no isotherm or spinodal inside "
            "the dome. Use ShamsundarMurali (--model sm), which is fitted to it, or a cubic."
        )

    @property
    def _limits(self) -> Limits:
        return _limits(str(self.fluid.reference))

    def _each(self, point: Callable[..., Sequence[float]], width: int, *arrays: Array) -> Array:
        """Rows of `point(state, CoolProp, *values)` over the arrays; NaN wherever CoolProp fails."""
        state, cp, blank = _state(str(self.fluid.reference)), _coolprop(), (np.nan,) * width
        rows = []
        for values in zip(*(array.tolist() for array in arrays), strict=True):
            try:
                rows.append(blank if (total := sum(values)) != total else point(state, cp, *values))
            except (ValueError, RuntimeError, ZeroDivisionError):
                rows.append(blank)
            finally:
                state.unspecify_phase()
        table = np.array(rows, dtype=float).reshape(-1, width)
        table[~np.isfinite(table).all(axis=1)] = np.nan
        return np.ascontiguousarray(table.T)

    def _on_curve(self, T: Array) -> Array:
        """T where there is a saturated state. CoolProp would extrapolate below its range without a word."""
        return np.where((T >= self._limits.T_min * (1 - _ROUNDING)) & (T <= self.fluid.Tc), T, np.nan)

    def _saturated(self, T: Array) -> Array:
        """Rows p, v_liquid, v_vapor, h_vap."""

        def point(state: Any, cp: Any, T: float) -> Sequence[float]:
            if state.T_critical() <= T:
                return self.fluid.pc, 1 / state.rhomolar_critical(), 1 / state.rhomolar_critical(), 0.0
            return saturated_state(state, cp, T)

        return self._each(point, 4, self._on_curve(T))

    def _boiling_temperature(self, p: Array) -> Array:
        def point(state: Any, cp: Any, p: float) -> Sequence[float]:
            if p >= state.p_critical():
                return (self.fluid.Tc,)
            if p <= self._limits.p_min:
                return (self._limits.T_min,)
            state.update(cp.PQ_INPUTS, max(p, _NOISY_BELOW), 0)
            T = state.T()
            if p >= _NOISY_BELOW:
                return (T,)
            for _ in range(50):  # Newton's method on ln p against 1/T
                psat, v_liquid, v_vapor, h_vap = saturated_state(state, cp, T)
                step = math.log(psat / p) * psat * (v_vapor - v_liquid) / h_vap
                T = max(T / (1 + step), self._limits.T_min)
                if abs(step) < 1e-12:
                    return (T,)
            return (math.nan,)

        inside = (p >= self._limits.p_min * (1 - _ROUNDING)) & (p <= self.fluid.pc)
        return self._each(point, 1, np.where(inside, p, np.nan))[0]

    def _single_phase(self, T: Array, v: Array) -> Array:
        """Rows p, ∂p/∂T, the bulk modulus and cv, straight from the equation."""

        def point(state: Any, cp: Any, T: float, v: float) -> Sequence[float]:
            _place(state, cp, T, 1 / v)
            by_T, by_density = (
                state.first_partial_deriv(cp.iP, *pair) for pair in ((cp.iT, cp.iDmolar), (cp.iDmolar, cp.iT))
            )
            return state.p(), by_T, by_density / v, state.cvmolar()

        return self._each(point, 4, T, v)

    def _is_fluid(self, T: Array, p: Array) -> Any:
        """Whether (T, p) is within the equation's range, and not solid."""

        def melting(state: Any, cp: Any, p: float) -> Sequence[float]:
            return (state.melting_line(cp.iT, cp.iP, p) if state.has_melting_line() else 0.0,)

        limits = self._limits
        inside = (T >= limits.T_min * (1 - _ROUNDING)) & (T <= limits.T_max) & (p > 0) & (p <= limits.p_max)
        # The melting lines miss their triple points by up to a few millikelvin.
        return inside & ~(T < self._each(melting, 1, p)[0] - 0.01)

    def _volume(self, T: Array, p: Array, v_start: Array) -> Array:
        """v at (T, p), searching from `v_start`, on its side of the dome; pass 0 for it above Tc."""

        def point(state: Any, cp: Any, T: float, p: float, v: float) -> Sequence[float]:
            if not v:
                state.update(cp.PT_INPUTS, p, T)
                v = 1 / state.rhomolar()
            return (1 / _density(state, cp, T, p, 1 / v),)

        return self._each(point, 1, T, p, v_start)[0]

    def _surface_tension(self, T: Array) -> Array:
        """σ in N/m. Some of these correlations end, or reach zero, a little below the equation's Tc."""

        def point(state: Any, cp: Any, T: float) -> Sequence[float]:
            state.update(cp.QT_INPUTS, 0, T)
            return (state.surface_tension(),)

        sigma = self._each(point, 1, self._on_curve(T))[0]
        return np.where(T == self.fluid.Tc, 0.0, np.where(sigma > 0, sigma, np.nan))

    @property
    def _has_surface_tension(self) -> bool:
        return bool(self._surface_tension(np.array([(self._limits.T_min + self.fluid.Tc) / 2]))[0] > 0)

    def _isotherm_data(self, T: Array, compression: float) -> Array:
        """Rows psat, vf, vg, RT/psat − vg, the liquid's κT, and p and v at psat + `compression`.

        RT/psat − vg comes from the residual Helmholtz energy. By subtraction it would be all error at low
        pressure: the equations' gas constants differ from today's by up to 2e-5, and 1 − Z falls to 1e-12.
        """

        def point(state: Any, cp: Any, T: float) -> Sequence[float]:
            state.update(cp.QT_INPUTS, 0, T)
            p, liquid, vapor = (
                _vapor_pressure(state, cp),
                state.rhomolar(),
                state.saturated_vapor_keyed_output(cp.iDmolar),
            )
            _place(state, cp, T, vapor)
            z_minus_1 = state.delta() * state.dalphar_dDelta()
            _place(state, cp, T, liquid)
            modulus = liquid * state.first_partial_deriv(cp.iP, cp.iDmolar, cp.iT)
            # Murnaghan's equation, with a typical ∂K/∂p of 10, lands near the compressed point.
            compressed = _density(state, cp, T, p + compression, liquid * math.pow(1 + 10 * compression / modulus, 0.1))
            gap = -z_minus_1 / (1 + z_minus_1) / vapor
            return p, 1 / liquid, 1 / vapor, gap, 1 / modulus, p + compression, 1 / compressed

        return self._each(point, 7, np.where(T < self.fluid.Tc, self._on_curve(T), np.nan))

    def _pressure(self, T: Array, v: Array) -> Array:
        _, v_liquid, v_vapor, _ = self._saturated(T)
        p = self._single_phase(T, np.where((v > 0) & ~((v > v_liquid) & (v < v_vapor)), v, np.nan))[0]
        return np.where(self._is_fluid(T, p), p, np.nan)

    def _explain_pressure(self, T: float, v: float) -> str:
        return self._explain_temperature(T) or (
            f"is no stable state of {self._title}: it is inside the dome, solid, or above "
            f"{self._limits.p_max:g} Pa. ShamsundarMurali continues the reference into the dome."
        )

    def _explain_temperature(self, T: float) -> str | None:
        limits = self._limits
        if reason := super()._explain_temperature(T):
            return reason
        if limits.T_min * (1 - _ROUNDING) <= T <= limits.T_max:
            return None
        return (
            f"is outside the range of the reference equation for {self.fluid.name}, "
            f"{limits.T_min:.7g} to {limits.T_max:.7g} K. A cubic model, such as PR, has no such limit."
        )


@cache
def _limits(name: str) -> Limits:
    state = _state(name)
    p_min = saturated_state(state, _coolprop(), state.Ttriple())[0]
    return Limits(round(state.Ttriple(), 9), state.Tmax(), p_min, state.pmax())


def _vapor_pressure(state: Any, cp: Any) -> float:
    """psat of a saturated state.

    CoolProp's stored curve is off by about 1e-7 Pa, which is 31 % at methyl oleate's triple point. Below
    1 Pa, therefore, the equation is evaluated at the saturated vapor's density.
    """
    if state.p() >= _NOISY_BELOW:
        return state.p()
    vapor = state.saturated_vapor_keyed_output
    return vapor(cp.iZ) * vapor(cp.iDmolar) * state.gas_constant() * state.T()


def saturated_state(state: Any, cp: Any, T: float) -> tuple[float, float, float, float]:
    """p, v_liquid, v_vapor and h_vap from a CoolProp state."""
    state.update(cp.QT_INPUTS, 0, T)
    liquid, vapor = state.saturated_liquid_keyed_output, state.saturated_vapor_keyed_output
    h_vap = vapor(cp.iHmolar) - liquid(cp.iHmolar)
    return _vapor_pressure(state, cp), 1 / liquid(cp.iDmolar), 1 / vapor(cp.iDmolar), h_vap


def _place(state: Any, cp: Any, T: float, density: float) -> None:
    """Evaluate the equation at (T, ρ). Naming any one phase stops CoolProp from looking for two."""
    state.specify_phase(cp.iphase_gas)
    state.update(cp.DmolarT_INPUTS, density, T)


def _density(state: Any, cp: Any, T: float, p: float, density: float) -> float:
    """Newton's method along the isotherm. CoolProp's own flash refuses pressures beside psat."""
    for _ in range(100):
        _place(state, cp, T, density)
        excess = state.p() - p
        step = excess / state.first_partial_deriv(cp.iP, cp.iDmolar, cp.iT) if abs(excess) > 1e-14 * p else 0.0
        if abs(step) < 1e-9 * density:
            return density - step
        density = min(max(density - step, density * 1e-6), density * 1.2) if step < density else density / 2
    raise ValueError("no convergence")
