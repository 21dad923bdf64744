"""Numbers as they are written in tables: with a decimal point or comma, with grouped digits or an uncertainty."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import repeat
from unicodedata import normalize

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import TableError
from binodal.tables.rows import Cell

_BLANKS = {"", "-", "--", "---", "—", "–", "na", "n/a", "#n/a", "nan", "null", "none", "undefined", "?"}
_PLAIN = re.compile(r" *-?[0-9]+([.,][0-9]*)?([eE][+-]?[0-9]+)? *")
_EXPONENT = r"(?:e[+-]?\d+)?"
_WRITTEN = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+|\d+)(?:[{mark}](?:\d{{3}} )*\d*)?|[{mark}]\d+){_EXPONENT}"
    )
    for mark, group in ((".", ","), (",", "."))
}


def _tidy(text: str) -> str:
    text = re.sub(r"(?<=10)([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)", r"^\1", text)
    text = normalize("NFKC", text).strip().lower().removeprefix("'").removeprefix('="').removesuffix('"')
    text = re.sub("[−–]", "-", text.replace("’", "'"))
    # An uncertainty: 1.23(4), 1.23 ± 0.04, or (1.23 ± 0.04)e5.
    text = re.sub(r"^\((.*?)\s*(?:±|\+/?-)[^()]*\)", r"\1", text)
    text = re.sub(r"(?<=[\d.])(?: ?\([\d.,]+\)|\s*(?:±|\+/?-)\s*[\d.,][\d., ]*%?$)", "", text)
    # Without brackets, an exponent on the uncertainty alone may be meant for both.
    text = re.sub(r"(e[+-]?\d+)\s*(?:±|\+/?-)\s*[\d.,]+e[+-]?\d+$", r"\1", text)
    return re.sub(r"(?<=[\d.])(d|\s*[x×*·]\s*10\^)(?=[+-]?\d+$)", "e", text)


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip().lower() in _BLANKS


def _readings(cell: Cell) -> dict[str, float]:
    """The cell's value under each decimal mark that makes sense of it."""
    if not isinstance(cell, str):
        return dict.fromkeys(_WRITTEN, cell)
    text = _tidy(cell.strip()) if len(cell.strip()) < 80 else ""
    return {
        mark: float(re.sub(rf"[^\de+\-{mark}]", "", text).replace(",", "."))
        for mark, pattern in _WRITTEN.items()
        if pattern.fullmatch(text)
    }


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_PLAIN.fullmatch(cell) or _readings(cell))


def decimal_mark(cells: Iterable[Cell], delimiter: str | None) -> str | None:
    """The mark that the cells agree on, or None if they leave it open."""
    marks, commas = set(), False
    for cell in cells:
        if len(found := _readings(cell)) == 1:
            marks |= set(found)
        commas = commas or (bool(found) and "," in str(cell))
    if marks:
        return marks.pop() if len(marks) == 1 else None
    # Without a comma in sight, 1.234 is what it seems, except in the semicolon files of decimal-comma lands.
    return None if commas or delimiter == ";" else "."


def _value(cell: Cell, line: int, mark: str | None) -> float:
    try:  # nearly every cell is a plain number
        if mark == "." or not isinstance(cell, str):
            return float(cell)
        if mark == "," and "." not in cell:
            return float(cell.replace(",", "."))
    except ValueError:
        pass
    found = {} if is_blank(cell) else _readings(cell)
    if mark not in found and len(set(found.values())) > 1:
        raise TableError(
            f"on line {line}, {str(cell).strip()!r} may be {found['.']:g} or {found[',']:g}. "
            'Say which is the decimal mark: decimal="." or decimal="," (--decimal).'
        )
    return found.get(mark or "", next(iter(found.values()), math.nan))


def parse(cells: Sequence[Cell], lines: Sequence[int], mark: str | None) -> Array:
    """The cells' values, NaN where there is no number. A cell that could be two numbers is an error."""
    values = np.fromiter(map(_value, cells, lines, repeat(mark)), float, len(cells))
    return np.where(np.isfinite(values), values, np.nan)


def uncertainty(cell: str, mark: str | None) -> float:
    """The one written in a number's cell, or NaN."""
    text = normalize("NFKC", re.sub(r"(?<=10)([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)", r"^\1", cell)).strip()
    if not is_number(cell):
        return math.nan
    if found := re.fullmatch(r"\(.*?(?:±|\+/?-)([^()]*)\)(.*)", text):
        return _value(found[1].strip() + found[2], 0, mark)
    if found := re.search(r"(?:±|\+/?-)\s*(.*?)\s*(%?)$", text):
        return _value(found[1], 0, mark) * (abs(_value(cell, 0, mark)) / 100 if found[2] else 1)
    if found := re.fullmatch(r"(.*?) ?\(([\d.,]+)\)(.*)", text):
        decimals = len(re.sub(r"\D", "", found[1].partition(mark or ".")[2])) if found[2].isdecimal() else 0
        return _value(found[2] + found[3], 0, mark) / 10**decimals
    return math.nan
