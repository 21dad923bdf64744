"""A model as the one array that kernels read, and the scratch rows that all models' kernels share.

The array starts with a header of numbers. Those named for a part, such as IDEAL, say where it starts, or are 0.
"""

from collections.abc import Mapping

import numpy as np

from binodal.core.arrays import Array
from binodal.core.blocks import TABLE_ROWS, scratch_rows
from binodal.core.compile import inline

HEADER = 32
KIND, TC, PC, GAS_CONSTANT, H_ZERO, T_LOW, T_HIGH, IDEAL, INVERSE, SIZE, OWN_SLOTS = range(11)
CUBIC, MULTIPARAMETER, SHAMSUNDAR_MURALI = 1, 2, 3

# T, p, the phase wanted, a guess at v or 0, v and the regime; the derivatives of αʳ; the ideal gas's h, s and cp.
TEMPERATURE, PRESSURE, WANTED, HINT, VOLUME, REGIME, _STATE_ROWS = scratch_rows(TABLE_ROWS, 6)
A00, A01, A02, A10, A11, A20, H0, S0, CP0, WORK, WORK2, SHARED_ROWS = scratch_rows(_STATE_ROWS, 11)


@inline
def part(packed: Array, slot: int) -> int:
    """Where a part starts. The mask shows the compiler that this is not negative."""
    return int(packed[slot]) & 0xFFFFFF


def extended(packed: Array | None, numbers: Mapping[int, float], parts: Mapping[int, Array]) -> Array:
    """A read-only copy with these header slots set and these parts added, each starting on a cache line."""
    pieces = [np.zeros(HEADER) if packed is None else packed]
    pieces += (np.append(each, np.zeros(-each.size % 8)) for each in parts.values())
    ends = np.cumsum([each.size for each in pieces])
    room = np.empty(ends[-1] + 8)
    whole = room[-room.ctypes.data % 64 // 8 :][: ends[-1]]
    np.concatenate(pieces, out=whole)
    for slot, value in (*numbers.items(), *zip(parts, ends, strict=False), (SIZE, whole.size)):
        whole[slot] = value
    whole.flags.writeable = False
    return whole
