"""Write eos/data/tuned.json: Twu's alpha and a translation for PR and SRK, fitted to every reference fluid."""

import dataclasses
import json

import binodal as bn
from binodal.eos.catalogue import catalogue
from tools.published import ROOT


def constants(cubic: type[bn.Cubic], fluid: bn.Fluid) -> list[float]:
    """L, M, N, and the translation in m³/mol."""
    model = bn.fit_cubic(cubic, fluid).model
    return [float(f"{value:.8g}") for value in (*dataclasses.astuple(model.alpha), model.translation)]


if __name__ == "__main__":
    fluids = [fluid for fluid in catalogue() if fluid.reference]
    blocks = [
        f'"{cubic.__name__}": {{\n'
        + ",\n".join(f"{json.dumps(fluid.name)}: {json.dumps(constants(cubic, fluid))}" for fluid in fluids)
        + "\n}"
        for cubic in (bn.PR, bn.SRK)
    ]
    (ROOT / "eos" / "data" / "tuned.json").write_text("{\n" + ",\n".join(blocks) + "\n}\n", encoding="utf-8")
