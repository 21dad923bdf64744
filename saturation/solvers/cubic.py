"""The cubics' fast path."""

from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.blocks import run_rows
from binodal.core.lazy import lazy
from binodal.core.pointwise import Columns
from binodal.eos.alpha import Soave
from binodal.eos.cubic import Cubic
from binodal.eos.kernels.packing import IDEAL, INVERSE, extended
from binodal.saturation.kernels import cubic_curves, cubic_state, cubic_tables
from binodal.saturation.kernels.cubic_point import ALPHA_OCTAVES
from binodal.saturation.solvers.general import Solver
from binodal.saturation.solvers.packed import PackedSolver


class CubicSolver(PackedSolver):
    model: Cubic
    curves, states, exact_slopes = cubic_curves, cubic_state, True

    def __init__(self, model: Cubic, packed: Array) -> None:
        super().__init__(model)
        self.packed = packed

    def __reduce__(self) -> tuple[Any, ...]:
        return cubic_solver, (self.model,)

    @lazy
    def packed_with_inverse(self) -> Array:
        return extended(self.packed, {}, {INVERSE: cubic_tables.inverse_table(self.packed)})

    def _with_ideal_gas(self, packed: Array) -> Array | None:
        terms = self.ideal_gas and self.ideal_gas.terms
        return None if terms is None else extended(packed, {}, {IDEAL: terms})

    @lazy
    def packed_with_ideal_gas(self) -> Array | None:
        return self._with_ideal_gas(self.packed)

    @lazy
    def packed_for_flash(self) -> Array | None:
        return self._with_ideal_gas(self.packed_with_inverse)

    def slopes(self, T: Array, p: Array, v_liquid: Array, v_vapor: Array, h_vap: Array) -> Columns:
        return tuple(run_rows(cubic_curves.slopes, 2, self.packed, T, np.where(np.isnan(v_liquid), np.nan, p)))

    def why_out_of_range(self, T: float, p: float) -> str | None:
        return None

    def why_no_answer(self, T: float, what: str) -> str:
        title, Tr = self.model.title, T / self.fluid.Tc
        tabulated = type(self.model.alpha) is not Soave
        if tabulated and not 2.0**-ALPHA_OCTAVES <= Tr < 2.0**ALPHA_OCTAVES:
            return f"is outside the range of {title}, Tr from 1/{2**ALPHA_OCTAVES} to {2**ALPHA_OCTAVES}."
        if what == "state":
            return f"is too extreme for {title}: the volume cannot be represented, or α has no usable value."
        low = self.pressure_branch.T[-1]
        if tabulated and np.isnan(self.spinodal(np.array([T]))[1][0]):
            return f"is too cold for the alpha function of {title}, which gives a {what} only from {low:.6g} K."
        return f"is so cold that the pressure of {title} underflows. Saturated states start at {low:.6g} K."


def cubic_solver(model: Cubic) -> Solver:
    """The general one where the tables cannot serve: a new family, or an alpha with a kink."""
    packed = cubic_tables.pack(model)
    return Solver(model) if packed is None else CubicSolver(model, packed)
