"""Correlations as users call them: ranges, shapes and units, once around every formula."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import BinodalError, MissingInputError, RangeWarning, warn
from binodal.core.exports import public
from binodal.core.pointwise import Calculation, Columns, Errors, column, evaluate, run
from binodal.core.quantities import number
from binodal.core.result import pretty_unit
from binodal.core.roots import Branch
from binodal.correlations.curve import Curve, bind
from binodal.correlations.definition import UNITS, Definition
from binodal.correlations.registry import DEFINITIONS
from binodal.correlations.vapor_pressure import triple_coordinates
from binodal.eos.catalogue import fluid as find_fluid
from binodal.eos.fluid import CONSTANTS, Fluid

_INPUT_UNITS = {name: unit for name, (unit, _) in CONSTANTS.items()} | {
    "T_ref": "K",
    "h_ref": "J/mol",
    "h_acentric": "J/mol",
}
_COMPILED_FROM = 50_000  # points; below this, numpy is done before numba has loaded
_SLACK = 1e-9  # so that the triple point itself, however it was rounded, is in range


@public
@dataclass(frozen=True, repr=False)
class Correlation:
    """An explicit formula for one fluid. Call it with temperatures in K; it returns SI molar values."""

    _curve: Curve

    @property
    def name(self) -> str:
        return self._curve.definition.name

    @property
    def fluid(self) -> Fluid:
        """The fluid, with any constants that the caller or the source's own table replaced."""
        return self._curve.fluid

    @property
    def source(self) -> str:
        return self._curve.definition.source

    @property
    def inputs(self) -> dict[str, Any]:
        """The value of each input of the formula."""
        return {name: Correlation(value) if isinstance(value, Curve) else value for name, value in self._curve.inputs}

    @property
    def T_range(self) -> tuple[float, float]:
        """The published or fitted range in K. It starts at 0 if the lower end is not known for this fluid."""
        return self._curve.T_range

    @property
    def _unit(self) -> str:
        return UNITS[self.property]

    def __call__(self, T: Any, *, errors: Errors = "raise") -> Any:
        return evaluate(self._values, self._explain, {"T": (T, "K")}, (self.property, self._unit), errors)

    def derivative(self, T: Any, order: int = 1, *, errors: Errors = "raise") -> Any:
        """The exact first or second derivative in T."""
        _require_order(order)
        unit = f"{self._unit or '1'}/K**{order}"
        compute = partial(self._values, order=order)
        return evaluate(compute, self._explain, {"T": (T, "K")}, (f"d{order}_{self.property}", unit), errors)

    def ln_pr(self, Tr: Any, order: int = 0, *, errors: Errors = "raise") -> Any:
        """For a vapor pressure, Velasco's f(Tr) = ln(p/pc), or f′ or f″, the derivatives in Tr."""
        _require_order(order)
        if self.property != "p":
            raise BinodalError(f"ln_pr is for vapor pressures, and {self.name} gives {self.property}.")
        compute = partial(self._ln_pr, order=order)
        return evaluate(compute, self._explain_reduced, {"Tr": (Tr, "")}, ("ln_pr", ""), errors)

    def inverse(self, value: Any, *, errors: Errors = "raise") -> Any:
        """The temperature at which the correlation has this value, on the branch that ends at Tc."""
        inputs = {self.property: (value, self._unit)}
        return evaluate(self._temperatures, self._explain_inverse, inputs, ("T", "K"), errors)

    def _values(self, T: Array, order: int = 0) -> Array:
        if self._curve.definition.compiled and not order and T.size >= _COMPILED_FROM:
            from binodal.correlations.compiled import compiled_values

            values = compiled_values(self._curve, T)
        else:
            values = self._curve.values(T, order)
        self._warn_outside(T, values)
        return values

    def _ln_pr(self, Tr: Array, order: int) -> Array:
        values = self._curve.raw(Tr * self.fluid.Tc, order)
        self._warn_outside(Tr * self.fluid.Tc, values)
        return values

    def _outside(self, T: Array) -> Any:
        low, high = self.T_range
        return (T < low * (1 - _SLACK)) | (T > high * (1 + _SLACK))

    def _warn_outside(self, T: Array, values: Array) -> None:
        low, high = self.T_range
        # Most calls are in range; one quick pass shows it. Above Tc there is an error instead.
        if T.min(initial=np.inf) >= low and (high == self.fluid.Tc or T.max(initial=0) <= high):
            return
        if (outside := self._outside(T) & ~np.isnan(values)).any():
            more = f" and {outside.sum() - 1} more" if outside.sum() > 1 else ""
            warn(
                f"{self.name} holds for {self.fluid.name} from {low:.6g} to {high:.6g} K, "
                f"and was extrapolated to {T[outside][0]:.6g} K{more}.",
                RangeWarning,
            )

    def _branch(self) -> Branch:
        """Of the formula's own value: ln p does not underflow."""
        return Branch(self._curve.raw, 1e-3 * self.fluid.Tc, self.fluid.Tc)

    def _temperatures(self, values: Array) -> Array:
        targets = np.log(values / self.fluid.pc) if self.property == "p" else values
        # The value at Tc, taken through exp and back, may have moved a rounding past the end of the branch.
        at_critical = values == self._curve.values(np.array([self.fluid.Tc]))
        T = np.where(at_critical, self.fluid.Tc, self._branch().invert(targets))
        self._warn_outside(T, T)
        return T

    def _explain(self, T: float) -> str:
        name, Tc = self.fluid.name, self.fluid.Tc
        if Tc < T < math.inf:
            return f"is above the critical temperature of {name} ({Tc:.10g} K), where {self.name} ends."
        if not 0 < T < math.inf:
            return f"is impossible: T is in kelvin, and {self.name} needs 0 < T ≤ {Tc:.7g} K for {name}."
        if T == Tc:
            return f"is the critical temperature, where this value of {self.name} is infinite or undefined."
        return f"has no real value in {self.name} for {name}."

    def _explain_reduced(self, Tr: float) -> str:
        return self._explain(Tr * self.fluid.Tc)

    def _explain_inverse(self, value: float) -> str:
        low, high = self._branch().limits
        if self.property == "p":
            low, high = self.fluid.pc * np.exp([low, high])
        span = f"{low:.7g} to {high:.7g} {pretty_unit(self._unit)}".strip()
        return f"is never reached: for {self.fluid.name}, {self.name} runs from {span}."

    def __repr__(self) -> str:
        low, high = self.T_range
        return f"<{self.name}: {self.property} of {self.fluid.name}, {low:.6g} to {high:.6g} K; {self.source}>"

    @property
    def property(self) -> str:
        """What it gives: "p", "h_vap", "delta_z" or "delta_cv"."""
        return self._curve.definition.quantity


