"""A search in T along an isobar or an isochore, inside a bracket. It takes the points that Newton's method leaves.

h, s and u rise with T along an isobar and along an isochore, so each has one root. Where the model has no state,
beyond a spinodal or its range, the bracket closes in from that side.
"""

import math
from collections.abc import Callable
from math import inf, nan
from typing import Any, NamedTuple

from binodal.core.engine.control import iterate, when
from binodal.core.engine.values import Value, clipped, exp, is_nan, is_number, lesser, log, nearest, not_, only, where
from binodal.eos.formulas.base import Formulas

_MOST_PROBES = 160

QUICK, THOROUGH = 7.0, 800.0
"""A search's patience, in steps. A quick pass leaves its few hard points, and those with no state, to the outline."""

Guesses = Any
"""A table from flash/guesses/, which is made with these formulas; or None."""


class Found(NamedTuple):
    """A state. The regime is a number of regimes.py, and in one phase the quality is NaN."""

    T: Value = nan
    p: Value = nan
    v: Value = nan
    regime: Value = nan
    quality: Value = nan


class Trial(NamedTuple):
    """What a model says of one temperature.

    change: Newton's step in T, or NaN where there is no state.
    side:   1 if it is too hot and −1 if too cold; where there is no state, NaN if that is not known.
    close:  the step is so small that `found` is the answer.
    near:   it is small enough, if the bracket has closed.
    """

    change: Value
    side: Value
    close: Value
    near: Value
    found: Found


class Search(NamedTuple):
    """The T to try and its bracket. `known` is the last T with a state, and `edge` where the states first ended."""

    T: Value
    cold: Value
    hot: Value
    known: Value = nan
    last_step: Value = inf
    steps: Value = 0.0
    probes: Value = 0.0
    edge: Value = nan
    found: Found = Found()


def _middle(cold: Value, hot: Value) -> Value:
    return lesser(0.5 * (cold + hot), 8 * cold)


def _probe(count: Value, cold: Value, hot: Value) -> Value:
    """No trial has had a state yet: try the cold end, then everywhere, most at the hot end."""
    turns = 0.6180339887498949 * count
    even = turns - nearest(turns - 0.5)
    return cold * exp(where(count > 6, even * (2 - even), 4 * exp(-math.log(8) * count)) * log(hot / cold))


def search(formulas: Formulas, attempt: Callable[..., Trial], start: Search, patience: float, *given: Value) -> Found:
    """With `attempt(T, *given)`. Without an answer, all is NaN but T, which is where the states end."""
    T_low, Tc = formulas.state_range[0], formulas.curves.Tc

    def step(now: Search, *given: Value) -> tuple[Search, Any]:
        T, trial = now.T, attempt(now.T, *given)
        exists, lost = is_number(trial.change), is_nan(trial.change) & is_nan(now.known)
        blind = lost & ((now.probes > 0) | is_nan(trial.side))
        too_hot = where(exists | lost, trial.side > 0, T > now.known)
        cold, hot = where(blind, (now.cold, now.hot), where(too_hot, (now.cold, T), (T, now.hot)))
        closed = not_(blind | (hot - cold > 1e-15 * hot))
        solved = exists & (trial.close | (closed & trial.near))

        # Newton's step, unless it leaves the bracket or swings back almost as far as the last.
        ahead = T + clipped(trial.change, -0.5 * T, 2 * T)
        swings = (trial.change * now.last_step < 0) & (abs(trial.change) > 0.6 * abs(now.last_step))
        ahead = where((ahead > cold) & (ahead < hot) & not_(swings), ahead, _middle(cold, hot))
        known, last_step = where(exists, (T, ahead - T), (now.known, now.last_step))
        edge = where(closed & is_nan(now.edge), known, now.edge)

        # The states have ended with no answer, but there may be more beyond.
        beyond = closed & formulas.is_patchy & (T > T_low * (1 + 1e-9)) & (T <= Tc)
        cold, hot, known = where(beyond, where(exists ^ too_hot, (T, Tc, nan), (T_low, T, nan)), (cold, hot, known))
        probing = blind | beyond
        probes = where(probing, now.probes + 1, now.probes)
        ahead = when(probing, _probe, probes, cold, hot, otherwise=ahead)
        done = solved | where(probing, probes >= _MOST_PROBES, closed) | (now.steps >= patience)
        return Search(ahead, cold, hot, known, last_step, now.steps + 1, probes, edge, only(solved, trial.found)), done

    inside = (start.T > start.cold) & (start.T < start.hot)
    start = start._replace(T=where(inside, start.T, _middle(start.cold, start.hot)))
    end = iterate(step, start, *given, most=int(THOROUGH))
    return end.found._replace(T=where(is_number(end.found.v), end.found.T, end.edge))
