"""The limits, scales and guides of a plot's axes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import AutoLocator, FixedLocator, FuncFormatter, LogLocator, NullLocator

from binodal.core.errors import BinodalError
from binodal.core.quantities import plain


def checked_limits(name: str, limits: Any) -> tuple[float, float] | None:
    if limits is None:
        return None
    ends = plain(name, limits, "")
    if ends.shape != (2,) or not -np.inf < ends[0] < ends[1] < np.inf:
        raise BinodalError(f"{name} is a pair (lowest, highest) in the units of the axis, not {limits!r}.")
    return float(ends[0]), float(ends[1])


def set_limits(ax: Axes, own: tuple[Any, Any], xlim: Any, ylim: Any) -> None:
    """The caller's limits, or else the diagram's own."""
    for name, given, default, scale in (
        ("xlim", xlim, own[0], ax.get_xscale()),
        ("ylim", ylim, own[1], ax.get_yscale()),
    ):
        limits = checked_limits(name, given) or default
        if scale == "log" and limits[0] <= 0:
            raise BinodalError(f"This axis is logarithmic, so {name} must be above 0.")
        ax.set(**{name: limits})


def asinh_axis(ax: Axes, width: float) -> None:
    """Make y linear within `width` and logarithmic beyond, with no kink between. Its limits must be set."""
    low, high = ax.get_ylim()
    ax.set_yscale("asinh", linear_width=width)
    ax.set_ylim(low, high)
    span = np.arcsinh(high / width) - np.arcsinh(low / width)
    ticks = np.outer(10.0 ** np.arange(np.floor(np.log10(width)), 16), (1, 3) if span < 9 else (1,)).ravel()
    ticks = ticks[ticks >= 0.075 * span * width]
    ax.yaxis.set(
        major_locator=FixedLocator([tick for tick in (*-ticks, 0, *ticks) if low <= tick <= high]),
        minor_locator=NullLocator(),
    )
    ax.yaxis.set_major_formatter(FuncFormatter(lambda tick, _: f"{tick:g}".replace("-", "−")))
    ax.set_ylabel(f"{ax.get_ylabel()}, asinh scale")


def plain_log_ticks(axis: Any) -> None:
    """Numbers in place of powers of ten while they are short, and more than one to a decade if decades are few."""
    low, high = np.log10(axis.get_view_interval())
    if low > -4.5 and high < 5.5:
        steps = (1, 2, 5) if 0.8 < high - low < 2.4 else (1,)
        axis.set_major_locator(LogLocator(subs=steps, numticks=8) if high - low > 0.8 else AutoLocator())
        axis.set_major_formatter(FuncFormatter(lambda tick, _: f"{tick:g}"))
    axis.set_minor_locator(NullLocator())


def guide(ax: Axes, vertical: bool = False) -> None:
    """A faint line at zero, which a label may cross."""
    (ax.axvline if vertical else ax.axhline)(0, color="0.7", linewidth=0.5, gid="guide", zorder=1)


def padded(values: Any, share: float = 0.04, log: bool = False) -> tuple[float, float]:
    """Limits that hold these values."""
    flat = np.concatenate([np.ravel(each) for each in values])
    flat = np.log(flat[flat > 0]) if log else flat
    low, high = flat[np.isfinite(flat)].min(), flat[np.isfinite(flat)].max()
    ends = np.array([low, high]) + share * ((high - low) or abs(low) or 1) * np.array([-1, 1])
    low, high = np.exp(ends) if log else ends
    return float(low), float(high)
