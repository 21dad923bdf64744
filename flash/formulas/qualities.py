"""States from a quality and one of v, h and s, which is called y here.

Along a line of one quality y may turn, as the vapor's h does, and a dry fluid's s twice. So the search walks down the
line from its top, from node to node and from turn to turn, and solves between the two points that enclose the goal.
Its variable is x, which runs from 0 at the top to 1 at the cold end, as √(Tc − T) does.
"""

from math import inf, nan
from typing import NamedTuple, Self

import numpy as np

from binodal.core.engine.bracket import bracketed_step
from binodal.core.engine.control import iterate, routine, when
from binodal.core.engine.table import Table
from binodal.core.engine.values import Value, greater, is_number, log, not_, only, where
from binodal.eos.formulas.curves import Saturated
from binodal.eos.formulas.grid import straight_lines
from binodal.eos.formulas.surface import Substance
from binodal.flash.formulas.pairs import mixture
from binodal.flash.formulas.search import Found

_SEGMENTS = 32
_NUDGE = 1e-6  # in x, for a slope
_ROUNDING = 2e-13  # of y, at a node


def _node(k: Value) -> Value:
    """They crowd at both ends, where lines turn most sharply."""
    share = k * (1 / _SEGMENTS)
    return share * share * (3 - 2 * share)


class Sides(NamedTuple):
    """Against a node's number, the table holds the saturated liquid's and vapor's y, and their slopes in x."""

    T_top: float
    T_low: float
    table: Table

    def saturated(self, substance: Substance, x: Value) -> Saturated:
        T = greater(self.T_top - (self.T_top - self.T_low) * x * x, self.T_low)
        return substance.formulas.curves.saturate_T(T)

    @classmethod
    def of(cls, substance: Substance, name: str) -> Self:
        curves, numbers = substance.formulas.curves, np.arange(_SEGMENTS + 1.0)
        T = np.geomspace(min(curves.Tc, substance.formulas.state_range[1]), curves.T_low, 200)
        T = T[curves.saturate_T(T).v_vapor < 1e200]
        sides, x = cls(float(T[0]), float(T[-1]), straight_lines(numbers, numbers)), _node(numbers)
        hotter, colder = np.maximum(x - _NUDGE, 0), np.minimum(x + _NUDGE, 1) + 9 * _NUDGE * (x == 0)
        y, before, after = (
            np.array(substance.sides(name, sides.saturated(substance, at))) for at in (x, hotter, colder)
        )
        functions = np.pad([*y, *(after - before) / (colder - hotter)], ((0, 0), (0, 1)), "edge")
        return sides._replace(table=straight_lines(np.append(numbers, _SEGMENTS + 1), *functions))


class _Point(NamedTuple):
    """On the line: x, how far y is above its goal, and the slope of that."""

    x: Value = nan
    excess: Value = nan
    slope: Value = nan


def _root(substance: Substance, sides: Sides, name: str, goal: Value, quality: Value, skipped: float) -> Found:
    """The warmest after so many."""
    size = substance.formulas.R * (sides.T_top if name == "h" else 1.0)

    def excess_of(liquid: Value, vapor: Value, goal: Value, quality: Value) -> tuple[Value, Value]:
        """And what it is a share of. A volume spans many decades, so its excess is a logarithm."""
        y = (1 - quality) * liquid + quality * vapor
        return (log(y / goal), y) if name == "v" else ((y - goal) / (abs(goal) + size), abs(goal) + size)

    @routine
    def excess_at(x: Value, goal: Value, quality: Value) -> Value:
        return excess_of(*substance.sides(name, sides.saturated(substance, x)), goal, quality)[0]

    def turn(hot: _Point, cold: _Point, *line: Value) -> _Point:
        def halve(now: tuple[Value, ...], sign: Value, *line: Value) -> tuple[tuple[Value, ...], Value]:
            x, low, high = now
            rise = excess_at(x + _NUDGE, *line) - excess_at(x - _NUDGE, *line)
            return bracketed_step(x, nan, rise * sign < 0, low, high), not_(high - low > 1e-8)

        x = iterate(halve, (0.5 * (hot.x + cold.x), hot.x, cold.x), hot.slope, *line, most=40)[0]
        return _Point(x, excess_at(x, *line), 0.0)

    def walk(now: tuple[Value, _Point, _Point, Value], goal: Value, quality: Value) -> tuple[tuple[Value, ...], Value]:
        k, _, hot, left = now
        liquid, vapor, *slopes = sides.table(k)
        excess, scale = excess_of(liquid, vapor, goal, quality)
        cold = _Point(_node(k), excess, ((1 - quality) * slopes[0] + quality * slopes[1]) / scale)
        reach = (abs(hot.slope) + abs(cold.slope)) * (cold.x - hot.x) + _ROUNDING
        turns = (hot.slope * cold.slope < 0) & (abs(hot.excess) < reach) & (abs(excess) < reach)
        cold = when(turns, turn, hot, cold, goal, quality, otherwise=cold)
        cold = cold._replace(excess=where(abs(cold.excess) < _ROUNDING, 0.0, cold.excess))
        met = (hot.excess * cold.excess < 0) | (cold.excess == 0)
        found, ended = met & (left == 0), (k >= _SEGMENTS) & not_(turns)
        onward = where(turns, k, k + 1), hot, only(found | not_(ended), cold), where(met, left - 1, left)
        return onward, found | ended

    def secant(now: tuple[Value, ...], sign: Value, *line: Value) -> tuple[tuple[Value, ...], Value]:
        x, low, high, before, excess_before = now
        excess = excess_at(x, *line)
        ahead = x - excess * (x - before) / (excess - excess_before + 1e-300)
        onward, low, high = bracketed_step(x, ahead, excess * sign < 0, low, high)
        done = not_((abs(excess) > 1e-15) & (high - low > 1e-15) & (abs(ahead - x) > 1e-15))
        return (where(done, only(abs(excess) < 1e-8, x), onward), low, high, x, excess), done

    def between(hot: _Point, cold: _Point, *line: Value) -> Value:
        x = hot.x + (cold.x - hot.x) * hot.excess / (hot.excess - cold.excess)
        return iterate(secant, (x, hot.x, cold.x, hot.x, hot.excess), hot.excess, *line, most=150)[0]

    line = only((quality >= 0) & (quality <= 1) & (abs(goal) < inf), goal), quality
    _, hot, cold, _ = iterate(walk, (0.0, _Point(), _Point(), skipped), *line, most=2 * _SEGMENTS + 2)
    x = when(is_number(cold.x) & (cold.excess != 0), between, hot, cold, *line, otherwise=cold.x)
    return only(is_number(x), mixture(sides.saturated(substance, x), quality))


def warmest(substance: Substance, sides: Sides, name: str, goal: Value, quality: Value, _phase: Value) -> Found:
    return _root(substance, sides, name, goal, quality, 0.0)


def next_warmest(
    substance: Substance, sides: Sides, name: str, goal: Value, quality: Value, _phase: Value, _v: Value
) -> Found:
    return _root(substance, sides, name, goal, quality, 1.0)
