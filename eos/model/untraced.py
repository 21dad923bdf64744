"""An equation that cannot take dual numbers. It is called on numpy, with complex volumes for its slopes."""

import logging
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from math import inf
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.display import printable
from binodal.core.engine.values import Value
from binodal.core.errors import BinodalError, ModelError
from binodal.eos.helmholtz import Residual
from binodal.eos.model.stated import one_by_one, stated, trial_points

_PIECE = 1024  # points, each of which takes a dozen complex evaluations


@cache
def note_slowness(subject: str, obstacle: str) -> None:
    """Once for each obstacle, however many models meet it."""
    logging.getLogger("binodal").warning("%s runs uncompiled, and so more slowly, since %s.", subject, obstacle)


def obstacle_of(error: Exception, failure: str = "cannot be traced") -> str:
    """With the last line of the user's own that led to the error."""
    places = [
        (frame.f_code.co_filename, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__", "").partition(".")[0] not in ("binodal", "numpy", "scipy")
    ]
    reason = printable(str(error))[:150].rstrip(".")
    if not places:
        return f"it {failure} ({reason})"
    file, line = places[-1]
    code = traceback.FrameSummary(file, line, "").line
    return f"line {line} of {file}{f', `{code}`,' * bool(code)} {failure} ({reason})"


def require_complex_arrays(model: Any, method: str, gives_slopes: bool) -> None:
    """Its answers would be silently wrong if it mixed its points up, or dropped the imaginary part of a volume."""
    (T, free), (v_min, alone), name = trial_points(model), one_by_one(model, method), model.title
    v = v_min + free * np.array([[1 - 1e-4], [1], [1 + 1e-4]])
    advice = "Write it with numpy, without abs, float, math or comparisons of v."
    try:
        function, together = stated(model, method, T)
        values, slope = function(v), np.imag(function(v + 1e-30j))[1] / 1e-30 if gives_slopes else 0
    except BinodalError:
        raise
    except (TypeError, ValueError, IndexError) as error:
        shapes = "where T has one dimension and the last axis of v runs over it"
        raise ModelError(f"{name} must take arrays of complex volumes, {shapes} ({error}). {advice}") from error
    if not np.allclose([together, values[1]], [v_min, alone], rtol=1e-6, atol=0, equal_nan=True):
        raise ModelError(
            f"{name} gives a point another value among others than alone. Its {method} gets arrays, and must treat "
            "each element by itself: look for something like T[0], or a sum without an axis."
        )
    if gives_slopes and abs(slope * (v[2] - v[0]) - (values[2] - values[0]))[0] > 1e-8 * np.abs(values).max() + 1e-14:
        raise ModelError(f"{name} loses the imaginary part of a volume, which gives its slopes. {advice}")


def _at_real_points(function: Callable[[Array, Array], Any], count: int, T: Value, v: Value) -> Any:
    """`count` values for floats or for arrays. The function sees only finite and positive inputs."""
    at, volume = np.broadcast_arrays(np.atleast_1d(T), v)
    values, real = np.full((count, at.size), np.nan), np.flatnonzero((at > 0) & (volume > 0) & (at + volume < inf))
    with np.errstate(all="ignore"):
        for start in range(0, real.size, _PIECE):
            piece = real[start : start + _PIECE]
            values[:, piece] = function(at[piece], volume[piece])
    return values if isinstance(T, np.ndarray) or isinstance(v, np.ndarray) else values[:, 0].tolist()


@dataclass(frozen=True)
class UntracedFunction:
    """What a `TracedFunction` gives, from an `Equation`'s methods."""

    equation: Any
    takes_floats = True

    def least_volume(self, T: Value) -> Value:
        return _at_real_points(lambda T, _: self.equation.isotherm(T).v_min, 1, T, 1.0)[0]

    def z_and_modulus(self, T: Value, v: Value) -> tuple[Value, ...]:
        def both(T: Array, v: Array) -> Array:
            isotherm = self.equation.isotherm(T)
            return np.array([isotherm.pressure(v), isotherm.modulus(v)]) * v / (self.equation.offers.gas_constant * T)

        return _at_real_points(both, 2, T, v)

    def residual(self, T: Value, v: Value) -> Residual:
        return Residual(*_at_real_points(self.equation.residual, len(Residual._fields), T, v))
