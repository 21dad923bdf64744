"""Tables that name their fluids: telling whose each row is, by columns of names or by titles between the rows."""

import html
import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from binodal.core.display import first_few
from binodal.core.errors import TableError
from binodal.core.lazy import lazy
from binodal.eos.catalogue import catalogue
from binodal.eos.fluid import Fluid
from binodal.eos.identity import Evidence, Identity, identify, identify_by_synonym, is_spin_isomer, key_of, keys_of
from binodal.tables.vocabulary import DITTO, FLUID_HEADER, NAME_HEADER, bare_word, spelling

_SAMPLE = 2000  # different cells by which a column without a header is judged
_UNNAMED = "rows without a name"
_MARKUP = re.compile(r"\x1b\[[\d;]*m|</?(b|i|em|strong|sub|sup)>|\*\*|`", re.IGNORECASE)

Cells = tuple[str, ...]


class Selection(NamedTuple):
    """Which rows to keep, or None for all, and what to tell of that."""

    kept: Any = None
    note: str = ""
    warning: str = ""


@cache
def _by_spelling() -> dict[str, Fluid]:
    return {spelling(each.name): each for each in catalogue()}


def identity_of(text: str) -> Identity | None:
    """In English or in another language, without asking `chemicals` for a name."""
    if found := identify(text):
        return found
    translated = _by_spelling().get(spelling(text)) if 1 < len(text) < 80 else None
    return Identity(key_of(translated), Evidence.NAME) if translated else None


class Wanted:
    """The fluid that a table is read for."""

    def __init__(self, fluid: Fluid) -> None:
        self.fluid, self._spellings = fluid, {spelling(name) for name in (fluid.name, *fluid.aliases)} - {""}

    @lazy
    def keys(self) -> set[str]:
        return keys_of(self.fluid) or {found.key for found in [identity_of(self.fluid.name)] if found}

    def is_spelt(self, text: str) -> bool:
        return spelling(text) in self._spellings

    def is_named(self, text: str) -> bool:
        found = identity_of(text) or (None if self.is_spelt(text) else identify_by_synonym(text, common_only=True))
        return found.key in self.keys if found and self.keys else self.is_spelt(text)


def _without_markup(cells: list[str]) -> list[str]:
    """A name that was copied from a page or a terminal is the same name."""
    plain = {cell: " ".join(html.unescape(_MARKUP.sub("", cell)).split()) for cell in set(cells)}
    return [plain[cell] for cell in cells]


def names_fluids(header: str) -> bool:
    return bool(FLUID_HEADER.fullmatch(bare_word(header)))


def _holds_fluids(cells: list[str], wanted: Wanted | None) -> bool:
    """For a column whose header does not say so."""
    names = list(dict.fromkeys(filter(None, cells)))[:_SAMPLE]
    unknown = [name for name in names if not (identity_of(name) or (wanted and wanted.is_spelt(name)))]
    if len(names) > 1 and 2 * len(unknown) > len(names):
        unknown = [name for name in unknown if not identify_by_synonym(name, common_only=True)]
    return bool(names) and 2 * len(unknown) <= len(names)


def _filled_down(columns: Sequence[list[str]]) -> Iterator[Cells]:
    """Empty cells and ditto marks repeat the row above, unless another cell shows that this is something else."""
    above: Cells = ("",) * len(columns)
    for cells in zip(*columns, strict=True):
        if cells != above and any(cell not in (*DITTO, before) for cell, before in zip(cells, above, strict=True)):
            above = cells
        yield above


class _Compound(NamedTuple):
    """What a row's names say. The key is an identity's if it `is_known`, and else their spelling."""

    key: str
    is_known: bool
    is_wanted: bool


def _identity(cells: Cells, sure: Cells, wanted: Wanted | None) -> Identity | None:
    """The best founded among a row's names. The `sure` ones are of columns that hold nothing but fluids."""
    found = [each for each in map(identity_of, cells) if each]
    firm = [each for each in found if each.evidence >= Evidence.NAME]
    if spin_isomer := next((each for each in firm if is_spin_isomer(each.key)), None):  # with hydrogen's CAS number
        return spin_isomer
    if len(keys := {each.key for each in firm}) > 1 and wanted and keys & wanted.keys:
        raise TableError(f"a row names two different compounds, as {' and as '.join(filter(identity_of, cells))}.")
    if firm:
        return max(firm, key=lambda each: each.evidence)
    if wanted and any(map(wanted.is_spelt, cells)) and not found:
        return None
    names = [cell for cell in cells if cell and not identity_of(cell)]
    synonyms = (identify_by_synonym(name, common_only=name not in sure) for name in names)
    # Isomers share a formula, so that counts only where there is no other name.
    return next(filter(None, synonyms), found[0] if found and not {*names} & {*sure} else None)


