"""A table's deviations, as a paper's deviation plot shows them."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from binodal.checking.check import TableCheck
from binodal.checking.verdicts import Verdict
from binodal.core.arrays import Mask
from binodal.core.exports import public
from binodal.plots.deviations import MOST_POINTS, deviation_frame, point_style
from binodal.plots.figure import axes_for
from binodal.plots.frame import finish
from binodal.plots.style import Style
from binodal.presentation import Units

_RING: Style = {
    "color": "black",
    "linestyle": "",
    "marker": "o",
    "markersize": 9,
    "fillstyle": "none",
    "markeredgewidth": 0.8,
}
_MOST_SERIES = 20


def _by_source(sources: Any, most: int) -> Iterator[tuple[str, Mask]]:
    """The smallest share one marker, if there are too many."""
    counts = Counter(sources)
    named = {name for name, _ in counts.most_common(most - (len(counts) > most))}
    yield from ((name or "no source", sources == name) for name in counts if name in named)
    if others := [name for name in counts if name not in named]:
        yield f"{len(others)} other sources", np.isin(sources, others)


def _series(result: TableCheck) -> Iterator[tuple[str, Verdict, Mask]]:
    against = result._verdicts[0].measure.against
    drawn = [each for each in result._verdicts if each.measure.against == against or each.word != "agrees"]
    for each in drawn:
        header, known = each.measure.column.header, np.isfinite(each.measure.deviation)
        name = header if each.measure.against == against else f"{header} against {each.measure.against}"
        if result._sources is None:
            yield name, each, known
            continue
        for source, rows in _by_source(result._sources, max(_MOST_SERIES // len(drawn), 2)):
            if (known & rows).any():
                yield f"{name}, {source}" if len(drawn) > 1 else source, each, known & rows


@public
def plot_check(
    result: TableCheck,
    *,
    ax: Axes | None = None,
    units: str | None = None,
    xlim: Any = None,
    ylim: Any = None,
    size: Any = None,
) -> Axes:
    """A table's deviations from the model, column by column, with a ring around each slip.

    Each source has its marker, and a stated standard uncertainty is an error bar.

    Args:
        result: From `check`. Without a model of the fluid, its tests against itself are drawn.
        ax: Your own axes to draw on.
        units: For the temperature; by default the table's own.
        xlim: The lowest and highest T, in those units.
        ylim: The lowest and highest deviation in per cent.
        size: The width, or the width and height, in inches.

    Returns:
        The matplotlib `Axes`.

    Examples:
        >>> bn.plot_check(bn.check("R134a", "table.csv")).get_xlabel()
        'Temperature $T$ [°C]'
    """
    ax, shown = axes_for(ax, size, 0.8), Units.parse(units or result._T.unit_text)
    T, entries, reach = shown.shown(result._T.values, "K"), list[tuple[str, Any]](), 0.0
    for k, (name, each, marked) in enumerate(_series(result)):
        rows, deviation = np.flatnonzero(marked)[:: result._lines.size // MOST_POINTS + 1], each.measure.deviation
        bars, style = each.measure.uncertainty[rows], point_style(k)
        if (bars > 0).any():
            ax.errorbar(T[rows], deviation[rows], bars, fmt="none", ecolor=style["color"], elinewidth=0.5, alpha=0.6)
        elif not each.scatters and result._sources is None:
            style |= {"linestyle": "-", "linewidth": 0.7, "markersize": 3, "fillstyle": "full"}
        ax.plot(T[rows], deviation[rows], **style)
        ax.plot(T[each.typo & marked], deviation[each.typo & marked], **_RING)
        entries.append((name, style))
        # A few huge bars would flatten all the rest.
        usual = np.median(bars[bars > 0]) if (bars > 0).any() else 0
        reach = max(reach, float(np.abs(deviation[marked]).max() + usual))
    entries += [("a slip", _RING)] * any(each.typo.any() for each in result._verdicts)
    entries.append(deviation_frame(ax, result.tolerance, T, reach, shown.unit("K")[0], xlim, ylim))
    return finish(ax, f"{result.name} against {result._verdicts[0].measure.against}, for {result.fluid.name}", entries)
