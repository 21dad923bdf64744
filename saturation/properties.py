"""The fields of results that are computed when they are first read. formulas/phases.py has their formulas.

A field's function takes a view of the points, whose columns are floats or arrays alike.
"""

from collections.abc import Callable
from functools import reduce
from math import nan
from operator import attrgetter, or_
from typing import Any

from binodal.core.engine.values import Value, is_number, only, where
from binodal.core.result import Derive, Field, View
from binodal.eos.fluid import R
from binodal.eos.formulas.surface import Heat, Surface
from binodal.saturation.formulas.phases import Caloric, Residuals
from binodal.saturation.formulas.slopes import Acoustics, derivative
from binodal.saturation.kernels import Kernels

VOLUME, ENERGY, ENTROPY = "m**3/mol", "J/mol", "J/(mol*K)"

# name: (unit, meaning, what the model must have)
PROPERTIES = {
    "rho": ("mol/m**3", "Molar density", ""),
    "h": (ENERGY, "Enthalpy", "ideal"),
    "s": (ENTROPY, "Entropy", "ideal"),
    "u": (ENERGY, "Internal energy", "ideal"),
    "g": (ENERGY, "Gibbs energy", "ideal"),
    "cp": (ENTROPY, "Heat capacity at constant pressure", "ideal"),
    "cv": (ENTROPY, "Heat capacity at constant volume", "ideal"),
    "speed_of_sound": ("m/s", "Speed of sound", "mass"),
    "alpha_p": ("1/K", "Expansivity, (∂v/∂T)/v at constant p", "residual"),
    "kappa_T": ("1/Pa", "Isothermal compressibility", ""),
    "fugacity": ("Pa", "Fugacity, which is positive under tension too", "residual"),
    "fugacity_coefficient": ("", "Fugacity / p", "residual"),
    "h_residual": (ENERGY, "h less the ideal gas's at T", "residual"),
    "s_residual": (ENTROPY, "s less the ideal gas's at T and p, or NaN for p ≤ 0", "residual"),
}

Inputs = Callable[..., tuple[Value, ...]]


def _together(kernel: Any, inputs: Inputs, names: tuple[str, ...], caloric: bool = False) -> dict[str, Derive]:
    """What one of `Kernels` gives for `inputs(*columns)`, by name. It runs once for all of them."""
    kernel_of, key = attrgetter(f"kernels.{kernel.compute.__name__}"), object()
    checked = names == Caloric._fields

    def item(place: int) -> Derive:
        def derive(view: View) -> Value:
            values = view._known.get(key)
            if values is None:
                solver, given = view._source, inputs(*view._columns)
                if caloric and solver.may_extrapolate:
                    solver.warn_outside(given[0])
                chosen = kernel_of(solver)
                values = view._known[key] = chosen.one(*given) if type(given[0]) is float else chosen(*given)
            if checked and (place > 1 or view._source.doubts_energies):
                view._source.caution(names[place], *inputs(*view._columns)[:3], Caloric._make(values))
            return values[place] if len(names) > 1 else values

        return derive

    return {name: item(place) for place, name in enumerate(names)}


def phase(point: Inputs, **known_better: Derive) -> dict[str, Derive]:
    """Every property of the phase whose T, p, v, quality and softness `point(*columns)` gives."""
    found = (
        _together(Kernels.caloric, point, Caloric._fields, caloric=True)
        | _together(Kernels.residuals, point, Residuals._fields)
        | _together(Kernels.compressibility, point, ("kappa_T",))
        | known_better
    )

    def of(formula: Callable[..., Value], *names: str) -> Derive:
        return lambda view: formula(*point(*view._columns)[:3], *[found[name](view) for name in names])

    return found | {
        "rho": of(lambda T, p, v: 1 / v),
        "z": of(lambda T, p, v: p * v / (R * T)),
        "u": of(lambda T, p, v, h: h - p * v, "h"),
        "g": of(lambda T, p, v, h, s: h - T * s, "h", "s"),
    }


