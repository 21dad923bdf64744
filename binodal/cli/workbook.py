"""A table as an Excel workbook, with numbers as numbers and text as text."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from binodal.core.display import printable
from binodal.core.errors import BinodalError

MOST_ROWS = 2**20 - 1  # Excel's limit, less the header


def _text(sheet: Any, text: str, bold: bool = False) -> Any:
    cell = WriteOnlyCell(sheet, printable(text))
    cell.data_type = "s"  # or "=1+1" would be a formula, and "#N/A" an error
    if bold:
        cell.font = Font(bold=True)
    return cell


def workbook(header: Sequence[str], columns: Sequence[Sequence[Any]], notes: Iterable[str]) -> bytes:
    """The notes have a sheet of their own, so that the table starts at A1."""
    if len(columns[0]) > MOST_ROWS:
        raise BinodalError(f"A workbook holds at most {MOST_ROWS} rows. Write CSV.")
    book = Workbook(write_only=True)
    sheet = book.create_sheet("table")
    sheet.freeze_panes = "A2"
    for k, name in enumerate(header, 1):
        sheet.column_dimensions[get_column_letter(k)].width = max(len(name) + 3, 13)
    sheet.append([_text(sheet, name, bold=True) for name in header])
    for row in zip(*columns, strict=True):
        sheet.append([(_text(sheet, value) if value else None) if isinstance(value, str) else value for value in row])
    if lines := [text for text in notes if text]:
        sheet = book.create_sheet("notes")
        for text in lines:
            sheet.append([_text(sheet, text)])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()
