"""Making a figure of a given size, and saving it."""

import io
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from binodal.core.arrays import Array
from binodal.core.errors import BinodalError
from binodal.core.files import PathLike, write_whole
from binodal.core.quantities import plain

WIDTH = 6.8  # inches
_SIZES = (2.0, 40.0)


class JournalFigure(Figure):
    """Saves PDF and EPS with TrueType fonts, since journals refuse matplotlib's Type 3."""

    plot_height: float | None = None  # in inches, without title and legend, where the height is ours to choose

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with rc_context({"pdf.fonttype": 42, "ps.fonttype": 42}):
            super().savefig(*arguments, **options)


def _inches(size: Any) -> Array:
    inches = plain("size", WIDTH if size is None else size, "inch").ravel()
    if inches.size not in (1, 2) or not np.all((inches >= _SIZES[0]) & (inches <= _SIZES[1])):
        raise BinodalError(f"size is a width, or a width and a height, from 2 to 40 inches, not {size!r}.")
    return inches


def points_for(size: Any) -> int:
    """How many points make an isotherm smooth in a figure of this size."""
    return int(np.interp(_inches(size)[0], (4.5, WIDTH), (80, 200)))


def axes_for(ax: Axes | None, size: Any, aspect: float = 0.75) -> Axes:
    """The caller's axes, or new ones: pyplot's if the caller uses pyplot, so that `show()` finds them.

    `size` is a width, or a width and a height, in inches. `aspect` is the height for a width of a page.
    """
    if ax is not None:
        if size is not None:
            raise BinodalError("Give ax or size, not both: your axes have their own size.")
        return ax
    inches = _inches(size)
    height = inches[1] if inches.size == 2 else aspect * inches[0] + np.interp(inches[0], (3.35, WIDTH), (0.2, -0.5))
    pyplot = sys.modules.get("matplotlib.pyplot")
    figure = (
        pyplot.figure(figsize=(inches[0], height), FigureClass=JournalFigure)
        if pyplot
        else JournalFigure((inches[0], height))
    )
    figure.plot_height = height if inches.size == 1 else None
    return figure.subplots()


def picture(ax: Axes, ending: str, keep_text: bool = False) -> bytes:
    """The figure as a file's content. With `keep_text`, an SVG leaves the lettering to the viewer's fonts."""
    buffer, figure = io.BytesIO(), ax.figure.figure
    with (
        rc_context({"svg.fonttype": "none" if keep_text else "path", "svg.hashsalt": "binodal"}),
        warnings.catch_warnings(),
    ):
        if keep_text:
            warnings.filterwarnings("ignore", "Glyph .* missing")
        metadata = dict.fromkeys(("Date", "Creator", "Format", "Type")) if ending == ".svg" else None
        figure.set_layout_engine(None)  # it is laid out, and an engine would have it drawn twice
        figure.savefig(buffer, format=ending[1:], dpi=300 if figure.get_figwidth() < 5 else 200, metadata=metadata)
    return buffer.getvalue()


def save(ax: Axes, path: PathLike) -> None:
    write_whole(path, picture(ax, Path(path).suffix.lower()))
