"""Velasco, Román & White (2009)."""

import numpy as np
import pandas as pd

import binodal as bn
from binodal.correlations.vapor_pressure import velasco_c1
from tools.published import table

EQUATIONS = {"eq12": "guggenheim", "eq13": "clausius-clapeyron-triple", "eq39": "velasco-roman-white"}


def tables() -> pd.DataFrame:
    """Table 1's c1 and table 2's AARDs, from table 1's constants, at the paper's 99 values of t."""
    rows = []
    for name, row in table("velasco_2009_tables").iterrows():
        printed = bn.Fluid(
            name, row.Tc_K, row.pc_MPa * 1e6, row.omega, T_triple=row.T_triple_K, p_triple=row.p_triple_Pa
        )
        T = printed.Tc - np.arange(1, 100) / 100 * (printed.Tc - row.T_triple_K)
        p = bn.saturate(bn.Reference(name), T=T, errors="nan").p
        c1 = velasco_c1(row.omega, row.T_triple_K / printed.Tc, np.log(row.p_triple_Pa / printed.pc))
        found = {"fluid": name, "points": int(np.isfinite(p).sum()), "c1": row.c1, "c1 ours": c1}
        for key, equation in EQUATIONS.items():
            found |= {
                key: row[key],
                f"{key} ours": np.nanmean(np.abs(bn.correlation(equation, printed)(T) / p - 1)) * 100,
            }
        rows.append(found)
    return pd.DataFrame(rows)
