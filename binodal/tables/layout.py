"""Finding the table in a file: which reading, which rows are the header, and where the data starts."""

import re
from collections.abc import Collection, Iterator
from itertools import combinations, islice
from typing import NamedTuple

from binodal.core.errors import TableError
from binodal.core.units import gauge_unit, listed_unit
from binodal.eos.fluid import Fluid
from binodal.tables.fluids import Wanted
from binodal.tables.labels import Label, is_phase_only, read_label
from binodal.tables.numbers import is_blank, is_number
from binodal.tables.rows import SPACES, WIDE_SPACES, WORD, Reading, Row

_HEAD = 1000  # rows in which the table must start
_SAMPLE = 30  # rows of data by which a reading is judged
_MOST_TRIES = 5000  # cells of data for which a header is sought
_REACH = 6  # rows above the data that may belong to the header
_BRACKETED = r"(?:\((?:[^()]|\([^()]*\))*\)|\[[^\]]*\])"


class _TooWide(TableError):
    """Unlike other faults of one reading, it does not come from trying the wrong delimiter."""


class Merit(NamedTuple):
    """Ranks the ways to head a row of data, by these in turn."""

    asked: int  # columns that the caller named
    fits: bool  # every column has a label
    known: int  # points for labels with a role, a sure one and a unit
    few_rows: int
    few_comments: int
    nearness: int


class Score(NamedTuple):
    """Ranks the readings of one file, by these in turn."""

    has_header: bool
    asked: int = 0
    fits: bool = False
    readable: int = 0  # numbers in the sample that fall in a column
    known: int = 0


class Layout(NamedTuple):
    """`labels` is empty if there is no header."""

    reading: Reading
    labels: list[Label]
    header: list[Row]
    sample: list[Row]
    score: Score

    @property
    def width(self) -> int:
        return len(self.labels) or width_of(self.sample[0])


def is_empty(row: Row) -> bool:
    """Nothing in it but space, or a ruled line."""
    return all(isinstance(cell, str) and not cell.strip().strip("-=_:+|") for cell in row.cells)


def width_of(row: Row) -> int:
    """Cells up to the last number."""
    return max((k + 1 for k, cell in enumerate(row.cells) if is_number(cell)), default=0)


def _split_on_spaces(text: str, width: int) -> list[str]:
    """Header cells may hold spaces themselves: take the first way of splitting that fits the data."""
    words = [word.strip('"') for word in re.findall(rf'"[^"]*"|\S*?{_BRACKETED}\S*|\S+', text)]
    joined: list[str] = []
    for word in words:
        if joined and (word[:1] in "([/" or joined[-1].endswith("/") or listed_unit(word) or gauge_unit(word)):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    ways = [re.split(r"\s{2,}|\t", text.strip()), joined, re.findall(rf"\S[^(\[]*{_BRACKETED}", text), words]
    return next((way for way in ways if len(way) == width), joined if len(joined) > width else [])


def _by_position(text: str, data: str) -> list[str]:
    """For a line of a fixed-width header that leaves some columns empty, or spans several: what stands over each."""
    spans = [match.span() for match in WORD.finditer(data.expandtabs())]
    cells = [""] * len(spans)
    for chunk in re.finditer(r"\S+(?: \S+)*", text.expandtabs()):
        under = [k for k, (start, end) in enumerate(spans) if start < chunk.end() and chunk.start() < end]
        under = under or [min(range(len(spans)), key=lambda k: abs(sum(spans[k]) - sum(chunk.span())))]
        words = chunk[0].split()
        for k, word in zip(
            under,
            words if len(words) == len(under) > 1 and "(" not in chunk[0][1:] else [chunk[0]] * len(under),
            strict=True,
        ):
            cells[k] = f"{cells[k]} {word}".strip()
    return cells


def header_cells(row: Row, width: int, data: str = "") -> list[str]:
    """`data` is a line of the table, if that is separated by spaces."""
    if row.text:
        return _split_on_spaces(row.text, width) or (_by_position(row.text, data) if "  " in data.strip() else [])
    cells: list[str] = []
    for cell in (str(cell).strip() for cell in row.cells):
        # "Density (l, kg/m3)" is one cell, even in a comma-separated file that did not quote it.
        if cells and cells[-1].count("(") > cells[-1].count(")") and cell.count(")") > cell.count("("):
            cells[-1] += f", {cell}"
        else:
            cells.append(cell)
    return cells


def _stack(rows: list[list[str]]) -> list[Label]:
    """Join the rows of a header, column by column. A heading spans the phases listed under it."""
    width = max(map(len, rows))
    table = [row + [""] * (width - len(row)) for row in rows]
    for k in range(1, width):
        if any(is_phase_only(row[k]) for row in table[1:]):
            for row in table:
                row[k] = row[k] or (
                    row[k - 1] if row is table[0] or listed_unit(row[k - 1]) or not is_phase_only(row[k - 1]) else ""
                )
    labels = []
    for column in zip(*table, strict=True):
        parts = list(dict.fromkeys(part for part in column if not is_blank(part)))
        # Brackets keep a row of units from being read as part of the name.
        parts[1:] = [f"({part})" if listed_unit(part) or gauge_unit(part) else part for part in parts[1:]]
        labels.append(read_label(" ".join(parts)))
    while labels and not labels[-1].text and len(labels) > min(map(len, rows)):
        labels.pop()
    return labels


