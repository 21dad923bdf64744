"""Forms for the enthalpy of vaporization whose coefficients are fitted. Each formula returns J/mol.

As in Lee & Park, θ = 1 − Tr and τ = 1/Tr − 1. The forms with T_ref and h_ref pass through that point.
"""

import csv
from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

from binodal.core.errors import NeedsFitError
from binodal.core.numerics.taylor import exp, power
from binodal.correlations.definition import BOILING, FIT, OF_THE_DATA, Range, define
from binodal.correlations.enthalpy import LEE_PARK, YU_CHEN
from binodal.correlations.vapor_pressure import VELASCO_2015
from binodal.eos.fluid import Fluid, R

_ALPHA, _BETA, _DELTA = 0.11, 0.325, 0.51  # Lee & Park's critical exponents
_FOUR = ("a0", "a1", "a2", "a3")
_THREE = ("n", "m", "l")
_P4_VALLEYS = (1.9, 0.3)  # P4 has two minima in its exponent of Tr, and either may be the lower

form = partial(define, quantity="h_vap", range=OF_THE_DATA)
anchored_form = partial(form, reference=BOILING)


def _sum_of_powers(x: Any, coefficients: Sequence[Any], exponents: Sequence[float]) -> Any:
    return sum(a * power(x, n) for a, n in zip(coefficients, exponents, strict=True))


