"""The published coefficients of the reference equations. `tools/make_equations.py` writes their file."""

import json
from functools import cache
from pathlib import Path
from typing import Any

DATA = Path(__file__).parent / "data"

SUPERCOOLING = 0.05
"""K below its lowest temperature at which an equation still answers, so that a steam table can start at 0 °C."""

ROUNDING = 1e-9
"""Limits hold to this, so that 0.01 °C and the catalogue's rounded figures are inside them."""


@cache
def equations() -> dict[str, dict[str, Any]]:
    """By `Fluid.reference`."""
    return json.loads((DATA / "equations.json").read_text(encoding="utf-8"))


def lowest_temperature(name: str) -> float:
    return (equations()[name]["T_min"] - SUPERCOOLING) * (1 - ROUNDING)
