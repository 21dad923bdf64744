"""The published coefficients of the reference equations. `tools/make_equations.py` writes the shipped ones."""

import json
from functools import cache
from pathlib import Path
from typing import Any, Self

DATA = Path(__file__).parent / "data"

SUPERCOOLING = 0.05
"""K below its lowest temperature at which an equation still answers, so that a steam table can start at 0 °C."""

ROUNDING = 1e-9
"""Limits hold to this, so that 0.01 °C and the catalogue's rounded figures are inside them."""


class FileEquation(str):
    """The `Fluid.reference` of an equation from a file. It carries that equation wherever its fluid goes.

    `data` is like an entry of equations.json, and `constants` are the fluid's. Pickles hold all of these.
    """

    path: str
    data: dict[str, Any]
    constants: dict[str, Any]

    def __new__(cls, key: str, path: str, data: dict[str, Any], constants: dict[str, Any]) -> Self:
        reference = super().__new__(cls, key)
        vars(reference).update(path=path, data=data, constants=constants)
        return reference

    def __reduce__(self) -> tuple[Any, ...]:
        return FileEquation, (str(self), self.path, self.data, self.constants)


@cache
def equations() -> dict[str, dict[str, Any]]:
    """The shipped ones, by `Fluid.reference`."""
    return json.loads((DATA / "equations.json").read_text(encoding="utf-8"))


def coefficients(reference: str | None) -> dict[str, Any]:
    return reference.data if isinstance(reference, FileEquation) else equations()[str(reference)]


def lowest_temperature(reference: str) -> float:
    return (coefficients(reference)["T_min"] - SUPERCOOLING) * (1 - ROUNDING)