@cache
def lee_park_table() -> dict[str, dict[str, float]]:
    """Their tables 1 and 3, by refrigerant number."""
    lines = (Path(__file__).parent / "data" / "lee_park.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return {row.pop("refrigerant").replace("-", ""): {k: float(v) for k, v in row.items()} for row in rows}


def _published_p4(fluid: Fluid) -> dict[str, float]:
    """The coefficients belong with the paper's own Tc and anchor, which for R-744 is 0 °C."""
    names = [name for name in lee_park_table() if name.lower() in map(str.lower, (fluid.name, *fluid.aliases))]
    if not names or fluid.molar_mass is None:
        raise NeedsFitError(
            f"p4 needs n, m and l: Lee & Park give them for 22 refrigerants, and not for {fluid.name}. "
            "Fit them with " + FIT + ", or give them by name."
        )
    row = lee_park_table()[names[0]]
    anchor = {"T_ref": row["T_boil_K"], "h_ref": row["h_vap_boil_kJ_per_kg"] * 1000 * fluid.molar_mass}
    return {"Tc": row["Tc_K"], "T_min": row["T_min_K"], **anchor, **{name: row[name] for name in _THREE}}


@anchored_form(
    "p4",
    source=f"{LEE_PARK}, eq 20 and tables 1 and 3",
    range=Range("table 1's lowest temperature to Tc", "T_min"),
    linear=("n",),
    guesses={"m": (0.35,), "l": _P4_VALLEYS},
    published=_published_p4,
)
def p4_anchored(Tr: Any, Tc: float, T_ref: float, h_ref: float, n: float, m: float, l: float) -> Any:
    """n (τ/τb)^m (Tr/Tbr)^l + (1 − n) θ/θb, times the anchor's ΔHvap."""
    Tbr = T_ref / Tc
    return h_ref * (n * power((1 / Tr - 1) / (1 / Tbr - 1), m) * power(Tr / Tbr, l) + (1 - n) * (1 - Tr) / (1 - Tbr))


@form("p4", source=f"{LEE_PARK}, eq 11", linear=("a0", "a1"), guesses={"beta": (0.35,), "k": _P4_VALLEYS})
def p4(Tr: Any, a0: float, a1: float, beta: float, k: float) -> Any:
    """With Δh_b taken into a0 and a1, so that it needs no boiling point."""
    return a0 * power(1 / Tr - 1, beta) * power(Tr, k) + a1 * (1 - Tr)


@form("watson", source=f"{VELASCO_2015}, eq 33", linear=("a",), guesses={"n": (0.38,)})
def watson_free(Tr: Any, a: float, n: float) -> Any:
    """a θ^n, through no fixed point."""
    return a * power(1 - Tr, n)


@form(
    "majer-svoboda",
    source=f"{YU_CHEN}, eq 5; {LEE_PARK}, eq 3",
    linear=("A",),
    guesses={"alpha": (0.3,), "beta": (0.3,)},
)
def majer_svoboda(Tr: Any, A: float, alpha: float, beta: float) -> Any:
    """A θ^β exp(−α Tr)."""
    return A * power(1 - Tr, beta) * exp(-alpha * Tr)


@form("torquato-stell", source=f"{YU_CHEN}, eq 6; {LEE_PARK}, eq 4", linear=("a0", "a1", "a2", "b1", "b2", "b3"))
def torquato_stell(Tr: Any, Tc: float, a0: float, a1: float, a2: float, b1: float, b2: float, b3: float) -> Any:
    """Three singular terms, and three of the regular series."""
    exponents = (_BETA, _BETA + _DELTA, 1 - _ALPHA + _BETA, 1, 2, 3)
    return R * Tc * _sum_of_powers(1 - Tr, (a0, a1, a2, b1, b2, b3), exponents)


@form("xiang", source=f"{LEE_PARK}, eq 5", linear=("a0", "a1"), guesses={"n": (0.0, 2.0)})
def xiang(Tr: Any, Tc: float, a0: float, a1: float, n: float) -> Any:
    """Two singular terms over a linear one, in units of R Tc."""
    return R * Tc * (a0 * power(1 / Tr - 1, _BETA) + a1 * power(1 - Tr, _BETA + _DELTA)) / (1 + n * (1 - Tr))


@form(
    "guermouche-vergnaud",
    source=f"{LEE_PARK}, eq 6",
    linear=("a0",),
    guesses={"alpha": (0.38,), "beta": (0.0,), "gamma": (0.0,)},
)
def guermouche_vergnaud(Tr: Any, a0: float, alpha: float, beta: float, gamma: float) -> Any:
    """A power of θ whose exponent is quadratic in Tr."""
    return a0 * power(1 - Tr, alpha + beta * Tr + gamma * Tr**2)


@anchored_form("guermouche-vergnaud", source=f"{LEE_PARK}, eq 16", guesses={"n": (0.38,), "m": (0.0,), "l": (0.0,)})
def guermouche_vergnaud_anchored(Tr: Any, Tc: float, T_ref: float, h_ref: float, n: float, m: float, l: float) -> Any:
    """The same power of θ/θb, times the anchor's ΔHvap."""
    return h_ref * power((1 - Tr) / (1 - T_ref / Tc), n + m * Tr + l * Tr**2)


@form("dippr-106", source="DIPPR, equation 106", linear=("A",), guesses={"B": (0.38,), "C": (0.0,), "D": (0.0,)})
def dippr_106(Tr: Any, A: float, B: float, C: float, D: float) -> Any:
    """Guermouche & Vergnaud's form under DIPPR's names. A is in J/mol, where DIPPR's tables have J/kmol."""
    return guermouche_vergnaud(Tr, A, B, C, D)


@form("somayajulu-3", source=f"{LEE_PARK}, eq 9", linear=("a0", "a1", "a2"))
def somayajulu_3(Tr: Any, a0: float, a1: float, a2: float) -> Any:
    """a0 τ + a1 θ^(3/8) + a2 θ^(9/4)."""
    return a0 * (1 / Tr - 1) + _sum_of_powers(1 - Tr, (a1, a2), (3 / 8, 9 / 4))


def _four_powers(name: str, equations: tuple[int, int], exponents: Sequence[float]) -> None:
    """Define Σ a θ^exponent, and its anchored twin whose coefficients add up to 1."""

    @form(name, source=f"{LEE_PARK}, eq {equations[0]}", linear=_FOUR)
    def free(Tr: Any, a0: float, a1: float, a2: float, a3: float) -> Any:
        return _sum_of_powers(1 - Tr, (a0, a1, a2, a3), exponents)

    @anchored_form(name, source=f"{LEE_PARK}, eq {equations[1]}", linear=_THREE)
    def anchored(Tr: Any, Tc: float, T_ref: float, h_ref: float, n: float, m: float, l: float) -> Any:
        return h_ref * _sum_of_powers((1 - Tr) / (1 - T_ref / Tc), (n, m, l, 1 - n - m - l), exponents)


_four_powers("aerebrot", (7, 17), (1 / 3, 2 / 3, 1, 4 / 3))
_four_powers("radosz-lydersen", (8, 18), (1 / 3, 2 / 3, 5 / 3, 2))
_four_powers("somayajulu-4", (10, 19), (3 / 8, 11 / 8, 19 / 8, 27 / 8))
