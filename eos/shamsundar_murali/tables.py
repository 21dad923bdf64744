"""Shamsundar–Murali isotherms on arrays: fitted one by one, or read from tables of such fits."""

from functools import cache, lru_cache, partial
from pathlib import Path

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.kernel import Kernel
from binodal.core.engine.table import Table
from binodal.core.numerics.adaptive import fit_table
from binodal.core.numerics.quadrature import gauss_rule
from binodal.eos.coefficients import FileEquation
from binodal.eos.reference.published import ReferenceData
from binodal.eos.reference.soundness import IsothermData
from binodal.eos.shamsundar_murali.loop import Loop
from binodal.eos.shamsundar_murali.loop_fit import fit
from binodal.eos.shamsundar_murali.tabled_loops import TabledLoops

DATA = Path(__file__).parent / "data"

_TOLERANCE = 2e-11


@cache
def fitting() -> Kernel:
    return Kernel(fit, gauss_rule())


def fit_directly(data: IsothermData) -> Loop:
    return fitting()(*data)


def make_tables(equation: ReferenceData, compression: float) -> dict[str, Array]:
    """The constants and the spinodals against x. Where polynomials cannot follow the fits, a table is NaN."""
    curves = equation.curves
    fits: dict[bytes, Loop] = {}

    def sample(of_spinodals: bool, x: Array) -> tuple[Array, Array]:
        T = np.maximum(curves.Tc + curves.shift - x * x / curves.per_span, curves.T_low)
        if x.tobytes() not in fits:
            fits[x.tobytes()] = fit_directly(equation.isotherm_data(T, compression))
        loop, below = fits[x.tobytes()], 1 - T / curves.Tc
        if of_spinodals:
            turns = np.array([loop.u_liquid, loop.u_vapor])
            size = np.abs(values := np.concatenate([turns / x, loop.excess(turns) / x**3]))
        else:
            size = np.abs(values := np.array([loop.um / x, *loop.D]))
            size[1:3] += [1 + 0 * x, size[3] + 0.01 * size[1]]  # these two may pass through zero
        # Beside the critical point the fits themselves are less exact.
        return values, size * _TOLERANCE * (5 if of_spinodals else 1) * np.maximum(1, 2e-3 / below) ** 1.5

    with np.errstate(all="ignore"):
        return {
            name: fit_table(partial(sample, name == "spinodals"), 2.0**-10, noisy=2.0**-6)
            for name in ("constants", "spinodals")
        }


@lru_cache(maxsize=512)
def tabled_loops(equation: ReferenceData, compression: float) -> TabledLoops:
    """The tables for the default compression are shipped."""
    if compression == 2 * equation.fluid.pc and not isinstance(equation.fluid.reference, FileEquation):
        with np.load(DATA / "fits.npz") as file:
            tables = file[equation.fluid.reference]
    else:
        tables = make_tables(equation, compression)
    constants, spinodals = (Table.stored(tables[name]) for name in ("constants", "spinodals"))
    return TabledLoops(equation.terms, equation.curves, constants, spinodals, compression, gauss_rule())


@lru_cache(maxsize=512)
def reading(loops: TabledLoops) -> Kernel:
    return Kernel(TabledLoops.at, loops)
