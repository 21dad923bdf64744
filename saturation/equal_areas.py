"""Maxwell's equal areas, spinodals and volumes on any isotherm, by iteration and without a first guess.

Every function returns NaN where it did not converge.
"""

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.bracket import bracketed_step
from binodal.core.numerics.roots import Function, solve
from binodal.eos.isotherm import Isotherm

_DENSER, _NEAR_POLE = 0.85, 1e-9  # in the distance from v_min
_FAR = 1e12
_RESOLVED = 1e-7


def _compressed(isotherm: Isotherm, v: Array, f: Function) -> Array:
    """A volume below v at which f is first positive. Further in, an isotherm may turn again or simply end."""
    free, factor = v - isotherm.v_min, _DENSER
    while factor > _NEAR_POLE and (short := f(v) <= 0).any():
        v, factor = np.where(short, isotherm.v_min + factor * free, v), factor * _DENSER
    return v


def spinodal_volumes(isotherm: Isotherm, inside: Array) -> tuple[Array, Array]:
    """The liquid's and the vapor's, on either side of a volume `inside` the loop."""
    inside = np.where(isotherm.modulus(inside) < 0, inside, np.nan)
    return (
        solve(isotherm.modulus, _compressed(isotherm, inside, isotherm.modulus), inside),
        solve(isotherm.modulus, inside, _FAR * inside),
    )


def liquid_volume(isotherm: Isotherm, p: Array, limit: Array) -> Array:
    """The volume below `limit` at which the pressure is p."""

    def excess(v: Array) -> Array:
        return isotherm.pressure(v) - p

    return solve(excess, _compressed(isotherm, limit, excess), limit)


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
        converged = np.abs(step) < 1e-11
        onward, low, high = bracketed_step(p, p * np.exp(step), step < 0, low, high, accept=converged)
        p, done = np.where(done, p, onward), done | converged
    # A rounding error in p moves v by p/K times as much, and K vanishes at the critical point.
    ok = np.where(done & (isotherm.modulus(v_liquid) > _RESOLVED * p), 1, np.nan)
    return ok * p, ok * v_liquid, ok * v_vapor