def _compound(cells: Cells, sure: Cells, wanted: Wanted | None) -> _Compound:
    identity = _identity(cells, sure, wanted)
    is_spelt = wanted is not None and any(map(wanted.is_spelt, cells))
    if identity is None:
        return _Compound(" ".join(map(spelling, sure if any(sure) else cells)), False, is_spelt)
    return _Compound(identity.key, True, identity.key in wanted.keys if wanted and wanted.keys else is_spelt)


def _shown(cells: Cells) -> str:
    """By a name rather than by a number."""
    numbers = [cell for cell in cells if (found := identity_of(cell)) and found.evidence == Evidence.REGISTRY]
    return next(filter(None, (cell for cell in cells if cell not in numbers)), next(iter(numbers), _UNNAMED))


def _is_surely_another(compound: _Compound, wanted: Wanted) -> bool:
    """A spin isomer's table is often headed as hydrogen's, and hydrogen's as the spin isomer's."""
    isotopes = ({key_of(each) for each in catalogue() if each.formula == formula} for formula in ("H2", "D2"))
    is_alike = any({compound.key, *wanted.keys} <= keys for keys in isotopes)
    return compound.is_known and bool(wanted.keys) and not is_alike


def rows_of(fluid: Fluid | None, columns: Sequence[tuple[str, list[str]]], titles: list[str]) -> Selection:
    """`columns` are the headers and cells of those that may name fluids, and `titles` each row's title, if any."""
    wanted = Wanted(fluid) if fluid else None
    columns = [(header, _without_markup(cells)) for header, cells in columns]
    naming = [each for each in columns if any(each[1]) and (names_fluids(each[0]) or _holds_fluids(each[1], wanted))]
    # A column that is headed only as "Name" may hold the names of samples or of points.
    is_sure = [not NAME_HEADER.fullmatch(bare_word(text)) or _holds_fluids(cells, wanted) for text, cells in naming]
    if by_titles := any(titles) and not any(is_sure):
        naming, is_sure = [("", titles)], [True]
    if not naming:
        return Selection()
    rows = list(_filled_down([cells for _, cells in naming]))
    compounds = {
        cells: _compound(cells, tuple(cell for cell, sure in zip(cells, is_sure, strict=True) if sure), wanted)
        for cells in dict.fromkeys(rows)
    }
    names: dict[str, str] = {}
    for cells, compound in compounds.items():
        names.setdefault(compound.key, _shown(cells))
    listing, own = first_few(list(names.values()), 20), {each.key for each in compounds.values() if each.is_wanted}
    if len({each.key for each in compounds.values() if each.is_wanted and each.is_known}) > 1:
        raise TableError(f"several of its compounds go by the name that was given: {listing}. Give a CAS number.")
    if own == set(names) or (wanted is None and len(names) == 1):
        return Selection()
    if wanted and own:
        kept = np.array([compounds[cells].key in own for cells in rows])
        rows_taken = f"{kept.sum()} rows" if kept.sum() > 1 else "one row"
        told = f"Took the {rows_taken} of {wanted.fluid.name}, of a table that holds {listing}."
        return Selection(kept, warning=told) if _UNNAMED in names.values() else Selection(kept, note=told)
    first = next(iter(compounds.values()))
    if len(names) > 1 and (any(is_sure) or any(each.is_known for each in compounds.values())):
        remedy = f"{fluid.name} is not among them" if fluid else "Name one as fluid="
        raise TableError(f"it holds several fluids: {listing}. {remedy}.")
    if wanted and not by_titles and _is_surely_another(first, wanted):
        raise TableError(f"it holds {listing}, which is not {wanted.fluid.name}. If the name is wrong, correct it.")
    taken_for = fluid.name if fluid else "one fluid"
    return Selection(warning=f"The table names {listing}, and all its rows were taken for {taken_for}.")
