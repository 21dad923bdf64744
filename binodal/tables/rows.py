"""A file as rows of cells, and the limits on its size."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

MAX_BYTES = 500_000_000
MAX_LINE = 200_000  # bytes
MAX_COLUMNS = 1000

SPACES, WIDE_SPACES = " ", "  "

Cell = str | float


def as_text(cell: Cell) -> str:
    """For a name that a workbook may hold as a number."""
    return f"{cell:g}" if isinstance(cell, float) else " ".join(cell.split())


class Row(NamedTuple):
    """`text` is the whole line of a file separated by spaces, whose header must be split another way."""

    line: int
    cells: list[Cell]
    comment: bool = False
    text: str = ""
    width: int = 0  # its cells, if it has numbers in too many to be read

    @property
    def too_wide(self) -> str:
        return f"it has {self.width} columns, and the limit is {MAX_COLUMNS}"


class Reading(NamedTuple):
    """One way to cut a file into rows. `rows()` starts again from the top. `lost` is what the file does not hold."""

    rows: Callable[[], Iterator[Row]]
    description: str
    delimiter: str | None = None
    lost: str = ""
    sheet: str = ""
    notes: tuple[str, ...] = ()


# A cell between spaces. A value and its uncertainty are one.
WORD = re.compile(r'"[^"]*"|[^ \t\n]+(?: ?(?:±|\+/-) ?[\d.,]+| \(\d{1,3}\)(?!\S))?')
