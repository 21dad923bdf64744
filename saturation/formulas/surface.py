"""What the formulas here ask of a model, and its state at (T, v)."""

from typing import Any, NamedTuple, Protocol

from binodal.core.engine.values import Value, log_ratio
from binodal.eos import helmholtz
from binodal.eos.formulas.curves import Curves, Ends, Saturated
from binodal.eos.helmholtz import Residual


class Point(NamedTuple):
    """A state at (T, p). The regime is a number of regimes.py."""

    T: Value
    p: Value
    v: Value
    regime: Value


class Eos(Protocol):
    """An equation of state as formulas. Each gives NaN where there is no answer.

    A built-in model's is a record of numbers and tables, which runs on every road. A user's holds functions too, and
    cannot be compiled.
    """

    @property
    def curves(self) -> Curves: ...

    @property
    def R(self) -> float:
        """The gas constant of its ideal gas."""

    @property
    def state_range(self) -> tuple[float, float]:
        """Where to look for any state, in K."""

    @property
    def is_patchy(self) -> bool:
        """Whether its states may stop along a line, and go on again at another T."""

    def saturation_beside(self, T: Value) -> Saturated:
        """What tells a state's side of the dome. If a liquid can be colder than the curve, that liquid's alone."""

    def spinodal(self, T: Value) -> Ends: ...

    def branch_ends(self, T: Value) -> Ends:
        """Where the metastable phases end: at the spinodals, unless the model fails first."""

    def slopes(self, saturated: Saturated) -> tuple[Value, Value]:
        """dp/dT and d²p/dT² along the saturation curve."""

    def state(self, T: Value, p: Value, phase: Value) -> Point: ...

    def pressure(self, T: Value, v: Value) -> Value: ...

    def modulus(self, T: Value, v: Value) -> Value:
        """−v ∂p/∂v."""

    def residual(self, T: Value, v: Value) -> Residual: ...

    def range_side(self, T: Value, p: Value, v: Value) -> Value:
        """0 within its stated range, 1 above it and −1 below."""


class Gradient(NamedTuple):
    """A property, and its derivatives in ln T and in ln v."""

    value: Value
    by_T: Value
    by_v: Value


class Surface(NamedTuple):
    """One phase at (T, v), with the bulk modulus and ∂p/∂T."""

    T: Value
    v: Value
    p: Value
    u: Value
    s: Value
    cv: Value
    modulus: Value
    p_T: Value

    def gradient(self, name: str) -> Gradient:
        T, v, p, u, s, cv, modulus, p_T = self
        match name:
            case "p":
                return Gradient(p, T * p_T, -modulus)
            case "v":
                return Gradient(v, 0.0, v)
            case "u":
                return Gradient(u, T * cv, v * (T * p_T - p))
            case "h":
                return Gradient(u + p * v, T * (cv + v * p_T), v * (T * p_T - modulus))
        return Gradient(s, cv, v * p_T)


class Heat(NamedTuple):
    """h and s of the saturated phases."""

    h_liquid: Value
    s_liquid: Value
    h_vapor: Value
    s_vapor: Value

    def of(self, name: str) -> tuple[Value, Value]:
        """The liquid's and the vapor's "h" or "s"."""
        return (self.h_liquid, self.h_vapor) if name == "h" else (self.s_liquid, self.s_vapor)


class Substance(NamedTuple):
    """An equation of state with its ideal gas, what the datum adds to h and to s, and the molar mass or NaN."""

    eos: Eos
    gas: Any
    h_shift: float
    s_shift: float
    molar_mass: float

    def surface(self, T: Value, v: Value) -> Surface:
        R, r = self.eos.R, self.eos.residual(T, v)
        u, s, cv = helmholtz.caloric(R, T, log_ratio(v, helmholtz.standard_volume(R, T)), r, self.gas.at(T))
        p = helmholtz.pressure(R, T, v, r)
        return Surface(T, v, p, u + self.h_shift, s + self.s_shift, cv, *helmholtz.slopes(R, T, v, r))

    def saturated_heat(self, T: Value, p: Value, v_liquid: Value, h_vap: Value) -> Heat:
        """From the curves' own table, if they have one."""
        if stored := getattr(self.eos, "liquid_h_and_s", None):
            h, s = stored(self.gas, T)
            h, s = h + self.h_shift, s + self.s_shift
        else:
            liquid = self.surface(T, v_liquid)
            h, s = liquid.u + p * v_liquid, liquid.s
        return Heat(h, s, h + h_vap, s + h_vap / T)

    def mixture_energy(self, saturated: Saturated, v: Value) -> Value:
        """u of the two phases that together have this volume."""
        return self.heat_of(saturated).h_liquid + saturated.quality(v) * saturated.h_vap - saturated.p * v

    def heat_of(self, saturated: Saturated) -> Heat:
        return self.saturated_heat(saturated.T, saturated.p, saturated.v_liquid, saturated.h_vap)
