"""The ideal gas's enthalpy, entropy and heat capacity: from a reference equation, `chemicals` or the user."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, Protocol

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import ModelError, RangeWarning, warn
from binodal.core.numerics.quadrature import gauss
from binodal.core.pointwise import call_on_array
from binodal.core.quantities import number
from binodal.eos import compounds
from binodal.eos.catalogue import catalogue
from binodal.eos.coefficients import coefficients, lowest_temperature
from binodal.eos.fluid import Fluid, R
from binodal.eos.formulas.ideal import IdealTerms
from binodal.eos.helmholtz import Ideal

_T_ZERO = 298.15


class IdealGas(Protocol):
    """`terms` is the same as a record for formulas, if it can be one. `zero` says where h and s are zero."""

    @property
    def terms(self) -> IdealTerms | None: ...

    @property
    def zero(self) -> str: ...

    @property
    def T_range(self) -> tuple[float, float]: ...

    def at(self, T: Array) -> Ideal: ...


class _OfEquation:
    zero = "the reference equation's own"

    def __init__(self, name: str) -> None:
        data = coefficients(name)
        self.terms = IdealTerms.of(data)
        # Vibrations alone level off as they should, but a power of T runs away.
        self.T_range = (lowest_temperature(name), data["T_max"]) if data["ideal"]["powers"] else (0.0, np.inf)

    def at(self, T: Array) -> Ideal:
        return self.terms.at(T)


@dataclass(frozen=True)
class _OfHeatCapacity:
    cp: Callable[[Array], Array]
    T_range: tuple[float, float] = (0.0, np.inf)
    terms = None
    zero = "zero for the ideal gas at 298.15 K and 1 atm"

    def at(self, T: Array) -> Ideal:
        """By Gauss–Legendre quadrature in ln T."""
        span, (nodes, weights) = np.log(T / _T_ZERO), gauss(48)
        between = _T_ZERO * np.exp(np.multiply.outer(nodes, span))
        cp = self.cp(between.ravel()).reshape(between.shape)
        return Ideal(weights @ (cp * between) * span, weights @ cp * span, self.cp(T))


def checked_heat_capacity(cp: Any) -> Any:
    if cp is None or callable(cp):
        return cp
    if not R < (value := number("cp_ideal", cp, "J/(mol*K)")) < 400 * R:
        raise ModelError(f"cp_ideal = {value:g} J/(mol K) is impossible: it is per mole, and above R.")
    return value


def _users(cp: Callable[[Any], Any], T: Array) -> Array:
    values, known = np.full(T.size, np.nan), ~np.isnan(T)
    if known.any():
        values[known] = call_on_array("cp_ideal", cp, T[known], "J/(mol*K)")
    return np.where(values > R, values, np.nan)


@cache
def _of_compound(reference: str | None, cas: str | None) -> IdealGas | None:
    if name := reference or next((each.reference for each in catalogue() if cas and each.cas == cas), None):
        return _OfEquation(name)
    found = compounds.heat_capacity(cas) if cas else None
    return _OfHeatCapacity(*found) if found else None


def ideal_gas_of(fluid: Fluid, cp: Any) -> IdealGas | None:
    if cp is None:
        return _of_compound(fluid.reference, fluid.cas)
    return _OfHeatCapacity(partial(_users, cp) if callable(cp) else lambda T: cp + 0 * T)


def warn_outside(part: IdealGas, T: Any, name: str) -> None:
    """T is a float or an array."""
    low, high = part.T_range
    if (outside := (T < low) | (T > high * (1 + 1e-9))) is not False and np.any(outside):
        warn(
            f"The ideal-gas heat capacity of {name} holds from {low:.5g} to {high:.5g} K, "
            f"and was extrapolated to {np.extract(outside, T)[0]:.6g} K.",
            RangeWarning,
        )
