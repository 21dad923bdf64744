"""The critical point: the temperature above which the loop between liquid and vapor is gone."""

from typing import NamedTuple

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import ModelError
from binodal.core.numerics.roots import solve
from binodal.eos.dome.isotherms import Isotherms
from binodal.eos.isotherm import Isotherm

_THIN, _DENSE, _SPACING = 9.0, -7.0, 0.08  # of the scan in ln(v − v_min), which runs from a thin gas inwards
_ZOOM = np.linspace(1, -1, 41)[:, None]
_STRIDES = [1.01, 1.02, 1.05, 1.1, *[1.25] * 24]  # short at first, since a cold isotherm may have false loops


class CriticalPoint(NamedTuple):
    T: float
    p: float
    v: float


def softest_volume(isotherm: Isotherm, scale: float, size: int) -> Array:
    """Where ∂p/∂ρ is least, short of the stiff liquid: beyond that an equation may have further loops.

    It lies between the spinodals if there are any, and is vc at Tc. `scale` is at most two decades larger.
    """

    def slopes(ln_free: Array) -> Array:
        v = isotherm.v_min + np.exp(ln_free)
        return np.nan_to_num(isotherm.modulus(v) * v, nan=np.inf)

    # A polymer's gas is ideal only at far larger volumes.
    far, columns, reach = _THIN + np.arange(0, 32, 2.0), np.arange(size), 0.2
    slope = slopes(np.log(scale) + far[:, None] + np.zeros(size))
    thin = far[np.argmin((np.abs(slope[:-1] / slope[1:] - 1) > 0.01).any(axis=1))]
    ln_free = np.log(scale) + np.arange(thin, _DENSE - _SPACING / 2, -_SPACING)[:, None] + np.zeros(size)
    slope = slopes(ln_free)
    beyond = np.logical_or.accumulate((slope > 2 * np.abs(slope[0])) & (slope < np.inf))
    centre = ln_free[np.where(beyond, np.inf, slope).argmin(axis=0), columns]
    while reach > 1e-7:
        ln_free = centre + reach * _ZOOM
        centre, reach = ln_free[slopes(ln_free).argmin(axis=0), columns], reach / 20
    return isotherm.v_min + np.exp(centre)


def find_critical_point(equation: Isotherms, name: str, T_guess: float, v_guess: float) -> CriticalPoint:
    """It may lie a factor of 250 from the guess. If there is none, the error says what the isotherms do."""

    def least_slope(T: Array) -> Array:
        isotherm = equation.isotherm(T)
        v = softest_volume(isotherm, v_guess, T.size)
        return isotherm.modulus(v) * v / T

    T = np.array([T_guess])
    looped = least_slope(T)[0] < 0
    for stride in _STRIDES:
        way = stride if looped else 1 / stride
        if not np.isfinite(slope := least_slope(T * way)[0]):
            raise ModelError(f"{name} has no critical point to be found: it gives no pressure at {T[0] * way:.6g} K.")
        if (slope < 0) != looped:
            break
        T = T * way
    else:
        fault = f"every isotherm up to {T[0]:.6g} K has" if looped else f"no isotherm down to {T[0]:.3g} K has"
        raise ModelError(f"{name} has no critical point: {fault} a loop.")
    Tc = solve(least_slope, *np.sort([T, T * way], axis=0))
    if np.isnan(Tc[0]):
        raise ModelError(f"{name} has no critical point: near {T[0]:.4g} K its loop ends in a jump.")
    isotherm = equation.isotherm(Tc)
    v = softest_volume(isotherm, v_guess, 1)
    if not (p := float(isotherm.pressure(v)[0])) > 0:
        raise ModelError(f"{name} has no critical point: its loop closes at {Tc[0]:.6g} K and p = {p:.6g} Pa.")
    return CriticalPoint(float(Tc[0]), p, float(v[0]))
