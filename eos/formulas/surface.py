"""A model's state at (T, v), with its first derivatives."""

from math import nan
from typing import Any, NamedTuple

from binodal.core.engine.control import when
from binodal.core.engine.values import Value, is_nan, is_number, log_ratio, where
from binodal.eos import helmholtz
from binodal.eos.formulas.base import Formulas
from binodal.eos.formulas.curves import Saturated

VARIABLES = ("T", "p", "v", "h", "s", "u", "rho", "g")


class Gradient(NamedTuple):
    """A property, and its derivatives in ln T and in ln v."""

    value: Value
    by_T: Value
    by_v: Value


def jacobian(f: Gradient, g: Gradient) -> Value:
    """∂(f, g)/∂(ln T, ln v)."""
    return f.by_T * g.by_v - f.by_v * g.by_T


class Surface(NamedTuple):
    """A state at (T, v), with the bulk modulus, ∂p/∂T, and ∂u/∂ ln v and ∂h/∂ ln v, which vanish in an ideal gas."""

    T: Value
    v: Value
    p: Value
    u: Value
    s: Value
    cv: Value
    modulus: Value
    p_T: Value
    u_v: Value
    h_v: Value

    @property
    def isentropic_modulus(self) -> Value:
        return self.modulus + self.T * self.v * self.p_T * self.p_T / self.cv

    def gradient(self, name: str) -> Gradient:
        T, v, p, u, s, cv, modulus, p_T, u_v, h_v = self
        match name:
            case "T":
                return Gradient(T, T, 0.0)
            case "p":
                return Gradient(p, T * p_T, -modulus)
            case "v":
                return Gradient(v, 0.0, v)
            case "rho":
                return Gradient(1 / v, 0.0, -1 / v)
            case "u":
                return Gradient(u, T * cv, u_v)
            case "h":
                return Gradient(u + p * v, T * (cv + v * p_T), h_v)
            case "g":
                return Gradient(u + p * v - T * s, T * (v * p_T - s), -v * modulus)
        return Gradient(s, cv, v * p_T)

    def gradient_at(self, place: Value) -> Gradient:
        """By its place in `VARIABLES`, which is the same for all points. So one kernel serves them all."""
        if isinstance(place, float):
            return self.gradient(VARIABLES[int(place)])
        chosen = self.gradient(VARIABLES[0])
        for each, name in enumerate(VARIABLES[1:], 1):
            chosen = where(place == each, self.gradient(name), chosen)
        return chosen


class Heat(NamedTuple):
    """h and s of the saturated phases."""

    h_liquid: Value
    s_liquid: Value
    h_vapor: Value
    s_vapor: Value


class Substance(NamedTuple):
    """An equation of state with its ideal gas, what the datum adds to h and to s, the molar mass or NaN, and vc."""

    formulas: Formulas
    gas: Any
    h_shift: float
    s_shift: float
    molar_mass: float
    v_critical: float

    def surface(self, T: Value, v: Value) -> Surface:
        R, r = self.formulas.R, self.formulas.residual(T, v)
        u, s, cv = helmholtz.caloric(R, T, log_ratio(v, helmholtz.standard_volume(R, T)), r, self.gas.at(T))
        p, slopes, RT = helmholtz.pressure(R, T, v, r), helmholtz.slopes(R, T, v, r), R * T
        return Surface(
            T, v, p, u + self.h_shift, s + self.s_shift, cv, *slopes, -RT * r.a11, -RT * (r.a01 + r.a02 + r.a11)
        )

    def _mixture(self, T: Value, v: Value) -> Surface:
        """Its p depends on T alone, and its cv includes the heat that moves matter between the phases."""
        saturated = self.formulas.curves.saturate_T(T)
        _, p, v_liquid, v_vapor, h_vap = saturated
        quality, p_T, heat = saturated.quality(v), h_vap / (T * (v_vapor - v_liquid)), self.heat_of(saturated)
        liquid, vapor = (
            x.cv + T * x.v * (x.p_T - p_T) * (x.p_T - p_T) / x.modulus
            for x in (self.surface(T, v_liquid), self.surface(T, v_vapor))
        )
        u, s = heat.h_liquid + quality * h_vap - p * v, heat.s_liquid + quality * h_vap / T
        return Surface(T, v, p, u, s, liquid + quality * (vapor - liquid), 0.0, p_T, v * (T * p_T - p), v * T * p_T)

    def equilibrium(self, T: Value, v: Value, quality: Value) -> Surface:
        """Of two phases wherever the quality is a number, and else of one."""
        mixed = when(is_number(quality), self._mixture, T, v, otherwise=Surface(*[nan] * len(Surface._fields)))
        return when(is_nan(quality), self.surface, T, v, otherwise=mixed)

    def saturated_heat(self, T: Value, p: Value, v_liquid: Value, h_vap: Value) -> Heat:
        """From the curves' own table, if they have one."""
        if stored := getattr(self.formulas, "liquid_h_and_s", None):
            h, s = stored(self.gas, T)
            h, s = h + self.h_shift, s + self.s_shift
        else:
            liquid = self.surface(T, v_liquid)
            h, s = liquid.u + p * v_liquid, liquid.s
        return Heat(h, s, h + h_vap, s + h_vap / T)

    def sides(self, name: str, saturated: Saturated) -> tuple[Value, Value]:
        """The liquid's and the vapor's "p", "v", "h", "s" or "u"."""
        _, p, v_liquid, v_vapor, _ = saturated
        if name in ("p", "v"):
            return (p, p) if name == "p" else (v_liquid, v_vapor)
        heat, work = self.heat_of(saturated), p * (name == "u")
        return heat[1::2] if name == "s" else (heat.h_liquid - work * v_liquid, heat.h_vapor - work * v_vapor)

    def of_mixture(self, name: str, saturated: Saturated, v: Value) -> Value:
        """Of the two phases that together have this volume."""
        liquid, vapor = self.sides(name, saturated)
        return liquid + saturated.quality(v) * (vapor - liquid)

    def heat_of(self, saturated: Saturated) -> Heat:
        return self.saturated_heat(saturated.T, saturated.p, saturated.v_liquid, saturated.h_vap)
