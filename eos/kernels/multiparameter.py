"""The residual Helmholtz energy of a multiparameter equation, over a block of points.

Every regular term is n τ^t δ^d exp[φ(δ) + ψ(τ)], with

    φ = −g δ^l − η (δ − ε)²        ψ = −β (τ − γ)² − k τ^m + 1 / [q (τ − γ)² + b]

Terms with the same φ and ψ form a group, which costs one exponential. Each term's τ part is computed once and
kept in a row, so that an iteration in δ repeats only the rest.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.blocks import ROW, scratch_rows
from binodal.core.compile import inline, step
from binodal.core.simd import exp, finish_exp, log, reduce_exp
from binodal.eos.helmholtz import Residual
from binodal.eos.kernels.critical_terms import critical_term
from binodal.eos.kernels.packing import (
    A00,
    A01,
    A02,
    A10,
    A11,
    A20,
    OWN_SLOTS,
    SHARED_ROWS,
    TEMPERATURE,
    WORK,
    WORK2,
    part,
)

RESIDUAL, T_REDUCING, RHO_REDUCING, EQUATION_SLOTS = range(OWN_SLOTS, OWN_SLOTS + 4)

_MOST_POWERS, _MOST_TERMS = 16, 56
_COUNTS, _GROUP, _TERM, _CRITICAL = 5, 11, 3, 8  # numbers for each
_NEGLIGIBLE = 60.0  # an exponent that leaves a critical term below every rounding

# τ and its logarithm; δ; a group's exp φ, δ φ′ and δ² (φ″ + φ′²); its τ ψ′ and τ² (ψ″ + ψ′²).
TAU, LN_TAU, DELTA, _E, _D1, _D2, _T1, _T2, _POWERS = scratch_rows(SHARED_ROWS, 8)
FACTORS = _POWERS + _MOST_POWERS * ROW
SPARE_FACTORS = FACTORS + _MOST_TERMS * ROW  # for the points of an iteration that are still open
EQUATION_ROWS = SPARE_FACTORS + _MOST_TERMS * ROW


def packed_terms(regular: Sequence[Sequence[float]], critical: Sequence[Sequence[float]]) -> Array:
    """The counts; for each group its size, g, l, η, ε, β, γ, k, m, q, b and terms n, t, d; the critical terms."""
    groups: dict[tuple[float, ...], list[Any]] = defaultdict(list)
    for n, t, d, *exponent in regular:
        groups[(*exponent, *[0] * (_GROUP - 1 - len(exponent)))] += [n, t, d]
    highest = max(max(row[2:3] + row[4:5]) for row in map(list, regular))
    if highest >= _MOST_POWERS or len(regular) > _MOST_TERMS:
        raise ValueError("The equation has more terms, or higher powers, than the kernel has rows for.")
    body = [x for exponent, terms in groups.items() for x in (len(terms) // _TERM, *exponent, *terms)]
    return np.array(
        [len(groups), highest, len(critical), len(body), len(regular), *body, *np.ravel(critical)], dtype=float
    )


@inline
def _row(first: int, k: float) -> int:
    return first + (int(k) & 63) * ROW


@inline
def _count(packed: Array, at: int) -> int:
    return int(packed[at]) & 0xFFF


@inline
def term_count(packed: Array) -> int:
    return _count(packed, part(packed, RESIDUAL) + 4)


@inline
def _psi(packed: Array, at: int, n: int, s: Array) -> None:
    """A group's ψ in _E, and its derivatives in _T1 and _T2."""
    beta, gamma, k, m, q, b = (
        packed[at + 5],
        packed[at + 6],
        packed[at + 7],
        packed[at + 8],
        packed[at + 9],
        packed[at + 10],
    )
    for i in range(n):
        tau = s[TAU + i]
        s[_E + i] = -beta * (tau - gamma) * (tau - gamma)
        s[_T1 + i], s[_T2 + i] = -2 * beta * tau * (tau - gamma), -2 * beta * tau * tau
    if k:
        for i in range(n):
            power = k * exp(m * s[LN_TAU + i])
            s[_E + i], s[_T1 + i], s[_T2 + i] = -power, -m * power, -m * (m - 1) * power
    if b:
        for i in range(n):
            tau = s[TAU + i]
            inverse = 1 / (q * (tau - gamma) * (tau - gamma) + b)
            fall = 2 * q * tau * (tau - gamma) * inverse
            s[_E + i], s[_T1 + i] = inverse, -fall * inverse
            s[_T2 + i] = 2 * inverse * (fall * fall - q * tau * tau * inverse)


