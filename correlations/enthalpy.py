"""Enthalpies of vaporization that need no fitting. Each formula returns J/mol."""

from typing import Any

from binodal.core.numerics.taylor import power
from binodal.correlations.definition import BOILING, TRIPLE, Range, define
from binodal.correlations.vapor_pressure import VELASCO_2015
from binodal.eos.fluid import R

YU_CHEN = "Yu & Chen (2020)"
LEE_PARK = "Lee & Park"

_ALPHA, _BETA = 0.1096, 0.3265  # Yu & Chen's critical exponents
_FROM_REFERENCE = Range("reference state to Tc", "T_ref")


@define("watson", "h_vap", f"{YU_CHEN}, eq 4; {LEE_PARK}, eq 1", reference=BOILING, guesses={"n": (0.38,)})
def watson(Tr: Any, Tc: float, T_ref: float, h_ref: float, n: float = 0.38) -> Any:
    """A power of 1 − Tr through one known point, by default the normal boiling point."""
    return h_ref * power((1 - Tr) / (1 - T_ref / Tc), n)


@define("pitzer", "h_vap", f"{YU_CHEN}, eq 3", range=Range("0.6 ≤ Tr ≤ 1", 0.6))
def pitzer(Tr: Any, Tc: float, omega: float) -> Any:
    """Pitzer's corresponding-states formula."""
    tau = 1 - Tr
    return R * Tc * (7.08 * tau**0.354 + 10.95 * omega * tau**0.456)


def acentric_enthalpy(omega: Any) -> Any:
    """ΔHvap / (R Tc) at Tr = 0.7. Velasco 2015, eq 28."""
    return 4.6027 + 6.6426 * omega + 0.3836 * omega**2


@define("velasco", "h_vap", f"{VELASCO_2015}, eqs 28 and 35")
def velasco(Tr: Any, Tc: float, omega: float) -> Any:
    """Watson's formula through the acentric point, with ΔHvap there taken from ω."""
    return R * Tc * (7.2729 + 10.4962 * omega + 0.6061 * omega**2) * power(1 - Tr, 0.38)


@define("velasco", "h_vap", f"{VELASCO_2015}, eq 34")
def velasco_own(Tr: Any, h_acentric: float) -> Any:
    """The same through the caller's own ΔHvap at Tr = 0.7, in J/mol."""
    return h_acentric * power((1 - Tr) / 0.3, 0.38)


@define("meyra", "h_vap", f"{LEE_PARK}, eq 2", range=_FROM_REFERENCE, reference=TRIPLE)
def meyra(Tr: Any, Tc: float, T_ref: float, h_ref: float, Zc: float = 0.292) -> Any:
    """Meyra, Kuz & Zarragoicoechea (2004): Watson's form from the triple point, with a drifting exponent."""
    t = _normalized(Tr, Tc, T_ref)
    return h_ref * power(1 - t, Zc**2 * t + Zc)


def _normalized(Tr: Any, Tc: float, T_ref: float) -> Any:
    """t, from 0 at the reference state to 1 at Tc. Yu & Chen, eq 25."""
    return 1 - (1 - Tr) / (1 - T_ref / Tc)


def _energy_factor(Tc: float, T_ref: float, h_ref: float) -> float:
    """f_E. Yu & Chen, eq 27."""
    return R * (Tc - T_ref) / h_ref


def _near_reference(t: Any, f_E: float, q: float) -> Any:
    return 1 - f_E * (q / 2 - 1) * t


def _near_critical(t: Any, f_E: float, q: float) -> Any:
    return f_E * q / (2 * (1 - _ALPHA)) * power(1 - t, 1 - _ALPHA) + (1 - f_E * q / 2) * power(1 - t, _BETA)


@define("yu-chen", "h_vap", f"{YU_CHEN}, eq 26", range=_FROM_REFERENCE, reference=TRIPLE)
def yu_chen(Tr: Any, Tc: float, T_ref: float, h_ref: float, q: float = 11.0) -> Any:
    """The composite formula with the fluid's own f_E. It has no real value where f_E (q/2 − 1) t > 1."""
    return yu_chen_unified(Tr, Tc, T_ref, h_ref, q, _energy_factor(Tc, T_ref, h_ref))


@define("yu-chen-unified", "h_vap", f"{YU_CHEN}, eq 26 and section 2.5", range=_FROM_REFERENCE, reference=TRIPLE)
def yu_chen_unified(Tr: Any, Tc: float, T_ref: float, h_ref: float, q: float = 11.0, f_E: float = 0.07) -> Any:
    """The two limits, weighted by t, with one f_E for every fluid."""
    t = _normalized(Tr, Tc, T_ref)
    return h_ref * power(_near_reference(t, f_E, q), 1 - t) * power(_near_critical(t, f_E, q), t)


@define(
    "yu-chen-reference",
    "h_vap",
    f"{YU_CHEN}, eq 18",
    range=Range("near the reference state", "T_ref"),
    reference=TRIPLE,
)
def yu_chen_reference(Tr: Any, Tc: float, T_ref: float, h_ref: float, q: float = 11.0) -> Any:
    """The limit at the reference state: a straight line, which does not reach 0 at Tc."""
    return h_ref * _near_reference(_normalized(Tr, Tc, T_ref), _energy_factor(Tc, T_ref, h_ref), q)


@define("yu-chen-critical", "h_vap", f"{YU_CHEN}, eq 23", range=Range("near Tc", "T_ref"), reference=TRIPLE)
def yu_chen_critical(Tr: Any, Tc: float, T_ref: float, h_ref: float, q: float = 11.0) -> Any:
    """The limit at the critical point, bracketed as in eq 26; eq 23 as printed does not vanish there."""
    return h_ref * _near_critical(_normalized(Tr, Tc, T_ref), _energy_factor(Tc, T_ref, h_ref), q)
