"""Liquid CO2 from 25 °C and 12 MPa, expanded without boiling, past saturation and as far as its spinodal."""

import numpy as np
from scipy.optimize import brentq

import binodal as bn

co2 = bn.Reference("CO2")
s = bn.state(co2, T=298.15, p=12e6).s
boiling = bn.saturate(co2, T=brentq(lambda T: bn.saturate(co2, T).s_liquid - s, 250, 304))
end = bn.spinodal(co2, T=brentq(lambda T: bn.spinodal(co2, T).s_liquid - s, 250, 300))

p = np.linspace(12e6, end.p_liquid, 12, endpoint=False)
liquid = bn.state(co2, p=p, s=s, phase="liquid")
print(liquid.to_frame()[["p", "T", "rho", "speed_of_sound", "regime"]].round(1).to_string(index=False))
print(f"It passes saturation at {boiling.p / 1e6:.2f} MPa and {boiling.T:.1f} K,")
print(f"and meets the spinodal at {end.p_liquid / 1e6:.2f} MPa and {end.T:.1f} K.")
