"""The sheets of an .xlsx, .xls or .ods workbook as rows."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import compress, count, repeat
from operator import ne
from typing import Any, NamedTuple
from xml.etree import ElementTree

from binodal.core.display import first_few
from binodal.core.errors import TableError
from binodal.tables.gaps import Packed, without_gaps
from binodal.tables.rows import MAX_BYTES, MAX_COLUMNS, Cell, Reading, Row

MAX_EMPTY_CELLS = 5_000_000

_UNPACKED_LIMIT = 4 * MAX_BYTES  # a workbook's XML takes about four times the room of the same CSV
_BARE_FORMULA = re.compile(
    rb'\br="([A-Z]+\d+)"[^<>]*><(?:\w+:)?f\b(?:[^<>]*/>|[^<>]*>[^<]*</(?:\w+:)?f>)(?:<v\s*/>|<v></v>)?</(?:\w+:)?c>'
)


class _Sheet(NamedTuple):
    """`bare` names the formula cells that have no stored value."""

    bare: list[str]
    member: str = ""
    packed: Packed = Packed()


def _require_compact(rows: int, columns: int, filled: int) -> None:
    """A sheet is read as one rectangle, so a stray value far away would cost gigabytes."""
    if rows * columns > 10 * filled + MAX_EMPTY_CELLS:
        raise TableError(
            f"a sheet has values as far as row {rows} and column {columns}, with more than {MAX_EMPTY_CELLS} empty "
            "cells between. Delete the strays, or copy the table to a sheet of its own."
        )


def _inspect_xlsx(archive: zipfile.ZipFile) -> dict[str, _Sheet]:
    targets = {
        each.get("Id"): each.get("Target", "")
        for each in ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    }
    found = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
        xml = archive.read(member := target[1:] if target.startswith("/") else f"xl/{target}")
        packed = without_gaps(xml)
        _require_compact(*packed.extent)
        found[sheet.get("name", "")] = _Sheet([name.decode() for name in _BARE_FORMULA.findall(xml)], member, packed)
    return found


def _inspect_ods(archive: zipfile.ZipFile) -> dict[str, _Sheet]:
    def attribute(element: Any, name: str) -> Any:
        return next((value for key, value in element.items() if key.endswith("}" + name)), None)

    found: dict[str, _Sheet] = {}
    for table in ElementTree.fromstring(archive.read("content.xml")).iterfind(".//{*}table"):
        bare = found.setdefault(attribute(table, "name"), _Sheet([])).bare
        line = rows = columns = filled = 0
        for row in table.iterfind(".//{*}table-row"):
            line, column = line + int(attribute(row, "number-rows-repeated") or 1), 0
            for cell in row:
                column += int(attribute(cell, "number-columns-repeated") or 1)
                if attribute(cell, "value-type"):
                    rows, columns, filled = line, max(columns, column), filled + 1
                elif attribute(cell, "formula"):
                    bare.append(f"row {line}")
        _require_compact(rows, columns, filled)
    return found


def _repacked(archive: zipfile.ZipFile, members: dict[str, bytes]) -> bytes:
    with zipfile.ZipFile(file := io.BytesIO(), "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, members.get(name) or archive.read(name))
    return file.getvalue()


def _inspect(data: bytes) -> tuple[bytes, dict[str, _Sheet]]:
    """The workbook to load, and its sheets by name."""
    if not data.startswith(b"PK"):
        return data, {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _UNPACKED_LIMIT:
            raise TableError(f"unpacked, it is larger than the limit of {_UNPACKED_LIMIT // 10**6} MB. Thin it out.")
        found = _inspect_ods(archive) if "content.xml" in archive.namelist() else _inspect_xlsx(archive)
        changed = {each.member: each.packed.xml for each in found.values() if each.packed.xml}
        return _repacked(archive, changed) if changed else data, found


def _filled_rows(sheet: Any) -> Iterator[tuple[int, list[Any]]]:
    """Without a long tail of empty cells, nor rows that are nothing else."""
    for number, values in enumerate(sheet.to_python(), sheet.start[0]):
        if (empty := values.count("")) < len(values):
            yield number, values[: max(compress(count(1), map(ne, values, repeat("")))) + 50] if empty > 50 else values


def _rows(sheet: Any, lines: Sequence[int]) -> Iterator[Row]:
    """Text that is merged over several cells stands in each. `lines` are the rows' numbers before they were packed."""
    if sheet.start is None:
        return
    merged: dict[int, list[Any]] = {}
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        merged.setdefault(top, []).append((bottom, left - sheet.start[1], right - sheet.start[1]))
    spans: list[tuple[int, int, int, Cell]] = []
    for number, values in _filled_rows(sheet):
        cells: list[Cell] = [float(v) if type(v) in (int, float) else str(v) for v in values]
        spans = [span for span in spans if span[0] >= number]
        spans += [(*span, cells[span[1]]) for span in merged.get(number, ()) if 0 <= span[1] < len(cells)]
        for _, left, right, text in (span for span in spans if isinstance(span[3], str)):
            cells[left : right + 1] = [text] * len(cells[left : right + 1])
        line = lines[number] if lines else number + 1
        if any(isinstance(cell, float) for cell in cells[MAX_COLUMNS:]):
            raise TableError(f"row {line} of sheet {sheet.name!r} has more than {MAX_COLUMNS} columns.")
        yield Row(
            line, [*[""] * min(sheet.start[1], MAX_COLUMNS), *cells[:MAX_COLUMNS]], str(cells[0]).startswith("# ")
        )


def _lost_formulas(cells: list[str]) -> str:
    if not cells:
        return ""
    return (
        f"The formulas in {first_few(cells, 5)} have no stored value. Open the workbook in a spreadsheet and save it."
    )


def sheets(data: bytes, wanted: str | None) -> list[Reading]:
    import python_calamine as calamine

    try:
        data, inspected = _inspect(data)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        listed = [each for each in book.sheets_metadata if each.typ == calamine.SheetTypeEnum.WorkSheet]
        if wanted is not None and wanted not in [each.name for each in listed]:
            raise TableError(f"it has no sheet {wanted!r}, only {', '.join(repr(each.name) for each in listed)}.")
        names = (
            [wanted] if wanted else [each.name for each in listed if each.visible == calamine.SheetVisibleEnum.Visible]
        )
        loaded = {name: book.get_sheet_by_name(name) for name in names}
    except TableError:
        raise
    except Exception as error:  # noqa: BLE001 (the parsers raise many unrelated classes)
        raise TableError(f"it is damaged, locked, or no workbook ({error}). Save it as .xlsx or CSV.") from None
    known = {name: inspected.get(name, _Sheet([])) for name in loaded}
    return [
        Reading(
            partial(_rows, loaded[name], each.packed.lines), f"sheet {name!r}", None, _lost_formulas(each.bare), name
        )
        for name, each in known.items()
    ]
