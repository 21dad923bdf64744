"""Liquid CO2 from 10 °C and 120 bar, expanded as in a broken pipe: how far can it go before it flashes?"""

import numpy as np

import binodal as bn

co2, units = bn.Reference("CO2"), "mass,degC,bar"
pipe = bn.state(co2, T=10, p=120, units=units)
for limit in ("saturation", "nucleation", "spinodal"):
    end = bn.expansion_limit(pipe, limit)
    print(f"{limit:10} at {end.p:6.2f} bar and {end.T:5.2f} °C")

liquid = bn.state(co2, p=np.linspace(pipe.p, end.p, 8, endpoint=False), s=pipe.s, phase="liquid", units=units)
print(liquid.to_frame()[["p", "T", "rho", "speed_of_sound", "regime"]].round(1).to_string(index=False))
