"""An R134a cycle between −10 and 40 °C, with a compressor of 75 % efficiency. Draws it to refrigeration.png."""

import binodal as bn

model, units = bn.Reference("R134a", datum="IIR"), "mass,degC,bar"

suction = bn.state(model, T=-10, quality=1, units=units)
condensed = bn.state(model, T=40, quality=0, units=units)
isentropic = bn.state(model, p=condensed.p, s=suction.s, units=units)
discharge = bn.state(model, p=condensed.p, h=suction.h + (isentropic.h - suction.h) / 0.75, units=units)
throttled = bn.state(model, p=suction.p, h=condensed.h, units=units)

cycle = [suction, discharge, condensed, throttled]
for k, x in enumerate(cycle, 1):
    kind = f"quality {x.quality:.2f}" if x.regime == "two-phase" else x.regime
    print(f"{k}  {x.T:6.1f} °C  {x.p:6.2f} bar  {x.h:6.1f} kJ/kg  {kind}")
print(f"coefficient of performance {(suction.h - throttled.h) / (discharge.h - suction.h):.2f}")

ax = bn.plot_ph(model, states=[*cycle, suction], metastable=False, units=units)
ax.figure.savefig("refrigeration.png", dpi=110)
