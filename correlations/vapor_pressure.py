"""Vapor pressures. Each formula returns ln(p/pc)."""

import math
from typing import Any

from binodal.core.numerics.taylor import log, positive, power, sqrt
from binodal.correlations.definition import OF_THE_DATA, define

LN10 = math.log(10)
VELASCO_2015 = "Velasco, Santos & White (2015)"
VELASCO_2009 = "Velasco, Román & White (2009)"


@define("clausius-clapeyron", "p", f"{VELASCO_2015}, eq 19")
def clausius_clapeyron(Tr: Any, omega: float) -> Any:
    """The straight line in 1/Tr through the critical point and the acentric point."""
    return 7 * LN10 / 3 * (1 + omega) * (1 - 1 / Tr)


@define("guggenheim", "p", f"{VELASCO_2009}, eq 5")
def guggenheim(Tr: Any) -> Any:
    """Guggenheim's line for seven simple fluids."""
    return 5.4 * (1 - 1 / Tr)


@define("clausius-clapeyron-triple", "p", f"{VELASCO_2009}, eq 13")
def clausius_clapeyron_triple(Tr: Any, Tc: float, pc: float, T_triple: float, p_triple: float) -> Any:
    """The straight line in 1/Tr through the critical point and the triple point: φ = t."""
    Trt = T_triple / Tc
    return Trt * log(p_triple / pc) * (1 - Tr) / (1 - Trt) / Tr


def triple_coordinates(Tr: Any, ln_pr: Any, Trt: float, ln_prt: float) -> tuple[Any, Any]:
    """t and φ, both 0 at the critical point and 1 at the triple point. Velasco 2009, eqs 9 and 8."""
    return (1 - Tr) / (1 - Trt), Tr * ln_pr / (Trt * ln_prt)


def velasco_c1(omega: float, Trt: float, ln_prt: float) -> float:
    """The c1 that takes eq 35 through the acentric point. Velasco 2009, eqs 36 to 38."""
    t, phi = triple_coordinates(0.7, -(1 + omega) * LN10, Trt, ln_prt)
    return (t - phi) / (phi * (t - power(t, 0.89)))


@define("velasco-roman-white", "p", f"{VELASCO_2009}, eqs 36 to 39")
def velasco_roman_white(Tr: Any, Tc: float, pc: float, omega: float, T_triple: float, p_triple: float) -> Any:
    """The triple-point line, bent through the acentric point with the critical exponent α = 0.11."""
    Trt, ln_prt = T_triple / Tc, log(p_triple / pc)
    t = (1 - Tr) / (1 - Trt)
    return Trt * t * ln_prt / (Tr * (1 + velasco_c1(omega, Trt, ln_prt) * (t - power(t, 0.89))))


@define("lee-kesler", "p", f"{VELASCO_2015}, eq 22 and table 2")
def lee_kesler(Tr: Any, omega: float) -> Any:
    """Lee & Kesler (1975). With its rounded coefficients it misses pc by (0.7 + 7 ω) × 1e-5."""
    A, B = 5.92714 + 15.2518 * omega, -6.09648 - 15.6875 * omega
    C, D = -1.28862 - 13.4721 * omega, 0.169347 + 0.43577 * omega
    return A + B / Tr + C * log(Tr) + D * Tr**6


@define("ambrose-walton", "p", f"{VELASCO_2015}, eq 25 and table 3")
def ambrose_walton(Tr: Any, omega: float) -> Any:
    """Ambrose & Walton (1989): Wagner's form with coefficients quadratic in ω."""
    return wagner(
        Tr,
        -5.97616 - 5.03365 * omega - 0.64771 * omega**2,
        1.29874 + 1.11505 * omega + 2.41539 * omega**2,
        -0.60394 - 5.41217 * omega - 4.26979 * omega**2,
        -1.06841 - 7.46628 * omega + 3.25259 * omega**2,
    )


@define("dong-lienhard", "p", "Dong & Lienhard (1986), eq 6")
def dong_lienhard(Tr: Any, omega: float) -> Any:
    """Fitted over ω from −0.39 up, the van der Waals fluid included."""
    return 5.37270 * (1 - 1 / Tr) + omega * (7.49408 - 11.18177 * Tr**3 + 3.68769 * Tr**6 + 17.92998 * log(Tr))


@define("antoine", "p", "Antoine (1888)", range=OF_THE_DATA, linear=("A", "B"), guesses={"C": (0.0,)}, reduced=False)
def antoine(Tr: Any, Tc: float, pc: float, A: float, B: float, C: float) -> Any:
    """log10(p/Pa) = A − B / (T/K + C). Beyond its pole it has no value."""
    return LN10 * (A - B / positive(Tr * Tc + C)) - log(pc)


@define("wagner", "p", "Wagner (1973), in the 2.5–5 form", range=OF_THE_DATA, linear=("a", "b", "c", "d"))
def wagner(Tr: Any, a: float, b: float, c: float, d: float) -> Any:
    """(a τ + b τ^1.5 + c τ^2.5 + d τ^5) / Tr, with τ = 1 − Tr."""
    tau = 1 - Tr
    return tau * (a + sqrt(tau) * (b + c * tau) + d * tau**4) / Tr


@define("wagner-3-6", "p", "Wagner (1973), in the 3–6 form", range=OF_THE_DATA, linear=("a", "b", "c", "d"))
def wagner_3_6(Tr: Any, a: float, b: float, c: float, d: float) -> Any:
    """(a τ + b τ^1.5 + c τ^3 + d τ^6) / Tr, with τ = 1 − Tr."""
    tau = 1 - Tr
    return tau * (a + b * sqrt(tau) + c * tau**2 + d * tau**5) / Tr


@define(
    "dippr-101",
    "p",
    "DIPPR, equation 101",
    range=OF_THE_DATA,
    linear=("A", "B", "C", "D"),
    guesses={"E": (2.0, 6.0)},
    reduced=False,
)
def dippr_101(Tr: Any, Tc: float, pc: float, A: float, B: float, C: float, D: float, E: float) -> Any:
    """p/Pa = exp(A + B/T + C ln T + D T^E), with T in K."""
    T = Tr * Tc
    return A + B / T + C * log(T) + D * power(T, E) - log(pc)
