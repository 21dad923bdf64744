"""From the words of a command line to fluids, numbers and tables."""

import dataclasses
import re
from pathlib import Path
from typing import Any

import numpy as np

from binodal.cli.output import note
from binodal.core.arrays import Array
from binodal.core.errors import BinodalError, UnitError
from binodal.core.units import PRESSURE, TEMPERATURE, Unit, parse_unit
from binodal.eos.catalogue import fluid as find_fluid
from binodal.eos.fluid import Fluid

_NUMBER = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)
MOST_VALUES = 1_000_000
_KINDS = {"--T": TEMPERATURE, "--Tc": TEMPERATURE, "--p": PRESSURE, "--pc": PRESSURE}
_EXAMPLES = {
    TEMPERATURE: "300, 25degC or 200:360:20",
    PRESSURE: "101325, 1atm or 1:10:1bar",
    None: "0.8,0.9 or 0.5:0.9:0.1",
}
_MOLAR_MASSES = {"g/mol": 1e-3, "kg/kmol": 1e-3, "lb/lbmol": 1e-3, "kg/mol": 1.0}


def _split(flag: str, text: str) -> tuple[float, str]:
    if not (match := _NUMBER.fullmatch(text.replace("−", "-"))) or np.isinf(float(match[1])):
        raise BinodalError(f"{flag}: {text!r} is not a number. Write it as in {_EXAMPLES[_KINDS.get(flag)]}.")
    return float(match[1]), match[2]


def _unit(flag: str, text: str) -> Unit:
    if not text:
        return Unit("", 1.0)
    if flag not in _KINDS:
        raise UnitError(f"{flag} takes plain numbers, and no {text!r}.")
    try:
        return parse_unit(text, _KINDS[flag])
    except UnitError as error:
        raise UnitError(f"{flag}: {error}") from None


def _item(flag: str, item: str, last_unit: str) -> Array:
    """One value or one range, in SI. A number without a unit takes that of the range, or of the list's end."""
    parts = [_split(flag, part) for part in item.split(":")]
    shared = next((unit for _, unit in parts[::-1] if unit), last_unit)
    numbers, units = [value for value, _ in parts], [_unit(flag, unit or shared) for _, unit in parts]
    if len(parts) == 1:
        return np.array([units[0].to_si(numbers[0])])
    if len(parts) != 3:
        raise BinodalError(f"{flag}: {item!r} is not a range. Write start:stop:step, as in 200:360:20.")
    start, stop, step = units[0].to_si(numbers[0]), units[1].to_si(numbers[1]), numbers[2] * units[2].factor
    if step == 0 or not abs((stop - start) / step) < MOST_VALUES:
        raise BinodalError(f"{flag}: {item!r} would have more than {MOST_VALUES} values. Take a larger step.")
    return start + np.copysign(step, stop - start) * np.arange(int(abs((stop - start) / step) + 1e-9) + 1)


def values(flag: str, given: list[str]) -> Array:
    """The SI values of a repeatable option that takes numbers, lists and ranges, with units."""
    found = []
    for text in given:
        items = text.split(",")
        last_unit = _split(flag, items[-1].rpartition(":")[2])[1]
        found += [_item(flag, item, last_unit) for item in items]
    # Fifteen digits take off what conversion added: 373.946 °C is water's 647.096 K, and not above it.
    return np.array([float(f"{value:.15g}") for value in np.concatenate(found)])


def _one(flag: str, text: str) -> float:
    if len(found := values(flag, [text])) != 1:
        raise BinodalError(f"{flag} takes one value, not {text!r}. The decimal mark is a point.")
    return float(found[0])


def _molar_mass(text: str) -> float:
    match = _NUMBER.fullmatch(text)
    if not match or match[2].lower() not in _MOLAR_MASSES:
        raise UnitError(f"--molar-mass needs a number and its unit, as in 44.1g/mol or 0.0441kg/mol, not {text!r}.")
    return float(match[1]) * _MOLAR_MASSES[match[2].lower()]


def fluid(name: str | None, Tc: str | None, pc: str | None, omega: float | None, molar_mass: str | None) -> Fluid:
    """A catalogue fluid, the user's own, or a catalogue fluid with some constants replaced."""
    given: dict[str, Any] = {"Tc": Tc and _one("--Tc", Tc), "pc": pc and _one("--pc", pc), "omega": omega}
    missing = [f"--{key}" for key, value in given.items() if value in (None, "")]
    given = {key: value for key, value in given.items() if f"--{key}" not in missing}
    if 0 < given.get("pc", 0) < 1e4:
        note(f"--pc {pc} is {given['pc']:g} Pa. If you meant another unit, add it, as in {given['pc']:g}bar.")
    own: dict[str, Any] = {"molar_mass": _molar_mass(molar_mass)} if molar_mass else {}
    if not missing:
        return Fluid(name or "my fluid", **given, **own)
    if name is None:
        raise BinodalError(f"Name a fluid, as in `propane`, or give your own with {', '.join(missing)}.")
    found = find_fluid(name)
    if given:  # no longer the fluid that the reference equation describes
        given |= {"reference": None, "source": f"{found.source}; {', '.join(given)} given by the user"}
    return dataclasses.replace(found, **given, **own)


def _pairs(flag: str, given: list[str] | None, example: str) -> dict[str, str]:
    pairs = [text.partition("=") for text in given or ()]
    if wrong := [key for key, sign, value in pairs if not (sign and value)]:
        hint = " To choose the units of the results, use --units." if flag == "--unit" else ""
        raise BinodalError(f"{flag} takes NAME=VALUE, as in {example}, not {wrong[0]!r}.{hint}")
    return {key.strip(): value.strip() for key, _, value in pairs}


def table(
    path: Path | None,
    of: Fluid,
    units: list[str] | None,
    columns: list[str] | None,
    decimal: str | None,
    sheet: str | None,
    encoding: str | None,
    list_only: bool = False,
) -> Any:
    """The user's table, or None if there is no file. What was read from it goes to stderr."""
    pairs = _pairs("--unit", units, "T=degC"), _pairs("--column", columns, "h_vap=hfg")
    if path is None:
        if any((*pairs, decimal, sheet, encoding)):
            raise BinodalError(
                "--unit, --column, --decimal, --sheet and --encoding describe a file, and none was given."
            )
        return None
    from binodal.tables.read import read

    frame = read(path, of, *pairs, decimal, sheet, encoding, list_only)
    for text in frame.attrs["notes"]:
        note(text)
    return frame
