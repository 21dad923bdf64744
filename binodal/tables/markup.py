"""Tables in LaTeX and in JSON, as rows."""

import json
import re
from collections.abc import Iterator
from functools import partial

from binodal.core.errors import TableError
from binodal.saturation.saturate import Saturation
from binodal.tables.rows import MAX_COLUMNS, Cell, Reading, Row

_GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"
_RULES = re.compile(
    rf"\\begin\{{(?:tabular|longtable|array)[*x]?\}}\s*(?:\[\w\])?(?:[ \t]*{_GROUP}(?![ \t]*&)){{0,2}}"
    rf"|\\(?:c|cmid)(?:line|rule)(?:\(\w*\))?{_GROUP}"
    rf"|\\(?:caption|label|noalign|rowcolor|footnotemark|tnote){_GROUP}|\\(?:hline|\w+rule|addlinespace|endhead)\b|^\s*\[[\d.]+\w+\]"
)
_WORDS = {
    **{"pm": "±", "times": "×", "cdot": "·", "circ": "°", "degree": "°", "textdegree": "°", "prime": "'", "rho": "ρ"},
    **{
        "varrho": "ρ",
        "Delta": "Δ",
        "vartheta": "θ",
        "theta": "θ",
        "celsius": "°C",
        "degreeCelsius": "°C",
        "kelvin": "K",
    },
    **{
        "pascal": "Pa",
        "bar": "bar",
        "joule": "J",
        "mole": "mol",
        "gram": "g",
        "kilogram": "kg",
        "metre": "m",
        "meter": "m",
    },
    **{"litre": "L", "liter": "L", "kilo": "k", "mega": "M", "milli": "m", "centi": "c", "deci": "d", "per": "/"},
    **{"cubed": "3", "log": "log ", "ln": "ln ", "sigma": "σ", "quad": " ", "mu": "µ", "micro": "µ", "delta": "δ"},
}


def _latex_cell(text: str) -> str:
    text = re.sub(r"\\cubic\s*((?:\\(?:centi|deci))?\\met(?:re|er))", r"\1\\cubed ", text[:500])
    text = re.sub(r"\\(?:si|unit)" + _GROUP, r" \1 ", text)
    text = re.sub(r"\\(?:phantom|hphantom|hspace)" + _GROUP + r"|(?<=[\d.])\$?\^\{?[a-z*]\}?", "", text)
    text = re.sub(r"\\([A-Za-z]+) ?", lambda word: _WORDS.get(word[1], ""), text.replace("{,}", ","))
    text = re.sub(r"\\[,;: ]|~", " ", text)
    return " ".join(re.sub(r"\^(?=°|')", "", re.sub(r"[${}]|\\!?", "", text)).replace("--", "-").split())


def _beyond_the_limit(width: int) -> tuple[str, ...]:
    return (f"Of its {width} columns, those beyond the limit of {MAX_COLUMNS} were left out.",) * (width > MAX_COLUMNS)


def _latex_rows(text: str) -> Iterator[Row]:
    line = 1
    for chunk in re.sub(r"(?<!\\)%.*", "", text).replace("\\tabularnewline", "\\\\").split("\\\\"):
        first = line + chunk[: max(chunk.find("&"), 0)].count("\n")
        line += chunk.count("\n")
        if (start := chunk.rfind("\\begin{")) >= 0:
            chunk = chunk[start:]
        cells: list[Cell] = []
        for cell in re.split(r"(?<!\\)&", _RULES.sub("", chunk[:20_000].partition("\\end{")[0]))[:MAX_COLUMNS]:
            span = re.search(r"\\multicolumn\{(\d\d?)\}" + _GROUP, cell)
            bare = re.sub(r"\\multi(?:column|row)" + _GROUP * 2, "", cell)
            cells += [_latex_cell(bare)] * (int(span[1]) if span else 1)
        yield Row(first, cells)


def latex(text: str) -> Reading | None:
    head = text[:200_000]
    if "&" in head and (
        "\\begin{tabular" in head or "\\begin{longtable" in head or re.search(r"\\\\[ \t]*(\\hline)?\r?$", head, re.M)
    ):
        width = 1 + max(row.count("&") for row in text.split("\\\\"))
        return Reading(partial(_latex_rows, text), "a LaTeX table", "&", notes=_beyond_the_limit(width))
    return None


def records(text: str) -> Reading | None:
    """A JSON list of records. Only where every key is one of ours, as in our own output, are they taken as SI."""
    if not re.match(r"\s*\[\s*\{", text):
        return None
    try:
        items = json.loads(text)
        all_keys = list(dict.fromkeys(key for item in items for key in item))
        keys = all_keys[:MAX_COLUMNS]
        body = [[item.get(key) for key in keys] for item in items]
    except (ValueError, RecursionError, TypeError, AttributeError) as error:
        raise TableError(f"it starts as JSON, but is no list of records ({error}).") from None
    ours = set(keys) <= {*Saturation._fields, "below_triple_point", "datum", "model"}
    units = {name: field.unit for name, field in Saturation._fields.items() if ours and field.unit}

    def rows() -> Iterator[Row]:
        yield Row(1, [f"{key} [{units[key]}]" if key in units else key for key in keys])
        for line, values in enumerate(body, 2):
            yield Row(line, [float(v) if type(v) in (int, float) else "" if v is None else str(v) for v in values])

    description = "Binodal's JSON, which is in SI" if ours else "JSON"
    return Reading(rows, description, "{", notes=_beyond_the_limit(len(all_keys)))
