"""Fitting Dong & Lienhard's eq 5 to one isotherm's data, compiled.

In u = v/vf − 1 the equation is p/psat = 1 − N/D, with N = u (u − um)(u − ug) and D = u³ + d2 u² + d1 u + d0.
The ideal-gas limit fixes d2, the liquid's compressibility d0, and the compressed point d1, each linearly in
um. Maxwell's rule, ∫ N/D du = 0 from 0 to ug, is then one equation in um.
"""

import math
from typing import NamedTuple

import numpy as np

from binodal.core.adaptive import table_at
from binodal.core.arrays import Array
from binodal.core.compile import INDEX, INPUT, ROWS, inline, kernel
from binodal.core.simd import greater
from binodal.eos.kernels import stored_curves as stored
from binodal.eos.kernels.fluid_range import RANGE_SLOTS
from binodal.eos.kernels.packing import part

FITTED, NO_DATA, NO_BALANCE, BAD_SHAPE = range(4)

OUTPUTS = 9
CONSTANTS = RANGE_SLOTS  # the header's slot for their table

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_PANEL = 1.4  # the first width tried, in ln(u − uc)
_MOST_NODES = 8192
_BALANCED = 1e-12  # of ∫ |N/D| du


class Cubic(NamedTuple):
    """u³ + c2 u² + c1 u + c0."""

    c2: float
    c1: float
    c0: float


@inline
def _value(d: Cubic, u: float) -> float:
    return d.c0 + u * (d.c1 + u * (d.c2 + u))


@inline
def _slope(d: Cubic, u: float) -> float:
    return d.c1 + u * (2 * d.c2 + 3 * u)


@inline
def _denominator(data: tuple[float, ...], um: float) -> Cubic:
    """D for a given um, from conditions 1 to 3."""
    ug, gap, softness, uc, overpressure = data
    d2 = gap + 1 - um
    d0 = softness * um * ug
    return Cubic(d2, -(uc - um) * (uc - ug) / overpressure - d0 / uc - uc * (d2 + uc), d0)


@inline
def trough_of(d: Cubic) -> float:
    """Where D has its local minimum, or NaN if it has none."""
    root = np.sqrt(d.c2 * d.c2 - 3 * d.c1)
    return -d.c1 / (d.c2 + root) if d.c2 > 0 else (root - d.c2) / 3


