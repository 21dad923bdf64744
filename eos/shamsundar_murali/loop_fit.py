"""Fitting Dong & Lienhard's eq 5 to one isotherm's data, in the notation of loop.py.

The ideal-gas limit fixes d2, the liquid's compressibility d0, and the compressed point d1, each linearly in
um. Maxwell's rule, ∫ N/D du = 0 from 0 to ug, is then one equation in um.
"""

from math import inf, nan
from typing import Any, NamedTuple

from binodal.core.engine.bracket import bracketed_step
from binodal.core.engine.control import iterate
from binodal.core.engine.values import Value, is_nan, is_number, lesser, log1p, not_, only, sqrt, where
from binodal.core.numerics.quadrature import Gauss, panels_for
from binodal.eos.shamsundar_murali.loop import BAD_SHAPE, FITTED, NO_BALANCE, NO_DATA, Denominator, Loop

_PANEL = 1.4  # the first width tried, in ln(u − uc)
_BALANCED = 1e-12  # of ∫ |N/D| du


class _Conditions(NamedTuple):
    """ug; (RT/psat − vg)/vf; psat κT; u at the compressed point, and p/psat − 1 there."""

    ug: Value
    gap: Value
    softness: Value
    uc: Value
    overpressure: Value

    def denominator(self, um: Value) -> Denominator:
        ug, gap, softness, uc, overpressure = self
        d2, d0 = gap + 1 - um, softness * um * ug
        return Denominator(d2, -(uc - um) * (uc - ug) / overpressure - d0 / uc - uc * (d2 + uc), d0)

    def trend(self, u: Value) -> Value:
        """∂D/∂um."""
        ug, _, softness, uc, overpressure = self
        return softness * ug + u * ((uc - ug) / overpressure - softness * ug / uc + uc - u)


def _areas(u: Value, c: _Conditions, D: Denominator, um: Value) -> tuple[Value, ...]:
    """N/D, its derivative in um, and its size."""
    per = 1 / D.at(u)
    outer = u * (u - c.ug) * per
    return outer * (u - um), -outer * (1 + (u - um) * per * c.trend(u)), abs(outer * (u - um))


def _balance(gauss: Gauss, c: _Conditions, um: Value, panels: Value) -> Value:
    """The um that makes the areas equal, by Newton's method inside a bracket; NaN if there is none."""

    def step(now: Any, c: _Conditions, panels: Value) -> tuple[Any, Value]:
        (um, low, high), D = now, c.denominator(now[0])
        # The nodes are even in ln(u − uc), since D's real root lies below uc.
        net, slope, gross = gauss.from_zero(_areas, c.ug, -c.uc, panels, c, D, um, outputs=3)
        # With a pole on the isotherm, D's trend at its trough says which way to go, since D is linear in um.
        trough = D.trough()
        has_pole = (trough > c.uc) & (D.at(trough) <= 0)
        change = only(not_(has_pole), net / slope)
        low, high = where(where(has_pole, c.trend(trough), -net) > 0, (um, high), (low, um))
        done = (is_number(change) & (abs(net) <= _BALANCED * gross)) | (abs(change) < 1e-15 * um) | is_nan(um)
        inside, middle = (low < um - change) & (um - change < high), where(low > 0, sqrt(low * high), high / 4)
        return (where(done | inside, um - change, middle), low, high), done

    return iterate(step, (um, 0.0, c.ug), c, panels, most=120)[0]


def _equal_areas(gauss: Gauss, c: _Conditions) -> Value:
    """Double the panels until um stays put, so that no quadrature error is mistaken for a fit."""

    def refine(now: Any, c: _Conditions) -> tuple[Any, Value]:
        start, previous, panels = now
        um = _balance(gauss, c, start, panels)
        return (um, um, 2 * panels), (abs(um - previous) < 1e-10 * um) | is_nan(um)

    guess = 1 / (2 / c.ug + 1 / (1 + abs(c.gap)))
    return iterate(refine, (guess, nan, panels_for(log1p(-c.ug / c.uc), _PANEL)), c, most=7)[0]


def _spinodal(D: Denominator, um: Value, ug: Value, is_liquid: bool, start: Value) -> Value:
    """The zero of Q D′ − Q′ D on the liquid's side of um, or the vapor's. With Q, it does not cancel."""

    def step(now: Any, D: Denominator, q2: Value, q1: Value) -> tuple[Any, Value]:
        u, low, high = now
        Q = D.d0 + u * (q1 + u * q2)
        turn = Q * D.slope(u) - (q1 + 2 * u * q2) * D.at(u)
        ahead = u - turn / (Q * (2 * D.d2 + 6 * u) - 2 * q2 * D.at(u))
        done = not_(abs(ahead - u) >= 1e-9 * u)
        return bracketed_step(u, ahead, (turn > 0) ^ is_liquid, low, high, accept=done), done

    first = (start, 0.0, um) if is_liquid else (start, um, ug)
    return iterate(step, first, D, D.d2 + um + ug, D.d1 - um * ug, most=200)[0]


def fit(
    gauss: Gauss, p: Value, vf: Value, vg: Value, gap: Value, kappa_T: Value, p_compressed: Value, v_compressed: Value
) -> Loop:
    """From the fields of an `IsothermData`."""
    c = _Conditions((vg - vf) / vf, gap / vf, p * kappa_T, (v_compressed - vf) / vf, p_compressed / p - 1)
    usable = (c.ug > 0) & (c.ug < 1e60) & (c.uc > -1) & (c.uc < 0) & (c.softness > 0) & (c.overpressure > 0)
    usable = usable & (abs(c.gap) < inf)
    um = _equal_areas(gauss, only(usable, c))
    D = c.denominator(um)
    liquid = _spinodal(D, um, c.ug, True, lesser(um / 2, 0.3))
    vapor = _spinodal(D, um, c.ug, False, lesser((um + c.ug) / 2, 2 * um))
    loop = Loop(FITTED, p, vf, vg, um, *D, liquid, vapor, nan, nan)
    loop = loop._replace(p_liquid=loop.pressure(liquid), p_vapor=loop.pressure(vapor))
    sound = (liquid < vapor) & (loop.dense_end() < c.uc)
    status = where(sound, FITTED, where(is_number(um), BAD_SHAPE, where(usable, NO_BALANCE, NO_DATA)))
    return Loop(status, *only(sound, loop[1:]))
