"""Reading a saturation table into SI, and telling what was used and what was not."""

from array import array
from collections.abc import Iterator, Mapping
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import DataWarning, TableError, require_choice, warn
from binodal.core.exports import public
from binodal.core.files import PathLike
from binodal.core.units import DENSITY
from binodal.eos.catalogue import fluid as find_fluid
from binodal.eos.fluid import Fluid
from binodal.tables import numbers
from binodal.tables.columns import PROPERTIES, Column, choose, pick_hint
from binodal.tables.labels import Label, header_key, read_label
from binodal.tables.layout import Layout, find_layout, header_cells, is_empty
from binodal.tables.sources import SPACES, Cell, Row, readings

_LISTED = 100  # skipped rows that are named one by one
_AGREE = 0.02  # two columns for one property must agree this well, or the user must choose


def _heads_a_table(label: Label) -> bool:
    return label.role in ("T", "p") and label.has_unit


class _Body:
    """The cells of the chosen columns, and an account of the rows that were left out."""

    def __init__(self, layout: Layout, key: Column, indexes: set[int]) -> None:
        self.layout, self.key = layout, key
        self.cells: dict[int, list[Cell]] = {index: [] for index in indexes}
        self.lines = array("q")
        self.skipped: list[tuple[int, str]] = []
        self.skipped_count = self.lost_count = 0
        width = layout.width
        first = layout.header[-1].line + 1 if layout.header else layout.sample[0].line
        for row in layout.reading.rows():
            if row.line < first or row.comment:
                continue
            if len(row.cells) == width and numbers.is_number(row.cells[key.number]):
                self._keep(row)
            elif not is_empty(row) and not self._odd_row(row):
                break

    def _keep(self, row: Row) -> None:
        self.lines.append(row.line)
        for index, cells in self.cells.items():
            cells.append(row.cells[index] if index < len(row.cells) else "")

    def skip(self, line: int, reason: str, lost: bool = True) -> None:
        self.skipped_count += 1
        self.lost_count += lost
        if len(self.skipped) < _LISTED:
            self.skipped.append((line, reason))

    def _odd_row(self, row: Row) -> bool:
        """Keep it or skip it. False if it ends the table."""
        cells, width = row.cells, self.layout.width
        cell = cells[self.key.number] if self.key.number < len(cells) else ""
        if numbers.is_number(cell):
            gaps_unknown = self.layout.reading.delimiter == SPACES and len(cells) < width
            if gaps_unknown or any(map(numbers.is_number, cells[width:])):
                self.skip(row.line, f"it has {len(cells)} cells where the header has {width}")
            else:
                self._keep(row)
            return True
        has_numbers, words = any(map(numbers.is_number, cells)), header_cells(row, width)
        if any(words == header_cells(header, width) for header in self.layout.header):
            self.skip(row.line, "it repeats the header", lost=False)
        elif self.lines and not has_numbers and any(map(_heads_a_table, map(read_label, words))):
            self.skip(row.line, "another table starts here, so the rest of the file was not read")
            return False
        else:
            found = "is empty" if numbers.is_blank(cell) else f"holds {str(cell).strip()[:40]!r}, not a number"
            self.skip(row.line, f"{self.key.header!r} {found}", lost=has_numbers or any(map(str.isdigit, str(cell))))
        return True

    def evidence(self) -> Iterator[Cell]:
        """Cells that show the file's decimal mark: the first rows whole, and a spread of the others."""
        step = len(self.lines) // 2000 + 1
        spread = (islice(cells, 0, None, step) for cells in self.cells.values())
        return chain(*(row.cells for row in self.layout.sample), *spread)

    def values(self, column: Column, mark: str | None, fluid: Fluid | None) -> Array:
        cells = self.cells[column.number]
        values = numbers.parse(cells, self.lines, mark)
        for k in np.flatnonzero(np.isnan(values)):
            if not numbers.is_blank(cells[k]):
                self.skip(
                    self.lines[k], f"{column.header!r} holds {str(cells[k]).strip()[:40]!r}, so that value is missing"
                )
        values = column.unit.to_si(values, fluid)
        with np.errstate(divide="ignore"):
            # Rounding keeps 0.01 °C at 273.16 K, not a hair below the triple point.
            return 1 / values if column.unit.kind == DENSITY else values.round(10) if column.unit.zero else values


def _one_of(role: str, columns: list[Column], body: _Body, mark: str | None, fluid: Fluid | None) -> Array:
    first, *others = (body.values(column, mark, fluid) for column in columns)
    for column, values in zip(columns[1:], others, strict=True):
        both = np.isfinite(first + values)
        if both.any() and np.median(np.abs(values - first)[both] - _AGREE * np.abs(first[both])) > 0:
            raise TableError(
                f"columns {columns[0].header!r} and {column.header!r} both look like {role}, and differ. "
                f"{pick_hint(role)}"
            )
    return first


