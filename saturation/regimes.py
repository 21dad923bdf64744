"""The regimes of a state, and the phases that a caller may ask for, as the numbers that solvers use."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from binodal.core.arrays import Array
from binodal.core.compile import inline

REGIMES = ("liquid", "metastable liquid", "unstable", "metastable vapor", "vapor", "supercritical", "two-phase")
LIQUID, METASTABLE_LIQUID, UNSTABLE, METASTABLE_VAPOR, VAPOR, SUPERCRITICAL, TWO_PHASE = map(float, range(len(REGIMES)))

PHASES = ("stable", "liquid", "vapor")
STABLE, WANT_LIQUID, WANT_VAPOR = range(len(PHASES))

AT_SATURATION = 2e-11
"""A pressure this near psat is psat: that much is lost on the way from p to the saturation temperature and back."""


@inline
def subcritical_regime(p: Any, psat: Any, tau: Any, wanted: Any) -> tuple[Any, Any]:
    """Whether the state is a liquid, and its regime. `tau` is 1 − Tr. This takes numbers or arrays.

    At saturation the stable phase is the liquid, except so near Tc that the whole loop is within rounding.
    """
    lowest = psat * (1 - AT_SATURATION)
    liquid = (wanted == WANT_LIQUID) | ((wanted == STABLE) & ((p >= psat) | ((p >= lowest) & (tau > 1e-6))))
    as_liquid = LIQUID + (METASTABLE_LIQUID - LIQUID) * ((p < lowest) | (p <= 0))
    as_vapor = VAPOR + (METASTABLE_VAPOR - VAPOR) * (p > psat * (1 + AT_SATURATION))
    return liquid, as_vapor + liquid * (as_liquid - as_vapor)


def regime_names(codes: Array) -> NDArray[np.object_]:
    """Words for the numbers; NaN gives the empty string."""
    return np.array([*REGIMES, ""], dtype=object)[np.nan_to_num(codes, nan=len(REGIMES)).astype(int)]
