"""Where a reference equation holds: between its limits of T and p, and short of the melting line."""

from collections.abc import Mapping, Sequence
from math import inf
from typing import Any, NamedTuple, Self

import numpy as np

from binodal.core.engine.control import Rows, when
from binodal.core.engine.values import Value, exp, greater, log, where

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


class MeltingLine(NamedTuple):
    """From `T_min` to `T_max`. The straight line `p_safe` + `slope` (T − `T_min`) stays below it."""

    terms: Rows[MeltingTerm]
    T_min: float = 0.0
    T_max: float = 0.0
    p_safe: float = inf
    slope: float = 0.0
    lift: float = 0.0

    @classmethod
    def of(cls, parts: Sequence[Mapping[str, Any]], T_min: float, p_min: float) -> Self:
        """A line that would make the triple point's liquid solid, as deuterium's does, is raised to pass through it."""
        rows = [
            (start, part["T_max"], part["T0"], part["k"], part["p0"] * (k == 0), *term)
            for start, part in zip([0, *(each["T_max"] for each in parts)], parts, strict=False)
            for k, term in enumerate(part["terms"])
        ]
        line = cls(Rows(MeltingTerm, rows))
        if not parts:
            return line
        line = line._replace(lift=max(p_min - line.pressure(max(T_min, parts[0]["T0"] * parts[0]["k"])), 0.0))
        T = T_min + np.geomspace(_SLACK, parts[-1]["T_max"] - T_min - 1e-9, 200)
        with np.errstate(all="ignore"):
            p = line.pressure(T)
        slope = 0.98 * np.min((p[1:] - p[0]) / (T[1:] - T[0]))
        return line._replace(T_min=T_min, T_max=float(T[-1]), p_safe=0.5 * float(p[0]), slope=float(slope))

    def pressure(self, T: Value) -> Value:
        return self.terms.sum(MeltingTerm.pressure, T, start=(self.lift,))[0]

    def is_solid(self, T: Value, p: Value) -> Value:
        T = greater(T, self.T_min)
        suspect = (T + _SLACK <= self.T_max) & (p > self.p_safe + self.slope * (T - self.T_min))
        return p > when(suspect, self.pressure, T + _SLACK, otherwise=inf)


class FluidRange(NamedTuple):
    """`v_least` is just below every volume in range. Far denser, an equation's pressure may turn and come back."""

    T_low: float
    T_high: float
    p_high: float
    melting: MeltingLine
    v_least: float = 0.0

    def side(self, T: Value, p: Value) -> Value:
        """0 within the range; 1 where T or p is too high; −1 where it is too cold, or solid.

        A vapor does not melt, so give it p = 0.
        """
        cold = where(T >= self.T_low, where(self.melting.is_solid(T, p), -1.0, 0.0), -1.0)
        return where((T > self.T_high) | (p > self.p_high), 1.0, cold)
