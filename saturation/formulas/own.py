"""A user's equation as formulas. Its dome is in tables, and a state calls the user's functions, on numpy."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.values import Value, only, where
from binodal.eos.dome.isotherms import least_volume
from binodal.eos.helmholtz import Residual
from binodal.eos.model import Model
from binodal.eos.reference.formulas import ReferenceEos

_PIECE = 1024  # points, each of which takes a dozen complex evaluations
_TOO_DENSE = 1e30


def _at_real_points(function: Callable[[Array, Array], Any], count: int, T: Value, v: Value) -> Any:
    """`count` values for floats or for arrays. The function sees only finite and positive inputs."""
    at, volume = np.broadcast_arrays(np.atleast_1d(T), v)
    values, real = np.full((count, at.size), np.nan), np.flatnonzero((at > 0) & (volume > 0) & (at + volume < inf))
    with np.errstate(all="ignore"):
        for start in range(0, real.size, _PIECE):
            piece = real[start : start + _PIECE]
            values[:, piece] = function(at[piece], volume[piece])
    return values if isinstance(T, np.ndarray) or isinstance(v, np.ndarray) else values[:, 0].tolist()


@dataclass(frozen=True)
class OwnTerms:
    """A model, in the place of a reference equation's terms."""

    model: Model
    R: float
    rho_reducing: float
    T_reducing = 1.0
    takes_floats = True

    def _in_delta(self, T: Array, v: Array) -> tuple[Array, Array]:
        """Past v_min, or in a second loop, the pressure counts as too high, which turns a search back."""
        isotherm, per = self.model.isotherm(T), v / (self.R * T)
        z, slope = isotherm.pressure(v) * per, isotherm.modulus(v) * per
        beyond = (v * self.rho_reducing < 1) & ~((v > isotherm.v_min) & (slope > -1e-6))
        return np.where(beyond, _TOO_DENSE, z - 1), np.where(beyond, -2 * _TOO_DENSE, slope - z)

    def sums(self, tau: Value, delta: Value, full: bool) -> tuple[Value, ...]:
        return tuple(_at_real_points(self._in_delta, 2, 1 / tau, 1 / (self.rho_reducing * delta)))

    def residual(self, T: Value, v: Value) -> Residual:
        return Residual(*_at_real_points(self.model.residual_derivatives, len(Residual._fields), T, v))

    def least_volume(self, T: Value) -> Value:
        return _at_real_points(lambda T, _: least_volume(self.model, T), 1, T, 1.0)[0]

    def pressure_and_modulus(self, T: Value, v: Value) -> tuple[Value, Value]:
        def both(T: Array, v: Array) -> tuple[Array, Array]:
            return self.model.pressure_or_nan(T, v), self.model.isotherm(T).modulus(v)

        return _at_real_points(both, 2, T, v)


class OwnEos(ReferenceEos):
    """It has no range but the cold end of its curves, whose h and s lack the ideal gas's."""

    __slots__ = ()
    terms: Any

    @property
    def is_patchy(self) -> bool:
        return False

    @property
    def state_range(self) -> tuple[float, float]:
        return self.curves.T_low, 4000 * self.curves.Tc

    def liquid_h_and_s(self, gas: Any, T: Value) -> tuple[Value, Value]:
        (h, s), ideal = self.curves.liquid_h_and_s(T), gas.at(T)
        return h + ideal.h, s + ideal.s

    def pressure(self, T: Value, v: Value) -> Value:
        p, modulus = self.terms.pressure_and_modulus(T, v)
        return only((T >= self.curves.T_low) & (modulus * v > -1e-6 * self.R * T), p)

    def modulus(self, T: Value, v: Value) -> Value:
        return self.terms.pressure_and_modulus(T, v)[1]

    def range_side(self, T: Value, p: Value, v: Value) -> Value:
        return where(T < self.curves.T_low, -1.0, where(v > self.terms.least_volume(T), 0.0, 1.0))
