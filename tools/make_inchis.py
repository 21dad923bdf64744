"""Write eos/data/inchis.json: each catalogue fluid's standard InChI and its key, from CoolProp or else `chemicals`."""

import json

import CoolProp.CoolProp as CP
from chemicals.identifiers import get_pubchem_db

from binodal.eos.catalogue import catalogue
from binodal.eos.fluid import Fluid
from tools.published import ROOT


def identifiers(fluid: Fluid) -> list[str]:
    """`chemicals` goes first, since it is keyed by the CAS number. Spin isomers have neither of their own."""
    if fluid.cas is None:
        return []
    if found := get_pubchem_db().search_CAS(fluid.cas):
        return [f"InChI=1S/{found.InChI}", found.InChI_key]
    info = json.loads(CP.get_fluid_param_string(fluid.reference, "JSON"))[0]["INFO"] if fluid.reference else {}
    return [info["INCHI_STRING"], info["INCHI_KEY"]] if info.get("INCHI_STRING", "").startswith("InChI=1S/") else []


def build() -> dict[str, list[str]]:
    return {each.name: found for each in catalogue() if (found := identifiers(each))}


if __name__ == "__main__":
    lines = ",\n".join(f"{json.dumps(name)}: {json.dumps(found)}" for name, found in build().items())
    (ROOT / "eos" / "data" / "inchis.json").write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")
