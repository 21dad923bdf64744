"""Derivatives of a state's properties. Inside the dome they are the equilibrium mixture's."""

from math import inf

from binodal.core.engine.control import routine, when
from binodal.core.engine.kernel import Kernel
from binodal.core.engine.values import Value, greater, is_number, lesser, where
from binodal.core.numerics.differences import derivatives
from binodal.eos.formulas.surface import Substance, Surface, jacobian

_STEP = 3e-4  # in ln v


def derivative(of: Value, by: Value, at: Value, *surface: Value) -> Value:
    """A ratio of two Jacobians, from three places in `VARIABLES` and the fields of a `Surface`. It may be infinite.

    Those among T, p and g are proportional to the modulus, which is 0 in two phases and at the critical point. There
    the ratio is its limit as the modulus falls to 0 from the stable side, so that ∂h/∂T at constant p is +∞, like cp.
    """

    def jacobians(x: Surface) -> tuple[Value, Value]:
        f, g, held = map(x.gradient_at, (of, by, at))
        return jacobian(f, held), jacobian(g, held)

    def limit(x: Surface, top: Value) -> Value:
        top_slope, bottom_slope = jacobians(x._replace(modulus=1.0))
        return where(top == 0, top_slope / bottom_slope, top * bottom_slope * inf)

    top, bottom = jacobians(x := Surface(*surface))
    return when((bottom == 0) & (x.modulus == 0), limit, x, top, otherwise=top / bottom)


DERIVATIVE = Kernel(derivative, inputs=3 + len(Surface._fields))


@routine
def _modulus(substance: Substance, T: Value, v: Value, quality: Value) -> Value:
    return substance.equilibrium(T, v, quality).isentropic_modulus


def modulus_along_isentrope(substance: Substance, x: Surface, quality: Value) -> Value:
    """∂K_s/∂ ln v at constant s. It is a third derivative of the equation, so it takes differences of the second."""
    T, v, c, mixed = x.T, x.v, substance.formulas.curves, is_number(quality)
    cooling = v * x.p_T / x.cv  # −∂ ln T/∂ ln v
    (cold, hot), way = where(mixed, (c.T_low, c.Tc), substance.formulas.state_range), where(cooling < 0, -1.0, 1.0)
    per = 1 / (abs(cooling) * T + 1e-300)
    # Beside the critical point everything changes within the distance from it.
    near = abs(T / c.Tc - 1) + where(mixed, 0.0, abs(v / substance.v_critical - 1) ** 3)
    step = lesser(_STEP, greater(0.02 * near * T * per, 1e-7))

    def along(y: Value) -> Value:
        return _modulus(substance, lesser(greater(T + y / per, cold), hot), v * (1 - way * y), quality)

    slope = derivatives(along, 0 * T, step, lesser((cold - T) * per, 0.0), greater((hot - T) * per, 0.0))[0]
    return -way * slope
