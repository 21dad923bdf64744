"""Hot water expands past saturation as a liquid, flashes, and goes on as a mixture. Draws it to flashing.png."""

import binodal as bn

water, units = bn.Reference("water"), "mass,degC,bar"

vessel = bn.state(water, T=330, p=200, units=units)
limit = bn.expansion_limit(vessel, "nucleation")
flashed = bn.state(water, v=limit.v, u=limit.u, units=units)  # too fast for any work or heat
outlet = bn.state(water, p=20, s=flashed.s, units=units)
print(f"flashes at {limit.p:.1f} bar, recovers to {flashed.p:.1f} bar, leaves at quality {outlet.quality:.2f}")

ax = bn.plot_pT(water, states=[vessel, limit, flashed, outlet], units=units, xlim=(200, 380), ylim=(-50, 230))
ax.figure.savefig("flashing.png", dpi=110)
