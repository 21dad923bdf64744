"""The p–v diagram."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from binodal.core.arrays import Array
from binodal.core.exports import public
from binodal.core.quantities import plain
from binodal.eos.model import Model
from binodal.plots.axes import asinh_axis, checked_limits, set_limits
from binodal.plots.curves import Line, draw_lines, guide, lines_of, padded
from binodal.plots.figure import axes_for, points_for
from binodal.plots.frame import finish
from binodal.plots.labels import Labels
from binodal.plots.style import SKY, Overlay
from binodal.saturation import regimes
from binodal.saturation.ranges import liquid_range
from binodal.saturation.zchart import chart_pieces

_SHADE: dict[str, Any] = {"facecolor": SKY, "alpha": 0.3, "linewidth": 0}
_TOP = 2.5  # of the isotherms, in pc
_FAR_APART = 25  # the ratio of two volumes, or pressures, that a linear axis cannot show together


def _coordinates(overlay: Overlay, k: int, line: Line) -> tuple[Array, Array]:
    return overlay.shown(k, line.v, "m**3/mol"), overlay.shown(k, line.p, "Pa")


def _loop(line: Line) -> Line:
    """An isotherm between its saturated states, or from Tc up, between 0.4 pc and its dense end."""
    if line.regime[0] != regimes.LIQUID:
        return line.only(line.p >= 0.4 / _TOP * line.p[0])
    return line.only(
        slice(np.flatnonzero(line.regime == regimes.LIQUID)[-1], np.flatnonzero(line.regime == regimes.VAPOR)[0] + 1)
    )


@public
def plot_pv(
    model: Model | Sequence[Model],
    T: Any = None,
    *,
    ax: Axes | None = None,
    units: str | None = None,
    xlim: Any = None,
    ylim: Any = None,
    size: Any = None,
) -> Axes:
    """Isotherms with Maxwell's equal areas shaded.

    Where the volumes are far apart, v is logarithmic. Where the tension dwarfs the vapor's pressure, p is on an
    asinh scale. The areas then no longer look equal.

    Args:
        model: One model, or several to overlay.
        T: The isotherms in K; by default 0.9 Tc of each model.
        ax: Your own axes to draw on.
        units: As on the command line, such as "mass,bar,degC".
        xlim: The lowest and highest v, in those units.
        ylim: Likewise p.
        size: The width, or the width and height, in inches.

    Examples:
        >>> bn.plot_pv(bn.ShamsundarMurali("water"), T=400.0, units="mass").get_xscale()
        'log'
    """
    overlay = Overlay(model, units)
    Tr = [
        np.clip(0.9, *np.divide(liquid_range(m), m.fluid.Tc)) if T is None else plain("T", T, "K") / m.fluid.Tc
        for m in overlay.models
    ]
    return draw_pv(overlay, Tr, ax, xlim, ylim, size)


def draw_pv(overlay: Overlay, Tr: list[Any], ax: Axes | None, xlim: Any, ylim: Any, size: Any) -> Axes:
    """`Tr` holds each model's reduced temperatures."""
    top = overlay.units.unit("Pa")[1].to_si((checked_limits("ylim", ylim) or (0, 0))[1])
    charts = [
        list(lines_of(chart_pieces(m, each, max(_TOP, top / m.fluid.pc), points_for(size))))
        for m, each in zip(overlay.models, Tr, strict=True)
    ]
    ax = axes_for(ax, size)
    labels, loops, shaded = Labels(ax), [], False
    guide(ax)
    for k, chart in enumerate(charts):
        at = partial(_coordinates, overlay, k)
        draw_lines(ax, overlay, k, chart, at)
        for line in (line for line in chart if "isotherm" in line.curve):
            loops.append(at(_loop(line)))
            if line.regime[0] == regimes.LIQUID:
                (x, y), colour = loops[-1], overlay.style(k, "stable")["color"]
                ax.plot(x[[0, -1]], y[[0, -1]], "o-", color=colour, linewidth=0.6, markersize=3)
                if not overlay.several and not np.isnan(y).any():
                    shaded = ax.fill_between(x, y, y[0], **_SHADE) is not None
            if k == 0 or not overlay.one_fluid:
                part = line.only(line.regime >= regimes.UNSTABLE)
                labels.add(overlay.value(line.Tr[0] * overlay.models[k].fluid.Tc, "K"), *at(part), where=0.6)
    volumes, pressures = [x for x, _ in loops], [y for _, y in loops]
    (least, most), (lowest, highest) = padded(volumes, 0), padded(pressures, 0)
    log = most > _FAR_APART * least
    pc = max(float(overlay.shown(k, m.fluid.pc, "Pa")) for k, m in enumerate(overlay.models))
    psat = min(float(y[-1]) for y in pressures)
    asinh = ylim is None and highest - lowest > _FAR_APART * 2 * psat
    ax.set(
        xlabel=overlay.axis("Volume $v$", "m**3/mol"),
        ylabel=overlay.axis("Pressure $p$", "Pa"),
        xscale="log" if log else "linear",
    )
    limits = (min(2 * lowest, -psat), 0.95 * _TOP * pc) if asinh else (min(lowest - 0.08 * (pc - lowest), 0), 1.35 * pc)
    set_limits(ax, ((0.6 * least, 3 * most) if log else (0, 1.35 * most), limits), xlim, ylim)
    if asinh:
        asinh_axis(ax, max(float(np.exp(np.mean([np.log(y[-1]) for y in pressures]))), 1e-5 * pc))
    areas = [("equal areas" + " (on linear axes)" * bool(log or asinh), Patch(**_SHADE))] * shaded
    return finish(ax, overlay.title("Isotherms"), [*overlay.legend(), *areas])
