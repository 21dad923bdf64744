"""Volumes of the saturated liquid. Each formula returns m³/mol."""

from typing import Any

from binodal.core.arrays import Array
from binodal.core.numerics.taylor import power
from binodal.correlations.definition import OF_THE_DATA, define
from binodal.eos.fluid import Fluid, R, require_constants


def _from_omega(fluid: Fluid) -> dict[str, float]:
    """Yamada & Gunn (1973)."""
    require_constants(fluid, "rackett without Z_RA", "omega")
    return {"Z_RA": 0.29056 - 0.08775 * fluid.omega}


@define(
    "rackett", "v_liquid", "Rackett (1970); Spencer & Danner (1972)", guesses={"Z_RA": (0.27,)}, published=_from_omega
)
def rackett(Tr: Any, Tc: float, pc: float, Z_RA: float) -> Any:
    """By default Z_RA = 0.29056 − 0.08775 ω, after Yamada & Gunn (1973)."""
    return R * Tc / pc * power(Z_RA, 1 + power(1 - Tr, 2 / 7))


def _dippr_105_start(T: Array, v: Array, fluid: Fluid) -> dict[str, tuple[float, float]]:
    C = max(1.02 * T.max(), fluid.Tc) if fluid.Tc > 0 else 1.3 * T.max()
    return {"A": (0.27 ** (1 + (1 - T[0] / C) ** 0.28) / v[0], 0), "B": (0.27, 0), "C": (C, T.max() * (1 + 1e-12))}


@define(
    "dippr-105",
    "v_liquid",
    "DIPPR, equation 105",
    range=OF_THE_DATA,
    guesses={"A": (1.0,), "B": (0.27,), "C": (1.0,), "D": (0.28,)},
    start_from_data=_dippr_105_start,
    reduced=False,
)
def dippr_105(Tr: Any, Tc: float, A: float, B: float, C: float, D: float) -> Any:
    """1/v = A / B^(1 + (1 − T/C)^D), with A in mol/m³ and C in K."""
    return power(B, 1 + power(1 - Tr * Tc / C, D)) / A
