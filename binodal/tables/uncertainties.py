"""What measurements carry beside their values: uncertainties, in a column or in the value's cell, and sources."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, starmap
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import BinodalError
from binodal.core.units import DENSITY, Unit, gauge_unit, listed_unit
from binodal.eos.fluid import Fluid
from binodal.tables import numbers
from binodal.tables.columns import FileColumn, position
from binodal.tables.labels import KINDS, PHASELESS, Label, header_key, read_label
from binodal.tables.rows import Cell, as_text
from binodal.tables.vocabulary import DITTO, SOURCE_HEADER, UNCERTAINTY, bare_word

SOURCE = "source"
KEYS = (*(f"u_{role}" for role in KINDS), SOURCE)

_COVERAGE = re.compile(r"[(\[,;]?\s*(?:\bk\s*=\s*(\d(?:[.,]\d+)?)|(?<![\d.])(95)\s*%?(?: ?CI)?)\s*[)\]]?")
_PER_CENT = re.compile(r"(?i)%|\b(?:per ?cent|pct)\b|_pct\b|^(?:100|10\^?2)\s*[·*×]?\s*")
_SYMBOL = re.compile(r"(?P<letter>[uUσ])(?:_?(?P<kind>rel|c,?r|[cr])(?![a-z]{2}))?(?P<rest>.*)")
_WORD = re.compile(rf"(?i)±|\+/?-|(?<![^\W_])(?:{UNCERTAINTY})(?![^\W_])")
_RECASED = re.compile(r"\b(K(PA|pa|G|g|J|j)|M(PA|pa|OL|ol|MHG|mhg)|PA|BAR|ATM|Atm)\b")
_QUALIFIER = re.compile(r"(?i)(?<![^\W_])(expanded|rel(?:ative)?|standard|combined|abs(?:olute)?|of|in)(?![^\W_])\.?")


class Stated(NamedTuple):
    """What a header says. Without `role` it is of the column before it, and without `unit` in that column's unit."""

    role: str | None = None
    unit: str | None = None
    fraction: float = 0.0  # of the value, for each unit of a relative uncertainty
    coverage: float = 1.0


def _subject(text: str) -> tuple[str | None, str | None] | None:
    """The role and the unit in what is left of a header."""
    text = re.sub(r"\(\s*\)|\[\s*\]", "", text).strip(" _.,:/")
    if not text or listed_unit(text.strip("()[] ")) or gauge_unit(text.strip("()[] ")):
        return None, text.strip("()[] ") or None
    label = read_label(re.sub(r"^\(([^()]*)\)", r"\1 ", text))
    return (label.role, label.unit) if label.role and label.sure else None


def stated_by(label: Label) -> Stated | None:
    """None unless it heads uncertainties. Internal energies, as in "uf" and "u (kJ/kg)", are none."""
    text = normalize("NFKC", re.sub(r"[${}]", "", label.text))
    k = _COVERAGE.search(text)
    text, per_cent = _PER_CENT.subn("", _COVERAGE.sub("", text).strip())
    text, divided = re.subn(r"(\(([^()]+)\))\s*/\s*\2(?!\w)", r"\1", text)
    words = {word.lower()[:3] for word in _QUALIFIER.findall(text)}
    if _WORD.search(text):
        subject = _subject(re.sub(r"\b[uU]\b", "", _QUALIFIER.sub(" ", _WORD.sub(" ", text))))
        expanded, relative = "exp" in words or bool(re.search(r"\bU\b", text)), "rel" in words
    elif symbol := _SYMBOL.fullmatch(text):
        subject, rest = _subject(symbol["rest"]), symbol["rest"].strip()
        expanded, relative = symbol["letter"] == "U", "r" in (symbol["kind"] or "")
        if subject and subject[0] in (None, PHASELESS) and not (per_cent or (subject[0] and rest.startswith("("))):
            return None
    else:
        return None
    if subject is None:
        return None
    coverage = float(k[1].replace(",", ".")) if k and k[1] else 2.0 if k or expanded else 1.0
    fraction = 0.01 if per_cent else float(bool(relative or divided) and subject[1] is None)
    return Stated(None if subject[0] == PHASELESS else subject[0], subject[1], fraction, coverage)


