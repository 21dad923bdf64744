"""Dong & Lienhard (1986)."""

import re

import numpy as np
import pandas as pd

import binodal as bn
from binodal.eos.catalogue import catalogue
from binodal.saturation.ranges import liquid_range

QUANTUM = ("helium", "hydrogen", "orthohydrogen", "parahydrogen")  # the paper drops these below Tr = 0.6
SYMMETRIC = ("carbon dioxide", "sulfur hexafluoride", "R14", "R116")  # non-polar, though not hydrocarbons


def _errors_in_Tr(model: bn.Model, lowest_Tr: float) -> np.ndarray:
    s = bn.saturate(model, T=np.linspace(*liquid_range(model, lowest_Tr), 31)[:-1])
    constants = bn.Fluid("any", model.fluid.Tc, model.fluid.pc, model.fluid.omega)
    return (bn.correlation("dong-lienhard", constants).inverse(s.p) / s.T - 1) * 100


def eq_6() -> pd.DataFrame:
    """The RMS error in Tr at given pressure, in per cent."""
    models = [bn.Reference(fluid) for fluid in catalogue() if fluid.reference]
    groups = {
        "reference fluids, Tr from 0.5": [(model, 0.5) for model in models],
        "reference fluids, whole curve": [(model, 0.0) for model in models],
        "van der Waals fluid, Tr from 0.5": [(bn.VdW(bn.Fluid("van der Waals", 1, 1e6, -0.302)), 0.5)],
    }
    rows = []
    for name, members in groups.items():
        errors = np.array([_errors_in_Tr(model, 0.6 if model.fluid.name in QUANTUM else low) for model, low in members])
        rows.append((name, errors.size, 0.42, np.sqrt(np.mean(errors**2))))
    return pd.DataFrame(rows, columns=["data", "points", "published", "ours"])


def _chart(fluid: bn.Fluid) -> dict[str, np.ndarray]:
    """Z at fixed reduced pressures on each curve, in the paper's ranges; NaN below the triple point."""
    model = bn.ShamsundarMurali(fluid)
    chart, found = bn.zchart(model, Tr=[]), {}
    for curve in ("binodal", "spinodal"):
        for phase, highest in (("liquid", 0.8), ("vapor", 0.9)):
            line = chart[(chart.curve == curve) & chart.regime.str.endswith(phase)].sort_values("pr")
            found[f"{curve}, {phase}"] = np.interp(np.linspace(0.01, highest, 90), line.pr, line.Z, left=np.nan)
    # Short of the spinodal, where an isotherm is vertical on the chart and a difference in Z means nothing.
    grid = bn.state(
        model, fluid.Tc * np.array([[0.8], [0.9]]), fluid.pc * np.linspace([0.2, 0.48], [0.36, 0.58], 9).T, "vapor"
    )
    return found | {"metastable vapor": grid.z.ravel()}


def corresponding_states() -> pd.DataFrame:
    """The largest difference in Z from pentane, for non-polar fluids with 0.10 ≤ ω ≤ 0.35."""
    pentane, rows = _chart(bn.fluid("pentane")), []
    for fluid in catalogue():
        non_polar = re.fullmatch(r"C\d*H\d+", fluid.formula) or fluid.name in SYMMETRIC
        if fluid.reference and non_polar and 0.10 <= fluid.omega <= 0.35 and fluid.name != "pentane":
            gaps = {curve: np.nanmax(np.abs(Z - pentane[curve])) for curve, Z in _chart(fluid).items()}
            rows.append({"fluid": fluid.name, "ω": fluid.omega, **gaps})
    return pd.DataFrame(rows).sort_values("ω", ignore_index=True)
