"""One isotherm of Dong & Lienhard's eq 5, in u = v/vf − 1:

p/psat = 1 − N/D = Q/D,    N = u (u − um)(u − ug),    D = u³ + d2 u² + d1 u + d0
"""

from math import inf
from typing import Any, NamedTuple

from binodal.core.engine.bracket import bracketed_step
from binodal.core.engine.control import iterate
from binodal.core.engine.values import Value, greater, not_, sqrt, where
from binodal.eos.formulas.curves import Ends

FITTED, NO_DATA, NO_BALANCE, BAD_SHAPE = map(float, range(4))


class Denominator(NamedTuple):
    d2: Value
    d1: Value
    d0: Value

    def at(self, u: Value) -> Value:
        return self.d0 + u * (self.d1 + u * (self.d2 + u))

    def slope(self, u: Value) -> Value:
        return self.d1 + u * (2 * self.d2 + 3 * u)

    def trough(self) -> Value:
        """Where it has its local minimum, or NaN if it has none."""
        root = sqrt(self.d2 * self.d2 - 3 * self.d1)
        return where(self.d2 > 0, -self.d1 / (self.d2 + root), (root - self.d2) / 3)

    def pole(self, above: Value) -> Value:
        """Its largest real root, which lies below `above`."""

        def widen(bracket: Any, D: Denominator) -> tuple[Any, Value]:
            short = D.at(bracket[0]) > 0
            return where(short, (2 * bracket[0], bracket[0]), bracket), not_(short)

        def step(now: Any, D: Denominator) -> tuple[Any, Value]:
            u, low, high = now
            value = D.at(u)
            onward, low, high = bracketed_step(u, u - (change := value / D.slope(u)), value > 0, low, high)
            done = not_((abs(change) >= 1e-14 * -u) & (high - low >= 1e-14 * -u))
            return (where(done, u, onward), low, high), done

        trough = self.trough()
        low = where((trough < above) & (self.at(trough) <= 0), trough, above - 1)
        low, high = iterate(widen, (low, above), self, most=300)
        return iterate(step, (high, low, high), self, most=200)[0]


class Loop(NamedTuple):
    """A fitted isotherm, with u and p at its spinodals. All but `status` are NaN where there is no fit."""

    status: Value
    p: Value
    v_liquid: Value
    v_vapor: Value
    um: Value
    d2: Value
    d1: Value
    d0: Value
    u_liquid: Value
    u_vapor: Value
    p_liquid: Value
    p_vapor: Value

    @property
    def D(self) -> Denominator:
        return Denominator(self.d2, self.d1, self.d0)

    @property
    def ug(self) -> Value:
        return self.reduced(self.v_vapor)

    def reduced(self, v: Value) -> Value:
        return (v - self.v_liquid) / self.v_liquid

    def volume(self, u: Value) -> Value:
        return self.v_liquid * (1 + u)

    def spinodal(self, T: Value) -> Ends:
        return Ends(T, self.p_liquid, self.volume(self.u_liquid), self.p_vapor, self.volume(self.u_vapor))

    def _scaled(self, u: Value) -> tuple[Value, ...]:
        """w = 1/(2 + u), and u, Q and D times powers of it, so that they cannot overflow. Last, Q's coefficients."""
        w = 1 / (2 + u)
        x, q2, q1 = u * w, self.d2 + self.um + self.ug, self.d1 - self.um * self.ug
        Q = (q2 * x + q1 * w) * x + self.d0 * w * w
        return w, x, Q, ((x + self.d2 * w) * x + self.d1 * w * w) * x + self.d0 * w * w * w, q2, q1

    def pressure(self, u: Value) -> Value:
        w, _, Q, D, _, _ = self._scaled(u)
        return self.p * Q / D * w

    def modulus(self, u: Value) -> Value:
        """−v ∂p/∂v."""
        w, x, Q, D, q2, q1 = self._scaled(u)
        turn = Q * ((3 * x + 2 * self.d2 * w) * x + self.d1 * w * w) - (2 * q2 * x + q1 * w) * D
        return self.p * turn / (D * D) * w * (x + w)

    def excess(self, u: Value) -> Value:
        """p − psat, which keeps its digits beside the critical point."""
        return -self.p * u * (u - self.um) * (u - self.ug) / self.D.at(u)

    def third_turn(self) -> Value:
        """The largest u, besides the spinodals, at which the isotherm turns; −∞ if there is none.

        N′D − ND′ is a quartic, so the sum and product of its other two roots follow from its coefficients.
        """
        product, q2 = self.um * self.ug, self.d2 + self.um + self.ug
        half_sum = (product - self.d1) / q2 - 0.5 * (self.u_liquid + self.u_vapor)
        square = half_sum * half_sum - self.d0 * product / (q2 * self.u_liquid * self.u_vapor)
        return where(square >= 0, half_sum + sqrt(square), -inf)

    def dense_end(self) -> Value:
        """u where the isotherm ends. With c and d complex, p often peaks before a pole or v = 0."""
        return greater(greater(self.D.pole(0.0), self.third_turn()), -1.0)
