"""How far a fluid can expand along its isentrope before it flashes."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import BinodalError, require_choice
from binodal.core.exports import public
from binodal.core.lazy import lazy
from binodal.core.numerics.roots import solve
from binodal.core.pointwise import Calculation, Columns, Errors, run
from binodal.eos.formulas import regimes
from binodal.flash.formulas.search import Found
from binodal.flash.passes import pair_kernels
from binodal.flash.states import State
from binodal.saturation.nucleation import DEFAULT_RATE, Nucleation, classical_nucleation
from binodal.saturation.properties import CALORIC
from binodal.saturation.solver import Solver

LIMITS = ("saturation", "nucleation", "spinodal")

_DEPTHS = np.append(np.geomspace(1e-13, 1e-3, 30)[:-1], np.linspace(1e-3**0.5, 1, 400) ** 2)
_ROUNDING = 1e-9


@dataclass(frozen=True)
class _Expansion:
    """The limit is a curve in T on each side of the dome, and the isentrope meets it where their entropies agree."""

    solver: Solver
    limit: str
    nucleation: Nucleation | None

    def _on_curve(self, T: Array, liquid: bool) -> tuple[Found, Array]:
        """And whether the limit is what was asked for. Where a branch ends sooner, that end stands in for it."""
        solver, none = self.solver, np.full(T.size, np.nan)
        if self.limit == "saturation":
            found = solver.kernels[pair_kernels]["T quality"](T, float(not liquid), regimes.STABLE)
            return found, ~np.isnan(found.v)
        side = slice(1, 3) if liquid else slice(3, 5)
        (p, v), regime = solver.branch_ends(T)[side], regimes.METASTABLE_LIQUID if liquid else regimes.METASTABLE_VAPOR
        reached = ~np.isnan(solver.spinodal(T)[side][0])
        if self.nucleation:
            reached = (boils := self.nucleation.at_T(T)[1]) > p
            p, v = np.where(reached, [boils, solver.state(T, boils, regimes.WANT_LIQUID).v], [p, v])
        return Found(T, p, v, regime + 0 * v, none), reached

    def _entropy(self, T: Array, p: Array, v: Array, quality: Array) -> Array:
        return CALORIC.at(self.solver, T, p, v, quality, 0.0)["s"]

    def _rise(self, T: Array, liquid: bool) -> Array:
        """The curve's entropy, with a sign such that an isentrope is short of the curve while its own is higher."""
        found = self._on_curve(T, liquid)[0]
        return self._entropy(*found[:3], found.quality) * (-1 if liquid else 1)

    @lazy
    def _grids(self) -> dict[bool, tuple[Array, Array]]:
        return {}

    def _grid(self, liquid: bool) -> tuple[Array, Array]:
        if liquid not in self._grids:
            low, high = self.solver.T_range
            T = np.append(high, np.maximum(high - (high - low) * _DEPTHS, low))
            known = ~np.isnan(rise := self._rise(T, liquid))
            self._grids[liquid] = T[known], rise[known]
        return self._grids[liquid]

    def _meeting(self, start: Array, goal: Array, liquid: bool) -> Array:
        """The hottest T below `start` at which the curve reaches `goal`. A dry fluid's vapor side turns back twice."""
        (T, rise), hot, cold = self._grid(liquid), np.full(goal.size, np.nan), np.full(goal.size, np.nan)
        turns = np.flatnonzero(np.diff(np.diff(rise) > 0, prepend=False, append=False))
        for first, last in list(pairwise(turns))[::2]:
            k = first + np.searchsorted(rise[first : last + 1], goal).clip(1, last - first)
            met = np.isnan(cold) & (rise[first] <= goal) & (goal <= rise[k]) & (T[k] < start)
            hot, cold = np.where(met, [T[k - 1], T[k]], [hot, cold])
        return solve(lambda T: self._rise(T, liquid) - goal, cold, hot)

    def _sides(self, T: Array, p: Array, v: Array) -> tuple[Array, Array, Array]:
        """s, whether the isentrope comes down on the liquid's side, and the quality or NaN."""
        saturated, substance = self.solver.saturate_T(T), self.solver.substance
        at_edge = np.abs(p / saturated.p - 1) < _ROUNDING
        quality = np.where(at_edge & (v >= saturated.v_liquid) & (v <= saturated.v_vapor), saturated.quality(v), np.nan)
        s, top = self._entropy(T, p, v, quality), self.solver.saturate_T(np.array([self.solver.T_range[1]]))
        critical = self._entropy(top.T, top.p, top.v_liquid, np.array([0.5]))
        return s, np.where(T < self.solver.Tc, v < substance.v_critical, s < critical), quality

    def _found(self, T: Array, p: Array, v: Array) -> tuple[Array, Array]:
        """The columns where each isentrope meets its curve, and whether that is the limit."""
        s, is_liquid, quality = self._sides(T, p, v)
        columns, reached = np.full((len(Found._fields), T.size), np.nan), np.zeros(T.size, dtype=bool)
        for liquid in (True,) if self.nucleation else (True, False):
            if (points := np.flatnonzero((is_liquid == liquid) & ~np.isnan(s) & ~((quality > 0) & (quality < 1)))).size:
                # Cold water warms as it expands, and its side of the dome never turns back.
                start, goal = np.where(liquid, np.inf, T[points] * (1 + _ROUNDING)), s[points] * (-1 if liquid else 1)
                end = self._meeting(start, goal, liquid)
                # A saturated start is at its limit, unless it is a dry fluid's vapor, which moves away from the dome.
                stays = (self.limit == "saturation") & (liquid | ~(end < T[points] * (1 - 1e-6)) & ~np.isnan(end))
                end = np.where(stays & ~np.isnan(quality[points]), T[points], end)
                columns[:, points], reached[points] = self._on_curve(end, liquid)
        return columns, reached

    def compute(self, T: Array, p: Array, v: Array) -> Columns:
        columns, reached = self._found(T, p, v)
        return tuple(np.where(reached & (columns[1] <= p + _ROUNDING * np.abs(p)), columns, np.nan))

    def explain(self, *point: float) -> str:
        T, p, v = np.array(point)[:, None]
        (_, liquid, quality), (found, reached), title = (
            self._sides(T, p, v),
            self._found(T, p, v),
            self.solver.model.title,
        )
        what = {"saturation": "saturation", "nucleation": "its nucleation limit", "spinodal": "a spinodal"}[self.limit]
        if 0 < quality[0] < 1:
            return "has two phases already. An expansion starts from a liquid, a vapor or a supercritical fluid."
        if self.nucleation and not liquid[0]:
            return "expands on the vapor's side of the dome, and the nucleation limit is that of bubbles in a liquid."
        where = f"{found[0, 0]:.7g} K and {found[1, 0]:.7g} Pa"
        if reached[0]:
            return f"is already beyond {what}, which its isentrope meets at {where}."
        if not np.isnan(found[1, 0]):
            return f"never meets {what} in {title}: its branch ends first, at {where}."
        return (
            f"never meets {what} in {title}: as it expands it stays clear of that down to {self.solver.T_low:.6g} K, "
            "or its branch turns unsound first." + self.solver.equation.way_beyond
        )


