"""Gauss–Legendre quadrature."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.control import Rows, iterate
from binodal.core.engine.values import Value, expm1, log1p, nearest, not_

Integrand = Callable[..., tuple[Value, ...]]

_MOST_PANELS = 4096


@cache
def gauss(count: int = 12) -> tuple[Array, Array]:
    """Nodes and weights on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def panels_for(span: Value, width: float) -> Value:
    """How many it takes."""
    return nearest(abs(span) / width + 0.501)


class Node(NamedTuple):
    place: float
    weight: float


class Gauss(NamedTuple):
    """The rule, for formulas. An integrand takes the place and then its arguments, and gives a tuple."""

    nodes: Rows[Node]

    def between(self, f: Integrand, a: Value, b: Value, *arguments: Any, start: tuple[Value, ...]) -> Any:
        """`start` plus the integral, in one panel."""

        def share(node: Node, width: Value) -> tuple[Value, ...]:
            weight = node.weight * width
            return tuple([weight * each for each in f(a + node.place * width, *arguments)])

        return self.nodes.sum(share, b - a, start=start)

    def from_zero(self, f: Integrand, end: Value, room: Value, panels: Value, *arguments: Any, outputs: int) -> Any:
        """∫ f dx from 0 to `end`, in panels that are even in ln(x + room), for a pole at or beyond x = −room."""

        def in_logarithm(y: Value, room: Value, *arguments: Any) -> tuple[Value, ...]:
            moved = room * expm1(y)
            return tuple([(room + moved) * each for each in f(moved, *arguments)])

        def panel(now: Any, width: Value, panels: Value, *given: Any) -> tuple[Any, Value]:
            k, totals = now
            totals = self.between(in_logarithm, k * width, (k + 1) * width, *given, start=totals)
            return (k + 1, totals), not_(k + 1 < panels)

        width = log1p(end / room) / panels
        return iterate(panel, (0.0, (0.0,) * outputs), width, panels, room, *arguments, most=_MOST_PANELS)[1]


@cache
def gauss_rule() -> Gauss:
    return Gauss(Rows(Node, zip(*gauss(), strict=True)))
