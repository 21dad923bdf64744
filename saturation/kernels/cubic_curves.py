"""The cubics' compiled entry points for saturation and spinodals.

An array kernel works on blocks that stay in the first-level cache, with one simple loop for each step. The
arithmetic loops vectorise across points, and the table loops across the four functions. Each array kernel
fills its part [start, stop) of the outputs, and returns how many of those points are NaN.
"""

import math

import numpy as np
from numba import float64

from binodal.core.arrays import Array
from binodal.core.compile import INDEX, INPUT, OUTPUT, ROWS, inline, kernel
from binodal.core.piecewise import curve_position, polynomials_for_four
from binodal.core.simd import bits, finish_exp, from_bits, prefetch
from binodal.saturation.kernels import cubic_point as point
from binodal.saturation.kernels.cubic_point import SATURATION, SPINODAL, Four, Header

BLOCK = 128

ROW = BLOCK + 8  # rows a power of two apart would collide in the cache

# Scratch rows: Tr, τ, e, q, a table's argument, the offset and local argument there, and its four values.
TR, TAU, E, Q, X, OFFSET, LOCAL, F0, F1, F2, F3 = (row * ROW for row in range(11))
SCRATCH = 11 * ROW

Five = tuple[float, float, float, float, float]


@inline
def _place(s: Array, i: int, position: tuple[int, float]) -> None:
    s[OFFSET + i], s[LOCAL + i] = from_bits(position[0]), position[1]


@inline
def _four(s: Array, k: int) -> Four:
    return s[k], s[k + 1], s[k + 2], s[k + 3]


@inline
def _look_up(packed: Array, table: int, n: int, s: Array) -> None:
    """Fill F0 to F3 from OFFSET and LOCAL, in fours. The rows have room for the padding."""
    for i in range(n, n + 3):
        _place(s, i, (0, 0.0))
    for four in range((n + 3) >> 2):
        i = 4 * four
        a, b, c, d = _four(s, OFFSET + i)
        offsets = table + bits(a), table + bits(b), table + bits(c), table + bits(d)
        polynomials_for_four(packed, offsets, _four(s, LOCAL + i), s, (F0 + i, F1 + i, F2 + i, F3 + i))


@inline
def attraction_step(packed: Array, c: Header, T: Array, s: Array) -> None:
    """Fill TR, TAU, E and Q."""
    for i in range(T.size):
        s[TR + i], s[TAU + i] = point.reduced(c, T[i])
    if c.soave:
        for i in range(T.size):
            s[E + i], s[Q + i], _ = point.soave_attraction(c, s[TR + i], s[TAU + i])
    else:
        for i in range(T.size):
            _place(s, i, point.alpha_position(s[TR + i]))
        _look_up(packed, point.ALPHA, T.size, s)
        for i in range(T.size):
            s[E + i], s[Q + i] = s[F0 + i] * s[TAU + i], s[F1 + i]


@inline
def curve_step(packed: Array, table: int, n: int, s: Array) -> None:
    """Fill F0 to F3 from X."""
    for i in range(n):
        _place(s, i, curve_position(s[X + i]))
    _look_up(packed, table, n, s)


@inline
def curve_values(s: Array, i: int) -> Four:
    return s[F0 + i], s[F1 + i], s[F2 + i], s[F3 + i]


@inline
def _copy(source: Array, target: Array) -> None:
    for i in range(source.size):
        target[i] = source[i]


@inline
def _rows(out: Array, low: int, high: int) -> tuple[Array, Array, Array, Array]:
    return out[0, low:high], out[1, low:high], out[2, low:high], out[3, low:high]


@kernel(INPUT, INPUT, OUTPUT, ROWS, INDEX, INDEX)
def saturate_T(packed: Array, given: Array, kept: Array, out: Array, start: int, stop: int) -> int:
    """Rows p, v_liquid, v_vapor and h_vap at given temperatures, which are copied to `kept`."""
    c, s, missing = point.header(packed), np.empty(SCRATCH), 0
    for low in range(start, stop, BLOCK):
        high = min(low + BLOCK, stop)
        T, n = given[low:high], high - low
        p, v_liquid, v_vapor, h_vap = _rows(out, low, high)
        # Fetching one array before each step hides the wait for memory behind the arithmetic.
        prefetch(p)
        attraction_step(packed, c, T, s)
        prefetch(v_liquid)
        for i in range(n):
            s[X + i] = point.distance(point.subcritical(s[E + i], s[TAU + i]))
            _place(s, i, curve_position(s[X + i]))
        prefetch(v_vapor)
        _look_up(packed, SATURATION, n, s)
        prefetch(h_vap)
        for i in range(n):
            s[F0 + i], s[E + i] = point.pressure_parts(c, s[TR + i], s[E + i], s[X + i], s[F0 + i])
        prefetch(kept[low:high])
        for i in range(n):
            s[F0 + i] = finish_exp(s[F0 + i], s[E + i])
        prefetch(given[high : high + BLOCK])
        _copy(T, kept[low:high])
        for i in range(n):
            ok, v_liquid[i], v_vapor[i], h_vap[i] = point.phases(
                c, T[i], s[F0 + i], s[X + i], s[Q + i], curve_values(s, i)
            )
            p[i] = ok * s[F0 + i]
            missing += ok != ok
    return missing


