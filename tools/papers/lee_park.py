"""Lee & Park."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import binodal as bn
from binodal.correlations.enthalpy_forms import lee_park_table
from tools.published import table

FORMS = {"GV": "guermouche-vergnaud", "A": "aerebrot", "RL": "radosz-lydersen", "S4": "somayajulu-4", "P4": "p4"}


def _refrigerants() -> Iterator[tuple[str, bn.Fluid, bn.Saturation, object]]:
    """Today's reference at as many even steps as the paper had points, and the anchor."""
    for name, points in table("lee_park_table2").points.items():
        model = bn.Reference(name)
        low = max(lee_park_table()[name.replace("-", "")]["T_min_K"], model.fluid.T_triple)
        data = bn.saturate(model, T=np.linspace(low, model.fluid.Tc, points)[:-1])
        yield (name, model.fluid, data, (273.15, bn.saturate(model, T=273.15).h_vap) if name == "R-744" else True)


def table_2() -> pd.DataFrame:
    """AAD in per cent of each anchored form, with the mean in the last row."""
    printed, rows = table("lee_park_table2"), {}
    for name, fluid, data, anchor in _refrigerants():
        rows[name] = {}
        for key, form in FORMS.items():
            rows[name] |= {
                key: printed[key][name],
                f"{key} ours": bn.fit(form, fluid, data.T, data.h_vap, anchor=anchor).aard,
            }
    frame = pd.DataFrame(rows).T
    frame.loc["mean"] = frame.mean()
    return frame.reset_index(names="refrigerant")


def table_3() -> pd.DataFrame:
    """P4's coefficients, and how far the published equation is from today's reference."""
    rows = []
    for name, fluid, data, anchor in _refrigerants():
        theirs, ours = bn.correlation("p4", fluid), bn.fit("p4", fluid, data.T, data.h_vap, anchor=anchor)
        row = {"refrigerant": name}
        for key, value in ours.parameters.items():
            row |= {key: theirs.inputs[key], f"{key} ours": value}
        rows.append(row | {"published P4, AAD %": np.abs(theirs(data.T) / data.h_vap - 1).mean() * 100})
    return pd.DataFrame(rows)
