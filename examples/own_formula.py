"""From an idea for a vapor-pressure formula to its rank among ours. Draws its deviation against ω to omega.png."""

import numpy as np

import binodal as bn


def bent_line(Tr, pc, omega, a, b):
    """The line through the critical and the acentric point, with a bend that leaves both in place."""
    return pc * np.exp((1 - 1 / Tr) * (5.3727 * (1 + omega) + (a + b * omega) * (0.7 - Tr) * (0.95 - Tr)))


fit = bn.fit_all(bn.formula("p", bent_line, a=0.0, b=0.0))
survey = bn.compare_all("p", methods=[fit.formula, "ambrose-walton", "lee-kesler", "clausius-clapeyron", "pr"])
print(fit, survey, sep="\n\n")
bn.plot_deviations(survey).figure.savefig("omega.png", dpi=110)
