"""States from (p, h), (p, s) and (v, u), over a block of points. Each step reads GIVEN and GOAL, and fills FOUND_*."""

from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.blocks import BLOCK, load, scratch, store, whole_vectors
from binodal.core.compile import INDEX, INPUT, ROWS, inline, kernel, step
from binodal.core.simd import greater, lesser
from binodal.eos.kernels.packing import (
    HINT,
    KIND,
    MULTIPARAMETER,
    PC,
    PRESSURE,
    REGIME,
    T_HIGH,
    T_LOW,
    TC,
    TEMPERATURE,
    VOLUME,
    WANTED,
)
from binodal.saturation.kernels import any_model as model
from binodal.saturation.kernels import search
from binodal.saturation.kernels.any_model import SIDE, V_LIQUID, V_VAPOR
from binodal.saturation.kernels.frames import CV, ENERGY, ENTROPY, MODULUS, OWN_PRESSURE, P_T
from binodal.saturation.kernels.search import (
    ACTIVE,
    FLASH_ROWS,
    FOUND_P,
    FOUND_QUALITY,
    FOUND_REGIME,
    FOUND_T,
    FOUND_V,
    GIVEN,
    GOAL,
    GUESS,
    KEPT0,
    KEPT1,
    KEPT2,
    KEPT3,
    KNOWN,
    PHASE,
    PROBES,
    TRIAL,
    Bounds,
)
from binodal.saturation.regimes import (
    AT_SATURATION,
    LIQUID,
    METASTABLE_LIQUID,
    METASTABLE_VAPOR,
    STABLE,
    SUPERCRITICAL,
    TWO_PHASE,
    VAPOR,
    WANT_LIQUID,
    WANT_VAPOR,
)


@inline
def _found(s: Array, i: int, T: float, p: float, v: float, regime: float, quality: float) -> None:
    s[FOUND_T + i], s[FOUND_P + i], s[FOUND_V + i], s[FOUND_REGIME + i], s[FOUND_QUALITY + i] = T, p, v, regime, quality


@inline
def _correction(s: Array, k: int, goal: float, by_entropy: bool) -> tuple[float, float, float]:
    """The goal less the value, and the changes in T and v that close it at constant p.

    Written without cp, they stay finite on a spinodal and at the critical point.
    """
    T, v, modulus, p_T = s[TEMPERATURE + k], s[VOLUME + k], greater(s[MODULUS + k], 0.0), s[P_T + k]
    gap = goal - (s[ENTROPY + k] if by_entropy else s[ENERGY + k] + s[PRESSURE + k] * v)
    heat = (T * gap if by_entropy else gap) / (modulus * s[CV + k] + T * v * p_T * p_T)
    return gap, heat * modulus, heat * v * p_T


@inline
def _start_isobars(m: Any, b: Bounds, n: int, s: Array, by_entropy: bool, phase: int) -> int:
    """Settle the points inside the dome, and bracket the others. Returns how many those are."""
    load(s[GIVEN : GIVEN + n], s, PRESSURE)
    model.boil(m, n, s)
    boiling = 0
    for i in range(n):
        boiling += s[TEMPERATURE + i] > 0
    for side in range(2 if boiling else 0):
        for i in range(n):
            s[VOLUME + i] = s[(V_VAPOR if side else V_LIQUID) + i]
        model.surface(m, n, s, side == 1)
        for i in range(n):
            gap, change, _ = _correction(s, i, s[GOAL + i], by_entropy)
            s[(KEPT2 if side else KEPT0) + i], s[(KEPT3 if side else KEPT1) + i] = gap, change
    count = 0
    for i in range(n):
        p, T, wanted = s[GIVEN + i], s[TEMPERATURE + i], phase
        cold, hot = b.T_low, lesser(b.T_high, b.Tc) if (phase == WANT_LIQUID) & (p < b.pc) else b.T_high
        if not ((T > 0) & (p < b.pc)):
            search.begin(s, i, cold, hot, np.nan, b.Tc)
        else:
            past_liquid, past_vapor = s[KEPT0 + i], s[KEPT2 + i]
            quality = past_liquid / (past_liquid - past_vapor)
            if phase == STABLE:
                if -AT_SATURATION <= quality <= 1 + AT_SATURATION:
                    quality = 0.0 if quality < AT_SATURATION else 1.0 if quality > 1 - AT_SATURATION else quality
                    _found(s, i, T, p, (1 - quality) * s[V_LIQUID + i] + quality * s[V_VAPOR + i], TWO_PHASE, quality)
                    continue
                wanted, cold, hot = (WANT_LIQUID, cold, T) if past_liquid < 0 else (WANT_VAPOR, T, hot)
            search.begin(s, i, cold, hot, T, T + s[(KEPT1 if wanted == WANT_LIQUID else KEPT3) + i])
        if abs(p + s[GOAL + i]) < np.inf:
            s[PHASE + i], s[ACTIVE + count] = wanted, i
            count += 1
    return count


