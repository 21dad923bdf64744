"""The factors that the terms of a long equation share, so that a term needs no exponential of its own.

Its powers of τ are whole numbers or few fractions, so nearly all are products of two others. And its terms have only a
few kinds of exp(−g δ^l).
"""

from collections.abc import Sequence
from math import floor
from typing import Any, NamedTuple, Self

from binodal.core.engine.control import MOST_NUMBERED, Rows, numbered
from binodal.core.engine.values import Value, exp

_WORTH_IT = 0.6  # exponentials for each term


class _Power(NamedTuple):
    place: float
    t: float

    def store(self, of_tau: Any, ln_tau: Value) -> None:
        of_tau[self.place] = exp(self.t * ln_tau)


class _Product(NamedTuple):
    place: float
    first: float
    second: float

    def store(self, of_tau: Any) -> None:
        of_tau[self.place] = of_tau[self.first] * of_tau[self.second]


class _Damping(NamedTuple):
    place: float
    g: float
    l: float

    def store(self, dampings: Any, powers: Any) -> None:
        dampings[self.place] = exp(-self.g * powers[self.l])


class Factors(NamedTuple):
    """Each has a numbered place. Place 0 holds 1, and among the powers of τ place 1 holds τ. `size` is how many."""

    powers: Rows[_Power] = Rows(_Power)
    products: Rows[_Product] = Rows(_Product)
    dampings: Rows[_Damping] = Rows(_Damping)
    size: float = 0.0

    @classmethod
    def of(cls, terms: Sequence[Sequence[float]]) -> tuple[Self, list[tuple[int, int]]]:
        """For terms (n, t, d, g, l), with the places of each one's two factors. No places, if they share too little."""
        places, powers, products = {0.0: 0, 1.0: 1}, [], []

        def place_of(t: float) -> int:
            if t not in places:
                known = next(
                    (each for each in sorted(places, reverse=True) if t - each in places and each % 1 == 0), None
                )
                part = known or (floor(t) if t % 1 else t // 2)
                if 1 < t < 1e3:
                    factors = place_of(part), place_of(t - part)
                    products.append((len(places), *factors))
                else:
                    powers.append((len(places), t))
                places[t] = len(places)
            return places[t]

        for t in sorted(term[1] for term in terms):
            place_of(t)
        kinds = list(dict.fromkeys([(0.0, 0.0), *((g, l) for *_, g, l in terms if g)]))
        count = max(len(places), len(kinds))
        if len(powers) + len(kinds) > _WORTH_IT * len(terms) or count > MOST_NUMBERED:
            return cls(), []
        dampings = Rows(_Damping, [(place, *kind) for place, kind in enumerate(kinds)][1:])
        chosen = [(places[t], kinds.index((g, l)) if g else 0) for _, t, _, g, l in terms]
        return cls(Rows(_Power, powers), Rows(_Product, products), dampings, count), chosen

    def of_tau(self, tau: Value, ln_tau: Value) -> Any:
        of_tau = numbered(1.0, tau, count=self.size)
        self.powers.each(_Power.store, of_tau, ln_tau)
        self.products.each(_Product.store, of_tau)
        return of_tau

    def of_delta(self, delta: Value, powers: Any) -> Any:
        dampings = numbered(1.0, delta, count=self.size)
        self.dampings.each(_Damping.store, dampings, powers)
        return dampings
