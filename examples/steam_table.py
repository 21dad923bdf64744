"""Saturated water from 0 to 350 °C by IAPWS-95, on a mass basis."""

import binodal as bn

table = bn.saturate(bn.Reference("water"), T=range(0, 351, 25), units="mass,degC,bar").to_frame()
names = ["T", "p", "rho_liquid", "rho_vapor", "h_liquid", "h_vapor", "s_liquid", "s_vapor"]
header = [f"{name} [{table.attrs['units'][name]}]" for name in names]
print(table[names].to_string(header=header, index=False, float_format="{:.6g}".format))
