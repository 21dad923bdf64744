"""One point at a time in a user's units, beside CoolProp's low-level calls; and every pair with every property."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial

import CoolProp.CoolProp as CP
import numpy as np
import pandas as pd
from scipy.optimize import OptimizeResult, minimize

import binodal as bn
from benchmarks.real_fluids import saturated_temperatures, single_phase
from benchmarks.timing import DOZEN, FLUIDS, Row, agree, duration, loop, race, usual_and_worst
from binodal.flash.pairs import PAIRS

HEOS, UNITS = "CoolProp HEOS", "mass,degC,bar"
POINTS = 200

# The peer's key for each of our names. Inside the dome it has none of the properties that are not listed first.
_ANYWHERE = {"T": CP.iT, "p": CP.iP, "rho": CP.iDmass, "h": CP.iHmass, "s": CP.iSmass, "u": CP.iUmass, "g": CP.iGmass}
_KEYS = _ANYWHERE | {
    "quality": CP.iQ,
    "z": CP.iZ,
    "cp": CP.iCpmass,
    "cv": CP.iCvmass,
    "speed_of_sound": CP.ispeed_sound,
    "alpha_p": CP.iisobaric_expansion_coefficient,
    "kappa_T": CP.iisothermal_compressibility,
    "h_residual": CP.iHmolar_residual,
    "s_residual": CP.iSmolar_residual,
    "isentropic_exponent": CP.iisentropic_expansion_coefficient,
    "fundamental_derivative": CP.ifundamental_derivative_of_gas_dynamics,
}


def _states(model: bn.Model, mixed: bool, size: int = POINTS) -> dict[str, bn.State]:
    """The same ones in SI by mole, in the peer's SI by mass, and in a user's units."""
    if mixed:
        given = {"T": saturated_temperatures(model.fluid)[:size], "quality": np.random.default_rng(0).random(size)}
    else:
        given = dict(zip("Tp", (each[:size] for each in single_phase(model.fluid)), strict=True))
    shown = given | {"T": given["T"] - 273.15} | ({} if mixed else {"p": given["p"] / 1e5})
    by_mass, users = bn.state(model, **given, units="K,Pa,m3/kg,J/kg"), bn.state(model, **shown, units=UNITS)
    return {"molar": bn.state(model, **given), "peer": by_mass, "units": users}


def _function(code: str, **names) -> Callable:
    """Of a and b. It is compiled from text, so that the call is written as a user would write it."""
    return eval(f"lambda a, b: {code}", {"bn": bn, "CP": CP, "U": UNITS, **names})


def _inputs(x: bn.State, pair: str) -> list[np.ndarray]:
    return [getattr(x, name) for name in pair.split()]


def _peers_update(name: str, x: bn.State, pair: str) -> tuple[dict, list[np.ndarray]]:
    """Names for `_function`, and the points that it solves in the order that its `update` takes them."""
    peer, keys, points = CP.AbstractState("HEOS", name), [_KEYS[each] for each in pair.split()], []
    for a, b in zip(*_inputs(x, pair), strict=True):
        try:
            kind, *point = CP.generate_update_pair(keys[0], a, keys[1], b)
            peer.update(kind, *point)
            points.append(point)
        except ValueError:
            continue
    return ({"peer": peer, "update": peer.update, "kind": kind}, np.transpose(points)) if points else ({}, [])


# work: the pair, our call, what the peer reads after its update, and the target
_T_AND_P = "bn.state(m, T=a, p=b, units=U)"
CALLS = {
    "`saturate(T=).h_liquid`": ("T quality", "bn.saturate(m, T=a, units=U).h_liquid", "", 1),
    "from (p, quality), h": ("p quality", "bn.state(m, p=a, quality=b, units=U).h", "peer.hmass()", 0.7),
    "from (p, quality), T": ("p quality", "bn.state(m, p=a, quality=b, units=U).T", "peer.T()", 0.7),
    "from (T, rho), p": ("T rho", "bn.state(m, T=a, rho=b, units=U).p", "peer.p()", 0.7),
    "from (T, p), h": ("T p", f"{_T_AND_P}.h", "peer.hmass()", 1.5),
    "from (T, p), four properties": (
        "T p",
        f"((x := {_T_AND_P}).rho, x.h, x.s, x.cp)",
        "(peer.rhomass(), peer.hmass(), peer.smass(), peer.cpmass())",
        1.2,
    ),
    "from (T, p), a derivative": (
        "T p",
        f"{_T_AND_P}.derivative('rho', 'p', 'h')",
        "peer.first_partial_deriv(*keys)",
        1,
    ),
    "from (p, h), s": ("p h", "bn.state(m, p=a, h=b, units=U).s", "peer.smass()", 6),
}


def _calls(name: str) -> Iterator[Row]:
    model = bn.Reference(name)
    states = {mixed: _states(model, mixed) for mixed in (False, True)}
    for work, (pair, ours, read, target) in CALLS.items():
        x = states["quality" in pair]
        names, points = _peers_update(model.fluid.reference, x["peer"], pair)
        code = f"update(kind, a, b) or {read}" if read else "update(kind, 0, b) or peer.hmass()"
        theirs = loop(_function(code, keys=(CP.iDmass, CP.iP, CP.iHmass), **names), *points)
        ours = loop(_function(ours, m=model), *_inputs(x["units"], pair))
        if len(points[0]) == POINTS and work.endswith((", h", ", s", "liquid")):
            np.testing.assert_allclose(np.array(ours[0]()) * 1e3, theirs[0](), rtol=1e-6, atol=1e-2, err_msg=work)
        yield Row(work, HEOS, *race(ours, theirs, rounds=15), target, fluid=name)


def _rankine(name: str) -> Iterator[Row]:
    """The most work from a heat source at 1.1 Tc, over the boiler's pressure and the superheat."""
    model = bn.Reference(name)
    peer, (Tc, pc) = CP.AbstractState("HEOS", model.fluid.reference), (model.fluid.Tc, model.fluid.pc)

    def ours(x: np.ndarray) -> float:
        x = x.tolist()
        p, liquid = x[0] * pc / 1e5, bn.state(model, T=0.75 * Tc - 273.15, quality=0.0, units=UNITS)
        fed = bn.state(model, p=p, s=liquid.s, units=UNITS).h
        live = bn.state(model, p=p, T=bn.saturate(model, p=p, units=UNITS).T + x[1] * Tc, units=UNITS)
        spent = bn.state(model, p=liquid.p, s=live.s, units=UNITS).h
        return (fed - liquid.h - 0.85 * (live.h - spent)) / (live.h - fed) * (1.1 - (live.T + 273.15) / Tc)

    def theirs(x: np.ndarray) -> float:
        p = (x := x.tolist())[0] * pc
        low, h, s = peer.update(CP.QT_INPUTS, 0, 0.75 * Tc) or (peer.p(), peer.hmass(), peer.smass())
        fed = peer.update(CP.PSmass_INPUTS, p, s) or peer.hmass()
        T = (peer.update(CP.PQ_INPUTS, p, 1) or peer.T()) + x[1] * Tc
        live, s = peer.update(CP.PT_INPUTS, p, T) or (peer.hmass(), peer.smass())
        spent = peer.update(CP.PSmass_INPUTS, low, s) or peer.hmass()
        return (fed - h - 0.85 * (live - spent)) / (live - fed) * (1.1 - T / Tc)

    def optimised(cycle: Callable) -> OptimizeResult:
        return minimize(cycle, [0.7, 0.05], method="Nelder-Mead", bounds=[(0.3, 0.9), (0.005, 0.1)])

    both = [optimised(cycle) for cycle in (ours, theirs)]
    agree("CoolProp", both[1].fun, both[0].fun, 1e-6)
    entries = [(partial(optimised, cycle), best.nfev) for cycle, best in zip((ours, theirs), both, strict=True)]
    yield Row("a Rankine cycle, with scipy's `minimize`", HEOS, *race(*entries, rounds=5), 4, fluid=name)
    entries = [(partial(cycle, np.array([0.7, 0.05])), 1) for cycle in (ours, theirs)]
    yield Row("that cycle alone", HEOS, *race(*entries, rounds=100), 4, fluid=name)


