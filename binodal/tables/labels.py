"""What a column's header says: which quantity, and in which unit."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from binodal.core.units import DENSITY, ENERGY, ENTROPY, PRESSURE, TEMPERATURE, VOLUME, Unit, gauge_unit, listed_unit
from binodal.tables.vocabulary import in_english

# The quantities that a column can hold, and the kinds of unit that go with each.
KINDS = {
    "T": (TEMPERATURE,),
    "p": (PRESSURE,),
    "h_vap": (ENERGY,),
    "v_liquid": (VOLUME, DENSITY),
    "v_vapor": (VOLUME, DENSITY),
    "h_liquid": (ENERGY,),
    "h_vapor": (ENERGY,),
    "s_liquid": (ENTROPY,),
    "s_vapor": (ENTROPY,),
    "s_vap": (ENTROPY,),
}
PHASELESS = "v"  # a volume or a density that does not say whose it is

_FILLER = {
    *("sat", "saturated", "saturation", "of", "in", "the", "specific", "spec", "sp", "molar", "mass", "abs"),
    *("absolute", "exp", "experimental", "measured", "meas", "boiling", "point", "phase", "ref"),
}
_LIQUID, _VAPOR = "(l|liq|liquid|f|')", "(v|vap|vapou?r|g|gas|steam|'')"
_CHANGE = "(fg|lv|lg|vapou?ri[sz]ation|evap|evaporation)"
_H, _V, _RHO = "(h|enthalpy)", "(v|vol|volume)", "(rho|ρ|d|dens|density)"
_S = "(s|entropy)"
_SIZE = f"({_V}|{_RHO})"

# A label is recognised only as a whole, so "Internal Energy of Vaporization" is not an enthalpy.
_PATTERNS = {
    "T": "(t|temp|temperature)(s|sat|b)?",
    "p": "(gauge)?(vap|vapou?r)?(gauge)?(p|pres|press|pressure)(s|sat|v|vap|vapou?r)?(gauge)?|vp",
    "h_vap": f"(delta|δ|d)(v|vap)?{_H}(v|vap|{_CHANGE})?|{_H}(vap|{_CHANGE})|{_CHANGE}({_H}|heat)"
    f"|(latent(heat|{_H})?|(heat|{_H})latent){_CHANGE}?|heat{_CHANGE}",
    "v_liquid": f"{_SIZE}{_LIQUID}|{_LIQUID}{_SIZE}",
    "v_vapor": f"{_SIZE}{_VAPOR}|{_VAPOR}{_SIZE}",
    "h_liquid": f"{_H}{_LIQUID}|{_LIQUID}{_H}",
    "h_vapor": f"{_H}{_VAPOR}|{_VAPOR}{_H}",
    "s_vap": f"(delta|δ|d)(v|vap)?{_S}(v|vap|{_CHANGE})?|{_S}(vap|latent|{_CHANGE})|{_CHANGE}{_S}",
    "s_liquid": f"{_S}{_LIQUID}|{_LIQUID}{_S}",
    "s_vapor": f"{_S}{_VAPOR}|{_VAPOR}{_S}",
    PHASELESS: _SIZE,
}
# Names that give a quantity only together with a unit: other languages' words, and "... of water".
_LOOSE = {
    TEMPERATURE: ("T", "temperatu[a-z]{1,2}|температура|温度|θ|ϑ"),
    PRESSURE: ("p", "druk|tryck|давление|圧力|压力"),
    ENERGY: ("h_vap", f"r|{_CHANGE}"),
}
_SYMBOL = "[tp](sat|s)?|(v|h|s|rho|ρ)(f|g|fg|l|v|lv|'|'')|r|θ"  # as it follows a name: "Enthalpy of liquid, hf"
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # full-width forms, as East Asian keyboards type
_BRACKETS = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]|\{([^{}]*)\}")
_WITH_UNCERTAINTY = re.compile(
    r"(?<=\S)\s*(?:±|\+/-)\s*(?:[uσδΔ]_?(?:\(\w+\)|\w*)|SD|s\.d\.)(?=\s*[(\[/,])"
)  # "p ± u(p) / kPa"


def _known(text: str | None) -> Unit | None:
    return (listed_unit(text) or gauge_unit(text)) if text else None


class Label(NamedTuple):
    """`unit` is as written, known or not. `sure` is False where the name alone would not say what the column is."""

    text: str
    role: str | None = None
    unit: str | None = None
    sure: bool = True
    stem: str = ""

    @property
    def is_density(self) -> bool:
        return bool(re.search("rho|ρ|d", self.stem.replace("liquid", "")))

    @property
    def has_unit(self) -> bool:
        return self.unit is not None and _known(self.unit) is not None


def _stem(text: str) -> str:
    text = normalize("NFKC", text.replace("″", "''").replace("∆", "Δ")).lower().replace("′", "'").replace('"', "''")
    text = in_english(text.replace("`", "")).replace("’", "'")
    return "".join(word for word in re.findall(r"[^\W_]+|'+|±", text) if word not in _FILLER)


def is_phase_only(text: str) -> bool:
    """Whether it reads like "Sat. liquid", which needs the heading above it."""
    return bool(re.fullmatch(f"({_LIQUID}|{_VAPOR}|{_CHANGE}|latent)({_SYMBOL})?", _stem(_BRACKETS.sub("", text))))


def _splits(text: str) -> Iterator[tuple[str, str | None]]:
    """Ways to part the label into a name and a unit, the likeliest first."""
    pieces = [piece.strip() for groups in _BRACKETS.findall(text) for piece in re.split("[,;]", "".join(groups))]
    words = [piece for piece in pieces if piece and (not _stem(piece) or is_phase_only(piece))]
    others = [piece for piece in pieces if piece and piece not in words]
    outside = _BRACKETS.sub(" ", text)
    if len(others) == 1:
        yield " ".join([outside, *words]), others[0]
    elif len(pieces) == 1 and not others:  # "Temp (F)" is Fahrenheit, though "h (f)" is the liquid's
        yield outside, pieces[0]
    if others:
        return
    name = " ".join([*words, outside])
    for cut in re.finditer(r"^|[\s_/,:.\-]+|(?=[°º℃℉])", name):
        tail = name[cut.end() :].strip()
        for unit in (tail, re.sub(r"_per_|_|\s+", "/", tail)):
            # T_r is as likely a reduced temperature as one in Rankine.
            if _known(unit) and name[cut.start() :].lower() != "_r":
                yield name[: cut.start()], unit
                break
        else:
            if ", " in cut.group() and tail and _role(_stem(name[: cut.start()])) in ("T", "p"):
                yield name[: cut.start()], tail
    yield name, None


def readings_of(text: str) -> list[tuple[str, str | None]]:
    """What a header may mean, as a name in English without filler and a unit, the likeliest first."""
    return [(_stem(name), unit) for name, unit in _splits(text)]


def _role(stem: str) -> str | None:
    return next((role for role, pattern in _PATTERNS.items() if re.fullmatch(pattern, stem)), None)


def header_key(name: str | int) -> str:
    """A header as the caller wrote it, in the form in which it is matched with a label's lower-case text."""
    return " ".join(str(name).split()).lower()