def with_shared_units(labels: list[Label]) -> list[Label]:
    """One unit may stand for a value and for its uncertainty after it, as in "P uP (bar)"."""

    def completed(label: Label, after: Label) -> Label:
        stated = stated_by(after) if label.role and label.unit is None else None
        is_its_own = stated and stated.unit and not stated.fraction and stated.role in (None, label.role)
        return label._replace(unit=stated.unit) if stated and is_its_own else label

    return [*starmap(completed, pairwise(labels)), *labels[-1:]]


def has_lost_its_case(header: str) -> bool:
    """Whether a capital U may be no more than the style of a header in capitals."""
    return bool(re.match(r"U(?!95|[Nn])", header) and _RECASED.search(header) and not _COVERAGE.search(header))


def find_columns(
    labels: list[Label],
    usable: Mapping[str, list[FileColumn]],
    named: Mapping[str, str | int],
    units: Mapping[str, str],
) -> dict[str, tuple[int, Stated]]:
    """By the frame's name for it, each column's number and what its header, or the caller, says of it."""
    roles = {column.number: role for role, each in usable.items() for column in each}
    found: dict[str, tuple[int, Stated]] = {}
    given = {key: position(labels, key, wanted) for key, wanted in named.items() if key in KEYS}
    for k, label in enumerate(labels):
        if k in roles or k in given.values():
            continue
        if SOURCE_HEADER.fullmatch(bare_word(label.text)):
            found.setdefault(SOURCE, (k, Stated()))
        elif stated := stated_by(label):
            # The column before it may have been read as another quantity than its header says.
            follows = stated.role is None or (k > 0 and stated.role == labels[k - 1].role and k - 1 in roles)
            if (role := roles.get(k - 1) if follows else stated.role) in usable:
                found.setdefault(f"u_{role}", (k, stated))
    found |= {key: (k, stated_by(labels[k]) or Stated(unit=labels[k].unit)) for key, k in given.items()}
    by_header = {header_key(key): text for key, text in units.items()}
    for key, (k, stated) in found.items():
        if text := units.get(key) or by_header.get(labels[k].text.lower()):
            found[key] = k, stated._replace(unit=text, fraction=0.01 * (text == "%"))
    return found


def _size(unit: Unit, fluid: Fluid | None) -> float:
    return float(unit._replace(zero=0.0).to_si(1.0, fluid))


def in_si(
    printed: Array, stated: Stated, role: str, column: FileColumn, values: Array, fluid: Fluid | None
) -> tuple[Array, str] | str:
    """The standard uncertainties of `values`, and how they were understood; or why they cannot be."""
    if np.any(printed < 0):
        return "some of its numbers are negative, so they are no uncertainties"
    how = (
        "a standard uncertainty" if stated.coverage == 1 else f"an expanded uncertainty, divided by {stated.coverage:g}"
    )
    printed = np.where(printed > 0, printed / stated.coverage, np.nan)
    if stated.fraction:
        size = "in per cent" if stated.fraction < 1 else "as a fraction"
        return printed * stated.fraction * np.abs(values), f"{size} of {role}, taken as {how}"
    unit = listed_unit(stated.unit) or gauge_unit(stated.unit) if stated.unit else column.unit
    try:
        if unit is None or unit.kind not in KINDS[role]:
            return f'{stated.unit!r} is no unit of {role}. Give units={{"u_{role}": ...}} (--unit u_{role}=...)'
        printed = printed * _size(unit, fluid) * (values**2 if unit.kind == DENSITY else 1)
    except BinodalError:
        return "it is on a mass basis, which needs the molar mass"
    return printed, f"in {stated.unit or f'{column.unit_text} like its value'}, taken as {how}"


def in_cells(cells: Sequence[Cell], mark: str | None) -> Array | None:
    """From cells such as "1.23 ± 0.04" and "1.23(4)", in their own unit. A few brackets are rather footnotes."""
    marked = [
        k for k, cell in enumerate(cells) if isinstance(cell, str) and ("±" in cell or "(" in cell or "+" in cell)
    ]
    found = np.full(len(cells), np.nan)
    found[marked] = [numbers.uncertainty(str(cells[k]), mark) for k in marked]
    bracketed = [k for k in marked if str(cells[k]).strip()[1:].count("(")]
    if bracketed and 2 * len(bracketed) < sum(not numbers.is_blank(cell) for cell in cells):
        found[bracketed] = np.nan
    return found if np.isfinite(found).any() else None


def source_names(cells: Sequence[Cell]) -> Iterator[str]:
    """An empty cell or a ditto mark repeats the one above."""
    last = ""
    for cell in cells:
        text = as_text(cell)
        last = last if text in DITTO else text
        yield last
