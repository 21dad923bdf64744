"""An R134a cycle between −10 and 40 °C, with a compressor of 75 % efficiency. Draws it to cycle.png."""

import binodal as bn

model = bn.Reference("R134a", datum="IIR")
kJ_per_kg = 1e3 * model.fluid.molar_mass

suction = bn.state(model, T=263.15, quality=1.0)
condensed = bn.state(model, T=313.15, quality=0.0)
isentropic = bn.state(model, p=condensed.p, s=suction.s)
discharge = bn.state(model, p=condensed.p, h=suction.h + (isentropic.h - suction.h) / 0.75)
throttled = bn.state(model, p=suction.p, h=condensed.h)

cycle = [suction, discharge, condensed, throttled]
for k, x in enumerate(cycle, 1):
    kind = f"quality {x.quality:.2f}" if x.regime == "two-phase" else x.regime
    print(f"{k}  {x.T - 273.15:6.1f} °C  {x.p / 1e5:6.2f} bar  {x.h / kJ_per_kg:6.1f} kJ/kg  {kind}")
print(f"coefficient of performance {(suction.h - throttled.h) / (discharge.h - suction.h):.2f}")

ax = bn.plot_ph(model, units="mass,degC,bar")
ax.plot([x.h / kJ_per_kg for x in [*cycle, suction]], [x.p / 1e5 for x in [*cycle, suction]], "o-", color="purple")
ax.figure.savefig("cycle.png", dpi=200)
