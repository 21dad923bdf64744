"""The spinodals, where metastable states end, and the superheat limit that follows from them."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import Worded
from binodal.core.exports import public
from binodal.core.lazy import lazy
from binodal.core.numerics.roots import Branch
from binodal.core.pointwise import Calculation, Errors, evaluate, run
from binodal.core.quantities import SCALARS
from binodal.core.result import Field, Result
from binodal.core.unit_system import offset_taken
from binodal.eos.fluid import ATMOSPHERE
from binodal.eos.model import Model
from binodal.eos.model.units import system_of
from binodal.saturation import reasons
from binodal.saturation.curve_calls import on_vector
from binodal.saturation.fields import AT_LIQUID_END, AT_VAPOR_END, extrapolated, fields_of_both_phases
from binodal.saturation.properties import VOLUME
from binodal.saturation.solver import Solver, solver_for


class Spinodal(
    Result,
    **fields_of_both_phases(
        {"extrapolated": extrapolated(lambda T, p, v, *_: (T, p, v), lambda T, _p, _v, p, v: (T, p, v))},
        liquid=AT_LIQUID_END,
        vapor=AT_VAPOR_END,
    ),
):
    """The two points of an isotherm at which ∂p/∂v = 0. There cp, alpha_p and kappa_T are infinite.

    Examples:
        >>> round(bn.spinodal(bn.Reference("water"), T=500.0).rho_liquid)
        39443
    """

    __slots__ = ()
    _headline = ("T", "p_liquid", "v_liquid", "p_vapor", "v_vapor")

    T = Field("K", "Temperature.", 0)
    p_liquid = Field("Pa", "Lowest pressure of the liquid; often negative.", 1)
    v_liquid = Field(VOLUME, "Molar volume of the liquid there.", 2)
    p_vapor = Field("Pa", "Highest pressure of the vapor.", 3)
    v_vapor = Field(VOLUME, "Molar volume of the vapor there.", 4)


@public
def spinodal(model: Model, T: Any, *, errors: Errors = "raise", units: str | None = None) -> Spinodal:
    """The limits of the metastable liquid and of the metastable vapor.

    Args:
        model: Any model. A branch of a reference equation may turn unsound before it has a spinodal.
        T: Temperatures in K.
        errors: "nan" gives NaN for a branch without a spinodal, and keeps the other.
        units: As for `saturate`.

    Returns:
        A `Spinodal`. Each quantity has the shape and the container of the input, and is in SI unless `units` says
        otherwise.

    Examples:
        >>> round(bn.spinodal(bn.Reference("nitrogen"), T=80.0).p_vapor)
        560537
    """
    try:
        solver: Any = model.attached_solver or solver_for(model)
        shortcut = solver.shortcuts_to_spinodal[units] if errors in ("raise", "nan") else None
    except (AttributeError, TypeError):  # as in `saturate`
        solver, shortcut = solver_for(model), None
    if shortcut and type(T) in SCALARS:
        kernel, scale, zero, form = shortcut
        values = kernel.one(offset_taken(T, scale, zero) if zero else T * scale if scale else T)
        if values[2] <= values[4]:
            return Spinodal(solver, values, form)
    elif shortcut and (quick := on_vector(shortcut, T, "K", errors)):
        return Spinodal(solver, *quick)
    calculation = Calculation(solver.spinodal, partial(reasons.no_curve_at_T, solver, "spinodal"), (2, 4))
    return Spinodal(solver, *run(calculation, {"T": (T, "K")}, errors, system_of(units, solver.fluid)))


@dataclass(frozen=True)
class _Superheat:
    """The temperature at which the liquid's branch ends at a given pressure, if it ends in a spinodal."""

    solver: Solver

    @lazy
    def _branch(self) -> Branch:
        return Branch(lambda T: self.solver.branch_ends(T).p_liquid, *self.solver.T_range)

    @lazy
    def _sound_stretches(self) -> list[Branch]:
        """Of a reference equation's spinodal, from the hottest down."""
        low, high = self.solver.T_range
        T = high - (high - low) * np.linspace(0, 1, 300) ** 2
        edges = np.flatnonzero(np.diff(~np.isnan(self.solver.spinodal(T)[1]), prepend=False, append=False))
        ends = [(T[min(stop, T.size - 1)], T[start]) for start, stop in zip(edges[::2], edges[1::2], strict=True)]
        return [Branch(lambda T: self.solver.spinodal(T)[1], *each) for each in ends]

    def temperature(self, p: Array) -> Array:
        T = self._branch.invert(p)
        if self.solver.offers.isotherms:
            return T
        T = np.where(np.isnan(self.solver.spinodal(T)[1]), np.nan, T)
        for stretch in self._sound_stretches if np.isnan(T[~np.isnan(p)]).any() else ():
            T = np.where(np.isnan(T), stretch.invert(p), T)
        return T

    def explain(self, p: float) -> str:
        branches = [self._branch] if self.solver.offers.isotherms else self._sound_stretches
        if len(branches) > 1 and min(each.limits[0] for each in branches) < p < self.solver.pc:
            return (
                f"has no superheat limit in {self.solver.model.title}: at that pressure its liquid branch turns "
                "unsound before it meets a spinodal. Use " + Worded("ShamsundarMurali.", "--model sm.")
            )
        return reasons.never_reached(self.solver, "liquid spinodal", branches[0])


@public
def superheat_limit(model: Model, p: Any = ATMOSPHERE, *, errors: Errors = "raise", units: str | None = None) -> Any:
    """The temperature in K at which the liquid spinodal reaches a pressure: in this model no liquid can be hotter.

    Real liquids boil sooner: see `nucleation_limit`.

    Args:
        model: Any model.
        p: Pressures in Pa. The default is 1 atm, whatever the units.
        errors: As for `saturate`.
        units: As for `saturate`.

    Returns:
        Temperatures in K, in the form of p.

    Examples:
        >>> round(bn.superheat_limit(bn.ShamsundarMurali("water"), p=101325.0), 1)
        602.0
    """
    limit, system = _Superheat(solver_for(model)), system_of(units, model.fluid)
    p = system.shown(p, "Pa") if system and p is ATMOSPHERE else p
    return evaluate(limit.temperature, limit.explain, {"p": (p, "Pa")}, ("T", "K"), errors, system)
