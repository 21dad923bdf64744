"""Saturation, spinodals and states for your own `numba.njit` loops.

Pack a model once in Python, and pass the array in. Compiled code cannot raise a helpful error, so where
there is no answer these functions return NaN. They give the same bits as `saturate`, `spinodal` and `state`.
"""

from collections.abc import Callable as _Callable
from functools import wraps as _wraps
from typing import Any as _Any

import numba as _numba
import numpy as _np

from binodal.core import compile as _compile
from binodal.core.arrays import Array
from binodal.core.errors import ModelError
from binodal.core.machine import register_pieces as _register_pieces
from binodal.eos.kernels import packing as _packing
from binodal.eos.model import Model
from binodal.saturation.kernels import any_model as _model
from binodal.saturation.kernels import flash as _flash
from binodal.saturation.kernels import search as _search
from binodal.saturation.regimes import STABLE, WANT_LIQUID, WANT_VAPOR
from binodal.saturation.solvers.dispatch import solver_for as _solver_for

__all__ = ["LIQUID", "STABLE", "VAPOR", "pack", "saturate_T", "saturate_p", "spinodal", "state_ph", "state_vu"]

LIQUID, VAPOR = WANT_LIQUID, WANT_VAPOR

_Four = tuple[float, float, float, float]


def pack(model: Model) -> Array:
    """A cubic, `Reference` or `ShamsundarMurali` as one read-only array. Its layout may change, so do not store it."""
    solver: _Any = _solver_for(model)
    if not solver.fast:
        raise ModelError(
            f"{model.title} cannot be packed: only a cubic on the fast path, a reference or a fit to one can."
        )
    if solver.packed_for_flash is None:
        return solver.packed_with_inverse
    if model.datum is None:
        return solver.packed_for_flash
    return _packing.extended(solver.packed_for_flash, {_packing.H_ZERO: solver.datum_shift[0]}, {})


def _compiled(function: _Callable[..., _Any]) -> _Any:
    if _compile.compiling_is_off():
        return _wraps(function)(
            lambda *arguments, **named: _compile.interpreted(lambda *a: function(*a, **named), *arguments)
        )
    return _numba.njit(nogil=True, error_model="numpy", forceinline=True)(function)


@_compile.inline
def _check(packed: Array) -> None:
    if (
        packed.size <= _packing.HEADER
        or packed.strides[0] != 8
        or packed.itemsize != 8
        or packed[_packing.SIZE] != packed.size
    ):
        raise ValueError("The first argument must be the array from binodal.jit.pack(model).")


@_compile.inline
def _scratch(packed: Array, given: float, goal: float, phase: int) -> Array:
    _check(packed)
    if packed[_packing.KIND] == _packing.SHAMSUNDAR_MURALI or not packed[_packing.IDEAL]:
        raise ValueError("These states need Reference, or a cubic with the ideal-gas part of a reference equation.")
    if phase != STABLE and phase != LIQUID and phase != VAPOR:
        raise ValueError("phase must be binodal.jit.STABLE, LIQUID or VAPOR.")
    s = _np.empty(_search.FLASH_ROWS)
    s[_search.GIVEN], s[_search.GOAL] = given, goal - packed[_packing.H_ZERO]
    return s


@_compile.inline
def _found(s: Array) -> _Four:
    v = s[_search.FOUND_V]
    return s[_search.FOUND_T] + 0 * v, s[_search.FOUND_P], v, s[_search.FOUND_QUALITY]


_register_pieces()


@_compiled
def saturate_T(packed: Array, T: float) -> _Four:
    """p, v_liquid, v_vapor and h_vap at a temperature."""
    _check(packed)
    return _model.saturation_at_T(packed, _np.float64(T))


@_compiled
def saturate_p(packed: Array, p: float) -> _Four:
    """T, v_liquid, v_vapor and h_vap at a pressure."""
    _check(packed)
    return _model.saturation_at_p(packed, _np.float64(p))


@_compiled
def spinodal(packed: Array, T: float) -> _Four:
    """p_liquid, v_liquid, p_vapor and v_vapor at a temperature."""
    _check(packed)
    return _model.spinodal_at_T(packed, _np.float64(T))


@_compiled
def state_ph(packed: Array, p: float, h: float, phase: int = STABLE) -> _Four:
    """T, p, v and the quality at a pressure and an enthalpy. `phase` is STABLE, LIQUID or VAPOR."""
    s = _scratch(packed, p, h, phase)
    _flash.isobaric(packed, _flash.bounds(packed), 1, s, False, _np.intp(phase))  # type: ignore[arg-type]
    return _found(s)


@_compiled
def state_vu(packed: Array, v: float, u: float, phase: int = STABLE) -> _Four:
    """T, p, v and the quality at a volume and an internal energy."""
    s = _scratch(packed, v, u, phase)
    _flash.isochoric(packed, _flash.bounds(packed), 1, s, _np.intp(phase))  # type: ignore[arg-type]
    return _found(s)
