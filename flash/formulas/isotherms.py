"""States from T and either h or s.

Along an isotherm h has a minimum, at the Joule–Thomson inversion, and cold water's s a maximum. So a pair may have
several states. The first is the vapor or the mixture if there is one, and else the nearest to saturation; from Tc
up, the thinnest.
"""

from math import inf, nan

from binodal.core.engine.control import routine, when
from binodal.core.engine.values import Value, exp, greater, is_nan, is_number, lesser, log, not_, only, where
from binodal.eos.formulas.curves import Saturated
from binodal.eos.formulas.regimes import AT_SATURATION, LIQUID, STABLE, TWO_PHASE, WANT_LIQUID, WANT_VAPOR
from binodal.eos.formulas.surface import Substance
from binodal.eos.helmholtz import standard_volume
from binodal.flash.formulas.isochores import regime_at_volume
from binodal.flash.formulas.search import Found
from binodal.flash.formulas.turning import Bracket, Sample, beside_turn

_THINNEST = 1e-13  # of the critical density; h tells nothing thinner from the ideal gas
_ROUNDING = 1e-13  # of a quality
_PAST = 1e-10  # a branch is searched this far past saturation, since tables of h and s are not exact


@routine
def _root(substance: Substance, name: str, T: Value, goal: Value, start: Bracket, longest: Value) -> Bracket:
    """From densities. h is straighter in ρ, and s in ln ρ."""

    def sample(x: Value, T: Value, goal: Value) -> Sample:
        v, per = (exp(-x), -1.0) if name == "s" else (1 / x, -1 / x)
        at = substance.surface(T, v)
        # Far beyond its range, an equation may do anything.
        y, sound = (
            at.gradient(name),
            (at.modulus * v > -1e-9 * substance.formulas.R * T)
            & (substance.formulas.range_side(T, 0.95 * at.p, v) <= 0),
        )
        noise = 4e-16 * (abs(goal) + substance.formulas.R * (T if name == "h" else 1.0))
        return Sample(only(sound, y.value - goal), y.by_v * per, noise, at.p, -at.modulus * per)

    if name == "h":
        return beside_turn(sample, start, longest, 0.0, 1.0, T, goal)
    ends = log(start.x), log(greater(start.low, 1e-300)), log(start.high)
    found = beside_turn(sample, Bracket(*ends, start.side), longest, 1.0, -1.0, T, goal)
    return found._replace(x=exp(found.x))


def _on_branch(
    substance: Substance,
    name: str,
    saturated: Saturated,
    goal: Value,
    phase: Value,
    liquid: Value,
    start: Value,
    side: Value,
) -> tuple[Found, Value]:
    """The state, and the side of the turn on which it was sought. `liquid` is 1 or 0."""
    formulas, (T, psat, v_liquid, v_vapor, _) = substance.formulas, saturated
    ends = when(phase != STABLE, lambda T: formulas.branch_ends(T)[2::2], T, otherwise=(v_liquid, v_vapor))
    thinnest = _THINNEST / substance.v_critical * (name == "h")
    low, high = where(liquid > 0, ((1 - _PAST) / ends[0], inf), (0.0, (1 + _PAST) / ends[1]))
    low, high = where(T < formulas.curves.Tc, (low, high), (thinnest, inf))
    longest = where(liquid > 0, 0.12, 2.0) if name == "s" else where(liquid > 0, 0.35, 0.8) / substance.v_critical
    root = _root(substance, name, T, goal, Bracket(start, low, high, side), longest)
    v, stable = 1 / root.x, (phase == STABLE) & (T < formulas.curves.Tc)
    v = where(stable, where(liquid > 0, lesser(v, v_liquid), greater(v, v_vapor)), v)
    regime = regime_at_volume(formulas, saturated, v, phase)
    p = where(regime == LIQUID, greater(root.carried, psat), root.carried)
    return only(is_number(regime + v) & (formulas.range_side(T, p, v) == 0), Found(T, p, v, regime)), root.side


