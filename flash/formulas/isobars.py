"""States from p and one of h, s, u and v."""

from math import inf, nan

from binodal.core.engine.control import when
from binodal.core.engine.values import Value, clipped, greater, is_nan, is_number, lesser, not_, only, where
from binodal.eos.formulas.base import Formulas
from binodal.eos.formulas.regimes import (
    AT_SATURATION,
    LIQUID,
    METASTABLE_LIQUID,
    METASTABLE_VAPOR,
    STABLE,
    SUPERCRITICAL,
    TWO_PHASE,
    VAPOR,
    WANT_LIQUID,
    WANT_VAPOR,
    is_metastable,
    subcritical_regime,
)
from binodal.eos.formulas.surface import Substance
from binodal.flash.formulas.newton import Root, newton
from binodal.flash.formulas.search import THOROUGH, Found, Guesses, Search, Trial, search


def _regime_of_root(formulas: Formulas, root: Root, p: Value, phase: Value) -> Value:
    """NaN unless it lies on the wanted branch, between that branch's densities: the equations have false loops."""

    def within_ends(T: Value, v: Value, liquid: Value, regime: Value) -> Value:
        return only(formulas.branch_ends(T).holds(liquid, v), regime)

    (T, v, _), Tc = root, formulas.curves.Tc
    _, psat, v_liquid, v_vapor, _ = formulas.saturation_beside(T)
    liquid, regime = subcritical_regime(p, psat, 1 - T * (1 / Tc), phase)
    regime = only(is_number(psat) & not_((phase == STABLE) & is_metastable(regime)), regime)
    inside = where(liquid, v > v_liquid * (1 + 1e-9), v < v_vapor * (1 - 1e-9)) | is_metastable(regime)
    regime = when(inside & is_number(regime), within_ends, T, v, liquid, regime, otherwise=regime)
    exists = (formulas.range_side(T, p, v) == 0) & ((p > 0) | (liquid & (T < Tc)))
    return only(exists, where(T >= Tc, SUPERCRITICAL, regime))


def _searched(
    substance: Substance, name: str, p: Value, goal: Value, phase: Value, side: Value, start: Search
) -> Found:
    def attempt(T: Value, p: Value, goal: Value, side: Value) -> Trial:
        _, _, v, regime = substance.formulas.state(T, p, side)
        x = substance.surface(T, v)
        # The changes in T and v that close the gap. Without cp they stay finite on a spinodal, and at Tc.
        y, modulus = x._replace(p=p).gradient(name), greater(x.modulus, 0.0)
        gap, rise = only(not_(x.cv <= 0), goal - y.value), y.by_T * modulus + y.by_v * T * x.p_T
        # Water that shrinks as it warms counts as too cold, which leads to the warmer of its two states.
        gap, rise = (
            where((rise < 0) & is_number(gap), (abs(y.value), -rise), (gap, rise)) if name == "v" else (gap, rise)
        )
        change, dlnv = gap * T * modulus / rise, gap * T * x.p_T / rise
        small = abs(change) < 1e-7 * T
        # Beside the critical point, rounding in T leaves more in v.
        near = abs(dlnv) < where(abs(T / substance.formulas.curves.Tc - 1) < 1e-6, 1e-4, 1e-6)
        return Trial(
            change / greater(1 - 0.5 * change / T, 0.4) if name == "s" else change,  # s is straighter in ln T
            only(is_number(gap), where(gap < 0, 1.0, -1.0)),
            small & (abs(dlnv) < 1e-7),
            small & near,
            Found(T + change, p, v + v * dlnv, regime),
        )

    found = search(substance.formulas, attempt, start, THOROUGH, p, goal, side)
    stable = where(
        found.regime == METASTABLE_LIQUID, LIQUID, where(found.regime == METASTABLE_VAPOR, VAPOR, found.regime)
    )
    return found._replace(regime=where(phase == STABLE, stable, found.regime))


def along_isobar(
    substance: Substance,
    guesses: Guesses,
    name: str,
    patience: float,
    p: Value,
    goal: Value,
    phase: Value,
) -> Found:
    """The lever rule inside the dome; else Newton's method, or failing that the search."""

    def one_phase(p: Value, goal: Value, phase: Value, side: Value, start: Search, v: Value) -> Found:
        root = newton(substance, ("p", name), (p, goal), start.T, v)
        within = (root.T >= start.cold * (1 - 1e-12)) & (root.T <= start.hot * (1 + 1e-12))
        regime = only(within, _regime_of_root(substance.formulas, root, p, phase))
        found, lost = only(is_number(regime), Found(root.T, p, root.v, regime)), is_nan(regime) & (patience == THOROUGH)
        return when(
            lost, lambda *point: _searched(substance, name, *point), p, goal, phase, side, start, otherwise=found
        )

    c, (cold, hot) = substance.formulas.curves, substance.formulas.state_range
    pivot = c.saturate_p(clipped(p, c.p_low, c.pc))
    T_sat, (y_liquid, y_vapor) = only((p >= c.p_low) & (p < c.pc), pivot.T), substance.sides(name, pivot)
    quality = (goal - y_liquid) / (y_vapor - y_liquid + 1e-300)
    boils = is_number(T_sat + quality) & (phase == STABLE)
    # At low pressure, the least quality would swamp a liquid's volume.
    least = AT_SATURATION * (0.05 * y_liquid / y_vapor if name == "v" else 1.0)
    mixed, dense = boils & (quality >= -least) & (quality <= 1 + AT_SATURATION), goal < y_liquid
    quality = where(quality < least, 0.0, where(quality > 1 - AT_SATURATION, 1.0, quality))
    mixture = Found(T_sat, p, pivot.volume(quality), TWO_PHASE, quality)

    side = where(boils, where(dense, WANT_LIQUID, WANT_VAPOR), phase)
    hot = where((phase == WANT_LIQUID) & (p < c.pc), lesser(hot, c.Tc), hot)
    cold, hot = where(boils, where(dense, (cold, T_sat), (T_sat, hot)), (cold, hot))
    if guesses is None:
        T, v = pivot.T, where(dense | (side == WANT_LIQUID), pivot.v_liquid, pivot.v_vapor)
    else:
        # A metastable phase starts from its own saturated state.
        own = where(
            phase == WANT_LIQUID, lesser(goal, y_liquid), where(phase == WANT_VAPOR, greater(goal, y_vapor), goal)
        )
        T, v = guesses.at(substance, name, p, where(is_number(T_sat), own, goal), pivot, y_liquid, y_vapor)
    v = goal if name == "v" else v
    start, single = Search(where(T > 0, T, c.Tc), cold, hot, T_sat), not_(mixed) & (abs(p + goal) < inf)
    return when(single, one_phase, p, goal, phase, side, start, v, otherwise=where(mixed, mixture, Found(nan)))
