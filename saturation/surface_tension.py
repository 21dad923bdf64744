"""Van der Waals' integral for the surface tension."""

import numpy as np

from eos._fluid import Array
from saturation._solver import Solver

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(96)


def van_der_waals_integral(solver: Solver, T: Array) -> Array:
    """∫ v^(−5/2) [psat (v − vf) − ∫ p dv]^(1/2) dv from vf to vg, to which σ is proportional."""
    psat, v_liquid, v_vapor = solver.coexistence(T)
    isotherm = solver.model.isotherm(T)
    start = v_liquid - isotherm.v_min
    # Beyond 1e12 vf the integrand, which falls as 1/v², has nothing left to give.
    span = np.log1p(np.minimum(v_vapor - v_liquid, 1e12 * v_liquid) / start)
    total, excess, before = np.zeros(T.shape), np.zeros(T.shape), v_liquid
    for node, weight in zip(_NODES, _WEIGHTS, strict=True):
        free = start * np.exp(span * (node + 1) / 2)
        v = isotherm.v_min + free
        excess += psat * (v - before) - isotherm.area(before, v)
        # The bracket touches zero at both ends, where rounding can take it below.
        total += weight * free * v**-2.5 * np.sqrt(np.maximum(excess, 0))
        before = v
    return np.where(v_liquid == v_vapor, 0.0, total * span / 2)
