"""R134a from -40 to 80 °C: classic and tuned Peng–Robinson beside the reference equation."""

import pandas as pd

import binodal as bn

T = pd.Series(range(-40, 81, 20), index=pd.Index(range(-40, 81, 20), name="°C"))
models = [bn.Reference("R134a"), bn.PR("R134a"), bn.PR.tuned("R134a")]
tables = {
    model.label: bn.saturate(model, T=T, units="mass,degC,bar").to_frame()[["p", "rho_liquid"]] for model in models
}
print(pd.concat(tables, axis=1).to_string())
