"""Write eos/reference/data/curves.npz: the tables that eos/formulas/stored_curves.py reads.

Name fluids to redo only those.
"""

import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

from binodal.core.engine.table import TERMS, Table
from binodal.core.numerics.adaptive import fit_table
from binodal.eos.catalogue import catalogue
from binodal.eos.catalogue import fluid as find_fluid
from binodal.eos.coefficients import lowest_temperature
from binodal.eos.dome.tables import cautious, inverse_ratio
from binodal.eos.fluid import Fluid, R
from binodal.eos.reference.published import DATA
from tools.extended_maxwell import Equation, Long, long

_TOLERANCE = 1e-12
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_SPINODAL_TOLERANCE, _UNSOUND_TOLERANCE = 1e-9, 1e-3


class Curves:
    def __init__(self, fluid: Fluid) -> None:
        self.fluid, self.equation = fluid, Equation(fluid.reference)
        self.Tc, self.pc = map(long, self.equation.critical[:2])
        self.per_span = 1 / (fluid.Tc - lowest_temperature(fluid.reference)) / (1 + 1e-10)
        self._solved: dict[float, Any] = {}

    def _states(self, x: Any) -> tuple[Any, ...]:
        """T, both reduced densities, and the derivatives of αʳ at each."""
        T = self.Tc - Long(x) ** 2 / Long(self.per_span)
        new = np.array([each not in self._solved for each in x])
        self._solved |= zip(x[new], np.transpose(self.equation.coexistence(T[new])), strict=True) if new.any() else ()
        liquid, vapor = np.transpose([self._solved[each] for each in x])
        at = self.equation.isotherms(T)
        return T, liquid, vapor, at(liquid), at(vapor)

    def _pressure(self, T: Any, delta: Any, r: Any) -> Any:
        return self.equation.rho_reducing * self.equation.R * T * delta * (1 + r.a01)

    def _tolerance(self, x: Any) -> Any:
        """Wider from 1 − Tr = 1e-3 on, where two equations are not analytic and none is as exact."""
        return _TOLERANCE * np.maximum(1, 1e-3 * self.fluid.Tc * self.per_span / x**2)

    def saturation(self, x: Any) -> tuple[Any, Any]:
        T, liquid, vapor, r_liquid, r_vapor = self._states(x)
        p, rho = self._pressure(T, vapor, r_vapor), self.equation.rho_reducing
        work = p * (1 / vapor - 1 / liquid) / rho
        h_vap = self.equation.R * T * (r_vapor.a10 - r_liquid.a10) + work
        G = np.log(p / self.pc) / x**2
        values = np.array([G, 1 / (liquid * rho), work / (R * T * x), h_vap / x], dtype=float)
        return values, self._tolerance(x) * np.array([np.ones(x.size), *values[1:]])

    def caloric(self, x: Any) -> tuple[Any, Any]:
        T, liquid, vapor, r, r_vapor = self._states(x)
        gas, (a0, a0_t, _) = self.equation.R, self.equation.ideal(T)
        h = gas * T * (a0_t + r.a10) + self._pressure(T, vapor, r_vapor) / (liquid * self.equation.rho_reducing)
        values = np.array([h, gas * (a0_t + r.a10 - a0 - np.log(liquid) - r.a00)], dtype=float)
        return values, 5 * self._tolerance(x) * np.array([[R * self.fluid.Tc], [R]])

    def limits(self, x: Any) -> tuple[Any, Any]:
        T, liquid, vapor, *saturated = self._states(x)
        at, volumes, pressures, tolerances = self.equation.isotherms(T), [], [], []
        for start, other, r in zip((liquid, vapor), (vapor, liquid), saturated, strict=True):
            end, sound = self.equation.branch_end(T, start, other)
            volumes.append(np.where(end == start, -1, np.where(sound, 1, -1) * (liquid / end - 1) / x))
            # Beside the critical point the two pressures all but cancel, so integrate the slope between them.
            between = (at(start + (end - start) * (1 + node) / 2) for node in _NODES)
            integral = (
                (end - start) / 2 * sum(w * (1 + 2 * b.a01 + b.a02) for w, b in zip(_WEIGHTS, between, strict=True))
            )
            rise = np.where(x < 2e-3, integral, end * (1 + at(end).a01) - start * (1 + r.a01))
            pressures.append(self.equation.rho_reducing * self.equation.R * T * rise / x**3)
            tolerances.append(np.where(sound, _SPINODAL_TOLERANCE * np.maximum(1, 1e-4 / x**2), _UNSOUND_TOLERANCE))
        values = np.array(volumes + pressures, dtype=float)
        return values, np.array(tolerances * 2) * np.abs(values)

    def tables(self) -> dict[str, Any]:
        saturation = fit_table(self.saturation, 2.0**-20, straight)
        table = Table.stored(saturation)
        depth = -table(1.0)[0]

        def inverse(y: Any) -> tuple[Any, Any]:
            high = inverse_ratio(table, y)
            return high[None], (high * self._tolerance(high * y) / np.maximum(depth * y**2, 1))[None]

        return {
            "scales": np.array(
                [
                    self.per_span,
                    float(self.equation.critical[0] - self.fluid.Tc),
                    1 / depth,
                    float(self.equation.critical[1] / self.fluid.pc - 1),
                ]
            ),
            "saturation": saturation,
            "caloric": fit_table(self.caloric, 2.0**-20, straight),
            "inverse": fit_table(inverse, 2.0**-20, straight),
            "limits": trimmed(fit_table(self.limits, 2.0**-12, cautious), 38),
        }


def straight(samples: Any, failed: Any) -> Any:
    return np.where(failed.any(), samples[:, [0, -1]], np.nan)


def trimmed(table: Any, bits: int = 51) -> Any:
    """Without the bits below 2^-bits of each polynomial's largest coefficient, so that it compresses."""
    coefficients = table[:, 1:].reshape(len(table), TERMS, -1)
    unit = 2.0 ** (np.frexp(np.abs(coefficients).max(axis=1, keepdims=True))[1] - bits)
    return np.column_stack([table[:, 0], (np.round(coefficients / unit) * unit).reshape(len(table), -1)])


def curves(fluid: Fluid) -> dict[str, Any]:
    tables = Curves(fluid).tables()
    print(fluid.name, *map(len, tables.values()), file=sys.stderr)
    return {key: table if table.ndim == 1 else trimmed(table) for key, table in tables.items()}


def write(path: Any, make: Callable[[Fluid], dict[str, Any]]) -> None:
    """One record of tables for each fluid."""
    named = [find_fluid(name) for name in sys.argv[1:]]
    fluids, records = named or [fluid for fluid in catalogue() if fluid.reference], dict(np.load(path)) if named else {}
    with ProcessPoolExecutor() as pool:
        for fluid, tables in zip(fluids, pool.map(make, fluids), strict=True):
            layout = [(key, "<f8", table.shape) for key, table in tables.items()]
            records[str(fluid.reference)] = np.array(tuple(tables.values()), layout)
    np.savez_compressed(path, **records)


if __name__ == "__main__":
    write(DATA / "curves.npz", curves)
