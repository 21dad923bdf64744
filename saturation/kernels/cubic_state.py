"""A cubic's volume at (T, p): a root finder without branches, so that it vectorises."""

import math
from typing import NamedTuple

import numpy as np

from binodal.core.arrays import Array
from binodal.core.compile import INDEX, INPUT, ROWS, inline, kernel
from binodal.core.simd import rough_cbrt
from binodal.eos.fluid import R
from binodal.saturation.kernels import cubic_point as point
from binodal.saturation.kernels.cubic_curves import (
    BLOCK,
    F0,
    ROW,
    SCRATCH,
    TAU,
    TR,
    E,
    X,
    attraction_step,
    curve_step,
    curve_values,
)
from binodal.saturation.regimes import (
    LIQUID,
    METASTABLE_LIQUID,
    METASTABLE_VAPOR,
    STABLE,
    SUPERCRITICAL,
    VAPOR,
    WANT_LIQUID,
)

# More scratch rows: the regime, the branch (+1 liquid, −1 vapor, 0 the only one), and the cubic's pieces.
REGIME, BRANCH, BASE, SIDE, A2, A1, H, D = (SCRATCH + row * ROW for row in range(8))
_DILUTE = 0.75  # of Bc


class Family(NamedTuple):
    """2 + u and 1 + u + w, then s, B and θ at the critical point."""

    linear: float
    square: float
    s: float
    B: float
    theta: float


@inline
def _is_dilute(c: point.Header, Tr: float, p: float, branch: float) -> bool:
    return (branch <= 0) & (p < _DILUTE * c.pc * Tr)


@inline
def _coefficients(
    c: point.Header, f: Family, Tr: float, tau: float, e: float, p: float, dilute: bool
) -> tuple[float, float, float]:
    """a2, a1, a0 of the monic cubic, in the variable that keeps the wanted root exact.

    For a dilute vapor that is Z − B, which stays near 1 however low p is. Elsewhere it is s − sc, whose
    coefficients all vanish at the critical point and are formed here without cancellation.
    """
    scale = f.B / (c.pc * Tr)
    B, dB = p * scale, (p - c.pc + c.pc * tau) * scale
    A = f.theta * e + dB * f.square
    k = -1 / f.square
    a2 = B * f.linear - 1 if dilute else k * A
    a1 = B * (f.theta * (1 + e) + B * f.square - f.linear) if dilute else k * (2 * A * f.s + dB * f.linear)
    a0 = -f.square * B * B if dilute else k * (A * f.s * f.s + dB * (f.linear * f.s + 1))
    return a2, a1, a0


@inline
def _outer_branch(a2: float, a1: float, a0: float, side: float) -> tuple[float, float, float, float, float]:
    """Write an outer root as base + side × d, where d³ + b2 d² + b1 d = h and nothing is negative.

    d is measured from the turning point, so it converges as fast beside a spinodal as far from one.
    With side = 0 the largest real root is taken.
    """
    centre = a2 * (-1 / 3)
    slope = a1 + a2 * centre
    value = a0 + centre * (a1 + centre * (a2 + centre))
    reach = math.sqrt(-slope * (1 / 3) if slope < 0 else 0.0)
    drop = 2 * reach * reach * reach
    side = side if side != 0 else (1.0 if drop >= value else -1.0)
    h = drop - side * value
    return centre + side * reach, side, 3 * reach, slope if slope > 0 else 0.0, 1e-100 if h < 1e-100 else h


@inline
def _first_guess(b2: float, b1: float, h: float) -> float:
    """Each term alone bounds d, and the lowest bound is within a factor 1.6. One of b2 and b1 is zero."""
    ratio, cube = h / (b2 + b1), rough_cbrt(h)
    bound = math.sqrt(ratio) if b2 > 0 else ratio
    return bound if bound < cube else cube


@inline
def _halley(d: float, b2: float, b1: float, h: float) -> float:
    value, slope = d * (b1 + d * (b2 + d)) - h, b1 + d * (2 * b2 + 3 * d)
    return d - value * slope / (slope * slope - value * (b2 + 3 * d))


