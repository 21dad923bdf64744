"""Single-phase states of any model."""

from functools import partial
from typing import Any, Literal

from binodal.core.arrays import Array
from binodal.core.errors import ModelError, require_choice
from binodal.core.exports import public
from binodal.core.pointwise import Calculation, Errors, run
from binodal.core.result import Field, Result
from binodal.eos.fluid import R
from binodal.eos.model import Model
from binodal.saturation.regimes import PHASES, regime_names
from binodal.saturation.solvers.cubic import CubicSolver
from binodal.saturation.solvers.dispatch import solver_for
from binodal.saturation.solvers.general import Solver

_VOLUME = "m**3/mol"
_ENTROPY = "J/(mol*K)"


def _detail(name: str, solver: Solver, T: Array, p: Array, v: Array, _: Array) -> Array:
    if name in CubicSolver.residuals and name not in solver.residuals:
        raise ModelError(f"Only the cubics give {name}, and this state is of {solver.model._title}.")
    return solver.state_details(T, p, v)[name]


def _regime(_: Solver, *columns: Array) -> Any:
    return regime_names(columns[3])


@public
class State(Result):
    """One phase at (T, p). The last four quantities exist for the cubics alone."""

    __slots__ = ()
    _headline = ("T", "p", "v", "z", "regime")

    T = Field("K", "Temperature.", index=0)
    p = Field("Pa", "Pressure.", index=1)
    v = Field(_VOLUME, "Molar volume.", index=2)
    z = Field("", "Compressibility factor.", derive=lambda _, T, p, v, regime: p * v / (R * T))
    regime = Field(None, "Stable, metastable or supercritical; empty for NaN.", derive=_regime, dtype=object)
    kappa_T = Field("1/Pa", "Isothermal compressibility.", derive=partial(_detail, "kappa_T"))
    fugacity = Field("Pa", "Fugacity; positive under tension too.", derive=partial(_detail, "fugacity"))
    fugacity_coefficient = Field("", "Fugacity / p.", derive=partial(_detail, "fugacity_coefficient"))
    h_residual = Field("J/mol", "h less the ideal gas's at T.", derive=partial(_detail, "h_residual"))
    s_residual = Field(
        _ENTROPY, "s less the ideal gas's at T and p; NaN for p ≤ 0.", derive=partial(_detail, "s_residual")
    )

    def _names(self) -> list[str]:
        absent = set(CubicSolver.residuals) - set(self._source.residuals)
        return [name for name in self._fields if name not in absent]


@public
def state(
    model: Model, T: Any, p: Any, phase: Literal["stable", "liquid", "vapor"] = "stable", *, errors: Errors = "raise"
) -> State:
    """One phase at T (K) and p (Pa): the stable one, or the liquid or the vapor as far as its spinodal.

    From Tc up there is one root, which is returned for any `phase`.

    >>> import binodal as bn
    >>> bn.state(bn.PR("propane"), T=300.0, p=-1e6, phase="liquid").regime
    'metastable liquid'
    """
    solver = solver_for(model)
    require_choice("phase", phase, PHASES)
    code = PHASES.index(phase)
    calculation = Calculation(partial(solver.state, phase=code), partial(solver.explain_state, phase=code), 2)
    return State(solver, *run(calculation, {"T": (T, "K"), "p": (p, "Pa")}, errors))
