"""Waiting: for a process's first answer, for a command, and for one point at a time."""

import tempfile
from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path

import chemicals
import numpy as np

import binodal as bn
from benchmarks import peers, real_fluids
from benchmarks.processes import as_installed, process, release
from benchmarks.timing import FLUIDS, Row, agree, loop, race

HEOS = "CoolProp HEOS, low-level"
THERMO = "from thermo import PR; print(PR(Tc=369.89, Pc=4251200.0, omega=0.1521, T=300.0, P=1e5).Psat(300.0))"


def first_answers(folder: str) -> Iterator[Row]:
    def command(line: str, **options) -> tuple[Callable, int]:
        return process(folder, "-m", "binodal", *line.split(), **options)

    thermo, peer = process(folder, "-c", THERMO), "thermo's first PR result"
    for model in ("PR", "Reference"):
        for call in ("saturate(m, 300.0).p", "state(m, 300.0, 1e5).v", "spinodal(m, 300.0).p_liquid"):
            ours = process(
                folder, "-c", f"import binodal as bn; m = bn.{model}('water'); print(bn.{call})", empty_cache=True
            )
            yield Row(
                f"a script's first `{call.partition('(')[0]}`, `{model}`", peer, *race(ours, thermo, repeats=1), 1
            )
    line = "sat water --model reference"
    yield Row(f"`binodal {line}`", peer, *race(command(line, empty_cache=True), thermo, repeats=1), 1.6, True)
    for line in ("superheat water", "zchart pentane --model sm"):
        times = race(command(line), process(folder, "-c", "import CoolProp.CoolProp"), rounds=2, repeats=1)
        yield Row(f"`binodal {line}`", "importing CoolProp", *times, 1)
    if old := release("0.1.0", folder):
        times = race(command("report water"), process(old, "-m", "binodal", "report", "water"), rounds=5, repeats=1)
        yield Row("`binodal report water`", "version 0.1.0", *times, 3)
    T = real_fluids.saturated_temperatures(bn.fluid("water"))
    table = np.column_stack([T, bn.saturate(bn.Reference("water"), T).p])
    np.savetxt(Path(folder) / "large.csv", table, "%.8g", ",", header="T (K),p (Pa)", comments="")
    reading = process(folder, "-c", "import pandas; pandas.read_csv('large.csv')")
    times = race(command("compare water --data large.csv"), reading, rounds=3, repeats=1)
    yield Row("`binodal compare water`, a million rows", "reading them with pandas", *times, None, True)


def _slowest_properties() -> Iterator[Row]:
    m = bn.Reference("propane")
    T = real_fluids.saturated_temperatures(m.fluid)
    for function, result, more, usual in (
        (bn.saturate, bn.Saturation, (), "h_liquid"),
        (bn.state, bn.State, (5e6,), "h"),
    ):

        def entry(name: str, function=function, more=more) -> tuple[Callable, int]:
            return loop(lambda T: getattr(function(m, T, *more), name), T, size=500)

        times = dict(zip(result._fields, race(*map(entry, result._fields), rounds=4), strict=True))
        worst = max(times, key=times.get)
        yield Row(
            f"the slowest property of `{function.__name__}`, `{worst}`",
            f"our `{usual}`",
            times[worst],
            times[usual],
            3,
            True,
            "propane",
        )


def single_points() -> Iterator[Row]:
    yield from _slowest_properties()
    for name in FLUIDS:
        model, fitted = bn.Reference(name), bn.ShamsundarMurali(name)
        T, both = real_fluids.saturated_temperatures(model.fluid), real_fluids.single_phase(model.fluid)

        def saturated(T, model=model):
            s = bn.saturate(model, T)
            return s.p, s.v_liquid, s.v_vapor, s.h_vap

        times = race(loop(saturated, T, size=4000), loop(peers.coolprop_saturation("HEOS", name), T, size=4000))
        yield Row("`saturate`, `Reference`", HEOS, *times, 3, fluid=name)
        volume = loop(peers.coolprop_volume("HEOS", name), *both, size=2000)
        ours = loop(lambda T, p, model=model: bn.state(model, T, p).v, *both, size=2000)
        yield Row("`state`, `Reference`", HEOS, *race(ours, volume), 2, fluid=name)
        calls = {
            "state": loop(lambda T, p, model=fitted: bn.state(model, T, p).v, T, both[1] / 2, size=2000),
            "spinodal": loop(lambda T, model=fitted: bn.spinodal(model, T).p_liquid, T, size=2000),
        }
        for work, ours in calls.items():
            yield Row(f"`{work}`, Shamsundar–Murali", f"{HEOS} (T, p)", *race(ours, volume), 2, fluid=name)
    cubic, rng = peers.MODEL, np.random.default_rng(0)
    T, p = rng.uniform(0.45, 0.99, 5000) * peers.TC, rng.uniform(1.1, 5, 5000) * peers.PC
    times = race(loop(peers.ours, T), loop(peers.saturation()["CoolProp"], T))
    yield Row("`saturate`, PR", "CoolProp PR, low-level", *times, 1.5, fluid="propane")
    volume = loop(peers.coolprop_volume("PR", "Propane"), 1.4 * T, p)
    calls = {
        "state": loop(lambda T, p: bn.state(cubic, T, p).v, 1.4 * T, p),
        "spinodal": loop(lambda T: bn.spinodal(cubic, T).p_liquid, T),
    }
    for work, ours in calls.items():
        yield Row(f"`{work}`, PR", "CoolProp PR, low-level (T, p)", *race(ours, volume), 1.6, True, "propane")
    Tc, pc, omega = peers.TC, peers.PC, peers.OMEGA
    theirs = {
        "ambrose-walton": lambda T: chemicals.Ambrose_Walton(T, Tc, pc, omega),
        "lee-kesler": lambda T: chemicals.Lee_Kesler(T, Tc, pc, omega),
        "velasco": lambda T: chemicals.Velasco(T, Tc, omega),
    }
    for name, peer in theirs.items():
        own = bn.correlation(name, peers.FLUID)
        ours = loop(lambda T, own=own: own(T), T)
        agree("chemicals", loop(peer, T)[0](), ours[0](), 1e-12)
        yield Row(f"`{name}`", "`chemicals`' plain function", *race(ours, loop(peer, T)), 1.4, True, "propane")


def start_up() -> list[Row]:
    as_installed()
    with tempfile.TemporaryDirectory() as folder:
        return list(first_answers(folder))


def new_models() -> Iterator[Row]:
    """A model that is made anew at each call, beside one that is kept."""
    for kind, pair in product((bn.Reference, bn.PR, bn.ShamsundarMurali), ({"T": 300.0}, {"h": 3000.0})):
        anew = loop(lambda p, kind=kind, pair=pair: bn.state(kind("water"), p=p, **pair), np.full(300, 1e5))
        model = kind("water")
        kept = loop(lambda p, model=model, pair=pair: bn.state(model, p=p, **pair), np.full(300, 1e5))
        yield Row(f"a new `{kind.__name__}`, from (p, {''.join(pair)})", "one that is kept", *race(anew, kept), None)