def rows() -> list[Row]:
    return usual_and_worst(
        [*(row for name in DOZEN for row in _calls(name)), *(row for name in FLUIDS for row in _rankine(name))]
    )


def _survey(name: str) -> Iterator[tuple]:
    """For each pair and property: our time in SI and in units, for a float and in an array, and the peer's."""
    model = bn.Reference(name)
    few, many = ({mixed: _states(model, mixed, size) for mixed in (False, True)} for size in (40, 50_000))
    properties = [each for each, field in bn.State._fields.items() if field.unit is not None]
    for pair in (" ".join("rho" if each == "v" else each for each in names.split()) for names in PAIRS):
        (first, second), mixed = pair.split(), "quality" in pair
        names, points = _peers_update(model.fluid.reference, few[mixed]["peer"], pair)
        for each in properties:
            ways = {
                way: _function(f"bn.state(m, {first}=a, {second}=b{', units=U' * (way == 'units')}).{each}", m=model)
                for way in ("molar", "units")
            }
            entries = [loop(function, *_inputs(few[mixed][way], pair)) for way, function in ways.items()]
            if names and each in (_ANYWHERE if mixed else _KEYS):
                entries.append(
                    loop(
                        _function(
                            "update(kind, a, b) or read(key)", **names, read=names["peer"].keyed_output, key=_KEYS[each]
                        ),
                        *points,
                    )
                )
            arrays = [(partial(f, *_inputs(many[mixed][way], pair)), 50_000) for way, f in ways.items()]
            yield (
                name,
                f"({first}, {second})",
                each,
                *race(*arrays, rounds=3, repeats=1),
                *race(*entries, rounds=6, repeats=2),
            )


def worst() -> pd.DataFrame:
    """The five worst of all pairs and properties, by each of three measures. Warnings are given, and not shown."""
    with warnings.catch_warnings(action="ignore", category=bn.DataWarning):
        columns = ["fluid", "pair", "property", "array", "array in units", "float", "float in units", "peer"]
        table = pd.DataFrame([row for name in FLUIDS for row in _survey(name)], columns=columns)
    measures = {
        "a float with `units=`, over HEOS": ("float in units", "peer"),
        "a float with `units=`, over its molar twin": ("float in units", "float"),
        "an array with `units=`, over its molar twin": ("array in units", "array"),
    }
    records = []
    for measure, (ours, other) in measures.items():
        ratios = (table[ours] / table[other]).dropna()
        title = f"{measure}; the median of {ratios.size} is {ratios.median():.2f}×"
        for place, (k, ratio) in enumerate(ratios.nlargest(5).items()):
            row = table.loc[k]
            case = f"{row.property} of {row.fluid} from {row.pair}"
            records.append((title * (place == 0), case, duration(row[ours]), f"{ratio:.2f}×"))
    return pd.DataFrame(records, columns=["the time of", "at worst", "ours", "ratio"])
