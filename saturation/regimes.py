"""The regimes of a state, and the phases that a caller may ask for, as the numbers that solvers use."""

import numpy as np
from numpy.typing import NDArray

from binodal.core.arrays import Array

REGIMES = ("liquid", "metastable liquid", "unstable", "metastable vapor", "vapor", "supercritical")
LIQUID, METASTABLE_LIQUID, UNSTABLE, METASTABLE_VAPOR, VAPOR, SUPERCRITICAL = map(float, range(len(REGIMES)))

PHASES = ("stable", "liquid", "vapor")
STABLE, WANT_LIQUID, WANT_VAPOR = range(len(PHASES))


def regime_names(codes: Array) -> NDArray[np.object_]:
    """Words for the numbers; NaN gives the empty string."""
    return np.array([*REGIMES, ""], dtype=object)[np.nan_to_num(codes, nan=len(REGIMES)).astype(int)]
