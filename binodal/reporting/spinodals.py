"""The spinodals of a fluid's models side by side."""

from collections.abc import Sequence

from binodal.core.arrays import Array
from binodal.core.units import TEMPERATURE
from binodal.eos.model import Model
from binodal.eos.model.named import build_model
from binodal.presentation import Column, Units
from binodal.saturation.ranges import liquid_range, round_steps
from binodal.saturation.spinodal import spinodal


def spinodals_side_by_side(models: Sequence[Model], units: Units, T: Array | None = None) -> dict[str, list[Column]]:
    """A table by its caption, for each branch. Shamsundar–Murali and the reference join the models given."""
    fluid = models[0].fluid
    every = list(dict.fromkeys([*models, *(build_model(key, fluid) for key in ("sm", "reference") if fluid.reference)]))
    if T is None:
        T = round_steps(*liquid_range(every[-1], 0.5), units.chosen[TEMPERATURE][1], 10)
    found = {model.label: spinodal(model, T, errors="nan") for model in every}
    blank = "; blank where a branch is unsound" * bool(fluid.reference)
    return {
        f"Pressure at the {phase} spinodal{blank}": [
            Column("T", T, "K"),
            *(Column(label, getattr(each, f"p_{phase}"), "Pa") for label, each in found.items()),
        ]
        for phase in ("liquid", "vapor")
    }
