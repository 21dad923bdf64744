"""Hot water expands past saturation as a liquid, flashes, and goes on as a mixture. Draws it to flashing.png."""

import binodal as bn

water, units = bn.Reference("water"), "mass,degC,bar"

vessel = bn.state(water, T=330, p=200, units=units)
limit = bn.expansion_limit(vessel, "nucleation")
flashed = bn.state(water, p=limit.p, h=limit.h, units=units)  # the same p and h, now in equilibrium
outlet = bn.state(water, p=20, s=flashed.s, units=units)
print(f"flashes at {limit.p:.1f} bar, to quality {flashed.quality:.2f}; leaves at quality {outlet.quality:.2f}")

ax = bn.plot_pT(water, states=[vessel, limit, flashed, outlet], units=units, xlim=(200, 380), ylim=(-50, 230))
ax.figure.savefig("flashing.png", dpi=110)
