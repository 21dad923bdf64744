"""The curves of a Z-chart: isotherms through the dome, the binodal and the spinodals."""

from collections.abc import Iterator
from itertools import pairwise
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import BinodalError, OutOfRangeError
from binodal.core.exports import public
from binodal.core.pointwise import SKIP_HINT
from binodal.core.quantities import number, plain
from binodal.eos.fluid import R
from binodal.eos.model import Isotherm, Model
from binodal.eos.shamsundar_murali import ShamsundarMurali
from binodal.saturation import maxwell, regimes
from binodal.saturation.regimes import regime_names
from binodal.saturation.saturate import saturate
from binodal.saturation.solvers.dispatch import solver_for
from binodal.saturation.solvers.general import Solver
from binodal.saturation.states import state

_DOME_POINTS = 80
_TRIAL = (1 - np.cos(np.linspace(0, np.pi, 801))) / 2


class Piece(NamedTuple):
    """A run of points on one curve, all in one regime."""

    curve: str
    Tr: Array
    p: Array
    v: Array
    regime: float


def _spread(isotherm: Isotherm, RT: float, pc: float, v1: float, v2: float, count: int) -> Array:
    """`count` volumes strictly between v1 and v2, evenly spread in length and in turning on the chart."""
    v_min = float(np.ravel(isotherm.v_min)[0])
    ln_free = np.log(v1 - v_min) + _TRIAL * np.log((v2 - v_min) / (v1 - v_min))
    v = v_min + np.exp(ln_free)
    p = isotherm.pressure(v)
    steps = np.diff(p / pc + 1j * p * v / RT)
    turning = np.abs(np.angle(steps[1:] * steps[:-1].conj()))
    # Length counts for less in deep tension, which is far off the usual chart.
    length = np.abs(steps) / (1 + (p[1:] / pc) ** 2)
    weight = length + np.diff(ln_free) / 20 + np.convolve(turning, [0.5, 0.5])
    along = np.concatenate([[0], np.cumsum(weight)])
    return v_min + np.exp(np.interp(np.linspace(0, along[-1], count + 2)[1:-1], along, ln_free))


def isotherm_pieces(solver: Solver, Tr: float, pr_max: float, points: int) -> Iterator[Piece]:
    """One isotherm by rising volume. Its saturation and spinodal points are the solver's own."""
    Tc, pc = solver.fluid.Tc, solver.fluid.pc
    T = np.array([Tr * Tc])
    isotherm, RT = solver.model.isotherm(T), R * T
    p_high = np.array([pr_max * pc])
    if Tr >= 1:
        p_low, middle = np.array([1e-3 * pc]), solver.state(T, np.array([pc]), regimes.STABLE)[2]
        knots = [(np.array([pc]), middle, regimes.SUPERCRITICAL)]
        between = [regimes.SUPERCRITICAL] * 2
        dense, dilute = (solver.state(T, p, regimes.STABLE)[2] for p in (p_high, p_low))
    else:
        psat, v_liquid, v_vapor = solver.coexistence(T)
        _, p_liquid, liquid_limit, p_vapor, vapor_limit = solver.spinodal(T)
        p_low = np.minimum(1e-3 * pc, psat / 10)
        knots = [
            (psat, v_liquid, regimes.LIQUID),
            (p_liquid, liquid_limit, regimes.METASTABLE_LIQUID),
            (p_vapor, vapor_limit, regimes.METASTABLE_VAPOR),
            (psat, v_vapor, regimes.VAPOR),
        ]
        between = [regimes.LIQUID, regimes.METASTABLE_LIQUID, regimes.UNSTABLE, regimes.METASTABLE_VAPOR, regimes.VAPOR]
        dense = maxwell.liquid_volume(isotherm, p_high, v_liquid)
        dilute = maxwell.vapor_volume(isotherm, p_low, v_vapor, RT)
    knots = [(p_high, dense, between[0]), *knots, (p_low, dilute, between[-1])]
    # The unstable part, with both turns, and the metastable ones get more points than the stable ends.
    shares = [0.5, 0.5] if Tr >= 1 else [0.1, 0.2, 0.4, 0.2, 0.1]
    for ((p, v1, regime), (_, v2, _)), inner, share in zip(pairwise(knots), between, shares, strict=True):
        yield Piece("isotherm", np.array([Tr]), p, v1, regime)
        v = _spread(isotherm, RT[0], pc, v1[0], v2[0], round(points * share))
        yield Piece("isotherm", np.full(v.size, Tr), isotherm.pressure(v), v, inner)
    yield Piece("isotherm", np.array([Tr]), *knots[-1])


