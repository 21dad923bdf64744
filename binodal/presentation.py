"""Columns of SI numbers in the units that a reader wants."""

import dataclasses
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from binodal.core.errors import DataWarning, UnitError, warn
from binodal.core.result import Result
from binodal.core.units import DENSITY, ENERGY, ENTROPY, PRESSURE, TEMPERATURE, VOLUME, Unit, parse_unit
from binodal.eos.fluid import Fluid

PRESETS = {
    "molar": "K,kPa,L/mol,kJ/mol",
    "mass": "K,kPa,m3/kg,kJ/kg",
    "si": "K,Pa,m3/mol,J/mol",
    "us": "degF,psia,ft3/lb,Btu/lb,ft/s",
}
NAMES = {
    "T": "Temperature",
    "p": "Vapor pressure",
    "h_vap": "Enthalpy of vaporization",
    "v_liquid": "Liquid volume",
    "v_vapor": "Vapor volume",
    "z_liquid": "Compressibility factor of the liquid",
    "z_vapor": "Compressibility factor of the vapor",
    "delta_z": "Change in Z at vaporization",
    "delta_cv": "Change in the two-phase heat capacity",
}

_SPEED = "speed"
_SPEEDS = {"m/s": Unit(_SPEED, 1.0), "ft/s": Unit(_SPEED, 0.3048)}
_KINDS = {"K": TEMPERATURE, "Pa": PRESSURE, "m**3/mol": VOLUME, "J/mol": ENERGY, "m/s": _SPEED}
_KINDS |= {"mol/m**3": DENSITY, "J/(mol*K)": ENTROPY}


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


def _unit(word: str) -> Unit:
    try:
        return _SPEEDS.get(word) or parse_unit(word, TEMPERATURE, PRESSURE, VOLUME, ENERGY, DENSITY, ENTROPY)
    except UnitError:
        hint = " To say which unit a file is in, use --unit." if "=" in word else ""
        raise UnitError(
            f"Cannot show results in {word!r}. Give {', '.join(PRESETS)}, or a list like degC,bar.{hint}"
        ) from None


@dataclass(frozen=True)
class Units:
    """A unit, with its name, for each kind of quantity. Densities and entropies follow the others unless named."""

    chosen: Mapping[str, tuple[str, Unit]]
    fluid: Fluid | None

    @classmethod
    def parse(cls, text: str, fluid: Fluid | None = None, base: str = PRESETS["molar"]) -> "Units":
        """From a preset and single units, separated by commas and in any order, as in "mass,degC,bar"."""
        given: dict[str, str] = {}
        for word in (word.strip() for word in str(text).split(",") if text):
            kind = "preset" if word.lower() in PRESETS else _unit(word).kind
            if given.get(kind, word) != word:
                warn(f"The units name both {given[kind]} and {word}, and the last is used.", DataWarning)
            given[kind] = word
        words = ["m/s", *PRESETS.get(given.pop("preset", "").lower(), base).split(","), *given.values()]
        return cls({_unit(word).kind: (word, _unit(word)) for word in words}, fluid)

    def of(self, fluid: Fluid) -> "Units":
        return dataclasses.replace(self, fluid=fluid)

    def unit(self, si: str | None) -> tuple[str, Unit]:
        """The name and size of what this SI unit is shown in."""
        if _KINDS.get(si or "") in self.chosen:
            return self.chosen[_KINDS[si or ""]]
        (pressure, p), (volume, v), (energy, e) = (self.chosen[kind] for kind in (PRESSURE, VOLUME, ENERGY))
        size = self.chosen[TEMPERATURE][1].factor
        degree = "K" if size == 1 else "degR"
        derived = {
            "Pa/K": (f"{pressure}/{degree}", p._replace(factor=p.factor / size)),
            "Pa/K**2": (f"{pressure}/{degree}2", p._replace(factor=p.factor / size**2)),
            "1/Pa": (f"1/{pressure}", p._replace(factor=1 / p.factor)),
            "1/K": (f"1/{degree}", Unit("", 1 / size)),
            "mol/m**3": (
                "/".join(volume.split("/")[::-1]) if volume.count("/") == 1 else f"1/({volume})",
                Unit(DENSITY, 1 / v.factor, 0, v.by_mass),
            ),
            "J/(mol*K)": (
                "{}/({} {})".format(*energy.split("/", 1), degree) if "/" in energy else f"{energy}/{degree}",
                e._replace(factor=e.factor / size),
            ),
        }
        return derived.get(si or "", (si or "", Unit("", 1.0)))

    def shown(self, values: Any, si: str) -> Any:
        unit = self.unit(si)[1]
        values = unit.from_si(values, self.fluid)
        return np.round(values, 10) + 0.0 if unit.zero else values  # so that 25 °C stays 25

    def text(self, value: float, si: str, digits: int = 6) -> str:
        """One value with its unit."""
        return f"{self.shown(value, si) + 0.0:.{digits}g} {self.unit(si)[0]}".strip()

    def convert(self, column: Column) -> tuple[str, Any]:
        """The column's header, such as "p [kPa]", and its values."""
        name, unit = self.unit(column.unit)
        return f"{column.name} [{name}]" if name else column.name, self.shown(
            column.values, column.unit or ""
        ) if unit.kind or unit.factor != 1 else column.values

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
