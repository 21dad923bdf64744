"""The Shamsundar–Murali equation's solver. Saturation is an input of its fit, and its spinodals come with it."""

import numpy as np

from binodal.core.arrays import Array
from binodal.core.lazy import lazy
from binodal.core.pointwise import Columns
from binodal.eos.reference import Reference
from binodal.eos.shamsundar_murali import ShamsundarMurali
from binodal.saturation.solvers.general import Solver
from binodal.saturation.solvers.reference import ReferenceSolver


class FittedSolver(Solver):
    model: ShamsundarMurali

    @property
    def T_range(self) -> tuple[float, float]:
        return self.model._T_range

    @lazy
    def _vc(self) -> float:
        inputs = self.model._inputs
        return float(inputs._saturated(np.array([self.fluid.Tc]))[1, 0]) if isinstance(inputs, Reference) else np.nan

    def coexistence(self, T: Array) -> Columns:
        return self._at_critical(T, *self.model._fit(T)[:3])

    def spinodal(self, T: Array) -> Columns:
        fit = self.model._fit(T)
        liquid, vapor = (
            self._at_critical(T, fit.pressure_in_u(u), fit.volume(u)) for u in (fit.liquid_spinodal, fit.vapor_spinodal)
        )
        return T.copy(), *liquid, *vapor

    def _h_vap(self, T: Array, p: Array, v_liquid: Array, v_vapor: Array) -> Array:
        inputs = self.model._inputs
        if isinstance(inputs, Reference):
            return np.where(np.isnan(p), np.nan, inputs._saturated(T)[3])
        return T * (v_vapor - v_liquid) * inputs.slopes(T, p)[0]

    def _boiling_temperature(self, p: Array) -> Array:
        inputs = self.model._inputs
        return inputs._boiling_temperature(p) if isinstance(inputs, Reference) else super()._boiling_temperature(p)

    def slopes(self, T: Array, p: Array, v_liquid: Array, v_vapor: Array, h_vap: Array) -> Columns:
        inputs = self.model._inputs
        if isinstance(inputs, Reference):
            return ReferenceSolver(inputs).slopes(T, p, v_liquid, v_vapor, h_vap)
        return inputs.slopes(T, p)


class FittedMaxwellSolver(FittedSolver):
    """Finds saturation from the fitted isotherm alone, as a check on the fit."""

    coexistence = Solver.coexistence
