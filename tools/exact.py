"""The cubics solved in 80-digit arithmetic, straight from Yu & Chen's eqs A6 to A19.

The tests and the accuracy benchmark judge by this. It works in T, p and v, and shares no equation or
constant with the library or with tools/make_curves.py.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import mpmath

mp = mpmath.mp.clone()
mp.dps = 80
mpf = mp.mpf
R = mpf("8.31446261815324")

_DELTAS = {"PR": (1 + mp.sqrt(2), 1 - mp.sqrt(2)), "SRK": (1, 0), "RK": (1, 0), "VdW": (0, 0)}
_OMEGAS = {"SRK": (1 / (9 * (mp.cbrt(2) - 1)), (mp.cbrt(2) - 1) / 3), "VdW": (mpf(27) / 64, mpf(1) / 8)}
_X = 1 / (1 + mp.cbrt(4 - mp.sqrt(8)) + mp.cbrt(4 + mp.sqrt(8)))  # b/vc of Peng–Robinson
_OMEGAS |= {"RK": _OMEGAS["SRK"], "PR": ((8 + 40 * _X) / (49 - 37 * _X), _X / (3 + _X))}
_KAPPAS = {"PR": ("0.37464", "1.54226", "-0.26992"), "SRK": ("0.480", "1.574", "-0.176"), "VdW": ("0",)}


def classic_alpha(name: str, omega: float) -> Callable[[Any], Any]:
    if name == "RK":
        return lambda Tr: 1 / mp.sqrt(Tr)
    kappa = sum(mpf(c) * mpf(omega) ** k for k, c in enumerate(_KAPPAS[name]))
    return lambda Tr: (1 + kappa * (1 - mp.sqrt(Tr))) ** 2


class Exact:
    """One cubic for one fluid."""

    def __init__(self, name: str, Tc: float, pc: float, omega: float, alpha: Any = None, translation: float = 0):
        self.Tc, self.pc, self.c = mpf(Tc), mpf(pc), mpf(translation)
        self.d1, self.d2 = _DELTAS[name]
        self.b = _OMEGAS[name][1] * R * self.Tc / self.pc
        alpha = alpha or classic_alpha(name, omega)
        self.a = lambda T: _OMEGAS[name][0] * (R * self.Tc) ** 2 / self.pc * alpha(T / self.Tc)
        self.vc = (R * self.Tc / self.pc - self.b * (self.d1 + self.d2 - 1)) / 3
        self.saturation = cache(self._saturation)

    def _pressure(self, T: Any, a: Any, v: Any) -> tuple[Any, Any]:
        """p and ∂p/∂v, before translation."""
        first, second = v + self.d1 * self.b, v + self.d2 * self.b
        return (
            R * T / (v - self.b) - a / (first * second),
            -R * T / (v - self.b) ** 2 + a * (first + second) / (first * second) ** 2,
        )

    def pressure(self, T: Any, v: Any) -> Any:
        return self._pressure(mpf(T), self.a(mpf(T)), mpf(v) + self.c)[0]

    def _attraction(self, v1: Any, v2: Any) -> Any:
        """∫ dv / [(v + δ1 b)(v + δ2 b)]."""
        if self.d1 == self.d2:
            return 1 / v1 - 1 / v2
        ends = [mp.log((v + self.d1 * self.b) / (v + self.d2 * self.b)) for v in (v1, v2)]
        return (ends[0] - ends[1]) / ((self.d1 - self.d2) * self.b)

    def _bisect(self, f: Callable[[Any], Any], low: Any, high: Any, steps: int) -> Any:
        """The volume at which f goes from negative to positive, halving in ln(v − b)."""
        for _ in range(steps):
            middle = self.b + mp.sqrt((low - self.b) * (high - self.b))
            low, high = (middle, high) if f(middle) < 0 else (low, middle)
        return low

    def _spinodal(self, T: Any, steps: int) -> list[Any]:
        a = self.a(T)
        liquid = self._bisect(lambda v: self._pressure(T, a, v)[1], self.b * (1 + mpf("1e-9")), self.vc, steps)
        vapor = self._bisect(lambda v: -self._pressure(T, a, v)[1], self.vc, self.vc * 10**9, steps)
        return [self._pressure(T, a, liquid)[0], liquid, self._pressure(T, a, vapor)[0], vapor]

    def spinodal(self, T: float) -> list[float]:
        """p_liquid, v_liquid, p_vapor, v_vapor."""
        p_liquid, v_liquid, p_vapor, v_vapor = self._spinodal(mpf(T), 70)
        return [float(x) for x in (p_liquid, v_liquid - self.c, p_vapor, v_vapor - self.c)]

    def _volume(self, T: Any, p: Any, low: Any, high: Any) -> Any:
        a = self.a(T)
        v = self._bisect(lambda v: p - self._pressure(T, a, v)[0], low, high, 48)
        for _ in range(60):
            value, slope = self._pressure(T, a, v)
            v -= (step := (value - p) / slope)
            if abs(step) < mpf("1e-55") * v:
                return v
        raise ArithmeticError("no convergence")

    def _saturation(self, T: Any) -> list[Any]:
        """p, v_liquid, v_vapor, h_vap, by Newton's method on the equal areas (eq A10)."""
        T = mpf(T)
        a = self.a(T)
        p_low, v_low, p_high, v_high = self._spinodal(T, 50)
        p = (max(p_low, 0) + p_high) / 2
        for _ in range(60):
            liquid = self._volume(T, p, self.b * (1 + mpf("1e-9")), v_low)
            vapor = self._volume(T, p, v_high, 2 * R * T / p + v_high)
            attraction = self._attraction(liquid, vapor)
            area = R * T * mp.log((vapor - self.b) / (liquid - self.b)) - a * attraction
            step = area / (p * (vapor - liquid)) - 1
            if abs(step) < mpf("1e-45"):
                h_vap = (a - T * mp.diff(self.a, T)) * attraction + p * (vapor - liquid)
                return [p, liquid - self.c, vapor - self.c, h_vap]
            p *= mp.exp(step)
        raise ArithmeticError("no convergence")

    def slopes(self, T: float) -> tuple[float, float]:
        """dp/dT and d²p/dT², by differences so fine that they are exact to 20 digits."""
        h = mpf("1e-11") * T
        low, middle, high = (self.saturation(mpf(T) + k * h)[0] for k in (-1, 0, 1))
        return float((high - low) / (2 * h)), float((high - 2 * middle + low) / h**2)

    def temperature(self, p: float, near: float) -> Any:
        """The saturation temperature, by Newton's method from a temperature `near` it."""
        T = mpf(near)
        for _ in range(3):
            psat, liquid, vapor, h_vap = self.saturation(T)
            T -= mp.log(psat / p) * psat * T * (vapor - liquid) / h_vap
        return T

    def volumes(self, T: float, p: float) -> list[float]:
        """Every physical root at (T, p), smallest first."""
        T, p, b = mpf(T), mpf(p), self.b
        u, w, a = (self.d1 + self.d2) * b, self.d1 * self.d2 * b * b, self.a(T)
        powers = [p, p * (u - b) - R * T, p * (w - u * b) - R * T * u + a, -(p * w * b + R * T * w + a * b)]
        size = len(powers) - 1 if p else 2
        companion = mp.matrix(size)
        for k in range(size):
            companion[0, k] = -powers[k - size] / powers[-size - 1]
            if k:
                companion[k, k - 1] = 1
        roots = mp.eig(companion, right=False)
        return sorted(float(v.real - self.c) for v in roots if abs(v.imag) < mpf("1e-40") and v.real > b)

    def ln_fugacity(self, T: Any, v: Any) -> Any:
        """ln(f/Pa) at (T, v), from the residual Helmholtz energy."""
        T, v = mpf(T), mpf(v) + self.c
        a = self.a(T)
        p = self._pressure(T, a, v)[0]
        residual = -mp.log(1 - self.b / v) - a / (R * T) * self._attraction(v, mpf("1e400"))
        return residual + p * (v - self.c) / (R * T) - 1 + mp.log(R * T / v)
