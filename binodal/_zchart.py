"""The Z-chart as a table."""

from numbers import Integral
from typing import Any

import numpy as np

from binodal._saturate import saturate, state
from eos._errors import BinodalError, OutOfRangeError
from eos._fluid import Array, R
from eos._model import Model
from eos._pointwise import SKIP_HINT
from eos._quantities import number, plain
from eos._shamsundar_murali import ShamsundarMurali
from saturation._dispatch import solver_for
from saturation._regimes import regime_names
from saturation._zchart import dome_pieces, isotherm_pieces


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
