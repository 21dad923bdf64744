"""Every property of one phase, from its Helmholtz energy. All models, and all backends, share these formulas.

a/RT is the ideal gas's plus a residual part αʳ.
"""

from typing import Any, NamedTuple

from binodal.core.engine.values import only, where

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


def pressure(R: float, T: Any, v: Any, r: Residual) -> Any:
    return R * T / v * (1 + r.a01)


def slopes(R: float, T: Any, v: Any, r: Residual) -> tuple[Any, Any]:
    """The bulk modulus −v ∂p/∂v, and ∂p/∂T."""
    return R / v * T * (1 + 2 * r.a01 + r.a02), R / v * (1 + r.a01 - r.a11)


def standard_volume(R: float, T: Any) -> Any:
    return R * T * (1 / STANDARD_PRESSURE)


def caloric(R: float, T: Any, ln_expansion: Any, r: Residual, ideal: Ideal) -> tuple[Any, Any, Any]:
    """u, s and cv. `ln_expansion` is ln(v / standard_volume)."""
    return ideal.h + R * T * (r.a10 - 1), ideal.s + R * (ln_expansion + r.a10 - r.a00), ideal.cp - R * (1 + r.a20)


def curve_slopes(T: Any, volumes: Any, h_vap: Any, modulus: Any, p_T: Any, cv_jump: Any) -> tuple[Any, Any]:
    """dp/dT and d²p/dT² along the saturation curve, by Clapeyron and by Yang–Yang.

    `volumes`, `modulus` and `p_T` hold the liquid's and the vapor's. `cv_jump` is the vapor's cv less the liquid's.
    """
    delta_v = volumes[1] - volumes[0]
    per_delta_v = 1 / only(delta_v != 0, delta_v)
    first = where(delta_v == 0, p_T[0], h_vap / T * per_delta_v)
    liquid, vapor = ((p_T[k] - first) * (p_T[k] - first) * volumes[k] / modulus[k] for k in (0, 1))
    return first, (cv_jump / T + vapor - liquid) * per_delta_v
