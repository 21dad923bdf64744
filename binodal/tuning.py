"""Fitting a cubic's alpha function and volume translation to data."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import FitError, ModelError, RangeWarning, Worded, require_choice, warn
from binodal.core.exports import public
from binodal.correlations.least_squares import Point, sample_points, usable_points
from binodal.eos.catalogue import fluid as find_fluid
from binodal.eos.cubic import Cubic
from binodal.eos.cubic.alpha import PRSV, Alpha, MathiasCopeman, Soave, Twu
from binodal.eos.cubic.consistency import breaches, is_consistent, steepest_twu
from binodal.eos.fluid import Fluid
from binodal.eos.reference import Reference
from binodal.saturation.saturate import saturate
from binodal.tables.frames import as_table

# A cubic cannot follow the real ΔHvap or liquid volume near Tc, and trying would spoil the rest.
_H_VAP_UP_TO, _VOLUME_UP_TO = 0.98, 0.9
_H_VAP_WEIGHTS = (0.3, 0.6, 1.0)  # beside p's; raised in turn while ΔHvap is worse than the classic alpha's
_FAR_OFF = 3.0
_COSTLY, _LOST = 2.0, 10.0  # what consistency adds to the AARD in p, in per cent
_SMALL = 2e-3  # deviations above this count linearly, as in an AARD

Data = dict[str, tuple[Array, Array]]


class _Family(NamedTuple):
    """Starting values and bounds of an alpha's coefficients, given the classic κ."""

    build: Any
    start: list[float]
    low: list[float]
    high: list[float]
    penalty: float = 0.0  # on a breach of the conditions, which `start` must meet


def _families(fluid: Fluid, kappa: float) -> dict[str, _Family]:
    def twu(slope: float, fall: float, exponent: float) -> Twu:
        # L, M and N trade against each other. These three do so far less: −α′(1), N (1 − M), and N M.
        N = exponent + fall
        return Twu((slope - fall) / exponent, exponent / N, N)

    return {
        "twu": _Family(twu, [kappa, 0.2, 1.5], [-1, -0.3, 0.4], [6, 3, 8]),
        "mathias-copeman": _Family(MathiasCopeman, [kappa, 0, 0], [-1, -20, -50], [6, 20, 50]),
        "prsv": _Family(lambda kappa1: PRSV(fluid.omega, kappa1), [0], [-5], [5]),
        "soave": _Family(Soave, [kappa], [-1], [6]),
    }


def _consistent(alpha: str, family: _Family, kappa: float) -> _Family:
    """The part of a family that meets the conditions."""

    def twu(decay: float, fall: float, share: float) -> Twu:
        exponent = share * steepest_twu(fall)
        return Twu(decay / exponent, exponent / (exponent + fall), exponent + fall)

    if alpha == "twu":
        return _Family(twu, [max(kappa - 0.2, 0.05), 0.2, 0.9], [0, 1e-6, 0.1], [6, 3, 1])
    return family._replace(start=[0.0 if alpha == "prsv" else max(kappa, 0.0), *family.start[1:]], penalty=1.0)


@dataclass(frozen=True)
class CubicFit:
    """A fitted cubic as `model`, and as `aard` its AARD in per cent in each property, over the points fitted.

    Examples:
        >>> type(bn.fit_cubic(bn.SRK, "argon", alpha="soave").model.alpha).__name__
        'Soave'
    """

    model: Cubic
    _aard: tuple[tuple[str, float], ...]
    _samples: tuple[Point, ...]

    @property
    def aard(self) -> dict[str, float]:
        return dict(self._aard)

    def to_frame(self) -> Any:
        import pandas as pd

        return pd.DataFrame({"aard": self.aard})

    def __repr__(self) -> str:
        return f"{self.model!r}\nAARD: " + ", ".join(f"{name} {value:.3g} %" for name, value in self._aard)


def _reference_table(fluid: Fluid) -> Any:
    reference = Reference(fluid)
    low = max(reference.equation.T_min, 0.45 * fluid.Tc)
    return saturate(reference, T=np.linspace(low, 0.99 * fluid.Tc, 41)).to_frame()


def _columns(fluid: Fluid, table: Any) -> Data:
    """The usable (T, values) of each property in the table."""
    T, found = table["T"].to_numpy(), {}
    for name, Tr_max in (("p", np.inf), ("h_vap", _H_VAP_UP_TO), ("v_liquid", _VOLUME_UP_TO)):
        if name in table:
            values = np.where(T <= Tr_max * fluid.Tc, table[name].to_numpy(), np.nan)
            if (keep := usable_points(fluid, name, T, values, np.ones(T.size))).any():
                found[name] = T[keep], values[keep]
    return found


