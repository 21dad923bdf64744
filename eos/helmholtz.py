"""Every property of one phase, from its Helmholtz energy. All models, and all roads, share these formulas.

a/RT is the ideal gas's plus a residual part αʳ. The formulas are plain arithmetic, so they take numbers or
arrays, compiled or not.
"""

from typing import Any, NamedTuple

import numpy as np

from binodal.core.compile import inline

STANDARD_PRESSURE = 101325.0


class Residual(NamedTuple):
    """a_ij = τ^i δ^j ∂^(i+j)αʳ / ∂τ^i ∂δ^j, for τ ∝ 1/T and δ ∝ 1/v."""

    a00: Any
    a01: Any
    a02: Any
    a10: Any
    a11: Any
    a20: Any


class Ideal(NamedTuple):
    """The ideal gas at T and the standard pressure."""

    h: Any
    s: Any
    cp: Any


@inline
def pressure(R: float, T: Any, v: Any, r: Residual) -> Any:
    return R * T / v * (1 + r.a01)


@inline
def slopes(R: float, T: Any, v: Any, r: Residual) -> tuple[Any, Any]:
    """The bulk modulus −v ∂p/∂v, and ∂p/∂T."""
    return R / v * T * (1 + 2 * r.a01 + r.a02), R / v * (1 + r.a01 - r.a11)


@inline
def standard_volume(R: float, T: Any) -> Any:
    return R * T * (1 / STANDARD_PRESSURE)


@inline
def caloric(R: float, T: Any, ln_expansion: Any, r: Residual, ideal: Ideal) -> tuple[Any, Any, Any]:
    """u, s and cv. `ln_expansion` is ln(v / standard_volume)."""
    return ideal.h + R * T * (r.a10 - 1), ideal.s + R * (ln_expansion + r.a10 - r.a00), ideal.cp - R * (1 + r.a20)


@inline
def responses(T: Any, v: Any, cv: Any, modulus: Any, p_T: Any) -> tuple[Any, Any]:
    """cp, and the molar mass times the square of the speed of sound."""
    thermal = T * v * p_T * p_T
    return cv + thermal / modulus, v * (modulus + thermal / cv)


def curve_slopes(T: Any, volumes: Any, h_vap: Any, modulus: Any, p_T: Any, cv_jump: Any) -> tuple[Any, Any]:
    """dp/dT and d²p/dT² along the saturation curve, by Clapeyron and by Yang–Yang.

    `volumes`, `modulus` and `p_T` hold the liquid's and the vapor's. `cv_jump` is the vapor's cv less the liquid's.
    """
    delta_v = volumes[1] - volumes[0]
    first = np.where(delta_v == 0, p_T[0], h_vap / (T * delta_v))
    expansion = (p_T - first) ** 2 * volumes / modulus
    return first, (cv_jump / T + expansion[1] - expansion[0]) / np.where(delta_v == 0, np.nan, delta_v)
