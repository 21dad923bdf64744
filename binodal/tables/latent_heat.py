"""Which of a table's enthalpies give h_vap, where its headers leave that open."""

from collections.abc import Mapping

import numpy as np

from binodal.core.arrays import Array
from binodal.eos.fluid import Fluid
from binodal.saturation.saturate import saturate
from binodal.tables.columns import FileColumn
from binodal.tables.labels import Label
from binodal.tables.plausibility import judge_of

AGREE = 0.02  # two columns for one property must agree this well
_LIKE_THE_MODELS = 0.15  # a cubic's h_vap is no further off


def disagreement(first: Array, second: Array) -> float:
    """The median, as a fraction of the second."""
    both = np.isfinite(first + second) & (second != 0)
    return float(np.median(np.abs(first[both] / second[both] - 1))) if both.any() else 0.0


def settle_h_vap(table: dict[str, Array], used: dict[str, str], fluid: Fluid | None, named: bool) -> list[str]:
    """Take h_vap from the two enthalpies if it has no column, or a wrong one. Returns any warning."""
    if not {"h_liquid", "h_vapor"} <= set(table):
        return []
    difference, said = table["h_vapor"] - table["h_liquid"], []
    if "h_vap" in table:
        if (apart := disagreement(table["h_vap"], difference)) <= AGREE:
            return []
        if (model := judge_of(fluid)) is not None and not named:
            expected = saturate(model, table["T"], errors="nan").h_vap
            named = disagreement(table["h_vap"], expected) <= disagreement(difference, expected)
        named = named or model is None
        said = [
            f"{used['h_vap']} is {100 * apart:.0f} % from the vapor's enthalpy less the liquid's, and "
            f"{'that column' if named else 'their difference'} was taken for h_vap. To choose, name with "
            "columns= (--column) either that column as h_vap, or the vapor's as h_vapor."
        ]
        if named:
            return said
    table["h_vap"], used["h_vap"] = difference, f"{used['h_vapor']} minus {used['h_liquid']}"
    return said


def latent_heat_column(
    labels: list[Label], columns: Mapping[str, FileColumn], table: Mapping[str, Array], fluid: Fluid | None
) -> int | None:
    """The number of a column "Hv" that is h_vap. Beside the liquid's enthalpy it is the vapor's, but alone it is
    often the heat of vaporization, which falls with T where the vapor's enthalpy mostly rises."""
    if "h_vapor" not in columns or {"h_vap", "h_liquid"} & {*columns, *(label.role for label in labels)}:
        return None
    known, k = np.isfinite(table["T"] + table["h_vapor"]), columns["h_vapor"].number
    T, h, model = table["T"][known], table["h_vapor"][known], judge_of(fluid)
    if labels[k].stem != "hv" or not T.size:
        return None
    falls = np.polyfit(T, h, 1)[0] < 0 if np.ptp(T) else model is not None
    fits = model is None or disagreement(h, saturate(model, T, errors="nan").h_vap) < _LIKE_THE_MODELS
    return k if falls and fits else None
