"""The coexisting volumes, by Newton's method on equal p and g.

Following the curve down from the critical point keeps to the right loop, whatever others an isotherm has.
"""

from collections.abc import Callable

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import ModelError
from binodal.eos.dome.critical import CriticalPoint
from binodal.eos.dome.isotherms import NEAR, Isotherms, least_volume, pressure_steps
from binodal.eos.fluid import R

_FIRST = 0.01  # the depth √(Tc/T − 1) at which following starts
_NEAREST = 1e-10  # in 1 − Tr. Nearer, rounding hides the loop, and the phases close in as a square root.
_SIDE = np.append(0, np.geomspace(1e-5, 1, 100))[:, None]
_BENDS = 0.02  # how far the liquid may lie from where it was expected, in ln(v − v_min)
_LONGEST = np.array([[0.3], [30.0]])  # Newton's steps, for the liquid and the vapor
_SHORT = 1.01  # where a curve fails it turns too abruptly for a table, so it ends this much warmer
_THINNEST = 1e100  # m³/mol. A thinner vapor is kept at this volume, and `thinning` says how much thinner it is.
UNDERFLOWS, OVERFLOWS = "its vapor pressure underflows", "its equation gives no finite number"
UNSTABLE = "its liquid and its vapor are no longer both stable"

Soundness = Callable[[Array, Array], Array]


def _imbalance(equation: Isotherms, T: Array, v: Array, gas_constant: float) -> Array:
    """For the liquid and the vapor, the rise in p that would make both p and g equal."""
    isotherm = equation.isotherm(T)
    p = isotherm.pressure(v)
    g = gas_constant * T * (equation.helmholtz_energy(T).residual(v) - np.log(v)) + p * v
    return (g[0] - g[1] - (p[0] - p[1]) * v[::-1]) / (v[1] - v[0])


def _imbalance_by_integrals(equation: Isotherms, T: Array, v: Array, v_critical: float, nodes: int) -> Array:
    """The same, as ∫ (v − v_other) dp along the loop."""
    middle, isotherm = np.clip(v_critical, *v), equation.isotherm(T)
    (liquid, up), (vapor, down) = (pressure_steps(isotherm, middle, end, nodes) for end in v)
    return np.array([((liquid - other) * up - (vapor - other) * down).sum(axis=0) for other in v[::-1]]) / (v[1] - v[0])


