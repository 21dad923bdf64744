"""The outline of a phase's states: the limits of the model's range, and the ends of its metastable branches."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.values import only
from binodal.eos.formulas.regimes import STABLE, WANT_LIQUID, WANT_VAPOR
from binodal.eos.formulas.surface import Substance, Surface

_ALONG, _ACROSS = ((1 - np.cos(np.linspace(0, np.pi, count))) / 2 for count in (257, 129))  # crowded at both ends
_BELOW_TC = 1 - 1e-9

# Where a model's states go on without end, the outline is cut off, and left open.
_HOTTEST, _HIGHEST = 10.0, 1e3  # in Tc and pc
_THINNEST = 1e300  # m³/mol


class _Side(NamedTuple):
    T: Array
    v: Array
    is_open: Any

    def reversed(self) -> "_Side":
        return _Side(*(each[::-1] for each in self))


def _between(first: float, last: float, shares: Array, zero: float = 0.0) -> Array:
    """Evenly in the logarithm of the distance from `zero`, and with exactly these ends."""
    inner = zero + (first - zero) ** (1 - shares[1:-1]) * (last - zero) ** shares[1:-1]
    return np.concatenate([[first], inner, [last]])


class _Tracer:
    """Goes round the states of one phase, with T to the right and v upwards."""

    def __init__(self, solver: Any, substance: Substance, phase: float) -> None:
        self.solver, self.substance, self.formulas, self.phase, self.Tc = (
            solver,
            substance,
            substance.formulas,
            phase,
            solver.Tc,
        )
        # The model's limits of T. The outline runs from `cold` to `hot`, which may be short of them.
        (self.coldest, self.hottest), self.T_low = solver.state_range, substance.formulas.curves.T_low
        self.is_bounded = np.isfinite(solver.equation.pressure_range(np.array([self.Tc]))[1]).all()
        top = min(self.Tc * _BELOW_TC, self.hottest)
        self.cold = self._as_far_as_sound(top, self.T_low)
        limit = self.hottest if self.is_bounded else min(self.hottest, _HOTTEST * self.Tc)
        self.hot = self._as_far_as_sound(top, limit)
        vapor = self.formulas.curves.saturate_T(np.array([self.cold])).v_vapor[0]
        far = np.fmin(np.geomspace(1e40, 1, 41) * np.maximum(vapor, self.formulas.R * self.hot), _THINNEST)
        self.far = far[np.isfinite(self.formulas.modulus(np.full(far.size, self.hot), far)).argmax()]  # v² may overflow

    def _as_far_as_sound(self, start: float, end: float) -> float:
        """Far from where it was fitted, an ideal gas's cv may turn negative, and a vapor pressure underflow."""
        T = np.geomspace(start, end, 60)
        cp = self.substance.gas.at(T).cp
        unsound = ~(cp > self.formulas.R) & ~np.isnan(cp[0])  # a model may have no ideal gas at all
        if self.phase == STABLE:
            unsound |= (T < start) & ~(self.formulas.curves.saturate_T(T).v_vapor < _THINNEST / 1e6)
        return float(T[max(unsound.argmax() - 1, 0)]) if unsound.any() else end

    def _dense_edge(self, T: Array) -> _Side:
        if self.phase == WANT_VAPOR and T[0] < self.Tc:
            return _Side(T, self.formulas.branch_ends(T).v_vapor, T < 0)
        limit, floor = self.solver.equation.pressure_range(T)[1], np.nan_to_num(self.formulas.saturation_beside(T).p)
        p = np.where(np.isinf(limit), _HIGHEST * self.solver.pc, limit)
        v = self.formulas.state(T, p, WANT_LIQUID).v
        for _ in range(12):  # an equation may end short of that pressure
            if (lost := np.isnan(v)).any():
                p[lost] = (p + floor)[lost] / 2
                v[lost] = self.formulas.state(T[lost], p[lost], WANT_LIQUID).v
        return _Side(T, v, p < limit)

    def _thin_edge(self, T: Array) -> _Side:
        if T[0] < self.T_low:
            return _Side(T, self.formulas.state(T, self.solver.equation.pressure_range(T)[0], WANT_LIQUID).v, T < 0)
        if self.phase == WANT_LIQUID and T[0] < self.Tc:
            return _Side(T, self.formulas.branch_ends(T).v_liquid, T < 0)
        return _Side(T, np.full(T.size, self.far), T > 0)

    def _isotherm(self, dense: _Side, thin: _Side, end: int) -> list[_Side]:
        """From the dense edge to the thin one, in pieces that meet where it has kinks or bends most."""
        T, first, last = dense.T[end], dense.v[end], thin.v[end]
        saturated, vc = self.formulas.curves.saturate_T(np.array([T])), self.substance.v_critical
        inner = np.ravel(saturated[2:4]) if self.T_low <= T < 0.999 * self.Tc else np.array([vc, vc])
        inner = np.unique([*inner, 1e4 * inner[1]])
        is_open = (T == self.cold > self.T_low) or (T == self.hot < self.hottest)
        pole = 0.0 if self.is_bounded else 0.9999 * first  # a cubic's pressure leaps beside its covolume
        return [
            _Side(np.full(_ACROSS.size, T), _between(a, b, _ACROSS, pole), np.full(_ACROSS.size, is_open))
            for a, b in pairwise([first, *inner[(inner > first) & (inner < last)], last])
        ]

    def _loop(self, low: float, high: float) -> list[_Side]:
        T = _between(low, high, _ALONG)
        dense, thin = self._dense_edge(T), self._thin_edge(T)
        cold = [side.reversed() for side in self._isotherm(dense, thin, 0)[::-1]]
        return [dense, *self._isotherm(dense, thin, -1), thin.reversed(), *cold]

    def loops(self) -> list[list[_Side]]:
        """Below Tc, above it, and for a liquid that is colder than its triple point under pressure."""
        spans = [(self.cold, min(self.Tc * _BELOW_TC, self.hot)), (self.Tc, self.hot)]
        spans += [(self.coldest, self.T_low * _BELOW_TC)] * (self.phase != WANT_VAPOR)
        return [self._loop(low, high) for low, high in spans if low < high]

    def inner_states(self) -> Surface:
        """Some states well inside, by which to check the outline."""
        T = np.repeat(np.geomspace(self.cold, self.hot, 26)[1:-1], 6)
        shares = np.tile([1e-4, 0.01, 0.3, 1.5, 6.0, 30.0], T.size // 6)
        _, p, v, _ = self.formulas.state(T, shares * self.solver.pc, self.phase)
        x = self.substance.surface(T, v)
        return only(~(x.cv <= 0) & (v > 0), x._replace(p=p))

    def probes(self, dense: _Side) -> list[list[_Side]]:
        """Isotherms from the dense edge inwards, each a loop that goes there and back, and so encloses nothing."""
        T, v = (each[4::8] for each in dense[:2])
        inner = np.fmin(self.formulas.saturation_beside(T).v_liquid, self.substance.v_critical)
        shares = np.linspace(0, 1, 33)
        sides = [
            _Side(each + 0 * shares, _between(a, b, shares), shares < 0)
            for each, a, b in zip(T, v, inner, strict=True)
            if a < b
        ]
        return [[side, side.reversed()] for side in sides]


class Outline:
    """Its `states` run side after side, and loop after loop. Where it `is_open`, there may be more beyond."""

    def __init__(self, solver: Any, substance: Substance, phase: float) -> None:
        self.phase, self.Tc, self.pc, self.extrapolates = phase, solver.Tc, solver.pc, solver.extrapolates
        loops = (tracer := _Tracer(solver, substance, phase)).loops()
        size = sum(side.T.size for loop in loops for side in loop)
        if solver.extrapolates:  # deep in the solid, an equation has folds and holes that do not reach the outline
            loops += [probe for loop in loops for probe in tracer.probes(loop[0])]
        sides = [side for loop in loops for side in loop]
        T, v, is_open = (np.concatenate(each) for each in zip(*sides, strict=True))
        saturated = substance.formulas.curves.saturate_T(T)
        mixed = (phase == STABLE) & (T < solver.Tc) & (v >= saturated.v_liquid) & (v <= saturated.v_vapor)
        self.states = substance.equilibrium(T, v, np.where(mixed, 0.5, np.nan))
        self.inner_states = tracer.inner_states()
        self.is_open, self.is_probe = is_open, np.arange(T.size) >= size
        self.is_unsound = self.states.cv < -1e-2 * substance.formulas.R  # a branch may end where cv is 0
        self.side_ends = np.cumsum([side.T.size for side in sides])[:-1]
        self.loop_ends = np.cumsum([sum(side.T.size for side in loop) for loop in loops])[:-1]
