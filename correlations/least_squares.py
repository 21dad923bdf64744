"""Fitting a form to data: relative deviations, or ln p, by least squares.

Coefficients in which the form is linear are solved for exactly at every step (variable projection), so
a linear form needs no iteration, and the others search only over their exponents.
"""

import contextlib
import dataclasses
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import DataWarning, FitError, warn
from binodal.core.taylor import Taylor
from binodal.correlations.curve import Curve, bind_definition, definitions
from binodal.correlations.definition import Definition
from binodal.correlations.own import Formula
from binodal.correlations.registry import DEFINITIONS
from binodal.eos.fluid import TC_ROUNDING, Fluid

Point = tuple[float, float]

_SINGULAR = 1e-12


@dataclass(frozen=True)
class Fitted:
    """A fitted curve and how well it fits. Deviations are in per cent; `samples` are a few of its data."""

    curve: Curve
    standard_errors: tuple[float, ...]
    n: int
    aard: float
    rms: float
    max_deviation: float
    anchor: Point | None
    samples: tuple[Point, ...]


def fittable(quantity: str | None = None) -> list[str]:
    return [name for name, each in DEFINITIONS.items() if each[0].coefficients and quantity in (None, each[0].quantity)]


def form_of(name: str | Formula, anchored: bool) -> Definition:
    """The form to fit. With an anchor, that is Lee & Park's anchored equation where they give one."""
    forms = [definition for definition in definitions(name) if definition.coefficients]
    if not forms:
        raise FitError(
            f"{definitions(name)[0].name} has no coefficients to fit. The forms that do: {', '.join(fittable())}."
        )
    return max(forms, key=lambda form: bool(form.reference) == anchored)


def sample_points(T: Array, values: Array) -> tuple[Point, ...]:
    """Enough of the data to recognise it later, when a fit is compared with a baseline."""
    chosen = np.unique(np.linspace(0, T.size - 1, 5).astype(int))
    return tuple(zip(T[chosen].tolist(), values[chosen].tolist(), strict=True))


def usable_points(fluid: Fluid, quantity: str, T: Array, values: Array, weights: Array) -> Any:
    """Which points to fit. Missing ones and the critical point, where ΔHvap is 0, carry no information."""
    present = ~np.isnan(T + values + weights) & (weights != 0)
    near_critical = np.abs(T / fluid.Tc - 1) <= TC_ROUNDING
    critical = (
        near_critical & ((T >= fluid.Tc) | (values == 0)) if quantity == "h_vap" else near_critical & (T > fluid.Tc)
    )
    rules = {
        "T must be in kelvin, above 0" + f" and at most Tc ({fluid.Tc:.7g} K)" * (fluid.Tc > 0): (T > 0)
        & (T < np.inf)
        & ~(T > fluid.Tc),
        f"{quantity} must be finite and positive": (values > 0) & (values < np.inf),
        "weights must be finite and not negative": (weights > 0) & (weights < np.inf),
    }
    for rule, holds in rules.items():
        if (bad := present & ~critical & ~holds).any():
            k = bad.argmax()
            raise FitError(f"Point {k} (T = {T[k]:g} K, {quantity} = {values[k]:g}) cannot be fitted: {rule}.")
    if (dropped := present & critical & (values != 0)).any():
        more, first = dropped.sum() > 1, f"{T[dropped].min():.7g} K"
        points = f"{dropped.sum()} points from {first} up are" if more else f"point at {first} is"
        warn(
            f"The {points} at or just above Tc ({fluid.Tc:.7g} K), and {'were' if more else 'was'} left out.",
            DataWarning,
        )
    return present & ~critical


