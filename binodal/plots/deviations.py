"""The deviations of a comparison against temperature."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import NullLocator

from binodal.comparison.result import Comparison, percent
from binodal.comparison.statistics import deviations
from binodal.core.exports import public
from binodal.plots.style import COLOURS, axes_for, finish, legend

_DASHES = ("-", (0, (4, 1.5)), "-.", (0, (1, 1.2)))
_MOST_POINTS = 2000


@public
def plot_deviations(comparison: Comparison, *, ax: Axes | None = None, top: int = 8) -> Axes:
    """The `top` methods' deviations. The scale is linear within the tolerance and logarithmic beyond it."""
    ax, baseline, tolerance = axes_for(ax), comparison._baseline, comparison.tolerance
    rows = [row for row in comparison._rows if row["n"]]
    some = slice(None, None, baseline.T.size // _MOST_POINTS + 1)
    marker = "." if (baseline.model is None and baseline.T.size < 100) or baseline.T.size == 1 else ""
    entries = []
    for row, colour, dashes in zip(rows[:top], cycle(COLOURS), cycle(_DASHES)):
        percents = deviations(comparison._values[row["method"]], baseline.values)
        (line,) = ax.plot(
            baseline.T[some], percents[some], color=colour, linestyle=dashes, marker=marker, linewidth=1.4
        )
        entries.append((f"{row['method']}{' *' * row['fitted']}: {percent(row['aard'])} %", line))
    ax.axhspan(-tolerance, tolerance, color="0.92", zorder=0)
    ax.axhline(0, color="black", linewidth=0.6)
    ax.set_yscale("symlog", linthresh=tolerance, linscale=0.7)
    reach = 1.3 * max([tolerance, *(row["max"] for row in rows[:top])])
    ticks = tolerance * np.outer(10.0 ** np.arange(12), (1, 2, 5) if reach < 60 * tolerance else (1,)).ravel()
    ticks = np.concatenate([[tolerance / 2], ticks[ticks < reach]])
    ticks = np.concatenate([-ticks[::-1], [0], ticks])
    ax.set_yticks(ticks, [f"{tick:g}".replace("-", "−") for tick in ticks])
    ax.yaxis.set_minor_locator(NullLocator())
    ax.set_ylim(-reach, reach)
    heading = "AARD" + (f", best {top} of {len(rows)}" if len(rows) > top else "")
    heading += "; * built from the baseline" * any(row["fitted"] for row in rows[:top])
    place = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.14), "ncols": 2, "frameon": False}
    legend(ax, [*entries, (f"within {tolerance:g} %", Patch(color="0.92"))], title=heading, title_fontsize=8.5, **place)
    return finish(ax, comparison._subject, "Temperature $T$ [K]", "Deviation [%]")
