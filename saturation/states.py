"""States of any model, from any usual pair of properties."""

from functools import partial
from typing import Any, Literal

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import BinodalError, require_choice
from binodal.core.exports import public
from binodal.core.lazy import lazy
from binodal.core.pointwise import Calculation, Errors, run
from binodal.core.quantities import SCALARS
from binodal.core.result import Field, Result
from binodal.eos.model import Model
from binodal.saturation import reasons
from binodal.saturation.properties import ENERGY, ENTROPY, VOLUME, Mixture, Phase, phase_field
from binodal.saturation.regimes import PHASES, STABLE, regime_names
from binodal.saturation.solvers.dispatch import solver_for
from binodal.saturation.solvers.general import Solver

_UNITS = {"T": "K", "p": "Pa", "v": VOLUME, "h": ENERGY, "s": ENTROPY, "u": ENERGY, "quality": ""}
_PHASE_NUMBERS = {name: number for number, name in enumerate(PHASES)}
PAIRS = ("T p", "p h", "p s", "T v", "v u", "T quality", "p quality")


class _Details:
    def __init__(
        self, solver: Solver, T: Array, p: Array, v: Array, regime: Array, quality: Array | None = None
    ) -> None:
        self._regime, self._quality = regime, quality
        mixed = quality is not None and not np.isnan(quality).all()
        self.phase: Any = Mixture(solver, T, p, v, quality) if quality is not None and mixed else Phase(solver, T, p, v)

    @lazy
    def regime(self) -> Any:
        return regime_names(self._regime)

    @lazy
    def quality(self) -> Array:
        return np.full(self._regime.size, np.nan) if self._quality is None else self._quality


@public
class State(Result):
    """One phase, or liquid and vapor together. In two phases cp, cv, speed_of_sound, alpha_p and kappa_T are NaN.

    Examples:
        >>> x = bn.state(bn.Reference("water"), T=300.0, p=1e5)
        >>> x.regime, round(x.speed_of_sound), round(x.cp, 2)
        ('liquid', 1502, 75.32)
    """

    __slots__ = ()
    _headline = ("T", "p", "v", "z", "regime")
    _details = _Details

    T = Field("K", "Temperature.", 0)
    p = Field("Pa", "Pressure.", 1)
    v = Field(VOLUME, "Molar volume.", 2)
    z = Field("", "Compressibility factor.", derived="phase.z")
    regime = Field(None, "Stable, metastable, supercritical or two-phase; empty for NaN.", dtype=object)
    kappa_T = phase_field("kappa_T")
    fugacity = phase_field("fugacity")
    fugacity_coefficient = phase_field("fugacity_coefficient")
    h_residual = phase_field("h_residual")
    s_residual = phase_field("s_residual")
    rho = phase_field("rho")
    h = phase_field("h")
    s = phase_field("s")
    u = phase_field("u")
    g = phase_field("g")
    cp = phase_field("cp")
    cv = phase_field("cv")
    speed_of_sound = phase_field("speed_of_sound")
    alpha_p = phase_field("alpha_p")
    quality = Field("", "The vapor's share of a two-phase state; NaN in one phase.")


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
    if type(T) in SCALARS and type(p) in SCALARS and h is s is v is u is quality is None and solver.fast:  # noqa: SIM102
        if errors in ("raise", "nan") and phase in PHASES:
            values = solver.states.state.one.call(solver.packed, T, p, _PHASE_NUMBERS[phase])
            if values[2] == values[2]:
                return State(solver, values)
    require_choice("phase", phase, PHASES)
    given = {name: value for name, value in zip(_UNITS, (T, p, v, h, s, u, quality), strict=True) if value is not None}
    calculation = _calculation(solver, " ".join(given), _PHASE_NUMBERS[phase])
    return State(solver, *run(calculation, {name: (value, _UNITS[name]) for name, value in given.items()}, errors))


def _calculation(solver: Solver, pair: str, phase: int) -> Calculation:
    if pair not in PAIRS:
        pairs = ", ".join(f"({each.replace(' ', ', ')})" for each in PAIRS)
        raise BinodalError(f"A state needs one of the pairs {pairs}, not ({pair.replace(' ', ', ')}).")
    if pair == "T p":
        return Calculation(partial(solver.state, phase=phase), partial(reasons.no_state, solver, phase), 2)
    from binodal.saturation import flash

    first, second = pair.split()
    if second == "quality":
        if phase != STABLE:
            raise BinodalError("A quality gives two phases, so it cannot go with a phase.")
        return Calculation(partial(flash.from_quality, solver, first), partial(flash.no_quality, solver, first), 2)
    if second == "v":
        return Calculation(partial(flash.from_volume, solver, phase), partial(flash.no_volume, solver, phase), 2)
    if error := solver.lacks("ideal", second):
        raise error
    if second == "u":
        return Calculation(
            partial(flash.from_volume_and_energy, solver, phase), partial(flash.no_isochore, solver, phase), 2
        )
    return Calculation(
        partial(flash.from_pressure, solver, phase, second), partial(flash.no_isobar, solver, phase, second), 2
    )
