"""What the figures share: axes, line styles, labels and saving."""

import io
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from binodal.core.arrays import Array
from binodal.core.display import printable
from binodal.core.files import PathLike, write_whole

# Okabe and Ito's palette, which readers with any colour vision can tell apart.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
)
GREY = "#555555"

STYLES: dict[str, dict[str, Any]] = {
    "stable": {"color": BLUE, "linestyle": "-", "linewidth": 1.2},
    "metastable": {"color": GREEN, "linestyle": (0, (4, 1.5)), "linewidth": 1.3},
    "unstable": {"color": GREY, "linestyle": (0, (1, 1.5)), "linewidth": 1.2},
    "binodal": {"color": "black", "linestyle": "-", "linewidth": 2.0},
    "spinodal": {"color": VERMILION, "linestyle": "-.", "linewidth": 1.6},
}


def blank_axes(size: tuple[float, float] = (6.8, 4.8)) -> Axes:
    """Axes that belong to no window."""
    return Figure(figsize=size, layout="constrained").subplots()


def axes_for(ax: Axes | None) -> Axes:
    """The caller's axes, or new ones: pyplot's if the caller uses pyplot, so that `show()` finds them."""
    if ax is not None:
        return ax
    pyplot = sys.modules.get("matplotlib.pyplot")
    return pyplot.subplots(figsize=(6.8, 4.8), layout="constrained")[1] if pyplot else blank_axes()


def finish(ax: Axes, title: str, x_label: str, y_label: str) -> Axes:
    """Titles hold users' names, so a "$" in one is never mathematics."""
    ax.set_title(printable(title), parse_math=False, usetex=False, fontsize=11, wrap=False)
    ax.set(xlabel=x_label, ylabel=y_label)
    ax.tick_params(direction="in", top=True, right=True, which="both")
    ax.grid(color="0.92", linewidth=0.6)
    ax.set_axisbelow(True)
    return ax


def legend(ax: Axes, entries: Sequence[tuple[str, Any]], **options: Any) -> None:
    """Entries are (text, an artist or the style of a line)."""
    handles = [Line2D([], [], **entry) if isinstance(entry, dict) else entry for _, entry in entries]
    # The texts are set afterwards, since matplotlib drops a label that starts with "_".
    box = ax.legend(
        handles, ["-"] * len(handles), fontsize=8.5, handlelength=3, framealpha=0.95, edgecolor="0.8", **options
    )
    for artist, (text, _) in zip(box.get_texts(), entries, strict=True):
        artist.set(text=printable(text), parse_math=False, usetex=False)


def label_on_curve(ax: Axes, x: Array, y: Array, k: int, text: str) -> None:
    """Write along a curve, at its point number k."""
    before, after = max(k - 1, 0), min(k + 1, x.size - 1)
    angle = (np.degrees(np.arctan2(y[after] - y[before], x[after] - x[before])) + 90) % 180 - 90
    box = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
    along = {"rotation": angle, "rotation_mode": "anchor", "transform_rotates_text": True}
    ax.text(x[k], y[k], text, fontsize=8, ha="center", va="center", bbox=box, clip_on=True, zorder=4, **along)


def draw_isotherm(ax: Axes, x: Array, y: Array, regimes: Sequence[str], **override: Any) -> None:
    """Each stretch in its regime's style. A step takes the less stable of its two ends, so none is left out."""
    kinds = ("stable", "metastable", "unstable")
    level = np.array([2 if regime == "unstable" else int(regime.startswith("meta")) for regime in regimes])
    steps = np.maximum(level[1:], level[:-1])
    for run in np.split(np.arange(steps.size), np.flatnonzero(np.diff(steps)) + 1):
        points = slice(run[0], run[-1] + 2)
        ax.plot(x[points], y[points], **STYLES[kinds[steps[run[0]]]] | override)


def mark_critical(ax: Axes, x: Any, y: Any, color: str = "black") -> None:
    ax.plot(x, y, "o", markersize=5, color=color, markerfacecolor="white", zorder=3)


def draw_dome(ax: Axes, chart: Any, x: str, y: str, **override: Any) -> None:
    """The spinodal, binodal and critical point of a `zchart` table, from its columns x and y."""
    for curve in ("spinodal", "binodal"):
        points = chart[chart.curve == curve]
        ax.plot(points[x], points[y], **STYLES[curve] | override)
    top = chart[(chart.curve == "binodal") & (chart.Tr == 1)]
    mark_critical(ax, top[x], top[y], **override)


def picture(ax: Axes, ending: str, keep_text: bool = False) -> bytes:
    """The figure as a file's content. With `keep_text`, an SVG leaves the lettering to the viewer's fonts."""
    buffer = io.BytesIO()
    with (
        rc_context({"svg.fonttype": "none" if keep_text else "path", "svg.hashsalt": "binodal"}),
        warnings.catch_warnings(),
    ):
        if keep_text:
            warnings.filterwarnings("ignore", "Glyph .* missing")
        metadata = dict.fromkeys(("Date", "Creator", "Format", "Type")) if ending == ".svg" else None
        ax.figure.figure.savefig(buffer, format=ending[1:], dpi=200, metadata=metadata)
    return buffer.getvalue()


def save(ax: Axes, path: PathLike) -> None:
    write_whole(path, picture(ax, Path(path).suffix.lower()))
