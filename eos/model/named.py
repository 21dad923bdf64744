"""The models that are offered by name, on the command line and in comparisons."""

from collections.abc import Callable
from typing import Any

import binodal.eos
from binodal.core.errors import require_choice
from binodal.eos.fluid import Fluid
from binodal.eos.model.contract import Model


def builders() -> dict[str, Callable[..., Model]]:
    """Each public class of model brings its family's names. The reference comes last, as it does in tables."""
    public = [getattr(binodal.eos, name) for name in vars(binodal.eos)["__all__"]]
    families = [each for each in public if isinstance(each, type) and issubclass(each, Model)]
    found = {name: build for each in families for name, build in each._by_name().items()}
    return dict(sorted(found.items(), key=lambda item: item[0] == "reference"))


def build_model(key: str, fluid: Fluid | str, **options: Any) -> Model:
    require_choice("model", key.lower(), builders())
    return builders()[key.lower()](fluid, **options)


def best_model(fluid: Fluid, **options: Any) -> Model:
    """For saturation: the reference equation if the fluid has one, else Peng–Robinson."""
    return build_model("reference" if fluid.reference else "pr", fluid, **options)


def best_dome_model(fluid: Fluid) -> Model:
    """For the inside of the dome: Shamsundar–Murali if there is a reference to fit it to, else Peng–Robinson."""
    return build_model("sm" if fluid.reference else "pr", fluid)
