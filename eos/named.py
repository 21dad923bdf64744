"""The models that are offered by name, on the command line and in comparisons."""

from collections.abc import Callable

from binodal.core.errors import require_choice
from binodal.eos.cubic import CUBICS, tuned_constants
from binodal.eos.fluid import Fluid
from binodal.eos.model import Model
from binodal.eos.reference import Reference


def _shamsundar_murali(fluid: Fluid) -> Model:
    from binodal.eos.shamsundar_murali import ShamsundarMurali  # it loads numba, which --help does not need

    return ShamsundarMurali(fluid)


def builders() -> dict[str, Callable[[Fluid], Model]]:
    tuned = {f"{key}-tuned": cubic.tuned for key, cubic in CUBICS.items() if cubic.__name__ in tuned_constants()}
    return {**CUBICS, **tuned, "sm": _shamsundar_murali, "reference": Reference}


def build_model(key: str, fluid: Fluid) -> Model:
    require_choice("model", key.lower(), builders())
    return builders()[key.lower()](fluid)


def best_model(fluid: Fluid) -> Model:
    """For saturation: the reference equation if the fluid has one, else Peng–Robinson."""
    return build_model("reference" if fluid.reference else "pr", fluid)


def best_dome_model(fluid: Fluid) -> Model:
    """For the inside of the dome: Shamsundar–Murali if there is a reference to fit it to, else Peng–Robinson."""
    return build_model("sm" if fluid.reference else "pr", fluid)
