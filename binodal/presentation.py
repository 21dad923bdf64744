"""Columns of SI numbers in the units that a reader wants."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from binodal.core.errors import UnitError
from binodal.core.result import Result
from binodal.core.units import ENERGY, PRESSURE, TEMPERATURE, VOLUME, Unit, parse_unit
from binodal.eos.fluid import Fluid

PRESETS = {
    "molar": "K,kPa,L/mol,kJ/mol",
    "mass": "K,kPa,m3/kg,kJ/kg",
    "si": "K,Pa,m3/mol,J/mol",
    "us": "degF,psia,ft3/lb,Btu/lb",
}

# SI unit: (kind, its power, the power of a temperature difference that divides it)
_DIMENSIONS = {
    "K": (TEMPERATURE, 1, 0),
    "Pa": (PRESSURE, 1, 0),
    "Pa/K": (PRESSURE, 1, 1),
    "Pa/K**2": (PRESSURE, 1, 2),
    "1/Pa": (PRESSURE, -1, 0),
    "m**3/mol": (VOLUME, 1, 0),
    "J/mol": (ENERGY, 1, 0),
    "J/(mol*K)": (ENERGY, 1, 1),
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
    """A value for people: six digits, and nothing for NaN."""
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.6g}"
    return "" if value is None else str(value)


@dataclass(frozen=True)
class Units:
    """A unit, with its name, for each kind of quantity."""

    chosen: Mapping[str, tuple[str, Unit]]
    fluid: Fluid | None

    @classmethod
    def parse(cls, text: str, fluid: Fluid | None = None) -> "Units":
        """From presets and units separated by commas, as in "mass,degC,bar". Later ones win."""
        chosen = {}
        entries = [PRESETS.get(entry.strip().lower(), entry) for entry in ["molar", *text.split(",")]]
        for word in (word for entry in entries for word in entry.split(",")):
            try:
                unit = parse_unit(word, TEMPERATURE, PRESSURE, VOLUME, ENERGY)
            except UnitError:
                hint = " To say which unit a file is in, use --unit." if "=" in word else ""
                raise UnitError(
                    f"Cannot show results in {word!r}. Give {', '.join(PRESETS)}, or a list like degC,bar.{hint}"
                ) from None
            chosen[unit.kind] = word.strip(), unit
        return cls(chosen, fluid)

    def convert(self, column: Column) -> tuple[str, Any]:
        """The column's header, such as "p [kPa]", and its values."""
        if column.unit not in _DIMENSIONS:
            return f"{column.name} [{column.unit}]" if column.unit else column.name, column.values
        kind, power, per_kelvin = _DIMENSIONS[column.unit]
        name, unit = self.chosen[kind]
        if power < 0:
            return f"{column.name} [1/{name}]", column.values * unit.factor
        values, degree = unit.from_si(column.values, self.fluid), self.chosen[TEMPERATURE][1].factor
        if per_kelvin:
            per = ("K" if degree == 1 else "degR") + "2" * (per_kelvin == 2)
            name = "{}/({} {})".format(*name.split("/", 1), per) if "/" in name else f"{name}/{per}"
        # Rounding takes off what the conversion added: 25 °C stays 25.
        return f"{column.name} [{name}]", values.round(10) if unit.zero else values * degree**per_kelvin

    def table(self, columns: Iterable[Column]) -> tuple[list[str], list[list[str]]]:
        """A header and rows of text."""
        header, values = zip(*map(self.convert, columns), strict=True)
        return list(header), [[cell(value) for value in row] for row in zip(*values, strict=True)]
