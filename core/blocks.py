"""Working on blocks of points that stay in the processor's cache, with one simple loop for each step.

A block's values stand in rows of one flat scratch array, `s`. The arithmetic loops vectorise across points, and
the table loops across the four functions of a table.
"""

from collections.abc import Iterator

import numpy as np

from binodal.core.adaptive import cell_key, keyed_position, table_position
from binodal.core.arrays import Array, contiguous
from binodal.core.compile import PIECES, Kernel, Piece, inline
from binodal.core.primitives import Four, bits, from_bits, polynomials_for_four
from binodal.core.threads import share

BLOCK = 128
ROW = BLOCK + 8  # rows a power of two apart would collide in the cache


def scratch_rows(start: int, count: int) -> Iterator[int]:
    """Where `count` rows begin, and last where they end."""
    return iter(range(start, start + (count + 1) * ROW, ROW))


# A table's argument, the offset and local argument there, and its four values.
X, OFFSET, LOCAL, F0, F1, F2, F3, TABLE_ROWS = scratch_rows(0, 7)


@inline
def scratch(size: int) -> Array:
    """It starts on a cache line, so that no vector straddles two."""
    room = np.empty(size + 8)
    return room[(-np.intp(room.ctypes.data) >> 3) & 7 :]


def whole_vectors(count: int) -> int:
    """Compiled, a loop's ragged end runs one point at a time: it is quicker filled up with copies of the last."""
    return count


PIECES.append(Piece(whole_vectors, lambda count: count if count < 3 else (count + 15) & ~15, inlined=True))


@inline
def place(s: Array, i: int, position: tuple[int, float]) -> None:
    s[OFFSET + i], s[LOCAL + i] = from_bits(position[0]), position[1]


@inline
def _four(s: Array, k: int) -> Four:
    return s[k], s[k + 1], s[k + 2], s[k + 3]


@inline
def look_up(packed: Array, table: int, n: int, s: Array) -> None:
    """Fill F0 to F3 from OFFSET and LOCAL, in fours. The rows have room for the padding."""
    for i in range(n, n + 3):
        place(s, i & 0xFFFF, (0, 0.0))
    for four in range((n + 3) >> 2):
        i = 4 * four
        a, b, c, d = _four(s, OFFSET + i)
        offsets = table + bits(a), table + bits(b), table + bits(c), table + bits(d)
        polynomials_for_four(packed, offsets, _four(s, LOCAL + i), s, (F0 + i, F1 + i, F2 + i, F3 + i))


@inline
def position_step(packed: Array, table: int, n: int, s: Array) -> None:
    """Fill OFFSET and LOCAL from X, by an adaptive table."""
    for i in range(n):
        s[OFFSET + i] = cell_key(packed, table, s[X + i])
    unplaced = 0
    for i in range(n):
        unplaced += s[OFFSET + i] == 0
        place(s, i, keyed_position(s[OFFSET + i], s[X + i]))
    for i in range(n if unplaced else 0):
        if bits(s[OFFSET + i]) == 0:
            place(s, i, table_position(packed, table, s[X + i]))


@inline
def table_step(packed: Array, table: int, n: int, s: Array) -> None:
    """Fill F0 to F3 from X, by an adaptive table."""
    position_step(packed, table, n, s)
    look_up(packed, table, n, s)


@inline
def looked_up(s: Array, i: int) -> Four:
    return s[F0 + i], s[F1 + i], s[F2 + i], s[F3 + i]


@inline
def copy(source: Array, target: Array) -> None:
    for i in range(source.size):
        target[i] = source[i]


@inline
def load(source: Array, s: Array, row: int) -> None:
    copy(source, s[row:])


@inline
def store(s: Array, row: int, target: Array) -> None:
    copy(s[row : row + target.size], target)


@inline
def four_rows(out: Array, low: int, high: int) -> tuple[Array, Array, Array, Array]:
    return out[0, low:high], out[1, low:high], out[2, low:high], out[3, low:high]


def run_rows(kernel: Kernel, count: int, packed: Array, *inputs: Array, options: tuple[int, ...] = ()) -> Array:
    """The `count` rows that `kernel(packed, *inputs, *options, out, start, stop)` fills."""
    vectors = [contiguous(each) for each in inputs]
    out = np.empty((count, vectors[0].size))
    share(kernel.call, out.shape[1], packed, *vectors, *options, out, cost=int(kernel.point_cost // 100) + 1)
    return out


def run_curve(kernel: Kernel, packed: Array, given: Array) -> tuple[tuple[Array, ...], int]:
    """A copy of the input and four outputs, all read-only, and how many points are NaN."""
    # One allocation for the four: the allocator then reuses it, where it would return four to the system.
    kept, out = np.empty(given.size), np.empty((4, given.size))
    missing = share(kernel.call, given.size, packed, given, kept, out)
    kept.setflags(write=False)
    out.setflags(write=False)
    return (kept, out[0], out[1], out[2], out[3]), missing
