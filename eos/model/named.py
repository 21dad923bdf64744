"""The models that are offered by name, on the command line and in comparisons."""

from collections.abc import Callable
from typing import Any

import binodal.eos
from binodal.core.errors import require_choice
from binodal.eos.cubic.model import CUBICS, tuned_constants
from binodal.eos.fluid import Fluid
from binodal.eos.model.contract import Model


def _shamsundar_murali(fluid: Fluid, **options: Any) -> Model:
    return binodal.eos.ShamsundarMurali(fluid, **options)


def _reference(fluid: Fluid, **options: Any) -> Model:
    return binodal.eos.Reference(fluid, **options)


def builders() -> dict[str, Callable[..., Model]]:
    tuned = {f"{key}-tuned": cubic.tuned for key, cubic in CUBICS.items() if cubic.__name__ in tuned_constants()}
    return {**CUBICS, **tuned, "sm": _shamsundar_murali, "reference": _reference}


def build_model(key: str, fluid: Fluid | str, **options: Any) -> Model:
    require_choice("model", key.lower(), builders())
    return builders()[key.lower()](fluid, **options)


def best_model(fluid: Fluid, **options: Any) -> Model:
    """For saturation: the reference equation if the fluid has one, else Peng–Robinson."""
    return build_model("reference" if fluid.reference else "pr", fluid, **options)


def best_dome_model(fluid: Fluid) -> Model:
    """For the inside of the dome: Shamsundar–Murali if there is a reference to fit it to, else Peng–Robinson."""
    return build_model("sm" if fluid.reference else "pr", fluid)
