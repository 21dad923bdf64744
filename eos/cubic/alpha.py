"""Alpha functions: α(Tr) = a(T) / a(Tc), for any cubic.

An alpha function is any callable of Tr, written with numpy operations, with α(1) = 1.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from binodal.core.exports import public
from binodal.core.quantities import number

Alpha = Callable[[Any], Any]


@dataclass(frozen=True)
class _Constants:
    def __post_init__(self) -> None:
        for field in fields(self):
            object.__setattr__(self, field.name, number(field.name, getattr(self, field.name)))


@dataclass(frozen=True)
class Soave(_Constants):
    """α = [1 + κ (1 − √Tr)]². Yu & Chen (2020), eqs A6 and A14.

    Args:
        kappa: κ, above −1.

    Examples:
        >>> round(float(bn.Soave(0.6)(0.7)), 4)
        1.2056
    """

    kappa: float

    def __call__(self, Tr: Any) -> Any:
        return (1 + self.kappa * (1 - np.sqrt(Tr))) ** 2


@dataclass(frozen=True)
class Twu(_Constants):
    """α = Tr^(N (M − 1)) exp[L (1 − Tr^(N M))]. Twu, Bluck, Cunningham & Coon (1991).

    Args:
        L: Twu's L.
        M: Twu's M.
        N: Twu's N.

    Examples:
        >>> round(float(bn.Twu(0.4, 0.87, 2.0)(0.7)), 4)
        1.3201
    """

    L: float
    M: float
    N: float

    def __call__(self, Tr: Any) -> Any:
        ln_Tr = np.log(Tr)
        return np.exp(self.N * (self.M - 1) * ln_Tr - self.L * np.expm1(self.N * self.M * ln_Tr))


@dataclass(frozen=True)
class MathiasCopeman(_Constants):
    """α = (1 + c1 s + c2 s² + c3 s³)² with s = 1 − √Tr; above Tc, c1 alone. Mathias & Copeman (1983).

    Args:
        c1: The coefficient of s, which is Soave's κ.
        c2: That of s².
        c3: That of s³.

    Examples:
        >>> round(float(bn.MathiasCopeman(0.6, -0.1, 0.2)(0.7)), 4)
        1.2017
    """

    c1: float
    c2: float = 0.0
    c3: float = 0.0

    def __call__(self, Tr: Any) -> Any:
        s = 1 - np.sqrt(Tr)
        return (1 + self.c1 * s + (np.real(Tr) <= 1) * s**2 * (self.c2 + self.c3 * s)) ** 2


@dataclass(frozen=True)
class PRSV(_Constants):
    """Soave's form with κ = κ0(ω) + κ1 (1 + √Tr)(0.7 − Tr), at every Tr. Stryjek & Vera (1986).

    Args:
        omega: The acentric factor.
        kappa1: κ1, which is fitted for each fluid.

    Examples:
        >>> round(float(bn.PRSV(0.152, 0.03)(0.6)), 4)
        1.2922
    """

    omega: float
    kappa1: float = 0.0

    def __call__(self, Tr: Any) -> Any:
        omega, root = self.omega, np.sqrt(Tr)
        kappa0 = 0.378893 + 1.4897153 * omega - 0.17131848 * omega**2 + 0.0196554 * omega**3
        return (1 + (kappa0 + self.kappa1 * (1 + root) * (0.7 - Tr)) * (1 - root)) ** 2


def soave_1972(omega: float) -> Soave:
    """SRK's own alpha. Yu & Chen (2020), eq A8."""
    return Soave(0.480 + 1.574 * omega - 0.176 * omega**2)


def peng_robinson_1976(omega: float) -> Soave:
    """PR's own alpha. Yu & Chen (2020), eq A15."""
    return Soave(0.37464 + 1.54226 * omega - 0.26992 * omega**2)


@public
def PR78(omega: float) -> Soave:
    """Robinson & Peng's alpha of 1978: PR's own, with a new κ for ω above 0.491.

    Args:
        omega: The acentric factor.

    Returns:
        A `Soave` alpha function.

    Examples:
        >>> round(bn.PR78(0.6).kappa, 4)
        1.2151
    """
    if omega <= 0.491:
        return peng_robinson_1976(omega)
    return Soave(0.379642 + 1.48503 * omega - 0.164423 * omega**2 + 0.016666 * omega**3)