@public
def expansion_limit(
    state: State,
    limit: Literal["saturation", "nucleation", "spinodal"] = "saturation",
    *,
    rate: float = DEFAULT_RATE,
    errors: Errors = "raise",
) -> State:
    """Follow the isentrope down from a state, in one phase, to where it first meets a limit.

    Args:
        state: Liquid, vapor or supercritical states. The result has their model, shape and units.
        limit: "saturation", where a slow expansion boils or condenses; "nucleation", the classical limit of a
            liquid, which a fast one reaches; or "spinodal", which none can pass.
        rate: As for `nucleation_limit`.
        errors: "nan" gives NaN for an isentrope that never meets the limit.

    Returns:
        The `State` at the limit.

    Examples:
        >>> tank = bn.state(bn.Reference("CO2"), T=10, p=120, units="degC,bar")
        >>> [round(bn.expansion_limit(tank, each).p, 2) for each in ("saturation", "nucleation", "spinodal")]
        [37.79, 10.7, -16.39]
    """
    require_choice("limit", limit, LIMITS)
    if not isinstance(state, State):
        raise BinodalError(f"An expansion starts from the result of state(), not from {type(state).__name__}.")
    if limit != "nucleation" and rate != DEFAULT_RATE:
        raise BinodalError('rate belongs to the limit "nucleation".')
    solver, (columns, form) = state._source, state._arrays()
    if error := solver.lacks("ideal", "An isentrope"):
        raise error
    expansion = _Expansion(solver, limit, classical_nucleation(solver, rate) if limit == "nucleation" else None)
    bare = State(solver, columns, replace(form, quantity=None, masked=False, labels=None, units=None))
    inputs = {name: (getattr(bare, name), State._fields[name].unit or "") for name in ("T", "p", "v")}
    return State(solver, run(Calculation(expansion.compute, expansion.explain, 2), inputs, errors)[0], form, ("p", "s"))