@inline
def _choose_branch(packed: Array, c: point.Header, p: Array, phase: int, s: Array) -> None:
    """Fill REGIME and BRANCH. The root of least Gibbs energy is the liquid at or above psat."""
    for i in range(p.size):
        s[X + i] = point.distance(s[E + i] if s[E + i] > 0 else 0.0)
    curve_step(packed, point.SATURATION, p.size, s)
    for i in range(p.size):
        psat = point.vapor_pressure(c, s[TR + i], s[E + i] if s[E + i] > 0 else 0.0, s[X + i], s[F0 + i])
        chosen = (phase != STABLE) & (s[TAU + i] > 0)
        liquid = phase == WANT_LIQUID if chosen else p[i] >= psat
        if liquid:
            regime = LIQUID if (p[i] >= psat) & (p[i] > 0) else METASTABLE_LIQUID
        else:
            regime = VAPOR if p[i] <= psat else METASTABLE_VAPOR
        regime = regime if s[TAU + i] > 0 else SUPERCRITICAL
        s[REGIME + i] = regime if (p[i] > 0) | (chosen & liquid) else np.nan
        s[BRANCH + i] = (1.0 if liquid else -1.0) if s[E + i] > 0 else 0.0
    if phase == STABLE:
        return
    for i in range(p.size):
        s[X + i] = point.spinodal_distance(s[E + i])
    curve_step(packed, point.SPINODAL, p.size, s)
    for i in range(p.size):
        p_liquid, _, p_vapor, _ = point.spinodal_points(c, s[TR + i], s[E + i], curve_values(s, i))
        within = p[i] >= p_liquid if phase == WANT_LIQUID else p[i] <= p_vapor
        s[REGIME + i] = s[REGIME + i] if within | (s[TAU + i] <= 0) else np.nan


@kernel(INPUT, INPUT, INPUT, INPUT, INDEX, ROWS, INDEX, INDEX)
def state(
    packed: Array, family: Array, all_T: Array, all_p: Array, phase: int, out: Array, start: int, stop: int
) -> int:
    """Rows T, p, v and the regime's number."""
    c, f = point.header(packed), Family(family[0], family[1], family[2], family[3], family[4])
    s = np.empty(D + ROW)
    for low in range(start, stop, BLOCK):
        high = min(low + BLOCK, stop)
        T, p, n = all_T[low:high], all_p[low:high], high - low
        kept_T, kept_p, v, regime = out[0, low:high], out[1, low:high], out[2, low:high], out[3, low:high]
        attraction_step(packed, c, T, s)
        _choose_branch(packed, c, p, phase, s)
        for i in range(n):
            dilute = _is_dilute(c, s[TR + i], p[i], s[BRANCH + i])
            a2, a1, a0 = _coefficients(c, f, s[TR + i], s[TAU + i], s[E + i], p[i], dilute)
            side = -s[BRANCH + i] if dilute else s[BRANCH + i]  # Z − B falls as s rises
            s[BASE + i], s[SIDE + i], s[A2 + i], s[A1 + i], s[H + i] = _outer_branch(a2, a1, a0, side)
        for i in range(n):
            s[D + i] = _first_guess(s[A2 + i], s[A1 + i], s[H + i])
        for _ in range(3):  # the error goes 0.6, 0.03, 1e-5, 1e-16
            for i in range(n):
                s[D + i] = _halley(s[D + i], s[A2 + i], s[A1 + i], s[H + i])
        for i in range(n):
            root = s[BASE + i] + s[SIDE + i] * s[D + i]
            dilute = _is_dilute(c, s[TR + i], p[i], s[BRANCH + i])
            free = (R * T[i] * root if dilute else c.b) / (p[i] if dilute else f.s + root)
            ok = 1.0 if (free > 0) & (free < np.inf) & (T[i] > 0) & (s[REGIME + i] >= 0) else np.nan
            kept_T[i], kept_p[i] = T[i], p[i]
            v[i], regime[i] = ok * (c.b + free - c.translation), ok * s[REGIME + i]
    return 0
