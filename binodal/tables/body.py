"""The rows of a table below its header."""

from array import array
from collections.abc import Collection, Iterator, Set
from itertools import chain, compress, islice
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.units import DENSITY
from binodal.eos.fluid import Fluid
from binodal.tables import numbers
from binodal.tables.columns import FileColumn
from binodal.tables.labels import Label, read_label
from binodal.tables.layout import Layout, header_cells, is_empty
from binodal.tables.rows import SPACES, WIDE_SPACES, Cell, Row
from binodal.tables.titles import lone_text
from binodal.tables.vocabulary import SUMMARY_ROW, bare_word

_LISTED = 100  # skipped rows that are named one by one
_MOST_TITLES = 100_000


def _heads_a_table(label: Label) -> bool:
    return label.role in ("T", "p") and label.has_unit


class Body:
    """The cells of the chosen columns, and an account of the rows that were left out."""

    def __init__(self, layout: Layout, key: FileColumn, indexes: set[int], optional: Set[int] = frozenset()) -> None:
        """The `optional` columns, of uncertainties, sources and fluids, may be missing at a row's end."""
        self.layout, self.key, indexes = layout, key, indexes | optional
        self._needed = max(set(range(layout.width)) - optional, default=0) + 1
        self._optional = optional
        self.cells: dict[int, list[Cell]] = {index: [] for index in indexes}
        self.lines = array("q")
        self.skipped: list[tuple[int, str]] = []
        self.skipped_count = self.lost_count = 0
        self.lone: dict[int, str] = {}  # by line, what stands alone on it, and so may be a fluid's name
        self._passed_over: list[Row] = []  # those of them that would otherwise be rows
        width = layout.width
        # Columns of text may name the fluid. Of the others that are not read, one number is enough to tell of them.
        self.numeric = {
            k for row in layout.sample for k, cell in enumerate(row.cells[:width]) if numbers.is_number(cell)
        }
        self.cells |= {k: [] for k in range(max(width, len(layout.sample[0].cells))) if k not in self.numeric | indexes}
        self._unseen = set(self.cells) - indexes
        first = layout.header[-1].line + 1 if layout.header else layout.sample[0].line
        for row in layout.reading.rows():
            if row.line < first or row.comment:
                self._note_lone(row)
                continue
            if len(row.cells) == width and numbers.is_number(row.cells[key.number]):
                self._keep(row)
            elif not is_empty(row) and not self._odd_row(row):
                break
        self._skip_summaries()

    def _skip_summaries(self) -> None:
        kept = np.ones(len(self.lines), bool)
        for cells in (self.cells[k] for k in sorted((self._unseen | self._optional) - self.numeric)):
            words = {cell for cell in set(cells) if isinstance(cell, str) and SUMMARY_ROW.fullmatch(bare_word(cell))}
            marked = np.array([cell in words for cell in cells] if words else [], bool)
            if 2 * marked.sum() < marked.size:  # a table may hold nothing but means
                for k in np.flatnonzero(marked & kept):
                    self.skip(self.lines[k], f"it is the {str(cells[k]).strip()!r} of other rows", lost=False)
                kept &= ~marked
        if not kept.all():
            self.keep_only(kept)

    def _keep(self, row: Row) -> None:
        self.lines.append(row.line)
        for index, cells in self.cells.items():
            cells.append(row.cells[index] if index < len(row.cells) else "")

    def _note_lone(self, row: Row) -> bool:
        if (text := lone_text(row)) and len(self.lone) < _MOST_TITLES:
            self.lone[row.line] = text
        return row.line in self.lone

    def skip_all_but_titles(self, titles: Collection[int]) -> list[int]:
        """Account for the lone texts among the rows that name no fluid, and give their lines."""
        strays = [row for row in self._passed_over if row.line not in titles]
        for row in strays:
            self._skip_as_no_number(row)
        return [row.line for row in strays]

    def text_columns(self) -> dict[int, list[str]]:
        """Those that hold no number, in any row."""
        self.numeric |= {k for k in self._unseen if any(map(numbers.is_number, set(self.cells[k])))}
        return {k: [str(cell).strip() for cell in self.cells[k]] for k in sorted(self._unseen - self.numeric)}

    def keep_only(self, kept: Any) -> None:
        self.lines = array("q", compress(self.lines, kept))
        self.cells = {k: list(compress(cells, kept)) for k, cells in self.cells.items()}

    def skip(self, line: int, reason: str, lost: bool = True) -> None:
        self.skipped_count += 1
        self.lost_count += lost
        if len(self.skipped) < _LISTED:
            self.skipped.append((line, reason))

    def _odd_row(self, row: Row) -> bool:
        """Keep it or skip it. False if it ends the table."""
        cells, width = row.cells, self.layout.width
        cell = cells[self.key.number] if self.key.number < len(cells) else ""
        if row.width:
            self.skip(row.line, row.too_wide)
            return True
        if numbers.is_number(cell):
            gaps_unknown = self.layout.reading.delimiter in (SPACES, WIDE_SPACES) and self._needed != len(cells) < width
            if gaps_unknown or any(map(numbers.is_number, cells[width:])):
                self.skip(row.line, f"it has {len(cells)} cells where the header has {width}")
            else:
                self._keep(row)
            return True
        has_numbers, words = any(map(numbers.is_number, cells)), header_cells(row, width, self.layout.sample[0].text)
        if any(words == header_cells(header, width, self.layout.sample[0].text) for header in self.layout.header):
            self.skip(row.line, "it repeats the header", lost=False)
        elif self.lines and not has_numbers and any(map(_heads_a_table, map(read_label, words))):
            self.skip(row.line, "another table starts here, so the rest of the file was not read")
            return False
        elif self._note_lone(row):
            self._passed_over.append(row)
        else:
            self._skip_as_no_number(row)
        return True

    def _skip_as_no_number(self, row: Row) -> None:
        cell = row.cells[self.key.number] if self.key.number < len(row.cells) else ""
        found = "is empty" if numbers.is_blank(cell) else f"holds {str(cell).strip()[:40]!r}, not a number"
        lost = any(map(numbers.is_number, row.cells)) or any(map(str.isdigit, str(cell)))
        self.skip(row.line, f"{self.key.header!r} {found}", lost=lost)

    def evidence(self) -> Iterator[Cell]:
        """Cells that show the file's decimal mark: the first rows whole, and a spread of the others."""
        step = len(self.lines) // 2000 + 1
        spread = (islice(cells, 0, None, step) for k, cells in self.cells.items() if k in self.numeric)
        return chain(*(row.cells for row in self.layout.sample), *spread)

    def numbers(self, index: int, name: str, mark: str | None) -> Array:
        cells = self.cells[index]
        if index in self._optional:
            cells = [cell.strip(" ±%") if isinstance(cell, str) else cell for cell in cells]
        values = numbers.parse(cells, self.lines, mark)
        for k in np.flatnonzero(np.isnan(values)):
            if not numbers.is_blank(cells[k]):
                why = f"{name} holds {str(cells[k]).strip()[:40]!r}, so that value is missing"
                self.skip(self.lines[k], why, lost=index not in self._optional)
        return values

    def values(self, column: FileColumn, mark: str | None, fluid: Fluid | None, ambient: float) -> Array:
        values = self.numbers(column.number, repr(column.header), mark)
        values = column.unit.to_si(values, fluid) + ambient * column.gauge
        with np.errstate(divide="ignore"):
            # Rounding keeps 0.01 °C at 273.16 K, not a hair below the triple point.
            return 1 / values if column.unit.kind == DENSITY else values.round(10) if column.unit.zero else values
