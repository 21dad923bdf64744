"""Ordinary scripts beside CoolProp's `PropsSI`, each in a process of its own; and one job at every size."""

import tempfile
import time
from collections.abc import Iterator

import numpy as np
import pandas as pd

import binodal as bn
from benchmarks.processes import as_installed, output
from benchmarks.real_fluids import single_phase
from benchmarks.timing import DOZEN, FLUIDS, Row, agree, duration, usual_and_worst

# A script has one first answer, and then times its job. The states are those of real_fluids.py.
SCRIPT = """
import time, numpy as np
{start}
T, p, h = np.load("states.npy")[:, :{size}]
cold, warm = {cold} + np.linspace(0, 0.04, {size}) * {Tc}, {warm} + np.linspace(0, 0.04, {size}) * {Tc}
start = time.perf_counter()
{job}
print(time.perf_counter() - start, np.sum(result))
"""
OURS = "import binodal as bn; m = bn.Reference({name!r}); bn.saturate(m, T={warm}).p"
THEIRS = "from CoolProp.CoolProp import PropsSI as P; f = {name!r}; P('P', 'T', {warm}, 'Q', 0, f)"

OUR_CYCLES = """result = []
for a, b in zip(cold.tolist(), warm.tolist()):
    low, high = bn.saturate(m, T=a), bn.saturate(m, T=b)
    hot = bn.state(m, p=high.p, s=low.s_vapor)
    result.append((low.h_vapor - high.h_liquid) / (hot.h - low.h_vapor))"""
THEIR_CYCLES = """result = []
for a, b in zip(cold.tolist(), warm.tolist()):
    h1, h3 = P('Hmolar', 'T', a, 'Q', 1, f), P('Hmolar', 'T', b, 'Q', 0, f)
    h2 = P('Hmolar', 'P', P('P', 'T', b, 'Q', 0, f), 'Smolar', P('Smolar', 'T', a, 'Q', 1, f), f)
    result.append((h1 - h3) / (h2 - h1))"""
H_FROM_T = "result = bn.state(m, T, p).h", "result = P('Hmolar', 'T', T, 'P', p, f)"
T_FROM_H = "result = bn.state(m, p=p, h=h).T", "result = P('T', 'P', p, 'Hmolar', h, f)"
PSAT = "result = bn.saturate(m, warm).p", "result = P('P', 'T', warm, 'Q', 0, f)"

# work: the size, both jobs, and the target for the job alone. That for the whole script is 2.
JOBS = {
    "100 refrigeration cycles, scalars": (100, (OUR_CYCLES, THEIR_CYCLES), 1),
    "h of 1000 points from (T, p)": (1000, H_FROM_T, 1),
    "T of 1000 points from (p, h)": (1000, T_FROM_H, 1),
    "T of 100 000 points from (p, h)": (100_000, T_FROM_H, 5),
}
_MOST_FOR_THE_PEER = 10_000  # its time is in proportion to the points, so more are not run


def prepare(folder: str, name: str, size: int) -> dict:
    model = bn.Reference(name)
    x, Tc = bn.state(model, *(each[:size] for each in single_phase(model.fluid))), model.fluid.Tc
    np.save(f"{folder}/states.npy", [x.T, x.p, x.h])
    return {"name": model.fluid.reference, "Tc": Tc, "cold": 0.72 * Tc, "warm": 0.86 * Tc}


def run(folder: str, fluid: dict, size: int, start: str, job: str, empty_cache: bool = True) -> tuple[float, ...]:
    """The whole script's and the job's time in ns, and the sum of its results."""
    script, before = SCRIPT.format(start=start.format(**fluid), job=job, size=size, **fluid), time.perf_counter()
    alone, total = map(float, output(folder, "-c", script, empty_cache=empty_cache).split())
    return (time.perf_counter() - before) * 1e9, alone * 1e9, total


def peer(folder: str, fluid: dict, size: int, job: str) -> tuple[float, ...]:
    whole, alone, total = run(folder, fluid, fewer := min(size, _MOST_FOR_THE_PEER), THEIRS, job)
    return whole + alone * (size / fewer - 1), alone * size / fewer, total


def _of_fluid(folder: str, name: str) -> Iterator[Row]:
    fluid = prepare(folder, name, 100_000)
    for work, (size, (our_job, their_job), target) in JOBS.items():
        ours = np.min([run(folder, fluid, size, OURS, our_job) for _ in range(3)], axis=0)
        theirs = np.min([peer(folder, fluid, size, their_job) for _ in range(2 if name in FLUIDS else 1)], axis=0)
        if size <= _MOST_FOR_THE_PEER and np.isfinite(theirs[2]):  # it gives inf for a point that it fails on
            agree("PropsSI", theirs[2], ours[2], 1e-6)
        yield Row(work, "the whole script", ours[0], theirs[0], 2, fluid=name)
        yield Row(work, "the job alone", ours[1], theirs[1], target, fluid=name)


def rows() -> list[Row]:
    as_installed()
    with tempfile.TemporaryDirectory() as folder:
        return usual_and_worst(row for name in DOZEN for row in _of_fluid(folder, name))


def sweep(name: str = "propane") -> pd.DataFrame:
    """The first job of a process, by size. A full cache is one that `binodal precompile` has filled."""
    records = []
    with tempfile.TemporaryDirectory() as folder:
        fluid = prepare(folder, name, 10**6)
        output(folder, "-m", "binodal", "precompile")
        for work, (ours, theirs) in {
            "p from T, saturated": PSAT,
            "h from (T, p)": H_FROM_T,
            "T from (p, h)": T_FROM_H,
        }.items():
            for size in (1, 10, 100, 1000, 10**4, 10**5, 2 * 10**5, 10**6):
                times = [
                    min(run(folder, fluid, size, OURS, ours, empty)[1] for _ in range(2)) for empty in (True, False)
                ]
                times.append(peer(folder, fluid, size, theirs)[1])
                records.append((work * (size == 1), f"{size:,}".replace(",", " "), *map(duration, times)))
    return pd.DataFrame(records, columns=["work", "points", "empty cache", "full cache", "`PropsSI`"])
