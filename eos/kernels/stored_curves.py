"""A reference equation's saturation curve and spinodals at one point, from its stored tables.

Every table is in x = √[(Tc − T)/span], which takes out the square root at the critical point. Their lanes:

    SATURATION  ln(p/pc)/x², v_liquid, ΔZ/x, ΔHvap/x
    CALORIC     h_liquid, s_liquid
    INVERSE     x/y, in y = √[ln(pc/p)/depth]
    LIMITS      for the liquid and the vapor (v/v_liquid − 1)/x, then for each (p − psat)/x³

LIMITS holds the spinodals. Where a branch turns unsound first it holds that end, marked by a negative volume.
"""

from typing import NamedTuple

import numpy as np

from binodal.core.adaptive import table_at
from binodal.core.arrays import Array
from binodal.core.compile import inline
from binodal.core.primitives import Four
from binodal.core.simd import greater, lesser, log_ratio, scaled_exp
from binodal.eos.fluid import R
from binodal.eos.kernels.multiparameter import EQUATION_SLOTS
from binodal.eos.kernels.packing import INVERSE, PC, T_LOW, TC, part

SATURATION, CALORIC, LIMITS, PER_SPAN, SHIFT, P_LOW, PER_DEPTH, P_SHIFT, CURVE_SLOTS = range(
    EQUATION_SLOTS, EQUATION_SLOTS + 9
)


class Scales(NamedTuple):
    """`shift` is the equation's exact Tc less the catalogue's, a few roundings, and `p_shift` that in ln pc."""

    Tc: float
    pc: float
    T_low: float
    per_span: float
    shift: float
    p_low: float
    per_depth: float
    p_shift: float


@inline
def scales(packed: Array) -> Scales:
    return Scales(
        packed[TC],
        packed[PC],
        packed[T_LOW],
        packed[PER_SPAN],
        packed[SHIFT],
        packed[P_LOW],
        packed[PER_DEPTH],
        packed[P_SHIFT],
    )


@inline
def _shifted(below: float, shift: float) -> float:
    """A distance from one Tc as a distance from the other. The shift fades at the end, so that 0 stays 0."""
    return lesser(greater(below + shift, 0.5 * below), 2 * below)


@inline
def distance(c: Scales, T: float) -> float:
    """x, or NaN where there is no saturated state."""
    x = np.sqrt(_shifted(c.Tc - T, c.shift) * c.per_span)
    return x if (T >= c.T_low) & (T <= c.Tc) else np.nan


@inline
def depth(c: Scales, p: float) -> float:
    """y, or NaN where p is no saturation pressure."""
    y = np.sqrt(_shifted(log_ratio(c.pc, p), c.p_shift) * c.per_depth)
    return y if (p >= c.p_low) & (p <= c.pc) else np.nan


@inline
def ln_reduced_pressure(c: Scales, x: float, G: float) -> float:
    return -_shifted(-x * x * G, -c.p_shift)


@inline
def temperature(c: Scales, x: float) -> float:
    return greater(c.Tc - _shifted(x * x / c.per_span, -c.shift), c.T_low)


@inline
def phases(T: float, p: float, x: float, f: Four) -> tuple[float, float, float]:
    """v_liquid, v_vapor and h_vap."""
    return f[1], f[1] + R * T * x * f[2] / p, x * f[3]


@inline
def limits(psat: float, v_liquid: float, x: float, f: Four) -> Four:
    """p and v where the liquid's sound branch ends, then the vapor's."""
    cube = x * x * x
    return psat + cube * f[2], v_liquid * (1 + x * abs(f[0])), psat + cube * f[3], v_liquid * (1 + x * abs(f[1]))


@inline
def spinodals(psat: float, v_liquid: float, x: float, f: Four) -> Four:
    """`limits`, with NaN for an end that is no spinodal."""
    ends = limits(psat, v_liquid, x, f)
    liquid, vapor = 1.0 if (f[0] > 0) | (x == 0) else np.nan, 1.0 if (f[1] > 0) | (x == 0) else np.nan
    return liquid * ends[0], liquid * ends[1], vapor * ends[2], vapor * ends[3]


@inline
def saturation_at_T(packed: Array, T: float) -> Four:
    """p, v_liquid, v_vapor and h_vap."""
    c = scales(packed)
    x = distance(c, T)
    f = table_at(packed, part(packed, SATURATION), x)
    p = scaled_exp(ln_reduced_pressure(c, x, f[0]), c.pc)
    v_liquid, v_vapor, h_vap = phases(T, p, x, f)
    return p, v_liquid, v_vapor, h_vap


@inline
def saturation_at_p(packed: Array, p: float) -> Four:
    """T, v_liquid, v_vapor and h_vap."""
    c = scales(packed)
    y = depth(c, p)
    x = y * table_at(packed, part(packed, INVERSE), y)[0]
    T = temperature(c, x)
    v_liquid, v_vapor, h_vap = phases(T, p, x, table_at(packed, part(packed, SATURATION), x))
    return T, v_liquid, v_vapor, h_vap


@inline
def spinodal_at_T(packed: Array, T: float) -> Four:
    """p_liquid, v_liquid, p_vapor and v_vapor."""
    x, saturated = distance(scales(packed), T), saturation_at_T(packed, T)
    return spinodals(saturated[0], saturated[1], x, table_at(packed, part(packed, LIMITS), x))


@inline
def branch_ends(packed: Array, T: float, saturated: Four) -> Four:
    """`limits` at T, given its saturated state. A branch that is unsound from the start ends there."""
    x = distance(scales(packed), T)
    f = table_at(packed, part(packed, LIMITS), x)
    ends = limits(saturated[0], saturated[1], x, f)
    return ends[0], saturated[1] if f[2] == 0 else ends[1], ends[2], saturated[2] if f[3] == 0 else ends[3]
