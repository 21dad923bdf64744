"""The state from each pair of properties."""

from binodal.core.engine.values import Value, is_number, only, where
from binodal.eos.formulas.curves import Curves, Saturated
from binodal.eos.formulas.regimes import TWO_PHASE
from binodal.eos.formulas.surface import VARIABLES, Substance
from binodal.flash.formulas.isobars import along_isobar
from binodal.flash.formulas.isochores import along_isochore, from_volume
from binodal.flash.formulas.newton import newton
from binodal.flash.formulas.search import Found, Guesses


def _answer(found: Found) -> Found:
    """A search that fails says where the states end, which is no answer."""
    return found._replace(T=only(is_number(found.v), found.T))


def from_pressure(
    substance: Substance, guesses: Guesses, name: str, patience: float, p: Value, goal: Value, phase: Value
) -> Found:
    return _answer(along_isobar(substance, guesses, name, patience, p, goal, phase))


def from_volume_and(
    substance: Substance,
    guesses: Guesses,
    name: str,
    patience: float,
    v: Value,
    goal: Value,
    phase: Value,
) -> Found:
    return _answer(along_isochore(substance, guesses, name, patience, v, goal, phase))


def from_start(
    substance: Substance, first: Value, second: Value, a: Value, b: Value, phase: Value, T: Value, v: Value
) -> Found:
    """The one phase that Newton's method finds from T and v, on either side of a fold.

    It serves every pair: `first` and `second` are the places in `VARIABLES` of the properties that are a and b.
    """
    T, v, p = newton(substance, (first, second), (a, b), T, v)
    T, p, v = (
        where(first == VARIABLES.index(name), a, where(second == VARIABLES.index(name), b, found))
        for name, found in (("T", T), ("p", p), ("v", v))
    )
    regime = from_volume(substance.formulas, T, v, phase).regime
    return only(is_number(regime) & (regime != TWO_PHASE), Found(T, p, v, regime))


def mixture(saturated: Saturated, quality: Value) -> Found:
    v = only((quality >= 0) & (quality <= 1), saturated.volume(quality))
    return Found(saturated.T, saturated.p, v, *only(is_number(v), (TWO_PHASE, quality)))


def from_T_and_quality(curves: Curves, T: Value, quality: Value, _phase: Value) -> Found:
    return mixture(curves.saturate_T(T), quality)


def from_p_and_quality(curves: Curves, p: Value, quality: Value, _phase: Value) -> Found:
    return mixture(curves.saturate_p(p), quality)