def dome_pieces(solver: Solver, isotherms: Array) -> Iterator[Piece]:
    """The binodal and the spinodal, each up the liquid side and down the vapor side."""
    Tc = solver.fluid.Tc
    low, high = (T / Tc for T in solver.T_range)
    low = min(max(low, np.min(isotherms, initial=0.5)), high)
    # Even steps in √(1 − Tr) are even steps around the top of the dome.
    grid = 1 - np.linspace(np.sqrt(1 - low), np.sqrt(1 - high), _DOME_POINTS) ** 2
    Tr = np.unique(np.concatenate([grid[1:-1].clip(low, high), [low, high], isotherms[isotherms < 1]]))
    psat, v_liquid, v_vapor = solver.coexistence(Tr * Tc)
    _, p_liquid, liquid_limit, p_vapor, vapor_limit = solver.spinodal(Tr * Tc)
    up = np.flatnonzero(~np.isnan(psat + p_liquid))
    down = up[::-1]
    yield Piece("binodal", Tr[up], psat[up], v_liquid[up], regimes.LIQUID)
    yield Piece("binodal", Tr[down], psat[down], v_vapor[down], regimes.VAPOR)
    yield Piece("spinodal", Tr[up], p_liquid[up], liquid_limit[up], regimes.METASTABLE_LIQUID)
    yield Piece("spinodal", Tr[down], p_vapor[down], vapor_limit[down], regimes.METASTABLE_VAPOR)


def default_isotherms(model: Model) -> list[float]:
    """Reduced temperatures that show the chart well, and that the model has."""
    low, high = (T / model.fluid.Tc for T in solver_for(model).T_range)
    below = [Tr for Tr in (0.7, 0.8, 0.85, 0.9, 0.95) if low <= Tr <= high] or [(low + high) / 2]
    return below if isinstance(model, ShamsundarMurali) else [*below, 1.0, 1.1]


def _existing_isotherms(model: Model, Tr: Any) -> Array:
    """The distinct reduced temperatures asked for, each of which the model has an isotherm at."""
    isotherms = np.array(list(dict.fromkeys(plain("Tr", Tr, "").ravel().tolist())))
    for value in isotherms:
        T = number("Tr", value) * model.fluid.Tc
        try:
            saturate(model, T) if value < 1 else state(model, T, model.fluid.pc)
        except OutOfRangeError as error:
            raise OutOfRangeError(
                f"No isotherm at Tr = {value:g}: {str(error).removesuffix(SKIP_HINT)}".strip()
            ) from None
    return isotherms


@public
def zchart(model: Model, Tr: Any = None, *, pr_max: float = 1.5, points: int = 200) -> Any:
    """The Z-chart as a tidy DataFrame with the columns curve, Tr, pr, Z, v and regime.

    Each isotherm has about `points` rows by rising volume, from pr = `pr_max` to the dilute vapor. It
    holds its saturation points (as stable) and its spinodal points (as metastable) exactly. The binodal
    and the spinodal each run up the liquid side and down the vapor side.

    >>> import binodal as bn
    >>> sorted(set(bn.zchart(bn.PR("pentane"), Tr=[0.8, 0.9]).curve))
    ['binodal', 'isotherm', 'spinodal']
    """
    import pandas as pd

    solver = solver_for(model)
    isotherms = _existing_isotherms(model, default_isotherms(model) if Tr is None else Tr)
    if number("pr_max", pr_max) <= 1:
        raise OutOfRangeError(f"pr_max = {pr_max:g} would cut off the dome. It must be above 1.")
    if not isinstance(points, Integral) or points < 10:
        raise BinodalError(f"points must be a whole number from 10 up, not {points!r}.")
    with np.errstate(all="ignore"):
        pieces = [piece for value in isotherms for piece in isotherm_pieces(solver, value, pr_max, points)]
        pieces += dome_pieces(solver, isotherms)
    curves, reduced, pressures, volumes, regimes = zip(*pieces, strict=True)
    sizes = [v.size for v in volumes]
    all_Tr, p, v = map(np.concatenate, (reduced, pressures, volumes))
    if np.isnan(p + v).any():
        raise OutOfRangeError(
            f"The isotherm of {model._title} at Tr = {all_Tr[np.isnan(p + v)][0]:g} cannot be followed "
            f"from pr = {pr_max:g} to the dilute vapor. Lower pr_max, or leave that isotherm out."
        )
    return pd.DataFrame(
        {
            "curve": np.repeat(curves, sizes),
            "Tr": all_Tr,
            "pr": p / model.fluid.pc,
            "Z": p * v / (R * all_Tr * model.fluid.Tc),
            "v": v,
            "regime": regime_names(np.repeat(regimes, sizes)),
        }
    )
