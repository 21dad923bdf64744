"""Fitting a correlation's form to data, and keeping the result."""

import re
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from binodal.core.display import html_table, text_table
from binodal.core.errors import FitError, MissingInputError, Worded
from binodal.core.exports import public
from binodal.core.files import PathLike, write_whole
from binodal.core.labels import paired
from binodal.core.quantities import number
from binodal.correlations import storage
from binodal.correlations.correlation import Correlation, fluid_or_unnamed
from binodal.correlations.definition import UNITS
from binodal.correlations.least_squares import Fitted, Point, fit_form, form_of
from binodal.correlations.own import Formula
from binodal.eos.fluid import ATMOSPHERE, CONSTANTS, Fluid

_FIXED_UNITS = {name: unit for name, (unit, _) in CONSTANTS.items()} | {"T_ref": "K", "h_ref": "J/mol"}


@dataclass(frozen=True, repr=False)
class Fit(Correlation):
    """A fitted correlation. Its deviations are in per cent, unweighted, over the points that were fitted.

    `aard` is the average absolute relative deviation, and `rms` the root mean square.

    Examples:
        >>> r = bn.fit("antoine", None, [300, 320, 340, 360], [3536.8, 10546, 27188, 62194])
        >>> {name: round(value) for name, value in r.antoine_constants("mmHg,degC").items()}
        {'A': 8, 'B': 1713, 'C': 232}
    """

    _fitted: Fitted

    @property
    def parameters(self) -> dict[str, float]:
        """The coefficients, which `correlation()` takes by these names."""
        return {name: self.inputs[name] for name in self._curve.definition.coefficients}

    @property
    def standard_errors(self) -> dict[str, float]:
        """NaN if there were only as many points as coefficients."""
        return dict(zip(self.parameters, self._fitted.standard_errors, strict=True))

    @property
    def n(self) -> int:
        return self._fitted.n

    @property
    def aard(self) -> float:
        return self._fitted.aard

    @property
    def rms(self) -> float:
        return self._fitted.rms

    @property
    def max_deviation(self) -> float:
        return self._fitted.max_deviation

    @property
    def anchor(self) -> Point | None:
        """The (T, value) that the fit was made to pass through."""
        return self._fitted.anchor

    def to_frame(self) -> Any:
        """The coefficients and their standard errors."""
        import pandas as pd

        return pd.DataFrame({"value": self.parameters, "standard_error": self.standard_errors})

    def save(self, path: PathLike) -> None:
        """Write JSON that `load_fit` opens, in this and every later release."""
        write_whole(path, storage.dumps(self._fitted))

    def _table(self) -> tuple[str, list[str], list[list[str]]]:
        title = (
            f"{self.name} fitted to {self.n} points of {self.property} for {self.fluid.name}, "
            f"{self.T_range[0]:.6g} to {self.T_range[1]:.6g} K: AARD {self.aard:.3g} %, "
            f"RMS {self.rms:.3g} %, maximum {self.max_deviation:.3g} %"
        )
        rows = [[name, f"{value:.10g}", f"{self.standard_errors[name]:.2g}"] for name, value in self.parameters.items()]
        fixed = {**({"Tc": self.fluid.Tc} if self._curve.definition.reduced else {}), **self.inputs}
        fixed |= {"pc": self.fluid.pc} if self.property == "p" else {}
        named = [name for name in fixed if name not in self.parameters and re.search(rf"\b{name}\b", self.equation)]
        rows += [
            [name, f"{fixed[name]:.10g}", f"given, in {_FIXED_UNITS[name]}".removesuffix(", in ")] for name in named
        ]
        return title, ["parameter", "value", "standard error"], rows

    def __repr__(self) -> str:
        return f"{text_table(*self._table())}\n{self.equation}"

    def _repr_html_(self) -> str:
        return f"{html_table(*self._table())}<p><code>{escape(self.equation)}</code></p>"


def _anchor_point(anchor: Any, fluid: Fluid, quantity: str) -> Point:
    if anchor is True or (isinstance(anchor, str) and anchor == "boiling"):
        value = {"p": ATMOSPHERE, "h_vap": fluid.h_vap_boil}.get(quantity)
        if fluid.T_boil is None or value is None:
            lacking = "T_boil" if fluid.T_boil is None else f"{quantity}_boil"
            raise MissingInputError(
                f"{fluid.name} lacks {lacking}, so give "
                + Worded("the anchor", "--anchor")
                + f" as a pair (T, {quantity})."
            )
        return fluid.T_boil, value
    if not isinstance(anchor, tuple | list | np.ndarray) or len(anchor) != 2:
        raise FitError(f'anchor must be True or "boiling", or a pair (T, {quantity}), not {anchor!r}.')
    T, value = (number("The anchor's T", anchor[0], "K"), number("The anchor's value", anchor[1], UNITS[quantity]))
    if T <= 0 or T >= fluid.Tc or value <= 0:
        raise FitError(f"The anchor ({T:g} K, {value:g}) must be below Tc ({fluid.Tc:g} K), with a positive value.")
    return T, value


@public
def fit(
    form: str | Formula, fluid: Fluid | str | None, T: Any, values: Any, *, anchor: Any = None, weights: Any = None
) -> Fit:
    """Fit a form by least squares, in ln p or in relative deviation. Our forms need no starting values.

    Args:
        form: A fittable name from `list_correlations()`, or your own `formula`.
        fluid: The fluid. None will do for a form in T alone, such as `antoine`.
        T: Temperatures in K. Series are paired by their labels.
        values: p in Pa, h_vap in J/mol or v_liquid in m³/mol, whichever the form gives.
        anchor: True holds the curve to the fluid's normal boiling point, and a pair (T, value) to that point.
        weights: They multiply the squared deviations.

    Examples:
        >>> s = bn.saturate(bn.PR("propane"), T=range(200, 360, 10))
        >>> bn.fit("wagner", "propane", s.T, s.p).aard < 0.05
        True
    """
    found, anchored = fluid_or_unnamed(fluid), anchor is not None and anchor is not False
    definition = form_of(form, anchored)
    weighted = {} if weights is None else {"weights": (weights, "")}
    arrays = paired({"T": (T, "K"), "values": (values, UNITS[definition.quantity]), **weighted})
    arrays += [np.ones(arrays[0].shape)] * (weights is None)
    if len({array.shape for array in arrays}) > 1:
        shapes = " and ".join(str(array.shape) for array in arrays[: 2 + (weights is not None)])
        raise FitError(f"T, the values and any weights must have one shape, not {shapes}.")
    point = _anchor_point(anchor, found, definition.quantity) if anchored else None
    fitted = fit_form(definition, found, arrays[0].ravel(), arrays[1].ravel(), arrays[2].ravel(), point)
    return Fit(fitted.curve, fitted)


@public
def load_fit(path: PathLike) -> Fit:
    """Open a fit written by `Fit.save`. It gives the same numbers exactly, whatever the catalogue now holds.

    Args:
        path: The JSON file.

    Examples:
        >>> bn.fit("antoine", None, [300, 320, 340], [3536.8, 10546, 27188]).save("water.json")
        >>> round(bn.load_fit("water.json")(320.0))
        10546
    """
    fitted = storage.loads(Path(path).expanduser().read_bytes(), str(path))
    return Fit(fitted.curve, fitted)
