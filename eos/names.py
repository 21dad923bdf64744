"""Other ways in which people name fluids, and names that belong to no pure fluid. Keys are as `name_key` gives them."""

import re
from collections import Counter
from unicodedata import normalize

_ATOM = re.compile(r"([A-Z][a-z]?)(\d*)")
_REFRIGERANT = re.compile(r"(?:h?c?f[co]|hc|pfc|freon|refrigerant)r?(c?\d+[a-z0-9]*)")

# ASHRAE numbers zeotropic blends from 400 and azeotropic ones from 500.
BLEND = re.compile(r"r[45]\d\d[a-z]?|air|r729|ses36")
MIXTURE = re.compile(
    r"l[pn]g|cng|ngl|(liquefied|compressed)?(natural|petroleum|bio|syn|synthesis|town|coal|flue|fuel|landfill|auto)gas"
    r"|(bio)?diesel(fuel|oil)?|gasoline|petrol|petroleum(ether)?|keros[ei]ne|paraffin(oil|wax)?|naphtha|ligroin|mapp(gas)?"
    r"|jet(fuel|a1?)|jp\d|rp[12]|avgas|(crude|fuel|mineral|heating|gas|silicone)oil|(white|mineral|methylated)spirits?"
    r"|turpentine|(sea|salt)water|brine|vinegar|antifreeze|(dry|moist|humid|liquid)air|xylenes?|hexanes|btx|dowtherma"
    r"|therminol.*|formalin|bleach|rubbingalcohol|(hydrochloric|muriatic|hydrofluoric)acid|e85"
)

TRADE_NAMES = {
    "fc72": "perfluorohexane",
    "fc87": "perfluoropentane",
    "pf5060": "perfluorohexane",
    "novec1230": "Novec 649",
}

# Those that the catalogue's aliases lack, as ThermoML files and journals write them.
SYSTEMATIC_NAMES = {
    "1-butene": "but-1-ene",
    "acetone": "propan-2-one; 2-propanone",
    "carbonyl sulfide": "carbon oxide sulfide",
    "cis-2-butene": "(Z)-2-butene; (Z)-but-2-ene",
    "diethyl ether": "ethoxyethane",
    "dimethyl ether": "methoxymethane",
    "ethylene oxide": "oxirane",
    "heavy water": "deuterium oxide",
    "isobutene": "2-methylpropene; 2-methylprop-1-ene",
    "m-xylene": "1,3-dimethylbenzene",
    "methyl palmitate": "methyl hexadecanoate",
    "methyl stearate": "methyl octadecanoate",
    "neopentane": "2,2-dimethylpropane",
    "o-xylene": "1,2-dimethylbenzene",
    "p-xylene": "1,4-dimethylbenzene",
    "perfluorobutane": "decafluorobutane",
    "perfluorohexane": "tetradecafluorohexane",
    "perfluoropentane": "dodecafluoropentane",
    "propylene": "prop-1-ene",
    "propylene glycol": "propane-1,2-diol",
    "R11": "trichlorofluoromethane",
    "R113": "1,1,2-trichloro-1,2,2-trifluoroethane",
    "R114": "1,2-dichloro-1,1,2,2-tetrafluoroethane",
    "R115": "chloropentafluoroethane",
    "R116": "hexafluoroethane",
    "R12": "dichlorodifluoromethane",
    "R1216": "hexafluoropropene",
    "R123": "2,2-dichloro-1,1,1-trifluoroethane; 1,1-dichloro-2,2,2-trifluoroethane",
    "R1234yf": "2,3,3,3-tetrafluoropropene; 2,3,3,3-tetrafluoroprop-1-ene; 2,3,3,3-tetrafluoro-1-propene",
    "R1234ze(E)": "trans-1,3,3,3-tetrafluoropropene; (E)-1,3,3,3-tetrafluoroprop-1-ene",
    "R1234ze(Z)": "cis-1,3,3,3-tetrafluoropropene; (Z)-1,3,3,3-tetrafluoroprop-1-ene",
    "R124": "2-chloro-1,1,1,2-tetrafluoroethane; 1-chloro-1,2,2,2-tetrafluoroethane",
    "R1243zf": "3,3,3-trifluoropropene",
    "R125": "pentafluoroethane; 1,1,1,2,2-pentafluoroethane",
    "R13": "chlorotrifluoromethane",
    "R134a": "1,1,1,2-tetrafluoroethane",
    "R141b": "1,1-dichloro-1-fluoroethane",
    "R142b": "1-chloro-1,1-difluoroethane",
    "R143a": "1,1,1-trifluoroethane",
    "R152a": "1,1-difluoroethane",
    "R21": "dichlorofluoromethane",
    "R218": "octafluoropropane",
    "R22": "chlorodifluoromethane",
    "R227ea": "1,1,1,2,3,3,3-heptafluoropropane",
    "R23": "trifluoromethane",
    "R236ea": "1,1,1,2,3,3-hexafluoropropane",
    "R236fa": "1,1,1,3,3,3-hexafluoropropane",
    "R245ca": "1,1,2,2,3-pentafluoropropane",
    "R245fa": "1,1,1,3,3-pentafluoropropane",
    "R365mfc": "1,1,1,3,3-pentafluorobutane",
    "R41": "fluoromethane",
    "RC318": "octafluorocyclobutane",
    "tetrahydrofuran": "oxolane",
    "toluene": "methylbenzene",
}

