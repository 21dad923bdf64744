"""The dome of a multiparameter equation that has no stored curves."""

import json
from collections.abc import Mapping
from functools import cache, partial
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.eos import helmholtz
from binodal.eos.coefficients import ROUNDING, SUPERCOOLING
from binodal.eos.dome.coexistence import Coexistence
from binodal.eos.dome.critical import find_critical_point
from binodal.eos.dome.tables import Dome
from binodal.eos.formulas.ideal import IdealTerms
from binodal.eos.helmholtz import Residual
from binodal.eos.isotherm import Helmholtz, Isotherm, IsothermWithModulus
from binodal.eos.reference.terms import Multiparameter

_TOLERANCE, _NOISY = 1e-11, 2.0**-12
_DECISIVE = ("R", "T_reducing", "rho_reducing", "T_min", "residual", "critical")


class _Isotherms:
    def __init__(self, data: Mapping[str, Any]) -> None:
        self.terms, self.gas = Multiparameter.of(data), IdealTerms.of(data)

    def residual(self, T: Array, v: Array) -> Residual:
        T, v = np.broadcast_arrays(T, v)
        return Residual(*(each.reshape(v.shape) for each in self.terms.residual(T.ravel(), v.ravel())))

    def _in_density(self, order: int, T: Array, v: Array) -> Array:
        """p, or the modulus."""
        (T, v), terms = np.broadcast_arrays(T, v), self.terms
        sums = terms.in_density(terms.isothermal(T.ravel()), 1 / (terms.rho_reducing * v.ravel()))
        return terms.R * T / v * (1 + np.sum(sums[:order], axis=0)).reshape(v.shape)

    def isotherm(self, T: Array) -> Isotherm:
        return IsothermWithModulus(partial(self._in_density, 1, T), 0.0, partial(self._in_density, 2, T))

    def helmholtz_energy(self, T: Array) -> Helmholtz:
        return Helmholtz(lambda v: self.residual(T, v).a00, 0.0)

    def _has_heat_capacity(self, T: Array, r: Residual) -> Any:
        return helmholtz.caloric(self.terms.R, T, 0.0, r, self.gas.at(T))[2] > 0

    def is_stable(self, T: Array, v: Array) -> Any:
        return self._has_heat_capacity(T, self.residual(T, v))

    def holds(self, T: Array, v: Array, inward: Array) -> Any:
        """A branch is sound while it is stable and its bulk modulus goes on falling."""
        here, ahead = (self.residual(T, each) for each in (v, v * (1 + inward)))
        softness = 2 * here.a01 + here.a02
        return (softness > -1) & (2 * ahead.a01 + ahead.a02 < softness) & self._has_heat_capacity(T, here)


@cache
def _dome(text: str, name: str, extrapolate: bool) -> Dome:
    data = json.loads(text)
    equation, T_low = _Isotherms(data), max(data["T_min"] - SUPERCOOLING, data["T_min"] / 2) * (1 - ROUNDING)
    with np.errstate(all="ignore"):
        critical = find_critical_point(equation, name, data["T_reducing"] * 1.001, 1 / data["rho_reducing"])
        goal = min(data["T_min"] / 2 if extrapolate else T_low, 0.99 * critical.T)

        def is_sound(T: Array, v: Array) -> Any:
            return (T >= T_low) | (equation.is_stable(T, v) & (v[1] < 1e90))

        curve = Coexistence(equation, name, critical, goal, data["R"], is_sound, 72 if data["critical"] else 20)
    return Dome(curve, name, _TOLERANCE, _NOISY, equation.holds)


def dome_of(data: Mapping[str, Any], name: str, extrapolate: bool = False) -> Dome:
    """From an entry like those of equations.json. It is built once, whatever the datum."""
    ideal = data["ideal"] | {"a": [0, 0, *data["ideal"]["a"][2:]]}
    return _dome(json.dumps({key: data[key] for key in _DECISIVE} | {"ideal": ideal}), name, extrapolate)
