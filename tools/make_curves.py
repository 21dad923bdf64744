"""Write eos/cubic/data/curves.npz: each family of cubics solved once, in high precision, as polynomials.

In the variables of eos/cubic/model.py, saturation and the spinodals depend on r = θ/θc alone. With y = v/b,
x = √(1 − 1/r) and I = ∫ dy / (y² + u y + w) from liquid to vapor, each table holds four smooth functions:

    saturation, in x    G, y_liquid, ΔZ/x, θc I/x          where B/Bc = r exp[−K (r − 1) + x² G]
    slopes, in x        d ln B/dr, r² d² ln B/dr², 0, 0
    spinodal, in t      y_liquid, y_vapor/r, B_liquid/(Bc r), r B_vapor/Bc      where t = x / (x + 1/√r)

The factors of x and r take out the behaviour at both ends, so relative accuracy holds from Tc to T = 0.
"""

from collections.abc import Callable
from typing import Any

import mpmath
import numpy as np
from mpmath import mpf

from binodal.core.engine.table import TERMS
from binodal.eos.cubic import CUBICS
from binodal.eos.cubic.curves import SEGMENTS
from binodal.eos.cubic.tables import family_key
from tools.published import ROOT

DIGITS = 170
EDGE = "1e-20"  # the ends of a table are limits; this close, they are reached to double precision


def newton(f: Callable[[Any], tuple[Any, Any]], low: Any, high: Any, x: Any) -> Any:
    """The root in (low, high) of a rising function that returns its value and slope."""
    for _ in range(2000):
        value, slope = f(x)
        low, high = (x, high) if value < 0 else (low, x)
        step = value / slope if slope else high - low
        if abs(step) <= mpf(10) ** -110 * (1 + abs(x)):
            return x - step
        x = x - step if low < x - step < high else (low + high) / 2
    raise ArithmeticError("no convergence")


