"""Newton's method in T for a block of flashes, each inside its own bracket.

h and s rise with T along an isobar, and u along an isochore, so each has one root. Where the model has no state,
beyond a spinodal or its range, the bracket closes in from that side. Points that are done leave the block.
"""

from typing import NamedTuple

import numpy as np

from binodal.core.arrays import Array
from binodal.core.blocks import scratch_rows
from binodal.core.compile import inline
from binodal.core.simd import greater, lesser, log_ratio, scaled_exp
from binodal.saturation.kernels.any_model import HOOK_ROWS

# By point: p or v, the h, s or u that is sought, the phase, and the state that was found.
GIVEN, GOAL, PHASE, FOUND_T, FOUND_P, FOUND_V, FOUND_REGIME, FOUND_QUALITY, _POINT_ROWS = scratch_rows(HOOK_ROWS, 8)
# The T to try and a guess at its v; its bracket; the last step; the last T with a state; the probes so far.
TRIAL, GUESS, COLD, HOT, LAST_STEP, KNOWN, PROBES, _SEARCH_ROWS = scratch_rows(_POINT_ROWS, 7)
# The points that are still open, and four spare rows.
ACTIVE, KEPT0, KEPT1, KEPT2, KEPT3, FLASH_ROWS = scratch_rows(_SEARCH_ROWS, 5)

MOST_STEPS = 800
_MOST_PROBES = 160


class Bounds(NamedTuple):
    T_low: float
    T_high: float
    Tc: float
    pc: float
    patchy: bool  # its states may stop along a line, and go on again at another T


@inline
def active(s: Array, k: int) -> int:
    return int(s[ACTIVE + k]) & 0xFFF


@inline
def begin(s: Array, i: int, cold: float, hot: float, known: float, trial: float) -> None:
    """`known` is a temperature with a state, or NaN."""
    s[COLD + i], s[HOT + i], s[KNOWN + i], s[LAST_STEP + i] = cold, hot, known, np.inf
    s[TRIAL + i] = trial if (trial > cold) & (trial < hot) else _middle(cold, hot)
    s[GUESS + i], s[PROBES + i], s[FOUND_T + i] = 0.0, 0.0, np.nan
    s[FOUND_P + i], s[FOUND_V + i], s[FOUND_REGIME + i], s[FOUND_QUALITY + i] = np.nan, np.nan, np.nan, np.nan


@inline
def _middle(cold: float, hot: float) -> float:
    return lesser(0.5 * (cold + hot), 8 * cold)


@inline
def is_closed(s: Array, i: int) -> bool:
    return not s[HOT + i] - s[COLD + i] > 1e-15 * s[HOT + i]


@inline
def narrow(s: Array, i: int, too_hot: bool) -> None:
    s[(HOT if too_hot else COLD) + i] = s[TRIAL + i]


@inline
def advance(s: Array, i: int, change: float) -> None:
    """Take Newton's step, unless it leaves the bracket or swings back almost as far as the last."""
    T, last = s[TRIAL + i], s[LAST_STEP + i]
    ahead = T + lesser(greater(change, -0.5 * T), 2 * T)
    swings = (change * last < 0) & (abs(change) > 0.6 * abs(last))
    if swings or not s[COLD + i] < ahead < s[HOT + i]:
        ahead = _middle(s[COLD + i], s[HOT + i])
    s[KNOWN + i], s[TRIAL + i], s[LAST_STEP + i] = T, ahead, ahead - T


@inline
def retreat(s: Array, i: int, too_hot: bool) -> bool:
    """The trial has no state. Whether there is room left to look."""
    narrow(s, i, too_hot)
    s[TRIAL + i] = _middle(s[COLD + i], s[HOT + i])
    return not is_closed(s, i)


@inline
def probe(s: Array, i: int) -> bool:
    """No trial has had a state yet: try the cold end, then everywhere, most at the hot end. Whether tries are left."""
    s[PROBES + i] = count = s[PROBES + i] + 1
    even = 0.6180339887498949 * count % 1
    spread = even * (2 - even) if count > 6 else 4 / (1 << (3 * int(count)))
    s[TRIAL + i], s[GUESS + i] = scaled_exp(spread * log_ratio(s[HOT + i], s[COLD + i]), s[COLD + i]), 0.0
    return count < _MOST_PROBES


@inline
def at_an_end(s: Array, i: int, b: Bounds, too_hot: bool) -> bool:
    """The bracket has closed with no answer, and FOUND_T keeps where. Whether to look for states beyond that."""
    if s[FOUND_T + i] != s[FOUND_T + i]:
        s[FOUND_T + i] = s[KNOWN + i]
    edge = s[TRIAL + i]
    if not (b.patchy and b.T_low * (1 + 1e-9) < edge <= b.Tc):
        return False
    s[COLD + i], s[HOT + i], s[KNOWN + i] = b.T_low if too_hot else edge, edge if too_hot else b.Tc, np.nan
    return probe(s, i)
