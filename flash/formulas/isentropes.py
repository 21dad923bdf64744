"""States from h and s. Along an isentrope dh = v dp, so there is never more than one."""

from functools import partial
from math import inf, nan
from typing import NamedTuple

from binodal.core.engine.bracket import bracketed_step
from binodal.core.engine.control import iterate, rare_routine, when
from binodal.core.engine.values import Value, clipped, exp, greater, is_nan, is_number, lesser, log, not_, only, where
from binodal.eos.formulas.regimes import LIQUID, STABLE, TWO_PHASE, WANT_LIQUID, WANT_VAPOR
from binodal.eos.formulas.surface import Substance
from binodal.flash.formulas.isochores import regime_at_volume, searched
from binodal.flash.formulas.mixtures import mixture_from_h_and_s
from binodal.flash.formulas.newton import newton
from binodal.flash.formulas.search import THOROUGH, Found, Guesses

_ROUNDING = 3e-12  # in v, by which one phase may lie inside the tables' dome


class Guess(NamedTuple):
    T: Value
    v: Value
    inside: Value  # the dome, most likely
    v_pivot: Value


def _one_phase(substance: Substance, h: Value, s: Value, phase: Value, T: Value, v: Value) -> tuple[Found, Value]:
    """The state, and 1 if there is surely none since the root is out of range."""
    T, v, p = newton(substance, ("h", "s"), (h, s), T, v)
    saturated = substance.formulas.saturation_beside(T)
    _, psat, v_liquid, v_vapor, _ = saturated
    v = where(abs(v / v_liquid - 1) < _ROUNDING, lesser(v, v_liquid), v)
    v = where(abs(v / v_vapor - 1) < _ROUNDING, greater(v, v_vapor), v)
    regime = regime_at_volume(substance.formulas, saturated, v, phase)
    p, (T_low, T_high) = where(regime == LIQUID, greater(p, psat), p), substance.formulas.state_range
    within = (T >= T_low) & (T <= T_high) & (substance.formulas.range_side(T, p, v) == 0)
    single = is_number(regime + v) & (regime != TWO_PHASE)
    return only(single & within, Found(T, p, v, regime)), where(
        single & not_(within) & (v > substance.v_critical / 2), 1.0, 0.0
    )


class _Search(NamedTuple):
    """The ln v to try, and its bracket. `known` is the last one that had a state, and `T` is that state's."""

    ln_v: Value
    T: Value
    low: Value = -inf
    high: Value = inf
    known: Value = nan
    last_step: Value = nan
    found: Found = Found()


@rare_routine
def _searched(substance: Substance, h: Value, s: Value, phase: Value, T: Value, v: Value) -> Found:
    """In ln v, from a volume that the isentrope has. Where it has none, the bracket closes in from that side."""

    def step(now: _Search, h: Value, s: Value, phase: Value, sure: Value) -> tuple[_Search, Value]:
        x, known = now.ln_v, now.known
        found = searched(substance, "s", THOROUGH, exp(x), s, phase, now.T)
        at = substance.equilibrium(found.T, found.v, found.quality)
        newton = (at.u + found.p * found.v - h) / (found.v * at.isentropic_modulus)
        exists = is_number(newton)
        thinner = where(exists, newton > 0, (x < known) | (is_nan(known) & (x < sure)))
        ahead = x + where(exists, clipped(newton, -2.0, 2.0), where(thinner, 0.3, -0.02))
        halve = (is_number(known) & not_(exists)) | (abs(newton + now.last_step) < 0.3 * abs(now.last_step))
        onward, low, high = bracketed_step(x, only(not_(halve), ahead), not_(thinner), now.low, now.high)
        ahead, closed = where(high - low < inf, onward, ahead), not_(high - low > 1e-13 * (1 + abs(x)))
        solved = exists & (abs(newton) < where(closed, 1e-8, 1e-12))
        known, T = where(exists, (x, found.T), (known, now.T))
        lost = is_nan(known) & (high < log(0.1 * substance.v_critical))
        return _Search(ahead, T, low, high, known, ahead - x, only(solved, found)), solved | closed | lost

    # A vapor that is thinner than at its coldest spinodal can only be missing because it would be too cold.
    sure = where(
        phase == WANT_VAPOR, log(substance.formulas.branch_ends(substance.formulas.curves.T_low + 0 * s).v_vapor), -inf
    )
    return iterate(step, _Search(log(v), T), h, s, phase, sure, most=150).found


def _without_a_table(substance: Substance, s: Value) -> Guess:
    middle = substance.formulas.curves.saturate_T(
        0.5
        * (substance.formulas.curves.T_low + lesser(substance.formulas.curves.Tc, substance.formulas.state_range[1]))
        + 0 * s
    )
    heat = substance.heat_of(middle)
    v = where(
        2 * s < heat.s_liquid + heat.s_vapor,
        middle.v_liquid,
        middle.v_vapor * exp((s - heat.s_vapor) / substance.formulas.R),
    )
    return Guess(middle.T, v, False, v)


def along_isentrope(substance: Substance, guesses: Guesses, patience: float, h: Value, s: Value, phase: Value) -> Found:
    """The mixture and Newton's method for one phase, the likelier first; else the search."""
    T, v, inside, v_pivot = _without_a_table(substance, s) if guesses is None else guesses.at(substance, h, s)
    mixture, one_phase = partial(mixture_from_h_and_s, substance), partial(_one_phase, substance)
    possible, stable = abs(h + s) < inf, phase == STABLE
    # A metastable phase lies nearer to its saturated state than to the equilibrium mixture.
    vapor = when(phase == WANT_VAPOR, lambda T: substance.formulas.curves.saturate_T(T).v_vapor, T, otherwise=nan)
    start = where(phase == WANT_LIQUID, where(v_pivot < substance.v_critical, lesser(v, v_pivot), v), greater(v, vapor))
    v_pivot = where(is_number(vapor), start, v_pivot)
    found = when(possible & stable & inside, mixture, h, s, T, otherwise=Found())
    found, hopeless = when(possible & is_nan(found.v), one_phase, h, s, phase, T, start, otherwise=(found, 0.0))
    possible = possible & (hopeless == 0)
    found = when(possible & stable & not_(inside) & is_nan(found.v), mixture, h, s, T, otherwise=found)
    T = clipped(
        where(T > 0, T, substance.formulas.curves.Tc),
        substance.formulas.state_range[0],
        substance.formulas.state_range[1],
    )
    lost = possible & is_nan(found.v) & (patience == THOROUGH)
    return when(lost, partial(_searched, substance), h, s, phase, T, v_pivot, otherwise=found)
