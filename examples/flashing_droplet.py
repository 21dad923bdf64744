"""A drop of hot pentane cools by evaporating at 1 atm. The time loop is compiled, and calls Binodal inside."""

import numba

import binodal as bn
from binodal.jit import pack, saturate_T

HEAT_CAPACITY = 190.0  # J/(mol K), of the liquid


@numba.njit
def fraction_evaporated(packed, T, ambient):
    left = 1.0
    while True:
        p, _, _, h_vap = saturate_T(packed, T)
        if not p > ambient:
            return 1 - left
        left *= 1 - HEAT_CAPACITY * 0.001 / h_vap
        T -= 0.001


print(f"{fraction_evaporated(pack(bn.PR.tuned('pentane')), 380.0, 101325.0):.1%} evaporates")
