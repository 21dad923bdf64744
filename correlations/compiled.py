"""Large arrays of a correlation: the same formula, in a compiled loop with a vectorising exp and log."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numba
import numpy as np
from numba.extending import overload, register_jitable

from binodal.core import taylor
from binodal.core.arrays import Array
from binodal.core.compile import INDEX, INPUT, OUTPUT, Kernel
from binodal.core.simd import log_ratio, scaled_exp
from binodal.core.threads import share
from binodal.correlations.curve import Curve
from binodal.correlations.definition import Definition
from binodal.correlations.registry import DEFINITIONS

_OPTIONS = {"error_model": "numpy", "forceinline": True}
_BLOCK = 512
_SMALLEST_TR = 1e-300  # log_ratio takes normal floats
_LARGEST_EXPONENT = 600.0  # scaled_exp's limit


def _compile_as(function: Callable[..., Any], implementation: Callable[..., Any]) -> None:
    overload(function, jit_options=_OPTIONS, strict=False)(lambda *_: implementation)


_compile_as(taylor.sqrt, lambda x: math.sqrt(x))
_compile_as(taylor.log, lambda x: log_ratio(x, 1.0))
_compile_as(taylor.power, lambda x, n: scaled_exp(n * log_ratio(x, 1.0), 1.0 if x > 0 else 0.0))
for _variants in DEFINITIONS.values():  # one formula may call another
    for _definition in _variants:
        register_jitable(**_OPTIONS)(_definition.formula)


@cache
def _kernel(definition: Definition) -> Kernel:
    formula, is_pressure = definition.formula, definition.quantity == "p"

    def loop(all_T: Array, Tc: float, pc: float, inputs: Any, all_out: Array, start: int, stop: int) -> int:
        for low in range(start, stop, _BLOCK):
            T, out = all_T[low : min(low + _BLOCK, stop)], all_out[low : min(low + _BLOCK, stop)]
            for i in range(T.size):
                Tr = T[i] / Tc
                value = formula(Tr, *inputs)
                out[i] = value if (Tr > _SMALLEST_TR) & (T[i] <= Tc) else np.nan
            if is_pressure:
                for i in range(T.size):
                    out[i] = scaled_exp(out[i], pc if out[i] < _LARGEST_EXPONENT else np.nan)
        return 0

    loop.__name__ = formula.__name__
    inputs = numba.types.UniTuple(numba.float64, len(definition.inputs))
    return Kernel(loop, (INPUT, numba.float64, numba.float64, inputs, OUTPUT, INDEX, INDEX))


def compiled_values(curve: Curve, T: Array) -> Array:
    out, inputs = np.empty(T.size), tuple(value for _, value in curve.inputs)
    share(_kernel(curve.definition).call, T.size, T, curve.fluid.Tc, curve.fluid.pc, inputs, out)
    return out
