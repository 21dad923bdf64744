"""Velasco, Santos & White (2015)."""

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial

import binodal as bn
from binodal.correlations.enthalpy import acentric_enthalpy
from tools.published import table

EQUATIONS = {"CC": "clausius-clapeyron", "LK": "lee-kesler", "AW": "ambrose-walton"}
ODDBALLS = ["R40", "Methanol", "Methyl linolenate", "Methyl oleate", "Methyl palmitate", "Methyl stearate"]


def _slope_in_omega(name: str, order: int) -> Polynomial:
    """f′ or f″ at Tr = 0.7 as a polynomial in ω."""
    omegas = np.array([0, 0.5, 1])
    values = [bn.correlation(name, bn.Fluid("any", 1, 1e6, omega)).ln_pr(0.7, order) for omega in omegas]
    return Polynomial.fit(omegas, values, 2).convert().trim(1e-9)


def coefficients() -> pd.DataFrame:
    """Eqs 20 to 27, and eqs 30 to 32 and 39 to 41, which follow from them. Coefficients by rising power of ω."""
    first, second = ({key: _slope_in_omega(name, order) for key, name in EQUATIONS.items()} for order in (1, 2))
    enthalpy = acentric_enthalpy(Polynomial([0, 1])) / 0.7**2
    heat = {key: (first[key] ** 2 + second[key]) / first[key](0) for key in EQUATIONS}
    rows = [
        ("20: f′, CC", [10.9647, 10.9647], first["CC"]),
        ("21: f″, CC", [-31.3277, -31.3277], second["CC"]),
        ("23: f′, LK", [10.7717, 13.2089], first["LK"]),
        ("24: f″, LK", [-31.6983, -60.8394], second["LK"]),
        ("26: f′, AW", [10.7187, 12.7797, 0.407899], first["AW"]),
        ("27: f″, AW", [-30.6806, -55.9725, -6.45995], second["AW"]),
        ("30: numerator", [0.8567, 1.2364, 0.07140], enthalpy / first["CC"](0)),
        ("31: numerator", [0.8720, 1.2585, 0.07268], enthalpy / first["LK"](0)),
        ("32: numerator", [0.8763, 1.2647, 0.07304], enthalpy / first["AW"](0)),
        ("32: denominator", [1, 1.17406, 1.24694], first["AW"] / first["AW"](0)),
        ("39", [8.1076, 10.9647], heat["CC"] // Polynomial([1, 1])),
        ("40: numerator", [7.8290, 20.7698, 16.1975], heat["LK"]),
        ("41: numerator", [7.8564, 20.3375, 16.6555, 0.9727, 0.01552], heat["AW"]),
        ("41: denominator", [1, 1.1923, 0.03805], first["AW"] / first["AW"](0)),
    ]
    return pd.DataFrame(
        [(name, theirs, ours.coef.tolist()) for name, theirs, ours in rows], columns=["eq", "published", "ours"]
    )


def refit_of_eq_28() -> pd.DataFrame:
    data = table("velasco_2015_table1").drop(ODDBALLS)
    quadratic = Polynomial.fit(data.omega, data.h_reduced, 2).convert()
    residuals = quadratic(data.omega) - data.h_reduced
    percent = np.abs(residuals / data.h_reduced) * 100
    ours = [*quadratic.coef, 1 - residuals.var() / data.h_reduced.var(), percent.mean(), percent.max()]
    names = ["constant", "ω", "ω²", "R²", "AARD %", "largest deviation %"]
    return pd.DataFrame({"figure": names, "published": [4.6027, 6.6426, 0.3836, 0.9969, 0.78, 3.98], "ours": ours})


def refit_of_eq_35() -> pd.DataFrame:
    """By `fit_all`, to today's reference equations of table 1's fluids without its six outliers, at Tr = 0.7."""

    def eq_35(Tr, Tc, omega, a, b, c):
        return bn.R * Tc * (a + b * omega + c * omega**2) * (1 - Tr) ** 0.38

    published = {"a": 7.2729, "b": 10.4962, "c": 0.6061}
    fit = bn.fit_all(bn.formula("h_vap", eq_35, a=7, b=10, c=0), table("velasco_2015_table1").index.drop(ODDBALLS), 0.7)
    return pd.DataFrame(
        {
            "figure": ["constant", "ω", "ω²", "AARD %", "AARD %, each fluid left out"],
            "published": [*published.values(), 0.78, np.nan],
            "ours": [*fit.parameters.values(), fit.aard, fit.aard_left_out],
            "standard error": [*fit.standard_errors.values(), np.nan, np.nan],
        }
    )


def _deviations() -> pd.DataFrame:
    """Per cent off today's reference at Tr = 0.7, for table 1's fluids that it covers there."""
    rows = {}
    for label, printed in table("velasco_2015_table1").iterrows():
        fluid = bn.fluid(label)
        s = bn.saturate(bn.Reference(fluid), T=0.7 * fluid.Tc, errors="nan") if fluid.reference else None
        if s is None or np.isnan(s.p):
            continue
        first = fluid.Tc * s.dp_dT / s.p
        ratios = {("p", "CC"): 10 ** (-1 - printed.omega) * fluid.pc / s.p}
        for key, name in EQUATIONS.items():
            f = bn.correlation(name, fluid)
            ratios["f′", key] = f.ln_pr(0.7, 1) / first
            ratios["f″", key] = f.ln_pr(0.7, 2) / (fluid.Tc**2 * s.d2p_dT2 / s.p - first**2)
            ratios["ΔZ", key] = bn.correlation("velasco-delta-z", fluid, over=f)(s.T) / s.delta_z
            ratios["ΔCv", key] = bn.correlation("velasco-delta-cv", fluid, over=f)(s.T) / s.delta_cv
        rows[label] = ratios
    return (pd.DataFrame(rows).T - 1).abs() * 100


def aards() -> pd.DataFrame:
    """Sections 2 to 4, each without the fluids that the paper leaves out of it."""
    published = {
        "p": ([0.0496], ["Perfluoropentane", "Sulfur hexafluoride"]),
        "f′": ([2.7, 1.2, 0.7], []),
        "f″": ([15.6, 4.2, 2.4], []),
        "ΔZ": ([2.75, 0.96, 0.43], ODDBALLS),
        "ΔCv": ([1.91, 1.13, 1.05], [*ODDBALLS, "Heavy water"]),
    }
    deviations, rows = _deviations(), []
    for quantity, (figures, left_out) in published.items():
        for key, theirs in zip(EQUATIONS, figures, strict=False):
            each = deviations[quantity, key].drop(left_out, errors="ignore")
            rows.append(
                (quantity, key, theirs, each.mean(), each.median(), len(each), f"{each.idxmax()}, {each.max():.1f} %")
            )
    return pd.DataFrame(rows, columns=["quantity", "equation", "published", "ours", "median", "fluids", "worst"])