class Family:
    """The reduced cubic with constants u and w."""

    def __init__(self, u: float, w: float) -> None:
        self.u, self.w = mpf(u), mpf(w)
        self.linear, self.square = 2 + self.u, 1 + self.u + self.w
        self.s_c = mpmath.findroot(lambda s: self.square * s * s * (self.linear * s + 3) - 1, 0.4)
        self.B_c = self.square * self.s_c**3
        self.theta_c = self.linear + self.square * (3 * self.s_c - self.B_c)
        self.K = self.theta_c * self.tail(mpf(1))

    def tail(self, y: Any) -> Any:
        """∫ dy / (y² + u y + w) from y to infinity."""
        root = mpmath.sqrt(self.u**2 - 4 * self.w)
        return mpmath.log1p(2 * root / (2 * y + self.u - root)) / root if root else 2 / (2 * y + self.u)

    def pressure(self, theta: Any, s: Any) -> tuple[Any, Any]:
        """B and dB/ds."""
        E = 1 + s * (self.linear + s * self.square)
        return s - theta * s * s / E, 1 - theta * s * (2 + self.linear * s) / E**2

    def spinodals(self, theta: Any) -> tuple[Any, Any]:
        """s of the liquid and of the vapor."""

        def excess(ln_s: Any, sign: int) -> tuple[Any, Any]:
            s = mpmath.exp(ln_s)
            E, F = 1 + s * (self.linear + s * self.square), 2 + self.linear * s
            slope = 2 * s * (self.linear + 2 * s * self.square) / E - 1 - self.linear * s / F
            return sign * mpmath.log(E * E / (theta * s * F)), sign * slope

        centre, reach = mpmath.log(self.s_c), mpmath.log(theta) + 5
        offset = mpmath.sqrt(mpmath.log(theta / self.theta_c))
        liquid = newton(lambda z: excess(z, 1), centre, centre + reach, centre + offset)
        vapor = newton(lambda z: excess(z, -1), centre - reach, centre, centre - offset)
        return mpmath.exp(liquid), mpmath.exp(vapor)

    def coexistence(self, theta: Any) -> tuple[Any, Any, Any]:
        """ln B, y_liquid and y_vapor with equal areas (Yu & Chen, eqs A11 and A17, in logarithms)."""
        s_liquid, s_vapor = self.spinodals(theta)
        B_low, B_high = self.pressure(theta, s_liquid)[0], self.pressure(theta, s_vapor)[0]

        def roots(B: Any) -> tuple[Any, Any]:
            def excess(k: Any, scale: Any) -> tuple[Any, Any]:
                value, slope = self.pressure(theta, k * scale)
                return (value - B) / scale, slope

            top = B + theta / self.square
            liquid = newton(lambda k: excess(k, top), s_liquid / top, mpf(1), mpf(1))
            return liquid * top, B * newton(lambda k: excess(k, B), mpf(0), min(s_vapor / B, 10), mpf(1))

        def imbalance(ln_B: Any) -> tuple[Any, Any]:
            B = mpmath.exp(ln_B)
            liquid, vapor = roots(B)
            delta_z = B / vapor - B / liquid
            area = mpmath.log(liquid / vapor) - theta * (self.tail(1 + 1 / liquid) - self.tail(1 + 1 / vapor))
            return delta_z - area, delta_z

        low = mpmath.log(B_low) if B_low > 0 else -10 * theta
        ln_B = newton(imbalance, low, mpmath.log(B_high), mpmath.log((max(B_low, 0) + B_high) / 2))
        liquid, vapor = roots(mpmath.exp(ln_B))
        return ln_B, 1 + 1 / liquid, 1 + 1 / vapor

    def saturation_and_slopes(self, x: Any) -> list[Any]:
        r = 1 / (1 - x * x)
        theta = self.theta_c * r
        ln_B, *ys = self.coexistence(theta)
        B = mpmath.exp(ln_B)
        delta_z, integral = B * (ys[1] - ys[0]), self.tail(ys[0]) - self.tail(ys[1])
        first = -integral / delta_z  # Clapeyron
        # Differentiate Clapeyron along the curve; each phase stays on its isotherm.
        E = [y * y + self.u * y + self.w for y in ys]
        dB_dy = [-self.pressure(theta, 1 / (y - 1))[1] / (y - 1) ** 2 for y in ys]
        dy = [(B * first + 1 / e) / slope for e, slope in zip(E, dB_dy, strict=True)]
        second = -(dy[1] / E[1] - dy[0] / E[0] + first * B * (dy[1] - dy[0])) / delta_z - first**2
        G = (ln_B - mpmath.log(self.B_c * r) + self.K * (r - 1)) / x**2
        return [G, ys[0], delta_z / x, self.theta_c * integral / x, self.theta_c * first, theta**2 * second, 0, 0]

    def spinodal(self, t: Any) -> list[Any]:
        r = 1 + (t / (1 - t)) ** 2
        theta = self.theta_c * r
        liquid, vapor = self.spinodals(theta)
        B_liquid, B_vapor = (self.pressure(theta, s)[0] / self.B_c for s in (liquid, vapor))
        return [1 + 1 / liquid, (1 + 1 / vapor) / r, B_liquid / r, B_vapor * r]


def segment(f: Callable[[Any], list[Any]], number: int) -> list[list[float]]:
    """Coefficients, by power and then by function, that interpolate f at one segment's Lobatto nodes."""
    nodes = [(1 - mpmath.cospi(mpf(k) / (TERMS - 1))) / 2 for k in range(TERMS)]
    edge = mpf(EDGE)
    values = mpmath.matrix([f(min(max((number + t) / SEGMENTS, edge), 1 - edge)) for t in nodes])
    powers = mpmath.matrix([[t**k for k in range(TERMS)] for t in nodes])
    return [[float(c) for c in row] for row in (powers**-1 * values).tolist()]


def build(u: float, w: float) -> np.ndarray:
    """K, then the saturation, slopes and spinodal tables, end to end."""
    with mpmath.workdps(DIGITS):
        family = Family(u, w)
        both = np.array([segment(family.saturation_and_slopes, k) for k in range(SEGMENTS)])
        spinodal = np.array([segment(family.spinodal, k) for k in range(SEGMENTS)])
        return np.concatenate([[float(family.K)], both[..., :4].ravel(), both[..., 4:].ravel(), spinodal.ravel()])


if __name__ == "__main__":
    families = sorted({(cubic.u, cubic.w) for cubic in CUBICS.values()})
    np.savez(ROOT / "eos" / "cubic" / "data" / "curves.npz", **{family_key(*uw): build(*uw) for uw in families})
