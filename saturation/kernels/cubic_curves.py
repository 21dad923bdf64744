"""The cubics' compiled entry points for saturation and spinodals.

Each array kernel fills its part [start, stop) of the outputs, and returns how many of those points are NaN.
"""

from binodal.core.arrays import Array
from binodal.core.blocks import BLOCK, F0, F1, X, copy, four_rows, look_up, looked_up, place, scratch, scratch_rows
from binodal.core.compile import INDEX, INPUT, NUMBER, OUTPUT, ROWS, inline, kernel
from binodal.core.piecewise import curve_position
from binodal.core.primitives import Five
from binodal.core.simd import finish_exp, prefetch
from binodal.eos.kernels.packing import INVERSE, SHARED_ROWS, part
from binodal.saturation.kernels import cubic_point as point
from binodal.saturation.kernels.cubic_point import SATURATION, SPINODAL, Header

# Scratch rows: Tr, τ, e and q.
TR, TAU, E, Q, SCRATCH = scratch_rows(SHARED_ROWS, 4)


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
            place(s, i, point.alpha_position(s[TR + i]))
        look_up(packed, point.ALPHA, T.size, s)
        for i in range(T.size):
            s[E + i], s[Q + i] = s[F0 + i] * s[TAU + i], s[F1 + i]


@inline
def curve_step(packed: Array, table: int, n: int, s: Array) -> None:
    """Fill F0 to F3 from X."""
    for i in range(n):
        place(s, i, curve_position(s[X + i]))
    look_up(packed, table, n, s)


@kernel(INPUT, INPUT, OUTPUT, ROWS, INDEX, INDEX, point_cost=50, compile_cost=1.5)
def saturate_T(packed: Array, given: Array, kept: Array, out: Array, start: int, stop: int) -> int:
    """Rows p, v_liquid, v_vapor and h_vap at given temperatures, which are copied to `kept`."""
    c, s, missing = point.header(packed), scratch(SCRATCH), 0
    for low in range(start, stop, BLOCK):
        high = min(low + BLOCK, stop)
        T, n = given[low:high], high - low
        p, v_liquid, v_vapor, h_vap = four_rows(out, low, high)
        # Fetching one array before each step hides the wait for memory behind the arithmetic.
        prefetch(p)
        attraction_step(packed, c, T, s)
        prefetch(v_liquid)
        for i in range(n):
            s[X + i] = point.distance(point.subcritical(s[E + i], s[TAU + i]))
            place(s, i, curve_position(s[X + i]))
        prefetch(v_vapor)
        look_up(packed, SATURATION, n, s)
        prefetch(h_vap)
        for i in range(n):
            s[F0 + i], s[E + i] = point.pressure_parts(c, s[TR + i], s[E + i], s[X + i], s[F0 + i])
        prefetch(kept[low:high])
        for i in range(n):
            s[F0 + i] = finish_exp(s[F0 + i], s[E + i])
        prefetch(given[high : high + BLOCK])
        copy(T, kept[low:high])
        for i in range(n):
            ok, v_liquid[i], v_vapor[i], h_vap[i] = point.phases(
                c, T[i], s[F0 + i], s[X + i], s[Q + i], looked_up(s, i)
            )
            p[i] = ok * s[F0 + i]
            missing += ok != ok
    return missing


@kernel(INPUT, INPUT, OUTPUT, ROWS, INDEX, INDEX, point_cost=50, compile_cost=1.5)
def saturate_p(packed: Array, given: Array, kept: Array, out: Array, start: int, stop: int) -> int:
    """Rows T, v_liquid, v_vapor and h_vap at given pressures, which are copied to `kept`."""
    c, s, missing = point.header(packed), scratch(SCRATCH), 0
    for low in range(start, stop, BLOCK):
        high = min(low + BLOCK, stop)
        p, n = given[low:high], high - low
        T, v_liquid, v_vapor, h_vap = four_rows(out, low, high)
        copy(p, kept[low:high])
        for i in range(n):
            s[X + i] = point.depth(c, p[i])
        for i in range(n):
            place(s, i, point.inverse_position(s[X + i]))
        look_up(packed, part(packed, INVERSE), n, s)
        for i in range(n):
            T[i], s[X + i], s[Q + i] = point.from_inverse(c, s[X + i], looked_up(s, i))
        curve_step(packed, SATURATION, n, s)
        for i in range(n):
            ok, v_liquid[i], v_vapor[i], h_vap[i] = point.phases(c, T[i], p[i], s[X + i], s[Q + i], looked_up(s, i))
            T[i] *= ok
            missing += ok != ok
    return missing


@kernel(INPUT, INPUT, OUTPUT, ROWS, INDEX, INDEX, point_cost=50, compile_cost=1.5)
def spinodal(packed: Array, given: Array, kept: Array, out: Array, start: int, stop: int) -> int:
    """Rows p_liquid, v_liquid, p_vapor and v_vapor at given temperatures, which are copied to `kept`."""
    c, s, missing = point.header(packed), scratch(SCRATCH), 0
    for low in range(start, stop, BLOCK):
        high = min(low + BLOCK, stop)
        T, n = given[low:high], high - low
        p_liquid, v_liquid, p_vapor, v_vapor = four_rows(out, low, high)
        copy(T, kept[low:high])
        attraction_step(packed, c, T, s)
        for i in range(n):
            s[X + i] = point.spinodal_distance(point.subcritical(s[E + i], s[TAU + i]))
        curve_step(packed, SPINODAL, n, s)
        for i in range(n):
            values = point.spinodal_points(c, s[TR + i], s[E + i], looked_up(s, i))
            p_liquid[i], v_liquid[i], p_vapor[i], v_vapor[i] = values
            missing += values[1] != values[1]
    return missing


@kernel(INPUT, NUMBER, point_cost=50, compile_cost=0.7, brief=True)
def one_at_T(packed: Array, T: float) -> Five:
    p, v_liquid, v_vapor, h_vap = point.saturation_at_T(packed, T)
    return T, p, v_liquid, v_vapor, h_vap


@kernel(INPUT, NUMBER, point_cost=50, compile_cost=0.7, brief=True)
def one_at_p(packed: Array, p: float) -> Five:
    T, v_liquid, v_vapor, h_vap = point.saturation_at_p(packed, p)
    return T, p, v_liquid, v_vapor, h_vap


@kernel(INPUT, NUMBER, point_cost=50, compile_cost=0.7, brief=True)
def one_spinodal(packed: Array, T: float) -> Five:
    p_liquid, v_liquid, p_vapor, v_vapor = point.spinodal_at_T(packed, T)
    return T, p_liquid, v_liquid, p_vapor, v_vapor


@kernel(INPUT, INPUT, INPUT, ROWS, INDEX, INDEX, point_cost=30, compile_cost=0.8)
def slopes(packed: Array, T: Array, p: Array, out: Array, start: int, stop: int) -> int:
    """Rows dp/dT and d²p/dT² along the saturation curve."""
    c = point.header(packed)
    for i in range(start, stop):
        Tr, tau = point.reduced(c, T[i])
        e, q, q2 = point.attraction(packed, c, Tr, tau)
        first, second = point.log_slopes(packed, e, q, q2)
        out[0, i], out[1, i] = p[i] * first / T[i], p[i] * second / (T[i] * T[i])
    return 0
