"""The Z-chart."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from binodal.core.errors import BinodalError, one_range_warning
from binodal.core.exports import public
from binodal.core.quantities import number, plain
from binodal.eos.formulas import regimes
from binodal.eos.model import Model
from binodal.plots.axes import checked_limits, guide, padded, set_limits
from binodal.plots.curves import Line, SampledLine, chart
from binodal.plots.diagram import Diagram
from binodal.plots.figure import axes_for, points_for
from binodal.plots.frame import panel_below
from binodal.plots.style import Overlay
from binodal.saturation.solver import solver_for
from binodal.saturation.zchart import default_isotherms

_PR_MIN, _PR_MAX = -0.75, 1.5


def _is_subcritical(line: Line) -> bool:
    return line.curve == "isotherm" and line.regime[0] == regimes.LIQUID


def _liquid(line: Line) -> Line:
    return line.only(~(line.regime > regimes.METASTABLE_LIQUID))


def _name(overlay: Overlay, line: Line, in_units: bool) -> str:
    return overlay.value(0, line.T[0], "K") if in_units else f"{line.Tr[0]:g}"


def _liquid_panel(ax: Axes, overlay: Overlay, charts: list[list[SampledLine]], in_units: bool) -> None:
    """On the chart itself these curves all run close to one line through the origin. Their volumes part them."""
    panel = Diagram(overlay, ("pr", "ideal vr"), ax, None, True)
    curves = [
        (k, each) for k, own in enumerate(charts) for each in own if each.line.regime[0] <= regimes.METASTABLE_LIQUID
    ]
    shown = [np.array(panel.coordinates(k, _liquid(each.line))) for k, each in curves if _is_subcritical(each.line)]
    pr, v = np.concatenate([each[:, each[0] <= 1.2] for each in shown], axis=1)
    ax.set(xlim=(padded([pr], 0.03)[0], 1.2), ylim=padded([v], 0.14))
    for k, curve in curves:
        panel.draw_line(k, line := _liquid(panel.smooth(k, curve)))
        if k == 0 and _is_subcritical(line):
            panel.label(k, _name(overlay, line, in_units), line, 0.55)
    guide(ax, vertical=True)
    ax.set(xlabel="Reduced pressure $p_r$", ylabel="$v\\,p_c\\,/\\,RT_c$", title="The liquid, to its spinodal")
    ax.title.set_y(1)


def _usual_isotherms(overlay: Overlay) -> list[float]:
    shared = [Tr for Tr in default_isotherms(overlay.first) if all(Tr in default_isotherms(m) for m in overlay.models)]
    return [Tr for Tr in shared if Tr in (0.8, 0.9, 1.1)] if overlay.several else shared


def _draw(
    diagram: Diagram, charts: list[list[SampledLine]], ends: tuple[float, float], ylim: Any, in_units: bool
) -> None:
    ax, (low, high) = diagram.ax, ends
    points = [diagram.coordinates(k, diagram.wanted(each.line)) for k, own in enumerate(charts) for each in own]
    bottom, top = padded([*(z[(pr >= low) & (pr <= high)] for pr, z in points), [0, 1]], 0.03)
    heights = diagram.holding(1, (max(bottom, min(0.35 * low, -0.03)) if low < 0 else 0, top))
    set_limits(ax, (ends, heights), None, ylim)
    guide(ax)
    guide(ax, vertical=True)
    for k, own in enumerate(charts):
        for line in [diagram.draw(k, each) for each in own][: -2 if k == 0 else 0]:
            # Below Tc on the unstable stretch, where isotherms lie furthest apart; above it, near the right edge.
            unstable = line.regime == regimes.UNSTABLE
            part = line.only(unstable if unstable.any() else line.regime >= regimes.METASTABLE_VAPOR)
            diagram.label(k, _name(diagram.overlay, line, in_units), part, 0.6 if unstable.any() else 0.1)
    ax.set(xlabel=r"Reduced pressure $p_r = p\,/\,p_c$", ylabel=r"Compressibility factor $Z = pv\,/\,RT$")


@public
def plot_zchart(
    models: Model | Sequence[Model],
    Tr: Any = None,
    *,
    ax: Axes | None = None,
    pr_min: float = _PR_MIN,
    pr_max: float = _PR_MAX,
    liquid_panel: bool = True,
    units: str | None = None,
    xlim: Any = None,
    ylim: Any = None,
    size: Any = None,
    states: Any = None,
    metastable: bool = True,
) -> Axes:
    """Z against reduced pressure, with the metastable liquid in a panel of its own below.

    Args:
        models: One model, or several to overlay in a colour each.
        Tr: The isotherms' reduced temperatures.
        ax: Your own axes to draw on.
        pr_min: The left edge. By default the chart starts at 0 if it has no isotherm below Tc.
        pr_max: The right edge.
        liquid_panel: False leaves that panel out.
        units: For one fluid, label the isotherms with temperatures in these units, such as "degC".
        xlim: The pair (pr_min, pr_max), as the other diagrams take it.
        ylim: The lowest and highest Z.
        size: The width, or the width and height, in inches. A journal's column is about 3.35.
        states: Your own, to be numbered and joined: a list of them, an array, or a list of several such paths.
        metastable: False draws the plain diagram, of stable states alone.

    Returns:
        The matplotlib `Axes`.

    Examples:
        >>> bn.plot_zchart(bn.PR("pentane"), [0.8, 0.9, 1.1], size=3.35).figure.savefig("zchart.pdf")
    """
    overlay = Overlay(models, units)
    if xlim is not None and (pr_min, pr_max) != (_PR_MIN, _PR_MAX):
        raise BinodalError("Give xlim, or pr_min and pr_max, not both.")
    if (in_units := bool(units) and not overlay.reduced) and not overlay.one_fluid:
        raise BinodalError("A Z-chart of several fluids is in reduced quantities alone, so it takes no units.")
    given = (number("pr_min", pr_min), number("pr_max", pr_max)) if xlim is None else xlim
    low, high = checked_limits("xlim", given) or (0, 0)
    Tr = _usual_isotherms(overlay) if Tr is None else Tr
    subcritical = metastable and bool(
        np.any(plain("Tr", Tr, "") * overlay.first.fluid.Tc < solver_for(overlay.first).Tc)
    )
    low = 0.0 if low == _PR_MIN and xlim is None and not subcritical else low
    with np.errstate(all="ignore"), one_range_warning():
        ax = axes_for(ax, size, 1.05 if subcritical and liquid_panel else 0.75)
        diagram = Diagram(overlay, ("pr", "Z"), ax, states, metastable)
        if xlim is None:
            left, right = diagram.holding(0, (low, high))
            low, high = left if pr_min == _PR_MIN else low, right if pr_max == _PR_MAX else high
        top, cold = high if xlim is None else max(high, 1.01), 0.95 * diagram.reach("T")[0]
        charts = [chart(model, Tr, top, points_for(size), cold) for model in overlay.models]
        panel = panel_below(ax, 0.33) if subcritical and liquid_panel else None
        _draw(diagram, charts, (low, high), ylim, in_units)
        if panel is not None:
            _liquid_panel(panel, overlay, charts, in_units)
        heading = "" if in_units else "Isotherms are labelled with T/Tc"
        return diagram.finish("Z-chart", heading=heading, panels=[panel] if panel else [])
