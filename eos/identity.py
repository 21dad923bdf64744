"""Which compound a piece of text stands for, whether it is a CAS number, an InChI, a name or a formula."""

import json
import re
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import NamedTuple

from binodal.eos import compounds
from binodal.eos.catalogue import catalogue, known_fluid
from binodal.eos.fluid import Fluid
from binodal.eos.names import BLEND, MIXTURE, as_r_number, has_isomers, molecular_formula, name_key

_CAS = re.compile(r"(?:CAS[ :#-]*(?:RN|No\.?)?[ :]*)?0*(\d{2,7}-\d\d-\d)", re.IGNORECASE)
_INCHI = re.compile(r"(?:InChI=)?1S?/(\S+)|(?:InChIKey=)?([A-Z]{14}-[A-Z]{10}-[A-Z])")


class Evidence(IntEnum):
    """What an identity rests on, the weakest first."""

    FORMULA, SYNONYM, NAME, REGISTRY = range(4)


class Identity(NamedTuple):
    """Two texts mean one compound if their keys are equal. The key is the CAS number, wherever one is known."""

    key: str
    evidence: Evidence


def key_of(fluid: Fluid) -> str:
    """Of a catalogue fluid. A spin isomer has no CAS number."""
    return fluid.cas or fluid.name


@cache
def _by_inchi() -> dict[str, Fluid]:
    """`tools/make_inchis.py` writes the file."""
    listed = json.loads((Path(__file__).parent / "data" / "inchis.json").read_text(encoding="utf-8"))
    return {text.removeprefix("InChI=1S/"): each for each in catalogue() for text in listed.get(each.name, ())}


def identify(text: str) -> Identity | None:
    """By a CAS number, an InChI or the catalogue's names."""
    if cas := _CAS.fullmatch(text):
        return Identity(cas[1], Evidence.REGISTRY)
    if inchi := _INCHI.fullmatch(text):
        known = _by_inchi().get(code := inchi[1] or inchi[2])
        key = key_of(known) if known else compounds.cas_of_inchi(code)
        return Identity(key, Evidence.REGISTRY) if key else None
    if not 1 < len(text) < 120 or (found := known_fluid(text)) is None:
        return None
    is_formula = molecular_formula(text) == found.formula and name_key(text) not in map(name_key, found.aliases)
    return Identity(key_of(found), Evidence.FORMULA if is_formula and has_isomers(text) else Evidence.NAME)


def identify_by_synonym(text: str, common_only: bool = False) -> Identity | None:
    """By `chemicals`, whose rarer compounds take seconds to load. It gives mixtures the name of one component."""
    key = name_key(text)
    if len(text) > 200 or BLEND.fullmatch(as_r_number(key) or key) or MIXTURE.fullmatch(key):
        return None
    return Identity(cas, Evidence.SYNONYM) if (cas := compounds.find_cas(text, common_only)) else None


def keys_of(fluid: Fluid) -> set[str]:
    """Those of any fluid. One that the user made may be known by its name, or not at all."""
    if fluid.cas and (registered := identify(fluid.cas)):
        return {registered.key}
    keys = {each.key for each in map(identify, (fluid.name, *fluid.aliases)) if each}
    return keys or {each.key for each in [identify_by_synonym(fluid.name)] if each}


def is_spin_isomer(key: str) -> bool:
    return not _CAS.fullmatch(key)
