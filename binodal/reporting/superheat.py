"""Saturation, the nucleation limit and the liquid spinodal side by side."""

from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import MissingInputError
from binodal.core.pointwise import Errors
from binodal.eos.model import Model
from binodal.presentation import Column
from binodal.saturation.nucleation import DEFAULT_J, nucleation_limit
from binodal.saturation.saturate import saturate
from binodal.saturation.spinodal import spinodal, superheat_limit


def superheat_columns(
    model: Model, given: str, values: Array, errors: Errors, j: float = DEFAULT_J, sigma: Any = None
) -> tuple[list[Column], list[str]]:
    """At pressures (`given` is "p") the three temperatures, at temperatures the three pressures; and notes."""
    (own, other), wanted = (("Pa", "K"), "T") if given == "p" else (("K", "Pa"), "p")
    at: dict[str, Any] = {given: values, "errors": "nan"}
    limit = (
        superheat_limit(model, values, errors=errors)
        if given == "p"
        else spinodal(model, values, errors=errors).p_liquid
    )
    notes = []
    try:
        nucleation = getattr(
            nucleation_limit(model.fluid if model.fluid.reference else model, **at, j=j, sigma=sigma), wanted
        )
    except MissingInputError:
        nucleation = np.full(values.shape, np.nan)
        notes.append(f"There is no reference surface tension for {model.fluid.name}, so no nucleation limit.")
    found = {"sat": getattr(saturate(model, **at), wanted), "nucleation": nucleation, "spinodal": limit}
    return [
        Column(given, values, own),
        *(Column(f"{wanted}_{name}", each, other) for name, each in found.items()),
    ], notes
