"""Our error and each peer's against an 80-digit solution, for Peng–Robinson from Tr = 0.05 to 1 − 1e-12."""

import multiprocessing
import os
from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from benchmarks import peers
from binodal.plots.style import COLOURS
from tools.exact import Exact

COLD, WARM = np.linspace(0.05, 0.9, 35), 1 - np.geomspace(0.1, 1e-12, 34)
TR = np.concatenate([COLD, WARM])
OUTPUTS = ("p", "v_liquid", "v_vapor", "h_vap")
FLOOR = 1e-16


def _isolated(function: Callable, T: float) -> tuple:
    """NaN if the peer raises, hangs or ends the process, as thermopack does when it fails."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def work() -> None:
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        sender.send(function(T))

    process = context.Process(target=work)
    process.start()
    process.join(20)
    process.kill()
    return receiver.recv() if receiver.poll() else (np.nan,) * 4


def errors() -> dict[str, np.ndarray]:
    """For each library, relative errors by temperature and output."""
    exact, T = Exact("PR", peers.TC, peers.PC, peers.OMEGA), (TR * peers.TC).tolist()
    expected = np.array([exact.saturation(each) for each in T], dtype=float)
    found = {"Binodal": [peers.ours(each) for each in T]}
    found |= {name: [_isolated(function, each) for each in T] for name, function in peers.saturation().items()}
    return {
        name: np.maximum(np.abs(np.array(values, dtype=float) / expected - 1), FLOOR) for name, values in found.items()
    }


def summary(found: dict[str, np.ndarray]) -> pd.DataFrame:
    """The largest error in any output, and how often there was no answer."""
    bands = {"Tr 0.05 to 0.3": TR < 0.3, "0.3 to 0.99": (TR >= 0.3) & (TR <= 0.99), "0.99 to 1 − 1e-12": TR > 0.99}
    rows = [
        {"library": name}
        | {
            band: f"{np.nanmax(error[chosen]):.0e}" if np.isfinite(error[chosen]).any() else "none"
            for band, chosen in bands.items()
        }
        | {f"no answer, of {TR.size}": int(np.isnan(error).any(axis=1).sum())}
        for name, error in found.items()
    ]
    return pd.DataFrame(rows)


def plot(found: dict[str, np.ndarray]) -> Figure:
    figure = Figure(figsize=(10, 8.5), layout="constrained")
    grid = figure.subplots(len(OUTPUTS), 2, sharex="col", sharey=True)
    for k, (left, right) in enumerate(grid):
        for (name, error), colour, marker in zip(found.items(), ("black", *COLOURS), "os^vDx", strict=False):
            style = {"color": colour, "marker": marker, "markersize": 3, "linewidth": 1.8 if name == "Binodal" else 0.8}
            shown = np.minimum(error[:, k], 1)
            left.semilogy(COLD, shown[: COLD.size], label=name, zorder=3 if name == "Binodal" else 2, **style)
            right.loglog(1 - WARM, shown[COLD.size :], **style)
        last = k == len(OUTPUTS) - 1
        left.set(xlabel="$T_r$" * last, ylabel=f"relative error in {OUTPUTS[k]}")
        right.set(xlabel="$1 - T_r$" * last)
        for ax in (left, right):
            ax.grid(color="0.92")
            ax.axhline(1e-12, color="0.5", linestyle=":", linewidth=1)
    grid[0, 1].set(xlim=(0.2, 5e-13), ylim=(FLOOR / 3, 3), yticks=10.0 ** np.arange(-16, 1, 4))
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=6, frameon=False)
    return figure
