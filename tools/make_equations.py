"""Write eos/data/equations.json: the published coefficients of the reference equations, as CoolProp lists them."""

import json
from collections.abc import Iterator
from typing import Any

import CoolProp
import CoolProp.CoolProp as CP

from binodal.eos.reference.files.coolprop import read_json
from tools.corrections import correct
from tools.published import ROOT

Block = dict[str, Any]


def description(name: str) -> Block:
    return json.loads(CP.get_fluid_param_string(name, "JSON"))[0]


def names() -> list[str]:
    listed = CP.get_global_param_string("fluids_list").split(",")
    return sorted(name for name in listed if CP.get_fluid_param_string(name, "pure") == "true")


def terms(block: Block) -> Iterator[Block]:
    """A block of columns, term by term."""
    columns = {key: value for key, value in block.items() if isinstance(value, list)}
    return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))


def _melting(line: Block) -> Block:
    """Each part as p0 + Σ a [(T/T0 − k)^t − (1 − k)], up to T_max. Ice Ih's falls, so its T_max is its lowest T."""
    parts, falling = [], {}
    for part in line["parts"]:
        pairs = (
            [[part["a"], part["c"]]]
            if line["type"] == "Simon"
            else [[c["a"] * part["p_0"], c["t"]] for c in terms(part)]
        )
        k = int(line["type"] == "polynomial_in_Theta")
        found = {"T_max": part["T_max"], "T0": part["T_0"], "p0": part["p_0"], "k": k, "terms": pairs}
        if part["T_max"] > part["T_min"]:
            parts.append(found)
        else:
            falling = {"falling": found}
    return {"source": line["BibTeX"], "parts": parts, **falling}


def equation(name: str) -> Block:
    fluid = description(name)
    eos, extras = fluid["EOS"][0], fluid["ANCILLARIES"]
    sources = {"source": eos["BibTeX_EOS"], "ideal_source": eos["BibTeX_CP0"] or eos["BibTeX_EOS"]}
    found = sources | read_json(json.dumps(fluid)).coefficients()
    if line := extras.get("melting_line"):
        found["melting"] = _melting(line)
    if sigma := extras.get("surface_tension"):
        found["surface_tension"] = {"source": sigma["BibTeX"], **{key: sigma[key] for key in ("Tc", "a", "n")}}
    correct(name, found, eos["STATES"]["sat_min_liquid"]["p"])
    return found


if __name__ == "__main__":
    credit = (
        f"Collected from CoolProp {CoolProp.__version__} (MIT; Bell, Wronski, Quoilin & Lemort, 2014). "
        "Each source names the first author, journal and year of the paper that published the figures. "
        "Where CoolProp's figures are wrong, they are corrected."
    )
    entries = {"_credit": credit} | {name: equation(name) for name in names()}
    lines = ",\n".join(
        f"{json.dumps(key)}: {json.dumps(value, separators=(',', ':'))}" for key, value in entries.items()
    )
    (ROOT / "eos" / "data" / "equations.json").write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")
