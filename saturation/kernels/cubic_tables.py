"""Packing a cubic model into the one array that its kernels read."""

from functools import cache
from pathlib import Path

import numpy as np

from binodal.core.arrays import Array
from binodal.core.piecewise import (
    CURVE_SEGMENTS,
    PER_OCTAVE,
    STRIDE,
    family_key,
    horner,
    interpolate,
    lanes,
    octave_points,
)
from binodal.core.primitives import LANES, TERMS
from binodal.eos.alpha import Soave
from binodal.eos.cubic import Cubic, critical_point
from binodal.eos.fluid import R
from binodal.eos.isotherm import gauss
from binodal.eos.kernels import packing
from binodal.saturation.kernels import cubic_point as point
from binodal.saturation.kernels.cubic_point import ALPHA_OCTAVES, INVERSE_OCTAVES

_MUST_HOLD = (0.1, 4.0)  # in Tr; outside, a table may end early
_TOLERANCE = 1e-12
_NEAR_CRITICAL = 0.25  # in |1 − Tr|


@cache
def _curves(key: str) -> Array | None:
    with np.load(Path(__file__).parents[1] / "data" / "curves.npz") as file:
        return file.get(key)


def _sample_alpha(model: Cubic, Tr: Array) -> tuple[Array, Array]:
    """e/τ and q. Near Tc, e/τ is taken as the mean slope of r, since r − 1 would cancel."""
    r, q = (part.reshape(Tr.shape) for part in model.attraction(Tr.ravel()))
    e_over_tau = (r - 1) / (1 - Tr)
    near = np.abs(1 - Tr) < _NEAR_CRITICAL
    between = 1 + np.multiply.outer(Tr[near] - 1, gauss()[0])
    e_over_tau[near] = (model.attraction(between.ravel())[1].reshape(between.shape) / between) @ gauss()[1]
    return e_over_tau, q


def _alpha_table(model: Cubic) -> Array | None:
    """e/τ, q and q2 against Tr, or None if polynomials cannot follow this alpha (it has a kink)."""
    from numpy.polynomial import polynomial

    span = (-ALPHA_OCTAVES, ALPHA_OCTAVES)
    Tr, ends = octave_points(*span), octave_points(*span, np.array([0.0, 1.0]))
    probes = np.array([0.001, 0.5, 0.999])
    with np.errstate(all="ignore"):
        samples = _sample_alpha(model, Tr)
        expected = _sample_alpha(model, octave_points(*span, probes))[0]
        e_over_tau, q = map(interpolate, samples)
        good = np.all(np.abs(polynomial.polyval(probes, e_over_tau.T) / expected - 1) < _TOLERANCE, axis=1)
        q_slope = polynomial.polyval((Tr[0] - ends[0, 0]) / np.diff(ends[0]), polynomial.polyder(q.T))
        q2 = interpolate(samples[1] - Tr * q_slope / np.diff(ends))
    if not good[(ends[:, 1] > _MUST_HOLD[0]) & (ends[:, 0] < _MUST_HOLD[1])].all():
        return None
    # The saturation curve ends where, going down in T, θ first stops rising.
    below = ends[:, 1] <= 1
    good[below] = np.logical_and.accumulate((good & np.all(samples[1] > 0, axis=1))[below][::-1])[::-1]
    return np.where(good[:, None, None], lanes(e_over_tau, q, q2), np.nan).ravel()


def pack(model: Cubic) -> Array | None:
    """The model's constants and tables, or None if the fast path cannot serve it."""
    curves = _curves(family_key(model.u, model.w))
    soave = 1 + model.alpha.kappa if type(model.alpha) is Soave else 0.0
    alpha = np.empty(0) if soave else _alpha_table(model)
    if curves is None or alpha is None:
        return None
    Tc, u, w = model.fluid.Tc, model.u, model.w
    numbers = {
        packing.KIND: packing.CUBIC,
        packing.TC: Tc,
        packing.PC: model.fluid.pc,
        packing.GAS_CONSTANT: R,
        packing.T_LOW: Tc / 1000,
        packing.T_HIGH: Tc * 4000,
        point.COVOLUME: model.b,
        point.TRANSLATION: model.translation,
        point.SOAVE: soave,
        point.STEEPNESS: curves[0],
    }
    numbers |= enumerate((2 + u, 1 + u + w, *critical_point(u, w)), point.FAMILY)
    return packing.extended(np.concatenate([np.zeros(packing.HEADER), curves[1:], alpha]), numbers, {})


def _at(packed: Array, table: int, segment: Array, t: Array) -> Array:
    rows = packed[table : table + (packed.size - table) // STRIDE * STRIDE].reshape(-1, TERMS, LANES)
    return horner(rows[np.nan_to_num(segment).astype(int)], t)


def _along_curve(packed: Array, cold: Array) -> tuple[Array, Array, Array, Array]:
    """ln(pc/p), its slope in 1/Tr, e and q at 1/Tr − 1 = `cold`, with numpy: NaN if colder than the alpha table."""
    c, Tr = point.header(packed), 1 / (1 + cold)
    if c.soave:
        e, q, _ = point.soave_attraction(c, Tr, cold * Tr)  # type: ignore[arg-type]
    else:
        fraction, octave = np.frexp(np.minimum(Tr, 1 - 2.0**-53))
        place = (2 * fraction - 1) * PER_OCTAVE
        segment = (octave - 1 + ALPHA_OCTAVES) * PER_OCTAVE + np.floor(place)
        e, q, _, _ = _at(packed, point.ALPHA, segment.clip(0), np.where(segment < 0, np.nan, place % 1))
        e = e * cold * Tr
    x = point.distance(e)
    segment = np.minimum(np.floor(x * CURVE_SEGMENTS), CURVE_SEGMENTS - 1)
    G, first = (
        _at(packed, table, segment, x * CURVE_SEGMENTS - segment)[0] for table in (point.SATURATION, point.SLOPES)
    )
    return np.log1p(cold) - np.log1p(e) + c.K * e - x * x * G, Tr * (1 - first * q), e, q  # type: ignore[return-value]


def inverse_table(packed: Array) -> Array:
    """What leads from L = ln(pc/p) back to T: (1/Tr − 1)/L, e/L and q, by Newton's method on 1/Tr − 1."""
    depths = octave_points(0, INVERSE_OCTAVES) - 1
    L = depths.ravel()
    samples, left = np.full((3, L.size), np.nan), np.arange(L.size)
    cold, low, high = L / 8, np.zeros(L.size), np.full(L.size, np.inf)
    with np.errstate(all="ignore"):
        for _ in range(100):
            depth, slope, e, q = _along_curve(packed, cold)
            step = (depth - L) / slope
            done = np.abs(step) < 2e-14 * cold
            samples[:, left[done]] = np.array([(cold - step) / L, (e - q * step / (1 + cold)) / L, q])[:, done]
            low, high = np.where(depth < L, cold, low), np.where(depth < L, high, cold)
            cold = np.where((low < cold - step) & (cold - step < high), cold - step, (low + high) / 2)
            if not (going := ~done & (high - low > 1e-15 * low)).any():
                break
            left, L, cold, low, high = (each[going] for each in (left, L, cold, low, high))
    return lanes(*(interpolate(row.reshape(depths.shape)) for row in samples)).ravel()