@public
def fit_cubic(
    cubic: type[Cubic],
    fluid: Fluid | str,
    data: Any = None,
    *,
    alpha: str = "twu",
    translate: bool = True,
    consistent: bool = True,
) -> CubicFit:
    """Fit an alpha function, and a constant volume translation, to the reference or to a table.

    Alpha is fitted to p and, more lightly, to any h_vap up to Tr = 0.98. The translation is then fitted to any
    v_liquid up to Tr = 0.9.

    Args:
        cubic: A class, such as `PR`.
        fluid: The fluid.
        data: A DataFrame in SI or a file for `read_table`, with T and p. By default the reference equation.
        alpha: "twu", "mathias-copeman", "prsv" or "soave".
        translate: Whether to fit a translation too.
        consistent: Hold alpha to α ≥ 0, α′ ≤ 0, α″ ≥ 0 and α‴ ≤ 0, without which cv may be unphysical. If no
            such alpha follows the data, it warns and gives the free one.

    Returns:
        A `CubicFit`, whose `model` is the tuned cubic.

    Examples:
        >>> bn.fit_cubic(bn.PR, "water").aard["p"] < 0.3
        True
    """
    if not (isinstance(cubic, type) and issubclass(cubic, Cubic)):
        raise ModelError(f"fit_cubic takes a cubic's class, such as PR or SRK, not {cubic!r}.")
    found = find_fluid(fluid)
    classic = cubic(found)
    kappa = float(classic.attraction(np.ones(1))[1][0]) - 1
    families = _families(found, kappa)
    require_choice("alpha", alpha, families)
    family = families[alpha]
    columns = _columns(found, _reference_table(found) if data is None else as_table(data, found))
    count = np.unique(columns["p"][0]).size if "p" in columns else 0
    if count <= len(family.start):
        raise FitError(
            f"The {alpha} alpha needs vapor pressures at more than {len(family.start)} temperatures, not {count}."
        )
    for name in set(columns) - {"p"}:  # no alpha or translation mends these by such a factor
        ratio = float(np.median(columns[name][1] / getattr(saturate(classic, columns[name][0]), name)))
        if not 1 / _FAR_OFF < ratio < _FAR_OFF:
            raise FitError(
                f"The data's {name} is {ratio:.3g} times the classic cubic's. Check its unit: it must be SI, per mole."
            )
    fitted = _fit_balanced(classic, family, columns)
    if consistent and not is_consistent(fitted):
        fitted = _held(classic, _consistent(alpha, family, kappa), columns, fitted)
    shift = _fit_translation(cubic(found, fitted), *columns["v_liquid"]) if translate and "v_liquid" in columns else 0
    model = cubic(found, fitted, shift)
    return CubicFit(model, tuple((name, _aard(model, name, columns)) for name in columns), sample_points(*columns["p"]))


def _aard(model: Cubic, name: str, columns: Data) -> float:
    T, values = columns[name]
    return float(np.abs(getattr(saturate(model, T), name) / values - 1).mean() * 100)


def _held(classic: Cubic, family: _Family, columns: Data, free: Alpha) -> Alpha:
    """The consistent fit. For a quantum fluid such as helium there is none, since α must rise with T."""
    name, risk = classic.fluid.name, "cv, cp and the speed of sound may be unphysical."
    least, error = _aard(type(classic)(classic.fluid, free), "p", columns), np.inf
    with suppress(FitError):
        held = _fit_balanced(classic, family, columns)
        error = _aard(type(classic)(classic.fluid, held), "p", columns)
    if error > least + _LOST:
        warn(f"No consistent alpha of this form follows {name}, so this one is free, and its {risk}", RangeWarning)
        return free
    if error > least + _COSTLY:
        way = Worded("consistent=False", "--no-consistent")
        cost = f"A consistent alpha misses the vapor pressure of {name} by {error:.2g} %. With "
        warn(cost + way + f" that is {least:.2g} %, but {risk}", RangeWarning)
    return held


def _fit_balanced(classic: Cubic, family: _Family, columns: Data) -> Alpha:
    cubic, fluid = type(classic), classic.fluid
    for weight in _H_VAP_WEIGHTS:
        fitted = _fit_alpha(cubic, fluid, family, columns, weight)
        if "h_vap" not in columns or _aard(cubic(fluid, fitted), "h_vap", columns) <= _aard(classic, "h_vap", columns):
            break
    return fitted


def _fit_alpha(cubic: type[Cubic], fluid: Fluid, family: _Family, columns: Data, h_vap_weight: float) -> Alpha:
    from scipy.optimize import least_squares

    weights = {name: weight for name, weight in (("p", 1.0), ("h_vap", h_vap_weight)) if name in columns}

    def residuals(x: Array) -> Array:
        try:
            model = cubic(fluid, family.build(*x))
        except ModelError:  # no single saturation curve: steer the search away
            return np.full(sum(columns[name][0].size for name in weights), 1e3)
        ratios = (getattr(saturate(model, columns[name][0], errors="nan"), name) / columns[name][1] for name in weights)
        return np.nan_to_num(
            np.concatenate([w * np.log(r) for w, r in zip(weights.values(), ratios, strict=True)]), nan=1e3
        )

    def penalised(x: Array) -> Array:
        return np.append(residuals(x), family.penalty * breaches(family.build(*x)))

    options = {"bounds": (family.low, family.high), "loss": "soft_l1", "f_scale": _SMALL, "ftol": 1e-6}
    start = np.clip(family.start, family.low, family.high)
    result = least_squares(penalised if family.penalty else residuals, start, **options)
    x, converged = result.x, result.success or family.penalty  # a penalty has corners, at which a search may linger
    if family.penalty:
        x = _drawn_back(family, start, x)
    if not converged or np.median(np.abs(residuals(x))) > 0.3:
        raise FitError(f"No alpha of this form follows the data for {fluid.name}. Check its units, and Tc and pc.")
    return family.build(*x)


def _drawn_back(family: _Family, start: Array, found: Array) -> Array:
    """A penalty leaves a small breach. This is the nearest point on the way back to the start that has none."""
    for share in (0, *np.geomspace(1e-6, 1, 60)):
        if is_consistent(family.build(*(x := found + share * (start - found)))):
            return x
    raise FitError("No alpha of this form is consistent.")


def _fit_translation(model: Cubic, T: Array, v_liquid: Array) -> float:
    """The shift with the least AARD, which is a weighted median."""
    excess = saturate(model, T).v_liquid - v_liquid
    return float(np.quantile(excess, 0.5, weights=1 / v_liquid, method="inverted_cdf"))
