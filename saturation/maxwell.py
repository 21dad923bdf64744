"""Maxwell's equal areas, spinodals and volumes on any isotherm, by iteration and without a first guess.

Every function returns NaN where it did not converge.
"""

import numpy as np

from binodal.core.arrays import Array
from binodal.core.roots import solve
from binodal.eos.isotherm import Isotherm

_SCAN = np.linspace(-1, 1, 41)[:, None]
_NEAR_POLE = 1e-9  # of the distance from v_min to a point inside the loop
_FAR = 1e12
_RESOLVED = 1e-7


def softest_volume(isotherm: Isotherm, scale: float, size: int) -> Array:
    """Where ∂p/∂ρ is least. That is between the spinodals if there are any, and vc at Tc.

    `scale` is a volume within a few decades of it.
    """
    centre, reach = np.full(size, np.log(scale)), 10.0
    while reach > 1e-9:
        ln_free = centre + reach * _SCAN
        v = isotherm.v_min + np.exp(ln_free)
        softest = np.nan_to_num(isotherm.stiffness(v) * v, nan=np.inf).argmin(axis=0)
        centre, reach = ln_free[softest, np.arange(size)], reach / 20
    return isotherm.v_min + np.exp(centre)


def _beside_pole(isotherm: Isotherm, v: Array) -> Array:
    return isotherm.v_min + _NEAR_POLE * (v - isotherm.v_min)


def spinodal_volumes(isotherm: Isotherm, inside: Array) -> tuple[Array, Array]:
    """The liquid's and the vapor's, on either side of a volume `inside` the loop."""
    inside = np.where(isotherm.stiffness(inside) < 0, inside, np.nan)
    return (
        solve(isotherm.stiffness, _beside_pole(isotherm, inside), inside),
        solve(isotherm.stiffness, inside, _FAR * inside),
    )


def liquid_volume(isotherm: Isotherm, p: Array, limit: Array) -> Array:
    """The volume below `limit` at which the pressure is p."""
    return solve(lambda v: isotherm.pressure(v) - p, _beside_pole(isotherm, limit), limit)


def vapor_volume(isotherm: Isotherm, p: Array, limit: Array, RT: Array) -> Array:
    """The volume above `limit` at which the pressure is p. No vapor has Z anywhere near 100."""
    return solve(lambda v: isotherm.pressure(v) / p - 1, limit, np.where(p > 0, 100 * (limit + RT / p), np.nan))


def equal_areas(isotherm: Isotherm, spinodals: tuple[Array, Array], RT: Array) -> tuple[Array, Array, Array]:
    """p, v_liquid and v_vapor such that p (v_vapor − v_liquid) = ∫ p dv. Yu & Chen (2020), eq A10.

    Newton's method in ln p, kept between the spinodal pressures. The imbalance is the difference in Gibbs
    energy, whose slope in ln p is exactly p Δv.
    """
    low, high = np.maximum(isotherm.pressure(spinodals[0]), 0), isotherm.pressure(spinodals[1])
    p = (low + high) / 2
    done = np.zeros(p.shape, dtype=bool)
    for _ in range(60):
        v_liquid = liquid_volume(isotherm, p, spinodals[0])
        v_vapor = vapor_volume(isotherm, p, spinodals[1], RT)
        if np.all(done | np.isnan(v_liquid + v_vapor)):
            break
        step = isotherm.area(v_liquid, v_vapor) / (p * (v_vapor - v_liquid)) - 1
        low, high = np.where(step > 0, p, low), np.where(step < 0, p, high)
        proposed = p * np.exp(step)
        p = np.where(done, p, np.where((proposed >= low) & (proposed <= high), proposed, (low + high) / 2))
        done |= np.abs(step) < 1e-11
    # A rounding error in p moves v by p/K times as much, and K vanishes at the critical point.
    ok = np.where(done & (isotherm.stiffness(v_liquid) > _RESOLVED * p), 1, np.nan)
    return ok * p, ok * v_liquid, ok * v_vapor
