"""Saturation, spinodals and states for your own `numba.njit` loops.

Pack a model once in Python, and pass the array in. Compiled code cannot raise a helpful error, so where
there is no answer these functions return NaN. They run the formulas of `saturate`, `spinodal` and `state`.
"""

from collections.abc import Callable as _Callable
from functools import cache as _cache
from typing import Any as _Any

import numba as _numba
import numpy as _np

from binodal.core.arrays import Array
from binodal.core.engine import packing as _packing
from binodal.core.engine.kernel import Kernel as _Kernel
from binodal.core.engine.linking import linked as _linked
from binodal.core.errors import ModelError
from binodal.eos.model import Model
from binodal.eos.model.contract import Road as _Road
from binodal.eos.model.named import build_model as _build_model
from binodal.saturation.solvers.dispatch import solver_for as _solver_for

__all__ = ["LIQUID", "STABLE", "VAPOR", "pack", "saturate_T", "saturate_p", "spinodal", "state_ph", "state_vu"]

STABLE, LIQUID, VAPOR = range(3)

_Four = tuple[float, float, float, float]

# A packed model starts with its size, its kind, and for each function where its constants start, or 0.
_SIZE, _KIND, _SATURATE_T, _SATURATE_P, _SPINODAL, _STATE_PH, _STATE_VU, _HEADER = *range(7), 8
_KINDS = {_Road.CUBIC: "pr", _Road.MULTIPARAMETER: "reference", _Road.TABLED_ISOTHERMS: "sm"}
_KERNELS: dict[int, _Callable[[_Any], _Kernel]] = {
    _SATURATE_T: lambda kernels: kernels.saturate_T,
    _SATURATE_P: lambda kernels: kernels.saturate_p,
    _SPINODAL: lambda kernels: kernels.spinodal,
    _STATE_PH: lambda kernels: kernels.pairs["p h"],
    _STATE_VU: lambda kernels: kernels.pairs["v u"],
}


def pack(model: Model) -> Array:
    """A model as one read-only array. Its layout may change, so do not store it. Of your own equation, only the
    saturation curve and the spinodals can be packed."""
    solver = _solver_for(model)
    if not _packing.is_packable(solver.ends):
        raise ModelError(f"{model.title} cannot be packed: its curves are not in tables.")
    compiled, header = _packing.is_packable(solver.eos), _np.zeros(_HEADER)
    has_states = compiled and solver.ideal_gas is not None and solver.ideal_gas.terms is not None
    parts = [header]
    for slot, kernel in _KERNELS.items():
        if slot < _STATE_PH or has_states:
            header[slot] = sum(part.size for part in parts)
            parts.append(kernel(solver.kernels).packed)
    road = solver.offers.road if compiled and solver.offers.road else _Road.MULTIPARAMETER
    header[_SIZE], header[_KIND] = sum(part.size for part in parts), [*_KINDS].index(road)
    return _packing.aligned(*parts)


def _of_kind(slot: int, key: str) -> _Any:
    """A function of the packed model, the start of its constants and a tuple of inputs."""

    @_cache
    def example() -> _Kernel:
        return _KERNELS[slot](_solver_for(_build_model(key, "argon")).kernels)

    def uncompiled(packed: Array, start: int, inputs: tuple[float, ...]) -> _Any:
        return _Kernel(example().formula, *_packing.unpack(example().constants, packed[start:])).uncompiled(*inputs)

    return uncompiled if _numba.config.DISABLE_JIT else _linked(example, outputs=5)


_compiled = _numba.njit(nogil=True, error_model="numpy", forceinline=True)


def _of_any_kind(slot: int) -> _Any:
    cubic, reference, fitted = (_of_kind(slot, key) for key in _KINDS.values())

    @_compiled
    def call(packed: Array, inputs: tuple[float, ...]) -> _Any:
        if packed.size <= _HEADER or packed.strides[0] != 8 or packed.itemsize != 8 or packed[_SIZE] != packed.size:
            raise ValueError("The first argument must be the array from binodal.jit.pack(model).")
        start = int(packed[slot])
        if start == 0:
            raise ValueError("These states need Reference, a fit to one, or a cubic with the ideal gas of one.")
        if packed[_KIND] == 0:
            return cubic(packed, start, inputs)
        return reference(packed, start, inputs) if packed[_KIND] == 1 else fitted(packed, start, inputs)

    return call


_saturate_T, _saturate_p, _spinodal, _state_ph, _state_vu = map(_of_any_kind, _KERNELS)


@_compiled
def _checked(phase: int) -> float:
    if phase != STABLE and phase != LIQUID and phase != VAPOR:
        raise ValueError("phase must be binodal.jit.STABLE, LIQUID or VAPOR.")
    return float(phase)


@_compiled
def saturate_T(packed: Array, T: float) -> _Four:
    """p, v_liquid, v_vapor and h_vap at a temperature."""
    return _saturate_T(packed, (_np.float64(T),))[1:]


@_compiled
def saturate_p(packed: Array, p: float) -> _Four:
    """T, v_liquid, v_vapor and h_vap at a pressure."""
    T, _, v_liquid, v_vapor, h_vap = _saturate_p(packed, (_np.float64(p),))
    return T, v_liquid, v_vapor, h_vap


@_compiled
def spinodal(packed: Array, T: float) -> _Four:
    """p_liquid, v_liquid, p_vapor and v_vapor at a temperature."""
    return _spinodal(packed, (_np.float64(T),))[1:]


@_compiled
def state_ph(packed: Array, p: float, h: float, phase: int = STABLE) -> _Four:
    """T, p, v and the quality at a pressure and an enthalpy. `phase` is STABLE, LIQUID or VAPOR."""
    T, p, v, _, quality = _state_ph(packed, (_np.float64(p), _np.float64(h), _checked(phase)))
    return T, p, v, quality


@_compiled
def state_vu(packed: Array, v: float, u: float, phase: int = STABLE) -> _Four:
    """T, p, v and the quality at a volume and an internal energy."""
    T, p, v, _, quality = _state_vu(packed, (_np.float64(v), _np.float64(u), _checked(phase)))
    return T, p, v, quality
