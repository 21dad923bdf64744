"""The p–T diagram: saturation, and the limits of metastability."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from binodal.core.arrays import Array
from binodal.core.errors import MissingInputError, OutOfRangeError
from binodal.core.exports import public
from binodal.eos.model import Model
from binodal.plots.axes import checked_limits, set_limits
from binodal.plots.curves import guide, mark_critical, padded
from binodal.plots.figure import axes_for, points_for
from binodal.plots.frame import finish
from binodal.plots.style import GREEN, ORANGE, PURPLE, SKY, STYLES, Overlay, Style
from binodal.saturation.nucleation import DEFAULT_J, DEFAULT_RATE, most_exact, nucleation_limit
from binodal.saturation.ranges import curve_temperatures, liquid_range
from binodal.saturation.saturate import saturate
from binodal.saturation.solvers.dispatch import solver_for
from binodal.saturation.spinodal import spinodal

_CLASSICAL: Style = {"color": PURPLE, "linestyle": (0, (6, 1.5, 1, 1.5, 1, 1.5)), "linewidth": 1.7}
_EQ_4: Style = {"color": ORANGE, "linestyle": (0, (1, 1)), "linewidth": 1.7}
_BEYOND: Style = {"color": "black", "linestyle": "", "marker": "x", "markersize": 3.5, "markeredgewidth": 0.7}


def _nucleation(model: Model, T: Array, j: float, rate: float, sigma: Any) -> Iterator[tuple[str, Style, Array]]:
    source = most_exact(model)
    with contextlib.suppress(MissingInputError):
        yield "Dong & Lienhard's eq 4", _EQ_4, nucleation_limit(source, T, j=j, sigma=sigma, errors="nan").p
        classical = nucleation_limit(source, T, method="classical", rate=rate, sigma=sigma, errors="nan")
        yield "classical nucleation", _CLASSICAL, classical.p


@public
def plot_pT(
    model: Model | Sequence[Model],
    *,
    ax: Axes | None = None,
    j: float = DEFAULT_J,
    rate: float = DEFAULT_RATE,
    sigma: Any = None,
    units: str | None = None,
    xlim: Any = None,
    ylim: Any = None,
    size: Any = None,
) -> Axes:
    """The saturation curve and both spinodals, and both nucleation limits if a surface tension is known.

    Args:
        model: One model, or several to overlay.
        ax: Your own axes to draw on.
        j: As for `nucleation_limit`.
        rate: Likewise.
        sigma: Likewise.
        units: As on the command line, such as "degC,bar".
        xlim: The lowest and highest T, in those units; by default from 0.7 Tc.
        ylim: Likewise p.
        size: The width, or the width and height, in inches.

    Examples:
        >>> bn.plot_pT(bn.Reference("water"), units="degC", xlim=(0, 380)).get_xlabel()
        'Temperature $T$ [°C]'
    """
    overlay, ends = Overlay(model, units), checked_limits("xlim", xlim)
    ax, areas, beyond, seen, drawn = axes_for(ax, size), [], False, set(), []
    guide(ax)
    for k, each in enumerate(overlay.models):
        low, high = liquid_range(each, 0.7)
        if ends:
            low, high = np.clip(overlay.units.unit("K")[1].to_si(np.array(ends)), *solver_for(each).T_range)
        T = curve_temperatures(low, high, points_for(size) // 2 + 10)
        psat, limits, x = saturate(each, T, errors="nan").p, spinodal(each, T, errors="nan"), overlay.shown(k, T, "K")
        curves = [
            ("binodal", None, psat),
            ("liquid spinodal", STYLES["spinodal"], limits.p_liquid),
            ("vapor spinodal", STYLES["metastable"], limits.p_vapor),
        ]
        nucleation = list(_nucleation(each, T, j, rate, sigma))
        for name, style, p in (*curves, *(nucleation if each.fluid.name not in seen else ())):
            shared: Style = (
                {"color": "black"} if overlay.several and overlay.one_fluid and style in (_EQ_4, _CLASSICAL) else {}
            )
            ax.plot(x, y := overlay.shown(k, p, "Pa"), **overlay.style(k, name, style) | shared)
            drawn += [(x, y)] * bool(low < high)
        seen.add(each.fluid.name)
        if not overlay.several:
            for phase, colour, p in (("liquid", SKY, limits.p_liquid), ("vapor", GREEN, limits.p_vapor)):
                sides = overlay.shown(k, np.array([p, psat]), "Pa")
                areas.append((f"metastable {phase}", ax.fill_between(x, *sides, color=colour, alpha=0.15, linewidth=0)))
            for _, _, p in nucleation:
                marked = np.flatnonzero((p < limits.p_liquid) & (T < 0.99 * each.fluid.Tc))[::4]
                beyond |= bool(ax.plot(x[marked], overlay.shown(k, p[marked], "Pa"), **_BEYOND) and marked.size)
        if high == solver_for(each).Tc:
            mark_critical(ax, overlay, k, x[-1], overlay.shown(k, psat[-1], "Pa"))
    if not drawn:
        raise OutOfRangeError(
            f"{overlay.first.title} has no saturated state within xlim, which is in the units of the axis."
        )
    pc = max(overlay.shown(k, each.fluid.pc, "Pa") for k, each in enumerate(overlay.models))
    left, right = padded([x for x, _ in drawn], 0)
    own = (left, right + 0.03 * (right - left)), padded([y for _, y in drawn]) if ends else (-2 * pc, 1.15 * pc)
    set_limits(ax, own, xlim, ylim)
    ax.set(xlabel=overlay.axis("Temperature $T$", "K"), ylabel=overlay.axis("Pressure $p$", "Pa"))
    entries = [*overlay.legend(), *[("beyond the spinodal", _BEYOND)] * beyond, *areas]
    heading = "Experiments reach the classical limit.\nReal surfaces boil sooner." * any(
        "classical" in name for name, _ in entries
    )
    return finish(ax, overlay.title("Limits of metastability"), entries, heading)
