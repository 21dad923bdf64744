"""Cubic saturation for your own `numba.njit` loops.

Pack a model once in Python, and pass the array in. Compiled code cannot raise a helpful error, so where
there is no answer these functions return NaN. They give the same bits as `saturate` and `spinodal`.
"""

import numba

from binodal.core.arrays import Array
from binodal.core.errors import ModelError
from binodal.eos.model import Model
from binodal.saturation.kernels import cubic_point as _point
from binodal.saturation.solvers.cubic import FastCubicSolver
from binodal.saturation.solvers.dispatch import solver_for

__all__ = ["pack", "saturate_T", "saturate_p", "spinodal"]

_SMALLEST = _point.ALPHA + _point.INVERSE_SIZE
_compiled = numba.njit(nogil=True, error_model="numpy", forceinline=True)


def pack(model: Model) -> Array:
    """A cubic model as one read-only array. Its layout is private and may change, so do not store it."""
    solver = solver_for(model)
    if not isinstance(solver, FastCubicSolver):
        raise ModelError(f"Only a cubic on the fast path can be packed, and {model._title} is not one.")
    return solver.packed_with_inverse


@_compiled
def _check(packed: Array) -> None:
    if packed.size < _SMALLEST or packed.strides[0] != 8 or packed.itemsize != 8:
        raise ValueError("The first argument must be the array from binodal.jit.pack(model).")


@_compiled
def saturate_T(packed: Array, T: float) -> tuple[float, float, float, float]:
    """p, v_liquid, v_vapor and h_vap at a temperature."""
    _check(packed)
    return _point.saturation_at_T(packed, numba.float64(T))


@_compiled
def saturate_p(packed: Array, p: float) -> tuple[float, float, float, float]:
    """T, v_liquid, v_vapor and h_vap at a pressure."""
    _check(packed)
    return _point.saturation_at_p(packed, numba.float64(p))


@_compiled
def spinodal(packed: Array, T: float) -> tuple[float, float, float, float]:
    """p_liquid, v_liquid, p_vapor and v_vapor at a temperature."""
    _check(packed)
    return _point.spinodal_at_T(packed, numba.float64(T))