@inline
def _lay_nodes(uc: float, ug: float, width: float, u: Array, weight: Array) -> int:
    """Gauss–Legendre nodes on [0, ug], even in ln(u − uc) since D's real root lies below uc."""
    span = math.log1p(-ug / uc)
    panels = min(int(span / width) + 1, _MOST_NODES // _NODES.size)
    width = span / panels
    for k in range(_NODES.size):
        u[k] = -uc * math.expm1(width * (_NODES[k] + 1) / 2)
        weight[k] = (u[k] - uc) * _WEIGHTS[k] * width / 2
    growth = math.expm1(width)
    for k in range(_NODES.size, panels * _NODES.size):
        before = k - _NODES.size
        u[k], weight[k] = u[before] + (u[before] - uc) * growth, weight[before] * (1 + growth)
    return panels * _NODES.size


@inline
def _areas(d: Cubic, change: Cubic, um: float, ug: float, u: Array, weight: Array) -> tuple[float, float, float]:
    """∫ N/D du, its derivative in um, and ∫ |N/D| du. `change` holds ∂D/∂um."""
    net = slope = gross = 0.0
    for k in range(u.size):
        x = u[k]
        inverse = 1 / _value(d, x)
        outer = weight[k] * x * (x - ug) * inverse
        net += outer * (x - um)
        gross += abs(outer * (x - um))
        slope -= outer * (1 + (x - um) * inverse * (change.c0 + x * (change.c1 + x * change.c2)))
    return net, slope, gross


@inline
def _balance(data: tuple[float, ...], um: float, u: Array, weight: Array) -> float:
    """The um that makes the areas equal, by Newton's method inside a bracket; NaN if there is none."""
    ug, _, softness, uc, overpressure = data
    change = Cubic(-1.0, (uc - ug) / overpressure - softness * ug / uc + uc, softness * ug)
    low, high = 0.0, ug
    for _ in range(120):
        d = _denominator(data, um)
        trough = trough_of(d)
        step = np.nan
        if trough > uc and _value(d, trough) <= 0:
            # A pole on the isotherm. D is linear in um, so its trend at the trough says which way to go.
            too_low = change.c0 + trough * (change.c1 + trough * change.c2) > 0
        else:
            net, slope, gross = _areas(d, change, um, ug, u, weight)
            step, too_low = net / slope, net < 0
            if abs(net) <= _BALANCED * gross or abs(step) < 1e-15 * um:
                return um - step
        low, high = (um, high) if too_low else (low, um)
        um = um - step if low < um - step < high else (np.sqrt(low * high) if low else high / 4)
    return np.nan


@inline
def _turn(d: Cubic, um: float, ug: float, u: float) -> tuple[float, float]:
    """N′D − ND′, which has the sign of −∂p/∂v, and its slope. Written with Q = D − N, it does not cancel."""
    q2, q1 = d.c2 + um + ug, d.c1 - um * ug
    Q, D = d.c0 + u * (q1 + u * q2), _value(d, u)
    return Q * _slope(d, u) - (q1 + 2 * u * q2) * D, Q * (2 * d.c2 + 6 * u) - 2 * q2 * D


@inline
def _spinodal(d: Cubic, um: float, ug: float, stable: float, u: float) -> float:
    """The turn between um and the `stable` end of the loop, searched from u."""
    unstable = um
    for _ in range(200):
        value, slope = _turn(d, um, ug, u)
        step = value / slope
        if abs(step) < 1e-9 * u:
            return u - step
        stable, unstable = (u, unstable) if value > 0 else (stable, u)
        u = u - step if (u - step - stable) * (u - step - unstable) < 0 else (stable + unstable) / 2
    return np.nan


@inline
def _pole(d: Cubic, uc: float) -> float:
    """D's largest real root, which lies below uc."""
    trough = trough_of(d)
    low, high = uc - 1, uc
    if trough < uc and _value(d, trough) <= 0:
        low = trough
    while _value(d, low) > 0:
        low, high = 2 * low, low
    u = high
    for _ in range(200):
        value = _value(d, u)
        step = value / _slope(d, u)
        if not abs(step) >= 1e-14 * -u:
            return u
        low, high = (low, u) if value > 0 else (u, high)
        u = u - step if low < u - step < high else (low + high) / 2
    return u if high - low < 1e-12 * -u else np.nan


@inline
def third_turn(d: Cubic, um: float, ug: float, liquid: float, vapor: float) -> float:
    """The largest u, besides the spinodals, at which the isotherm turns; −∞ if there is none.

    N′D − ND′ is a quartic, so the sum and product of its other two roots follow from its coefficients.
    """
    q2 = d.c2 + um + ug
    half_sum = (um * ug - d.c1) / q2 - (liquid + vapor) / 2
    square = half_sum * half_sum - d.c0 * um * ug / (q2 * liquid * vapor)
    return half_sum + np.sqrt(square) if square >= 0 else -np.inf


@inline
def dense_end(d: Cubic, um: float, ug: float, uc: float, liquid: float, vapor: float) -> tuple[float, float]:
    """u at D's real root, and where the isotherm ends: with c and d complex, p often peaks before a pole or v = 0."""
    pole = _pole(d, uc)
    return pole, greater(greater(pole, third_turn(d, um, ug, liquid, vapor)), -1.0)


@kernel(ROWS, ROWS, INDEX, INDEX, point_cost=3000, compile_cost=3)
def fit(data: Array, out: Array, start: int, stop: int) -> int:
    """From rows psat, vf, vg, RT/psat − vg, κT, and p and v compressed, fill rows status, um, d2, d1, d0,
    then u at D's real root, at the compressed end of the isotherm and at the two spinodals."""
    u, weight = np.empty(_MOST_NODES), np.empty(_MOST_NODES)
    for i in range(start, stop):
        psat, vf = data[0, i], data[1, i]
        ug, gap, uc = (data[2, i] - vf) / vf, data[3, i] / vf, (data[6, i] - vf) / vf
        scaled = (ug, gap, psat * data[4, i], uc, data[5, i] / psat - 1)
        for row in range(1, OUTPUTS):
            out[row, i] = np.nan
        out[0, i] = NO_DATA
        if not (0 < ug < 1e60 and -1 < uc < 0 and scaled[2] > 0 and scaled[4] > 0 and abs(gap) < np.inf):
            continue
        out[0, i] = NO_BALANCE
        # Halve the panels until um stays put, so that no quadrature error is mistaken for a fit.
        um, width, settled = 1 / (2 / ug + 1 / (1 + abs(gap))), _PANEL, False
        for level in range(7):
            count = _lay_nodes(uc, ug, width, u, weight)
            previous, um = um, _balance(scaled, um, u[:count], weight[:count])
            settled = level > 0 and abs(um - previous) < 1e-10 * um
            if settled or um != um:
                break
            width = min(width, math.log1p(-ug / uc)) / 2
        if not settled:
            continue
        d = _denominator(scaled, um)
        liquid = _spinodal(d, um, ug, 0.0, min(um / 2, 0.3))
        vapor = _spinodal(d, um, ug, ug, min((um + ug) / 2, 2 * um))
        pole, smallest = dense_end(d, um, ug, uc, liquid, vapor)
        out[0, i] = FITTED if liquid < vapor and smallest < uc else BAD_SHAPE
        if out[0, i] == FITTED:
            for row, value in enumerate((um, d.c2, d.c1, d.c0, pole, smallest, liquid, vapor)):
                out[row + 1, i] = value
    return 0


@kernel(INPUT, INPUT, ROWS, INDEX, INDEX, point_cost=200, compile_cost=1.5)
def from_tables(packed: Array, T: Array, out: Array, start: int, stop: int) -> int:
    """Rows psat, vf and vg, and then those of `fit`. The CONSTANTS table holds um/x, d2, d1 and d0."""
    for i in range(start, stop):
        psat, vf, vg, _ = stored.saturation_at_T(packed, T[i])
        x = stored.distance(stored.scales(packed), T[i])
        k, turns = table_at(packed, part(packed, CONSTANTS), x), table_at(packed, part(packed, stored.LIMITS), x)
        um, d, liquid, vapor = x * k[0], Cubic(k[1], k[2], k[3]), x * turns[0], x * turns[1]
        pole, smallest = dense_end(d, um, (vg - vf) / vf, 0.0, liquid, vapor)
        ok = 1.0 if (x > 0) & (um + liquid > 0) else np.nan
        for row, value in enumerate((psat, vf, vg, 0.0, um, d.c2, d.c1, d.c0, pole, smallest, liquid, vapor)):
            out[row, i] = ok * value
    return 0