class _Problem:
    """Weighted residuals of one form on one set of data, perhaps forced through an anchor."""

    def __init__(self, start: Curve, T: Array, values: Array, weights: Array, constraint: Point | None) -> None:
        self.form, self.inputs = start.definition, dict(start.inputs)
        guesses = self.form.start_from_data(T, values, start.fluid) if self.form.start_from_data else {}
        self.starts = {name: guesses[name][:1] if name in guesses else each for name, each in self.form.starts.items()}
        # With no linear coefficient to meet an anchor, the first of the others is solved for it.
        self.pinned = next(iter(self.starts)) if constraint and not self.form.linear else None
        self.pinned_start = self.starts.pop(self.pinned)[0] if self.pinned else 0.0
        self.least = [guesses[name][1] if name in guesses else -np.inf for name in self.starts]
        self.constrained = constraint is not None
        if constraint:  # the anchor rides along as the last point
            T, values, weights = (np.append(T, constraint[0]), np.append(values, constraint[1]), np.append(weights, 0))
        self.Tr = T / start.Tc
        self.target = np.log(values / start.pc) if self.form.quantity == "p" else values
        self.scale = np.sqrt(weights / weights.max()) / (1 if self.form.quantity == "p" else values)

    def _formula(self, coefficients: dict[str, Any]) -> Any:
        return self.form.formula(self.Tr, **(self.inputs | coefficients))

    def project(self, nonlinear: Any) -> tuple[dict[str, float], Array]:
        """The best coefficients with these values of the nonlinear ones, and the residuals."""
        known = dict(zip(self.starts, map(float, nonlinear), strict=True)) | dict.fromkeys(self.form.linear, 0.0)
        if self.pinned:
            known[self.pinned] = self._through_anchor(known, self.pinned)
        base = self._formula(known)
        if self.form.linear:
            columns = np.array([self._formula(known | {name: 1.0}) - base for name in self.form.linear]).T
            known |= zip(self.form.linear, self._solve(columns, self.target - base).tolist(), strict=True)
        return known, (self._formula(known) - self.target) * self.scale

    def _through_anchor(self, known: dict[str, float], name: str) -> float:
        """By Newton's method in logarithms, in which our forms are straight lines."""
        value = self.pinned_start
        for _ in range(20):
            found = self._formula(known | {name: Taylor.variable(value, 1)})
            at, slope, wanted = found.c[0][-1], (found.c[1] + 0 * self.Tr)[-1], self.target[-1]
            if abs(at - wanted) < 1e-14 * max(abs(wanted), self.form.quantity == "p"):
                return value
            plain = value + (wanted - at) / slope
            value = float(plain if self.form.is_own else value * (wanted / at) ** (at / (value * slope)))
        return np.nan

    def _solve(self, columns: Array, wanted: Array) -> Array:
        size = np.abs(columns * self.scale[:, None]).max(axis=0)
        if not np.all(np.isfinite(size) & (size > 0)) or not np.isfinite(wanted).all():
            return np.full(size.shape, np.nan)
        columns = columns / size
        fixed = columns[-1] * wanted[-1] / (columns[-1] @ columns[-1]) if self.constrained else 0 * size
        free = self._free_directions(columns)
        design = columns @ free * self.scale[:, None]
        return (fixed + free @ np.linalg.lstsq(design, (wanted - columns @ fixed) * self.scale)[0]) / size

    def _free_directions(self, columns: Array) -> Array:
        """The changes of the coefficients that leave the value at the anchor alone."""
        return np.linalg.svd(columns[-1:])[2][1:].T if self.constrained else np.eye(columns.shape[1])

    def best(self) -> tuple[dict[str, float], Array]:
        from scipy.optimize import least_squares

        if not self.starts:
            return self.project(())
        tight = {
            "xtol": 1e-14,
            "ftol": 1e-14,
            "gtol": None,
            "x_scale": "jac",
            "max_nfev": 2000,
            "bounds": (self.least, np.inf),
        }
        starts = [start for start in product(*self.starts.values()) if np.isfinite(self.project(start)[1]).all()]
        found = []
        for start in starts:
            for method in ("trf", "dogbox"):  # the first only creeps towards a minimum that lies on a bound
                with contextlib.suppress(ValueError):  # a step left the formula's domain
                    found.append(least_squares(lambda x: self.project(x)[1], start, "3-point", method=method, **tight))
                    if found[-1].success:
                        break
                    start = found[-1].x
        if not any(result.success for result in found):
            raise FitError(f"The fit of {self.form.name} did not converge. Check the data and its units.")
        return self.project(min((result for result in found if result.success), key=lambda result: result.cost).x)

    def standard_errors(self, coefficients: dict[str, float], residuals: Array) -> Array:
        """From the exact Jacobian. NaN if there are no more points than coefficients."""
        series = (
            self._formula(coefficients | {name: Taylor.variable(coefficients[name], 1)})
            for name in self.form.coefficients
        )
        jacobian = np.array([each.derivative(1) + 0 * self.Tr for each in series]).T
        size = np.abs(jacobian * self.scale[:, None]).max(axis=0)
        degenerate = FitError(
            f"These points do not determine the coefficients of {self.form.name}. "
            "Spread them over a wider range of temperature, or fit a form with fewer coefficients."
        )
        if not np.all(np.isfinite(size) & (size > 0)):
            raise degenerate
        free = self._free_directions(jacobian / size)
        _, singular, right = np.linalg.svd(jacobian / size @ free * self.scale[:, None], full_matrices=False)
        if singular.size and singular[-1] < _SINGULAR * singular[0]:
            raise degenerate
        spare = np.count_nonzero(self.scale) - singular.size
        variance = residuals @ residuals / spare if spare else np.nan
        return np.sqrt(variance * ((free @ right.T / singular) ** 2).sum(axis=1)) / size


def fit_form(form: Definition, fluid: Fluid, T: Array, values: Array, weights: Array, anchor: Point | None) -> Fitted:
    keep = usable_points(fluid, form.quantity, T, values, weights)
    T_high = np.fmin(np.max(T, where=keep | ((values == 0) & (weights > 0) & (T > 0)), initial=0), fluid.Tc)
    T, values, weights = T[keep], values[keep], weights[keep]
    constraint = None if form.reference else anchor
    given = {"T_ref": anchor[0], "h_ref": anchor[1]} if anchor and form.reference else {}
    needed = len(form.coefficients) - bool(constraint)
    # Every one of these forms passes through its anchor, and Wagner's through the critical point too.
    informative = np.setdiff1d(T, [anchor[0] if anchor else 0, fluid.Tc if "Tc" not in form.inputs else 0]).size
    if informative < max(needed, 1):
        raise FitError(
            f"{form.name} has {needed} coefficients to fit, so it needs at least {needed} points at different "
            f"temperatures below Tc{', besides the anchor' if anchor else ''}. There are {informative}."
        )
    with np.errstate(all="ignore"):
        start = bind_definition(form, fluid, given | dict.fromkeys(form.coefficients, 1.0))
        problem = _Problem(start, T, values, weights, constraint)
        coefficients, residuals = problem.best()
        errors = problem.standard_errors(coefficients, residuals)
        T_range = (float(min(T.min(), anchor[0] if anchor else np.inf)), float(max(T_high, anchor[0] if anchor else 0)))
        curve = dataclasses.replace(bind_definition(form, fluid, given | coefficients), T_range=T_range)
        deviations = np.abs(curve.values(T) / values - 1) * 100
    statistics = (float(deviations.mean()), float(np.sqrt(np.mean(deviations**2))), float(deviations.max()))
    return Fitted(curve, tuple(errors.tolist()), T.size, *statistics, anchor, sample_points(T, values))
