"""Every pair on arrays, beside our own (p, h) and a loop over CoolProp."""

import warnings
from collections.abc import Callable

import CoolProp.CoolProp as CP
import numpy as np
import pandas as pd

import binodal as bn
from benchmarks.real_fluids import single_phase
from benchmarks.timing import DOZEN, duration, loop, race

SIZE = 300_000
PAIRS = ("p h", "p u", "p rho", "rho u", "rho h", "rho s", "T s", "T h", "h s")
_KEYS = {"T": CP.iT, "p": CP.iP, "rho": CP.iDmolar, "h": CP.iHmolar, "s": CP.iSmolar, "u": CP.iUmolar}


def _peer(name: str, first: str, second: str) -> Callable:
    peer = CP.AbstractState("HEOS", name)

    def at(a: float, b: float) -> float:
        try:
            peer.update(*CP.generate_update_pair(_KEYS[first], a, _KEYS[second], b))
            return peer.T()
        except ValueError:
            return np.nan

    return at


def _ours(x: bn.State) -> np.ndarray:
    given = [{name: getattr(x, name) for name in pair.split()} for pair in PAIRS]
    entries = [(lambda each=each: bn.state(x.model, errors="nan", **each), SIZE) for each in given]
    return np.array(race(*entries, rounds=7, repeats=1))


def table() -> pd.DataFrame:
    """The times are propane's, and the ratios the worst of a dozen fluids."""
    single, mixed, random = [], [], np.random.default_rng(0)
    with warnings.catch_warnings(action="ignore", category=bn.DataWarning):
        for model in map(bn.Reference, DOZEN):
            single.append(_ours(x := bn.state(model, *(each[:SIZE] for each in single_phase(model.fluid)))))
            if not mixed:
                mixed = _ours(
                    bn.state(model, T=x.T.min() + random.uniform(0, 140, SIZE), quality=random.random(SIZE))
                ).tolist()
                loops = (
                    loop(_peer(DOZEN[0], *pair.split()), *map(x.__getattribute__, pair.split()), size=300)
                    for pair in PAIRS
                )
                theirs = race(*loops, rounds=30, repeats=1)
    ratios = np.array(single) / np.array(single)[:, :1]
    return pd.DataFrame(
        {
            "pair": [f"({pair.replace(' ', ', ')})" for pair in PAIRS],
            "one phase": map(duration, single[0]),
            "CoolProp HEOS, low-level loop": map(duration, theirs),
            "over our (p, h), at worst": [f"{row.max():.2f}× ({DOZEN[row.argmax()]})" for row in ratios.T],
            "two phases": map(duration, mixed),
        }
    )
