"""States from v and one of T, u, h and s."""

from math import inf, nan

from binodal.core.engine.control import when
from binodal.core.engine.values import Value, clipped, is_nan, is_number, not_, only, where
from binodal.eos.formulas.base import Formulas
from binodal.eos.formulas.curves import BACKENDS_DIFFER, Saturated
from binodal.eos.formulas.regimes import (
    LIQUID,
    METASTABLE_LIQUID,
    METASTABLE_VAPOR,
    STABLE,
    SUPERCRITICAL,
    TWO_PHASE,
    VAPOR,
    WANT_LIQUID,
    WANT_VAPOR,
)
from binodal.eos.formulas.surface import Substance
from binodal.flash.formulas.newton import newton
from binodal.flash.formulas.search import THOROUGH, Found, Guesses, Search, Trial, search

_NUDGE = 1e-7  # of T, for the slope of a mixture's property


def regime_at_volume(formulas: Formulas, saturated: Saturated, v: Value, phase: Value) -> Value:
    def metastable(T: Value, v: Value, liquid: Value) -> Value:
        return only(formulas.branch_ends(T).holds(liquid, v), where(liquid, METASTABLE_LIQUID, METASTABLE_VAPOR))

    # Few roundings go into a liquid's volume, and its pressure would show more.
    T, liquid, vapor = saturated.T, saturated.v_liquid * (1 + 1e-14), saturated.v_vapor * (1 - BACKENDS_DIFFER)
    inside = (v > liquid) & (v < vapor)
    outside = where((v <= liquid) & (phase != WANT_VAPOR), LIQUID, only((v >= vapor) & (phase != WANT_LIQUID), VAPOR))
    regime = where(T >= formulas.curves.Tc, SUPERCRITICAL, where(inside, TWO_PHASE, outside))
    return when(inside & (phase != STABLE), metastable, T, v, phase == WANT_LIQUID, otherwise=regime)


def from_volume(formulas: Formulas, T: Value, v: Value, phase: Value) -> Found:
    saturated = formulas.saturation_beside(T)
    regime = regime_at_volume(formulas, saturated, v, phase)
    p = when(regime != TWO_PHASE, formulas.pressure, T, v, otherwise=saturated.p)
    quality = only(regime == TWO_PHASE, saturated.quality(v))
    return Found(T, *only(is_number(p + regime), (p, v, regime, quality)))


def searched(substance: Substance, name: str, patience: float, v: Value, goal: Value, phase: Value, T: Value) -> Found:
    formulas = substance.formulas

    def two_phases(saturated: Saturated, v: Value) -> tuple[Value, ...]:
        """Like `one_phase`."""
        T = saturated.T
        nudge = where(T > 0.5 * (formulas.curves.T_low + formulas.curves.Tc), -_NUDGE, _NUDGE) * T
        beside, y = formulas.curves.saturate_T(T + nudge), substance.of_mixture(name, saturated, v)
        slopes = (substance.of_mixture(name, beside, v) - y) / nudge, (beside.p - saturated.p) / nudge
        return y, saturated.p, *slopes, 0.0, saturated.quality(v)

    def one_phase(T: Value, v: Value) -> tuple[Value, ...]:
        """The property and p, their slopes in T, the side of the range, and the quality."""
        x = substance.surface(T, v)
        sound = (x.cv > 0) & ((x.modulus > 0) | (abs(T / formulas.curves.Tc - 1) < 1e-6))
        y = x.gradient(name)
        return y.value, x.p, only(sound, y.by_T / T), x.p_T, formulas.range_side(T, x.p, v), nan

    def attempt(T: Value, v: Value, goal: Value, phase: Value) -> Trial:
        saturated = formulas.saturation_beside(T)
        regime = regime_at_volume(formulas, saturated, v, phase)
        values = when(regime == TWO_PHASE, two_phases, saturated, v, otherwise=(nan,) * 6)
        values = when(is_number(regime) & (regime != TWO_PHASE), one_phase, T, v, otherwise=values)
        y, p, y_T, p_T, side, quality = values
        # Where h falls as T rises, it counts as too cold, which leads to the warmer of its two states.
        change = only(side == 0, where(y_T < 0, 0.05 * T, (goal - y) / y_T))
        too_hot = where(is_number(change), change < 0, is_number(regime) & ((side > 0) | is_nan(y)))
        # The slope jumps at the edge of the dome, so here the step itself must be small.
        close, near = abs(change) < 1e-13 * T, abs(change) < 1e-9 * T
        return Trial(
            change, where(too_hot, 1.0, -1.0), close, near, Found(T + change, p + p_T * change, v, regime, quality)
        )

    return search(formulas, attempt, Search(T, *formulas.state_range), patience, v, goal, phase)


def along_isochore(
    substance: Substance,
    guesses: Guesses,
    name: str,
    patience: float,
    v: Value,
    goal: Value,
    phase: Value,
) -> Found:
    """Newton's method for one phase, or failing that the search, which also has the inside of the dome."""

    def one_phase(v: Value, goal: Value, phase: Value, start: Value) -> Found:
        T, _, p = newton(substance, ("v", name), (v, goal), start, v)
        regime = regime_at_volume(substance.formulas, substance.formulas.saturation_beside(T), v, phase)
        within = (T >= T_low) & (T <= T_high) & (substance.formulas.range_side(T, p, v) == 0)
        return only(within & is_number(regime) & (regime != TWO_PHASE), Found(T, p, v, regime))

    (T_low, T_high), possible = substance.formulas.state_range, (v > 0) & (abs(v + goal) < inf)
    T, inside = (nan, False) if guesses is None else guesses.at(substance, name, v, goal)
    # The critical isotherm is one phase at any volume.
    T = clipped(where(T > 0, T, substance.formulas.curves.Tc), T_low * (1 + 1e-6), T_high * (1 - 1e-4))
    found = when(possible & not_(inside & (phase == STABLE)), one_phase, v, goal, phase, T, otherwise=Found())
    lost = possible & is_nan(found.v) & ((phase == STABLE) | (patience == THOROUGH))
    return when(lost, lambda *point: searched(substance, name, patience, *point), v, goal, phase, T, otherwise=found)
