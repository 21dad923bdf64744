"""How far past its boiling point can water be heated? Draws the limits to limits.png."""

import binodal as bn

water = bn.ShamsundarMurali("water")
classical = bn.nucleation_limit("water", p=101325, method="classical")
print(f"boils at      {bn.saturate(water, p=101325).T:.1f} K")
print(f"nucleates at  {classical.T:.1f} K, which experiments reach; on real surfaces it boils sooner")
print(f"eq 4 gives    {bn.nucleation_limit('water', p=101325).T:.1f} K, Dong & Lienhard's estimate of the spinodal")
print(f"spinodal at   {bn.superheat_limit(water, p=101325):.1f} K")
bn.plot_pT(water).figure.savefig("limits.png", dpi=200)
