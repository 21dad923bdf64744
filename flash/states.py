"""States of any model, from any usual pair of properties."""

from functools import partial
from math import nan
from typing import Any, Literal

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.values import Value
from binodal.core.errors import BinodalError, require_choice
from binodal.core.exports import public
from binodal.core.pointwise import Calculation, Errors, Inputs, run
from binodal.core.quantities import SCALARS, PerMole
from binodal.core.result import Field, Result, View
from binodal.core.unit_system import ratio
from binodal.eos.formulas.regimes import PHASES, regime_names
from binodal.eos.model import Model
from binodal.flash.pairs import PAIRS, Pair
from binodal.saturation.choices import form_of_one, system_of
from binodal.saturation.fields import OF_STATE, extrapolated, field_of, partial_derivative
from binodal.saturation.properties import DENSITY, ENERGY, ENTROPY, PROPERTIES, VOLUME
from binodal.saturation.solver import solver_for

_UNITS = {"T": "K", "p": "Pa", "v": VOLUME, "h": ENERGY, "s": ENTROPY, "u": ENERGY, "quality": ""}
VARIABLES = {"T": "K", "p": "Pa", "v": VOLUME, "rho": DENSITY, "h": ENERGY, "s": ENTROPY, "u": ENERGY, "g": ENERGY}
_PHASE_NUMBERS = {name: float(number) for number, name in enumerate(PHASES)}
_PAIR_AT = {tuple(map([*_UNITS].index, names.split())): pair for names, pair in PAIRS.items()}
_NAMES = {names: tuple(names.split()) for names in PAIRS}
_RELEASED_ORDER = """
    z regime kappa_T fugacity fugacity_coefficient h_residual s_residual rho h s u g cp cv speed_of_sound alpha_p
    quality joule_thomson isentropic_exponent fundamental_derivative equilibrium_speed_of_sound extrapolated
"""


def _quality(view: View) -> Value:
    """From (T, p) it is not stored."""
    T, _, _, _, *stored = view._columns
    return stored[0] if stored else T * nan


def _fields() -> dict[str, Field]:
    """In the order of released tables, and then any other declared property."""
    regimes = "Stable, metastable, supercritical or two-phase; empty for NaN."
    fields = {name: field_of(name, OF_STATE) for name in PROPERTIES} | {
        "regime": Field(None, regimes, lambda view: regime_names(view._columns[3]), dtype=object),
        "quality": Field("", "The vapor's share of a two-phase state; NaN in one phase.", _quality),
        "extrapolated": extrapolated(lambda T, p, v, *_: (T, p, v)),
    }
    return {name: fields[name] for name in _RELEASED_ORDER.split()} | fields


class State(Result, **_fields()):
    """One phase, or liquid and vapor together. In two phases cp, cv, speed_of_sound, alpha_p and kappa_T are NaN,
    but at a quality of exactly 0 or 1 everything is the saturated phase's.

    Examples:
        >>> x = bn.state(bn.Reference("water"), T=300.0, p=1e5)
        >>> x.regime, round(x.speed_of_sound), round(x.cp, 2)
        ('liquid', 1502, 75.32)
    """

    __slots__ = ()
    _headline = ("T", "p", "v", "z", "regime")

    T = Field("K", "Temperature.", 0)
    p = Field("Pa", "Pressure.", 1)
    v = Field(VOLUME, "Molar volume.", 2)

    def derivative(self, of: str, by: str, at: str) -> Any:
        """∂`of`/∂`by` at constant `at`, each one of T, p, v, rho, h, s, u and g. In two phases it is the equilibrium
        mixture's, and may be infinite.

        Args:
            of: The property that changes.
            by: The one that it is differentiated by.
            at: The one that is held constant.

        Returns:
            The derivative, in the ratio of the state's units.

        Examples:
            >>> round(bn.state(bn.Reference("water"), T=300.0, p=1e5).derivative("h", "T", "p"), 2)
            75.32
        """
        for name in (of, by, at):
            require_choice("variable", name, VARIABLES)
        if by == at or {by, at} == {"v", "rho"}:
            raise BinodalError(f"{by} cannot change while {at} is constant.")
        name = f"d{of}_d{by}_{at}"
        if error := self._source.lacks("ideal" if {of, by, at} & set("hsug") else "residual", name):
            raise error
        return self._computed(partial(partial_derivative, of, by, at), name, ratio(VARIABLES[of], VARIABLES[by]))

    def _headline_names(self) -> list[str]:
        """With what it was found from, and its quality if it may have one."""
        given = getattr(self, "_given", ("T", "p"))
        return list(dict.fromkeys([*self._headline, *given, *["quality"] * (given != ("T", "p")), *self._marks()]))


def _solve(pair: Pair, solver: Any, phase: float, by_density: bool, keep: bool, *given: Array) -> Any:
    """With `keep`, the inputs follow the columns wherever some point has no answer."""
    found = pair.solve(solver, phase, *_with_volume(pair, by_density, *given))
    return (*found, *(each.copy() for each in given)) if keep and len(found) > 4 and np.isnan(found.v).any() else found


