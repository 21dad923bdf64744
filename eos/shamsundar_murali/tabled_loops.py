"""Shamsundar–Murali isotherms of a reference equation: read from tables of fits, or fitted where those have a gap."""

from typing import NamedTuple

from binodal.core.engine.control import rare_routine, routine, when
from binodal.core.engine.table import Table
from binodal.core.engine.values import Value, is_nan, is_number, lesser, log, log1p, only, where
from binodal.core.numerics.differences import derivatives
from binodal.core.numerics.quadrature import Gauss, panels_for
from binodal.eos import helmholtz
from binodal.eos.formulas.base import saturation_slopes
from binodal.eos.formulas.curves import Ends
from binodal.eos.formulas.stored_curves import StoredCurves, ends_of
from binodal.eos.helmholtz import Residual
from binodal.eos.reference.soundness import isotherm_data
from binodal.eos.reference.terms import Multiparameter
from binodal.eos.shamsundar_murali.loop import FITTED, NO_DATA, Loop
from binodal.eos.shamsundar_murali.loop_fit import fit

_PANEL = 0.4  # in ln(v − v_min): narrow enough for poles a few panels off the real axis


def _excess(moved: Value, loop: Loop, start: Value) -> tuple[Value]:
    return (loop.excess(start + moved),)


def _beyond_ideal(rho: Value, loop: Loop, RT: Value) -> tuple[Value]:
    """(p − RT/v) dv/dρ."""
    v = 1 / rho
    return ((RT - loop.pressure(loop.reduced(v)) * v) * v,)


class TabledLoops(NamedTuple):
    """Against the x of `curves`, `constants` holds um/x, d2, d1 and d0, and `spinodals` what a table of limits does."""

    terms: Multiparameter
    curves: StoredCurves
    constants: Table
    spinodals: Table
    compression: float
    gauss: Gauss

    @rare_routine
    def _fitted_directly(self, T: Value) -> Loop:
        return fit(self.gauss, *isotherm_data(self.terms, self.curves, T, self.compression))

    def at(self, T: Value) -> Loop:
        x, saturated = self.curves.distance(only(T < self.curves.Tc, T)), self.curves.saturate_T(T)
        (um, *D), turns = self.constants(x), self.spinodals(x)
        ends, tabled = ends_of(saturated, x, turns), is_number(um + turns[0])
        loop = *saturated[1:4], x * um, *D, x * turns[0], x * turns[1], ends.p_liquid, ends.p_vapor
        found = Loop(where(tabled, FITTED, NO_DATA), *only(tabled, loop))
        return when(is_number(x) & is_nan(um + turns[0]), self._fitted_directly, T, otherwise=found)

    def spinodal(self, T: Value) -> Ends:
        x = self.curves.distance(T)
        ends = ends_of(self.curves.saturate_T(T), x, where(x == 0, (0.0,) * 4, self.spinodals(x)))
        return when((x > 0) & is_nan(ends.v_liquid), lambda T: self._fitted_directly(T).spinodal(T), T, otherwise=ends)

    @routine
    def _integral(
        self, liquid: Value, near: Value, v: Value, v_min: Value, panels: Value, T: Value
    ) -> tuple[Value, Value]:
        """∫ (p − psat) dv from saturation to `near`, plus ∫ (p − RT/v) dv from there to v; and p at v."""
        loop = self.at(T)
        start = where(liquid, 0.0, loop.ug)
        span, room = loop.reduced(near) - start, start - loop.reduced(v_min)
        (inner,) = self.gauss.from_zero(_excess, span, room, panels, loop, start, outputs=1)
        (outer,) = when(v > near, self._dilute, loop, T, near, v, otherwise=(0.0,))
        return inner * loop.v_liquid + outer, loop.pressure(loop.reduced(v))

    def _dilute(self, loop: Loop, T: Value, near: Value, v: Value) -> tuple[Value]:
        return self.gauss.between(_beyond_ideal, 1 / near, 1 / v, loop, self.terms.R * T, start=(0.0,))

    @routine
    def residual(self, T: Value, v: Value) -> Residual:
        """a = a_saturated − psat (v − v_saturated) − ∫ (p − psat) dv, from the reference's nearer saturated state.

        Only the integral needs differences in T, and that is small where they are poor, beside the critical point.
        """
        R, Tc, loop = self.terms.R, self.curves.Tc, self.at(T)
        RT, liquid, v_min = R * T, v < loop.volume(loop.um), loop.volume(loop.dense_end())
        v, start = only(v > v_min, v), where(liquid, loop.v_liquid, loop.v_vapor)
        near = lesser(v, 2 * loop.v_vapor)  # further out, psat (v − v_saturated) and the integral would cancel
        moved = near - start
        panels = panels_for(log1p(moved / (start - v_min)), _PANEL)

        def integral(T: Value) -> tuple[Value, Value]:
            return self._integral(liquid, near, v, v_min, panels, T)

        (J, p), step = integral(T), lesser(5e-4 * T, (Tc - T) / 30)
        (J_T, p_T), (J_TT, _) = derivatives(integral, T, step, self.curves.T_low, Tc)
        first, second = saturation_slopes(self.terms, self.curves.saturate_T(T))
        r, a01 = self.terms.residual(T, start), p * v / RT - 1
        modulus, start_p_T = helmholtz.slopes(R, T, start, r)
        return Residual(
            r.a00 + log(near / start) - (loop.p * moved + J) / RT,
            a01,
            loop.modulus(loop.reduced(v)) * v / RT - 1 - 2 * a01,
            r.a10 + ((T * first - loop.p) * moved + T * J_T - J) / RT,
            (p - T * p_T) * v / RT,
            r.a20 - T / R * ((start_p_T - first) * (start_p_T - first) * start / modulus + second * moved + J_TT),
        )
