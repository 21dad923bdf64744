"""Beside release 0.3.0. Each side is a process that stays, and the two take turns at the same lines of code."""

import contextlib
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator

import numpy as np

import binodal as bn
from benchmarks.processes import as_installed, environment, process, release
from benchmarks.real_fluids import saturated_temperatures, single_phase
from benchmarks.timing import FLUIDS, Row, race

WORKER = """
import sys, tracemalloc, numba, numpy as np, binodal as bn
from binodal.jit import saturate_T
from binodal.core.engine import kernel
kernel.LARGE_JOB = kernel.LONG_LOOP = 0  # so that all is compiled
def six(m, **pair):
    x = bn.state(m, **pair)
    return x.T, x.v, x.h, x.s, x.cp, x.speed_of_sound
def peak(job):
    tracemalloc.start(); job(); most = tracemalloc.get_traced_memory()[1]; tracemalloc.stop()
    return most
@numba.njit
def users_loop(packed, T):
    total = 0.0
    for each in T:
        total += sum(saturate_T(packed, each))
    return total
for line in sys.stdin:
    answer = ""
    exec(line)
    print(answer, flush=True)
"""
SET_UP = (
    "m, sm, pr, tuned = (make({name!r}) for make in (bn.Reference, bn.ShamsundarMurali, bn.PR, bn.PR.tuned)); "
    "globals().update(np.load({path!r})); few = Ts[:4000].tolist(); pairs = list(zip(few, p[:4000].tolist())); "
    "formula, packed = bn.correlation('ambrose-walton', {name!r}), bn.jit.pack(pr)"
)
STATES, CURVES, LOOP = 250_000, 10**6, 4000

# work: its code, its points and its target. Propane's equation is short, and need only be no slower.
PAIRS = {
    "six outputs from (p, h)": ("six(m, p=p, h=h)", STATES, 1),
    "six outputs from (p, s)": ("six(m, p=p, s=s)", STATES, 1),
    "six outputs from (v, u)": ("six(m, v=v, u=u)", STATES, 1),
    "six outputs from (T, p)": ("six(m, T=T, p=p)", STATES, 1.4),
    "v from (T, p)": ("bn.state(m, T, p)", STATES, 1.4),
}
OTHERS = {
    "six outputs from (v, u), two phases": ("six(m, v=v_mixed, u=u_mixed)", STATES, 1),
    "`saturate(T=)`": ("bn.saturate(m, Ts)", CURVES, 1),
    "`saturate(p=)`": ("bn.saturate(m, p=ps)", CURVES, 1),
    "`saturate(T=)`, with h and s": ("bn.saturate(m, Ts).h_vapor", CURVES, 1),
    "Shamsundar–Murali `spinodal`": ("bn.spinodal(sm, Ts)", CURVES, 1),
    "Shamsundar–Murali `state`": ("bn.state(sm, Ts, near)", CURVES, 1),
    "PR `saturate(T=)`": ("bn.saturate(pr, Ts)", CURVES, 1),
    "PR `saturate(p=)`": ("bn.saturate(pr, p=ps)", CURVES, 1),
    "PR `spinodal`": ("bn.spinodal(pr, Ts)", CURVES, 1),
    "PR `state`": ("bn.state(pr, Ts, near)", CURVES, 1),
    "tuned PR `saturate(T=)`": ("bn.saturate(tuned, Ts)", CURVES, 1),
    "PR `saturate(T=)`, by hundreds": ("[bn.saturate(pr, x).p[0] for x in Ts[:200_000].reshape(-1, 100)]", 200_000, 1),
    "PR inside a user's `@njit` loop": ("users_loop(packed, Ts)", CURVES, 1),
    "`ambrose-walton`": ("formula(Ts)", CURVES, 1),
    "one point: `saturate`": ("[bn.saturate(m, x).p for x in few]", LOOP, 1),
    "one point: `state`": ("[bn.state(m, x, y).v for x, y in pairs]", LOOP, 1),
    "one point: PR `state`": ("[bn.state(pr, x, y).v for x, y in pairs]", LOOP, 1),
    "one point: `ambrose-walton`": ("[formula(x) for x in few]", LOOP, 1),
}


@contextlib.contextmanager
def worker(folder: str) -> Iterator[Callable[[str], str]]:
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    with subprocess.Popen([sys.executable, "-c", WORKER], cwd=folder, env=environment(folder), **options) as child:

        def ask(line: str) -> str:
            child.stdin.write(f"{line}\n")
            if not (answer := child.stdout.readline()):
                raise RuntimeError(f"{line} failed")
            return answer

        yield ask


def _save_inputs(path: str, name: str) -> None:
    model, rng = bn.Reference(name), np.random.default_rng(2)
    x, Ts = bn.state(model, *(each[:STATES] for each in single_phase(model.fluid))), saturated_temperatures(model.fluid)
    ps, mixed = bn.saturate(model, Ts).p, bn.state(model, T=Ts[:STATES], quality=rng.uniform(0, 1, STATES))
    states = {key: getattr(x, key) for key in "Tpvhsu"}
    np.savez(path, **states, Ts=Ts, ps=ps, near=ps * rng.uniform(0.3, 3, ps.size), v_mixed=mixed.v, u_mixed=mixed.u)


def _rows(folder: str, old: str) -> Iterator[Row]:
    def both(*arguments: str, rounds: int = 1, empty_cache: bool = False) -> list[float]:
        return race(
            *(process(each, *arguments, empty_cache=empty_cache) for each in (folder, old)), rounds=rounds, repeats=1
        )

    for model in ("PR", "Reference"):
        script = f"import binodal as bn; print(bn.state(bn.{model}('water'), 300.0, 1e5).h)"
        yield Row(f"a script's first answer, `{model}`", "0.3.0", *both("-c", script, rounds=15, empty_cache=True), 1)
    with worker(folder) as ours, worker(old) as theirs:
        for name in (*FLUIDS, "methanol"):
            _save_inputs(path := f"{folder}/inputs.npz", name)
            for ask in (ours, theirs):
                ask(SET_UP.format(name=name, path=path))
            for work, (code, size, target) in (PAIRS | OTHERS if name == "propane" else PAIRS).items():
                entries = ((lambda ask=ask, code=code: ask(code), size) for ask in (ours, theirs))
                times = race(*entries, rounds=6 if work in PAIRS else 12, repeats=1 + (work not in PAIRS))
                yield Row(work, "0.3.0", *times, 1 if name == "propane" else target, fluid=name)
        for work, (code, size, _) in (("saturate", OTHERS["`saturate(T=)`"]), *PAIRS.items()):
            sizes = [round(int(ask(f"answer = peak(lambda: {code})")) / size) for ask in (ours, theirs)]
            if sizes[0] > sizes[1]:
                raise AssertionError(f"{work} takes {sizes[0]} bytes a point at its peak, and took {sizes[1]}")


def rows() -> list[Row]:
    as_installed()
    with tempfile.TemporaryDirectory() as folder:
        old = release("0.3.0", folder)
        return list(_rows(folder, old)) if old else []
