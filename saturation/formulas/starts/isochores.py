"""T from v and u, and whether that lies inside the dome.

Each isochore is measured from its edge: where it leaves the dome, or the coldest T if it is too dense to meet it.
"""

from typing import NamedTuple, Self

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.table import FUNCTIONS, TERMS, Table
from binodal.core.engine.values import Value, clipped, greater, log_ratio, nearest, sqrt, where
from binodal.saturation.formulas.starts.grid import ACROSS, ALONG, COLDEST, HOTTEST, Grid, crowded, uncrowded
from binodal.saturation.formulas.surface import Substance

_STRETCHES = 3  # of v: denser than any saturated liquid, then the liquid's side of the dome, then the vapor's
_FINER = 4  # edges for each row of the grid
_DENSEST = 0.8  # of the coldest liquid's volume
_SAMPLES = np.linspace(0, 1, 40)


def _inverted(goals: Array, u: Array, T: Array) -> Array:
    """T against u, row by row, as far as u rises."""

    def row(goals: Array, u: Array, T: Array) -> Array:
        rising = np.logical_and.accumulate(np.diff(u, prepend=-np.inf) > 0)
        return np.interp(goals, u[rising], T[rising], right=np.nan) if rising.any() else T[0] + 0 * goals

    return np.array(list(map(row, goals, u, T)))


class IsochoreStarts(NamedTuple):
    """Against 1 + ln(v/v_least), `edges` holds the place among the stretches, T and u at the edge, and the depth in
    u of the dome below it. The grid's first sheets go up from the edge by `reach`, and the others down."""

    v_least: float
    last: float
    reach: float
    edges: Table
    warming: Grid

    def guess(self, v: Value, u: Value) -> tuple[Value, Value]:
        place, T, u_edge, depth = self.edges(clipped(1 + log_ratio(v, self.v_least), 1.0, self.last))
        stretch, inside = clipped(nearest(place - 0.5), 0.0, _STRETCHES - 1.0), u < u_edge
        along = where(
            inside, 1 - sqrt(greater(1 - (u_edge - u) / depth, 0.0)), crowded((u - u_edge) * (1 / self.reach))
        )
        return T + self.warming.at(stretch + where(inside, _STRETCHES, 0.0), place - stretch, along), inside

    @classmethod
    def of(cls, m: Substance) -> Self:
        """From u at given T and v, with no iteration."""
        c, T_high = m.eos.curves, m.eos.state_range[1]
        across = np.linspace(0, 1, (ACROSS.size - 1) * _FINER + 1)
        T_floor, T_top = max(c.T_low, COLDEST * c.Tc), min(T_high * (1 - 1e-6), HOTTEST * c.Tc)
        # Water's liquid is densest above its lowest temperature.
        lowest = c.saturate_T(T_floor + (c.Tc - T_floor) * across**2 / 8)
        floor = c.saturate_T(float(lowest.T[np.nanargmin(lowest.v_liquid)]))
        dome = c.saturate_T(np.maximum(c.Tc - (c.Tc - floor.T) * across**2, floor.T))
        compressed = floor.v_liquid * _DENSEST ** across[::-1]
        v = np.array([compressed, dome.v_liquid[::-1], dome.v_vapor])
        T = np.array([floor.T + 0 * across, dome.T[::-1], dome.T])
        u, coldest = (cls._energy(m, each, v) for each in (T, floor.T + 0 * T))
        reach = (m.gas.at(T_top).h - m.gas.at(floor.T).h) * (1 + 2 * c.Tc / T_top)
        depth = np.nan_to_num(u - coldest) + 1e-6 * reach

        v_row, T_row, u_row, depth_row = (each[:, ::_FINER].reshape(-1, 1) for each in (v, T, u, depth))
        up, down = T_row + (T_top - T_row) * _SAMPLES**2, floor.T + (T_row - floor.T) * _SAMPLES
        rise = _inverted(u_row + reach * uncrowded(ALONG), cls._energy(m, up, v_row), up)
        fall = _inverted(u_row - depth_row * (1 - (1 - ALONG) ** 2), cls._energy(m, down, v_row), down)
        warming = Grid.of(np.where(ALONG == 0, 0.0, np.array([rise, fall]) - T_row))

        x, functions = (
            1 + np.log(v / v[0, 0]),
            np.stack([across + np.arange(_STRETCHES)[:, None], T, u, depth], axis=-1),
        )
        lines = np.zeros((_STRETCHES, across.size - 1, TERMS, FUNCTIONS))
        lines[:, :, 0], lines[:, :, 1] = functions[:, :-1], np.diff(functions, axis=1)
        edges = Table(np.maximum.accumulate(np.append(x[:, :-1], x[-1, -1])), lines)
        return cls(float(v[0, 0]), float(x[-1, -1]), reach, edges, warming)

    @staticmethod
    def _energy(m: Substance, T: Array, v: Array) -> Array:
        """In equilibrium."""
        shape, T, v = T.shape, T.ravel(), (v + 0 * T).ravel()
        saturated = m.eos.curves.saturate_T(T)
        mixed = (v >= saturated.v_liquid) & (v <= saturated.v_vapor)
        u = m.mixture_energy(saturated, v)
        u[~mixed] = m.surface(T[~mixed], v[~mixed]).u
        return u.reshape(shape)
