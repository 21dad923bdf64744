"""Saturation and spinodals of a reference equation in extended precision, for tools/make_reference_curves.py.

It needs a long double with 64 bits or more in its mantissa, as on x86 or ARM Linux. Beside the critical point,
where the equations for equal p and g lose more digits than that spares, it goes on in 70-digit arithmetic.
"""

from functools import cached_property
from typing import Any

import CoolProp.CoolProp as CP
import numpy as np

from binodal.eos.coefficients import equations
from binodal.eos.helmholtz import Residual
from binodal.eos.reference.files.entry import COLUMNS
from binodal.eos.reference.terms import NonAnalytic, residual_of
from tools.exact_reference import ExactReference, mpf

Long = np.longdouble
_NEAR_CRITICAL = 3e-4  # in 1 − Tr
_SCAN = 160


def long(value: Any) -> Any:
    return Long(float(value)) + Long(float(value - float(value)))


def _exact(value: Any) -> Any:
    return mpf(float(value)) + mpf(float(value - float(value)))


class Equation:
    """All arrays are long doubles. Densities are reduced, and pressures are p/(ρ_reducing R T)."""

    def __init__(self, name: str) -> None:
        if np.finfo(Long).nmant < 63:
            raise SystemExit("This needs a long double of at least 80 bits.")
        self.data = data = equations()[name]
        self.R, self.T_reducing, self.rho_reducing = (Long(data[key]) for key in ("R", "T_reducing", "rho_reducing"))
        self.terms = np.array([row + [0] * (len(COLUMNS) - len(row)) for row in data["residual"]], dtype=Long).T[
            ..., None
        ]
        self.exact, self.guide = ExactReference(name), CP.AbstractState("HEOS", name)

    @cached_property
    def critical(self) -> tuple[Any, Any, Any]:
        """T, p and ρ."""
        return self.exact.critical_point(self.guide.T_critical(), self.guide.rhomolar_critical())

    def isotherms(self, T: Any) -> Any:
        """A function from δ to the derivatives of αʳ, in the precision of T."""
        n, t, d, g, l, eta, epsilon, beta, gamma, k, m, q, b = self.terms.astype(T.dtype)
        tau = self.data["T_reducing"] / T
        power, inverse = k * tau**m, np.where(b == 0, 0, 1 / (q * (tau - gamma) ** 2 + b + (b == 0)))
        fall = 2 * q * tau * (tau - gamma) * inverse
        factor = n * tau**t * np.exp(inverse - power - beta * (tau - gamma) ** 2)
        by_t = t - 2 * beta * tau * (tau - gamma) - m * power - fall * inverse
        by_tt = -t - 2 * beta * tau**2 - m * (m - 1) * power + 2 * inverse * (fall**2 - q * tau**2 * inverse)
        whole_d, whole_l = d[:, 0].astype(int), l[:, 0].astype(int)

        def at(delta: Any) -> Residual:
            powers = np.cumprod([np.ones_like(delta), *[delta] * 15], axis=0)
            damping, pull = g * powers[whole_l], eta * (delta - epsilon)
            term = factor * powers[whole_d] * np.exp(-damping - pull * (delta - epsilon))
            by_d = d - l * damping - 2 * delta * pull
            by_dd = -d - l * (l - 1) * damping - 2 * eta * delta**2
            weights = (1, by_d, by_d**2 + by_dd, by_t, by_d * by_t, by_t**2 + by_tt)
            total = np.array([(term * weight).sum(axis=0) for weight in weights])
            for c in self.data["critical"]:
                total += residual_of(NonAnalytic(*np.array(c, dtype=T.dtype)).sums(tau, delta))
            return Residual(*total)

        return at

    def ideal(self, T: Any) -> tuple[Any, Any, Any]:
        """α⁰ − ln δ, τ α⁰′ and τ² α⁰″."""
        tau, terms = self.T_reducing / T, self.data["ideal"]
        (a0, a1, a2, a3), ln_tau = terms["a"], np.log(tau)
        total = np.array(
            [a0 + a1 * tau + (a2 + a3 * tau) * ln_tau, a1 * tau + a2 + a3 * tau * (ln_tau + 1), a3 * tau - a2]
        )
        for n, t in terms["powers"]:
            total += np.multiply.outer([1, t, t * (t - 1)], n * tau**t)
        for n, theta, c in terms["modes"]:
            x = c * np.exp(-theta * tau)
            total += n * np.array([np.log1p(x), -theta * tau * x / (1 + x), (theta * tau / (1 + x)) ** 2 * x])
        return tuple(total)

    def _guess(self, T: Any) -> Any:
        """CoolProp's stored densities. Closer to Tc than they hold, a search on a grid, and then the square root."""
        Tc, centre = long(self.critical[0]), long(self.critical[2]) / self.rho_reducing
        rows = []
        for each in T:
            if each < self.guide.Tmin() - 0.1:
                along, densities = (part[..., ::-1].astype(float) for part in self.supercooled)
                rows.append([np.exp(np.interp(-1 / float(each), -1 / along, np.log(row))) for row in densities])
                continue
            self.guide.update(CP.QT_INPUTS, 0, float(np.clip(each, self.guide.Tmin(), Tc * (1 - 1e-6))))
            pair = (
                np.array([self.guide.rhomolar(), self.guide.saturated_vapor_keyed_output(CP.iDmolar)])
                / self.rho_reducing
            )
            if (below := 1 - each / Tc) < 1e-6:
                searched = max(below, 1e-13)
                pair = centre + (self._common_tangent(Tc * (1 - searched), centre, pair) - centre) * np.sqrt(
                    below / searched
                )
            rows.append(pair)
        return np.transpose(rows).astype(Long)

    @cached_property
    def supercooled(self) -> tuple[Any, Any]:
        """T and both densities, down from where CoolProp's curve ends. It is followed while both phases stay stable
        and the liquid's volume changes gently, at most to half the equation's lowest temperature."""
        top = Long(self.guide.Tmin())
        T, path = [top], [np.ravel(self.coexistence(np.array([top])))]
        for each in np.arange(top, self.data["T_min"] / 2, -top / 400)[1:]:
            here, start = np.array([each]), path[-1] ** 2 / path[max(len(path) - 2, 0)]
            try:
                with np.errstate(all="ignore"):
                    pair = self._equilibrium(here, start[:, None])
            except ArithmeticError:
                break
            r = self.isotherms(here)(pair.ravel())
            stable = np.all(1 + 2 * r.a01 + r.a02 > 0) and np.all(r.a20 < -self.ideal(here)[2])
            if not (stable and 1e-100 < pair[1, 0] < path[-1][1] and abs(pair[0, 0] / path[-1][0] - 1) < 0.005):
                break
            T, path = [*T, each], [*path, pair.ravel()]
        return np.array(T), np.transpose(path)

    def _common_tangent(self, T: Any, centre: Any, outside: Any) -> Any:
        """The stable pair, also where an isotherm has two loops, as chlorine's do."""
        side = np.append(0, np.geomspace(1e-6, 1.2, 600))
        delta = centre + np.concatenate([side[:0:-1] * (outside[1] - centre), side * (outside[0] - centre)])
        r = self.isotherms(np.array([T]))(delta)
        energy = (1 + 2 * r.a01 + r.a02) / delta
        for _ in range(2):  # integrated from its second derivative, it keeps all its digits
            energy = np.append(0, np.cumsum((energy[1:] + energy[:-1]) / 2 * np.diff(delta)))
            energy -= energy[side.size - 1]
        slope = 0
        for _ in range(30):
            tilted = energy - slope * delta
            vapor, liquid = tilted[: side.size - 1].argmin(), side.size + tilted[side.size :].argmin()
            slope = (energy[liquid] - energy[vapor]) / (delta[liquid] - delta[vapor])
        return delta[[liquid, vapor]]

    def coexistence(self, T: Any) -> tuple[Any, Any]:
        """Both densities, by Newton's method on equal p and g."""
        liquid, vapor = self._guess(T)
        near = np.flatnonzero(T > (1 - _NEAR_CRITICAL) * long(self.critical[0]))
        far = np.setdiff1d(np.arange(T.size), near)
        for i in near:
            start = (_exact(each[i] * self.rho_reducing) for each in (liquid, vapor))
            liquid[i], vapor[i] = (
                long(rho / self.exact.rho_reducing) for rho in self.exact.coexistence(_exact(T[i]), *start)[1:]
            )
        liquid[far], vapor[far] = self._equilibrium(T[far], np.array([liquid[far], vapor[far]]))
        return liquid, vapor

    def _equilibrium(self, T: Any, delta: Any) -> Any:
        at = self.isotherms(T)
        for _ in range(50):
            r = Residual(*np.stack([at(each) for each in delta], axis=1))
            p, slope, g = delta * (1 + r.a01), 1 + 2 * r.a01 + r.a02, r.a00 + r.a01 + np.log(delta)
            common = (g[0] - g[1] + p[1] / delta[1] - p[0] / delta[0]) / (1 / delta[1] - 1 / delta[0])
            step = (common - p) / (slope * delta)
            delta = delta * np.exp(step)
            if np.all(np.abs(step) < 1e-11):
                return delta
        raise ArithmeticError("no convergence")

    def branch_end(self, T: Any, start: Any, other: Any) -> tuple[Any, Any]:
        """Going in from the saturated density `start`: the δ at which ∂p/∂ρ first vanishes or stops falling, or cv
        vanishes; and whether that is a spinodal."""
        end, sound, near = start.copy(), np.zeros(T.size, dtype=bool), T > (1 - 1e-5) * long(self.critical[0])
        for chosen, kind in ((near, Long), (~near, float)):  # doubles are ten times quicker
            if chosen.any():
                found, sound[chosen] = self._search(*(each[chosen].astype(kind) for each in (T, start, other)))
                end[chosen] = np.where(found == start[chosen].astype(kind), start[chosen], found)
        at, nudge = self.isotherms(T), 1e-6 * np.minimum(np.abs(other - start), end)
        here, ahead = at(end), at(end + nudge)
        step = nudge * (1 + 2 * here.a01 + here.a02) / (2 * (ahead.a01 - here.a01) + ahead.a02 - here.a02)
        return np.where(sound, end - step, end), sound

    def _search(self, T: Any, start: Any, other: Any) -> tuple[Any, Any]:
        at, cv0 = self.isotherms(T), -self.ideal(T)[2]
        nudge = 1e-4 * np.where(start > other, other / start - 1, 1 - start / other)

        def tests(delta: Any) -> tuple[Any, Any, Any]:
            here, ahead = at(delta), at(delta * (1 + nudge))
            softness = 2 * here.a01 + here.a02
            return (softness > -1) & (2 * ahead.a01 + ahead.a02 < softness) & (cv0 > here.a20), softness > -1, here.a01

        # Even steps for the liquid. The vapor may have to rise by many decades first.
        holds, _, imperfection = tests(start)
        good, bad = start.copy(), np.where(holds, np.nan, start)
        while (searching := np.isnan(bad)).any():
            stride = np.where(start > other, (other - start) / _SCAN, np.minimum(good / 3, (other - start) / _SCAN))
            ahead = good + np.where((start < other) & (np.abs(imperfection) < 1e-3), 4 * good, stride)
            holds, _, imperfection = tests(ahead)
            good, bad = np.where(searching & holds, ahead, good), np.where(searching & ~holds, ahead, bad)
        for _ in range(24):
            middle = (good + bad) / 2
            holds = tests(middle)[0]
            good, bad = np.where(holds, middle, good), np.where(holds, bad, middle)
        return good, ~tests(bad)[1]
