"""Saturated water from 0 to 350 °C by IAPWS-95, on a mass basis."""

import numpy as np
import pandas as pd

import binodal as bn

water, celsius = bn.Reference("water"), np.arange(0, 351, 25)
s, M = bn.saturate(water, T=celsius + 273.15), water.fluid.molar_mass
columns = {
    "p / bar": s.p / 1e5,
    "ρf / (kg/m³)": s.rho_liquid * M,
    "ρg / (kg/m³)": s.rho_vapor * M,
    "hf / (kJ/kg)": s.h_liquid / M / 1e3,
    "hg / (kJ/kg)": s.h_vapor / M / 1e3,
    "sf / (kJ/(kg K))": s.s_liquid / M / 1e3,
    "sg / (kJ/(kg K))": s.s_vapor / M / 1e3,
}
print(pd.DataFrame(columns, index=pd.Index(celsius, name="°C")).to_string(float_format="{:.6g}".format))
