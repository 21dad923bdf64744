"""The state of any model, from any usual pair of properties."""

from functools import partial
from math import nan
from typing import Any, Literal

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import BinodalError, require_choice
from binodal.core.exports import public
from binodal.core.pointwise import Calculation, Errors, run
from binodal.core.quantities import SCALARS, PerMole
from binodal.core.result import OnePoint
from binodal.core.unit_system import offset_taken
from binodal.eos.formulas.regimes import PHASES
from binodal.eos.model import Model
from binodal.eos.model.units import system_of
from binodal.flash.pairs import PAIRS, Pair
from binodal.flash.states import State
from binodal.saturation.solver import Solver, solver_for

_INPUTS = ("T", "p", "v", "rho", "h", "s", "u", "quality")
_UNITS = {name: State._fields[name].unit or "" for name in _INPUTS}
_RHO = _INPUTS.index("rho")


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
    """The state at any two of T, p, v, h and s; at u with p or v; or at a quality with T, p, v, h or s.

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
    # This runs at every step of a user's loop. All that does not depend on the two numbers is looked up at once.
    offered = T, p, v, rho, h, s, u, quality
    call = type(T), type(p), type(v), type(rho), type(h), type(s), type(u), type(quality), phase, errors, units
    try:
        solver: Any = model.attached_solver or solver_for(model)
        shortcut = solver.shortcuts_to_state[call]
    except (AttributeError, KeyError, TypeError):  # the first such call; or a fault, which the next lines name
        shortcut = None
    if shortcut is None:
        solver = solver_for(model)
        shortcut = solver.shortcuts_to_state[call] = _shortcut(solver, offered, phase, errors, units)
    if shortcut:
        kernel, wanted, i, j, factors, form, given, check = shortcut
        first, second = offered[i], offered[j]
        if factors:
            scale, zero, other_scale, _ = factors
            first, second = offset_taken(first, scale, zero) if zero else first * scale, second * other_scale
        if rho is not None:
            first, second = (
                (1 / first if first else nan, second) if i == _RHO else (first, 1 / second if second else nan)
            )
        values = kernel.one(first, second, wanted)
        if values[2] == values[2]:
            if check:
                check(solver, wanted, float(first), float(second), values)
            return State(solver, values, form, given)
    return _state_any(solver, offered, phase, errors, units)


def _pair_of(given: tuple[str, ...]) -> Pair:
    if {"v", "rho"} <= {*given}:
        raise BinodalError("Give v or rho, not both: each is the other's inverse.")
    if (names := " ".join(given).replace("rho", "v")) not in PAIRS:
        pairs = ", ".join(f"({each.replace(' ', ', ')})" for each in PAIRS)
        raise BinodalError(f"A state needs one of the pairs {pairs}, not ({names.replace(' ', ', ')}).")
    return PAIRS[names]


def _given(offered: tuple[Any, ...]) -> dict[str, Any]:
    return {name: value for name, value in zip(_INPUTS, offered, strict=True) if value is not None}


def _shortcut(solver: Solver, offered: tuple[Any, ...], phase: str, errors: str, units: Any) -> tuple[Any, ...]:
    """Check a call's options. For two plain numbers, gives what `state` needs to go straight to a kernel."""
    require_choice("phase", phase, PHASES)
    require_choice("errors", errors, ("raise", "nan"))
    given, wanted = _given(offered), float(PHASES.index(phase))
    pair, system = _pair_of(tuple(given)), system_of(units, solver.fluid)
    pair.require_possible(solver, wanted)
    if not {*map(type, given.values())} <= SCALARS:
        return ()
    factors = [each for name in given for each in system.factors[_UNITS[name]]] if system else None
    check, (i, j) = pair.check if pair.needs_check(solver, wanted) else None, map(_INPUTS.index, given)
    return pair.first_kernel(solver), wanted, i, j, factors, OnePoint(system), tuple(given), check


def _state_any(solver: Solver, offered: tuple[Any, ...], phase: str, errors: Errors, units: str | None) -> State:
    """For any container, and for a point that the shortcut's one kernel did not solve."""
    given = _given(offered)
    inputs = {name: (value, PerMole(_UNITS[name], solver.fluid.molar_mass)) for name, value in given.items()}
    fixed = _pair_of(tuple(given)), solver, float(PHASES.index(phase)), "rho" in given
    calculation = Calculation(partial(_solve, *fixed, errors == "nan"), partial(_explain, *fixed), 2)
    return State(solver, *run(calculation, inputs, errors, system_of(units, solver.fluid)), tuple(given))
