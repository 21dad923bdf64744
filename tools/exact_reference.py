"""The reference equations in 60-digit arithmetic, each kind of term as its paper prints it.

Only αʳ itself is written out. Its derivatives are differences, so fine that they are exact to 25 digits. Nothing
is shared with the library: the coefficients are read from CoolProp afresh.
"""

from typing import Any

import mpmath

from tools.make_equations import description, terms

mp = mpmath.mp.clone()
mp.dps = 70
mpf = mp.mpf

_H = mpf(2) ** -60


def _term(kind: str, c: dict[str, Any], tau: Any, delta: Any) -> Any:
    if kind == "NonAnalytic":
        square = (delta - 1) ** 2
        theta = 1 - tau + c["A"] * square ** (1 / (2 * c["beta"]))
        distance = theta**2 + c["B"] * square ** c["a"]
        return c["n"] * distance ** c["b"] * delta * mp.exp(-c["C"] * square - c["D"] * (tau - 1) ** 2)
    if kind == "Gaussian":
        exponent = -c["eta"] * (delta - c["epsilon"]) ** 2 - c["beta"] * (tau - c["gamma"]) ** 2
    elif kind == "GaoB":
        exponent = c["eta"] * (delta - c["epsilon"]) ** 2 + 1 / (c["beta"] * (tau - c["gamma"]) ** 2 + c["b"])
    elif kind == "DoubleExponential":
        exponent = -c["gd"] * delta ** c["ld"] - c["gt"] * tau ** c["lt"]
    else:
        exponent = -c.get("g", c["l"] > 0) * delta ** c["l"] - (tau ** c["m"] if c.get("m") else 0)
    return c["n"] * delta ** c["d"] * tau ** c["t"] * mp.exp(exponent)


class ExactReference:
    """One fluid's equation, by CoolProp's name for it."""

    def __init__(self, name: str) -> None:
        eos = description(name)["EOS"][0]
        self.R, reducing = mpf(eos["gas_constant"]), eos["STATES"]["reducing"]
        self.T_reducing, self.rho_reducing = mpf(reducing["T"]), mpf(reducing["rhomolar"])
        self.terms = [
            (block["type"].removeprefix("ResidualHelmholtz"), {key: mpf(value) for key, value in c.items()})
            for block in eos["alphar"]
            for c in terms(block)
        ]

    def alpha(self, T: Any, rho: Any) -> Any:
        tau, delta = self.T_reducing / T, rho / self.rho_reducing
        return mp.fsum(_term(kind, c, tau, delta) for kind, c in self.terms)

    def isotherm(self, T: Any, rho: Any) -> tuple[Any, Any, Any]:
        """p/RT, its derivative in ρ, and g/RT less a function of T."""
        low, middle, high = (self.alpha(T, rho * (1 + k * _H)) for k in (-1, 0, 1))
        first, second = (high - low) / (2 * _H), (high - 2 * middle + low) / _H**2
        return rho * (1 + first), 1 + 2 * first + second, middle + first + mp.log(rho)

    def coexistence(self, T: Any, liquid: Any, vapor: Any) -> tuple[Any, Any, Any]:
        """p and both densities, by Newton's method on equal p and g from densities near them."""
        T, liquid, vapor = mpf(T), mpf(liquid), mpf(vapor)
        for _ in range(80):
            (p_l, slope_l, g_l), (p_v, slope_v, g_v) = self.isotherm(T, liquid), self.isotherm(T, vapor)
            p = (g_l - g_v + p_v / vapor - p_l / liquid) / (1 / vapor - 1 / liquid)
            steps = (p - p_l) / slope_l, (p - p_v) / slope_v
            liquid, vapor = liquid + steps[0], vapor + steps[1]
            if max(abs(steps[0]) / liquid, abs(steps[1]) / vapor) < mpf("1e-11") * (1 - vapor / liquid):
                return p * self.R * T, liquid, vapor
        raise ArithmeticError("no convergence")

    def saturation(self, T: Any, v_liquid: float, v_vapor: float) -> list[Any]:
        """p, v_liquid, v_vapor and h_vap, from volumes near them."""
        T = mpf(T)
        p, liquid, vapor = self.coexistence(T, 1 / mpf(v_liquid), 1 / mpf(v_vapor))
        energies = [
            (self.alpha(T * (1 - _H), rho) - self.alpha(T * (1 + _H), rho)) / (2 * _H) for rho in (liquid, vapor)
        ]
        return [p, 1 / liquid, 1 / vapor, self.R * T * (energies[1] - energies[0]) + p * (1 / vapor - 1 / liquid)]

    def critical_point(self, T: float, rho: float) -> tuple[Any, Any, Any]:
        """T, p and ρ where ∂p/∂ρ and ∂²p/∂ρ² vanish, from a point near it."""
        T, rho, h = mpf(T), mpf(rho), mpf(2) ** -36
        for _ in range(60):
            low, middle, high = (self.isotherm(T, rho * (1 + k * h))[1] for k in (-1, 0, 1))
            shift = (high - low) / (2 * (high - 2 * middle + low)) * h
            step = middle * h / (self.isotherm(T * (1 + h), rho)[1] - middle)
            T, rho = T * (1 - step), rho * (1 - shift)
            if abs(step) < 1e-21 and abs(shift) < 1e-12:
                return T, self.isotherm(T, rho)[0] * self.R * T, rho
        raise ArithmeticError("no convergence")
