"""The volume at (T, p), from any equation's residual Helmholtz energy."""

from math import inf, nan
from typing import NamedTuple, Protocol

from binodal.core.engine.bracket import bracketed_step
from binodal.core.engine.control import iterate
from binodal.core.engine.values import Value, clipped, is_nan, lesser, only, where

_LIQUID_BEND = 8.0  # δ p″/p′, roughly
_LONGEST_STEP = 0.6


class Terms(Protocol):
    """An equation in the reduced density, δ = ρ/`rho_reducing`."""

    @property
    def R(self) -> float: ...

    @property
    def rho_reducing(self) -> float: ...

    def isothermal(self, T: Value) -> Value:
        """Whatever `in_density` needs of the temperature."""

    def in_density(self, isothermal: Value, delta: Value) -> tuple[Value, ...]:
        """The operator δ ∂/∂δ applied to αʳ once, and twice."""


class _Iterate(NamedTuple):
    """δ and its bracket; δ, the excess and its slope one step before."""

    delta: Value
    low: Value
    high: Value
    before: Value = nan
    excess_before: Value = nan
    slope_before: Value = nan


def volume(
    terms: Terms, T: Value, p: Value, start: Value, low: Value = 0.0, high: Value = inf, most: int = 200
) -> Value:
    """The root between two densities, from a third; NaN if there is none.

    This is Halley's method on δ Z = p/(ρ_reducing R T), with p″ from the cubic through the last two points and
    slopes, and bisection where it would leave the bracket.
    """

    def step(now: _Iterate, isothermal: Value, target: Value) -> tuple[_Iterate, Value]:
        delta, first, (by_d, by_dd) = now.delta, is_nan(now.before), terms.in_density(isothermal, now.delta)
        excess, slope = delta * (1 + by_d) - target, 1 + by_d + by_dd
        assumed, last = (where(delta > 1.5, _LIQUID_BEND, 0.0), delta), delta - now.before
        hermite = (4 * slope + 2 * now.slope_before) * last - 6 * (excess - now.excess_before), slope * last * last
        rise, run = where(first, assumed, hermite)
        newton = excess / slope
        bent = newton * rise / run
        ahead = delta - newton / clipped(1 - 0.5 * bent, 0.6, 3.0)
        onward, low, high = bracketed_step(delta, ahead, excess > 0, now.low, now.high)
        # The error left is about the step's cube, plus the square of its product with the last step.
        small = (abs(newton) < 1e-5 * delta) & (abs(newton * last) < 2e-8 * delta * delta)
        close = where(first, abs(newton) < 1e-10 * delta, small) & (abs(bent) < 3e-5) & (slope > 0)
        # Beside a spinodal or the critical point, rounding hides the root before the steps become small.
        size = delta + abs(target)
        stuck = (abs(excess) <= 2e-16 * size) | (high - low <= 1e-14 * delta) | is_nan(excess)
        onward = lesser(onward, delta + _LONGEST_STEP)
        onward = where(close, ahead, where(stuck, only(abs(excess) < 1e-8 * size, delta), onward))
        return _Iterate(onward, low, high, delta, excess, slope), close | stuck

    per = 1 / terms.rho_reducing
    first = _Iterate(start * per, low * per, high * per)
    v = per / iterate(step, first, terms.isothermal(T), p * per / (terms.R * T), most=most).delta
    return only((v > 0) & (v < inf), v)
