"""A cubic's volume at (T, p), by a root finder without branches so that it vectorises; and its αʳ."""

from typing import NamedTuple

import numpy as np

from binodal.core.arrays import Array
from binodal.core.blocks import F0, X, looked_up, scratch_rows
from binodal.core.compile import inline, step
from binodal.core.simd import log1p, rough_cbrt
from binodal.eos.cubic import cubic_residual
from binodal.eos.fluid import R
from binodal.eos.kernels.packing import A00, A01, A02, A10, A11, A20, PRESSURE, REGIME, TEMPERATURE, VOLUME, WANTED
from binodal.saturation.kernels import cubic_point as point
from binodal.saturation.kernels.cubic_curves import SCRATCH, TAU, TR, E, attraction_step, curve_step
from binodal.saturation.kernels.frames import caloric_kernel, state_kernels
from binodal.saturation.regimes import (
    METASTABLE_LIQUID,
    METASTABLE_VAPOR,
    STABLE,
    SUPERCRITICAL,
    WANT_LIQUID,
    subcritical_regime,
)

# More scratch rows: the branch (+1 liquid, −1 vapor, 0 the only one), and the cubic's pieces.
BRANCH, BASE, SIDE, A2, A1, H, D, CUBIC_ROWS = scratch_rows(SCRATCH, 7)
_DILUTE = 0.75  # of Bc


class Family(NamedTuple):
    """2 + u and 1 + u + w, then s, B and θ at the critical point."""

    linear: float
    square: float
    s: float
    B: float
    theta: float


@inline
def _family(packed: Array) -> Family:
    at = point.FAMILY
    return Family(packed[at], packed[at + 1], packed[at + 2], packed[at + 3], packed[at + 4])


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
    reach = np.sqrt(-slope * (1 / 3) if slope < 0 else 0.0)
    drop = 2 * reach * reach * reach
    side = side if side != 0 else (1.0 if drop >= value else -1.0)
    h = drop - side * value
    return centre + side * reach, side, 3 * reach, slope if slope > 0 else 0.0, 1e-100 if h < 1e-100 else h


@inline
def _first_guess(b2: float, b1: float, h: float) -> float:
    """Each term alone bounds d, and the lowest bound is within a factor 1.6. One of b2 and b1 is zero."""
    ratio, cube = h / (b2 + b1), rough_cbrt(h)
    bound = np.sqrt(ratio) if b2 > 0 else ratio
    return bound if bound < cube else cube


@inline
def _halley(d: float, b2: float, b1: float, h: float) -> float:
    value, slope = d * (b1 + d * (b2 + d)) - h, b1 + d * (2 * b2 + 3 * d)
    return d - value * slope / (slope * slope - value * (b2 + 3 * d))


@inline
def _choose_branch(packed: Array, c: point.Header, n: int, s: Array) -> None:
    """Fill REGIME and BRANCH. The root of least Gibbs energy is the liquid at or above psat."""
    chosen = 0
    for i in range(n):
        s[X + i] = point.distance(s[E + i] if s[E + i] > 0 else 0.0)
        chosen += s[WANTED + i] != STABLE
    curve_step(packed, point.SATURATION, n, s)
    for i in range(n):
        psat = point.vapor_pressure(c, s[TR + i], s[E + i] if s[E + i] > 0 else 0.0, s[X + i], s[F0 + i])
        p, below = s[PRESSURE + i], s[TAU + i] > 0
        wanted = s[WANTED + i] if below else STABLE
        liquid, regime = subcritical_regime(p, psat, s[TAU + i], wanted)
        s[REGIME + i] = (regime if below else SUPERCRITICAL) if (p > 0) | (wanted == WANT_LIQUID) else np.nan
        s[BRANCH + i] = (1.0 if liquid else -1.0) if s[E + i] > 0 else 0.0
    if not chosen:
        return
    for i in range(n):
        s[X + i] = point.spinodal_distance(s[E + i])
    curve_step(packed, point.SPINODAL, n, s)
    for i in range(n):
        p_liquid, _, p_vapor, _ = point.spinodal_points(c, s[TR + i], s[E + i], looked_up(s, i))
        p, regime = s[PRESSURE + i], s[REGIME + i]
        within = p >= p_liquid if s[WANTED + i] == WANT_LIQUID else p <= p_vapor
        s[REGIME + i] = regime if within | ((regime != METASTABLE_LIQUID) & (regime != METASTABLE_VAPOR)) else np.nan


@step
def cubic_state(packed: Array, n: int, s: Array) -> None:
    c, f = point.header(packed), _family(packed)
    attraction_step(packed, c, s[TEMPERATURE : TEMPERATURE + n], s)
    _choose_branch(packed, c, n, s)
    for i in range(n):
        dilute = _is_dilute(c, s[TR + i], s[PRESSURE + i], s[BRANCH + i])
        a2, a1, a0 = _coefficients(c, f, s[TR + i], s[TAU + i], s[E + i], s[PRESSURE + i], dilute)
        side = -s[BRANCH + i] if dilute else s[BRANCH + i]  # Z − B falls as s rises
        s[BASE + i], s[SIDE + i], s[A2 + i], s[A1 + i], s[H + i] = _outer_branch(a2, a1, a0, side)
    for i in range(n):
        s[D + i] = _first_guess(s[A2 + i], s[A1 + i], s[H + i])
    for _ in range(3):  # the error goes 0.6, 0.03, 1e-5, 1e-16
        for i in range(n):
            s[D + i] = _halley(s[D + i], s[A2 + i], s[A1 + i], s[H + i])
    for i in range(n):
        T, p, root = s[TEMPERATURE + i], s[PRESSURE + i], s[BASE + i] + s[SIDE + i] * s[D + i]
        dilute = _is_dilute(c, s[TR + i], p, s[BRANCH + i])
        free = (R * T * root if dilute else c.b) / (p if dilute else f.s + root)
        ok = 1.0 if (free > 0) & (free < np.inf) & (T > 0) & (s[REGIME + i] >= 0) else np.nan
        s[VOLUME + i], s[REGIME + i] = ok * (c.b + free - c.translation), ok * s[REGIME + i]


@step
def cubic_residuals(packed: Array, n: int, s: Array, _same_T: bool) -> None:
    """From TEMPERATURE and VOLUME, the derivatives of αʳ. The shipped families have u² ≥ 4 w."""
    c, f = point.header(packed), _family(packed)
    u, w = f.linear - 2, f.square - f.linear + 1
    root = np.sqrt(u * u - 4 * w)
    for i in range(n):
        Tr, tau = point.reduced(c, s[TEMPERATURE + i])
        e, q, q2 = point.attraction(packed, c, Tr, tau)
        v = s[VOLUME + i] if s[VOLUME + i] + c.translation > c.b else np.nan
        y = 2 * (v + c.translation) / c.b + u
        tail = log1p(2 * root / (y - root)) / root if root else 2 / y
        theta = f.theta * (1 + e), f.theta * q, f.theta * q2
        r = cubic_residual(u, w, c.b, c.translation, v, theta, -log1p((c.translation - c.b) / v), tail)
        s[A00 + i], s[A01 + i], s[A02 + i], s[A10 + i], s[A11 + i], s[A20 + i] = r


state = state_kernels(cubic_state, CUBIC_ROWS, point_cost=100, compile_cost=2.5)
caloric = caloric_kernel(cubic_residuals, point_cost=200, compile_cost=2.5)
