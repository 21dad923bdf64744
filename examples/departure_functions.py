"""How far is propane at 400 K from the ideal gas at the same T and p?"""

import pandas as pd

import binodal as bn

p = pd.Series([1, 10, 30, 50, 100], index=pd.Index([1, 10, 30, 50, 100], name="bar"))
for model in (bn.Reference("propane"), bn.PR("propane"), bn.SRK("propane")):
    states = bn.state(model, T=400.0, p=p, units="bar").to_frame()
    print(model.title, states[["z", "h_residual", "s_residual", "fugacity_coefficient"]].round(3), sep="\n", end="\n\n")
