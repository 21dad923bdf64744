"""The Z-chart."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from binodal.core.errors import BinodalError
from binodal.core.exports import public
from binodal.eos.model import Model
from binodal.plots.style import (
    COLOURS,
    GREY,
    STYLES,
    axes_for,
    draw_dome,
    draw_isotherm,
    finish,
    label_on_curve,
    legend,
)
from binodal.saturation.solvers.dispatch import require_model
from binodal.saturation.zchart import default_isotherms, zchart


def _label(ax: Axes, line: Any, number: int, pr_max: float) -> None:
    """Below Tc on the unstable stretch, where isotherms lie furthest apart; above it, near the right edge."""
    pr, Z, Tr = line.pr.to_numpy(), line.Z.to_numpy(), line.Tr.iloc[0]
    distance = np.where(line.regime == "unstable", np.abs(Z - 0.31), np.inf) if Tr < 1 else np.abs(pr - 0.87 * pr_max)
    label_on_curve(ax, pr, Z, int(distance.argmin()), f"$T_r$ = {Tr:g}" if number == 0 or Tr >= 1 else f"{Tr:g}")


@public
def plot_zchart(
    models: Model | Sequence[Model],
    Tr: Any = None,
    *,
    ax: Axes | None = None,
    pr_min: float = -0.75,
    pr_max: float = 1.5,
) -> Axes:
    """Z against reduced pressure for one model, or for several overlaid in a colour each."""
    group = [require_model(model) for model in (models if isinstance(models, list | tuple) else [models])]
    if not group:
        raise BinodalError("plot_zchart needs at least one model.")
    overlay = len(group) > 1
    if Tr is None:
        shared = [value for value in default_isotherms(group[0]) if all(value in default_isotherms(m) for m in group)]
        Tr = [value for value in shared if value in (0.8, 0.9, 1.1)] if overlay else shared
    charts = [zchart(model, Tr, pr_max=pr_max) for model in group]
    ax = axes_for(ax)
    ax.axhline(0, color="0.7", linewidth=0.6)
    ax.axvline(0, color="0.7", linewidth=0.6)
    for chart, colour in zip(charts, cycle(COLOURS)):
        own: dict[str, Any] = {"color": colour} if overlay else {}
        for number, (_, line) in enumerate(chart[chart.curve == "isotherm"].groupby("Tr")):
            draw_isotherm(ax, line.pr.to_numpy(), line.Z.to_numpy(), line.regime.tolist(), **own)
            if chart is charts[0]:
                _label(ax, line, number, pr_max)
        draw_dome(ax, chart, "pr", "Z", **own)
    shown = np.concatenate([chart.Z[chart.pr >= pr_min] for chart in charts])
    ax.set(xlim=(pr_min, pr_max), ylim=(min(max(shown.min(), 0.35 * pr_min), -0.03), max(shown.max(), 1) + 0.03))
    entries = [(name, style | ({"color": GREY} if overlay else {})) for name, style in STYLES.items()]
    title = f"Z-chart of {group[0].title}"
    if overlay:
        one_model = len({model.label for model in group}) == 1
        title = f"Z-chart ({group[0].label})" if one_model else "Z-chart"
        names = [model.fluid.name if one_model else model.title for model in group]
        entries += [(name, {"color": colour, "linewidth": 5}) for name, colour in zip(names, cycle(COLOURS))]
    legend(ax, entries, loc="upper left" if pr_min <= -0.4 * pr_max else "best")
    return finish(ax, title, r"Reduced pressure $p_r = p\,/\,p_c$ [–]", r"Compressibility factor $Z = pv\,/\,RT$ [–]")
