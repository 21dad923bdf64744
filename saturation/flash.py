"""States from pairs other than (T, p), on flat arrays. Each gives T, p, v, the regime's number and the quality."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.blocks import run_rows
from binodal.core.compile import Kernel, interpreted
from binodal.core.pointwise import Columns
from binodal.eos.ideal_gas import warn_outside
from binodal.eos.kernels.packing import PRESSURE, REGIME, TEMPERATURE, VOLUME, WANTED
from binodal.saturation import reasons, regimes
from binodal.saturation.kernels import flash as kernels
from binodal.saturation.kernels.any_model import SIDE, V_LIQUID, V_VAPOR
from binodal.saturation.kernels.frames import CV, ENERGY, ENTROPY, MODULUS, OWN_PRESSURE, P_T
from binodal.saturation.kernels.search import Bounds
from binodal.saturation.solvers.general import Solver


@dataclass(frozen=True)
class _Hooks:
    """A solver in the place of a packed model: see kernels/any_model.py."""

    solver: Solver

    @staticmethod
    def _put(n: int, s: Array, rows: tuple[int, ...], columns: Any) -> None:
        for row, values in zip(rows, columns, strict=True):
            s[row : row + n] = values

    def boil(self, n: int, s: Array) -> None:
        T, _, *volumes, _ = self.solver.saturate_p(s[PRESSURE:][:n])
        self._put(n, s, (TEMPERATURE, V_LIQUID, V_VAPOR), (T, *volumes))

    def coexist(self, n: int, s: Array) -> None:
        self._put(n, s, (PRESSURE, V_LIQUID, V_VAPOR), self.solver.coexistence(s[TEMPERATURE:][:n]))

    def branch_ends(self, n: int, s: Array) -> None:
        self._put(n, s, (V_LIQUID, V_VAPOR), self.solver.branch_ends(s[TEMPERATURE:][:n])[1::2])

    def volumes(self, n: int, s: Array) -> None:
        for phase in np.unique(s[WANTED:][:n]):
            i = np.flatnonzero(s[WANTED:][:n] == phase)
            s[VOLUME + i], s[REGIME + i] = self.solver.state(s[TEMPERATURE + i], s[PRESSURE + i], int(phase))[2:]

    def surface(self, n: int, s: Array, _same_T: bool) -> None:
        rows = OWN_PRESSURE, ENERGY, ENTROPY, CV, MODULUS, P_T
        self._put(n, s, rows, self.solver.surface(s[TEMPERATURE:][:n], s[VOLUME:][:n]))

    def range_sides(self, n: int, s: Array) -> None:
        s[SIDE:][:n] = 0


def _search(
    solver: Solver, kernel: Kernel, loop: Callable[..., None], given: Array, goal: Array, *options: int
) -> Array:
    """Where there is no answer, T is the last temperature that had a state."""
    if solver.packed_for_flash is not None:
        return run_rows(kernel, 5, solver.packed_for_flash, given, goal, options=options)
    out, bounds = np.empty((5, given.size)), Bounds(*solver.state_range, solver.Tc, solver.pc, patchy=False)
    interpreted(loop, _Hooks(solver), bounds, given, goal, *options, out, 0, given.size)
    return out


def _isobars(solver: Solver, phase: int, name: str, p: Array, goal: Array) -> Array:
    by_entropy = int(name == "s")
    goal = goal - solver.datum_shift[by_entropy] if solver.model.datum else goal
    return _search(solver, kernels.from_pressure, kernels.along_isobars, p, goal, by_entropy, phase)


def _isochores(solver: Solver, phase: int, v: Array, u: Array) -> Array:
    return _search(solver, kernels.from_volume, kernels.along_isochores, v, u - solver.datum_shift[0], phase)


def _finished(solver: Solver, rows: Array) -> Columns:
    rows[0, np.isnan(rows[2])] = np.nan
    warn_outside(solver.ideal_gas, rows[0], solver.fluid.name)
    return tuple(rows)


def from_pressure(solver: Solver, phase: int, name: str, p: Array, goal: Array) -> Columns:
    """`name` says whether the goal is "h" or "s"."""
    return _finished(solver, _isobars(solver, phase, name, p, goal))


def from_volume_and_energy(solver: Solver, phase: int, v: Array, u: Array) -> Columns:
    return _finished(solver, _isochores(solver, phase, v, u))


def from_volume(solver: Solver, phase: int, T: Array, v: Array) -> Columns:
    psat, v_liquid, v_vapor = solver.coexistence(T)
    inside = (v > v_liquid) & (v < v_vapor)
    regime = np.select(
        [T >= solver.Tc, v <= v_liquid, v >= v_vapor], [regimes.SUPERCRITICAL, regimes.LIQUID, regimes.VAPOR], np.nan
    )
    p, quality = solver.model.pressure_or_nan(T, v), np.full(T.size, np.nan)
    if phase == regimes.STABLE:
        p, regime = np.where(inside, psat, p), np.where(inside, regimes.TWO_PHASE, regime)
        quality = np.where(inside, (v - v_liquid) / (v_vapor - v_liquid), np.nan)
    else:
        _, liquid_end, _, vapor_end = solver.branch_ends(T)
        liquid = phase == regimes.WANT_LIQUID
        regime = np.where(inside, regimes.METASTABLE_LIQUID if liquid else regimes.METASTABLE_VAPOR, regime)
        regime = np.where((T < solver.Tc) & ~(v <= liquid_end if liquid else v >= vapor_end), np.nan, regime)
    ok = np.where(np.isnan(p + regime), np.nan, 1)
    return T.copy(), ok * p, ok * v, ok * regime, quality


def from_quality(solver: Solver, name: str, given: Array, quality: Array) -> Columns:
    """`name` says whether "T" or "p" is given."""
    T, p, v_liquid, v_vapor, _ = solver.saturate_T(given) if name == "T" else solver.saturate_p(given)
    v = np.where((quality >= 0) & (quality <= 1), (1 - quality) * v_liquid + quality * v_vapor, np.nan)
    return T, p, v, regimes.TWO_PHASE + 0 * v, quality + 0 * v


def no_quality(solver: Solver, name: str, given: float, quality: float) -> str:
    if not 0 <= quality <= 1:
        return "is impossible: the quality is the vapor's share, from 0 to 1."
    return (
        reasons.no_curve_at_T(solver, "two-phase state", given) if name == "T" else reasons.no_curve_at_p(solver, given)
    )


def no_volume(solver: Solver, phase: int, T: float, v: float) -> str:
    if 0 < T < solver.Tc and phase != regimes.STABLE:
        end, _, limit = reasons.branch_end(solver, T, phase)
        if v > limit if phase == regimes.WANT_LIQUID else v < limit:
            return f"is beyond {end}: a {regimes.PHASES[phase]} needs v {'≤' if v > limit else '≥'} {limit:.8g} m³/mol."
    if T < solver.Tc and np.isfinite(solver.model.pressure_or_nan(np.array([T]), np.array([v]))[0]):
        return reasons.no_curve_at_T(solver, "saturated state", T)
    return solver.model.why_no_pressure(T, v)


def _beyond(solver: Solver, phase: int, name: str, last: Columns) -> str:
    """`last` is T, p and v where the states along the search end."""
    T, p, v = (float(column[0]) for column in last[:3])
    h, s = solver.caloric(*last[:3])[:2, 0]
    value = f"s = {s:.8g} J/(mol K)" if name == "s" else f"{name} = {h - p * v * (name == 'u'):.8g} J/mol"
    where = f"T = {T:.8g} K, p = {p:.8g} Pa and {value}"
    if T < solver.Tc * (1 + 1e-9) and phase != regimes.STABLE:
        end, p_end, v_end = reasons.branch_end(solver, min(T, solver.Tc), phase)
        if abs(v / v_end - 1) < 1e-3 or abs(p - p_end) < 1e-6 * abs(p) or T > solver.Tc * (1 - 1e-9):
            return f"is beyond {end}, which lies at {where}."
    return f"is beyond the range of {solver.model.title}, solid or unstable: its states end at {where}."


def no_isobar(solver: Solver, phase: int, name: str, p: float, goal: float) -> str:
    if not np.isfinite(p + goal):
        return f"is impossible: p and {name} must be finite."
    T = _isobars(solver, phase, name, np.array([p]), np.array([goal]))[0]
    if np.isnan(T[0]):
        if p <= 0 and phase == regimes.WANT_LIQUID:
            return f"is beyond the liquid spinodal of {solver.model.title} at every temperature."
        return reasons.no_state(solver, regimes.STABLE, min(solver.Tc, 0.99 * solver.state_range[1]), p)
    return _beyond(solver, phase, name, solver.state(T, np.array([p]), phase))


def no_isochore(solver: Solver, phase: int, v: float, u: float) -> str:
    if not (0 < v < np.inf and np.isfinite(u)):
        return "is impossible: v must be positive, and v and u finite."
    T = _isochores(solver, phase, np.array([v]), np.array([u]))[0]
    if np.isnan(T[0]):
        return f"is no state of {solver.model.title}: it has none with that volume."
    last = from_volume(solver, phase, T, np.array([v]))
    if last[3][0] == regimes.TWO_PHASE:
        return f"is colder than the lowest temperature of {solver.model.title}, {T[0]:.7g} K."
    return _beyond(solver, phase, "u", last)
