"""Saturation curves, with a user's data on them."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes

from binodal.eos.model import Model
from binodal.plots.style import BLUE, VERMILION, finish, legend
from binodal.saturation.ranges import curve_temperatures, liquid_range
from binodal.saturation.saturate import saturate

# property: (title, columns, factor from SI, axis label, scale)
PANELS = {
    "p": ("Vapor pressure", ["p"], 1e-3, "$p$ [kPa]", "log"),
    "h_vap": ("Enthalpy of vaporization", ["h_vap"], 1e-3, r"$\Delta H_\mathrm{vap}$ [kJ/mol]", "linear"),
    "v": ("Volumes of liquid and vapor", ["v_liquid", "v_vapor"], 1e3, "$v$ [L/mol]", "log"),
}
_MOST_POINTS = 300


def plot_saturation(ax: Axes, panel: str, models: Sequence[Model], table: Any = None) -> Axes:
    """One panel for up to two models."""
    title, columns, factor, label, scale = PANELS[panel]
    T = curve_temperatures(*liquid_range(models[0]), 120)
    entries: dict[str, dict[str, Any]] = {}
    for model, style in zip(models, ({"color": BLUE}, {"color": VERMILION, "linestyle": "--"}), strict=False):
        entries[model.label], found = style, saturate(model, T, errors="nan")
        for name in columns:
            ax.plot(T, getattr(found, name) * factor, linewidth=1.4, **entries[model.label])
    for name in columns:
        if table is not None and name in table:
            some = table.iloc[:: len(table) // _MOST_POINTS + 1]
            entries["your data"] = {
                "color": "black",
                "linestyle": "",
                "marker": "o",
                "markersize": 3,
                "fillstyle": "none",
            }
            ax.plot(some["T"], some[name] * factor, **entries["your data"])
    ax.set_yscale(scale)
    legend(ax, list(entries.items()))
    return finish(ax, title, "$T$ [K]", label)
