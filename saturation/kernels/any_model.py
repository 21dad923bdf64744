"""What a flash asks of a model, by rows of a block: from its packed array, whichever kind that is.

A model that cannot be packed passes an object instead, with a method for each `hook`. The flash then runs
uncompiled.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.blocks import scratch_rows
from binodal.core.compile import PIECES, Piece, inline, step
from binodal.core.primitives import Four
from binodal.eos.kernels import stored_curves as stored
from binodal.eos.kernels.fluid_range import outside
from binodal.eos.kernels.multiparameter import RHO_REDUCING
from binodal.eos.kernels.packing import CUBIC, KIND, MULTIPARAMETER, PRESSURE, TC, TEMPERATURE, VOLUME
from binodal.eos.kernels.reference import residual_step
from binodal.saturation.kernels import cubic_point
from binodal.saturation.kernels.cubic_state import cubic_residuals, cubic_state
from binodal.saturation.kernels.frames import MODEL_ROWS, OWN_PRESSURE, thermodynamics_step
from binodal.saturation.kernels.reference_state import reference_state

V_LIQUID, V_VAPOR, SIDE, HOOK_ROWS = scratch_rows(MODEL_ROWS, 3)


def hook(of_packed: Callable[..., None]) -> Callable[..., None]:
    def either(model: Any, *arguments: Any) -> None:
        if isinstance(model, np.ndarray):
            return of_packed(model, *arguments)
        return getattr(model, of_packed.__name__)(*arguments)

    PIECES.append(Piece(either, of_packed, inlined=False))
    return either


@inline
def saturation_at_T(packed: Array, T: float) -> Four:
    return cubic_point.saturation_at_T(packed, T) if packed[KIND] == CUBIC else stored.saturation_at_T(packed, T)


@inline
def saturation_at_p(packed: Array, p: float) -> Four:
    return cubic_point.saturation_at_p(packed, p) if packed[KIND] == CUBIC else stored.saturation_at_p(packed, p)


@inline
def spinodal_at_T(packed: Array, T: float) -> Four:
    return cubic_point.spinodal_at_T(packed, T) if packed[KIND] == CUBIC else stored.spinodal_at_T(packed, T)


@step
def _saturated(packed: Array, T: float) -> Four:
    return saturation_at_T(packed, T)


@hook
def boil(packed: Array, n: int, s: Array) -> None:
    """From PRESSURE, fill TEMPERATURE, V_LIQUID and V_VAPOR."""
    for i in range(n):
        s[TEMPERATURE + i], s[V_LIQUID + i], s[V_VAPOR + i], _ = saturation_at_p(packed, s[PRESSURE + i])


@hook
def coexist(packed: Array, n: int, s: Array) -> None:
    """From TEMPERATURE, fill PRESSURE, V_LIQUID and V_VAPOR."""
    for i in range(n):
        s[PRESSURE + i], s[V_LIQUID + i], s[V_VAPOR + i], _ = _saturated(packed, s[TEMPERATURE + i])


@hook
def branch_ends(packed: Array, n: int, s: Array) -> None:
    """From TEMPERATURE, fill V_LIQUID and V_VAPOR with the volumes at which the metastable phases end."""
    for i in range(n):
        T = s[TEMPERATURE + i]
        ends = (
            cubic_point.spinodal_at_T(packed, T)
            if packed[KIND] == CUBIC
            else stored.branch_ends(packed, T, _saturated(packed, T))
        )
        s[V_LIQUID + i], s[V_VAPOR + i] = ends[1], ends[3]


@hook
def volumes(packed: Array, n: int, s: Array) -> None:
    """From TEMPERATURE, PRESSURE and WANTED, fill VOLUME and REGIME."""
    if packed[KIND] == CUBIC:
        cubic_state(packed, n, s)
    else:
        reference_state(packed, n, s)


@hook
def surface(packed: Array, n: int, s: Array, same_T: bool) -> None:
    """From TEMPERATURE and VOLUME, fill OWN_PRESSURE to P_T. `same_T` says that the last call had these T too."""
    if packed[KIND] == CUBIC:
        cubic_residuals(packed, n, s, same_T)
    else:
        residual_step(packed, n, s, same_T)
    thermodynamics_step(packed, n, s)


@hook
def range_sides(packed: Array, n: int, s: Array) -> None:
    """From TEMPERATURE, VOLUME and OWN_PRESSURE, fill SIDE: 0 within the range, 1 above it and −1 below."""
    for i in range(n):
        T, dilute = s[TEMPERATURE + i], s[VOLUME + i] * packed[RHO_REDUCING] > 1
        p = 0.0 if dilute & (T < packed[TC]) else s[OWN_PRESSURE + i]
        s[SIDE + i] = outside(packed, T, p) if packed[KIND] == MULTIPARAMETER else 0.0
