"""The ideal-gas part of a multiparameter equation.

α⁰ = ln δ + a0 + a1 τ + a2 ln τ + a3 τ ln τ + Σ n τ^t + Σ n ln[1 + c exp(−θ τ)]

Each term gives α⁰, τ α⁰′ and τ² α⁰″.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

from binodal.core.engine.control import Rows
from binodal.core.engine.values import Value, exp, log
from binodal.eos.helmholtz import Ideal, standard_volume


class Power(NamedTuple):
    n: float
    t: float

    def sums(self, ln_tau: Value) -> tuple[Value, ...]:
        term = self.n * exp(self.t * ln_tau)
        return term, self.t * term, self.t * (self.t - 1) * term


class Vibration(NamedTuple):
    """Planck and Einstein's, where c = −1."""

    n: float
    theta: float
    c: float

    def sums(self, tau: Value) -> tuple[Value, ...]:
        n, theta, c = self
        excited = c * exp(-theta * tau)
        ratio = theta * tau / (1 + excited)
        return n * log(1 + excited), -n * ratio * excited, n * ratio * ratio * excited


class IdealTerms(NamedTuple):
    """With δ at the standard pressure taken into a0 and a2."""

    R: float
    T_reducing: float
    a: tuple[float, float, float, float]
    powers: Rows[Power]
    vibrations: Rows[Vibration]

    @classmethod
    def of(cls, data: Mapping[str, Any]) -> Self:
        """From an entry of equations.json."""
        R, T_reducing, terms = data["R"], float(data["T_reducing"]), data["ideal"]
        a0, a1, a2, a3 = map(float, terms["a"])
        a0 -= math.log(standard_volume(R, T_reducing) * data["rho_reducing"])
        return cls(R, T_reducing, (a0, a1, a2 + 1, a3), Rows(Power, terms["powers"]), Rows(Vibration, terms["modes"]))

    def at(self, T: Value) -> Ideal:
        (a0, a1, a2, a3), tau = self.a, self.T_reducing / T
        ln_tau = log(tau)
        sums = a0 + a1 * tau + (a2 + a3 * tau) * ln_tau, a1 * tau + a2 + a3 * tau * (ln_tau + 1), a3 * tau - a2
        sums = self.powers.sum(Power.sums, ln_tau, start=sums)
        alpha, by_tau, by_tau_tau = self.vibrations.sum(Vibration.sums, tau, start=sums)
        return Ideal(self.R * T * by_tau, self.R * (by_tau - 1 - alpha), -self.R * by_tau_tau)


UNKNOWN_GAS = IdealTerms(math.nan, math.nan, (math.nan,) * 4, Rows(Power), Rows(Vibration))