@step
def isobaric(m: Any, b: Bounds, n: int, s: Array, by_entropy: bool, phase: int) -> None:
    count = _start_isobars(m, b, n, s, by_entropy, phase)
    for _ in range(search.MOST_STEPS):
        if not count:
            return
        for k in range(whole_vectors(count)):
            i = search.active(s, min(k, count - 1))
            s[TEMPERATURE + k], s[PRESSURE + k] = s[TRIAL + i], s[GIVEN + i]
            s[WANTED + k], s[HINT + k] = s[PHASE + i], s[GUESS + i]
        model.volumes(m, whole_vectors(count), s)
        model.surface(m, whole_vectors(count), s, True)
        left = 0
        for k in range(count):
            i, T, v, regime = search.active(s, k), s[TEMPERATURE + k], s[VOLUME + k], s[REGIME + k]
            gap, change, expansion = _correction(s, k, s[GOAL + i], by_entropy)
            if gap != gap or not s[CV + k] > 0:
                known = s[KNOWN + i]
                if known > 0:
                    going = search.retreat(s, i, T > known) or search.at_an_end(s, i, b, T < known)
                else:
                    going = search.probe(s, i)
            else:
                search.narrow(s, i, gap < 0)
                going = not search.is_closed(s, i)
                # The step's own error is its square. Beside the critical point, rounding in T leaves more in v.
                tolerance = 1e-7 if going else 1e-4 if abs(T / b.Tc - 1) < 1e-6 else 1e-6
                if (abs(change) < 1e-7 * T) & (abs(expansion) < tolerance * v):
                    if phase == STABLE:
                        regime = (
                            LIQUID if regime == METASTABLE_LIQUID else VAPOR if regime == METASTABLE_VAPOR else regime
                        )
                    _found(s, i, T + change, s[GIVEN + i], v + expansion, regime, np.nan)
                    continue
                # s is nearer a straight line in ln T.
                search.advance(s, i, change / greater(1 - 0.5 * change / T, 0.4) if by_entropy else change)
                s[GUESS + i] = v + expansion * (s[TRIAL + i] - T) / change
                going = going or search.at_an_end(s, i, b, gap < 0)
            s[ACTIVE + left] = i
            left += going
        count = left


@inline
def _two_phase_heat_capacity(s: Array, k: int, rise: float) -> float:
    """One phase's share of ∂u/∂T at constant v, where the saturation curve has this slope."""
    return s[CV + k] + s[TEMPERATURE + k] * s[VOLUME + k] * (s[P_T + k] - rise) * (s[P_T + k] - rise) / s[MODULUS + k]


@inline
def _evaluate_isochores(m: Any, b: Bounds, count: int, s: Array, phase: int) -> None:
    """Fill KEPT0 to KEPT3 with u, ∂u/∂T, the quality and the regime; and OWN_PRESSURE, P_T and SIDE."""
    model.coexist(m, count, s)
    mixed = 0
    for k in range(count):
        v, liquid, vapor = s[GIVEN + search.active(s, k)], s[V_LIQUID + k], s[V_VAPOR + k]
        inside = (v > liquid) & (v < vapor)
        if s[TEMPERATURE + k] >= b.Tc:
            regime = SUPERCRITICAL
        elif inside:
            regime = TWO_PHASE if phase == STABLE else METASTABLE_LIQUID if phase == WANT_LIQUID else METASTABLE_VAPOR
        else:
            regime = (
                LIQUID
                if (v <= liquid) & (phase != WANT_VAPOR)
                else VAPOR
                if (v >= vapor) & (phase != WANT_LIQUID)
                else np.nan
            )
        s[KEPT2 + k], s[KEPT3 + k] = (v - liquid) / (vapor - liquid) if regime == TWO_PHASE else np.nan, regime
        s[VOLUME + k] = liquid if regime == TWO_PHASE else v
        mixed += regime == TWO_PHASE
    if phase != STABLE:
        model.branch_ends(m, count, s)
    model.surface(m, count, s, False)
    for k in range(count):
        v, regime = s[VOLUME + k], s[KEPT3 + k]
        beyond = ((regime == METASTABLE_LIQUID) & (v > s[V_LIQUID + k])) | (
            (regime == METASTABLE_VAPOR) & (v < s[V_VAPOR + k])
        )
        s[KEPT0 + k], s[KEPT1 + k], s[KEPT3 + k] = s[ENERGY + k], s[CV + k], np.nan if beyond else regime
        if regime == TWO_PHASE:  # the liquid's share now, with a slope that the vapor will correct
            s[WANTED + k], s[REGIME + k] = s[ENTROPY + k], s[P_T + k]
            s[SIDE + k], s[VOLUME + k] = s[TEMPERATURE + k] * v / s[MODULUS + k], s[V_VAPOR + k]
    if mixed:
        model.surface(m, count, s, True)
    for k in range(count):
        if s[KEPT3 + k] == TWO_PHASE:
            quality, rise = s[KEPT2 + k], (s[ENTROPY + k] - s[WANTED + k]) / (s[V_VAPOR + k] - s[V_LIQUID + k])
            liquid = s[KEPT1 + k] + s[SIDE + k] * (s[REGIME + k] - rise) * (s[REGIME + k] - rise)
            s[KEPT0 + k] += quality * (s[ENERGY + k] - s[KEPT0 + k])
            s[KEPT1 + k] = liquid + quality * (_two_phase_heat_capacity(s, k, rise) - liquid)
            s[OWN_PRESSURE + k], s[P_T + k] = s[PRESSURE + k], rise
    model.range_sides(m, count, s)


