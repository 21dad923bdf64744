"""The reference equations and Shamsundar–Murali on a million shuffled points, beside CoolProp's."""

import tempfile
from collections.abc import Iterator
from functools import partial

import CoolProp.CoolProp as CP
import numpy as np

import binodal as bn
from benchmarks import peers
from benchmarks.timing import FLUIDS, MILLION, Row, agree, loop, race

LOOP = "CoolProp HEOS, low-level loop"


def _lowest(fluid: bn.Fluid) -> float:
    return bn.Reference(fluid).equation.T_min / fluid.Tc


def saturated_temperatures(fluid: bn.Fluid) -> np.ndarray:
    return np.random.default_rng(0).uniform(max(0.51, _lowest(fluid)), 0.99, MILLION) * fluid.Tc


def single_phase(fluid: bn.Fluid) -> tuple[np.ndarray, np.ndarray]:
    """Liquid, vapor and supercritical states."""
    rng = np.random.default_rng(1)
    T, p = rng.uniform(0.6, 1.5, MILLION) * fluid.Tc, rng.uniform(0.05, 3, MILLION) * fluid.pc
    in_range = np.resize(np.flatnonzero(bn.Reference(fluid).equation.holds_at(T, p)), MILLION)
    return T[in_range], p[in_range]


def four(model: bn.Model, **given) -> tuple:
    s = bn.saturate(model, **given)
    return s.p if "T" in given else s.T, s.v_liquid, s.v_vapor, s.h_vap


def six(model: bn.Model, **given) -> tuple:
    x = bn.state(model, **given)
    return x.T, x.v, x.h, x.s, x.cp, x.speed_of_sound


def saturation(name: str) -> Iterator[Row]:
    model = bn.Reference(name)
    T = saturated_temperatures(model.fluid)
    for by, values, target in (("T", T, 400), ("p", bn.saturate(model, T).p, 300)):
        ours, theirs = (
            partial(four, model, **{by: values}),
            loop(peers.coolprop_saturation("HEOS", name, by), values, size=5000),
        )
        agree("CoolProp", np.transpose(theirs[0]()), np.array(ours())[:, :5000], 1e-8)
        yield Row(f"`saturate({by}=)`, four outputs", LOOP, *race((ours, MILLION), theirs), target, fluid=name)
    ours, curve, out = (partial(four, model, T=T), MILLION), peers.superancillary(name), np.empty(MILLION)
    times = race(ours, (lambda: curve.eval_sat_many(T, "P", 0, out), MILLION), rounds=4)
    agree("SuperAncillary", out, ours[0]()[0], 1e-9)
    yield Row(
        "`saturate(T=)`, four outputs", "CoolProp's array call `eval_sat_many`, one output", *times, 4, fluid=name
    )
    made = [bn.saturate(model, T) for _ in range(8)]

    def caloric() -> tuple:
        s = made.pop()
        return s.h_liquid, s.h_vapor, s.s_liquid, s.s_vapor

    yield Row(
        "then h and s of both phases",
        "those four outputs",
        *race((caloric, MILLION), ours, rounds=4, repeats=2),
        2,
        True,
        name,
    )


def states(name: str) -> Iterator[Row]:
    model = bn.Reference(name)
    T, p = single_phase(model.fluid)
    x, theirs = bn.state(model, T, p), loop(peers.coolprop_volume("HEOS", name), T, p, size=3000)
    agree("CoolProp", theirs[0](), x.v[:3000], 1e-7)
    yield Row(
        "`state(T, p)`, v", LOOP, *race((lambda: bn.state(model, T, p).v, MILLION), theirs, rounds=3), 25, fluid=name
    )
    for other, target in (("T", 25), ("h", 40), ("s", 40)):
        values = getattr(x, other)
        ours, theirs = (
            partial(six, model, p=p, **{other: values}),
            loop(peers.coolprop_state("HEOS", name, other), p, values, size=2000),
        )
        agree("CoolProp", np.transpose(theirs[0]())[:2], [T[:2000], x.v[:2000]], 1e-5)
        times = race((ours, MILLION), theirs, rounds=3, repeats=1)
        yield Row(f"`state(p, {other})`, six outputs", LOOP, *times, target, fluid=name)


def shamsundar_murali(name: str) -> Iterator[Row]:
    fitted, cubic = bn.ShamsundarMurali(name), bn.PR(name)
    T = saturated_temperatures(fitted.fluid)
    p = bn.saturate(fitted, T).p * np.random.default_rng(2).uniform(0.3, 3, MILLION)
    for work, function, target in (
        ("spinodal", partial(bn.spinodal, T=T), 3),
        ("state", partial(bn.state, T=T, p=p), 5),
    ):
        times = race(*((partial(function, model), MILLION) for model in (fitted, cubic)), rounds=4)
        yield Row(f"Shamsundar–Murali `{work}`", "our own PR", *times, target, True, name)


def rows() -> Iterator[Row]:
    for part in (saturation, states, shamsundar_murali):
        for name in FLUIDS:
            yield from part(name)


def tabular(back_ends: tuple[str, ...], name: str = "water", size: int = 20_000) -> list[dict]:
    """CoolProp's interpolating back ends, with the error in v against the equation itself."""
    model = bn.Reference(name)
    x, found = bn.state(model, *single_phase(model.fluid)), []
    with tempfile.TemporaryDirectory() as folder:
        CP.set_config_string(CP.ALTERNATIVE_TABLES_DIRECTORY, f"{folder}/")
        for other in "Th":
            given = x.p[:size], getattr(x, other)[:size]
            entries = {"Binodal": (partial(six, model, p=given[0], **{other: given[1]}), size)}
            entries |= {key: loop(peers.coolprop_state(f"{key}&HEOS", name, other), *given) for key in back_ends}
            exact = np.array(loop(peers.coolprop_volume("HEOS", name), x.T, x.p, size=size)[0]())
            for (key, (function, _)), ns in zip(entries.items(), race(*entries.values(), rounds=3), strict=True):
                error = np.abs(
                    np.reshape(function() if key == "Binodal" else np.transpose(function()), (6, -1))[1] / exact - 1
                )
                figures = {"median error": f"{np.nanmedian(error):.0e}", "largest": f"{np.nanmax(error):.0e}"}
                found.append(
                    {"from": f"(p, {other})", "by": key, "ns": ns, **figures, "no answer": int(np.isnan(error).sum())}
                )
    return found