# Molecular formulas with one stable compound, besides those with one carbon atom or none.
_ONE_ISOMER = {"C2H6", "C2H4", "C2H2", "C3H8", "C2F6", "C2F4", "C2HF5", "C2H5F", "C2ClF5", "C3F8", "C2HF3", "C2H3Cl"}

STRUCTURES = {
    "1,2-dichloroethane": "CH2ClCH2Cl ClCH2CH2Cl",
    "1-butene": "CH2=CHCH2CH3 CH3CH2CH=CH2 CH2=CHC2H5",
    "acetone": "CH3COCH3 (CH3)2CO CH3C(O)CH3",
    "butane": "CH3CH2CH2CH3 CH3(CH2)2CH3 C2H5C2H5",
    "decane": "CH3(CH2)8CH3 CH3CH2CH2CH2CH2CH2CH2CH2CH2CH3",
    "diethyl ether": "C2H5OC2H5 CH3CH2OCH2CH3 (C2H5)2O",
    "dimethyl carbonate": "CH3OCOOCH3 (CH3O)2CO",
    "dimethyl ether": "(CH3)2O H3COCH3",
    "ethanol": "HOCH2CH3 HOC2H5",
    "ethylbenzene": "C6H5C2H5 C6H5CH2CH3",
    "ethylene oxide": "CH2OCH2 CH2CH2O (CH2)2O",
    "heptane": "CH3(CH2)5CH3 CH3CH2CH2CH2CH2CH2CH3",
    "hexane": "CH3(CH2)4CH3 CH3CH2CH2CH2CH2CH3",
    "isobutane": "CH(CH3)3 (CH3)3CH",
    "isobutene": "CH2=C(CH3)2 (CH3)2C=CH2",
    "isopentane": "(CH3)2CHCH2CH3",
    "methylcyclohexane": "C6H11CH3",
    "neopentane": "C(CH3)4",
    "nonane": "CH3(CH2)7CH3 CH3CH2CH2CH2CH2CH2CH2CH2CH3",
    "octane": "CH3(CH2)6CH3 CH3CH2CH2CH2CH2CH2CH2CH3",
    "pentane": "CH3(CH2)3CH3 CH3CH2CH2CH2CH3",
    "propylene": "CH3CH=CH2 CH2=CHCH3",
    "propylene glycol": "CH3CH(OH)CH2OH",
    "propyne": "CH3CCH",
    "toluene": "C6H5CH3 CH3C6H5",
    "R113": "CCl2FCClF2 CClF2CCl2F CFCl2CF2Cl CF2ClCFCl2",
    "R114": "CClF2CClF2 CF2ClCF2Cl",
    "R1132a": "CH2=CF2 CF2=CH2",
    "R1216": "CF3CF=CF2 CF2=CFCF3",
    "R123": "CHCl2CF3 CF3CHCl2",
    "R1234yf": "CH2=CFCF3 CF3CF=CH2",
    "R124": "CHClFCF3 CF3CHClF CF3CHFCl CHFClCF3",
    "R1243zf": "CH2=CHCF3 CF3CH=CH2",
    "R134a": "CH2FCF3 CF3CH2F CF3CFH2 CFH2CF3",
    "R141b": "CH3CCl2F CCl2FCH3 CH3CFCl2",
    "R142b": "CH3CClF2 CClF2CH3 CH3CF2Cl",
    "R143a": "CH3CF3 CF3CH3",
    "R152a": "CH3CHF2 CHF2CH3 CH3CF2H",
    "R227ea": "CF3CHFCF3 CF3CFHCF3",
    "R236ea": "CF3CHFCHF2 CHF2CHFCF3",
    "R236fa": "CF3CH2CF3",
    "R245ca": "CHF2CF2CH2F CH2FCF2CHF2",
    "R245fa": "CF3CH2CHF2 CHF2CH2CF3",
    "R365mfc": "CF3CH2CF2CH3 CH3CF2CH2CF3",
    "RE143a": "CH3OCF3 CF3OCH3",
    "RE245cb2": "CF3CF2OCH3 CH3OCF2CF3",
    "RE245fa2": "CHF2OCH2CF3 CF3CH2OCHF2",
    "RE347mcc": "C3F7OCH3 CF3CF2CF2OCH3 CH3OCF2CF2CF3",
}


def name_key(name: str) -> str:
    return re.sub(r"[\s\-‐‑–—_,()=]", "", normalize("NFKC", name).casefold())


def as_r_number(key: str) -> str | None:
    """HFC-134a and Freon 12 are R134a and R12. FC-72 and its like are trade names, with numbers of their own."""
    match = _REFRIGERANT.fullmatch(key)
    return f"r{match[1]}" if match and not key.startswith("fc") else None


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


def has_isomers(formula: str) -> bool:
    """Whether several compounds may have these atoms."""
    hill = hill_formula(normalize("NFKC", formula).strip()) or ""
    return bool(re.match(r"C\d", hill)) and hill not in _ONE_ISOMER


def molecular_formula(text: str) -> str | None:
    """`hill_formula`, unless the text shows a structure, which its atoms alone would not settle."""
    text = normalize("NFKC", text).strip()
    hill, symbols = hill_formula(text), [symbol for symbol, _ in _ATOM.findall(text)]
    return None if hill and len(set(symbols)) < len(symbols) and has_isomers(hill) else hill