def _explain(pair: Pair, solver: Any, phase: float, by_density: bool, *given: float) -> str:
    return pair.explain(solver, phase, *map(float, _with_volume(pair, by_density, *np.array(given))))


def _with_volume(pair: Pair, by_density: bool, *given: Any) -> list[Any]:
    return [
        1 / each if by_density and name == "v" else each for name, each in zip(pair.names.split(), given, strict=True)
    ]


def _one_point(pair: Pair, solver: Any, phase: float, inputs: Inputs, units: str | None) -> State | None:
    form = None if units is None else form_of_one(units, solver.fluid)
    first, second = (float(form.units.taken(*each) if form and form.units else each[0]) for each in inputs.values())
    if "rho" in inputs:
        with np.errstate(all="ignore"):
            first, second = map(float, _with_volume(pair, True, *np.array([first, second])))
    values = pair.solve(solver, phase, first, second)
    return State(solver, values, form) if values[2] == values[2] else None


@public
def state(
    model: Model,
    T: Any = None,
    p: Any = None,
    phase: Literal["stable", "liquid", "vapor"] = "stable",
    *,
    h: Any = None,
    s: Any = None,
    v: Any = None,
    u: Any = None,
    rho: Any = None,
    quality: Any = None,
    errors: Errors = "raise",
    units: str | None = None,
) -> State:
    """The state at any two of T, p, v, h and s; at u with p or v; or at T or p with a quality.

    Where a pair has several states, as (T, h) often does, a `DataWarning` names two and says which is given.

    Args:
        model: Any model.
        T: Temperatures in K.
        p: Pressures in Pa.
        phase: "stable" gives the equilibrium state, which is two-phase inside the dome. "liquid" and "vapor"
            stay one phase, as far as its spinodal. From Tc up there is one root, which goes for any phase.
        h: Enthalpies in J/mol.
        s: Entropies in J/(mol K).
        v: Volumes in m³/mol.
        u: Internal energies in J/mol.
        rho: Densities in mol/m³, in place of v.
        quality: The vapor's share, from 0 to 1.
        errors: As for `saturate`. A row without an answer keeps what was given.
        units: As for `saturate`.

    Returns:
        A `State`. Each quantity has the shape and the container of the input, and is in SI unless `units` says
        otherwise.

    Examples:
        >>> water = bn.Reference("water")
        >>> hot = bn.state(water, T=400.0, p=1e6)
        >>> round(bn.state(water, p=1e5, h=hot.h).quality, 3)
        0.051
        >>> bn.state(water, p=1e5, h=hot.h, phase="liquid").regime
        'metastable liquid'
        >>> round(bn.state(water, p=150, T=600, units="mass,degC,bar").h, 1)
        3583.1
    """
    try:
        solver: Any = model.attached_solver or solver_for(model)
    except AttributeError:  # not a model, which solver_for says in better words
        solver = solver_for(model)
    if phase not in PHASES or errors not in ("raise", "nan"):
        require_choice("phase", phase, PHASES)
        require_choice("errors", errors, ("raise", "nan"))
    wanted = _PHASE_NUMBERS[phase]
    # Plain floats go straight to a kernel. If there is no answer, the general way below says why.
    if type(T) in SCALARS and type(p) in SCALARS and h is s is v is u is rho is quality is units is None:
        values = solver.kernels.state.one(T, p, wanted)
        if values[2] == values[2]:
            return State(solver, values)
    if rho is not None and v is not None:
        raise BinodalError("Give v or rho, not both: each is the other's inverse.")
    offered = T, p, v if rho is None else rho, h, s, u, quality
    given = [k for k in range(7) if offered[k] is not None]
    if (pair := _PAIR_AT.get((*given,))) is None:
        pairs, names = ", ".join(f"({each.replace(' ', ', ')})" for each in PAIRS), [*_UNITS]
        raise BinodalError(f"A state needs one of the pairs {pairs}, not ({', '.join(names[k] for k in given)}).")
    first, second = offered[given[0]], offered[given[1]]
    found, scalars = None, type(first) in SCALARS and type(second) in SCALARS
    if scalars and rho is units is None:
        values = pair.solve(solver, wanted, float(first), float(second))
        if values[2] == values[2]:
            found = State(solver, values)
            found._given = _NAMES[pair.names]
            return found
    names = [name if name != "v" or rho is None else "rho" for name in _NAMES[pair.names]]
    inputs = {
        name: (value, PerMole(State._fields[name].unit or "", solver.fluid.molar_mass))
        for name, value in zip(names, (first, second), strict=True)
    }
    if scalars and (rho is not None or units is not None):
        found = _one_point(pair, solver, wanted, inputs, units)
    if found is None:
        fixed = pair, solver, wanted, rho is not None
        calculation = Calculation(partial(_solve, *fixed, errors == "nan"), partial(_explain, *fixed), 2)
        found = State(solver, *run(calculation, inputs, errors, system_of(units, solver.fluid)))
    found._given = tuple(names)
    return found
