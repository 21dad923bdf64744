"""Shamsundar–Murali isotherms: fitted one by one, or read from tables of such fits."""

from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from binodal.core.adaptive import fit_table, packed_table
from binodal.core.arrays import Array
from binodal.core.blocks import run_rows
from binodal.core.threads import share
from binodal.eos.equation import DATA
from binodal.eos.isotherm import Isotherm
from binodal.eos.kernels import packing, stored_curves
from binodal.eos.kernels import shamsundar_murali_fit as kernels
from binodal.eos.reference import Equation

_TOLERANCE = 2e-11


class Fitted(NamedTuple):
    """Fitted isotherms, in u = v/vf − 1. All but `status` are NaN where there is no fit."""

    p: Array
    v_liquid: Array
    v_vapor: Array
    status: Array
    um: Array
    d2: Array
    d1: Array
    d0: Array
    pole: Array
    smallest: Array
    liquid_spinodal: Array
    vapor_spinodal: Array

    def volume(self, u: Array) -> Array:
        return self.v_liquid * (1 + u)

    def pressure_in_u(self, u: Any) -> Any:
        """psat (D − N)/D, with the cubic terms cancelled by hand and the powers of u kept from overflowing."""
        ug = (self.v_vapor - self.v_liquid) / self.v_liquid
        w = 1 / (1 + np.abs(np.real(u)))
        x = u * w
        above = ((self.d2 + self.um + ug) * x + (self.d1 - self.um * ug) * w) * x + self.d0 * w * w
        return self.p * above / (((x + self.d2 * w) * x + self.d1 * w * w) * x + self.d0 * w * w * w) * w

    def excess_in_u(self, u: Any) -> Any:
        """p − psat = −psat N/D, which keeps its digits beside the critical point."""
        ug = (self.v_vapor - self.v_liquid) / self.v_liquid
        return -self.p * u * (u - self.um) * (u - ug) / (((u + self.d2) * u + self.d1) * u + self.d0)

    def spinodals(self) -> tuple[Array, Array, Array, Array]:
        """p_liquid, v_liquid, p_vapor and v_vapor."""
        liquid, vapor = self.liquid_spinodal, self.vapor_spinodal
        return self.pressure_in_u(liquid), self.volume(liquid), self.pressure_in_u(vapor), self.volume(vapor)

    def excess(self) -> Isotherm:
        return Isotherm(lambda v: self.excess_in_u((v - self.v_liquid) / self.v_liquid), self.volume(self.smallest))

    def isotherm(self) -> Isotherm:
        return Isotherm(lambda v: self.pressure_in_u((v - self.v_liquid) / self.v_liquid), self.volume(self.smallest))


def fit_directly(data: Array) -> Fitted:
    """From the rows of `Equation.isotherm_data`."""
    out = np.empty((kernels.OUTPUTS, data.shape[1]))
    share(kernels.fit.call, data.shape[1], data, out, cost=300)
    return Fitted(*np.where(out[0] == kernels.FITTED, data[:3], np.nan), *out)


def make_tables(equation: Equation, compression: float) -> dict[str, Array]:
    """The constants and the spinodals against x. Where polynomials cannot follow the fits, a table is NaN."""
    scales = stored_curves.scales(equation.packed)
    fits: dict[bytes, Fitted] = {}

    def sample(of_spinodals: bool, x: Array) -> tuple[Array, Array]:
        T = np.maximum(scales.Tc + scales.shift - x * x / scales.per_span, scales.T_low)
        if x.tobytes() not in fits:
            fits[x.tobytes()] = fit_directly(equation.isotherm_data(T, compression))
        fit, below = fits[x.tobytes()], 1 - T / scales.Tc
        if of_spinodals:
            turns = np.array([fit.liquid_spinodal, fit.vapor_spinodal])
            size = np.abs(values := np.concatenate([turns / x, fit.excess_in_u(turns) / x**3]))
        else:
            size = np.abs(values := np.array([fit.um / x, fit.d2, fit.d1, fit.d0]))
            size[1:3] += [1 + 0 * x, size[3] + 0.01 * size[1]]  # these two may pass through zero
        # Beside the critical point the fits themselves are less exact.
        return values, size * _TOLERANCE * (5 if of_spinodals else 1) * np.maximum(1, 2e-3 / below) ** 1.5

    with np.errstate(all="ignore"):
        return {
            name: fit_table(partial(sample, name == "spinodals"), 2.0**-10, noisy=2.0**-6)
            for name in ("constants", "spinodals")
        }


@lru_cache(maxsize=512)
def packed_with_tables(equation: Equation, compression: float) -> Array:
    """The reference's array, with these isotherms in the place of its own. The default tables are shipped."""
    if compression == 2 * equation.fluid.pc:
        with np.load(DATA / "shamsundar_murali.npz") as file:
            tables = file[equation.fluid.reference]
    else:
        tables = make_tables(equation, compression)
    parts = {
        kernels.CONSTANTS: packed_table(tables["constants"]),
        stored_curves.LIMITS: packed_table(tables["spinodals"]),
    }
    return packing.extended(equation.packed, {packing.KIND: packing.SHAMSUNDAR_MURALI}, parts)


def fit_to_reference(equation: Equation, compression: float, T: Array) -> Fitted:
    """From the tables, and directly wherever those have a gap."""
    rows = run_rows(kernels.from_tables, len(Fitted._fields), packed_with_tables(equation, compression), T)
    if (gaps := np.isnan(rows[0])).any():
        rows[Fitted._fields.index("status"), gaps] = kernels.NO_DATA
        if (gaps := gaps & (T >= equation.packed[packing.T_LOW]) & (T < equation.fluid.Tc)).any():
            rows[:, gaps] = fit_directly(equation.isotherm_data(T[gaps], compression))
    return Fitted(*rows)
