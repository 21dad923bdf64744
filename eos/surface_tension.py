"""The reference fluids' surface-tension correlations, σ = Σ a (1 − T/Tc)^n, each with a Tc of its own."""

from functools import cache

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import MissingInputError
from binodal.eos.catalogue import fluid as find_fluid
from binodal.eos.equation import equations, lowest_temperature
from binodal.eos.fluid import Fluid

_EXPONENTS = (0.9, 1.7)  # of Tc − T; theory gives 1.26 at the critical point


class SurfaceTension:
    """One that does not fall to zero at the equation's Tc is `mended` there.

    From where its local exponent first leaves the usual range, it goes on as a power of Tc − T, with the value
    and slope that it had.
    """

    def __init__(self, name: str) -> None:
        self._data, self.Tc = equations()[name]["surface_tension"], find_fluid(name).Tc
        self._T_low = lowest_temperature(name)
        below = self.Tc * np.geomspace(0.15, 1e-13, 600)
        with np.errstate(all="ignore"):
            sigma, fall = self._published(self.Tc - below)
            exponent = below * fall / sigma
        self.mended = self._data["Tc"] != self.Tc or not np.all((sigma > 0) & (fall > 0))
        unusual = ~((exponent > _EXPONENTS[0]) & (exponent < _EXPONENTS[1]))
        last = max(int(unusual.argmax()) - 1, 0) if unusual.any() else -1
        self.mended_within = float(below[last]) if self.mended else 0.0
        self._sigma, self._exponent = sigma[last], exponent[last]

    def _published(self, T: Array) -> tuple[Array, Array]:
        """σ and −dσ/dT."""
        below = self._data["Tc"] - T
        terms = [
            (n, a * (below / self._data["Tc"]) ** n) for a, n in zip(self._data["a"], self._data["n"], strict=True)
        ]
        return np.sum([term for _, term in terms], axis=0), np.sum([n * term for n, term in terms], axis=0) / below

    def __call__(self, T: Array) -> Array:
        """In N/m; NaN outside the equation's saturation curve."""
        T = np.where((T >= self._T_low) & (T <= self.Tc), T, np.nan)
        with np.errstate(all="ignore"):
            mended = self._sigma * ((self.Tc - T) / self.mended_within) ** self._exponent
            return np.where(self.Tc - T < self.mended_within, mended, self._published(T)[0])


@cache
def _of_equation(name: str) -> SurfaceTension | None:
    return SurfaceTension(name) if "surface_tension" in equations()[name] else None


def reference_surface_tension(fluid: Fluid) -> SurfaceTension | None:
    return _of_equation(fluid.reference) if fluid.reference else None


def required_surface_tension(fluid: Fluid, remedy: str) -> SurfaceTension:
    if found := reference_surface_tension(fluid):
        return found
    raise MissingInputError(f"There is no reference surface tension for {fluid.name}. {remedy}")
