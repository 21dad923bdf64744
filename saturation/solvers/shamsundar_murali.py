"""The Shamsundar–Murali equation's solvers. Saturation is an input of its fit, and its spinodals come with it."""

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.values import Value
from binodal.core.lazy import lazy
from binodal.eos.dome.critical import CriticalPoint
from binodal.eos.formulas.curves import Ends, Saturated
from binodal.eos.formulas.surface import Point
from binodal.eos.shamsundar_murali import ShamsundarMurali
from binodal.eos.shamsundar_murali.formulas import FittedEos, state_on
from binodal.saturation import cautions
from binodal.saturation.formulas.phases import Caloric
from binodal.saturation.solvers.dispatch import solver_for
from binodal.saturation.solvers.general import Solver
from binodal.saturation.solvers.packed import PackedSolver


class FittedSolver(Solver):
    """For a user's own data, to which each isotherm is fitted as it is needed."""

    model: ShamsundarMurali

    @lazy
    def critical(self) -> CriticalPoint:
        return CriticalPoint(self.Tc, self.pc, np.nan)

    def coexistence(self, T: Array) -> tuple[Array, ...]:
        return self.model.fitted(T)[1:4]

    def spinodal(self, T: Array) -> Ends:
        return self.model.fitted(T).spinodal(T.copy())

    def state(self, T: Array, p: Array, phase: Value) -> Point:
        with np.errstate(all="ignore"):
            return state_on(self.model.fitted(T), self.Tc, T.copy(), p.copy(), phase)

    def _h_vap(self, T: Array, p: Array, v_liquid: Array, v_vapor: Array) -> Array:
        return T * (v_vapor - v_liquid) * self.model.fitted_to.slopes(T, p)[0]

    def slopes(self, saturated: Saturated) -> tuple[Array, Array]:
        return self.model.fitted_to.slopes(saturated.T, saturated.p)


class TabledSolver(PackedSolver):
    """For the fits to a reference equation."""

    model: ShamsundarMurali
    doubts_energies = True

    def __init__(self, model: ShamsundarMurali) -> None:
        super().__init__(model, FittedEos(model.packed()))

    def caution(self, name: str, T: Value, p: Value, v: Value, found: Caloric) -> None:
        cautions.if_unstable(self, name, T, p, v, found)
        cautions.if_unlike_reference(self, solver_for(self.model.fitted_to), name, T, p, v, found)
