"""Columns of SI numbers in the units that a reader wants."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from binodal.core.result import Result
from binodal.core.unit_system import UnitSystem
from binodal.eos.fluid import Fluid

NAMES = {
    "T": "Temperature",
    "p": "Vapor pressure",
    "h_vap": "Enthalpy of vaporization",
    "v_liquid": "Liquid volume",
    "v_vapor": "Vapor volume",
    "z_liquid": "Compressibility factor of the liquid",
    "z_vapor": "Compressibility factor of the vapor",
    "delta_z": "Change in Z at vaporization",
    "sigma": "Surface tension",
    "delta_cv": "Change in the two-phase heat capacity",
}


class Column(NamedTuple):
    """`unit` is SI as pint reads it, or None for words and counts."""

    name: str
    values: Any
    unit: str | None = None


def columns_of(result: Result, names: Iterable[str] | None = None) -> list[Column]:
    flat = result._flat(list(names or result._names()))
    return [Column(name, values, result._fields[name].unit) for name, values in flat.items()]


def cell(value: Any) -> str:
    """A value for people: six digits, no minus on zero, and nothing for NaN."""
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value + 0.0:.6g}"
    return "" if value is None else str(value)


class Units(UnitSystem):
    """With what tables need."""

    def convert(self, column: Column) -> tuple[str, Any]:
        """The column's header, such as "p [kPa]", and its values."""
        name = self.unit(column.unit)[0]
        return f"{column.name} [{name}]" if name else column.name, self.shown(column.values, column.unit or "")

    def table(self, columns: Iterable[Column]) -> tuple[list[str], list[list[str]]]:
        """A header and rows of text."""
        header, values = zip(*(self.convert(_without_noise(column)) for column in columns), strict=True)
        return list(header), [[cell(value) for value in row] for row in zip(*values, strict=True)]


def _without_noise(column: Column) -> Column:
    """At a datum, h and s are zero but for rounding."""
    if column.unit in ("J/mol", "J/(mol*K)") and "residual" not in column.name:
        return column._replace(values=np.where(np.abs(column.values) < 1e-7, 0.0, column.values))
    return column


def constant_rows(fluid: Fluid, units: Units) -> list[list[str]]:
    """`Fluid.rows`, in these units."""
    return [list(row) for row in fluid.rows(lambda value, unit: units.of(fluid).text(value, unit, 7))]
