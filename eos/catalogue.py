"""Finding a fluid by name, alias, R-number, formula or CAS number."""

import json
import re
from collections import Counter, defaultdict
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any
from unicodedata import normalize

from binodal.core.errors import FluidError
from binodal.core.exports import public
from binodal.eos import compounds
from binodal.eos.fluid import Fluid

# ASHRAE numbers zeotropic blends from 400 and azeotropic ones from 500.
_BLEND = re.compile(r"r[45]\d\d[a-z]?|air|r729|ses36")
_ATOM = re.compile(r"([A-Z][a-z]?)(\d*)")


def _key(name: str) -> str:
    return re.sub(r"[\s\-‐‑–—_,()]", "", normalize("NFKC", name).casefold())


def hill_formula(formula: str) -> str | None:
    """A formula in Hill's order (CH3OH gives CH4O), or None if the text is not a formula."""
    if not formula or _ATOM.sub("", formula):
        return None
    atoms: Counter[str] = Counter()
    for symbol, count in _ATOM.findall(formula):
        atoms[symbol] += int(count or 1)
    first = [symbol for symbol in ("C", "H") if symbol in atoms and "C" in atoms]
    order = first + sorted(set(atoms) - set(first))
    return "".join(symbol + (str(atoms[symbol]) if atoms[symbol] > 1 else "") for symbol in order)


@cache
def catalogue() -> tuple[Fluid, ...]:
    """Every shipped fluid. `tools/make_catalogue.py` writes the file."""
    text = (Path(__file__).parent / "data" / "fluids.json").read_text(encoding="utf-8")
    return tuple(Fluid(**row) for row in json.loads(text))


def _names(entry: Fluid) -> list[str]:
    return [name for name in (entry.name, *entry.aliases, entry.cas, entry.reference) if name]


@cache
def _index() -> dict[str, list[Fluid]]:
    by_formula = defaultdict(list)
    for entry in catalogue():
        by_formula[_key(entry.formula or "")].append(entry)
    # A name outranks a formula: H2 is hydrogen, not a choice among its spin isomers.
    return {**by_formula, **{_key(name): [entry] for entry in catalogue() for name in _names(entry)}}


def _matches(name: str) -> list[Fluid]:
    hill = hill_formula(normalize("NFKC", name).strip())
    return _index().get(_key(name)) or _index().get(_key(hill or "")) or []


@public
def fluid(name: str | Fluid) -> Fluid:
    """Look up a fluid by name, alias, R-number, formula or CAS number; case, spaces and hyphens are free.

    With the `chemicals` extra, a name or CAS number that the catalogue lacks is looked up there.

    >>> fluid("r-134a").name, fluid("7732-18-5").name
    ('R134a', 'water')
    """
    if isinstance(name, Fluid):
        return name
    if not isinstance(name, str):
        raise FluidError(f"A fluid is given by its name or as a Fluid, not as {name!r}.")
    matches = _matches(name)
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise FluidError(f"{name!r} is ambiguous. Name one of: {', '.join(m.name for m in matches)}.")
    if _BLEND.fullmatch(_key(name)):
        raise FluidError(f"{name!r} is a blend, with a bubble line and a dew line. Binodal handles pure fluids.")
    if cas := compounds.find_cas(name):
        if _key(cas) not in _index():
            return compounds.load(cas)
        # Its synonyms are loose: "natural gas" is listed for methane, and "xylene" for one isomer.
        raise FluidError(f"Unknown fluid {name!r}. Did you mean {_index()[_key(cas)][0].name}?")
    raise FluidError(f"Unknown fluid {name!r}. {_advice(name)}")


def _advice(name: str) -> str:
    keys = get_close_matches(_key(name), _index(), n=6, cutoff=0.7)
    near = list(dict.fromkeys(entry.name for key in keys for entry in _index()[key]))[:3]
    if near:
        return f"Did you mean {' or '.join(near)}?"
    extra = "" if compounds.installed() else ", or install the `chemicals` extra for thousands more"
    return f"`binodal fluids` lists the catalogue. For another fluid give its Tc, pc and omega{extra}."


def search(query: str) -> list[Fluid]:
    """The fluids that a text names exactly, then those with a name that contains it."""
    partial = [e for e in catalogue() if any(_key(query) in _key(name) for name in _names(e))]
    return list(dict.fromkeys([*_matches(query), *partial]))


@public
def list_fluids(query: str | None = None) -> Any:
    """The shipped fluids as a DataFrame in SI, or those with `query` in a name, alias or CAS number.

    >>> list_fluids("xylene").name.tolist()
    ['m-xylene', 'o-xylene', 'p-xylene']
    """
    import pandas as pd

    rows = [entry._as_dict() for entry in (search(query) if query else catalogue())]
    return pd.DataFrame(rows, columns=list(catalogue()[0]._as_dict()))
