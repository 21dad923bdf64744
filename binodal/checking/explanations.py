"""What would account for a fault: another unit, another fluid, another T, or two rows that changed places."""

from itertools import combinations
from typing import Any

import numpy as np

from binodal.checking.measures import Measure
from binodal.checking.printed import Printed
from binodal.core.arrays import Array
from binodal.core.units import DENSITY, ENERGY, ENTROPY, PRESSURE, VOLUME, parse_unit
from binodal.eos.catalogue import catalogue
from binodal.eos.model.named import best_model
from binodal.saturation.saturate import saturate

_USUAL_UNITS = {
    PRESSURE: "Pa hPa kPa MPa bar atm mmHg psia",
    ENERGY: "J/mol kJ/mol J/kg kJ/kg Btu/lb kcal/kg cal/mol kcal/mol Btu/lbmol",
    ENTROPY: "J/(mol*K) kJ/(kg*K) J/(kg*K) Btu/(lb*degR)",
    VOLUME: "m3/mol L/mol cm3/mol m3/kg L/kg ft3/lb",
    DENSITY: "mol/m3 mol/L kg/m3 g/cm3 lb/ft3",
}
_LEFT = 0.05  # of a deviation, which its explanation may leave
_NEAREST_FLUIDS = 6


def _miss(values: Array, expected: Array) -> float:
    """The median, as a logarithm."""
    sizes = np.abs(np.log(values / expected))
    return float(np.median(sizes[np.isfinite(sizes)])) if np.isfinite(sizes).any() else np.inf


def other_unit(measure: Measure) -> str | None:
    column = measure.column
    printed, misses = column.as_printed(column.values), {}
    for text in _USUAL_UNITS.get(column.unit.kind, "").split():
        unit = parse_unit(text, column.unit.kind)
        if column.fluid.molar_mass or not unit.by_mass:
            values = unit.to_si(printed, column.fluid)
            misses[text] = _miss(1 / values if unit.kind == DENSITY else values + column.ambient, measure.expected)
    best = min(misses, key=misses.__getitem__, default=None)
    return best if best and misses[best] < min(0.02, _LEFT * _miss(column.values, measure.expected)) else None


def other_fluid(pressures: Measure, T: Array) -> str | None:
    """Among those whose acentric factor puts them nearest."""
    some = slice(None, None, T.size // 100 + 1)
    T, p, own = T[some], pressures.column.values[some], _miss(pressures.column.values, pressures.expected)
    possible = [each for each in catalogue() if each.reference and each.Tc > np.nanmedian(T)]
    possible.sort(key=lambda each: _miss(p, each.pc * 10 ** (7 / 3 * (1 + each.omega) * (1 - each.Tc / T))))
    misses = {each.name: _miss(p, saturate(best_model(each), T, errors="nan").p) for each in possible[:_NEAREST_FLUIDS]}
    best = min(misses, key=misses.__getitem__, default=None)
    return best if best and misses[best] < min(0.005, _LEFT * own) else None


def temperature_for(pressure: Printed, rows: Any) -> Array:
    """At which these rows' pressures are the reference's; NaN without one."""
    if not pressure.fluid.reference:
        return np.full(len(rows), np.nan)
    return saturate(best_model(pressure.fluid), p=pressure.values[rows], errors="nan").T


def fits_at(T: float, stated: float, measures: list[Measure], k: int) -> bool:
    """Whether that T accounts for row k in each of these columns."""
    model = best_model(measures[0].column.fluid)
    there, here = (saturate(model, each, errors="nan") for each in (T, stated))
    return all(
        abs(getattr(there, role) - getattr(here, role) - (gap := each.column.values[k] - each.expected[k]))
        < 2 * _LEFT * abs(gap) + each.slack[k]
        for each in measures
        for role in [each.column.role]
    )


def swapped(wrong: dict[int, list[Measure]]) -> list[tuple[int, int]]:
    """The pairs of rows in which each has the other's values. `wrong` holds each row's faulty columns."""

    def has_values_of(i: int, j: int) -> bool:
        return all(
            abs(each.column.values[i] - each.expected[j])
            < _LEFT * abs(each.expected[i] - each.expected[j]) + each.slack[i]
            for each in wrong[i]
        )

    return [(i, j) for i, j in combinations(wrong, 2) if has_values_of(i, j) and has_values_of(j, i)]
