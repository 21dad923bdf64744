"""Colours and line styles, and what every diagram does with the models and units that it is given."""

import re
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import BinodalError
from binodal.eos.model import Model
from binodal.presentation import Units
from binodal.saturation.solvers.dispatch import require_model

# Okabe and Ito's palette, which readers with any colour vision can tell apart.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
)
GREY = "#555555"
MOST_MODELS = 12

Style = dict[str, Any]

STYLES: dict[str, Style] = {
    "stable": {"color": BLUE, "linestyle": "-", "linewidth": 1.0},
    "metastable": {"color": GREEN, "linestyle": (0, (4, 1.5)), "linewidth": 1.1},
    "unstable": {"color": GREY, "linestyle": (0, (1, 1.5)), "linewidth": 1.0},
    "reference, above $T_c$": {"color": PURPLE, "linestyle": (0, (9, 1.2)), "linewidth": 1.0},
    "binodal": {"color": "black", "linestyle": "-", "linewidth": 1.7},
    "spinodal": {"color": VERMILION, "linestyle": "-.", "linewidth": 1.3},
    "quality": {"color": "0.65", "linestyle": "-", "linewidth": 0.6},
}
BORROWED = "reference, above $T_c$"


def unit_text(name: str) -> str:
    """A unit's name as it is printed."""
    return re.sub(r"\^?3|\*\*3", "³", re.sub(r"deg ?([CFR])", r"°\1", name))


class Overlay:
    """The models of one diagram. Several are told apart by colour, and the kinds of curve by their dashes."""

    def __init__(self, models: Model | Sequence[Model], units: str | None) -> None:
        self.models = [require_model(model) for model in (models if isinstance(models, list | tuple) else [models])]
        if not 0 < len(self.models) <= MOST_MODELS:
            raise BinodalError(f"A diagram takes at least one model, and at most {MOST_MODELS}.")
        self.first, self.several = self.models[0], len(self.models) > 1
        self.units = Units.parse(units or "", self.first.fluid, base="K,MPa,cm3/mol,kJ/mol")
        self._colours = [
            colour
            for colour, _ in zip(
                cycle((*COLOURS, "black", "#882255", "#999933", "#332288", GREY, "#44AA99")), self.models
            )
        ]
        self._kinds: dict[str, Style] = {}

    @property
    def one_fluid(self) -> bool:
        return len({model.fluid.name for model in self.models}) == 1

    def style(self, k: int, kind: str, own: Style | None = None) -> Style:
        """Of model k's curves of this kind, which from now on has a place in the legend."""
        style = self._kinds.setdefault(kind, own or STYLES[kind])
        return style | {"color": self._colours[k]} if self.several else style

    def shown(self, k: int, values: Any, si: str) -> Array:
        return np.asarray(self.units.of(self.models[k].fluid).shown(values, si))

    def axis(self, name: str, si: str) -> str:
        return f"{name} [{unit_text(self.units.unit(si)[0])}]"

    def value(self, value: float, si: str, digits: int = 4) -> str:
        number = float(f"{self.units.shown(value, si):.{digits}g}") + 0.0
        return f"{number:g} {unit_text(self.units.unit(si)[0])}".replace("-", "−", 1 * (number < 0))

    def title(self, what: str) -> str:
        if not self.several:
            return f"{what} of {self.first.title}"
        if self.one_fluid:
            return f"{what} of {self.first.fluid.name}"
        return f"{what} ({self.first.label})" if len({model.label for model in self.models}) == 1 else what

    def legend(self) -> list[tuple[str, Any]]:
        order = [*STYLES, *self._kinds]
        kinds = [(kind, self._kinds[kind]) for kind in sorted(self._kinds, key=order.index)]
        if not self.several:
            return kinds
        one_model = len({model.label for model in self.models}) == 1
        names = [
            model.label if self.one_fluid else model.fluid.name if one_model else model.title for model in self.models
        ]
        return [
            *((kind, style | {"color": GREY}) for kind, style in kinds),
            *((name, {"color": colour, "linewidth": 5}) for name, colour in zip(names, self._colours, strict=True)),
        ]
