"""A steam cycle with reheat, and turbines of 88 % efficiency. Draws it to rankine.png."""

import binodal as bn

water, units = bn.Reference("water"), "mass,degC,bar"


def expanded(inlet, p):
    ideal = bn.state(water, p=p, s=inlet.s, units=units)
    return bn.state(water, p=p, h=inlet.h - 0.88 * (inlet.h - ideal.h), units=units)


condensate = bn.state(water, p=0.1, quality=0, units=units)
feed = bn.state(water, p=150, s=condensate.s, units=units)
live = bn.state(water, p=150, T=560, units=units)
cold = expanded(live, 30)
hot = bn.state(water, p=30, T=560, units=units)
exhaust = expanded(hot, 0.1)

heat = live.h - feed.h + hot.h - cold.h
print(f"thermal efficiency {1 - (exhaust.h - condensate.h) / heat:.3f}, exhaust quality {exhaust.quality:.3f}")

cycle = [condensate, feed, live, cold, hot, exhaust, condensate]
bn.plot_Ts(water, states=cycle, metastable=False, units=units).figure.savefig("rankine.png", dpi=110)