def phase_field(name: str, derived: dict[str, Derive], side: str = "") -> Field:
    unit, meaning, needs = PROPERTIES[name]
    return Field(unit, f"{meaning}{f' ({side})' * bool(side)}.", derived[name], needs=needs)


def extrapolated(*points: Inputs) -> Field:
    """For a result with these phases, each of which gives T, p and v from the columns."""

    def derive(view: View) -> Value:
        return reduce(or_, (view._source.is_extrapolated(*point(*view._columns)) for point in points))

    meaning = "Whether it is beyond the stated range. Tables have it for a model with `extrapolate=True`."
    return Field(None, meaning, derive, dtype=bool, shown_by=attrgetter("extrapolates"))


def fields_of_both_phases(**sides: dict[str, Derive]) -> dict[str, Field]:
    """`h_liquid`, `h_vapor` and so on."""
    return {f"{name}_{side}": phase_field(name, sides[side], side) for name in PROPERTIES for side in sides}


def _point(T: Value, p: Value, v: Value, regime: Value, quality: Value = nan, *given: Value) -> tuple[Value, ...]:
    """From a state's columns, of which (T, p) has only four."""
    return T, p, v, quality, 0.0


OF_STATE = (
    phase(_point)
    | _together(Kernels.acoustics, _point, Acoustics._fields)
    | _together(Kernels.fundamental_derivative, _point, ("fundamental_derivative",))
)


def cautioned(name: str) -> Derive:
    """One that is no better than cp, and so has its warnings."""

    def derive(view: View) -> Value:
        OF_STATE["cp"](view)
        return OF_STATE[name](view)

    return derive


_SURFACE = _together(Kernels.surface, _point, Surface._fields)


def partial_derivative(of: str, by: str, at: str, view: View) -> Value:
    if {of, by, at} & set("hsug"):
        OF_STATE["cv"](view)  # for its warnings
    return derivative(Surface(*(read(view) for read in _SURFACE.values())), of, by, at)


# For the two spinodals.
AT_LIQUID_END = phase(lambda T, p, v, *_: (T, p, v, nan, 1.0))
AT_VAPOR_END = phase(lambda T, _p, _v, p, v: (T, p, v, nan, 1.0))

# For saturation, whose columns are T, p, v_liquid, v_vapor and h_vap. The two phases are soft where they meet.
_HEAT = _together(Kernels.saturated_heat, lambda T, p, v, _, h_vap: (T, p, v, h_vap), Heat._fields, caloric=True)
OF_LIQUID = phase(lambda T, p, v, w, _: (T, p, v, nan, 1.0 * (v == w)), h=_HEAT["h_liquid"], s=_HEAT["s_liquid"])
OF_VAPOR = phase(lambda T, p, v, w, _: (T, p, w, nan, 1.0 * (v == w)), h=_HEAT["h_vapor"], s=_HEAT["s_vapor"])
dp_dT, d2p_dT2 = _together(Kernels.slopes, lambda *columns: columns, ("first", "second")).values()
(sigma,) = _together(Kernels.sigma, lambda T, p, v, *_: (only(is_number(v), T),), ("sigma",)).values()


def _delta_v(view: View) -> Value:
    """By Clapeyron's equation if that is exact, since near Tc the difference of the volumes cancels."""
    T, _, v_liquid, v_vapor, h_vap = view._columns
    return h_vap / (T * dp_dT(view)) if view._source.exact_slopes else v_vapor - v_liquid


def delta_z(view: View) -> Value:
    T, p, *_ = view._columns
    return p * _delta_v(view) / (R * T)


def s_vap(view: View) -> Value:
    T, *_, h_vap = view._columns
    return h_vap / T


def delta_cv(view: View) -> Value:
    delta_v = _delta_v(view)
    return where(delta_v == 0, 0.0, view._columns[0] * (delta_v * d2p_dT2(view)))
