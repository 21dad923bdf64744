"""Timing ourselves and a peer in turns."""

import time
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

MILLION = 10**6
REPEATS = 3
FLUIDS = ("propane", "nitrogen", "water")
DOZEN = (*FLUIDS, "CO2", "R134a", "ammonia", "methane", "hydrogen", "helium", "methanol", "R1234yf", "dodecane")
LOOPED = 20_000  # a peer that takes one point at a time is timed on the first so many


class Row(NamedTuple):
    """Times are for one point, in ns. The target is for theirs / ours, or for ours / theirs if `at_most`."""

    work: str
    peer: str
    ours: float
    theirs: float
    target: float | None
    at_most: bool = False
    fluid: str = ""


def usual_and_worst(rows: Iterable[Row]) -> list[Row]:
    """Those of the usual three fluids, and for each kind of work the worst of the others, if it is worse still."""
    groups: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        groups.setdefault((row.work, row.peer), []).append(row)
    kept = []
    for group in groups.values():
        worst = max(group, key=lambda row: row.ours / row.theirs)
        kept += [row for row in group if row.fluid in ("", *FLUIDS) or row is worst]
    return kept


def duration(ns: float) -> str:
    sizes = (("s", 1e9), ("ms", 1e6), ("µs", 1e3), ("ns", 1))
    unit, size = next((unit, size) for unit, size in sizes if ns >= 0.9995 * size or size == 1)
    return f"{ns / size:.3g} {unit}"


def race(*entries: tuple[Callable, int], rounds: int = 7, repeats: int = REPEATS) -> list[float]:
    """The best ns a point of each (function, points). They take turns, so that a busy spell slows all alike."""
    best = [np.inf] * len(entries)
    for _ in range(rounds):
        for k, (function, points) in enumerate(entries):
            for _ in range(repeats):
                start = time.perf_counter()
                function()
                best[k] = min(best[k], (time.perf_counter() - start) / points * 1e9)
    return best


def agree(name: str, theirs, ours, rtol: float) -> None:
    np.testing.assert_allclose(theirs, ours, rtol=rtol, err_msg=f"{name} and Binodal disagree")


def loop(function: Callable, *arrays: np.ndarray, size: int = LOOPED) -> tuple[Callable, int]:
    lists = [array[:size].tolist() for array in arrays]
    return (lambda: list(map(function, *lists))), len(lists[0])
