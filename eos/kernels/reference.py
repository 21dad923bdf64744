"""A reference equation's kernels. Each array kernel fills its part [start, stop) of the outputs.

Those for a curve copy their input to `kept`, and return how many points are NaN.
"""

import numpy as np

from binodal.core.arrays import Array
from binodal.core.blocks import (
    BLOCK,
    F0,
    F1,
    LOCAL,
    TABLE_ROWS,
    X,
    copy,
    four_rows,
    load,
    look_up,
    looked_up,
    position_step,
    scratch,
    scratch_rows,
    store,
    table_step,
)
from binodal.core.compile import INDEX, INPUT, NUMBER, OUTPUT, ROWS, inline, kernel, step
from binodal.core.primitives import Five
from binodal.core.simd import finish_exp, prefetch, reduce_exp
from binodal.eos.kernels import stored_curves as stored
from binodal.eos.kernels.density import DENSITY_ROWS, HIGH, LOW, TARGET, solve_density
from binodal.eos.kernels.fluid_range import outside
from binodal.eos.kernels.multiparameter import (
    DELTA,
    EQUATION_ROWS,
    FACTORS,
    RHO_REDUCING,
    density_step,
    temperature_step,
)
from binodal.eos.kernels.packing import A00, A01, A02, A10, A11, A20, GAS_CONSTANT, INVERSE, TEMPERATURE, VOLUME, part
from binodal.eos.kernels.stored_curves import CALORIC, LIMITS, SATURATION, Scales

_P, _V, _CURVE_ROWS = scratch_rows(TABLE_ROWS, 2)


@inline
def distance_step(c: Scales, T: Array, s: Array) -> None:
    for i in range(T.size):
        s[X + i] = stored.distance(c, T[i])


@inline
def pressure_step(c: Scales, n: int, s: Array) -> None:
    """Turn the saturation table's F0 into the vapor pressure. LOCAL is overwritten."""
    for i in range(n):
        s[F0 + i], s[LOCAL + i] = reduce_exp(stored.ln_reduced_pressure(c, s[X + i], s[F0 + i]), c.pc)
    for i in range(n):
        s[F0 + i] = finish_exp(s[F0 + i], s[LOCAL + i])


@kernel(INPUT, INPUT, OUTPUT, ROWS, INDEX, INDEX, point_cost=45, compile_cost=1.5)
def saturate_T(packed: Array, given: Array, kept: Array, out: Array, start: int, stop: int) -> int:
    """Rows p, v_liquid, v_vapor and h_vap."""
    c, table, s, missing = stored.scales(packed), part(packed, SATURATION), scratch(TABLE_ROWS), 0
    for low in range(start, stop, BLOCK):
        high = min(low + BLOCK, stop)
        T, n = given[low:high], high - low
        p, v_liquid, v_vapor, h_vap = four_rows(out, low, high)
        # Fetching one array before each step hides the wait for memory behind the arithmetic.
        prefetch(p)
        distance_step(c, T, s)
        prefetch(v_liquid)
        prefetch(v_vapor)
        position_step(packed, table, n, s)
        prefetch(h_vap)
        prefetch(kept[low:high])
        look_up(packed, table, n, s)
        prefetch(given[high : high + BLOCK])
        pressure_step(c, n, s)
        copy(T, kept[low:high])
        for i in range(n):
            p[i] = s[F0 + i]
            v_liquid[i], v_vapor[i], h_vap[i] = stored.phases(T[i], s[F0 + i], s[X + i], looked_up(s, i))
            missing += s[X + i] != s[X + i]
    return missing


@kernel(INPUT, INPUT, OUTPUT, ROWS, INDEX, INDEX, point_cost=70, compile_cost=1.5)
def saturate_p(packed: Array, given: Array, kept: Array, out: Array, start: int, stop: int) -> int:
    """Rows T, v_liquid, v_vapor and h_vap."""
    c, s, missing = stored.scales(packed), scratch(TABLE_ROWS), 0
    for low in range(start, stop, BLOCK):
        high = min(low + BLOCK, stop)
        p, n = given[low:high], high - low
        T, v_liquid, v_vapor, h_vap = four_rows(out, low, high)
        prefetch(T)
        prefetch(kept[low:high])
        for i in range(n):
            s[X + i] = stored.depth(c, p[i])
        prefetch(v_liquid)
        prefetch(v_vapor)
        table_step(packed, part(packed, INVERSE), n, s)
        prefetch(h_vap)
        prefetch(given[high : high + BLOCK])
        for i in range(n):
            s[X + i] *= s[F0 + i]
        table_step(packed, part(packed, SATURATION), n, s)
        copy(p, kept[low:high])
        for i in range(n):
            T[i] = temperature = stored.temperature(c, s[X + i])
            v_liquid[i], v_vapor[i], h_vap[i] = stored.phases(temperature, p[i], s[X + i], looked_up(s, i))
            missing += s[X + i] != s[X + i]
    return missing


@kernel(INPUT, INPUT, OUTPUT, ROWS, INDEX, INDEX, point_cost=70, compile_cost=1.5)
def spinodal(packed: Array, given: Array, kept: Array, out: Array, start: int, stop: int) -> int:
    """Rows p_liquid, v_liquid, p_vapor and v_vapor."""
    c, s, missing = stored.scales(packed), scratch(_CURVE_ROWS), 0
    for low in range(start, stop, BLOCK):
        high = min(low + BLOCK, stop)
        T, n = given[low:high], high - low
        p_liquid, v_liquid, p_vapor, v_vapor = four_rows(out, low, high)
        copy(T, kept[low:high])
        distance_step(c, T, s)
        table_step(packed, part(packed, SATURATION), n, s)
        pressure_step(c, n, s)
        for i in range(n):
            s[_P + i], s[_V + i] = s[F0 + i], s[F1 + i]
        table_step(packed, part(packed, LIMITS), n, s)
        for i in range(n):
            ends = stored.spinodals(s[_P + i], s[_V + i], s[X + i], looked_up(s, i))
            p_liquid[i], v_liquid[i], p_vapor[i], v_vapor[i] = ends
            missing += (ends[0] != ends[0]) | (ends[2] != ends[2])
    return missing