@kernel(INPUT, INPUT, OUTPUT, ROWS, INDEX, INDEX)
def saturate_p(packed: Array, given: Array, kept: Array, out: Array, start: int, stop: int) -> int:
    """Rows T, v_liquid, v_vapor and h_vap at given pressures, which are copied to `kept`."""
    c, s, missing = point.header(packed), np.empty(SCRATCH), 0
    for low in range(start, stop, BLOCK):
        high = min(low + BLOCK, stop)
        p, n = given[low:high], high - low
        T, v_liquid, v_vapor, h_vap = _rows(out, low, high)
        _copy(p, kept[low:high])
        for i in range(n):
            s[X + i] = point.depth(c, p[i])
        for i in range(n):
            _place(s, i, point.inverse_position(s[X + i]))
        _look_up(packed, packed.size - point.INVERSE_SIZE, n, s)
        for i in range(n):
            T[i], s[X + i], s[Q + i] = point.from_inverse(c, s[X + i], curve_values(s, i))
        curve_step(packed, SATURATION, n, s)
        for i in range(n):
            ok, v_liquid[i], v_vapor[i], h_vap[i] = point.phases(c, T[i], p[i], s[X + i], s[Q + i], curve_values(s, i))
            T[i] *= ok
            missing += ok != ok
    return missing


@kernel(INPUT, INPUT, OUTPUT, ROWS, INDEX, INDEX)
def spinodal(packed: Array, given: Array, kept: Array, out: Array, start: int, stop: int) -> int:
    """Rows p_liquid, v_liquid, p_vapor and v_vapor at given temperatures, which are copied to `kept`."""
    c, s, missing = point.header(packed), np.empty(SCRATCH), 0
    for low in range(start, stop, BLOCK):
        high = min(low + BLOCK, stop)
        T, n = given[low:high], high - low
        p_liquid, v_liquid, p_vapor, v_vapor = _rows(out, low, high)
        _copy(T, kept[low:high])
        attraction_step(packed, c, T, s)
        for i in range(n):
            s[X + i] = point.spinodal_distance(point.subcritical(s[E + i], s[TAU + i]))
        curve_step(packed, SPINODAL, n, s)
        for i in range(n):
            values = point.spinodal_points(c, s[TR + i], s[E + i], curve_values(s, i))
            p_liquid[i], v_liquid[i], p_vapor[i], v_vapor[i] = values
            missing += values[1] != values[1]
    return missing


@kernel(INPUT, float64, brief=True)
def one_at_T(packed: Array, T: float) -> Five:
    p, v_liquid, v_vapor, h_vap = point.saturation_at_T(packed, T)
    return T, p, v_liquid, v_vapor, h_vap


@kernel(INPUT, float64, brief=True)
def one_at_p(packed: Array, p: float) -> Five:
    T, v_liquid, v_vapor, h_vap = point.saturation_at_p(packed, p)
    return T, p, v_liquid, v_vapor, h_vap


@kernel(INPUT, INPUT, INPUT, ROWS)
def slopes(packed: Array, T: Array, p: Array, out: Array) -> None:
    """Rows dp/dT and d²p/dT² along the saturation curve."""
    c = point.header(packed)
    for i in range(T.size):
        Tr, tau = point.reduced(c, T[i])
        e, q, q2 = point.attraction(packed, c, Tr, tau)
        first, second = point.log_slopes(packed, e, q, q2)
        out[0, i], out[1, i] = p[i] * first / T[i], p[i] * second / (T[i] * T[i])


@kernel(INPUT, INPUT, ROWS)
def invert(packed: Array, depths: Array, out: Array) -> None:
    """The inverse table's samples: rows (1/Tr − 1)/L, e/L and q, by Newton's method on 1/Tr − 1."""
    c = point.header(packed)
    for i in range(depths.size):
        L, low, high = depths[i], 0.0, np.inf
        cold = L / 8
        out[0, i] = out[1, i] = out[2, i] = np.nan
        for _ in range(100):
            Tr = 1 / (1 + cold)
            e, q, q2 = point.attraction(packed, c, Tr, cold * Tr)
            x = point.distance(e)
            excess = math.log1p(cold) - math.log1p(e) + c.K * e - x * x * point.curve(packed, SATURATION, x)[0] - L
            step = excess / (Tr * point.log_slopes(packed, e, q, q2)[0])
            if abs(step) < 2e-14 * cold:
                out[0, i], out[1, i], out[2, i] = (cold - step) / L, (e - q * Tr * step) / L, q
                break
            low, high = (cold, high) if excess < 0 else (low, cold)  # NaN: colder than the alpha table
            cold = cold - step if low < cold - step < high else (low + high) / 2
