"""Headers and fluids' names in German, French, Spanish and Portuguese, put into English."""

import re
from unicodedata import combining, normalize

# Tried in this order, inside words too, since German joins them.
_TERMS = {
    "density": "masse volumique|mass?a especifica|dichte|densite|densidade?|densita",
    "gauge": r"(?:ue?ber)(?=druck)|\brelative\b|\beffective\b|manometri(?:ca|que)|\bgage\b|\brelativa\b",
    "": "sa(?:e)?ttigungs?|siede|gesa(?:e)?ttigte?[rs]?|absolut[ao]?(?!e\\b)|absolue|spezifische?[rs]?|spez\\b|massique"
    r"|especific[oa]|specifique|molaire|molare[rs]?\b|saturac(?:ion|ao)|saturad[oa]|saturante?|sature\b|ebulli[ct]ion|ebulicao"
    r"|\b(?:de|del|da|do|du|des|der|la|le|el|von|en|em|bei)\b",
    "vaporization": "verdampfungs?|e?vapori[sz]ac(?:ion|ao)|evaporac(?:ion|ao)",
    "vapor": r"dampf(?:es)?|vapeur|gasfo(?:e)?rmig|\bgaz\b",
    "liquid": r"flu(?:e)?ssig(?:keit)?|liquid[eo]\b",
    "pressure": r"druck|pres+ione?\b|pressao",
    "temperature": r"temperatura?\b",
    "heat": r"wa(?:e)?rme|chaleur|calor\b",
    "latent": "latente",
    "enthalpy": "enthalpie|entalpia",
    "entropy": "entropie|entropia",
    "volume": "volumen",
}
_TERM = re.compile("|".join(f"({pattern})" for pattern in _TERMS.values()))

DITTO = ("", '"', "''", "〃")  # cells that repeat the one above
NAME_HEADER = re.compile("name|nom|nombre|nome")
FLUID_HEADER = re.compile(
    r"(fluid[eo]?|name|nom|nombre|nome|substance|substanz|su[bs]s?tancia|stoff|compound|compose|compuesto|composto|chemical"
    r"|component[e]?|species|refrigerante?|ka(e)?ltemittel|frigorigene|medium|formula|cas(no|nr|number|rn)?"
    r"|(std|standard)?inchi(key)?|iupac|common|synonym\d*)(name)?"
)
SOURCE_HEADER = re.compile(
    r"(data)?(sources?|ref(erence|erencia)?s?(no)?|authors?(year)?|autor(en|es)?|auteurs?|lit(erature?)?|citation"
    r"|set|series|study|lab(oratory)?|quelle|fuente|fonte)"
)
UNCERTAINTY = (
    r"uncertaint(?:y|ies)|uncert|unc|err(?:or)?|std[ ._]?(?:dev|err)|stdev|std|sd|(?:mess)?unsicherheit|incertitude"
    r"|incertidumbre|incerteza|sigma(?=[_(][^)]*[a-zA-Z])"
)
SUMMARY_ROW = re.compile(
    r"(grand|sub)?total|average|avg|mean|median|sum|std(dev)?|mittel(wert)?|durchschnitt|summe|moyenne|promedio|media"
)
_FLUIDS = {
    "water": "wasser eau agua acqua",
    "nitrogen": "stickstoff azote azoto",
    "oxygen": "sauerstoff oxigenio",
    "hydrogen": "wasserstoff hidrogenio",
    "helium": "helio",
    "ammonia": "ammoniak ammoniac amoniaco amonia",
    "carbon dioxide": "kohlendioxid kohlenstoffdioxid dioxydedecarbone dioxidodecarbono",
    "carbon monoxide": "kohlenmonoxid monoxydedecarbone monoxidodecarbono",
    "sulfur dioxide": "schwefeldioxid dioxydedesoufre dioxidodeazufre dioxidodeenxofre",
    "benzene": "benzol benceno",
    "toluene": "toluol",
    "argon": "argonio",
    "nitrogen ": "nitrogenio",
}


def without_accents(text: str) -> str:
    return "".join(letter for letter in normalize("NFKD", text) if not combining(letter))


def bare_word(text: str) -> str:
    """Its letters and digits alone, in lower case."""
    return re.sub(r"[\W_]", "", without_accents(text.lower()))


def in_english(text: str) -> str:
    """Of a header in lower case."""
    words = list(_TERMS)
    return _TERM.sub(
        lambda term: f" {words[(term.lastindex or 1) - 1]} ",
        re.sub(r"\b[dl]['’](?=[a-z]{3})", " ", without_accents(text)),
    )


def spelling(name: str) -> str:
    """What the spellings of one fluid's name share: methane, Methan, méthane and metano all give "metan"."""
    key = bare_word(name)
    key = next((re.sub(r"\W", "", english) for english, others in _FLUIDS.items() if key in others.split()), key)
    return re.sub(
        r"(?<=[a-z]{4})[aeo]$", "", key.replace("th", "t").replace("ph", "f").replace("y", "i").replace("chl", "cl")
    )
