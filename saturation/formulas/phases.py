"""The properties of a state at known T, p and v, in the groups that one evaluation of the equation gives.

A state with a quality takes the lever rule, where that has a meaning, and at 0 or 1 is its saturated phase.
`soft` is 1 where ∂p/∂v is zero by
definition, whatever rounding leaves of it.
"""

from math import inf, nan
from typing import NamedTuple

from binodal.core.engine.control import when
from binodal.core.engine.values import Value, exp, greater, is_nan, is_number, log, log1p, only, sqrt, where
from binodal.eos import helmholtz
from binodal.eos.formulas.surface import Eos, Substance
from binodal.saturation.formulas.slopes import softness, within_dome


class Caloric(NamedTuple):
    h: Value = nan
    s: Value = nan
    cv: Value = nan
    cp: Value = nan
    speed_of_sound: Value = nan


class Residuals(NamedTuple):
    alpha_p: Value
    fugacity: Value
    fugacity_coefficient: Value
    h_residual: Value
    s_residual: Value


def _over(x: Value, modulus: Value, soft: Value) -> Value:
    """x/modulus, which is infinite on a spinodal."""
    stiff = (modulus > 0) & (soft == 0)
    return where(stiff, x / where(stiff, modulus, 1.0), x * only(is_number(modulus), inf))


def caloric(substance: Substance, T: Value, p: Value, v: Value, quality: Value, soft: Value) -> Caloric:
    def one_phase(T: Value, p: Value, v: Value, soft: Value) -> Caloric:
        x = substance.surface(T, v)
        thermal = T * v * x.p_T * x.p_T
        speed = sqrt(v * (greater(x.modulus, 0.0) + thermal / x.cv) * (1 / substance.molar_mass))
        return Caloric(x.u + p * v, x.s, x.cv, x.cv + _over(thermal, x.modulus, soft), speed)

    def two_phases(T: Value, quality: Value) -> Caloric:
        saturated = substance.eos.curves.saturate_T(T)
        heat = substance.heat_of(saturated)
        return Caloric(heat.h_liquid + quality * saturated.h_vap, heat.s_liquid + quality * saturated.h_vap / T)

    mixed, soft = (
        when(is_number(quality), two_phases, T, quality, otherwise=Caloric()),
        softness(substance.eos, T, p, quality, soft),
    )
    single = when(is_nan(within_dome(quality)), one_phase, T, p, v, soft, otherwise=mixed)
    return where(is_nan(quality), single, single._replace(h=mixed.h, s=mixed.s))


def compressibility(eos: Eos, T: Value, p: Value, v: Value, quality: Value, soft: Value) -> Value:
    return _over(1.0, eos.modulus(T, only(is_nan(within_dome(quality)), v)), softness(eos, T, p, quality, soft))


def _residuals(eos: Eos, T: Value, p: Value, v: Value, soft: Value) -> Residuals:
    r, RT = eos.residual(T, v), eos.R * T
    # In a dilute gas Z − 1 is tiny, and in a liquid at low p so is Z: each has its exact form.
    z = p * v / RT
    z_less_1, ln_z = where(z > 0.5, (r.a01, log1p(r.a01)), (z - 1, log(only(z > 0, z))))
    fugacity, (modulus, p_T) = RT / v * exp(r.a00 + z_less_1), helmholtz.slopes(eos.R, T, v, r)
    coefficient = where(p > 0, exp(r.a00 + z_less_1 - ln_z), fugacity / p)
    return Residuals(
        _over(p_T, modulus, soft), fugacity, coefficient, RT * (r.a10 + z_less_1), eos.R * (r.a10 - r.a00 + ln_z)
    )


def residuals(eos: Eos, T: Value, p: Value, v: Value, quality: Value, soft: Value) -> Residuals:
    def with_vapor(T: Value, p: Value, v: Value, quality: Value, liquid: Residuals) -> Residuals:
        vapor = _residuals(eos, T, p, v, 0.0)
        return Residuals(nan, *((1 - quality) * a + quality * b for a, b in zip(liquid[1:], vapor[1:], strict=True)))

    mixed = is_number(within_dome(quality))
    p, v, v_vapor = when(mixed, lambda T: eos.curves.saturate_T(T)[1:4], T, otherwise=(p, v, nan))
    first = _residuals(eos, T, p, v, softness(eos, T, p, quality, soft))
    return when(mixed, with_vapor, T, p, v_vapor, quality, first, otherwise=first)
