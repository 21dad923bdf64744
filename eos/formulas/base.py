"""What every calculation asks of an equation of state, as the engine's formulas."""

from typing import Any, NamedTuple

from binodal.core.engine.values import Value
from binodal.eos import helmholtz
from binodal.eos.formulas.curves import Ends, Saturated
from binodal.eos.helmholtz import Residual

HOTTEST_STATE = 4000
"""The reduced temperature at which searches end, for an equation that states no limit."""


class Point(NamedTuple):
    """A state at (T, p). The regime is a number of regimes.py."""

    T: Value
    p: Value
    v: Value
    regime: Value


def saturation_slopes(terms: Any, saturated: Saturated) -> tuple[Value, Value]:
    """dp/dT and d²p/dT² along the saturation curve, from anything that has an `R` and a `residual`."""
    T, volumes = saturated.T, (saturated.v_liquid, saturated.v_vapor)
    liquid, vapor = (terms.residual(T, v) for v in volumes)
    modulus, p_T = zip(*map(helmholtz.slopes, [terms.R] * 2, [T] * 2, volumes, (liquid, vapor)), strict=True)
    return helmholtz.curve_slopes(T, volumes, saturated.h_vap, modulus, p_T, terms.R * (liquid.a20 - vapor.a20))


class Formulas:
    """A family supplies `curves`, `R`, `residual`, `spinodal` and `state`. Each gives NaN where there is no answer.

    If it is also a named tuple of numbers and tables, it runs on every backend. Otherwise it runs on numpy.
    """

    __slots__ = ()

    is_patchy = False
    """Whether its states may stop along a line, and go on again at another T."""

    @property
    def curves(self) -> Any:
        """The saturation curve, as a `Curves`."""
        raise NotImplementedError

    @property
    def R(self) -> float:
        """The gas constant of its ideal gas."""
        raise NotImplementedError

    def residual(self, T: Value, v: Value) -> Residual:
        raise NotImplementedError

    def spinodal(self, T: Value) -> Ends:
        raise NotImplementedError

    def state(self, T: Value, p: Value, phase: Value) -> Point:
        raise NotImplementedError

    @property
    def state_range(self) -> tuple[float, float]:
        """Where to look for any state, in K."""
        return self.curves.T_low, HOTTEST_STATE * self.curves.Tc

    def vapor_pressure(self, T: Value) -> Value:
        return self.curves.saturate_T(T).p

    def saturation_beside(self, T: Value) -> Saturated:
        """What tells a state's side of the dome. If a liquid can be colder than the curve, that liquid's alone."""
        return self.curves.saturate_T(T)

    def branch_ends(self, T: Value) -> Ends:
        """Where the metastable phases end: at the spinodals, unless the model fails first."""
        return self.spinodal(T)

    def slopes(self, saturated: Saturated) -> tuple[Value, Value]:
        """dp/dT and d²p/dT² along the saturation curve."""
        return saturation_slopes(self, saturated)

    def pressure(self, T: Value, v: Value) -> Value:
        return helmholtz.pressure(self.R, T, v, self.residual(T, v))

    def modulus(self, T: Value, v: Value) -> Value:
        """The bulk modulus, −v ∂p/∂v."""
        return helmholtz.slopes(self.R, T, v, self.residual(T, v))[0]

    def range_side(self, T: Value, p: Value, v: Value) -> Value:
        """0 within its stated range, 1 above it and −1 below."""
        return 0.0