@lru_cache(maxsize=4096)
def read_label(text: str) -> Label:
    text = " ".join(text.translate(_NARROW).split())
    if len(text) > 120:
        return Label(text)
    text, written = re.sub(r"(?<![A-Za-z])([CF])[°º]", r"°\1", text), text
    text = _WITH_UNCERTAINTY.sub(" ", text)
    bare = re.sub(r"\*\*(?!\d|-)|^\*|\*$|\$", "", text)  # Markdown's emphasis and mathematics
    label = _read(bare)._replace(text=written)
    for shorter in () if label.role and label.has_unit else _without_symbols(bare):
        if (other := _read(shorter)).role and other.has_unit:
            return other._replace(text=written)
    return label


def _without_symbols(text: str) -> Iterator[str]:
    """The label with its unit last, and with only one of its name and its symbol."""
    for piece in sorted(
        re.finditer(rf"{_BRACKETS.pattern}|[^\s()\[\],]+(?:[ ·][K°]\w?\b)?", text), key=lambda m: -len(m[0])
    ):
        unit = next((group for group in piece.groups() if group), piece[0])
        if _known(unit) and len(piece[0]) > 1:
            words = re.findall(r"[^\s()\[\],/]+", f"{text[: piece.start()]} {text[piece.end() :]}")
            yield f"{' '.join(words)} [{unit}]"
            symbols = [word for word in words if re.fullmatch(_SYMBOL, _stem(word))]
            yield f"{' '.join(word for word in words if word not in symbols)} [{unit}]"
            if len(symbols) == 1 and is_phase_only(" ".join(word for word in words if word not in symbols)):
                yield f"{symbols[0]} [{unit}]"


def _read(text: str) -> Label:
    if text == "r":  # the latent heat, as German tables have it; only a capital is Rankine
        return Label(text, "h_vap", sure=False, stem="r")
    splits = readings_of(text)
    for stem, unit in splits:
        role, known = _role(stem), _known(unit)
        if (
            role
            and (known is None or known.kind in KINDS.get(role, (VOLUME, DENSITY)))
            and not (known is None and unit and is_phase_only(unit))
        ):
            return Label(text, role, unit, stem=stem)
    for stem, unit in splits:
        known = _known(unit)
        if known and known.kind in _LOOSE:
            role, words = _LOOSE[known.kind]
            subject = _stem(re.split(r"(?i) (of|de|di|von) ", text)[0])
            if (not stem and role != "h_vap") or any(
                re.fullmatch(f"{words}|{_PATTERNS[role]}", name) for name in (stem, subject)
            ):
                return Label(text, role, unit, sure=False, stem=stem)
    return Label(text, None, splits[0][1] if splits else None)
