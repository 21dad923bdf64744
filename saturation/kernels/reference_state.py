"""A reference equation's state at (T, p): which branch, and between which densities to look."""

import numpy as np

from binodal.core.arrays import Array
from binodal.core.blocks import F0, X, looked_up, table_step
from binodal.core.compile import step
from binodal.core.simd import greater, lesser
from binodal.eos.kernels import stored_curves as stored
from binodal.eos.kernels.density import DENSITY_ROWS, HIGH, LOW, TARGET, solve_density
from binodal.eos.kernels.fluid_range import outside
from binodal.eos.kernels.multiparameter import DELTA, RHO_REDUCING, temperature_step
from binodal.eos.kernels.packing import GAS_CONSTANT, HINT, PRESSURE, REGIME, TEMPERATURE, VOLUME, WANTED, part
from binodal.eos.kernels.reference import distance_step, pressure_step, residual_step
from binodal.saturation.kernels.frames import caloric_kernel, state_kernels
from binodal.saturation.regimes import METASTABLE_LIQUID, METASTABLE_VAPOR, SUPERCRITICAL, subcritical_regime


@step
def reference_state(packed: Array, n: int, s: Array) -> None:
    c, rho_reducing, R = stored.scales(packed), packed[RHO_REDUCING], packed[GAS_CONSTANT]
    distance_step(c, s[TEMPERATURE : TEMPERATURE + n], s)
    table_step(packed, part(packed, stored.SATURATION), n, s)
    pressure_step(c, n, s)
    for i in range(n):
        T, p, psat = s[TEMPERATURE + i], s[PRESSURE + i], s[F0 + i]
        v_liquid, v_vapor, _ = stored.phases(T, psat, s[X + i], looked_up(s, i))
        liquid, regime = subcritical_regime(p, psat, 1 - T / c.Tc, s[WANTED + i])
        s[TARGET + i] = ideal = p / (rho_reducing * R * T)
        saturated = 1 / (rho_reducing * (v_liquid if liquid else v_vapor))
        # A vapor starts from a Z that runs straight from 1 to the saturated vapor's.
        gas = ideal / (1 - p / psat + ideal / saturated)
        below = T < c.Tc
        s[DELTA + i] = (saturated if liquid | (p > psat) else gas) if below else lesser(ideal, 1.5)
        s[LOW + i], s[HIGH + i] = saturated if below & liquid else 0.0, np.inf if liquid | (T >= c.Tc) else saturated
        s[REGIME + i] = (regime if below else SUPERCRITICAL) if (p > 0) | (below & liquid) else np.nan
    for i in range(n):
        T, p, regime = s[TEMPERATURE + i], s[PRESSURE + i], s[REGIME + i]
        exists = (regime == regime) & (outside(packed, T, 0.0 if regime == METASTABLE_VAPOR else p) == 0)
        if (regime == METASTABLE_LIQUID) | (regime == METASTABLE_VAPOR):
            v_liquid, v_vapor, h_vap = stored.phases(T, s[F0 + i], s[X + i], looked_up(s, i))
            ends = stored.branch_ends(packed, T, (s[F0 + i], v_liquid, v_vapor, h_vap))
            if regime == METASTABLE_LIQUID:
                exists, s[LOW + i], s[HIGH + i] = exists & (p >= ends[0]), 1 / (rho_reducing * ends[1]), s[DELTA + i]
            else:
                exists, s[LOW + i], s[HIGH + i] = exists & (p <= ends[2]), s[DELTA + i], 1 / (rho_reducing * ends[3])
        hint = 1 / (rho_reducing * s[HINT + i])
        # A hint that is far too dense could lie where the equation's pressure has turned over.
        usable = (hint > s[LOW + i]) & (hint < lesser(s[HIGH + i], greater(1.15 * s[DELTA + i], 2.3)))
        s[DELTA + i] = (hint if usable else s[DELTA + i]) if exists else np.nan
    temperature_step(packed, n, s)
    solve_density(packed, n, s)
    for i in range(n):
        v = 1 / (rho_reducing * s[DELTA + i])
        ok = 1.0 if (v > 0) & (v < np.inf) else np.nan
        s[VOLUME + i], s[REGIME + i] = ok * v, ok * s[REGIME + i]


state = state_kernels(reference_state, DENSITY_ROWS, point_cost=2000, compile_cost=5)
caloric = caloric_kernel(residual_step, point_cost=800, compile_cost=5)
