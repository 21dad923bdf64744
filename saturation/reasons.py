"""Why a point has no answer. Each function gives the end of a sentence that starts with the point."""

import numpy as np

from binodal.core.errors import Worded
from binodal.core.numerics.roots import Branch
from binodal.core.pointwise import show
from binodal.eos.formulas import regimes
from binodal.saturation.solver import Solver

_USE_STATE = " Use " + Worded("state()", "`binodal state`") + " for supercritical points."


def _limit(limit: float, value: float) -> str:
    """A limit, in enough digits to show that the value passes it."""
    return f"{limit:.7g}" if value > limit * (1 + 1e-6) else show(limit)


def _owner(solver: Solver) -> str:
    return solver.fluid.name if (solver.Tc, solver.pc) == (solver.fluid.Tc, solver.fluid.pc) else solver.model.title


def no_curve_at_T(solver: Solver, what: str, T: float) -> str:
    if solver.Tc < T < np.inf:
        return (
            f"is above the critical temperature of {_owner(solver)} ({_limit(solver.Tc, T)} K), so there is no {what}."
            + _USE_STATE
        )
    if not 0 < T < np.inf:
        return f"is impossible: T is in kelvin, and a {what} of {solver.fluid.name} needs 0 < T ≤ {solver.Tc:.7g} K."
    return solver.equation.why_no_isotherm(T) or solver.equation.why_no_answer(T, what)


def no_curve_at_p(solver: Solver, p: float) -> str:
    if solver.pc < p < np.inf:
        return (
            f"is above the critical pressure of {_owner(solver)} ({_limit(solver.pc, p)} Pa), so there is no "
            "saturated state." + _USE_STATE
        )
    if not 0 < p < np.inf:
        return f"is impossible: a saturated state of {solver.fluid.name} needs 0 < p ≤ {solver.pc:.7g} Pa."
    low, high = np.exp(solver.equation.pressure_branch.limits)
    return (
        f"is outside the saturation pressures of {solver.model.title}, {low:.7g} to {high:.7g} Pa."
        + solver.equation.way_beyond
    )


def never_reached(solver: Solver, what: str, branch: Branch) -> str:
    low, high = branch.limits
    return f"is never reached: the {what} of {solver.model.title} runs from {low:.7g} to {high:.7g} Pa."


def branch_end(solver: Solver, T: float, phase: float) -> tuple[str, float, float]:
    """What ends a metastable phase at T, with its p and v."""
    at, side = np.array([T]), slice(1, 3) if phase == regimes.WANT_LIQUID else slice(3, 5)
    p, v = (float(column[0]) for column in solver.branch_ends(at)[side])
    name, title = regimes.phase_name(phase), solver.model.title
    if np.isnan(solver.spinodal(at)[side][0][0]):
        return f"the sound part of the {name} branch of {title}, which here meets no spinodal", p, v
    return f"the {name} spinodal of {title}", p, v


def no_state(solver: Solver, phase: float, T: float, p: float) -> str:
    under_pressure = solver.state_range[0] <= T < solver.T_low  # as water below its triple point
    if under_pressure and p > 0 and (reason := solver.equation.why_out_of_range(T, p)):
        return reason
    if reason := solver.equation.why_no_isotherm(T):
        return reason
    if not np.isfinite(p):
        return "is impossible: p must be finite."
    if T < solver.Tc and phase != regimes.STABLE:
        end, limit, _ = branch_end(solver, T, phase)
        if p < limit if phase == regimes.WANT_LIQUID else p > limit:
            bound = f"{'≥' if p < limit else '≤'} {limit:.8g} Pa"
            return f"is beyond {end}: a {regimes.phase_name(phase)} needs p {bound}."
    if p <= 0:
        option = Worded('phase="liquid"', "--phase liquid")
        return "has no such state: only a metastable liquid (" + option + ", below Tc) exists at p ≤ 0."
    return solver.equation.why_out_of_range(T, p) or solver.equation.why_no_answer(T, "state")
