"""The pairs of properties that fix a state: the kernel of each, and why it may have no answer."""

from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from binodal.core.engine.kernel import Kernel
from binodal.core.engine.values import Value
from binodal.core.errors import BinodalError
from binodal.saturation import reasons, regimes
from binodal.saturation.solvers.general import Solver


class Pair(NamedTuple):
    """`caloric` names its property that needs the ideal gas, if it has one."""

    kernel: Callable[[Any], Kernel]
    explain: Callable[..., str]
    caloric: str = ""
    takes_a_phase: bool = True

    def solve(self, solver: Solver, phase: float, first: Value, second: Value) -> Any:
        """T, p, v, the regime's number and perhaps the quality, for floats or for flat arrays."""
        if self.caloric and "ideal" not in solver.met and (error := solver.lacks("ideal", self.caloric)):
            raise error
        if phase != regimes.STABLE and not self.takes_a_phase:
            raise BinodalError("A quality gives two phases, so it cannot go with a phase.")
        kernel = self.kernel(solver.kernels)
        inputs = (first, second, phase) if self.takes_a_phase else (first, second)
        found = kernel.one(*inputs) if type(first) is float else kernel(*inputs)
        if self.caloric and solver.may_extrapolate:
            solver.warn_outside(found[0])
        return found


def _no_quality(name: str, solver: Solver, phase: float, given: float, quality: float) -> str:
    if not 0 <= quality <= 1:
        return "is impossible: the quality is the vapor's share, from 0 to 1."
    return (
        reasons.no_curve_at_T(solver, "two-phase state", given) if name == "T" else reasons.no_curve_at_p(solver, given)
    )


def _no_volume(solver: Solver, phase: float, T: float, v: float) -> str:
    if 0 < T < solver.Tc and phase != regimes.STABLE:
        end, _, limit = reasons.branch_end(solver, T, phase)
        if v > limit if phase == regimes.WANT_LIQUID else v < limit:
            bound = f"{'≤' if v > limit else '≥'} {limit:.8g} m³/mol"
            return f"is beyond {end}: a {regimes.phase_name(phase)} needs v {bound}."
    if T < solver.Tc and np.isfinite(solver.model.pressure_or_nan(np.array([T]), np.array([v]))[0]):
        return reasons.no_curve_at_T(solver, "saturated state", T)
    return solver.model.why_no_pressure(T, v)


def _beyond(solver: Solver, phase: float, name: str, last: Any) -> str:
    """`last` is T, p and v where the states along the search end."""
    T, p, v = (float(column[0]) for column in last[:3])
    h, s, *_ = solver.kernels.caloric.one(T, p, v, np.nan, 0.0)
    value = f"s = {s:.8g} J/(mol K)" if name == "s" else f"{name} = {h - p * v * (name == 'u'):.8g} J/mol"
    where = f"T = {T:.8g} K, p = {p:.8g} Pa and {value}"
    if T < solver.Tc * (1 + 1e-9) and phase != regimes.STABLE:
        end, p_end, v_end = reasons.branch_end(solver, min(T, solver.Tc), phase)
        if abs(v / v_end - 1) < 1e-3 or abs(p - p_end) < 1e-6 * abs(p) or T > solver.Tc * (1 - 1e-9):
            return f"is beyond {end}, which lies at {where}."
    return (
        f"is beyond the range of {solver.model.title}, solid or unstable: its states end at {where}."
        + solver.way_beyond
    )


def _no_isobar(name: str, solver: Solver, phase: float, p: float, goal: float) -> str:
    if not np.isfinite(p + goal):
        return f"is impossible: p and {name} must be finite."
    T = solver.kernels.pairs.where_states_end(PAIRS[f"p {name}"].kernel(solver.kernels), p, goal, phase)
    if np.isnan(T[0]):
        if p <= 0 and phase == regimes.WANT_LIQUID:
            return f"is beyond the liquid spinodal of {solver.model.title} at every temperature."
        return reasons.no_state(solver, regimes.STABLE, min(solver.Tc, 0.99 * solver.state_range[1]), p)
    return _beyond(solver, phase, name, solver.state(T, np.array([p]), phase))


def _no_isochore(solver: Solver, phase: float, v: float, u: float) -> str:
    if not (0 < v < np.inf and np.isfinite(u)):
        return "is impossible: v must be positive, and v and u finite."
    T = solver.kernels.pairs.where_states_end(solver.kernels.pairs.from_energy, v, u, phase)
    if np.isnan(T[0]):
        return f"is no state of {solver.model.title}: it has none with that volume." + solver.way_beyond
    last = solver.kernels.pairs.from_volume(T, np.array([v]), phase)
    if last[3][0] == regimes.TWO_PHASE:
        return f"is colder than the lowest temperature of {solver.model.title}, {T[0]:.7g} K." + solver.way_beyond
    return _beyond(solver, phase, "u", last)


PAIRS = {
    "T p": Pair(attrgetter("state"), reasons.no_state),
    "p h": Pair(attrgetter("pairs.from_enthalpy"), partial(_no_isobar, "h"), "h"),
    "p s": Pair(attrgetter("pairs.from_entropy"), partial(_no_isobar, "s"), "s"),
    "T v": Pair(attrgetter("pairs.from_volume"), _no_volume),
    "v u": Pair(attrgetter("pairs.from_energy"), _no_isochore, "u"),
    "T quality": Pair(attrgetter("pairs.from_T_and_quality"), partial(_no_quality, "T"), takes_a_phase=False),
    "p quality": Pair(attrgetter("pairs.from_p_and_quality"), partial(_no_quality, "p"), takes_a_phase=False),
}
