"""From a file's bytes to rows of cells. A file offers one reading for each delimiter or sheet."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from binodal.core.errors import DataWarning, TableError, warn
from binodal.core.files import unicode_encoding
from binodal.tables.markup import latex, records
from binodal.tables.numbers import is_number
from binodal.tables.rows import MAX_BYTES, MAX_COLUMNS, MAX_LINE, SPACES, WIDE_SPACES, WORD, Cell, Reading, Row
from binodal.tables.thermoml import is_xml, thermoml
from binodal.tables.workbooks import sheets

_COMMENT = re.compile(r"\s*(#+|//|%|!)\s*")
_LONGEST_HEADER = 4000
_INLINE_COMMENT = re.compile(r"\s#\s.*")


def readings(path: Path, encoding: str | None, sheet: str | None) -> list[Reading]:
    size = path.stat().st_size
    if size <= MAX_BYTES:
        with path.open("rb") as file:
            data = file.read() if size else file.read(MAX_BYTES + 1)  # a pipe has no size
        size = len(data)
    if size > MAX_BYTES:
        raise TableError(f"it is larger than the limit of {MAX_BYTES // 10**6} MB. Thin it out or split it.")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        if encoding is not None:
            warn("A workbook states its own encoding, so the one given is not used.", DataWarning)
        return sheets(data, sheet)
    if sheet is not None:
        raise TableError("a sheet was named, but this is not a workbook.")
    if is_xml(data):
        return [thermoml(data, encoding)]
    encoding = encoding or unicode_encoding(data) or _code_page(data)
    try:
        text = data.decode(encoding)
    except (LookupError, UnicodeError) as error:
        raise TableError(f"it cannot be read as {encoding} ({error}). Give encoding= (--encoding).") from None
    if "\0" in text.rstrip("\0"):
        raise TableError("it is neither text nor a workbook.")
    text = text.rstrip("\0\x1a").replace("\ufeff", "")
    if marked_up := records(text) or latex(text):
        return [marked_up]
    clean = text.encode("utf-8", "replace")
    _require_short_lines(clean)
    names = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", SPACES: "spaces"}
    names |= {WIDE_SPACES: "runs of spaces"} if re.search(r"\d[.,]\d{3} \d{1,3}\b(?![.,]\d)", text[:200_000]) else {}
    return [Reading(partial(_text_rows, clean, d), f"{encoding}, separated by {name}", d) for d, name in names.items()]


def _require_short_lines(data: bytes) -> None:
    letters = np.frombuffer(data, np.uint8)
    ends = np.concatenate([[-1], np.flatnonzero((letters == 10) | (letters == 13)), [len(data)]])
    if (longest := int(np.diff(ends).max())) > MAX_LINE:
        raise TableError(
            f"it has a line of {longest - 1} bytes, and the limit is {MAX_LINE}. A table has one row to a line."
        )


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
            line = line[comment.end() :][:_LONGEST_HEADER]
        elif "#" in line and '"' not in line:
            line = _INLINE_COMMENT.sub("", line)
        cells: list[Cell]
        if delimiter == SPACES:
            cells = [cell.strip('"') for cell in WORD.findall(line)]
        elif delimiter == WIDE_SPACES:
            cells = list(re.split(r"[ \t]{2,}|\t", line.strip()))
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
        if len(cells) > MAX_COLUMNS and "".join(map(str, cells[MAX_COLUMNS:])).strip():
            yield Row(number, ["too many cells"], bool(comment), width=len(cells) * any(map(is_number, cells)))
        else:
            text = line[:_LONGEST_HEADER] if delimiter in (SPACES, WIDE_SPACES) else ""
            yield Row(number, cells[:MAX_COLUMNS], bool(comment), text)
