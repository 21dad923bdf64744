"""Grids in which many points have no state, beside as many points that have one."""

import multiprocessing
import os
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np
import pandas as pd

import binodal as bn
from benchmarks.timing import FLUIDS, race

SIDE, TARGET = 30, 10
_LONG = 2.0  # seconds; a grid that takes so long is timed once
PAIRS = ("h s", "p h", "p s", "p u", "p v", "v u", "v h", "v s", "T h", "T s", "T p", "T v")
MODELS = {
    "`Reference`": bn.Reference,
    "`Reference`, extrapolated": lambda name: bn.Reference(name, extrapolate=True),
    "`PR`": bn.PR,
    "`ShamsundarMurali`": bn.ShamsundarMurali,
}


def _axes(model: bn.Model) -> dict[str, np.ndarray]:
    """From somewhat below the triple point's liquid to a hot, thin gas."""
    fluid = model.fluid
    cold = bn.saturate(model, fluid.T_triple + 0.1)
    hot = bn.state(bn.Reference(fluid, extrapolate=True), 2 * fluid.Tc, fluid.pc / 100)
    shares = np.linspace(-0.1, 1, SIDE)
    energies = cold.h_liquid + shares * (hot.h - cold.h_liquid)
    return {
        "T": np.linspace(0.8 * cold.T, hot.T, SIDE),
        "p": np.geomspace(1e2, 20 * fluid.pc, SIDE),
        "v": np.geomspace(0.8, 1e3, SIDE) * cold.v_liquid,
        "h": energies,
        "u": energies,
        "s": cold.s_liquid + shares * (hot.s - cold.s_liquid),
    }


def _ratio(model: bn.Model, pair: str) -> float:
    def solve(points: np.ndarray) -> bn.State:
        return bn.state(model, errors="nan", **dict(zip(pair.split(), points, strict=True)))

    grid = np.array(np.meshgrid(*map(_axes(model).get, pair.split()))).reshape(2, -1)
    start, has_state = time.perf_counter(), solve(grid).regime != ""
    first = time.perf_counter() - start
    real = grid[:, np.sort(np.resize(np.flatnonzero(has_state), SIDE**2))]
    if first > _LONG:
        return 1e9 * first / race((lambda: solve(real), 1), rounds=1, repeats=1)[0]
    ours, theirs = race((lambda: solve(grid), 1), (lambda: solve(real), 1), rounds=3, repeats=1)
    return ours / theirs


def _rows(backend: str) -> list[tuple[str, ...]]:
    if backend == "numpy":
        os.environ["NUMBA_DISABLE_JIT"] = "1"
    bn.set_threads(1)
    bn.precompile()
    warnings.simplefilter("ignore")
    rows = []
    for label, make in MODELS.items():
        if make is bn.ShamsundarMurali and backend == "numpy":  # its (h, s) would take minutes
            continue
        ratios = {(name, pair): _ratio(make(name), pair) for name, pair in product(FLUIDS, PAIRS)}
        name, pair = max(ratios, key=ratios.get)
        missed = sum(each > TARGET for each in ratios.values())
        usual = (f"{each:.1f}×" for each in (ratios["water", "h s"], np.median(list(ratios.values()))))
        worst = f"{ratios[name, pair]:.1f}×, {name} from ({pair.replace(' ', ', ')})"
        rows.append((label, backend, *usual, worst, f"{missed} of {len(ratios)}"))
    return rows


def table() -> pd.DataFrame:
    """Each backend has a process of its own, since one that has compiled does not go back."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        rows = [row for some in pool.map(_rows, ("numpy", "compiled")) for row in some]
    columns = ["model", "on", "water from (h, s)", "median", "worst", f"grids above {TARGET}×"]
    return pd.DataFrame(rows, columns=columns)
