"""The saturation curve of an equation of which nothing is known, with three cases that published ones do not have.

A long chain has two critical points, and so a triple point of two gases and a liquid. A polymer's vapor pressure
underflows while its liquid is still hot. And an equation as it is printed may lose digits in a thin gas.
"""

from copy import copy
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.numerics.roots import solve
from binodal.eos.dome.coexistence import OVERFLOWS, UNDERFLOWS, UNSTABLE, Coexistence
from binodal.eos.dome.critical import CriticalPoint
from binodal.eos.dome.isotherms import Isotherms, least_volume

_HOT, _COLDEST_LIQUID = 100.0, 50.0  # K
_MOST_NOISE = 1e-8
_NEARBY = 1 + 1e-3 * np.arange(9)[:, None]
_SHARES = np.linspace(0, 1, 80)[:, None]


class AnyCurve(Coexistence):
    """Above a triple point, a second transition lies between the two volumes of `between_gases`."""

    between_gases, shortest_step = (np.nan, np.nan), 3e-5

    def __init__(self, equation: Isotherms, name: str, critical: CriticalPoint, goal: float, R: float) -> None:
        self._noises: dict[float, float] = {}
        super().__init__(equation, name, critical, goal, R)
        self._follow_the_liquid(goal)
        if triple := self._triple_point():
            self._warmer, (self.T_triple, pair) = copy(self), triple
            depth = np.sqrt(np.array([critical.T / self.T_triple - 1]))
            self._depths, self._path = [depth[0]], [self._straightened(depth, pair)[:, 0]]
            if self.needs_vapor or self.T_triple > self.T_low:
                self.needs_vapor = True
                self.T_low, self.ending = self._follow(goal)
            self._follow_the_liquid(goal)

    def _follow_the_liquid(self, goal: float) -> None:
        self.T_coldest = self.T_low
        if self.ending in (UNDERFLOWS, OVERFLOWS) and self.T_low > _HOT:
            self.needs_vapor = False
            self.T_coldest = min(self._follow(max(goal, _COLDEST_LIQUID))[0], self.T_low)

    def _next(self, depth: Array) -> Array | str:
        """The sixth differences of the vapor's Z show its rounding. Some equations are as noisy from the start."""
        if isinstance(found := super()._next(depth), str):
            return found
        vapor, expected = (self._volumes(depth, each)[1] for each in (found[:, None], self._expected(depth)))
        if expected < 100 * self.critical.v and abs(np.log(vapor / expected)) > 0.1:
            return UNSTABLE  # a dense vapor, too, may have leapt to another branch
        T, v = self._temperature(depth), vapor * _NEARBY
        noise = np.abs(np.diff(self.equation.isotherm(T).pressure(v) * v / (self.R * T), 6, axis=0)).max() / 20
        if not noise < max(_MOST_NOISE, 100 * next(iter(self._noises.values()), np.inf)):
            return f"rounding in its equation passes {_MOST_NOISE:g} of the pressure"
        self._noises[T[0]] = noise
        return found

    def noise(self, T: Array) -> Array:
        known, noises = np.transpose(sorted(self._noises.items()) or [(0, 0)])
        return np.exp(np.interp(T, known, np.log(np.maximum.accumulate(noises[::-1] + 1e-30)[::-1])))

    def _third_phase(self, T: Array) -> tuple[Array, Array, Array]:
        """The pair on this curve; and the volume of the stablest other phase at its pressure, with its excess of g/RT.

        That must lie outside the pair, since false loops lie between; and short of 2 v_min, where spurious ones do.
        """
        pair, isotherm, v_min = self.volumes(T), self.equation.isotherm(T), least_volume(self.equation, T)
        p, energy, columns = isotherm.pressure(pair[1]), self.equation.helmholtz_energy(T).residual, np.arange(T.size)

        def gibbs(v: Array) -> Array:
            return energy(v) - np.log(v) + p * v / (self.R * T)

        densest = np.where((v_min > 0) & (2 * v_min < pair[0]), 2 * v_min, pair[0])
        v = np.array([pair[0] * (densest / pair[0]) ** _SHARES, pair[1] * 1e4**_SHARES])
        g = gibbs(v)
        troughs = np.where((g[:, 1:-1] < g[:, :-2] - 1e-9) & (g[:, 1:-1] < g[:, 2:]), g[:, 1:-1], np.inf).reshape(
            -1, T.size
        )
        third = np.where(
            troughs.min(axis=0) < np.inf, v[:, 1:-1].reshape(-1, T.size)[troughs.argmin(axis=0), columns], np.nan
        )
        for _ in range(0 if np.isnan(third).all() else 8):
            third = third * np.exp(np.clip((isotherm.pressure(third) - p) / isotherm.modulus(third), -0.1, 0.1))
        return pair, third, np.nan_to_num(gibbs(third) - gibbs(pair[0]), nan=1.0)

    def _triple_point(self) -> tuple[float, Array] | None:
        """Where the pair first leaves the lower convex hull of the Helmholtz energy, and the pair that goes on."""
        T = self._temperature(np.array(self._depths))
        if not (first := int(np.argmax(self._third_phase(T)[2] < 0))):
            return None
        triple = solve(lambda T: self._third_phase(T)[2], T[first : first + 1], T[first - 1 : first])
        pair, third, _ = self._third_phase(triple)
        liquid, middle, vapor = np.sort(np.append(pair, third))
        if np.isnan(third[0]):
            return None
        self.between_gases = tuple(sorted((middle, third[0])))
        return float(triple[0]), np.array([[liquid], [vapor]])

    def volumes(self, T: Array) -> Array:
        warmer: Any = T > self.T_triple
        if not warmer.any():
            return super().volumes(T)
        v = np.empty((2, T.size))
        v[:, warmer], v[:, ~warmer] = self._warmer.volumes(T[warmer]), super().volumes(T[~warmer])
        return v

    def end_above(self, T: float, why: str) -> None:
        self.T_coldest = float(1.02 * T)
        if self.T_low < self.T_coldest:
            self.T_low, self.ending = self.T_coldest, why
