"""From a file's bytes to rows of cells. A file offers one reading for each delimiter or sheet."""

import codecs
import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from binodal.core.errors import TableError

MAX_BYTES = 500_000_000
_UNPACKED_LIMIT = 4 * MAX_BYTES  # a workbook's XML takes about four times the room of the same CSV

SPACES = " "
_DELIMITERS = ("\t", ";", ",", "|", SPACES)
_COMMENT = re.compile(r"\s*(#+|//|%|!)\s*")
_INLINE_COMMENT = re.compile(r"\s+#\s.*")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

Cell = str | float


class Row(NamedTuple):
    """`text` is the whole line of a file separated by spaces, whose header must be split another way."""

    line: int
    cells: list[Cell]
    comment: bool = False
    text: str = ""


class Reading(NamedTuple):
    """One way to cut a file into rows. `rows()` starts again from the top."""

    rows: Callable[[], Iterator[Row]]
    description: str
    delimiter: str | None = None


def readings(path: Path, encoding: str | None, sheet: str | None) -> list[Reading]:
    size = path.stat().st_size
    if size <= MAX_BYTES:
        with path.open("rb") as file:
            data = file.read() if size else file.read(MAX_BYTES + 1)  # a pipe has no size
        size = len(data)
    if size > MAX_BYTES:
        raise TableError(f"it is larger than the limit of {MAX_BYTES // 10**6} MB. Thin it out or split it.")
    if data.startswith(b"PK\x03\x04"):
        return _sheets(data, sheet)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise TableError("it is an old or password-protected Excel file. Save it as .xlsx or CSV.")
    if sheet is not None:
        raise TableError("a sheet was named, but this is not an .xlsx workbook.")
    encoding = encoding or _encoding(data)
    try:
        text = data.decode(encoding)
    except (LookupError, UnicodeError) as error:
        raise TableError(f"it cannot be read as {encoding} ({error}). Give encoding= (--encoding).") from None
    if "\0" in text.rstrip("\0"):
        raise TableError("it is neither text nor an .xlsx workbook.")
    clean = text.rstrip("\0\x1a").replace("\ufeff", "").encode("utf-8", "replace")
    names = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", SPACES: "spaces"}
    return [Reading(partial(_text_rows, clean, d), f"{encoding}, separated by {names[d]}", d) for d in _DELIMITERS]


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4000]
    for encoding, upper_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if upper_bytes.count(0) > len(head) / 3:
            return encoding
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return _code_page(data)
    return "utf-8"


def _code_page(data: bytes) -> str:
    """Digits are the same in every code page. What matters is °, ² and ³, so try the pages that show them."""
    import charset_normalizer

    head = data[:100_000]
    guess = charset_normalizer.from_bytes(head).best()
    pages = ["cp1252", *([guess.encoding] if guess else []), "cp850", "mac_roman", "cp932", "cp936"]
    for page in [*pages, "latin-1"]:
        try:
            text = data.decode(page)
        except UnicodeDecodeError:
            continue
        if re.search(r"[°º] ?[CFRKcfrk]\b|℃|[mt][²³]", text[:100_000]):
            return page
    for page in ("cp1252", *pages[1:2]):
        if "\ufffd" not in data.decode(page, "replace"):
            return page
    return "latin-1"


def _text_rows(data: bytes, delimiter: str) -> Iterator[Row]:
    lines = enumerate(io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline=None), 1)
    for number, line in lines:
        comment = _COMMENT.match(line) if not line.startswith(("#N/A", "#DIV", "#VALUE")) else None
        if comment:
            line = line[comment.end() :]
        elif "#" in line and '"' not in line:
            line = _INLINE_COMMENT.sub("", line)
        cells: list[Cell]
        if delimiter == SPACES:
            cells = [cell.strip('"') for cell in re.findall(r'"[^"]*"|[^ \t\n]+', line)]
        elif '"' not in line or comment:
            cells = list(line.rstrip("\n").split(delimiter))
        else:
            # A quoted cell may hold line breaks, as a spreadsheet's two-line header does.
            opened = re.compile(rf'(^|{re.escape(delimiter)}) *"([^"]|"")*$')
            for _ in range(100):
                if line.count('"') % 2 == 0 or not opened.search(line):
                    break
                line += next(lines, (0, '"'))[1]
            else:
                raise TableError(f"the quotation mark that opens on line {number} is never closed.")
            try:
                cells = list(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))
            except csv.Error:
                cells = [line]
        yield Row(number, cells, bool(comment), line if delimiter == SPACES else "")


def _sheets(data: bytes, wanted: str | None) -> list[Reading]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        book = (
            None
            if unpacked > _UNPACKED_LIMIT
            else openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        )
    except Exception as error:  # noqa: BLE001 (openpyxl passes on whatever its parsers raise)
        raise TableError(f"it is damaged, or is not an .xlsx workbook ({error}). Save it as .xlsx or CSV.") from None
    if book is None:
        raise TableError(f"unpacked, it is larger than the limit of {_UNPACKED_LIMIT // 10**6} MB. Thin it out.")

    def rows(title: str) -> Iterator[Row]:
        book[title].reset_dimensions()  # some programs record a wrong size
        try:
            for number, values in enumerate(book[title].iter_rows(values_only=True), 1):
                cells = [float(v) if type(v) in (int, float) else "" if v is None else str(v) for v in values]
                first = str(cells[0]) if cells else ""
                yield Row(number, cells, first.startswith("# "))
        except (SyntaxError, ValueError, KeyError, zipfile.BadZipFile) as error:
            raise TableError(f"sheet {title!r} is damaged ({error}).") from None

    titles = [sheet.title for sheet in book.worksheets if wanted is not None or sheet.sheet_state == "visible"]
    if wanted is not None and wanted not in titles:
        raise TableError(f"it has no sheet {wanted!r}, only {', '.join(map(repr, titles))}.")
    return [Reading(partial(rows, title), f"sheet {title!r}") for title in titles if wanted in (None, title)]
