"""Where a reference equation holds: between its limits of T and p, and short of the melting line."""

from collections.abc import Mapping
from math import inf
from typing import Any, NamedTuple, Self

import numpy as np

from binodal.core.engine.control import Rows, when
from binodal.core.engine.values import Value, exp, greater, lesser, log, where

_SLACK = 0.01  # K; the melting lines miss their triple points by up to a few millikelvin


class MeltingTerm(NamedTuple):
    """p0 + a [(T/T0 − k)^t − (1 − k)], for `T_start` < T ≤ `T_end`."""

    T_start: float
    T_end: float
    T0: float
    k: float
    p0: float
    a: float
    t: float

    def pressure(self, T: Value) -> tuple[Value]:
        p = self.p0 + self.a * (exp(self.t * log(T / self.T0 - self.k)) - 1 + self.k)
        return (where((T > self.T_start) & (T <= self.T_end), p, 0.0),)


def _terms(part: Mapping[str, Any], T_start: float, T_end: float) -> list[tuple[float, ...]]:
    T0, k, p0 = part["T0"], part["k"], part["p0"]
    return [(T_start, T_end, T0, k, p0 * (place == 0), *term) for place, term in enumerate(part["terms"])]


class MeltingLine(NamedTuple):
    """It rises from `T_min` to `T_max`, and the straight line `p_safe` + `slope` (T − `T_min`) stays below it.

    For water and heavy water, ice Ih's line has `fallen` to `T_min` from the triple point.
    """

    rising: Rows[MeltingTerm] = Rows(MeltingTerm)
    fallen: Rows[MeltingTerm] = Rows(MeltingTerm)
    T_min: float = inf
    T_max: float = 0.0
    p_safe: float = inf
    slope: float = 0.0

    @classmethod
    def of(cls, data: Mapping[str, Any], T_triple: float) -> Self:
        """From an entry's `melting`."""
        parts, ice = data["parts"], data.get("falling")
        starts, T_min = [0, *(part["T_max"] for part in parts)], ice["T_max"] if ice else T_triple
        rising = [row for start, part in zip(starts, parts, strict=False) for row in _terms(part, start, part["T_max"])]
        line = cls(Rows(MeltingTerm, rising), Rows(MeltingTerm, _terms(ice, 0, inf) if ice else ()))
        T = T_min + np.geomspace(_SLACK, starts[-1] - T_min - 1e-9, 200)
        with np.errstate(all="ignore"):
            p = line.highest(T)
        slope = 0.98 * np.min((p[1:] - p[0]) / (T[1:] - T[0]))
        return line._replace(T_min=T_min, T_max=float(T[-1]), p_safe=0.5 * float(p[0]), slope=float(slope))

    def highest(self, T: Value) -> Value:
        """The pressure above which the liquid freezes."""
        return self.rising.sum(MeltingTerm.pressure, T, start=(0.0,))[0]

    def lowest(self, T: Value) -> Value:
        """Below the triple point, the pressure under which it freezes too. 0 if it has no such line."""
        return self.fallen.sum(MeltingTerm.pressure, T, start=(0.0,))[0]

    def is_solid(self, T: Value, p: Value) -> Value:
        T = greater(T, self.T_min)
        suspect = (T + _SLACK <= self.T_max) & (p > self.p_safe + self.slope * (T - self.T_min))
        return p > when(suspect, self.highest, T + _SLACK, otherwise=inf)


class FluidRange(NamedTuple):
    """`v_least` is just below every volume in range. Far denser, an equation's pressure may turn and come back."""

    T_low: float
    T_high: float
    p_high: float
    melting: MeltingLine
    v_least: float = 0.0

    @property
    def T_coldest(self) -> float:
        """Under pressure, water is liquid below `T_low`."""
        return lesser(self.T_low, self.melting.T_min)

    def side(self, T: Value, p: Value) -> Value:
        """0 within the range; 1 where T or p is too high; −1 where it is too cold, or solid.

        A vapor does not melt, so give it p = 0.
        """
        pressed = (T < self.T_low) & (T >= self.melting.T_min)
        thawed = (T >= self.T_low) | (p >= when(pressed, self.melting.lowest, T + _SLACK, otherwise=inf))
        cold = where(thawed, where(self.melting.is_solid(T, p), -1.0, 0.0), -1.0)
        return where((T > self.T_high) | (p > self.p_high), 1.0, cold)

    def pressures(self, T: Value) -> tuple[Value, Value]:
        """The lowest and the highest at which `side` is 0, for a T from `T_coldest` to `T_high`."""
        line, warmer = self.melting, greater(T, self.melting.T_min) + _SLACK
        freezing = where(warmer <= line.T_max, line.highest(warmer), inf)
        return where(T < self.T_low, line.lowest(T + _SLACK), 0.0), lesser(freezing, self.p_high)
