"""The loops around a model's steps: for an array, and for one point."""

from collections.abc import Callable
from typing import Any, NamedTuple

from binodal.core.arrays import Array
from binodal.core.blocks import BLOCK, copy, load, scratch, scratch_rows, store
from binodal.core.compile import INDEX, INPUT, NUMBER, ROWS, Kernel, inline
from binodal.core.primitives import Four
from binodal.core.simd import greater, log_ratio
from binodal.eos import helmholtz
from binodal.eos.kernels.density import DENSITY_ROWS
from binodal.eos.kernels.ideal import ideal_at, ideal_step
from binodal.eos.kernels.multiparameter import residual_at
from binodal.eos.kernels.packing import GAS_CONSTANT, HINT, PRESSURE, REGIME, TEMPERATURE, VOLUME, WANTED

# What follows from (T, v): the equation's p, u, s, cv, the bulk modulus and ∂p/∂T.
OWN_PRESSURE, ENERGY, ENTROPY, CV, MODULUS, P_T, MODEL_ROWS = scratch_rows(DENSITY_ROWS, 6)


class StateKernels(NamedTuple):
    """Both give T, p, v and the regime's number."""

    many: Kernel
    one: Kernel


def state_kernels(state_step: Callable[..., None], rows: int, point_cost: float, compile_cost: float) -> StateKernels:
    """`state_step(packed, n, s)` fills VOLUME and REGIME from TEMPERATURE, PRESSURE and WANTED."""

    def many(packed: Array, T: Array, p: Array, phase: int, out: Array, start: int, stop: int) -> int:
        s = scratch(rows)
        s[WANTED : WANTED + BLOCK], s[HINT : HINT + BLOCK] = phase, 0.0
        for low in range(start, stop, BLOCK):
            high = min(low + BLOCK, stop)
            load(T[low:high], s, TEMPERATURE)
            load(p[low:high], s, PRESSURE)
            state_step(packed, high - low, s)
            copy(T[low:high], out[0, low:high])
            copy(p[low:high], out[1, low:high])
            store(s, VOLUME, out[2, low:high])
            store(s, REGIME, out[3, low:high])
        return 0

    def one(packed: Array, T: float, p: float, phase: int) -> Four:
        s = scratch(rows)
        s[TEMPERATURE], s[PRESSURE], s[WANTED], s[HINT] = T, p, phase, 0.0
        state_step(packed, 1, s)
        return T, p, s[VOLUME], s[REGIME]

    many.__name__, one.__name__ = state_step.__name__, f"one_{state_step.__name__}"
    return StateKernels(
        Kernel(many, (INPUT, INPUT, INPUT, INDEX, ROWS, INDEX, INDEX), point_cost, compile_cost),
        Kernel(one, (INPUT, NUMBER, NUMBER, INDEX), point_cost, compile_cost),
    )


@inline
def thermodynamics_step(packed: Array, n: int, s: Array) -> None:
    """From TEMPERATURE, VOLUME and the derivatives of αʳ, fill OWN_PRESSURE to P_T."""
    ideal_step(packed, n, s)
    R = packed[GAS_CONSTANT]
    for i in range(n):
        T, v, r = s[TEMPERATURE + i], s[VOLUME + i], residual_at(s, i)
        ln_expansion = log_ratio(v, helmholtz.standard_volume(R, T))
        s[ENERGY + i], s[ENTROPY + i], s[CV + i] = helmholtz.caloric(R, T, ln_expansion, r, ideal_at(s, i))
        s[MODULUS + i], s[P_T + i] = helmholtz.slopes(R, T, v, r)
        s[OWN_PRESSURE + i] = helmholtz.pressure(R, T, v, r)


def caloric_kernel(residual_step: Callable[..., Any], point_cost: float, compile_cost: float) -> Kernel:
    """From T, p and v: rows h, s, cv, cp, and the molar mass times the square of the speed of sound."""

    def caloric(packed: Array, T: Array, p: Array, v: Array, out: Array, start: int, stop: int) -> int:
        s = scratch(MODEL_ROWS)
        for low in range(start, stop, BLOCK):
            high = min(low + BLOCK, stop)
            load(T[low:high], s, TEMPERATURE)
            load(p[low:high], s, PRESSURE)
            load(v[low:high], s, VOLUME)
            residual_step(packed, high - low, s, False)
            thermodynamics_step(packed, high - low, s)
            for i in range(high - low):
                s[ENERGY + i] += s[PRESSURE + i] * s[VOLUME + i]
                modulus = greater(s[MODULUS + i], 0.0)
                s[MODULUS + i], s[P_T + i] = helmholtz.responses(
                    s[TEMPERATURE + i], s[VOLUME + i], s[CV + i], modulus, s[P_T + i]
                )
            for k, row in enumerate((ENERGY, ENTROPY, CV, MODULUS, P_T)):
                store(s, row, out[k, low:high])
        return 0

    caloric.__name__ = f"caloric_{residual_step.__name__}"
    return Kernel(caloric, (INPUT, INPUT, INPUT, INPUT, ROWS, INDEX, INDEX), point_cost, compile_cost)
