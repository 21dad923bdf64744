"""A root of a function that may turn once, and so have two: on the side of the turn that is asked for."""

from collections.abc import Callable
from math import nan
from typing import NamedTuple

from binodal.core.engine.bracket import bracketed_step
from binodal.core.engine.control import iterate
from binodal.core.engine.values import Value, clipped, greater, is_nan, is_number, not_, only, where

_MOST_STEPS = 120


class Sample(NamedTuple):
    """At one x: the function, its slope, a size below which it is rounding, and another function with its slope."""

    excess: Value
    slope: Value
    noise: Value
    carried: Value
    carried_slope: Value


class Bracket(NamedTuple):
    """`side` is −1 for the root before the turn and 1 for that after it. With 0 it is the side that x is on."""

    x: Value
    low: Value
    high: Value
    side: Value
    carried: Value = nan
    before: Value = nan
    slope_before: Value = nan


def beside_turn(
    sample: Callable[..., Sample], start: Bracket, longest: Value, unit: float, opens: float, *given: Value
) -> Bracket:
    """With `sample(x, *given)`, which is NaN where x is too large. The turn is a minimum if `opens` is 1, and a
    maximum if it is −1. Steps count as small beside `unit`, or beside x if that is 0. Without a root, x is NaN."""

    def step(now: Bracket, longest: Value, *given: Value) -> tuple[Bracket, Value]:
        x, f = now.x, sample(now.x, *given)
        side = where(now.side == 0, where(f.slope * opens < 0, -1.0, 1.0), now.side)
        newton, right_side, size = -f.excess / f.slope, f.slope * opens * side > 0, unit or abs(x)
        upward = where(right_side, newton > 0, (side > 0) & is_number(newton))
        # Halley's step, with the curvature from the last two slopes.
        bent = newton * (f.slope - now.slope_before) / ((x - now.before) * f.slope)
        change = newton / where(is_nan(bent), 1.0, clipped(1 + 0.5 * bent, 0.6, 2.0))
        ahead = x + where(right_side, clipped(change, -longest, longest), where(upward, longest, -longest))
        onward, low, high = bracketed_step(x, ahead, not_(upward), now.low, now.high)
        small = (abs(newton) < 1e-11 * size) | (
            (abs(newton) < 3e-7 * size) & (abs(bent * (x - now.before)) < 1e-7 * size)
        )
        # Across a narrow bracket, the function cannot change by much more than its steepest slope allows. Where it is
        # further from 0 than that, there is either no root, or more rounding than `noise` says.
        width, curvature = high - low, abs((f.slope - now.slope_before) / (x - now.before))
        beyond_reach = (width < 0.05 * size) & (abs(f.excess) > 8 * (abs(f.slope) + curvature * width) * width)
        closed = beyond_reach | not_(width > 3e-10 * size)
        solved = right_side & (small | (abs(f.excess) <= where(closed, 100.0, 1.0) * f.noise))
        change = where(small | not_(solved), change, 0.0)
        ahead = where(solved, x + change, greater(onward, x - longest))
        carried = f.carried + f.carried_slope * change
        return Bracket(only(solved | not_(closed), ahead), low, high, side, carried, x, f.slope), solved | closed

    return iterate(step, start, longest, *given, most=_MOST_STEPS)