def _require_order(order: Any) -> None:
    if order not in (0, 1, 2) or isinstance(order, float):
        raise BinodalError(f"order must be 0, 1 or 2, not {order!r}.")


@public
def correlation(name: str, fluid: Fluid | str, **inputs: Any) -> Correlation:
    """A correlation by name, for a fluid. `list_correlations()` gives the names and their inputs.

    Inputs given here replace the fluid's constants and the formula's defaults. `T_ref` and `h_ref` set the
    point that an enthalpy correlation passes through; `over` is the vapor-pressure correlation, by name or
    itself, behind ΔZ and Δcv.

    >>> round(correlation("ambrose-walton", "propane")(300.0) / 1e5, 2)
    9.98
    """

    def checked(key: str, value: Any) -> Any:
        if key == "over":
            return value._curve if isinstance(value, Correlation) else value
        return number(key, value, _INPUT_UNITS.get(key, ""))

    return Correlation(bind(name, find_fluid(fluid), {key: checked(key, value) for key, value in inputs.items()}))


def _input_names(definition: Definition) -> str:
    defaults = {name: f"{name}={value}" for name, value in definition.inputs.items() if value is not None}
    fixed = ["Tc", "pc"] if definition.quantity == "p" else ["Tc"]
    shown = definition.origins | defaults
    return ", ".join(dict.fromkeys([*fixed, *(shown.get(name, name) for name in definition.inputs)]))


@public
def list_correlations() -> Any:
    """A DataFrame of every correlation: name, property, inputs, range, source, and whether `fit` takes it.

    Where a name has two formulas, their inputs and sources are joined by "or".
    """
    import pandas as pd

    rows = [
        {
            "name": name,
            "property": variants[0].quantity,
            "inputs": "; or ".join(map(_input_names, variants)),
            "range": variants[0].range.text,
            "source": "; or ".join(definition.source for definition in variants),
            "fittable": bool(variants[0].coefficients),
        }
        for name, variants in DEFINITIONS.items()
    ]
    return pd.DataFrame(sorted(rows, key=lambda row: list(UNITS).index(str(row["property"]))))


def _coordinates(fluid: Fluid, Trt: float, ln_prt: float, T: Array, p: Array) -> Columns:
    Tr = np.where((T > 0) & (T <= fluid.Tc) & (p > 0) & (p < np.inf), T / fluid.Tc, np.nan)
    return triple_coordinates(Tr, np.log(p / fluid.pc), Trt, ln_prt)


@public
def triple_point_coordinates(fluid: Fluid | str, T: Any, p: Any, *, errors: Errors = "raise") -> tuple[Any, Any]:
    """(t, φ) of vapor-pressure data: both are 0 at the critical point and 1 at the triple point, and
    Clausius–Clapeyron is the line φ = t. Velasco, Román & White (2009), eqs 8 and 9."""
    found = find_fluid(fluid)
    if found.T_triple is None or found.p_triple is None:
        raise MissingInputError(f"The (t, φ) coordinates need T_triple and p_triple, which {found.name} lacks.")
    compute = partial(_coordinates, found, found.T_triple / found.Tc, math.log(found.p_triple / found.pc))
    reason = f"is no saturated state of {found.name}: it needs 0 < T ≤ {found.Tc:.7g} K, and a positive p."
    columns, form = run(Calculation(compute, lambda *_: reason), {"T": (T, "K"), "p": (p, "Pa")}, errors)
    return column(columns, form, lambda c: c[0], "t", ""), column(columns, form, lambda c: c[1], "phi", "")
