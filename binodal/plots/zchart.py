"""The Z-chart."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from matplotlib.axes import Axes

from binodal.core.arrays import Array
from binodal.core.errors import BinodalError
from binodal.core.exports import public
from binodal.core.quantities import number
from binodal.eos.fluid import Fluid, R
from binodal.eos.model import Model
from binodal.plots.axes import checked_limits, set_limits
from binodal.plots.curves import Line, draw_lines, guide, lines_of, padded
from binodal.plots.figure import axes_for, points_for
from binodal.plots.frame import finish, panel_below
from binodal.plots.labels import Labels
from binodal.plots.style import Overlay
from binodal.saturation import regimes
from binodal.saturation.zchart import chart_pieces, default_isotherms

_PR_MIN, _PR_MAX = -0.75, 1.5


def _z(fluid: Fluid, line: Line) -> tuple[Array, Array]:
    return line.p / fluid.pc, line.p * line.v / (R * line.Tr * fluid.Tc)


def _volume(fluid: Fluid, line: Line) -> tuple[Array, Array]:
    return line.p / fluid.pc, line.v * fluid.pc / (R * fluid.Tc)


def _is_subcritical(line: Line) -> bool:
    return line.curve == "isotherm" and line.regime[0] == regimes.LIQUID


def _liquid_panel(panel: Axes, overlay: Overlay, charts: list[list[Line]], name: Any) -> None:
    """On the chart itself these curves all run close to one line through the origin. Their volumes part them."""
    labels, shown = Labels(panel), []
    for k, (model, chart) in enumerate(zip(overlay.models, charts, strict=True)):
        liquid = [
            line.only(~(line.regime > regimes.METASTABLE_LIQUID))
            for line in chart
            if line.regime.size and line.regime[0] <= regimes.METASTABLE_LIQUID
        ]
        draw_lines(panel, overlay, k, liquid, partial(_volume, model.fluid))
        for line in filter(_is_subcritical, liquid):
            shown.append(_volume(model.fluid, line.only(line.p <= 1.2 * model.fluid.pc)))
            if k == 0:
                labels.add(name(line), *shown[-1], where=0.55)
    guide(panel, vertical=True)
    panel.set(xlim=(padded([pr for pr, _ in shown], 0.03)[0], 1.2), ylim=padded([v for _, v in shown], 0.14))
    panel.set(xlabel="Reduced pressure $p_r$", ylabel="$v\\,p_c\\,/\\,RT_c$", title="The liquid, to its spinodal")
    panel.title.set_y(1)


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

    Examples:
        >>> bn.plot_zchart(bn.PR("pentane"), [0.8, 0.9, 1.1], size=3.35).figure.savefig("zchart.pdf")
    """
    overlay = Overlay(models, units)
    if xlim is not None and (pr_min, pr_max) != (_PR_MIN, _PR_MAX):
        raise BinodalError("Give xlim, or pr_min and pr_max, not both.")
    if units and not overlay.one_fluid:
        raise BinodalError("A Z-chart of several fluids is in reduced quantities alone, so it takes no units.")
    low, high = checked_limits(
        "xlim", (number("pr_min", pr_min), number("pr_max", pr_max)) if xlim is None else xlim
    ) or (0, 0)
    if Tr is None:
        shared = [
            value
            for value in default_isotherms(overlay.first)
            if all(value in default_isotherms(m) for m in overlay.models)
        ]
        Tr = [value for value in shared if value in (0.8, 0.9, 1.1)] if overlay.several else shared
    charts = [
        list(lines_of(chart_pieces(model, Tr, high if xlim is None else max(high, 1.01), points_for(size))))
        for model in overlay.models
    ]
    subcritical = any(map(_is_subcritical, charts[0]))
    low = 0.0 if low == _PR_MIN and xlim is None and not subcritical else low
    ax = axes_for(ax, size, 1.05 if subcritical and liquid_panel else 0.75)
    panel = panel_below(ax, 0.33) if subcritical and liquid_panel else None

    def name(line: Line) -> str:
        return overlay.value(line.Tr[0] * overlay.first.fluid.Tc, "K") if units else f"{line.Tr[0]:g}"

    labels, Z = Labels(ax), []
    guide(ax)
    guide(ax, vertical=True)
    for k, (model, chart) in enumerate(zip(overlay.models, charts, strict=True)):
        draw_lines(ax, overlay, k, chart, partial(_z, model.fluid))
        Z += [z[(pr >= low) & (pr <= high)] for pr, z in (_z(model.fluid, line) for line in chart)]
    for line in (line for line in charts[0] if "isotherm" in line.curve):
        # Below Tc on the unstable stretch, where isotherms lie furthest apart; above it, near the right edge.
        unstable = line.regime == regimes.UNSTABLE
        part = line.only(unstable if unstable.any() else line.regime >= regimes.METASTABLE_VAPOR)
        labels.add(name(line), *_z(overlay.first.fluid, part), where=0.6 if unstable.any() else 0.1)
    bottom, top = padded([*Z, [0, 1]], 0.03)
    set_limits(ax, ((low, high), (max(bottom, min(0.35 * low, -0.03)) if low < 0 else 0, top)), None, ylim)
    ax.set(xlabel=r"Reduced pressure $p_r = p\,/\,p_c$", ylabel=r"Compressibility factor $Z = pv\,/\,RT$")
    if panel is not None:
        _liquid_panel(panel, overlay, charts, name)
    heading = "" if units else "Isotherms are labelled with T/Tc"
    return finish(ax, overlay.title("Z-chart"), overlay.legend(), heading, [panel] if panel else [])
