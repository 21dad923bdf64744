"""A cubic's saturation state and spinodals at one point, from its packed constants.

Each function here is one step. The scalar entry points below chain them, and the array kernels run each step
over a block, so that both give the same bits. tools/make_curves.py defines r, x, t, G and K. Besides those,
e = r − 1, q = −T dr/dT and q2 = T² d²r/dT².
"""

from typing import NamedTuple

import numpy as np

from binodal.core.arrays import Array
from binodal.core.compile import inline
from binodal.core.piecewise import CURVE_SIZE, curve_position, octave_position
from binodal.core.primitives import Four, fma, polynomials
from binodal.core.simd import finish_exp, log_ratio, reduce_exp
from binodal.eos.fluid import R
from binodal.eos.kernels.packing import HEADER, INVERSE, OWN_SLOTS, PC, TC, part


class Header(NamedTuple):
    """`soave` is 1 + κ, or 0 where α comes from the alpha table."""

    Tc: float
    pc: float
    b: float
    translation: float
    soave: float
    K: float


# The header's slots. The family's three curves follow it, and then the alpha table, if there is one.
COVOLUME, TRANSLATION, SOAVE, STEEPNESS, FAMILY = range(OWN_SLOTS, OWN_SLOTS + 5)
SATURATION = HEADER
SLOPES = SATURATION + CURVE_SIZE
SPINODAL = SLOPES + CURVE_SIZE
ALPHA = SPINODAL + CURVE_SIZE
ALPHA_OCTAVES = 12  # on each side of Tr = 1
INVERSE_OCTAVES = 10  # of 1 − ln(p/pc)

P_MIN = float(np.finfo(float).tiny)
_BELOW_ONE = 1 - 2.0**-53


@inline
def header(packed: Array) -> Header:
    return Header(packed[TC], packed[PC], packed[COVOLUME], packed[TRANSLATION], packed[SOAVE], packed[STEEPNESS])


@inline
def curve(packed: Array, table: int, x: float) -> Four:
    offset, t = curve_position(x)
    return polynomials(packed, table + offset, t)


@inline
def reduced(c: Header, T: float) -> tuple[float, float]:
    """Tr and τ = 1 − Tr. Near Tc, Tc − T is exact; 1 − T/Tc is not."""
    return 1.0 if T == c.Tc else T * (1 / c.Tc), (c.Tc - T) * (1 / c.Tc)


@inline
def soave_attraction(c: Header, Tr: float, tau: float) -> tuple[float, float, float]:
    """e, q and q2 for Soave's alpha, through m = √r − 1, which has no cancellation."""
    m = c.soave * tau / (np.sqrt(Tr) + Tr)
    n = m + c.soave
    return m * (2 + m), (1 + m) * n, n * (n + 3 * (1 + m)) / 2


@inline
def alpha_position(Tr: float) -> tuple[int, float]:
    """Where e/τ, q and q2 stand for any other alpha. It may change form at Tc, which counts as below."""
    return octave_position(_BELOW_ONE if Tr == 1 else Tr, -ALPHA_OCTAVES, ALPHA_OCTAVES)


@inline
def attraction(packed: Array, c: Header, Tr: float, tau: float) -> tuple[float, float, float]:
    if c.soave:
        return soave_attraction(c, Tr, tau)
    offset, t = alpha_position(Tr)
    e_over_tau, q, q2, _ = polynomials(packed, ALPHA + offset, t)
    return e_over_tau * tau, q, q2


@inline
def subcritical(e: float, tau: float) -> float:
    """e, or NaN above Tc. T decides, since for κ > 1 Soave's alpha brings e back above 0 at high T."""
    return e if tau >= 0 else np.nan


@inline
def distance(e: float) -> float:
    """x, which runs from 0 at the critical point to 1 at T = 0."""
    return np.sqrt(e / (1 + e))


@inline
def pressure_parts(c: Header, Tr: float, e: float, x: float, G: float) -> tuple[float, float]:
    """The vapor pressure, pc Tr r exp(x² G − K e), ready for `finish_exp`."""
    return reduce_exp(fma(x * x, G, -c.K * e), c.pc * Tr * (1 + e))


