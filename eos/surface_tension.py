"""The reference fluids' surface-tension correlations, σ = Σ a (1 − T/Tc)^n, each with a Tc of its own."""

from functools import cache
from typing import NamedTuple

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.control import Rows, when
from binodal.core.engine.kernel import Kernel
from binodal.core.engine.values import Value, exp, log, only
from binodal.core.errors import MissingInputError
from binodal.eos.catalogue import fluid as find_fluid
from binodal.eos.coefficients import coefficients, lowest_temperature
from binodal.eos.fluid import Fluid

_EXPONENTS = (0.9, 1.7)  # of Tc − T; theory gives 1.26 at the critical point


class _Term(NamedTuple):
    a: float
    n: float

    def sums(self, ln_tau: Value) -> tuple[Value, Value]:
        term = self.a * exp(self.n * ln_tau)
        return term, self.n * term


class _Formula(NamedTuple):
    """Within `reach` of Tc it is a power of Tc − T, which starts at `edge`. So it is too below `T_first`."""

    terms: Rows[_Term]
    own_Tc: float
    Tc: float
    T_low: float
    T_first: float
    reach: float = 0.0
    edge: float = 0.0
    exponent: float = 1.0

    def published(self, T: Value) -> tuple[Value, Value]:
        """σ and −(Tc − T) dσ/dT, with the correlation's own Tc."""
        return self.terms.sum(_Term.sums, log((self.own_Tc - T) / self.own_Tc), start=(0.0, 0.0))

    def _mended(self, T: Value) -> Value:
        return self.edge * exp(self.exponent * log((self.Tc - T) / self.reach))

    def _carried_down(self, T: Value) -> Value:
        sigma, fall = self.published(self.T_first)
        return sigma * exp(fall / sigma * log((self.own_Tc - T) / (self.own_Tc - self.T_first)))

    def sigma(self, T: Value) -> tuple[Value]:
        T = only((T >= self.T_low) & (T <= self.Tc), T)
        sigma = when(T < self.T_first, self._carried_down, T, otherwise=self.published(T)[0])
        return (when(self.Tc - T < self.reach, self._mended, T, otherwise=sigma),)


class SurfaceTension:
    """One that does not fall to zero at the equation's Tc is `mended` there.

    From where its local exponent first leaves the usual range, it goes on as a power of Tc − T, with the value
    and slope that it had.
    """

    def __init__(self, name: str, extrapolate: bool) -> None:
        data, self.Tc = coefficients(name)["surface_tension"], find_fluid(name).Tc
        formula = _Formula(
            Rows(_Term, zip(data["a"], data["n"], strict=True)),
            data["Tc"],
            self.Tc,
            0.0 if extrapolate else lowest_temperature(name),
            float(max(data.get("T_min", 0), lowest_temperature(name))),
        )
        below = self.Tc * np.geomspace(0.15, 1e-13, 600)
        with np.errstate(all="ignore"):
            sigma, fall = formula.published(self.Tc - below)
            exponent = below / (data["Tc"] - (self.Tc - below)) * fall / sigma
        self.mended = data["Tc"] != self.Tc or not np.all((sigma > 0) & (fall > 0))
        unusual = ~((exponent > _EXPONENTS[0]) & (exponent < _EXPONENTS[1]))
        last = max(int(unusual.argmax()) - 1, 0) if unusual.any() else -1
        self.mended_within = float(below[last]) if self.mended else 0.0
        mended = formula._replace(reach=self.mended_within, edge=float(sigma[last]), exponent=float(exponent[last]))
        self.kernel = Kernel(_Formula.sigma, mended)

    def __call__(self, T: Array) -> Array:
        """In N/m; NaN outside the equation's saturation curve."""
        return self.kernel(T)[0].copy()


@cache
def _of_equation(name: str, extrapolate: bool) -> SurfaceTension | None:
    return SurfaceTension(name, extrapolate) if "surface_tension" in coefficients(name) else None


def reference_surface_tension(fluid: Fluid, extrapolate: bool = False) -> SurfaceTension | None:
    return _of_equation(fluid.reference, extrapolate) if fluid.reference else None


def required_surface_tension(fluid: Fluid, remedy: str, extrapolate: bool = False) -> SurfaceTension:
    if found := reference_surface_tension(fluid, extrapolate):
        return found
    raise MissingInputError(f"There is no reference surface tension for {fluid.name}. {remedy}")