class Coexistence:
    """An equation's saturated volumes from Tc down to `T_low`. If that is short of the goal, `ending` says why.

    `is_sound(T, volumes)` may end the curve sooner. Integrals along an isotherm take so many `nodes`.
    """

    T_triple = np.nan  # where it goes on with another liquid or vapor, if it does
    needs_vapor, shortest_step = True, 1e-3

    def __init__(
        self,
        equation: Isotherms,
        name: str,
        critical: CriticalPoint,
        goal: float,
        gas_constant: float = R,
        is_sound: Soundness | None = None,
        nodes: int = 16,
    ) -> None:
        self.equation, self.critical, self.R, self._is_sound = equation, critical, gas_constant, is_sound
        self.nodes, T = nodes, self._temperature(np.array([_FIRST]))
        self._free = critical.v - least_volume(equation, np.array([critical.T]))[0]
        around = np.array([[critical.v - self._free / 3], [critical.v + self._free / 2]])
        self._top = self._solve(T, self._common_tangent(T, around))
        if np.isnan(self._top).any():
            raise ModelError(f"{name} has no two phases just below its critical point, {critical.T:.7g} K.")
        self._depths, self._path = [_FIRST], [self._straightened(np.array([_FIRST]), self._top)[:, 0]]
        self.T_low, self.ending = self._follow(goal)
        self.T_coldest = self.T_low  # that of its liquid alone

    def _temperature(self, depth: Array) -> Array:
        return self.critical.T / (1 + depth * depth)

    def _straightened(self, depth: Array, v: Array) -> Array:
        """Functions of the volumes that change slowly, from the critical point to the coldest vapor."""
        free = v[0] - least_volume(self.equation, self._temperature(depth))
        return np.log([free / self._free, v[1] / self.critical.v]) / [depth, depth * (1 + depth)]

    def _volumes(self, depth: Array, straight: Array) -> Array:
        liquid, vapor = np.exp(straight * [depth, depth * (1 + depth)])
        v_min = least_volume(self.equation, self._temperature(depth))
        return np.array([v_min + self._free * liquid, np.minimum(self.critical.v * vapor, _THINNEST)])

    def _common_tangent(self, T: Array, outside: Array) -> Array:
        """The stable pair between two volumes, on a grid. Just below Tc an isotherm may have two loops."""
        centre, last, columns = 1 / self.critical.v, _SIDE.size - 1, np.arange(T.size)
        offset = np.concatenate([_SIDE[:0:-1] * (1 / outside[1] - centre), _SIDE * (1 / outside[0] - centre)]) + 0 * T
        rho = centre + offset
        energy = self.equation.isotherm(T).modulus(1 / rho) / rho**2
        for _ in range(2):  # integrated from its second derivative, it keeps all its digits
            energy = np.cumsum([0 * T, *((energy[1:] + energy[:-1]) / 2 * np.diff(rho, axis=0))], axis=0)
            energy -= energy[last]
        slope = 0 * T
        for _ in range(12):
            tilted = energy - slope * offset
            pair = np.array([last + 1 + tilted[last + 1 :].argmin(axis=0), tilted[:last].argmin(axis=0)]), columns
            slope = np.subtract(*energy[pair]) / np.subtract(*rho[pair])
        return 1 / rho[pair]

    def _solve(self, T: Array, v: Array) -> Array:
        """NaN unless it converges to two distinct and stable phases."""
        result, left, last = np.full(v.shape, np.nan), np.arange(T.size), np.full(T.size, np.inf)
        for _ in range(16):
            near, rise = np.log(v[1] / v[0]) < NEAR, np.empty(v.shape)
            if near.any():
                rise[:, near] = _imbalance_by_integrals(self.equation, T[near], v[:, near], self.critical.v, self.nodes)
            if not near.all():
                rise[:, ~near] = _imbalance(self.equation, T[~near], v[:, ~near], self.R)
            isotherm = self.equation.isotherm(T)
            modulus, free = isotherm.modulus(v), v - isotherm.v_min
            step = rise / modulus * v / free
            step[1, (v[1] >= _THINNEST) & (step[1] < 0)] = 0
            v = np.minimum(v + free * np.expm1(-np.clip(step, -_LONGEST, _LONGEST)), _THINNEST)
            # Newton's error is the square of its step, until the equation's own rounding stops it falling.
            size = np.abs(step).max(axis=0) / np.minimum(np.log(v[1] / v[0]), 1)
            sound = (modulus > 0).all(axis=0) & (v[1] > v[0]) & np.isfinite(v[1] + size)
            done = sound & ((size < 1e-8) | ((size > last / 2) & (np.abs(step).max(axis=0) < 1e-7) & (size < 1e-2)))
            result[:, left[done]] = v[:, done]
            if not (going := sound & ~done).any():
                break
            T, v, left, last = T[going], v[:, going], left[going], size[going]
        return result

    def thinning(self, T: Array, v: Array) -> Array:
        """How far the vapor lies beyond `_THINNEST`, in ln v. There it is an ideal gas."""
        if not (thin := v[1] >= _THINNEST).any():
            return np.zeros(T.size)
        return np.where(thin, -_imbalance(self.equation, T, v, self.R)[1] / self.equation.isotherm(T).pressure(v[1]), 0)

    def noise(self, T: Array) -> Array:
        """The relative rounding in its pressures, if that is known to be more than a few digits."""
        return np.zeros(T.size)

    def _expected(self, depth: Array) -> Array:
        """The path's point at this depth, from the last three."""
        depths, path = self._depths[-3:], self._path[-3:]
        return np.polyfit(np.subtract(depths, depth), path, len(depths) - 1)[-1][:, None]

    def _next(self, depth: Array) -> Array | str:
        """The path's point at this depth, or why it has none."""
        T, expected = self._temperature(depth), self._expected(depth)
        guess = self._volumes(depth, expected)
        if not guess[0, 0] > least_volume(self.equation, T)[0] * (1 + 1e-9):
            return "its liquid reaches v_min"
        if not np.isfinite(self.equation.isotherm(T).modulus(guess)).all():
            return OVERFLOWS
        found = self._straightened(depth, v := self._solve(T, guess))
        if not abs(found[0, 0] - expected[0, 0]) * depth[0] < _BENDS * min(1.0, 5 * depth[0]):
            return UNSTABLE
        if self.needs_vapor and v[1, 0] >= _THINNEST:
            if not (vapor := v[1] * np.exp(self.thinning(T, v))) < 1e290:
                return UNDERFLOWS
            isotherm = self.equation.isotherm(T)
            if not np.abs(isotherm.modulus(vapor) * vapor / (isotherm.pressure(v[1]) * v[1]) - 1) < 1e-12:
                return OVERFLOWS
        if self._is_sound and not self._is_sound(T, v).all():
            return "its equation turns unsound"
        return found[:, 0]

    def _follow(self, goal: float) -> tuple[float, str]:
        """Add to the path. Returns the temperature at which it ends, and why, if that is short of the goal."""
        deepest, step = np.sqrt(self.critical.T / goal - 1), _FIRST / 2
        while (depth := self._depths[-1]) < deepest:
            ahead = deepest if depth + 1.2 * step > deepest else depth + step
            try:
                found = self._next(np.array([ahead]))
            except (ValueError, ArithmeticError) as error:  # a user's function may refuse what it was not made for
                found = f"its equation raises {error!r}"
            if not isinstance(found, str):
                self._depths.append(ahead)
                self._path.append(found)
                step = min(2 * step, 0.5 * ahead, 0.05 + 0.15 * ahead)
            elif (step := step / 3) < self.shortest_step * depth:
                T = float(self.critical.T / (1 + depth * depth))
                return min(T * _SHORT, (T + self.critical.T) / 2), found
        return goal, ""

    def volumes(self, T: Array) -> Array:
        """The liquid's and the vapor's, for temperatures below Tc."""
        wanted, T = T, np.minimum(T, self.critical.T * (1 - _NEAREST))
        depth = np.sqrt((self.critical.T - T) / T)
        guess = self._volumes(
            depth, np.array([np.interp(depth, self._depths, row) for row in np.transpose(self._path)])
        )
        if (top := depth < _FIRST).any():
            guess[:, top] = self._common_tangent(T[top], self.critical.v + 1.2 * (self._top - self.critical.v))
        v = self._solve(T, guess)
        closing = np.sqrt((self.critical.T - wanted) / (self.critical.T - T))
        return np.where(wanted > T, v.mean(axis=0) + (v - v.mean(axis=0)) * closing, v)
