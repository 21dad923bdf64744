"""The fields of results that are computed when they are first read, from the declared properties.

A field's function takes a view of the points, whose columns are floats or arrays alike.
"""

import inspect
from collections.abc import Callable
from functools import reduce
from math import nan
from operator import attrgetter, or_
from typing import Any

from binodal.core.engine.kernel import Kernel
from binodal.core.engine.values import Value, is_number, only, where
from binodal.core.result import Derive, Field, View
from binodal.eos.fluid import R
from binodal.eos.formulas.base import Formulas
from binodal.eos.formulas.curves import Saturated
from binodal.eos.formulas.surface import Substance, Surface
from binodal.eos.surface_tension import reference_surface_tension
from binodal.saturation.cautions import caution
from binodal.saturation.derivatives import derivative
from binodal.saturation.evaluations import surface_kernel
from binodal.saturation.properties import CALORIC, PROPERTIES

Inputs = Callable[..., tuple[Value, ...]]
"""From a result's columns to a kernel's inputs."""

_KEYS: dict[tuple[Callable[[Any], Kernel], Inputs], int] = {}


def kernel_makers() -> list[Callable[[Any], Kernel]]:
    """What makes each kernel that some field reads."""
    return list(dict.fromkeys(make for make, _ in _KEYS))


def _reader(make: Callable[[Any], Kernel], inputs: Inputs, place: Any, is_caloric: bool = False) -> Derive:
    """One of the results of `solver.kernels[make]`, which runs once for all who read it with these inputs."""
    key = _KEYS.setdefault((make, inputs), len(_KEYS))

    def derive(view: View) -> Value:
        values = view._known.get(key)
        if values is None:
            solver, given = view._source, inputs(*view._columns)
            if solver.calls_the_user:
                solver.equation.parameters.require_unchanged()
            if is_caloric and solver.may_extrapolate:
                solver.warn_outside(given[0])
            kernel = solver.kernels[make]
            values = view._known[key] = kernel.one(*given) if type(given[0]) is float else kernel(*given)
        return values[place]

    return derive


def phase(point: Inputs, **known_better: Derive) -> dict[str, Derive]:
    """Every property of the phase whose T, p, v, quality and softness `point(*columns)` gives."""
    caloric = _reader(CALORIC.kernel, point, slice(None), is_caloric=True)

    def derive_for(name: str) -> Derive:
        formula, _, evaluation, _, like_cp, _ = PROPERTIES[name]
        if evaluation is None:
            others = [found[each] for each in list(inspect.signature(formula).parameters)[3:]]
            return lambda view: formula(*point(*view._columns)[:3], *[other(view) for other in others])
        read = _reader(evaluation.kernel, point, list(evaluation.formulas).index(name), evaluation is CALORIC)
        judged = name if evaluation is CALORIC else "cp"

        def cautioned(view: View) -> Value:
            if like_cp or view._source.equation.fitted_to:
                caution(view._source, judged, point(*view._columns), caloric(view))
            return read(view)

        return cautioned if like_cp or evaluation is CALORIC else read

    found = dict(known_better)
    for name in PROPERTIES:
        found[name] = found.get(name) or derive_for(name)
    return found


def field_of(name: str, derived: dict[str, Derive], side: str = "") -> Field:
    declared = PROPERTIES[name]
    meaning = (declared.formula.__doc__ or name).removesuffix(".") + f" ({side})" * bool(side) + "."
    return Field(declared.unit, meaning, derived[name], needs=declared.needs)


def fields_of_both_phases(after: dict[str, Field], **sides: dict[str, Derive]) -> dict[str, Field]:
    """`h_liquid`, `h_vapor` and so on. The fields `after` stay behind s_residual, as in released tables."""
    fields: dict[str, Field] = {}
    for name in (name for name, declared in PROPERTIES.items() if declared.per_phase):
        fields |= {f"{name}_{side}": field_of(name, sides[side], side) for side in sides}
        fields |= after if name == "s_residual" else {}
    return fields


def extrapolated(*points: Inputs) -> Field:
    """For a result with these phases, each of which gives T, p and v from the columns."""

    def derive(view: View) -> Value:
        return reduce(or_, (view._source.equation.is_extrapolated(*point(*view._columns)) for point in points))

    meaning = "Whether it is beyond the stated range. Tables have it for a model with `extrapolate=True`."
    return Field(None, meaning, derive, dtype=bool, shown_by=attrgetter("extrapolates"))


def _point(T: Value, p: Value, v: Value, regime: Value, quality: Value = nan, *given: Value) -> tuple[Value, ...]:
    """From a state's columns, of which (T, p) has only four."""
    return T, p, v, quality, 0.0


OF_STATE = phase(_point)
_surface = _reader(surface_kernel, _point, slice(None))


def partial_derivative(of: str, by: str, at: str, view: View) -> Value:
    if {of, by, at} & set("hsug"):
        OF_STATE["cv"](view)  # for its warnings
    return derivative(Surface(*_surface(view)), of, by, at)


# For the two spinodals.
AT_LIQUID_END = phase(lambda T, p, v, *_: (T, p, v, nan, 1.0))
AT_VAPOR_END = phase(lambda T, _p, _v, p, v: (T, p, v, nan, 1.0))


# For saturation, whose columns are T, p, v_liquid, v_vapor and h_vap.
def _readers(make: Callable[[Any], Kernel], inputs: Inputs, count: int, is_caloric: bool = False) -> list[Derive]:
    return [_reader(make, inputs, place, is_caloric) for place in range(count)]


def _slopes(formulas: Formulas, T: Value, p: Value, v_liquid: Value, v_vapor: Value, h_vap: Value) -> Any:
    return formulas.slopes(Saturated(T, p, v_liquid, v_vapor, h_vap))


def _heat_kernel(solver: Any) -> Kernel:
    return Kernel(Substance.saturated_heat, solver.substance)


def _sigma_kernel(solver: Any) -> Any:
    return getattr(reference_surface_tension(solver.fluid, solver.extrapolates), "kernel", None)


_h_liquid, _s_liquid, _h_vapor, _s_vapor = _readers(_heat_kernel, lambda T, p, v, _, h_vap: (T, p, v, h_vap), 4, True)
# The two phases are soft where they meet.
OF_LIQUID = phase(lambda T, p, v, w, _: (T, p, v, nan, 1.0 * (v == w)), h=_h_liquid, s=_s_liquid)
OF_VAPOR = phase(lambda T, p, v, w, _: (T, p, w, nan, 1.0 * (v == w)), h=_h_vapor, s=_s_vapor)
dp_dT, d2p_dT2 = _readers(lambda solver: Kernel(_slopes, solver.formulas), lambda *columns: columns, 2)
sigma = _reader(_sigma_kernel, lambda T, p, v, *_: (only(is_number(v), T),), 0)


def _delta_v(view: View) -> Value:
    """By Clapeyron's equation if that is exact, since near Tc the difference of the volumes cancels."""
    T, _, v_liquid, v_vapor, h_vap = view._columns
    return h_vap / (T * dp_dT(view)) if view._source.equation.exact_slopes else v_vapor - v_liquid


def delta_z(view: View) -> Value:
    T, p, *_ = view._columns
    return p * _delta_v(view) / (R * T)


def s_vap(view: View) -> Value:
    T, *_, h_vap = view._columns
    return h_vap / T


def delta_cv(view: View) -> Value:
    delta_v = _delta_v(view)
    return where(delta_v == 0, 0.0, view._columns[0] * (delta_v * d2p_dT2(view)))
