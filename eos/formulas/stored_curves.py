"""A reference equation's saturation curve and spinodals, from its stored tables.

Every table is in x = √[(Tc − T)/span], which takes out the square root at the critical point. Their functions:

    saturation  ln(p/pc)/x², v_liquid, ΔZ/x, ΔHvap/x
    caloric     h_liquid, s_liquid
    inverse     x/y, in y = √[ln(pc/p)/depth]
    limits      for the liquid and the vapor (v/v_liquid − 1)/x, then for each (p − psat)/x³

`limits` holds the spinodals. Where a branch turns unsound first it holds that end, marked by a negative volume.
"""

from math import nan
from typing import NamedTuple

from binodal.core.engine.table import Four, Table
from binodal.core.engine.values import Value, clipped, greater, log_ratio, only, scaled_exp, sqrt, where
from binodal.eos.fluid import R
from binodal.eos.formulas.curves import Ends, Saturated


def _shifted(below: Value, shift: Value) -> Value:
    """A distance from one Tc as a distance from the other. The shift fades at the end, so that 0 stays 0."""
    return clipped(below + shift, 0.5 * below, 2 * below)


def ends_of(saturated: Saturated, x: Value, f: Four) -> Ends:
    """From the functions of a table of limits."""
    T, psat, v, cube = saturated.T, saturated.p, saturated.v_liquid, x * x * x
    return Ends(T, psat + cube * f[2], v * (1 + x * abs(f[0])), psat + cube * f[3], v * (1 + x * abs(f[1])))


class StoredCurves(NamedTuple):
    """`shift` is the equation's exact Tc less the catalogue's, a few roundings, and `p_shift` that in ln pc.

    If rounded constants leave a model's critical point just short of its fluid's, the fluid's very Tc and pc stand for
    it. They are then `Tc_meant` and `pc_meant`.
    """

    Tc: float
    pc: float
    T_low: float
    p_low: float
    per_span: float
    shift: float
    per_depth: float
    p_shift: float
    saturation: Table
    caloric: Table
    inverse: Table
    limits: Table
    Tc_meant: float = nan
    pc_meant: float = nan

    def distance(self, T: Value) -> Value:
        """x, or NaN where there is no saturated state."""
        return only((T >= self.T_low) & (T <= self.Tc), sqrt(_shifted(self.Tc - T, self.shift) * self.per_span))

    def saturate_T(self, T: Value) -> Saturated:
        T = where(T == self.Tc_meant, self.Tc, T)
        x = self.distance(T)
        f = self.saturation(x)
        return self._phases(T, scaled_exp(-_shifted(-x * x * f[0], -self.p_shift), self.pc), x, f)

    def saturate_p(self, p: Value) -> Saturated:
        p = where(p == self.pc_meant, self.pc, p)
        depth = only((p >= self.p_low) & (p <= self.pc), log_ratio(self.pc, p))
        y = sqrt(_shifted(depth, self.p_shift) * self.per_depth)
        x = y * self.inverse(y)[0]
        T = greater(self.Tc - _shifted(x * x * (1 / self.per_span), -self.shift), self.T_low)
        return self._phases(T, p, x, self.saturation(x))

    @staticmethod
    def _phases(T: Value, p: Value, x: Value, f: Four) -> Saturated:
        _, v_liquid, delta_z_over_x, h_vap_over_x = f
        return Saturated(T, p, v_liquid, v_liquid + R * T * x * delta_z_over_x / p, x * h_vap_over_x)

    def liquid_h_and_s(self, T: Value) -> tuple[Value, Value]:
        return self.caloric(self.distance(T))[:2]

    def spinodal(self, T: Value) -> Ends:
        """NaN for an end that is no spinodal."""
        T = where(T == self.Tc_meant, self.Tc, T)
        x = self.distance(T)
        f = self.limits(x)
        ends = ends_of(self.saturate_T(T), x, f)
        return Ends(T, *only((f[0] > 0) | (x == 0), ends[1:3]), *only((f[1] > 0) | (x == 0), ends[3:]))

    def branch_ends(self, T: Value) -> Ends:
        """Where the sound branches end. One that is unsound from the start ends at saturation."""
        x, saturated = self.distance(T), self.saturate_T(T)
        f = self.limits(x)
        ends = ends_of(saturated, x, f)
        return ends._replace(
            v_liquid=where(f[2] == 0, saturated.v_liquid, ends.v_liquid),
            v_vapor=where(f[3] == 0, saturated.v_vapor, ends.v_vapor),
        )
