"""The tables that formulas/stored_curves.py reads, sampled from an equation in double precision."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.table import DeferredTable, Table
from binodal.core.errors import ModelError
from binodal.core.lazy import lazy
from binodal.core.numerics.adaptive import Sampler, fit_table
from binodal.eos import helmholtz
from binodal.eos.dome.coexistence import Coexistence
from binodal.eos.dome.ends import Holds, branch_end
from binodal.eos.dome.isotherms import NEAR, pressure_steps
from binodal.eos.fluid import R
from binodal.eos.formulas.curves import BACKENDS_DIFFER
from binodal.eos.formulas.stored_curves import StoredCurves
from binodal.eos.helmholtz import Ideal

_UNSOUND_TOLERANCE = 1e-3
_CROWD = 24  # segments; where so many fail, the equation's terms cancel, and its rounding exceeds the tolerance

LastResort = Callable[[Array, Array], Array]


def _as_it_is(samples: Array, failed: Array) -> Array:
    """Across a kink in so short a segment, a polynomial still does well."""
    return np.full((len(samples), 2), np.nan)


def cautious(samples: Array, failed: Any) -> Array:
    """Where one kind of end gives way to another, or an end jumps: the nearest end, and no spinodal."""
    volumes = np.abs(samples[:2])
    doubtful = (samples[:2] < 0).any(axis=1) | (np.ptp(volumes, axis=1) > 0.05 * volumes.min(axis=1))
    nearest = [-volumes[0].min(), -volumes[1].max(), samples[2].max(), samples[3].min()]
    return np.where(np.tile((failed[:2] | failed[2:]) & doubtful, 2), nearest, np.nan)[:, None].repeat(2, axis=1)


class BrokenCurve(ModelError):
    T: float


def inverse_ratio(saturation: Table, y: Array, end: float = 1.0) -> Array:
    """x/y, by bisection on a table of saturation. y is 1 where x is at its `end`."""
    depth, low, high = -saturation(end)[0] * end**2, np.zeros_like(y), np.full_like(y, 200)
    for _ in range(62):
        ratio = (low + high) / 2
        short = (ratio * y < end) & (-(ratio**2) * saturation(np.minimum(ratio * y, end))[0] < depth)
        low, high = np.where(short, ratio, low), np.where(short, high, ratio)
    return high


class Dome:
    """`tolerance` is relative. It widens beside the critical point, and in segments shorter than `noisy`."""

    def __init__(
        self, curve: Coexistence, name: str, tolerance: float, noisy: float, holds: Holds | None = None
    ) -> None:
        self.curve, self.equation, self.critical = curve, curve.equation, curve.critical
        self.name, self.tolerance, self.noisy, self.holds = name, tolerance, noisy, holds
        self.span = (curve.critical.T - curve.T_coldest) * (1 + 1e-10)
        # In x: where the vapor ends, and where the functions jump at a triple point, or NaN.
        self._end = float(np.sqrt((curve.critical.T - curve.T_low) / (curve.critical.T - curve.T_coldest)))
        self._jump = float(np.sqrt((curve.critical.T - curve.T_triple) / self.span))
        self._solved: dict[bytes, tuple[Array, Array, Array]] = {}

    def _states(self, x: Array) -> tuple[Array, Array, Array]:
        """T, p and both volumes."""
        if x.tobytes() not in self._solved:
            T = self.critical.T - x * x * self.span
            v = self.curve.volumes(T)
            if (lost := np.isnan(v[0])).any():
                error = BrokenCurve(
                    f"The saturation curve of {self.name} breaks at {T[lost].max():.7g} K: Newton's method finds no "
                    "two stable phases there. The equation must be smooth, and exact to rounding."
                )
                error.T = T[lost].max()
                raise error
            self._solved[x.tobytes()] = T, self.equation.isotherm(T).pressure(v[1]), v
        return self._solved[x.tobytes()]

    def _allowed(self, x: Array) -> Array:
        noise = self.curve.noise(self.critical.T - x * x * self.span)
        return np.maximum(np.maximum(self.tolerance, 4e-14 / x), np.where(noise > self.tolerance, 10 * noise, 0))

    def _saturation(self, x: Array) -> tuple[Array, Array]:
        T, p, v = self._states(x)
        liquid, vapor = self.equation.residual(np.tile(T, 2), v.ravel()).a10.reshape(2, -1)
        work, depth = p * (v[1] - v[0]), np.log(p / self.critical.p) - self.curve.thinning(T, v)
        h_vap = self.curve.R * T * (vapor - liquid) + work
        # h_vap may come from differences in T, which are less exact.
        sizes = [np.maximum(1, -depth / 10) / x**2, v[0], 1 / x, 30 * np.maximum(h_vap, R * self.critical.T) / x]
        return np.array([depth / x**2, v[0], work / (R * T * x), h_vap / x]), self._allowed(x) * sizes

    def _caloric(self, gas: Callable[[Array], Ideal], x: Array) -> tuple[Array, Array]:
        (T, p, (v, _)), gas_constant = self._states(x), self.curve.R
        ln_expansion = np.log(v / helmholtz.standard_volume(gas_constant, T))
        u, s, _ = helmholtz.caloric(gas_constant, T, ln_expansion, self.equation.residual(T, v), gas(T))
        return np.array([u + p * v, s]), 100 * self._allowed(x) * R * self.critical.T / [np.ones(x.size), T]

    def _limits(self, x: Array) -> tuple[Array, Array]:
        (T, p, v), isotherm = self._states(x), self.equation.isotherm(self._states(x)[0])
        near, volumes, rises, shares = np.log(v[1] / v[0]) < NEAR, [], [], []
        for start, other in (v, v[::-1]):
            end, is_spinodal = branch_end(self.equation, T, start, other, self.holds)
            rise = np.where(end == start, 0.0, isotherm.pressure(end) - p)
            if near.any():
                steps = pressure_steps(self.equation.isotherm(T[near]), end[near], start[near], self.curve.nodes)[1]
                rise[near] = -steps.sum(axis=0)
            volumes.append(np.where(end == start, -1, np.where(is_spinodal, 1, -1) * (end / v[0] - 1) / x))
            rises.append(rise / x**3)
            shares.append(np.where(is_spinodal, self._allowed(x) * np.maximum(1, 0.3 / x), _UNSOUND_TOLERANCE))
        values = np.array(volumes + rises)
        return values, np.array(shares * 2) * np.abs(values) * [[1], [1], [5], [5]]

    def _inverse(self, y: Array) -> tuple[Array, Array]:
        ratio = inverse_ratio(self.saturation, y, self._end)
        return ratio[None], (self._allowed(ratio * y) * ratio / np.maximum(self._depth(self._end) * y**2, 1))[None]

    def _depth(self, x: float) -> float:
        """ln(pc/p)."""
        return -self.saturation(x)[0] * x * x

    def _table(
        self, sample: Sampler, last_resort: LastResort = _as_it_is, finest: float = 2.0**-16, jump: float | None = None
    ) -> Table:
        """With an edge at the `jump`, which by default is the triple point's x."""

        def rows(start: float, end: float) -> Array:
            with np.errstate(all="ignore"):
                return fit_table(
                    lambda x: sample(start + x * (end - start)), finest, last_resort, self.noisy, 2, _CROWD
                )

        if not (jump := self._jump if jump is None else jump) < 1:
            return Table.stored(rows(0, 1))
        first = Table.stored(rows(0, jump))
        return Table(first.edges * jump, first.coefficients).carried_on(rows(jump, 1), 1 - jump)

    @lazy
    def saturation(self) -> Table:
        return self._table(self._saturation)

    @lazy
    def _later(self) -> tuple[Table, Table]:
        jump = np.sqrt(self._depth(self._jump) / self._depth(self._end))
        inverse = DeferredTable(partial(self._table, self._inverse, jump=jump))
        return inverse, DeferredTable(partial(self._table, self._limits, cautious, 2.0**-12))

    def curves(self, gas: Callable[[Array], Ideal], Tc: float = 0.0, pc: float = 0.0) -> StoredCurves:
        """Only the table of saturation is made now. `Tc` and `pc` are the critical point as it was once rounded."""
        Tc, pc, own = Tc or self.critical.T, pc or self.critical.p, self.critical
        scales = 1 / self.span, own.T - Tc, 1 / self._depth(self._end), own.p / pc - 1
        caloric = DeferredTable(partial(self._table, partial(self._caloric, gas)))
        curves = StoredCurves(Tc, pc, self.curve.T_low, 0.0, *scales, self.saturation, caloric, *self._later)
        return curves._replace(p_low=curves.saturate_T(curves.T_low).p * (1 - BACKENDS_DIFFER))
