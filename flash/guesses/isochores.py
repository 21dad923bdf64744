"""T from v and one of u, h, s and p v, which is called y here; and whether that lies inside the dome.

Each isochore is measured from its edge: where it leaves the dome, or the coldest T if it is too dense to meet it.
"""

from typing import Any, NamedTuple, Self

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.table import Table
from binodal.core.engine.values import Value, clipped, greater, log_ratio, nearest, sqrt, where
from binodal.eos.formulas.grid import (
    ACROSS,
    ALONG,
    COLDEST,
    HOTTEST,
    Grid,
    crowded,
    straight_lines,
    uncrowded,
)
from binodal.eos.formulas.surface import Substance

_STRETCHES = 3  # of v: denser than any saturated liquid, then the liquid's side of the dome, then the vapor's
_FINER = 4  # edges for each row of the grid
_DENSEST = 0.8  # of the coldest liquid's volume
_SAMPLES = np.linspace(0, 1, 40)


def _inverted(goals: Array, y: Array, T: Array) -> Array:
    """T against y, row by row, as far as y rises."""

    def row(goals: Array, y: Array, T: Array) -> Array:
        rising = np.logical_and.accumulate(np.diff(y, prepend=-np.inf) > 0)
        return np.interp(goals, y[rising], T[rising], right=np.nan) if rising.any() else T[0] + 0 * goals

    return np.array(list(map(row, goals, y, T)))


class IsochoreGuesses(NamedTuple):
    """Against 1 + ln(v/v_least), `edges` holds the place among the stretches, T and y at the edge, and the depth in
    y of the dome below it. The grid's first sheets go up from the edge by `reach`, and the others down."""

    v_least: float
    last: float
    reach: float
    edges: Table
    delta_T: Grid

    def at(self, substance: Substance, name: str, v: Value, y: Value) -> tuple[Value, Value]:
        x = 1 + log_ratio(v, self.v_least)
        place, T, y_edge, depth = self.edges(clipped(x, 1.0, self.last))
        y = y - substance.formulas.R * greater(x - self.last, 0.0) if name == "s" else y * v if name == "p" else y
        stretch, inside = clipped(nearest(place - 0.5), 0.0, _STRETCHES - 1.0), y < y_edge
        along = where(
            inside, 1 - sqrt(greater(1 - (y_edge - y) / depth, 0.0)), crowded((y - y_edge) * (1 / self.reach))
        )
        return T + self.delta_T.at(stretch + where(inside, _STRETCHES, 0.0), place - stretch, along), inside

    @classmethod
    def of(cls, substance: Substance, name: str) -> Self:
        """From y at given T and v, with no iteration."""
        c, T_high = substance.formulas.curves, substance.formulas.state_range[1]
        across = np.linspace(0, 1, (ACROSS.size - 1) * _FINER + 1)
        T_floor, T_top = max(c.T_low, COLDEST * c.Tc), min(T_high * (1 - 1e-6), HOTTEST * c.Tc)
        # Water's liquid is densest above its lowest temperature.
        lowest = c.saturate_T(T_floor + (c.Tc - T_floor) * across**2 / 8)
        floor = c.saturate_T(float(lowest.T[np.nanargmin(lowest.v_liquid)]))
        dome = c.saturate_T(np.maximum(c.Tc - (c.Tc - floor.T) * across**2, floor.T))
        compressed = floor.v_liquid * _DENSEST ** across[::-1]
        v = np.array([compressed, dome.v_liquid[::-1], dome.v_vapor])
        T = np.array([floor.T + 0 * across, dome.T[::-1], dome.T])
        y, coldest = (_in_equilibrium(substance, name, each, v) for each in (T, floor.T + 0 * T))
        span = substance.gas.at(T_top)[name == "s"] - substance.gas.at(floor.T)[name == "s"]
        reach = 3 * substance.formulas.R * T_top if name == "p" else span * (1 + 2 * c.Tc / T_top * (name != "s"))
        depth = np.nan_to_num(y - coldest) + 1e-6 * reach

        v_row, T_row, y_row, depth_row = (each[:, ::_FINER].reshape(-1, 1) for each in (v, T, y, depth))
        up, down = T_row + (T_top - T_row) * _SAMPLES**2, floor.T + (T_row - floor.T) * _SAMPLES
        rise = _inverted(y_row + reach * uncrowded(ALONG), _in_equilibrium(substance, name, up, v_row), up)
        fall = _inverted(
            y_row - depth_row * (1 - (1 - ALONG) ** 2), _in_equilibrium(substance, name, down, v_row), down
        )
        delta_T = Grid.of(np.where(ALONG == 0, 0.0, np.array([rise, fall]) - T_row))

        x, places = 1 + np.log(v / v[0, 0]), across + np.arange(_STRETCHES)[:, None]
        x, *functions = (np.append(each[:, :-1], each[-1, -1]) for each in (x, places, T, y, depth))
        return cls(float(v[0, 0]), float(x[-1]), reach, straight_lines(np.maximum.accumulate(x), *functions), delta_T)


def _in_equilibrium(substance: Substance, name: str, T: Array, v: Array) -> Array:
    shape, T, v = T.shape, T.ravel(), (v + 0 * T).ravel()
    saturated = substance.formulas.curves.saturate_T(T)
    mixed = (v >= saturated.v_liquid) & (v <= saturated.v_vapor)
    y = substance.of_mixture(name, saturated, v)
    y[~mixed] = substance.surface(T[~mixed], v[~mixed]).gradient(name).value
    return (y * v if name == "p" else y).reshape(shape)


class VolumeGuesses(NamedTuple):
    """The isochores' table, as an isobar asks for it."""

    isochores: IsochoreGuesses

    def at(self, substance: Substance, name: str, p: Value, v: Value, *_: Any) -> tuple[Value, Value]:
        return self.isochores.at(substance, "p", v, p)[0], v

    @classmethod
    def of(cls, substance: Substance, name: str) -> Self:
        return cls(IsochoreGuesses.of(substance, "p"))
