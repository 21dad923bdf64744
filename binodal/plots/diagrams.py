"""The p–v and p–T diagrams."""

import contextlib
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from binodal.core.errors import MissingInputError
from binodal.core.exports import public
from binodal.core.quantities import plain
from binodal.eos.model import Model
from binodal.plots.style import (
    BLUE,
    GREEN,
    PURPLE,
    SKY,
    STYLES,
    axes_for,
    draw_dome,
    draw_isotherm,
    finish,
    label_on_curve,
    legend,
    mark_critical,
)
from binodal.saturation.nucleation import DEFAULT_J, nucleation_limit
from binodal.saturation.ranges import curve_temperatures, liquid_range
from binodal.saturation.saturate import saturate
from binodal.saturation.solvers.dispatch import require_model
from binodal.saturation.spinodal import spinodal
from binodal.saturation.zchart import zchart

_MEGA = 1e6  # Pa to MPa, and m³/mol to cm³/mol
_SHADE: dict[str, Any] = {"facecolor": SKY, "alpha": 0.35, "linewidth": 0}
_PRESSURE = "Pressure $p$ [MPa]"


@public
def plot_pv(model: Model, T: Any = None, *, ax: Axes | None = None) -> Axes:
    """Isotherms at T (K; by default 0.9 Tc) with Maxwell's equal areas shaded. Both axes are linear, so
    that the areas look equal too."""
    Tc, pc = require_model(model).fluid.Tc, model.fluid.pc / _MEGA
    chart = zchart(
        model, float(np.clip(0.9, *np.divide(liquid_range(model), Tc))) if T is None else plain("T", T, "K") / Tc
    )
    chart["x"], chart["y"] = chart.v * _MEGA, chart.pr * pc
    isotherms = [line for _, line in chart[chart.curve == "isotherm"].groupby("Tr")]
    widest = [
        line.x[line.regime == "vapor"].min() if line.Tr.iloc[0] < 1 else np.interp(-0.5, -line.pr, line.x)
        for line in isotherms
    ]
    right, ax = 1.35 * max(widest), axes_for(ax)
    for line in isotherms:
        x, y, Tr = line.x.to_numpy(), line.y.to_numpy(), line.Tr.iloc[0]
        draw_isotherm(ax, x, y, line.regime.tolist())
        # Just short of the vapor spinodal, an isotherm is clear of its neighbours and of the binodal.
        place = 0.75 * line.x[line.regime == "unstable"].max() if Tr < 1 else 0.6 * right
        label_on_curve(ax, x, y, int(np.searchsorted(x, place)) - 1, f"{Tr * Tc:.4g} K")
        if Tr < 1:
            loop = slice(np.flatnonzero(line.regime == "liquid")[-1], np.flatnonzero(line.regime == "vapor")[0] + 1)
            ax.fill_between(x[loop], y[loop], y[loop][0], **_SHADE)
            ax.plot(x[loop][[0, -1]], y[loop][[0, -1]], "o-", color=BLUE, linewidth=0.8, markersize=4)
    draw_dome(ax, chart, "x", "y")
    lowest = min(line.y.min() for line in isotherms)
    ax.set(xlim=(0, right), ylim=(min(lowest - 0.08 * (pc - lowest), 0), 1.35 * pc))
    legend(ax, [*STYLES.items(), ("equal areas", Patch(**_SHADE))], loc="upper right", ncols=2)
    return finish(ax, f"Equal areas of {model.title}", "Molar volume $v$ [cm³/mol]", _PRESSURE)


@public
def plot_pT(model: Model, *, ax: Axes | None = None, j: float = DEFAULT_J, sigma: Any = None) -> Axes:
    """The saturation curve and both spinodals, and the nucleation limit if a surface tension is known."""
    fluid = require_model(model).fluid
    low, high = liquid_range(model, 0.7)
    T = curve_temperatures(low, high, 150)
    psat, limits = saturate(model, T, errors="nan").p / _MEGA, spinodal(model, T, errors="nan")
    curves = {
        "saturation": (psat, STYLES["binodal"]),
        "liquid spinodal": (limits.p_liquid / _MEGA, STYLES["spinodal"]),
        "vapor spinodal": (limits.p_vapor / _MEGA, STYLES["metastable"]),
    }
    with contextlib.suppress(MissingInputError):
        nucleation = nucleation_limit(fluid if fluid.reference else model, T, j=j, sigma=sigma, errors="nan").p / _MEGA
        curves[f"nucleation limit, j = {j:g}"] = (
            nucleation,
            {"color": PURPLE, "linestyle": (0, (1, 1)), "linewidth": 2},
        )
    ax = axes_for(ax)
    ax.axhline(0, color="0.7", linewidth=0.6)
    for p, style in curves.values():
        ax.plot(T, p, **style)
    entries: list[tuple[str, Any]] = [(name, style) for name, (_, style) in curves.items()]
    for phase, colour in (("liquid", SKY), ("vapor", GREEN)):
        entries.append(
            (
                f"metastable {phase}",
                ax.fill_between(T, curves[f"{phase} spinodal"][0], psat, color=colour, alpha=0.15, linewidth=0),
            )
        )
    mark_critical(ax, fluid.Tc, fluid.pc / _MEGA)
    ax.set(xlim=(low, fluid.Tc * 1.01), ylim=(-2 * fluid.pc / _MEGA, 1.15 * fluid.pc / _MEGA))
    legend(ax, entries, loc="lower right")
    return finish(ax, f"Limits of metastability of {model.title}", "Temperature $T$ [K]", _PRESSURE)
