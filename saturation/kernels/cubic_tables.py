"""Packing a cubic model into the one array that its kernels read."""

from functools import cache
from pathlib import Path

import numpy as np
from numpy.polynomial import legendre, polynomial

from binodal.core.arrays import Array
from binodal.core.piecewise import LANES, TERMS, family_key, interpolate, octave_points
from binodal.eos.alpha import Soave
from binodal.eos.cubic import Cubic
from binodal.saturation.kernels import cubic_curves as kernels
from binodal.saturation.kernels.cubic_point import ALPHA_OCTAVES, INVERSE_OCTAVES, SATURATION, Header

_MUST_HOLD = (0.1, 4.0)  # in Tr; outside, a table may end early
_TOLERANCE = 1e-12
_NEAR_CRITICAL = 0.25  # in |1 − Tr|
_NODES, _WEIGHTS = legendre.leggauss(12)


@cache
def _curves(key: str) -> Array | None:
    with np.load(Path(__file__).parents[1] / "data" / "curves.npz") as file:
        return file.get(key)


def _aligned(*parts: Array) -> Array:
    """The parts end to end, starting on a cache line so that no four-wide load straddles two."""
    size = sum(part.size for part in parts)
    room = np.empty(size + 8)
    packed = room[-room.ctypes.data % 64 // 8 :][:size]
    np.concatenate(parts, out=packed)
    packed.flags.writeable = False
    return packed


def _table(*lanes: Array) -> Array:
    table = np.zeros((len(lanes[0]), TERMS, LANES))
    table[..., : len(lanes)] = np.stack(lanes, axis=-1)
    return table


def _sample_alpha(model: Cubic, Tr: Array) -> tuple[Array, Array]:
    """e/τ and q. Near Tc, e/τ is taken as the mean slope of r, since r − 1 would cancel."""
    r, q = (part.reshape(Tr.shape) for part in model._attraction(Tr.ravel()))
    e_over_tau = (r - 1) / (1 - Tr)
    near = np.abs(1 - Tr) < _NEAR_CRITICAL
    between = 1 + np.multiply.outer(Tr[near] - 1, (_NODES + 1) / 2)
    e_over_tau[near] = (model._attraction(between.ravel())[1].reshape(between.shape) / between) @ _WEIGHTS / 2
    return e_over_tau, q


def _alpha_table(model: Cubic) -> Array | None:
    """e/τ, q and q2 against Tr, or None if polynomials cannot follow this alpha (it has a kink)."""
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
    return np.where(good[:, None, None], _table(e_over_tau, q, q2), np.nan).ravel()


def pack(model: Cubic) -> Array | None:
    """The model's constants and tables, or None if the fast path cannot serve it."""
    curves = _curves(family_key(model.u, model.w))
    soave = 1 + model.alpha.kappa if type(model.alpha) is Soave else 0.0
    alpha = np.empty(0) if soave else _alpha_table(model)
    if curves is None or alpha is None:
        return None
    header = Header(model.fluid.Tc, model.fluid.pc, model.b, model.translation, soave, curves[0])
    return _aligned(np.array([*header, *[0.0] * (SATURATION - len(header))]), curves[1:], alpha)


def with_inverse(packed: Array) -> Array:
    """`packed`, followed by the table that leads from p back to T."""
    depths = octave_points(0, INVERSE_OCTAVES) - 1
    samples = np.empty((3, depths.size))
    kernels.invert.call(packed, depths.ravel(), samples)
    return _aligned(packed, _table(*(interpolate(row.reshape(depths.shape)) for row in samples)).ravel())