@inline
def vapor_pressure(c: Header, Tr: float, e: float, x: float, G: float) -> float:
    r, scale = pressure_parts(c, Tr, e, x, G)
    return finish_exp(r, scale)


@inline
def phases(c: Header, T: float, p: float, x: float, q: float, f: Four) -> tuple[float, float, float, float]:
    """1 or NaN for whether there is an answer, then v_liquid, v_vapor and h_vap (Yu & Chen, eqs A9, A16)."""
    _, y_liquid, delta_z_over_x, integral_over_x = f
    RTx = R * T * x
    v_liquid = c.b * y_liquid - c.translation
    v_vapor = v_liquid + RTx * delta_z_over_x / p
    ok = 1.0 if (p >= P_MIN) & (v_vapor < np.inf) else np.nan
    return ok, ok * v_liquid, ok * v_vapor, ok * RTx * (delta_z_over_x + q * integral_over_x)


@inline
def depth(c: Header, p: float) -> float:
    """L = ln(pc/p), or NaN where p is no saturation pressure."""
    L = log_ratio(c.pc, p)
    return L if (p >= P_MIN) & (p <= c.pc) else np.nan


@inline
def inverse_position(L: float) -> tuple[int, float]:
    return octave_position(1 + L, 0, INVERSE_OCTAVES)


@inline
def from_inverse(c: Header, L: float, f: Four) -> tuple[float, float, float]:
    """T, x and q from the inverse table. Taking x from L, not from a rounded T, keeps it exact near pc."""
    cold_over_L, e_over_L, q, _ = f
    return c.Tc / (1 + cold_over_L * L), distance(e_over_L * L), q


@inline
def spinodal_distance(e: float) -> float:
    """t, in which the spinodals are smooth at both ends."""
    root = np.sqrt(e)
    return root / (1 + root)


@inline
def spinodal_points(c: Header, Tr: float, e: float, f: Four) -> Four:
    """p_liquid, v_liquid, p_vapor and v_vapor."""
    r = 1 + e
    p_liquid, p_vapor = c.pc * Tr * r * f[2], c.pc * Tr / r * f[3]
    ok = 1.0 if p_vapor >= P_MIN else np.nan
    return (ok * p_liquid, ok * (c.b * f[0] - c.translation), ok * p_vapor, ok * (c.b * r * f[1] - c.translation))


@inline
def saturation_at_T(packed: Array, T: float) -> Four:
    """p, v_liquid, v_vapor and h_vap."""
    c = header(packed)
    Tr, tau = reduced(c, T)
    e, q, _ = attraction(packed, c, Tr, tau)
    x = distance(subcritical(e, tau))
    f = curve(packed, SATURATION, x)
    p = vapor_pressure(c, Tr, e, x, f[0])
    ok, v_liquid, v_vapor, h_vap = phases(c, T, p, x, q, f)
    return ok * p, v_liquid, v_vapor, h_vap


@inline
def saturation_at_p(packed: Array, p: float) -> Four:
    """T, v_liquid, v_vapor and h_vap."""
    c = header(packed)
    L = depth(c, p)
    offset, t = inverse_position(L)
    T, x, q = from_inverse(c, L, polynomials(packed, part(packed, INVERSE) + offset, t))
    ok, v_liquid, v_vapor, h_vap = phases(c, T, p, x, q, curve(packed, SATURATION, x))
    return ok * T, v_liquid, v_vapor, h_vap


@inline
def spinodal_at_T(packed: Array, T: float) -> Four:
    """p_liquid, v_liquid, p_vapor and v_vapor."""
    c = header(packed)
    Tr, tau = reduced(c, T)
    e = subcritical(attraction(packed, c, Tr, tau)[0], tau)
    return spinodal_points(c, Tr, e, curve(packed, SPINODAL, spinodal_distance(e)))


@inline
def log_slopes(packed: Array, e: float, q: float, q2: float) -> tuple[float, float]:
    """T p′/p (Clapeyron) and T² p″/p (Yang–Yang), by the chain rule through r."""
    first, second, _, _ = curve(packed, SLOPES, distance(e))
    slope = 1 - first * q
    return slope, slope * slope - 1 + second * (q / (1 + e)) * (q / (1 + e)) + first * q2