@step
def temperature_step(packed: Array, n: int, s: Array) -> None:
    """From TEMPERATURE, fill TAU, LN_TAU and each term's n τ^t exp ψ."""
    T_reducing, start = packed[T_REDUCING], part(packed, RESIDUAL)
    for i in range(n):
        s[TAU + i] = T_reducing / s[TEMPERATURE + i]
        s[LN_TAU + i] = log(s[TAU + i]) + 0 * s[TAU + i]
    at, done = start + _COUNTS, 0
    for _ in range(_count(packed, start)):
        _psi(packed, at, n, s)
        size, at = _count(packed, at), at + _GROUP
        for _ in range(size):
            factor, t, row = packed[at], packed[at + 1], _row(FACTORS, done)
            for i in range(n):
                s[WORK + i], s[WORK2 + i] = reduce_exp(t * s[LN_TAU + i] + s[_E + i], factor)
            for i in range(n):
                s[row + i] = finish_exp(s[WORK + i], s[WORK2 + i])
            at, done = at + _TERM, done + 1


@inline
def _phi(packed: Array, at: int, n: int, s: Array) -> None:
    """Fill _E, _D1 and _D2 for a group."""
    g, l, eta, epsilon = packed[at + 1], packed[at + 2], packed[at + 3], packed[at + 4]
    if g == 0 and eta == 0:
        for i in range(n):
            s[_E + i], s[_D1 + i], s[_D2 + i] = 1.0, 0.0, 0.0
        return
    row = _row(_POWERS, l)
    for i in range(n):
        delta, power = s[DELTA + i], g * s[row + i]
        pull = eta * (delta - epsilon)
        first = -l * power - 2 * delta * pull
        s[_D1 + i], s[_D2 + i] = first, first * first - l * (l - 1) * power - 2 * eta * delta * delta
        s[WORK + i], s[WORK2 + i] = reduce_exp(-power - pull * (delta - epsilon), 1.0)
    for i in range(n):
        s[_E + i] = finish_exp(s[WORK + i], s[WORK2 + i])


@inline
def _add_critical_terms(packed: Array, n: int, s: Array) -> None:
    start = part(packed, RESIDUAL)
    for k in range(_count(packed, start + 2)):
        c = packed[start + _COUNTS + _count(packed, start + 3) + _CRITICAL * k :]
        for i in range(n):
            x, y = s[DELTA + i] - 1, s[TAU + i] - 1
            if c[6] * x * x + c[7] * y * y < _NEGLIGIBLE:
                r = critical_term(c, s[TAU + i], s[DELTA + i], exp, log)
                s[A00 + i] += r.a00
                s[A01 + i] += r.a01
                s[A02 + i] += r.a02
                s[A10 + i] += r.a10
                s[A11 + i] += r.a11
                s[A20 + i] += r.a20


@step
def density_step(packed: Array, n: int, s: Array, factors: int, in_full: bool) -> None:
    """After `temperature_step`, and from DELTA, fill A01 and A02; `in_full`, all six derivatives.

    `factors` is the row where the τ parts start.
    """
    start = part(packed, RESIDUAL)
    for i in range(n):
        s[_POWERS + i], s[A01 + i], s[A02 + i] = 1.0, 0.0, 0.0
    for i in range(n if in_full else 0):
        s[A00 + i], s[A10 + i], s[A11 + i], s[A20 + i] = 0.0, 0.0, 0.0, 0.0
    for k in range(_count(packed, start + 1)):
        row = _row(_POWERS, k)
        for i in range(n):
            s[row + ROW + i] = s[row + i] * s[DELTA + i]
    at, done = start + _COUNTS, 0
    for _ in range(_count(packed, start)):
        if in_full:
            _psi(packed, at, n, s)
        _phi(packed, at, n, s)
        size, at = _count(packed, at), at + _GROUP
        for _ in range(size):
            t, d = packed[at + 1], packed[at + 2]
            factor, power = _row(factors & 0xFFFF, done), _row(_POWERS, d)
            for i in range(n):
                term = s[factor + i] * s[power + i] * s[_E + i]
                s[A01 + i] += term * (d + s[_D1 + i])
                s[A02 + i] += term * (d * (d - 1) + 2 * d * s[_D1 + i] + s[_D2 + i])
            if in_full:
                for i in range(n):
                    term, by_tau = s[factor + i] * s[power + i] * s[_E + i], t + s[_T1 + i]
                    s[A00 + i] += term
                    s[A10 + i] += term * by_tau
                    s[A11 + i] += term * by_tau * (d + s[_D1 + i])
                    s[A20 + i] += term * (by_tau * by_tau - t + s[_T2 + i])
            at, done = at + _TERM, done + 1
    _add_critical_terms(packed, n, s)


@inline
def residual_at(s: Array, i: int) -> Residual:
    return Residual(s[A00 + i], s[A01 + i], s[A02 + i], s[A10 + i], s[A11 + i], s[A20 + i])