def _gas_start(
    substance: Substance, name: str, saturated: Saturated, goal: Value, y_vapor: Value
) -> tuple[Value, Value]:
    """A density and the side of the turn. The density is NaN if no vapor has so much h."""
    (T, _, _, v_vapor, _), rho_c = saturated, 1 / substance.v_critical
    ideal, below = substance.gas.at(T), T < substance.formulas.curves.Tc
    if name == "s":
        rho = exp(lesser((ideal.s + substance.s_shift - goal) / substance.formulas.R, 30.0)) / standard_volume(
            substance.formulas.R, T
        )
        vapor = exp((y_vapor - goal) / substance.formulas.R) / v_vapor
        return where(below, lesser(vapor, 1 / v_vapor), rho / (1 + rho / (1.9 * rho_c))), 1.0
    lack = ideal.h + substance.h_shift - goal
    vapor = only(lack > 0, lesser(lack / (lack + goal - y_vapor), 1.0) / v_vapor)
    thin = lesser(greater(lack * T / (5 * substance.formulas.R * substance.formulas.curves.Tc**2), _THINNEST), 1.2)
    above = where(lack > 0, thin, where(T < 3 * substance.formulas.curves.Tc, 2.4, 1.0)) * rho_c
    return where(below, vapor, above), where(lack > 0, -1.0, 1.0)


def along_isotherm(substance: Substance, name: str, T: Value, goal: Value, phase: Value) -> Found:
    def branch(*point: Value) -> tuple[Found, Value]:
        return _on_branch(substance, name, *point)

    saturated, below = substance.formulas.saturation_beside(T), T < substance.formulas.curves.Tc
    y_liquid, y_vapor = when(below, lambda each: substance.sides(name, each), saturated, otherwise=(nan, nan))
    quality = (goal - y_liquid) / (y_vapor - y_liquid)
    start, side = _gas_start(substance, name, saturated, goal, y_vapor)
    nearly = (phase == STABLE) & (quality >= 0) & (quality <= 1 + AT_SATURATION)  # if no vapor is found, the dew point
    mixed = nearly & ((quality <= 1 + _ROUNDING) | is_nan(start))
    gas = not_(below) | (phase == WANT_VAPOR) | ((phase == STABLE) & (quality > 1) & is_number(start))
    start, side = where(gas, (start, side), (1 / saturated.v_liquid, 0.0))
    (coldest, hottest), point = substance.formulas.state_range, (saturated, goal, phase, where(gas, 0.0, 1.0))
    single = not_(mixed) & (abs(goal + start) < inf) & (T >= coldest * (1 - 1e-9)) & (T <= hottest * (1 + 1e-9))
    found, side = when(single, branch, *point, start, side, otherwise=(Found(), nan))
    beyond_turn = single & not_(gas) & is_nan(found.v)
    found, _ = when(beyond_turn, branch, *point, start, -side, otherwise=(found, side))
    quality = lesser(quality, 1.0)
    return where(nearly & is_nan(found.v), Found(T, saturated.p, saturated.volume(quality), TWO_PHASE, quality), found)


def other_on_isotherm(substance: Substance, name: str, T: Value, goal: Value, phase: Value, v: Value) -> Found:
    """A state besides the one whose volume is v: a liquid, or from Tc up a dense fluid."""

    def branch(saturated: Saturated, goal: Value, phase: Value, start: Value, side: Value, v: Value) -> Found:
        found, _ = _on_branch(substance, name, saturated, goal, phase, 1.0 + 0 * v, start, side)
        return only(abs(found.v / v - 1) > 1e-7, found)

    saturated, below = substance.formulas.saturation_beside(T), T < substance.formulas.curves.Tc
    possible = is_number(v) & where(
        below, phase != WANT_VAPOR, (goal < substance.gas.at(T).h + substance.h_shift) & (name == "h")
    )
    point = (
        saturated,
        goal,
        where(below & (phase != STABLE), WANT_LIQUID, STABLE),
        where(below, 1 / saturated.v_liquid, 2.4 / substance.v_critical),
    )
    found = when(possible, branch, *point, 1.0, v, otherwise=Found())
    return when(possible & below & is_nan(found.v), branch, *point, -1.0, v, otherwise=found)
