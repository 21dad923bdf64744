"""Tables that hold several fluids: telling whose each row is, by a column of names or by titles between the rows."""

import re
from collections.abc import Sequence
from functools import cache

import numpy as np

from binodal.core.display import first_few
from binodal.core.errors import TableError
from binodal.eos.catalogue import catalogue, known_fluid
from binodal.eos.fluid import Fluid
from binodal.tables.vocabulary import spelling

_CAS = re.compile(r"\d{2,7}-\d\d-\d")


@cache
def _by_spelling() -> dict[str, Fluid]:
    return {spelling(each.name): each for each in catalogue()}


def named_fluid(text: str) -> Fluid | None:
    return known_fluid(text) or _by_spelling().get(spelling(text)) if 1 < len(text) < 80 else None


def is_name_of(text: str, fluid: Fluid) -> bool:
    if (found := named_fluid(text)) is not None and found in (fluid, named_fluid(fluid.name)):
        return True
    return spelling(text) in {spelling(name) for name in (fluid.name, fluid.cas or "?", *fluid.aliases)}


def rows_of(fluid: Fluid | None, columns: Sequence[tuple[bool, list[str]]]) -> tuple[np.ndarray | None, str, bool]:
    """Which rows to keep, or None for all; a note; and whether that is a warning.

    Each of `columns` is whether its header says that it names the fluid, and its cells. An empty one repeats the last.
    """
    naming = []
    for headed, cells in columns:
        names = list(dict.fromkeys(filter(None, cells)))
        known = sum(
            bool(_CAS.fullmatch(name) or named_fluid(name) or (fluid and is_name_of(name, fluid)))
            for name in names[:2000]
        )
        if names and (headed or 2 * known >= min(len(names), 2000)):
            naming.append((known, names, cells))
    if not naming:
        return None, "", False
    own = [{name for name in names if fluid and is_name_of(name, fluid)} for _, names, _ in naming]
    best = max(range(len(naming)), key=lambda k: (bool(own[k]), naming[k][0] > 0, len(naming[k][1])))
    (known, names, cells), wanted = naming[best], own[best]
    listing = first_few(names, 20)
    if wanted == set(names) or (fluid is None and len(names) == 1):
        return None, "", False
    if not wanted and (len(names) == 1 or not known):
        return (
            None,
            f"The table names {listing}, and all its rows were taken for {fluid.name if fluid else 'one fluid'}.",
            True,
        )
    if fluid is None or not wanted:
        remedy = f"{fluid.name} is not among them" if fluid else "Name one as fluid="
        raise TableError(f"it holds several fluids: {listing}. {remedy}.")
    filled = np.maximum.accumulate(np.where([bool(cell) for cell in cells], np.arange(len(cells)), 0))
    keep = np.array([cell in wanted for cell in cells])[filled]
    return keep, f"Took the {keep.sum()} rows of {fluid.name}, of a table that holds {listing}.", False
