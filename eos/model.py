"""What a model supplies: a fluid and its isotherms."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.exports import public
from binodal.core.pointwise import Errors, evaluate
from binodal.eos.catalogue import fluid as find_fluid
from binodal.eos.fluid import Fluid

COMPLEX_STEP = 1e-30
"""f′(x) = Im f(x + ih) / h has no subtraction, so with a step this small it is exact to rounding."""

_PANEL = 0.4  # in ln(v − v_min): narrow enough for poles a few panels off the real axis
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


@public
@dataclass(frozen=True)
class Isotherm:
    """p(v) for v > `v_min`, at each of an array of temperatures. The last axis of v runs over those.

    `pressure` must be written with numpy operations, so that it takes complex volumes too.
    """

    pressure: Callable[[Any], Any]
    v_min: Array | float

    def stiffness(self, v: Array) -> Array:
        """The bulk modulus −v ∂p/∂v, in Pa: zero on a spinodal and negative between the two."""
        return -self.pressure(v + 1j * COMPLEX_STEP * v).imag / COMPLEX_STEP

    def area(self, v1: Array, v2: Array) -> Array:
        """∫ p dv from v1 to v2, by Gauss–Legendre panels in ln(v − v_min)."""
        start = v1 - self.v_min
        span = np.log1p((v2 - v1) / start)
        panels = int(np.max(np.abs(span), where=np.isfinite(span), initial=0) / _PANEL) + 1
        total = np.zeros_like(span)
        for panel in range(panels):
            free = start * np.exp(np.multiply.outer((panel + (_NODES + 1) / 2) / panels, span))
            total += np.tensordot(_WEIGHTS, self.pressure(self.v_min + free) * free, 1)
        return total * span / (2 * panels)


@public
class Model(ABC):
    """An equation of state for one fluid. A subclass supplies `isotherm`, and every solver works on it."""

    fluid: Fluid
    _attached: Any = None  # a solver's precomputed data; never pickled, compared or read here

    def __init__(self, fluid: Fluid | str) -> None:
        self.fluid = find_fluid(fluid)

    @abstractmethod
    def isotherm(self, T: Array) -> Isotherm:
        """The isotherms at a one-dimensional array of temperatures in K."""

    @property
    def label(self) -> str:
        """The model's name in tables and plots."""
        return type(self).__name__

    def pressure(self, T: Any, v: Any, *, errors: Errors = "raise") -> Any:
        """p in Pa at temperature T (K) and molar volume v (m³/mol), inside the dome as well as outside."""
        inputs = {"T": (T, "K"), "v": (v, "m**3/mol")}
        return evaluate(self._pressure, self._explain_pressure, inputs, ("p", "Pa"), errors)

    def _pressure(self, T: Array, v: Array) -> Array:
        isotherm = self.isotherm(T)
        p = isotherm.pressure(v)
        return np.where((T > 0) & (v > isotherm.v_min) & np.isfinite(T + v + p), p, np.nan)

    def _explain_pressure(self, T: float, v: float) -> str:
        if reason := self._explain_temperature(T):
            return reason
        v_min = np.ravel(self.isotherm(np.array([T])).v_min)[0]
        return f"has no pressure: for {self._title} the volume must be finite and above {v_min:.8g} m³/mol."

    def _explain_temperature(self, T: float) -> str | None:
        """Why the model has no isotherm at T, or None if it has one."""
        return None if 0 < T < np.inf else "is impossible: T is in kelvin, and must be finite and above 0."

    @property
    def _title(self) -> str:
        return f"{self.fluid.name} ({self.label})"

    def __setattr__(self, name: str, value: Any) -> None:
        if hasattr(self, name):
            raise AttributeError(f"A model is immutable. Build a new one to change {name}.")
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"A model is immutable: {name} cannot be deleted.")

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in self.__dict__.copy().items() if name != "_attached"}

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash((type(self), self.fluid))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.fluid.name!r})"
