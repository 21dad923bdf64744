"""The cubics and the correlations on large arrays."""

import os
import tracemalloc
from collections.abc import Callable, Iterator

import CoolProp.CoolProp as CP
import numba
import numpy as np

import binodal as bn
from benchmarks import peers
from benchmarks.peers import FLUID, MODEL, OMEGA, PC, TC
from benchmarks.timing import LOOPED, MILLION, REPEATS, Row, agree, loop, race
from binodal.jit import saturate_T


def shuffled(size: int) -> np.ndarray:
    return np.random.default_rng(0).uniform(0.45, 0.99, size) * TC


def fastest(functions: dict[str, Callable], expected: np.ndarray, *arrays: np.ndarray) -> tuple[str, dict[str, float]]:
    """Check every peer's answers, time each, and name the quickest."""
    times = {}
    for name, function in functions.items():
        entry = loop(function, *arrays, size=2000)
        agree(name, np.transpose(entry[0]()), expected[..., :2000], peers.AGREEMENT[name])
        times[name] = race(entry, rounds=2)[0]
    return min(times, key=times.get), times


def saturation() -> Iterator[Row]:
    T, functions = shuffled(MILLION), peers.saturation()
    name, times = fastest(functions, np.array(peers.ours(T)), T)
    big, work = (lambda: peers.ours(T), MILLION), "`saturate(T=)`, 1e6 points"
    yield Row(work, f"{name}, the fastest", *race(big, loop(functions[name], T)), 250)
    ours = race(big)[0]
    yield from (Row(work, other, ours, theirs, None) for other, theirs in times.items() if other != name)
    curve, out = peers.superancillary("Propane"), np.empty(MILLION)
    both = race(big, (lambda: curve.eval_sat_many(T, "P", 0, out), MILLION), rounds=3)
    agree("SuperAncillary", out[:1000], bn.saturate(bn.Reference("propane"), T=T[:1000]).p, 1e-9)
    yield Row(work, "CoolProp's `eval_sat_many`, one output", *both, 4)
    yield Row(
        work,
        "writing four fresh arrays",
        *race(big, (lambda: [np.full(MILLION, 1.0) for _ in range(4)], MILLION)),
        6,
        True,
    )
    hundreds = list(T[:LOOPED].reshape(-1, 100))
    yield Row(
        "100 points",
        f"{name}'s loop",
        *race((lambda: list(map(peers.ours, hundreds)), LOOPED), loop(functions[name], T)),
        30,
    )
    tuned = bn.PR.tuned("propane")
    yield Row(
        "`saturate(T=)`, tuned PR",
        f"{name}, classic PR",
        *race((lambda: bn.saturate(tuned, T=T), MILLION), loop(functions[name], T)),
        None,
    )

    @numba.njit
    def users_loop(packed, T):
        total = 0.0
        for each in T:
            total += sum(saturate_T(packed, each))
        return total

    packed = bn.jit.pack(MODEL)
    agree("the njit loop", users_loop(packed, T), np.sum(peers.ours(T)), 1e-10)
    yield Row(
        "inside a user's `@njit` loop",
        f"{name}'s loop",
        *race((lambda: users_loop(packed, T), MILLION), loop(functions[name], T)),
        None,
    )


def other_solvers() -> Iterator[Row]:
    T = shuffled(MILLION)
    p = bn.saturate(MODEL, T=T).p
    by_p = (lambda: CP.PropsSI("T", "P", p[:LOOPED], "Q", 0, "PR::Propane"), LOOPED)
    agree("CoolProp", by_p[0](), T[:LOOPED], 1e-7)
    yield Row(
        "`saturate(p=)`, 1e6 points",
        "CoolProp's array call, T alone",
        *race((lambda: bn.saturate(MODEL, p=p), MILLION), by_p),
        150,
    )
    functions = peers.vapor_spinodal()
    name, _ = fastest(functions, bn.spinodal(MODEL, T).p_vapor, T)
    yield Row(
        "`spinodal`, 1e6 points",
        name,
        *race((lambda: bn.spinodal(MODEL, T), MILLION), loop(functions[name], T, size=5000)),
        100,
    )
    T, p, functions = 1.4 * T, np.random.default_rng(1).uniform(1.1, 5, MILLION) * PC, peers.volume()
    name, _ = fastest(functions, bn.state(MODEL, T, p).v, T, p)
    yield Row(
        "`state`, 1e6 points", name, *race((lambda: bn.state(MODEL, T, p).v, MILLION), loop(functions[name], T, p)), 20
    )


def correlations() -> Iterator[Row]:
    import chemicals.numba_vectorized as compiled

    T = shuffled(MILLION)
    theirs = {
        "lee-kesler": lambda: compiled.Lee_Kesler(T, TC, PC, OMEGA),
        "ambrose-walton": lambda: compiled.Ambrose_Walton(T, TC, PC, OMEGA),
        "velasco": lambda: compiled.Velasco(T, TC, OMEGA),
    }
    for name, peer in theirs.items():
        ours = bn.correlation(name, FLUID)
        agree("chemicals", peer(), ours(T), 1e-12)
        yield Row(
            f"`{name}`, 1e6 points",
            "chemicals, numba version",
            *race((lambda c=ours: c(T), MILLION), (peer, MILLION)),
            2,
        )


def threads() -> Iterator[Row]:
    T = shuffled(10 * MILLION)

    def on(count: int) -> tuple[Callable, int]:
        return (lambda: (bn.set_threads(count), peers.ours(T))), T.size

    yield Row("`saturate(T=)`, 1e7 points, two threads", "ourselves on one", *race(on(2), on(1), rounds=4), 1.6)
    bn.set_threads(1)


def scaling() -> list[tuple[int, float, float, float]]:
    """Points, ns a point by the clock and in user space alone, and peak memory over the five results."""
    rows = []
    for size in (10**5, 10**6, 10**7, 10**8):
        T, rounds = shuffled(size), max(1, 3 * 10**7 // size)
        before = os.times().user
        times = race((lambda T=T: peers.ours(T), size), rounds=rounds)
        times.append((os.times().user - before) / (REPEATS * rounds * size) * 1e9)
        tracemalloc.start()
        peers.ours(T)
        rows.append((size, *times, tracemalloc.get_traced_memory()[1] / (5 * T.nbytes)))
        tracemalloc.stop()
    return rows


def rows() -> Iterator[Row]:
    for part in (saturation, other_solvers, correlations, threads):
        yield from part()
