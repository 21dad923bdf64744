"""A Shamsundar–Murali isotherm's volume at a pressure.

In u = v/vf − 1 that is a root of the cubic p D − psat Q, where Q = D − N. A vapor is sought in 1/u instead, which
stays finite however low p is.
"""

import numpy as np

from binodal.core.arrays import Array
from binodal.core.blocks import BLOCK, F0, F1, F2, F3, ROW, X, load, looked_up, scratch, scratch_rows, store, table_step
from binodal.core.compile import INDEX, INPUT, ROWS, kernel, step
from binodal.core.simd import greater
from binodal.eos.kernels import stored_curves as stored
from binodal.eos.kernels.packing import PRESSURE, REGIME, SHARED_ROWS, TEMPERATURE, VOLUME, WANTED, part
from binodal.eos.kernels.reference import distance_step, pressure_step
from binodal.eos.kernels.shamsundar_murali_fit import CONSTANTS, Cubic, third_turn
from binodal.saturation.kernels.frames import state_kernels
from binodal.saturation.regimes import METASTABLE_LIQUID, subcritical_regime

# The isotherm, in the order of `given`; then the cubic, its bracket, the root, and 1 until that is settled.
TAU, PSAT, VF, UG, UM, D2, D1, D0, U_LIQUID, U_VAPOR, P_LIQUID, P_VAPOR, _GIVEN_ROWS = scratch_rows(SHARED_ROWS, 12)
_C3, _C2, _C1, _C0, _LOW, _HIGH, _ROOT, _OPEN, FITTED_ROWS = scratch_rows(_GIVEN_ROWS, 8)


@step
def _solve(n: int, s: Array) -> None:
    for i in range(n):
        p, psat, um, ug, d = s[PRESSURE + i], s[PSAT + i], s[UM + i], s[UG + i], Cubic(s[D2 + i], s[D1 + i], s[D0 + i])
        liquid, regime = subcritical_regime(p, psat, s[TAU + i], s[WANTED + i])
        over = p - psat
        a2, a1, a0 = over * d.c2 - psat * (um + ug), over * d.c1 + psat * um * ug, over * d.c0
        # A compressed liquid lies short of the isotherm's peak, and of the cubic's own trough.
        trough = (np.sqrt(a2 * a2 - 3 * p * a1) - a2) / (3 * p)
        densest = greater(
            greater(-1.0, third_turn(d, um, ug, s[U_LIQUID + i], s[U_VAPOR + i])), trough if trough < 0 else -1.0
        )
        reached = (over <= 0) | (a0 + densest * (a1 + densest * (a2 + densest * p)) < 0)
        exists = (p >= s[P_LIQUID + i]) & reached & (p < np.inf) if liquid else (p > 0) & (p <= s[P_VAPOR + i])
        s[_C3 + i], s[_C2 + i], s[_C1 + i], s[_C0 + i] = (p, a2, a1, a0) if liquid else (-a0, -a1, -a2, -p)
        s[_LOW + i], s[_HIGH + i] = (
            densest if liquid & (over > 0) else 0.0,
            s[U_LIQUID + i] if liquid else 1 / s[U_VAPOR + i],
        )
        double_root = p == (s[P_LIQUID + i] if liquid else s[P_VAPOR + i])
        s[_ROOT + i], s[_OPEN + i] = s[_HIGH + i] if double_root else 0.0, 1.0 if exists & (not double_root) else 0.0
        s[REGIME + i] = regime if exists else np.nan
    for _ in range(200):
        left = 0
        for i in range(n):
            x, c3, c2, c1 = s[_ROOT + i], s[_C3 + i], s[_C2 + i], s[_C1 + i]
            value, slope = s[_C0 + i] + x * (c1 + x * (c2 + x * c3)), c1 + x * (2 * c2 + 3 * x * c3)
            low, high = (s[_LOW + i], x) if value > 0 else (x, s[_HIGH + i])
            bent = value * (c2 + 3 * x * c3)
            ahead = x - value * slope / (slope * slope - bent)
            close = (abs(bent) <= 1e-6 * slope * slope) & (slope > 0) & (abs(ahead - x) <= 1e-6 * (abs(x) + high - low))
            settled = close | (high - low <= 1e-15 * abs(x))
            onward = ahead if close | ((ahead > low) & (ahead < high)) else 0.5 * (low + high)
            s[_ROOT + i], s[_LOW + i], s[_HIGH + i] = onward if s[_OPEN + i] else x, low, high
            s[_OPEN + i] = 0.0 if settled else s[_OPEN + i]
            left += s[_OPEN + i] != 0
        if not left:
            break
    for i in range(n):
        u = s[_ROOT + i] if s[REGIME + i] <= METASTABLE_LIQUID else 1 / s[_ROOT + i]
        v, no_pole = s[VF + i] * (1 + u), s[D0 + i] + u * (s[D1 + i] + u * (s[D2 + i] + u)) > 0
        ok = 1.0 if no_pole & (s[_OPEN + i] == 0) & (s[REGIME + i] >= 0) & (v > 0) & (v < np.inf) else np.nan
        s[VOLUME + i], s[REGIME + i] = ok * v, ok * s[REGIME + i]


@step
def tabled_state(packed: Array, n: int, s: Array) -> None:
    c = stored.scales(packed)
    distance_step(c, s[TEMPERATURE : TEMPERATURE + n], s)
    table_step(packed, part(packed, stored.SATURATION), n, s)
    pressure_step(c, n, s)
    for i in range(n):
        T = s[TEMPERATURE + i]
        v_liquid, v_vapor, _ = stored.phases(T, s[F0 + i], s[X + i], looked_up(s, i))
        s[TAU + i], s[PSAT + i] = 1 - T / c.Tc, s[F0 + i] if T < c.Tc else np.nan
        s[VF + i], s[UG + i] = v_liquid, (v_vapor - v_liquid) / v_liquid
    table_step(packed, part(packed, CONSTANTS), n, s)
    for i in range(n):
        s[UM + i], s[D2 + i], s[D1 + i], s[D0 + i] = s[X + i] * s[F0 + i], s[F1 + i], s[F2 + i], s[F3 + i]
    table_step(packed, part(packed, stored.LIMITS), n, s)
    for i in range(n):
        s[P_LIQUID + i], _, s[P_VAPOR + i], _ = stored.limits(s[PSAT + i], s[VF + i], s[X + i], looked_up(s, i))
        s[U_LIQUID + i], s[U_VAPOR + i] = s[X + i] * s[F0 + i], s[X + i] * s[F1 + i]
    _solve(n, s)


state = state_kernels(tabled_state, FITTED_ROWS, point_cost=200, compile_cost=3)


@kernel(ROWS, INPUT, INDEX, ROWS, INDEX, INDEX, point_cost=100, compile_cost=2)
def on_given_isotherms(given: Array, p: Array, phase: int, out: Array, start: int, stop: int) -> int:
    """Rows v and the regime's number, from the rows TAU to P_VAPOR."""
    s = scratch(FITTED_ROWS)
    s[WANTED : WANTED + BLOCK] = phase
    for low in range(start, stop, BLOCK):
        high = min(low + BLOCK, stop)
        load(p[low:high], s, PRESSURE)
        for k in range(len(given)):
            load(given[k, low:high], s, TAU + k * ROW)
        _solve(high - low, s)
        store(s, VOLUME, out[0, low:high])
        store(s, REGIME, out[1, low:high])
    return 0
