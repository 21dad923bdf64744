"""The Shamsundar–Murali equation as formulas."""

from math import inf
from typing import Any, NamedTuple

from binodal.core.engine.bracket import bracketed_step
from binodal.core.engine.control import iterate
from binodal.core.engine.values import Value, greater, is_nan, is_number, not_, only, sqrt, where
from binodal.eos.formulas.base import Formulas, Point, saturation_slopes
from binodal.eos.formulas.curves import Ends, Saturated
from binodal.eos.formulas.ideal import IdealTerms
from binodal.eos.formulas.regimes import subcritical_regime
from binodal.eos.formulas.stored_curves import StoredCurves
from binodal.eos.helmholtz import Residual
from binodal.eos.shamsundar_murali.loop import Loop
from binodal.eos.shamsundar_murali.tabled_loops import TabledLoops


def _halley(now: Any, c3: Value, c2: Value, c1: Value, c0: Value) -> tuple[Any, Value]:
    """One step towards the root of a rising cubic, inside a bracket."""
    x, low, high = now
    value, slope = c0 + x * (c1 + x * (c2 + x * c3)), c1 + x * (2 * c2 + 3 * x * c3)
    bent = value * (c2 + 3 * x * c3)
    ahead = x - value * slope / (slope * slope - bent)
    onward, low, high = bracketed_step(x, ahead, value > 0, low, high)
    close = (abs(bent) <= 1e-6 * slope * slope) & (slope > 0) & (abs(ahead - x) <= 1e-6 * (abs(x) + high - low))
    return (where(close, ahead, onward), low, high), close | (high - low <= 1e-15 * abs(x)) | is_nan(x)


def state_on(loop: Loop, Tc: float, T: Value, p: Value, phase: Value) -> Point:
    """A root of the cubic p D − psat Q in u. A vapor is sought in 1/u instead, which stays finite however low p is."""
    psat, um, ug, over = loop.p, loop.um, loop.ug, p - loop.p
    liquid, regime = subcritical_regime(p, psat, 1 - T * (1 / Tc), phase)
    a2, a1, a0 = over * loop.d2 - psat * (um + ug), over * loop.d1 + psat * um * ug, over * loop.d0
    # A compressed liquid lies short of the isotherm's peak, and of the cubic's own trough.
    trough = (sqrt(a2 * a2 - 3 * p * a1) - a2) / (3 * p)
    densest = greater(greater(loop.third_turn(), -1.0), where(trough < 0, trough, -1.0))
    reached = (over <= 0) | (a0 + densest * (a1 + densest * (a2 + densest * p)) < 0)
    exists = loop.spinodal(T).reaches(liquid, p) & (p < inf) & where(liquid, reached, p > 0)
    low, high = where(liquid & (over > 0), densest, 0.0), where(liquid, loop.u_liquid, 1 / loop.u_vapor)
    double = where(liquid, p <= loop.p_liquid, p >= loop.p_vapor)
    cubic = where(liquid, (p, a2, a1, a0), (-a0, -a1, -a2, -p))
    root = iterate(_halley, (only(exists & not_(double), 0.0), low, high), *cubic, most=200)[0]
    root = where(double, high, root)
    u = where(liquid, root, 1 / root)
    v = loop.volume(u)
    return Point(T, p, *only(exists & (loop.D.at(u) > 0) & (v > 0) & (v < inf) & is_number(regime), (v, regime)))


class _Constants(NamedTuple):
    loops: TabledLoops


class FittedFormulas(_Constants, Formulas):
    __slots__ = ()

    @property
    def curves(self) -> StoredCurves:
        return self.loops.curves

    @property
    def R(self) -> float:
        return self.loops.terms.R

    @property
    def state_range(self) -> tuple[float, float]:
        return self.curves.T_low, self.curves.Tc

    def liquid_h_and_s(self, gas: IdealTerms, T: Value) -> tuple[Value, Value]:
        return self.curves.liquid_h_and_s(T)

    def spinodal(self, T: Value) -> Ends:
        return self.loops.spinodal(T)

    def slopes(self, saturated: Saturated) -> tuple[Value, Value]:
        return saturation_slopes(self.loops.terms, saturated)

    def residual(self, T: Value, v: Value) -> Residual:
        return self.loops.residual(T, v)

    def pressure(self, T: Value, v: Value) -> Value:
        loop = self.loops.at(T)
        return only(loop.reduced(v) > loop.dense_end(), loop.pressure(loop.reduced(v)))

    def modulus(self, T: Value, v: Value) -> Value:
        loop = self.loops.at(T)
        return loop.modulus(loop.reduced(v))

    def state(self, T: Value, p: Value, phase: Value) -> Point:
        return state_on(self.loops.at(T), self.curves.Tc, T, p, phase)
