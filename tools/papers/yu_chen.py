"""Yu & Chen (2020). Their figures hold no numbers to copy, so these test what the text says of them."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import binodal as bn
from binodal.eos.catalogue import catalogue
from binodal.plots.style import COLOURS

FLUIDS = ("water", "methanol", "ethanol", "acetone", "hexane", "benzene")
T_NORMALIZED = np.linspace(0, 0.98, 50)


def _curves(fluid: bn.Fluid) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    T = fluid.T_triple + T_NORMALIZED * (fluid.Tc - fluid.T_triple)
    curves = {
        name: bn.saturate(model(fluid), T=T).h_vap
        for name, model in (("reference", bn.Reference), ("PR", bn.PR), ("SRK", bn.SRK))
    }
    return T, curves | {name: bn.correlation(name, fluid)(T, errors="nan") for name in ("yu-chen", "yu-chen-unified")}


def _with_triple_point() -> list[bn.Fluid]:
    return [fluid for fluid in catalogue() if fluid.h_vap_triple]


def deviations() -> pd.DataFrame:
    """f_E, and each method's AARD in per cent from the triple point to t = 0.98. The last row is over all fluids."""
    rows = {}
    for fluid in _with_triple_point():
        curves = _curves(fluid)[1]
        expected = curves.pop("reference")
        rows[fluid.name] = {"f_E": bn.R * (fluid.Tc - fluid.T_triple) / fluid.h_vap_triple}
        rows[fluid.name] |= {name: np.mean(np.abs(values / expected - 1)) * 100 for name, values in curves.items()}
    frame = pd.DataFrame(rows).T
    return pd.concat([frame.loc[list(FLUIDS)], frame.median().to_frame(f"median of {len(frame)}").T]).reset_index(
        names="fluid"
    )


def figures() -> Figure:
    figure = Figure(figsize=(10, 4.3), layout="constrained")
    left, right = figure.subplots(1, 2)
    styles = {"yu-chen": "-", "PR": "--", "SRK": ":"}
    for name, colour in zip(("water", "methanol", "hexane"), COLOURS, strict=False):
        T, curves = _curves(bn.fluid(name))
        left.plot(T[::3], curves["reference"][::3] / 1e3, "o", color=colour, markersize=4, label=f"{name}, reference")
        for method, dashes in styles.items():
            left.plot(T, curves[method] / 1e3, dashes, color=colour, linewidth=1.1)
    for method, dashes in styles.items():
        left.plot([], [], dashes, color="black", label=method.replace("yu-chen", "eq 26"))
    fluids = _with_triple_point()
    for fluid in fluids:
        curves = _curves(fluid)[1]
        label = f"reference, {len(fluids)} fluids" if fluid is fluids[0] else None
        right.plot(T_NORMALIZED, curves["reference"] / fluid.h_vap_triple, color="0.7", linewidth=0.5, label=label)
    right.plot(
        T_NORMALIZED,
        curves["yu-chen-unified"] / fluid.h_vap_triple,
        color=COLOURS[1],
        linewidth=2.2,
        label="eq 26, unified",
    )
    for ax in (left, right):
        ax.legend(fontsize=8.5, loc="lower left")
    left.set(title="Figure 1", xlabel="$T$ [K]", ylabel=r"$\Delta H_\mathrm{vap}$ [kJ/mol]")
    right.set(title="Figure 2", xlabel=r"$t = (T - T_t)\,/\,(T_c - T_t)$")
    right.set(ylabel=r"$\Delta H_\mathrm{vap}$ / its value at the triple point")
    return figure
