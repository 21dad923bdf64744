"""Write eos/data/fluids.json from CoolProp and from table 1 of Velasco, Santos & White (2015)."""

import json
import math
import re
from collections import Counter
from typing import Any

import CoolProp
import CoolProp.CoolProp as CP

from binodal.eos.fluid import ATMOSPHERE
from binodal.eos.names import hill_formula
from tools.exact_reference import ExactReference
from tools.published import ROOT, table

Row = dict[str, Any]

# Table 1's fluids that CoolProp lacks. label: (name, formula, CAS number, aliases)
VELASCO_ONLY = {
    "Methylcyclohexane": ("methylcyclohexane", "C7H14", "108-87-2", []),
    "Propylcyclohexane": ("propylcyclohexane", "C9H18", "1678-92-8", ["n-propylcyclohexane"]),
    "Isooctane": ("isooctane", "C8H18", "540-84-1", ["2,2,4-trimethylpentane"]),
    "Nitrogen trifluoride": ("nitrogen trifluoride", "F3N", "7783-54-2", ["NF3"]),
    "R1216": ("R1216", "C3F6", "116-15-4", ["hexafluoropropylene"]),
    "RE245cb2": ("RE245cb2", "C3H3F5O", "22410-44-2", []),
    "RE245fa2": ("RE245fa2", "C3H3F5O", "1885-48-9", []),
    "RE347mcc": ("RE347mcc", "C4H3F7O", "375-03-1", ["HFE-7000"]),
}
ATOMIC_MASS = {"C": 12.011, "H": 1.008, "N": 14.007, "O": 15.999, "F": 18.998403}

# CoolProp's Ttriple is where these equations stop: a round figure, or far above the melting point.
NOT_TRIPLE = {
    *("CycloPropane", "DiethylEther", "HFE143m", "MethylLinoleate", "MethylLinolenate", "Propyne", "R114"),
    *("R1132(E)", "R1234ze(Z)", "R124", "R13", "R1336mzz(E)", "R13I1", "R14", "R21", "R236EA", "R40"),
}
R14_TRIPLE = 89.54  # K; the 98.94 of Velasco, Román & White (2009) is not the triple point
RENAMED = {
    **{name: name[:-2] + name[-2:].lower() for name in ("R227EA", "R236EA", "R236FA", "R152A")},
    **{name: name.lower() for name in ("CycloHexane", "CycloPropane", "IsoButane", "IsoButene", "EthylBenzene")},
    **{a + b: (a + b).lower() for a in ("Ortho", "Para") for b in ("Hydrogen", "Deuterium")},
    "R365MFC": "R365mfc",
    "R1224YDZ": "R1224yd(Z)",
    "Novec649": "Novec 649",
    "HFE143m": "RE143a",
    "Dichloroethane": "1,2-dichloroethane",
}
ALIASES = {
    "Acetone": ["propanone"],
    "CarbonDioxide": ["CO2"],
    "DimethylEther": ["CH3OCH3"],
    "Ethanol": ["ethyl alcohol", "C2H5OH", "CH3CH2OH"],
    "Ethylene": ["ethene"],
    "Helium": ["helium-4"],
    "Hydrogen": ["H2", "normal hydrogen"],
    "Deuterium": ["D2"],
    "HydrogenSulfide": ["hydrogen sulphide"],
    "IsoButane": ["R600a", "i-butane", "2-methylpropane"],
    "IsoButene": ["isobutylene"],
    "Isohexane": ["2-methylpentane"],
    "Isopentane": ["2-methylbutane"],
    "Methanol": ["methyl alcohol", "CH3OH"],
    "NitrousOxide": ["R744A"],
    "Propylene": ["propene"],
    "R13I1": ["trifluoroiodomethane"],
    "R14": ["CF4", "tetrafluoromethane"],
    "R1233zd(E)": ["R1233zd"],
    "R32": ["difluoromethane"],
    "R40": ["chloromethane"],
    "SulfurDioxide": ["R764", "sulphur dioxide"],
    "SulfurHexafluoride": ["sulphur hexafluoride"],
    "Water": ["steam"],
    "cis-2-Butene": ["cis-butene"],
    "trans-2-Butene": ["trans-butene"],
}


def display_name(name: str) -> str:
    if name in RENAMED or re.fullmatch(r"R[C\d].*|[MD\d]+", name):
        return RENAMED.get(name, name)
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name.removeprefix("n-")).lower()


def critical_constant(value: float) -> float:
    """CoolProp solves for its critical points, and gives 647.0959999999873 K for water.

    Round up such noise, so that neither the published figure nor CoolProp's lies above ours.
    """
    rounded = float(f"{value:.9g}")
    return rounded if 0 <= rounded / value - 1 < 1e-11 else value


def mended(listed: float, exact: Any) -> float:
    """CoolProp's figure, unless its own equation contradicts it."""
    return listed if abs(listed / exact - 1) < 1e-6 else float(exact)


