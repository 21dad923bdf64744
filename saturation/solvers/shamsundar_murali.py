"""The Shamsundar–Murali equation's solvers. Saturation is an input of its fit, and its spinodals come with it."""

from collections.abc import Callable
from functools import partial

import numpy as np

from binodal.core.arrays import Array, contiguous
from binodal.core.lazy import lazy
from binodal.core.pointwise import Columns
from binodal.core.threads import share
from binodal.eos.kernels.packing import T_LOW
from binodal.eos.shamsundar_murali import ShamsundarMurali
from binodal.saturation.kernels import fitted_state
from binodal.saturation.solvers.general import CriticalPoint, Solver
from binodal.saturation.solvers.reference import StoredCurveSolver


class FittedSolver(Solver):
    """Fits each isotherm as it is needed, as for a user's own data."""

    model: ShamsundarMurali

    @lazy
    def critical(self) -> CriticalPoint:
        return CriticalPoint(self.Tc, self.pc, np.nan)

    def coexistence(self, T: Array) -> Columns:
        return self.model.fitted(T)[:3]

    def spinodal(self, T: Array) -> Columns:
        return T.copy(), *self.model.fitted(T).spinodals()

    def state(self, T: Array, p: Array, phase: int) -> Columns:
        fit, out = self.model.fitted(T), np.empty((2, T.size))
        p_liquid, _, p_vapor, _ = fit.spinodals()
        shape = (fit.v_vapor - fit.v_liquid) / fit.v_liquid, fit.um, fit.d2, fit.d1, fit.d0
        given = [
            1 - T / self.Tc,
            fit.p,
            fit.v_liquid,
            *shape,
            fit.liquid_spinodal,
            fit.vapor_spinodal,
            p_liquid,
            p_vapor,
        ]
        share(fitted_state.on_given_isotherms.call, T.size, np.array(given), contiguous(p), phase, out)
        return T.copy(), p.copy(), *out

    def _h_vap(self, T: Array, p: Array, v_liquid: Array, v_vapor: Array) -> Array:
        return T * (v_vapor - v_liquid) * self.model.fitted_to.slopes(T, p)[0]

    def slopes(self, T: Array, p: Array, v_liquid: Array, v_vapor: Array, h_vap: Array) -> Columns:
        return self.model.fitted_to.slopes(T, p)


class TabledSolver(StoredCurveSolver):
    """Reads the fits to a reference equation from tables, and fits directly in whatever gaps those have."""

    states = fitted_state

    def __init__(self, model: ShamsundarMurali) -> None:
        super().__init__(model)
        self.equation, self.packed, self._direct = model.fitted_to.equation, model.packed(), FittedSolver(model)

    @property
    def state_range(self) -> tuple[float, float]:
        return self.packed[T_LOW], self.Tc

    def _with_gaps_filled(self, columns: Columns, direct: Callable[..., Columns], T: Array, *more: Array) -> Columns:
        if not (columns[2].size and np.isnan(columns[2].min())):
            return columns
        gaps = np.flatnonzero(np.isnan(columns[2]))
        gaps = gaps[
            np.isnan(super().counted_spinodal(T[gaps])[0][2]) & (T[gaps] >= self.packed[T_LOW]) & (T[gaps] < self.Tc)
        ]
        rows = np.array(columns)
        if gaps.size:
            rows[:, gaps] = direct(*(each[gaps] for each in (T, *more)))
        return tuple(rows)

    def spinodal(self, T: Array) -> Columns:
        T, *ends = self._with_gaps_filled(super().spinodal(T), self._direct.spinodal, T)
        return T, *self._at_critical(T, *ends[:2]), *self._at_critical(T, *ends[2:])

    def state(self, T: Array, p: Array, phase: int) -> Columns:
        return self._with_gaps_filled(super().state(T, p, phase), partial(self._direct.state, phase=phase), T, p)