def _drop_impossible(table: dict[str, Array], body: _Body) -> None:
    if "T" in table and (cold := table["T"] <= 0).any():
        k = cold.argmax()
        raise TableError(
            f"on line {body.lines[k]}, {body.key.header!r} gives {table['T'][k]:g} K, which is impossible. "
            'If the unit is wrong, give units={"T": ...} (--unit T=...).'
        )
    for name, values in table.items():
        bad = np.isinf(values) | (values < 0 if name == "h_vap" else values <= 0)
        for k in np.flatnonzero(bad):
            body.skip(body.lines[k], f"{name} is not positive, so that value is missing")
        values[bad] = np.nan


def _frame(
    layout: Layout,
    fluid: Fluid | None,
    units: Mapping[str, str],
    columns: Mapping[str, str | int],
    decimal: str | None,
    list_only: bool,
) -> Any:
    import pandas as pd

    choice = choose(layout.labels or [Label("")] * layout.width, columns, units, fluid)
    usable = choice.columns
    key = "p" if list_only and "T" not in usable and "p" in usable else "T"
    if key not in usable:
        only_pressures = list_only and any(label.role == "p" for label in layout.labels) and "T" not in choice.refused
        raise TableError(choice.unused["p" if only_pressures else "T"])
    if list_only:
        usable = {key: usable[key]}
    elif len(usable) == 1:
        reason = next(iter(choice.refused.values()), choice.unused["p"])
        raise TableError(f"it has temperatures but nothing usable beside them: {reason}")
    body = _Body(layout, usable[key][0], {column.number for found in usable.values() for column in found})
    if not body.lines:
        raise TableError("no row could be read. On line {}, {}.".format(*body.skipped[0]))
    mark = decimal or numbers.decimal_mark(body.evidence(), layout.reading.delimiter)
    table = {role: _one_of(role, found, body, mark, fluid) for role, found in usable.items()}
    used = {role: f"{found[0].header!r} in {found[0].unit_text}" for role, found in usable.items()}
    if "h_vapor" in table:
        table["h_vap"] = table.pop("h_vapor") - table.pop("h_liquid")
        used["h_vap"] = f"{used.pop('h_vapor')} minus {used.pop('h_liquid')}"
    _drop_impossible(table, body)
    frame = pd.DataFrame({name: table[name] for name in PROPERTIES if name in table})
    skipped = sorted(body.skipped)
    notes = [
        f"Read {len(frame)} rows from line {body.lines[0]} on "
        f"({layout.reading.description}{', decimal comma' if mark == ',' else ''})."
    ]
    notes += [f"{name}: {used[name]}." for name in frame]
    if not list_only:
        notes += [f"{name} not read: {why}" for name, why in choice.refused.items()]
    notes += [f"Line {line} skipped: {reason}." for line, reason in skipped[:10]]
    notes += [f"{body.skipped_count - 10} more skipped."] * (body.skipped_count > 10)
    frame.attrs = {
        "notes": notes,
        "columns": used,
        "unused": choice.unused,
        "skipped": skipped,
        "lost": body.lost_count,
    }
    return frame


def read(
    path: PathLike,
    fluid: Fluid | str | None = None,
    units: Mapping[str, str] | None = None,
    columns: Mapping[str, str | int] | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    list_only: bool = False,
) -> Any:
    """`read_table` without its warning. With `list_only`, the temperatures alone, or else the pressures."""
    if decimal is not None:
        require_choice("decimal mark", decimal, (".", ","))
    found, columns = None if fluid is None else find_fluid(fluid), dict(columns or {})
    named = {header_key(header) for header in columns.values()}
    try:
        layout = find_layout(readings(Path(path).expanduser(), encoding, sheet), named)
        frame = _frame(
            layout, found, {key: str(unit) for key, unit in (units or {}).items()}, columns, decimal, list_only
        )
    except TableError as error:
        raise TableError(f"Cannot read {path}: {error}") from None
    frame.attrs["name"] = Path(path).name
    return frame


@public
def read_table(
    path: PathLike,
    fluid: Fluid | str | None = None,
    *,
    units: Mapping[str, str] | None = None,
    columns: Mapping[str, str | int] | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Any:
    """Read a saturation table, in text or .xlsx, as a DataFrame in SI: T, and whichever of p, h_vap,
    v_liquid and v_vapor it holds. `fluid` gives the molar mass for a table on a mass basis.

    `units` and `columns` settle what the header leaves open, as in `units={"T": "degC"}` and
    `columns={"h_vap": "hfg"}`; a column may also be given by number, from 0. `attrs["notes"]` tells which
    columns and units were used and which rows were skipped. Files above 500 MB are refused.
    """
    frame = read(path, fluid, units, columns, decimal, sheet, encoding)
    if frame.attrs["lost"]:
        skips = " ".join(note for note in frame.attrs["notes"] if "skipped" in note)
        warn(f"Part of {path} was left out. {skips}", DataWarning)
    return frame
