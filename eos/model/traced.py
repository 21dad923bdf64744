"""An equation that was run once on dual numbers, and so is a program with exact derivatives, for every backend."""

from typing import Any, NamedTuple

from binodal.core.engine.control import iterate, routine
from binodal.core.engine.dual import Dual, dual
from binodal.core.engine.dual_array import DualArray
from binodal.core.engine.recording import Program, Recording
from binodal.core.engine.values import Value, greater, is_nan, log, log1p, not_, where
from binodal.core.numerics.quadrature import Gauss, gauss_rule, panels_for
from binodal.eos.helmholtz import Residual
from binodal.eos.isotherm import THIN, thin_volume
from binodal.eos.model.stated import ENERGY, stated


class TracedFunction(NamedTuple):
    """Programs of T and v, which give v_min; Z; Z and the bulk modulus times v/RT; αʳ; and αʳ with its derivatives.

    For an equation that is stated by its pressure, the last gives Z and its first two derivatives in τ. Then `gauss`
    integrates those in the density, and `thin` is the `thin_volume`.
    """

    constants: tuple[float, ...]
    least: Program
    z: Program
    along_isotherm: Program
    energy: Program
    whole: Program
    gauss: Gauss | None
    thin: float

    def least_volume(self, T: Value) -> Value:
        return self.least(self.constants, T, T)[0]

    def z_and_modulus(self, T: Value, v: Value) -> tuple[Value, ...]:
        return self.along_isotherm(self.constants, T, v)

    def z_alone(self, T: Value, v: Value) -> Value:
        return self.z(self.constants, T, v)[0]

    def energy_alone(self, T: Value, v: Value) -> Value:
        return self.energy(self.constants, T, v)[0] if self.gauss is None else self.residual(T, v).a00

    @routine
    def residual(self, T: Value, v: Value) -> Residual:
        T, v = T + 0 * v, v + 0 * T
        if self.gauss is None:
            return Residual(*(each + 0 * T for each in self.whole(self.constants, T, v)))
        (z, modulus), (a00, a10, a20) = self.z_and_modulus(T, v), self._integrals(self.gauss, T, v)
        return Residual(a00, z - 1, modulus - 2 * z + 1, a10, self.whole(self.constants, T, v)[1] + 0 * T, a20)

    def _integrals(self, gauss: Gauss, T: Value, v: Value) -> tuple[Value, ...]:
        """αʳ = ∫ (Z − 1) dv/v from v to ∞, and its derivatives in τ, by the method of `isotherm.energy_of`."""

        def excess(v: Value, per: Value, T: Value, limit: Value) -> tuple[Value, ...]:
            z, first, second = self.whole(self.constants, T, v)
            overflows = (v > 1e100) & is_nan(z + first + second)  # as v² does, where nothing is left to add
            return where(overflows, (0.0, 0.0, 0.0), ((z - limit) * per, first * per, second * per))

        def thinner(dilute: Value, T: Value, limit: Value) -> tuple[Value, Value]:
            thick = (abs(excess(dilute, 1.0, T, limit)[0]) > THIN) & (dilute < 1e24 * self.thin)
            return where(thick, 4 * dilute, dilute), not_(thick)

        limit = excess(1e30 * self.thin + 0 * T, 1.0, T, 0.0)[0]
        limit = where((abs(limit - 1) > 1e-12) & (abs(limit - 1) < 1), limit, 1.0)
        dilute, room = iterate(thinner, greater(v, self.thin), T, limit, most=50), v - self.least_volume(T)
        span = dilute - v, room, panels_for(log1p((dilute - v) / room), 1.0)
        inner = gauss.from_zero(lambda x, v, *at: excess(v + x, 1 / (v + x), *at), *span, v, T, limit, outputs=3)
        start = inner[0] + (limit - 1) * log(self.thin / v), *inner[1:]
        return gauss.between(lambda rho, *at: excess(1 / rho, 1 / rho, *at), 0.0, 1 / dilute, T, limit, start=start)


def trace(model: Any, method: str) -> TracedFunction:
    """The model's functions see one point. It raises whatever they do when they cannot take dual numbers."""
    recording = Recording(inputs=2)
    T, v = map(Dual.inversely, recording.inputs, "xy")  # so x is τ and y is δ, each over its value at the point
    function, v_min = stated(model, method, DualArray.of(T))
    found = dual(function(DualArray.of(v)).item())
    if method != ENERGY:
        found = found * v / T / model.offers().gas_constant
    value, x, y, xx, xy, yy = (0 if each is None else each for each in found.parts)
    z, modulus = (1 + y, 1 + 2 * y + yy) if method == ENERGY else (value, value + y)
    whole, gauss = ((value, y, yy, x, xy, xx), None) if method == ENERGY else ((value, x, xx), gauss_rule())
    programs = recording.programs([dual(v_min.item()).value], [z], [z, modulus], [value], whole)
    return TracedFunction._make((*programs, gauss, thin_volume(model.fluid)))
