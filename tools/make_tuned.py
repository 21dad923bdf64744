"""Write eos/cubic/data/tuned.json: Twu's alpha and a translation for PR and SRK, fitted to every reference fluid."""

import dataclasses
import json
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import binodal as bn
from binodal.eos.catalogue import catalogue
from binodal.eos.cubic.model import tuned_constants
from tools.published import ROOT


def constants(cubic: type[bn.Cubic], fluid: bn.Fluid) -> list[float]:
    """L, M, N, and the translation in m³/mol."""
    model = bn.fit_cubic(cubic, fluid).model
    found = [float(f"{value:.8g}") for value in (*dataclasses.astuple(model.alpha), model.translation)]
    return confirmed(tuned_constants()[cubic.__name__].get(fluid.name, found), found)


def confirmed(shipped: list[float], found: list[float]) -> list[float]:
    """A search ends a few digits apart on each machine. The shipped digits stay, so that stored models are `tuned`."""
    return shipped if np.allclose(shipped, found, rtol=1e-4, atol=0) else found


if __name__ == "__main__":
    fluids = [fluid for fluid in catalogue() if fluid.reference]
    blocks = []
    with ProcessPoolExecutor() as pool:
        for cubic in (bn.PR, bn.SRK):
            fitted = zip(fluids, pool.map(partial(constants, cubic), fluids), strict=True)
            lines = (f"{json.dumps(fluid.name)}: {json.dumps(values)}" for fluid, values in fitted)
            blocks.append(f'"{cubic.__name__}": {{\n' + ",\n".join(lines) + "\n}")
    (ROOT / "eos" / "cubic" / "data" / "tuned.json").write_text("{\n" + ",\n".join(blocks) + "\n}\n", encoding="utf-8")