@step
def isochoric(m: Any, b: Bounds, n: int, s: Array, phase: int) -> None:
    count = 0
    for i in range(n):
        search.begin(s, i, b.T_low, b.T_high, np.nan, b.Tc)
        s[ACTIVE + count] = i
        count += (s[GIVEN + i] > 0) & (abs(s[GIVEN + i] + s[GOAL + i]) < np.inf)
    for _ in range(search.MOST_STEPS):
        if not count:
            return
        for k in range(count):
            s[TEMPERATURE + k] = s[TRIAL + search.active(s, k)]
        _evaluate_isochores(m, b, count, s, phase)
        left = 0
        for k in range(count):
            i, T, regime = search.active(s, k), s[TEMPERATURE + k], s[KEPT3 + k]
            gap, known = s[GOAL + i] - s[KEPT0 + k], s[KNOWN + i]
            unsound = not ((s[KEPT1 + k] > 0) & ((s[MODULUS + k] > 0) | (abs(T / b.Tc - 1) < 1e-6)))
            if (regime != regime) | (gap != gap) | (s[SIDE + k] != 0) | unsound:
                too_hot = T > known if known > 0 else (regime == regime) & ((s[SIDE + k] > 0) | (gap != gap))
                if s[PROBES + i] and not known > 0:
                    going = search.probe(s, i)
                else:
                    going = search.retreat(s, i, too_hot) or search.at_an_end(s, i, b, not too_hot)
            else:
                search.narrow(s, i, gap < 0)
                # ∂u/∂T jumps at the edge of the dome, so here the step itself must be small.
                change, going = gap / s[KEPT1 + k], not search.is_closed(s, i)
                if abs(change) < (1e-13 if going else 1e-9) * T:
                    _found(
                        s, i, T + change, s[OWN_PRESSURE + k] + s[P_T + k] * change, s[GIVEN + i], regime, s[KEPT2 + k]
                    )
                    continue
                search.advance(s, i, change)
                going = going or search.at_an_end(s, i, b, gap < 0)
            s[ACTIVE + left] = i
            left += going
        count = left


@inline
def bounds(packed: Array) -> Bounds:
    return Bounds(packed[T_LOW], packed[T_HIGH], packed[TC], packed[PC], packed[KIND] == MULTIPARAMETER)


@inline
def _store_found(s: Array, out: Array, low: int, high: int) -> None:
    for k, row in enumerate((FOUND_T, FOUND_P, FOUND_V, FOUND_REGIME, FOUND_QUALITY)):
        store(s, row, out[k, low:high])


@inline
def along_isobars(
    m: Any, b: Bounds, p: Array, goal: Array, by_entropy: int, phase: int, out: Array, start: int, stop: int
) -> None:
    """Rows T, p, v, the regime's number and the quality. Without an answer, T is where the states end."""
    s = scratch(FLASH_ROWS)
    for low in range(start, stop, BLOCK):
        high = min(low + BLOCK, stop)
        load(p[low:high], s, GIVEN)
        load(goal[low:high], s, GOAL)
        isobaric(m, b, high - low, s, by_entropy != 0, phase)
        _store_found(s, out, low, high)


@inline
def along_isochores(m: Any, b: Bounds, v: Array, u: Array, phase: int, out: Array, start: int, stop: int) -> None:
    s = scratch(FLASH_ROWS)
    for low in range(start, stop, BLOCK):
        high = min(low + BLOCK, stop)
        load(v[low:high], s, GIVEN)
        load(u[low:high], s, GOAL)
        isochoric(m, b, high - low, s, phase)
        _store_found(s, out, low, high)


@kernel(INPUT, INPUT, INPUT, INDEX, INDEX, ROWS, INDEX, INDEX, point_cost=12000, compile_cost=12)
def from_pressure(
    packed: Array, p: Array, goal: Array, by_entropy: int, phase: int, out: Array, start: int, stop: int
) -> int:
    along_isobars(packed, bounds(packed), p, goal, by_entropy, phase, out, start, stop)
    return 0


@kernel(INPUT, INPUT, INPUT, INDEX, ROWS, INDEX, INDEX, point_cost=8000, compile_cost=10)
def from_volume(packed: Array, v: Array, u: Array, phase: int, out: Array, start: int, stop: int) -> int:
    along_isochores(packed, bounds(packed), v, u, phase, out, start, stop)
    return 0