def saturated(state: Any, T: float) -> tuple[float, ...]:
    """T, p and ΔHvap. Below 1 Pa, CoolProp's p is noisy, and the equation's at its vapor density is taken."""
    state.update(CP.QT_INPUTS, 0, T)
    liquid, vapor = state.saturated_liquid_keyed_output, state.saturated_vapor_keyed_output
    p = state.p() if state.p() >= 1 else vapor(CP.iZ) * vapor(CP.iDmolar) * state.gas_constant() * T
    exact = ExactReference(state.name()).saturation(T, 1 / liquid(CP.iDmolar), 1 / vapor(CP.iDmolar))
    values = T, mended(p, exact[0]), mended(vapor(CP.iHmolar) - liquid(CP.iHmolar), exact[3])
    return tuple(float(f"{value:.10g}") for value in values)


def identity(name: str) -> Row:
    """Name, formula, CAS number and aliases."""
    parent = re.sub("^(Ortho|Para)", "", name)  # spin isomers have no formula or CAS number of their own
    formula = re.sub(r"[_{}=]| \(\w+\)", "", CP.get_fluid_param_string(parent, "formula"))
    listed = json.loads(CP.get_fluid_param_string(name, "JSON"))[0]["INFO"]["ALIASES"]
    # CoolProp gives ethanol the alias C2H6O, which is dimethyl ether's formula too.
    names = [display_name(name), *ALIASES.get(name, []), name, *(a for a in listed if a != "C2H6O")]
    distinct: dict[str, str] = {}
    for alias in names:
        distinct.setdefault(re.sub(r"\W", "", alias).lower(), alias)
    return {
        "name": names[0],
        "aliases": list(distinct.values())[1:],
        "formula": hill_formula(formula),
        "cas": CP.get_fluid_param_string(name, "CAS") if parent == name else None,
    }


def from_coolprop(name: str) -> Row:
    state = CP.AbstractState("HEOS", name)
    Tc, pc, T_min = state.T_critical(), state.p_critical(), state.Ttriple()
    pc = mended(pc, ExactReference(name).critical_point(Tc, state.rhomolar_critical())[1])
    notes = [f"CoolProp {CoolProp.__version__}, equation {CP.get_BibTeXKey(name, 'EOS')}"]
    row = identity(name) | {"Tc": critical_constant(Tc), "pc": critical_constant(pc)}
    if 0.7 * Tc >= T_min:
        row["omega"] = round(-1 - math.log10(saturated(state, 0.7 * Tc)[1] / pc), 8)
        notes.append("ω from its vapor pressure at Tr = 0.7")
    else:
        row["omega"] = state.acentric_factor()
    row["molar_mass"] = float(f"{state.molar_mass():.10g}")
    lowest = saturated(state, T_min)
    if name not in NOT_TRIPLE:
        row["T_triple"], row["p_triple"], row["h_vap_triple"] = lowest
    if name == "R14":
        exact = ExactReference(name).saturation(R14_TRIPLE, 1 / 21300, 8.3 * R14_TRIPLE / 110)
        row["T_triple"], row["p_triple"] = R14_TRIPLE, float(f"{float(exact[0]):.4g}")
        notes.append("triple point from pychemqt, and its pressure from the equation, extrapolated")
    if name == "Helium":
        notes.append("the lambda point stands for the triple point")
    if lowest[1] <= ATMOSPHERE:
        state.update(CP.PQ_INPUTS, ATMOSPHERE, 0)
        row["T_boil"], _, row["h_vap_boil"] = saturated(state, state.T())
    return row | {"source": "; ".join(notes), "reference": name}


def from_velasco(label: str) -> Row:
    name, formula, cas, aliases = VELASCO_ONLY[label]
    printed = table("velasco_2015_table1").loc[label]
    atoms = Counter({symbol: int(count or 1) for symbol, count in re.findall(r"([A-Z])(\d*)", formula)})
    return {
        "name": name,
        "aliases": aliases,
        "formula": formula,
        "cas": cas,
        "Tc": printed.Tc_K,
        "pc": round(printed.pc_kPa * 1000, 3),
        "omega": printed.omega,
        "molar_mass": round(sum(ATOMIC_MASS[symbol] * count for symbol, count in atoms.items()) / 1000, 6),
        "source": "Velasco, Santos & White (2015), table 1 (NIST RefProp 9.1); molar mass from the formula",
    }


def build() -> list[Row]:
    names = CP.get_global_param_string("fluids_list").split(",")
    rows = [from_coolprop(name) for name in names if CP.get_fluid_param_string(name, "pure") == "true"]
    return sorted([*rows, *map(from_velasco, VELASCO_ONLY)], key=lambda row: row["name"].lower())


if __name__ == "__main__":
    lines = ",\n".join(json.dumps(row, ensure_ascii=False) for row in build())
    (ROOT / "eos" / "data" / "fluids.json").write_text(f"[\n{lines}\n]\n", encoding="utf-8")
