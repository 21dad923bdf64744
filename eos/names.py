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


def molecular_formula(text: str) -> str | None:
    """`hill_formula`, unless the text shows a structure, which its atoms alone would not settle."""
    text = normalize("NFKC", text).strip()
    hill, symbols = hill_formula(text), [symbol for symbol, _ in _ATOM.findall(text)]
    if hill and len(set(symbols)) < len(symbols) and re.match(r"C\d", hill) and hill not in _ONE_ISOMER:
        return None
    return hill
