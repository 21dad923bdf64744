"""First derivatives, and what follows from them. Inside the dome they are the equilibrium mixture's."""

from math import inf
from typing import NamedTuple

from binodal.core.engine.control import routine, when
from binodal.core.engine.values import Value, greater, is_number, lesser, only, sqrt, where
from binodal.core.numerics.differences import derivatives
from binodal.eos.formulas.surface import Eos, Substance, Surface, jacobian

_STEP = 3e-4  # in ln v


class Acoustics(NamedTuple):
    joule_thomson: Value
    isentropic_exponent: Value
    equilibrium_speed_of_sound: Value


def within_dome(quality: Value) -> Value:
    """At a quality of exactly 0 or 1 a state is its saturated phase, so that counts as none."""
    return only((quality > 0) & (quality < 1), quality)


def softness(eos: Eos, T: Value, p: Value, quality: Value, soft: Value) -> Value:
    """At the critical point ∂p/∂v is 0, whatever rounding leaves of it."""
    return where((T == eos.curves.Tc) & (is_number(quality) | (p == eos.curves.pc)), 1.0, soft)


def surface(substance: Substance, T: Value, p: Value, v: Value, quality: Value, soft: Value) -> Surface:
    x = substance.equilibrium(T, v, within_dome(quality))
    return x._replace(
        p=p, modulus=where(softness(substance.eos, T, p, quality, soft) > 0, 0.0, greater(x.modulus, 0.0))
    )


def derivative(x: Surface, of: str, by: str, at: str) -> Value:
    """A ratio of two Jacobians. For arrays, since it may be infinite.

    Those among T, p and g are proportional to the modulus, which is 0 in two phases and at the critical point. There
    the ratio is its limit as the modulus falls to 0 from the stable side, so that ∂h/∂T at constant p is +∞, like cp.
    """

    def jacobians(x: Surface) -> tuple[Value, Value]:
        f, g, held = map(x.gradient, (of, by, at))
        return jacobian(f, held), jacobian(g, held)

    def limit(x: Surface, top: Value) -> Value:
        top_slope, bottom_slope = jacobians(x._replace(modulus=1.0))
        return where(top == 0, top_slope / bottom_slope, top * bottom_slope * inf)

    top, bottom = jacobians(x)
    return when((bottom == 0) & (x.modulus == 0), limit, x, top, otherwise=top / bottom)


def acoustics(substance: Substance, T: Value, p: Value, v: Value, quality: Value, soft: Value) -> Acoustics:
    x = surface(substance, T, p, v, quality, soft)
    modulus = x.isentropic_modulus
    return Acoustics(x.h_v / (x.cv * modulus), modulus / p, sqrt(v * modulus / substance.molar_mass))


@routine
def _modulus(substance: Substance, T: Value, v: Value, quality: Value) -> Value:
    return substance.equilibrium(T, v, quality).isentropic_modulus


def fundamental_derivative(substance: Substance, T: Value, p: Value, v: Value, quality: Value, soft: Value) -> Value:
    """Γ = ½ − ½ ∂ ln K_s/∂ ln v at constant s. It is a third derivative, so it takes differences of the second."""
    quality, c = within_dome(quality), substance.eos.curves
    x, mixed = substance.equilibrium(T, v, quality), is_number(quality)
    cooling = v * x.p_T / x.cv  # −∂ ln T/∂ ln v
    (cold, hot), way = where(mixed, (c.T_low, c.Tc), substance.eos.state_range), where(cooling < 0, -1.0, 1.0)
    per = 1 / (abs(cooling) * T + 1e-300)
    # Beside the critical point everything changes within the distance from it.
    near = abs(T / c.Tc - 1) + where(mixed, 0.0, abs(v / substance.v_critical - 1) ** 3)
    step = lesser(_STEP, greater(0.02 * near * T * per, 1e-7))

    def along(y: Value) -> Value:
        return _modulus(substance, lesser(greater(T + y / per, cold), hot), v * (1 - way * y), quality)

    slope = derivatives(along, 0 * T, step, lesser((cold - T) * per, 0.0), greater((hot - T) * per, 0.0))[0]
    return 0.5 + 0.5 * way * slope / x.isentropic_modulus
