"""The two ways to state a model at given temperatures: its pressure, or its residual Helmholtz energy."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.quadrature import gauss

COMPLEX_STEP = 1e-30
"""f′(x) = Im f(x + ih) / h has no subtraction, so with a step this small it is exact to rounding."""

_PANEL = 0.4  # in ln(v − v_min): narrow enough for poles a few panels off the real axis
_CIRCLE, _RADIUS = np.exp(2j * np.pi * np.arange(20) / 20), 0.125


@dataclass(frozen=True)
class Isotherm:
    """p(v) in Pa for v > `v_min`, at each of an array of temperatures. The last axis of v runs over those.

    `pressure` must be written with numpy operations, so that it takes complex volumes too.

    Examples:
        >>> round(bn.PR("propane").isotherm([300.0]).pressure(0.01).item())
        239543
    """

    pressure: Callable[[Any], Any]
    v_min: Array | float

    def stiffness(self, v: Array) -> Array:
        """The bulk modulus −v ∂p/∂v, in Pa: zero on a spinodal and negative between the two."""
        return -self.pressure(v + 1j * COMPLEX_STEP * v).imag / COMPLEX_STEP

    def area(self, v1: Array, v2: Array) -> Array:
        """∫ p dv from v1 to v2, by Gauss–Legendre panels in ln(v − v_min)."""
        start, (nodes, weights) = v1 - self.v_min, gauss()
        span = np.log1p((v2 - v1) / start)
        panels = int(np.max(np.abs(span), where=np.isfinite(span), initial=0) / _PANEL) + 1
        total = np.zeros_like(span)
        for panel in range(panels):
            free = start * np.exp(np.multiply.outer((panel + nodes) / panels, span))
            total += np.tensordot(weights, self.pressure(self.v_min + free) * free, 1)
        return total * span / panels


@dataclass(frozen=True)
class Helmholtz:
    """αʳ(v), the Helmholtz energy less the ideal gas's at the same T and v, over RT. As for `Isotherm`, it holds
    for v > `v_min` at each of an array of temperatures, and must take complex volumes.

    Examples:
        >>> bn.Helmholtz(lambda v: 1e-4 / v, v_min=0.0).residual(0.01)
        0.01
    """

    residual: Callable[[Any], Any]
    v_min: Array | float


@dataclass(frozen=True)
class _Differentiated(Isotherm):
    modulus: Callable[[Array], Array]

    def stiffness(self, v: Array) -> Array:
        return self.modulus(v)


def isotherm_of(energy: Helmholtz, RT: Array) -> Isotherm:
    """By Cauchy's integral around each volume, which gives derivatives to nearly full precision."""

    def scaled_derivative(v: Array, order: int) -> Array:
        radius = _RADIUS * (v - energy.v_min) + 0 * RT
        values = energy.residual(v + np.multiply.outer(_CIRCLE, radius))
        return order * np.tensordot(_CIRCLE**-order, values, 1).real / _CIRCLE.size * (v / radius) ** order

    return _Differentiated(
        lambda v: RT / v * (1 - scaled_derivative(v, 1)), energy.v_min, lambda v: RT / v * (1 + scaled_derivative(v, 2))
    )


def residual_energy(isotherm: Isotherm, RT: Array, v: Array, dilute: Array) -> Array:
    """αʳ = ∫ (p/RT − 1/v) dv from v to ∞. Beyond the volume `dilute`, Z is a smooth function of the density."""
    nodes, weights = gauss()
    far = dilute / nodes[:, None]
    tail = np.tensordot(weights / nodes, isotherm.pressure(far) * far / RT - 1, 1)
    return Isotherm(lambda v: isotherm.pressure(v) / RT - 1 / v, isotherm.v_min).area(v, dilute) + tail
