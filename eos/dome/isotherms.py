"""What building a dome asks of an equation, and the integrals along its isotherms."""

from typing import Protocol

import numpy as np

from binodal.core.arrays import Array
from binodal.core.numerics.quadrature import gauss
from binodal.eos.helmholtz import Residual
from binodal.eos.isotherm import Helmholtz, Isotherm

NEAR = 0.4
"""In ln(v_vapor/v_liquid). Nearer the critical point, differences between the phases are lost in rounding."""


class Isotherms(Protocol):
    """Every `Equation` has these."""

    def isotherm(self, T: Array) -> Isotherm: ...

    def helmholtz_energy(self, T: Array) -> Helmholtz: ...

    def residual(self, T: Array, v: Array) -> Residual: ...


def pressure_steps(isotherm: Isotherm, start: Array, end: Array, count: int) -> tuple[Array, Array]:
    """Volumes from `start` to `end`, and the share of ∫ dp that each stands for. A sum of these does not cancel.

    They crowd at `start`, since some equations are not analytic at the critical density.
    """
    nodes, weights = (each[:, None] for each in gauss(count))
    span = 1 / end - 1 / start
    v = 1 / (1 / start + span * nodes**2)
    return v, isotherm.modulus(v) * v * span * 2 * nodes * weights


def least_volume(equation: Isotherms, T: Array) -> Array:
    return equation.isotherm(T).v_min + np.zeros(T.size)
