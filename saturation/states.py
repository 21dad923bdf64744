"""States of any model, from any usual pair of properties."""

from functools import partial
from math import nan
from typing import Any, Literal

from binodal.core.engine.values import Value
from binodal.core.errors import BinodalError, require_choice
from binodal.core.exports import public
from binodal.core.pointwise import Calculation, Errors, run
from binodal.core.quantities import SCALARS
from binodal.core.result import Field, Result, View
from binodal.eos.model import Model
from binodal.saturation.pairs import PAIRS
from binodal.saturation.properties import ENERGY, ENTROPY, OF_STATE, VOLUME, extrapolated, phase_field
from binodal.saturation.regimes import PHASES, regime_names
from binodal.saturation.solvers.dispatch import solver_for

_UNITS = {"T": "K", "p": "Pa", "v": VOLUME, "h": ENERGY, "s": ENTROPY, "u": ENERGY, "quality": ""}
_PHASE_NUMBERS = {name: float(number) for number, name in enumerate(PHASES)}
_PAIR_AT = {tuple(map([*_UNITS].index, names.split())): pair for names, pair in PAIRS.items()}
_field = partial(phase_field, derived=OF_STATE)


def _quality(view: View) -> Value:
    """From (T, p) it is not stored."""
    T, _, _, _, *stored = view._columns
    return stored[0] if stored else T * nan


class State(Result):
    """One phase, or liquid and vapor together. In two phases cp, cv, speed_of_sound, alpha_p and kappa_T are NaN.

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
    z = Field("", "Compressibility factor.", OF_STATE["z"])
    regime = Field(
        None,
        "Stable, metastable, supercritical or two-phase; empty for NaN.",
        lambda view: regime_names(view._columns[3]),
        dtype=object,
    )
    kappa_T = _field("kappa_T")
    fugacity = _field("fugacity")
    fugacity_coefficient = _field("fugacity_coefficient")
    h_residual = _field("h_residual")
    s_residual = _field("s_residual")
    rho = _field("rho")
    h = _field("h")
    s = _field("s")
    u = _field("u")
    g = _field("g")
    cp = _field("cp")
    cv = _field("cv")
    speed_of_sound = _field("speed_of_sound")
    alpha_p = _field("alpha_p")
    quality = Field("", "The vapor's share of a two-phase state; NaN in one phase.", _quality)
    extrapolated = extrapolated(lambda T, p, v, *_: (T, p, v))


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
    quality: Any = None,
    errors: Errors = "raise",
) -> State:
    """The state at (T, p), (p, h), (p, s), (T, v) or (v, u), or at T or p with a quality.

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
        quality: The vapor's share, from 0 to 1.
        errors: As for `saturate`.

    Examples:
        >>> water = bn.Reference("water")
        >>> hot = bn.state(water, T=400.0, p=1e6)
        >>> round(bn.state(water, p=1e5, h=hot.h).quality, 3)
        0.051
        >>> bn.state(water, p=1e5, h=hot.h, phase="liquid").regime
        'metastable liquid'
    """
    try:
        solver: Any = model.attached_solver or solver_for(model)
    except AttributeError:  # not a model, which solver_for says in better words
        solver = solver_for(model)
    if phase not in PHASES or errors not in ("raise", "nan"):
        require_choice("phase", phase, PHASES)
        require_choice("errors", errors, ("raise", "nan"))
    wanted = _PHASE_NUMBERS[phase]
    # Plain floats go straight to a kernel. If there is no answer, the road below says why.
    if type(T) in SCALARS and type(p) in SCALARS and h is s is v is u is quality is None:
        values = solver.kernels.state.one(T, p, wanted)
        if values[2] == values[2]:
            return State(solver, values)
    offered = T, p, v, h, s, u, quality
    given = [k for k in range(7) if offered[k] is not None]
    if (pair := _PAIR_AT.get((*given,))) is None:
        pairs, names = ", ".join(f"({each.replace(' ', ', ')})" for each in PAIRS), [*_UNITS]
        raise BinodalError(f"A state needs one of the pairs {pairs}, not ({', '.join(names[k] for k in given)}).")
    first, second = offered[given[0]], offered[given[1]]
    if type(first) in SCALARS and type(second) in SCALARS:
        values = pair.solve(solver, wanted, float(first), float(second))
        if values[2] == values[2]:
            return State(solver, values)
    calculation = Calculation(partial(pair.solve, solver, wanted), partial(pair.explain, solver, wanted), 2)
    inputs = {
        name: (value, unit) for (name, unit), value in zip(_UNITS.items(), offered, strict=True) if value is not None
    }
    return State(solver, *run(calculation, inputs, errors))
