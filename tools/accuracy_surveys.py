"""The manual's own measurements over the reference fluids."""

import numpy as np
import pandas as pd

import binodal as bn
from binodal.eos.catalogue import catalogue

UNFITTED_TR = np.linspace(0.5013, 0.9787, 37)  # none of these is on the grid that `fit_cubic` uses


def cubic_aards(cubic: type[bn.Cubic]) -> np.ndarray:
    """AARDs in per cent by fluid, then tuned and classic, then p, v_liquid (to Tr = 0.9) and h_vap."""
    found = []
    for fluid in (fluid for fluid in catalogue() if fluid.reference):
        wanted = bn.saturate(bn.Reference(fluid), T=UNFITTED_TR * fluid.Tc, errors="nan")
        found.append([])
        for model in (cubic.tuned(fluid), cubic(fluid)):
            s = bn.saturate(model, T=wanted.T)
            ratios = (s.p / wanted.p, (s.v_liquid / wanted.v_liquid)[UNFITTED_TR <= 0.9], s.h_vap / wanted.h_vap)
            found[-1].append([100 * np.nanmean(np.abs(ratio - 1)) for ratio in ratios])
    return np.array(found)


def tuned_cubics() -> pd.DataFrame:
    rows = []
    for cubic in (bn.PR, bn.SRK):
        aards = cubic_aards(cubic)
        for k, name in ((1, cubic.__name__), (0, f"{cubic.__name__}.tuned")):
            figures = zip(np.median(aards[:, k], axis=0), aards[:, k].max(axis=0), strict=True)
            rows.append([f"`{name}`", *(f"{median:.2f} ({worst:.1f})" for median, worst in figures)])
    return pd.DataFrame(rows, columns=["model", "p", "v_liquid, Tr ≤ 0.9", "h_vap"])


def ranking(name: str, top: int) -> pd.DataFrame:
    summary = bn.compare_all(name).summary.query("fluids > 0 and method != 'sm'").head(top)
    summary["method"] = [f"`{row.method}`{' †' * row.fitted}" for row in summary.itertuples()]
    return summary[["method", "fluids", "median", "mean", "worst", "worst_fluid"]].rename(
        columns={"worst_fluid": "worst fluid"}
    )


def surface_tension() -> pd.DataFrame:
    """The largest deviation in per cent from the reference's surface tension."""
    Tr, rows = np.linspace(0.6, 0.99, 391), []
    for name, multiple in (("nitrogen", 2), ("water", 2), ("water", 5)):
        fluid = bn.fluid(name)
        models = bn.ShamsundarMurali(fluid, multiple * fluid.pc), bn.Reference(fluid)
        percent = np.abs(np.divide(*(bn.surface_tension(model, Tr * fluid.Tc) for model in models)) - 1) * 100
        over = f"{Tr[percent > 3][0]:.3f} to {Tr[percent > 3][-1]:.3f}" if percent.max() > 3 else "none"
        rows.append((name, f"{multiple} pc", percent.max(), over))
    return pd.DataFrame(rows, columns=["fluid", "compression", "largest deviation, %", "Tr at which it is above 3 %"])
