"""The regimes of a state, and the phases that a caller may ask for, as the numbers that solvers use."""

from typing import Any

import numpy as np

from binodal.core.engine.values import Value, where

REGIMES = ("liquid", "metastable liquid", "unstable", "metastable vapor", "vapor", "supercritical", "two-phase")
LIQUID, METASTABLE_LIQUID, UNSTABLE, METASTABLE_VAPOR, VAPOR, SUPERCRITICAL, TWO_PHASE = map(float, range(len(REGIMES)))

PHASES = ("stable", "liquid", "vapor")
STABLE, WANT_LIQUID, WANT_VAPOR = map(float, range(len(PHASES)))

AT_SATURATION = 2e-11
"""A pressure this near psat is psat: that much is lost on the way from p to the saturation temperature and back."""


def subcritical_regime(p: Value, psat: Value, tau: Value, wanted: Value) -> tuple[Value, Value]:
    """Whether the state is a liquid, and its regime. `tau` is 1 − Tr.

    At saturation the stable phase is the liquid, except so near Tc that the whole loop is within rounding.
    """
    lowest = psat * (1 - AT_SATURATION)
    liquid = (wanted == WANT_LIQUID) | ((wanted == STABLE) & ((p >= psat) | ((p >= lowest) & (tau > 1e-6))))
    as_liquid = where((p < lowest) | (p <= 0), METASTABLE_LIQUID, LIQUID)
    return liquid, where(liquid, as_liquid, where(p > psat * (1 + AT_SATURATION), METASTABLE_VAPOR, VAPOR))


def phase_name(phase: float) -> str:
    return PHASES[int(phase)]


def is_metastable(regime: Value) -> Value:
    return (regime == METASTABLE_LIQUID) | (regime == METASTABLE_VAPOR)


def regime_names(codes: Value) -> Any:
    """Words for the numbers; NaN gives the empty string."""
    if type(codes) is float:
        return REGIMES[int(codes)] if codes == codes else ""
    return np.array([*REGIMES, ""], dtype=object)[np.nan_to_num(codes, nan=len(REGIMES)).astype(int)]
