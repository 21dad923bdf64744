"""The few operations that kernels need and Python lacks, written in Python. intrinsics.py has their machine code."""

import ctypes
import struct
import sys
from typing import Any

import numpy as np

from binodal.core.arrays import Array

TERMS = 8
LANES = 4

Four = tuple[float, float, float, float]
Five = tuple[float, float, float, float, float]

_FLOAT, _SIGNED, _UNSIGNED = struct.Struct("d"), struct.Struct("q"), struct.Struct("Q")
_fma = ctypes.PyDLL("ucrtbase" if sys.platform == "win32" else None).fma
_fma.argtypes, _fma.restype = [ctypes.c_double] * 3, ctypes.c_double


def bits(x: float) -> int:
    """The bits of a float, as an integer."""
    return _SIGNED.unpack(_FLOAT.pack(x))[0]


def from_bits(n: int) -> float:
    return np.float64(_FLOAT.unpack(_UNSIGNED.pack(n & (2**64 - 1)))[0])


def fma(a: float, b: float, c: float) -> float:
    """a b + c, rounded once on every processor and on every road."""
    return np.float64(_fma(a, b, c))


def prefetch_line(array: Array, index: int) -> None:
    """A hint to the processor's cache, which changes no value."""


def estrin(c: Any, x: Any, multiply_add: Any, multiply: Any) -> Any:
    """Estrin's scheme: pair off the terms, square x, and repeat. Three steps deep where Horner's is seven."""
    while len(c) > 1:
        c = [multiply_add(high, x, low) for low, high in zip(c[::2], c[1::2], strict=True)]
        x = multiply(x, x)
    return c[0]


def polynomials(table: Array, offset: int, t: float) -> Four:
    """The four polynomials whose coefficients start at table[offset], at t."""
    terms = table[offset : offset + TERMS * LANES].tolist()
    a, b, c, d = (np.float64(estrin(terms[lane::LANES], float(t), _fma, float.__mul__)) for lane in range(LANES))
    return a, b, c, d


def polynomials_for_four(table: Array, offsets: Any, ts: Four, out: Array, places: Any) -> None:
    """`polynomials` for four points: function k goes to out[places[k]:][:4]."""
    for point, (offset, t) in enumerate(zip(offsets, ts, strict=True)):
        for place, value in zip(places, polynomials(table, offset, t), strict=True):
            out[place + point] = value