def _headers(above: list[Row], first: Row, named: Collection[str]) -> Iterator[tuple[Merit, list[Row], list[Label]]]:
    """Each choice of rows that could head this row of data, with its merit."""
    width = len(first.cells) if first.text else width_of(first)
    cells = [header_cells(row, width, first.text) for row in above]

    def is_title(row: list[str]) -> bool:
        return width > 1 and not any(row[1:])

    for size in (1, 2, 3):
        for chosen in combinations(range(len(above)), size):
            rows = [cells[k] for k in chosen]
            if not all(rows) or (size > 1 and any(map(is_title, rows[:-1]))):
                continue
            labels = _stack(rows)
            filled = [label for label, cell in zip(labels, first.cells, strict=False) if is_number(cell)]
            asked = sum(label.text.lower() in named for label in filled)
            if asked or any(label.role in ("T", "p") for label in filled):
                known = sum(bool(label.role) * (1 + label.sure + 2 * label.has_unit) for label in labels)
                header = [above[k] for k in chosen]
                fits = len(labels) >= width
                comments = sum(row.comment for row in header)
                yield Merit(asked, fits, known, -size, -comments, sum(chosen)), header, labels


def _numbers_under(labels: list[Label], row: Row) -> int:
    """How many of the row's numbers have a heading. None do, if the row does not line up with the header."""
    if width_of(row) > len(labels) or (row.text and len(row.cells) < len(labels)):
        return 0
    return sum(bool(label.text) and is_number(cell) for label, cell in zip(labels, row.cells, strict=False))


def _find(reading: Reading, named: Collection[str]) -> Layout | None:
    head = [row for row in islice(reading.rows(), _HEAD) if not is_empty(row)]
    numbers = [0 if row.comment else sum(map(is_number, row.cells)) for row in head]
    above: list[Row] = []
    fallback, tries = None, 0
    for k, row in enumerate(head):
        if not numbers[k]:
            above = [*above, row][-_REACH:]
            continue
        sample = [r for r, count in zip(head[k : k + _SAMPLE], numbers[k:], strict=False) if count]
        mostly_numbers = 2 * numbers[k] > sum(not is_blank(cell) for cell in row.cells)
        tries += len(row.cells) * bool(above)
        best = (
            max(_headers(above, row, named), key=lambda found: found[0], default=None) if tries < _MOST_TRIES else None
        )
        if best:
            merit, header, labels = best
            readable = sum(_numbers_under(labels, each) for each in sample)
            return Layout(reading, labels, header, sample, Score(True, merit.asked, merit.fits, readable, merit.known))
        if mostly_numbers:
            if fallback is None:
                cells = header_cells(above[-1], len(row.cells)) if above and not above[-1].comment else []
                labels = [read_label(cell) for cell in cells] if len(cells) >= width_of(row) else []
                fallback = Layout(
                    reading,
                    labels,
                    above[-1:] if labels else [],
                    sample,
                    Score(False, readable=sum(numbers[k : k + _SAMPLE])),
                )
            above = []
    if wide := next((row for row in head if row.width and not row.comment), None):
        raise _TooWide(f"on line {wide.line} {wide.too_wide}.")
    return fallback


def find_layout(readings: list[Reading], named: Collection[str], fluid: Fluid | None) -> Layout:
    """`named` holds the headers, in lower case, that the caller pointed to."""
    layouts, failure = [], TableError("it holds no rows of numbers.")
    for reading in readings:
        try:
            layouts.append(_find(reading, named))
        except TableError as error:  # with the wrong delimiter, quotation marks need not pair up
            failure = failure if isinstance(failure, _TooWide) else error
    found = [layout for layout in layouts if layout]
    if not found or (isinstance(failure, _TooWide) and not any(each.score.has_header for each in found)):
        raise TableError(" ".join([str(failure), *(each.lost for each in readings if each.lost)]))
    if fluid and len({layout.reading.sheet for layout in found}) > 1:
        is_named = Wanted(fluid).is_named
        found = [each for each in found if each.score.has_header and is_named(each.reading.sheet)] or found
    tables = [
        layout.reading.description for layout in found if layout.score.has_header and layout.reading.delimiter is None
    ]
    if len(tables) > 1:
        raise TableError(f"there is a table in {' and in '.join(tables)}. Choose one with sheet= (--sheet).")
    # Splitting on spaces fits almost anything, so it must do better than a real delimiter, not as well.
    return max(found, key=lambda layout: (*layout.score, layout.reading.delimiter not in (SPACES, WIDE_SPACES)))
