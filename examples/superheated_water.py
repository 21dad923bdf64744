"""How far past its boiling point can water be heated? Draws the limits to limits.png."""

import binodal as bn

water = bn.ShamsundarMurali("water")
print(f"boils at      {bn.saturate(water, p=101325).T:.1f} K")
print(f"nucleates at  {bn.nucleation_limit('water', p=101325).T:.1f} K")
print(f"spinodal at   {bn.superheat_limit(water, p=101325):.1f} K")
bn.plot_pT(water).figure.savefig("limits.png", dpi=200)