@kernel(INPUT, NUMBER, point_cost=45, compile_cost=0.7, brief=True)
def one_at_T(packed: Array, T: float) -> Five:
    p, v_liquid, v_vapor, h_vap = stored.saturation_at_T(packed, T)
    return T, p, v_liquid, v_vapor, h_vap


@kernel(INPUT, NUMBER, point_cost=70, compile_cost=0.7, brief=True)
def one_at_p(packed: Array, p: float) -> Five:
    T, v_liquid, v_vapor, h_vap = stored.saturation_at_p(packed, p)
    return T, p, v_liquid, v_vapor, h_vap


@kernel(INPUT, NUMBER, point_cost=70, compile_cost=0.7, brief=True)
def one_spinodal(packed: Array, T: float) -> Five:
    p_liquid, v_liquid, p_vapor, v_vapor = stored.spinodal_at_T(packed, T)
    return T, p_liquid, v_liquid, p_vapor, v_vapor


@kernel(INPUT, INPUT, INPUT, ROWS, INDEX, INDEX, point_cost=35, compile_cost=1.2)
def saturated_caloric(packed: Array, all_T: Array, all_h_vap: Array, out: Array, start: int, stop: int) -> int:
    """Rows h and s of the liquid, then of the vapor."""
    c, s = stored.scales(packed), scratch(TABLE_ROWS)
    for low in range(start, stop, BLOCK):
        high = min(low + BLOCK, stop)
        T, h_vap = all_T[low:high], all_h_vap[low:high]
        h_liquid, s_liquid, h_vapor, s_vapor = four_rows(out, low, high)
        prefetch(h_liquid)
        prefetch(s_liquid)
        distance_step(c, T, s)
        prefetch(h_vapor)
        prefetch(s_vapor)
        prefetch(h_vap)
        table_step(packed, part(packed, CALORIC), T.size, s)
        prefetch(all_T[high : high + BLOCK])
        for i in range(T.size):
            h_liquid[i], s_liquid[i] = s[F0 + i], s[F1 + i]
            h_vapor[i], s_vapor[i] = s[F0 + i] + h_vap[i], s[F1 + i] + h_vap[i] / T[i]
    return 0


@kernel(INPUT, INPUT, ROWS, INDEX, INDEX, point_cost=70, compile_cost=1)
def branch_ends(packed: Array, T: Array, out: Array, start: int, stop: int) -> int:
    """Rows p and v where the liquid's sound branch ends, then the vapor's."""
    for i in range(start, stop):
        out[0, i], out[1, i], out[2, i], out[3, i] = stored.branch_ends(
            packed, T[i], stored.saturation_at_T(packed, T[i])
        )
    return 0


@kernel(INPUT, INPUT, INPUT, ROWS, INDEX, INDEX, point_cost=5, compile_cost=0.7)
def range_side(packed: Array, T: Array, p: Array, out: Array, start: int, stop: int) -> int:
    for i in range(start, stop):
        out[0, i] = outside(packed, T[i], p[i])
    return 0


@step
def residual_step(packed: Array, n: int, s: Array, same_T: bool) -> None:
    """From TEMPERATURE and VOLUME, the derivatives of αʳ. With `same_T`, the τ parts are still in their rows."""
    if not same_T:
        temperature_step(packed, n, s)
    rho_reducing = packed[RHO_REDUCING]
    for i in range(n):
        s[DELTA + i] = 1 / (rho_reducing * s[VOLUME + i])
    density_step(packed, n, s, FACTORS, True)


@kernel(INPUT, INPUT, INPUT, ROWS, INDEX, INDEX, point_cost=700, compile_cost=4)
def residuals(packed: Array, T: Array, v: Array, out: Array, start: int, stop: int) -> int:
    """The rows of a `Residual`."""
    s = scratch(EQUATION_ROWS)
    for low in range(start, stop, BLOCK):
        high = min(low + BLOCK, stop)
        load(T[low:high], s, TEMPERATURE)
        load(v[low:high], s, VOLUME)
        residual_step(packed, high - low, s, False)
        for k, row in enumerate((A00, A01, A02, A10, A11, A20)):
            store(s, row, out[k, low:high])
    return 0


@kernel(INPUT, INPUT, INPUT, INPUT, ROWS, INDEX, INDEX, point_cost=1800, compile_cost=4)
def compressed(packed: Array, T: Array, p: Array, v_liquid: Array, out: Array, start: int, stop: int) -> int:
    """The liquid's volume at a pressure above saturation, whatever the range and the melting line say."""
    s, rho_reducing = scratch(DENSITY_ROWS), packed[RHO_REDUCING]
    for low in range(start, stop, BLOCK):
        n = min(BLOCK, stop - low)
        for i in range(n):
            s[TEMPERATURE + i], s[TARGET + i] = (
                T[low + i],
                p[low + i] / (rho_reducing * packed[GAS_CONSTANT] * T[low + i]),
            )
            s[DELTA + i] = s[LOW + i] = 1 / (rho_reducing * v_liquid[low + i])
            s[HIGH + i] = np.inf
        temperature_step(packed, n, s)
        solve_density(packed, n, s)
        for i in range(n):
            out[0, low + i] = 1 / (rho_reducing * s[DELTA + i])
    return 0
