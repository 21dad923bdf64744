"""The saturation properties of pure fluids in a ThermoML file, as rows."""

import re
from collections import Counter
from collections.abc import Iterator
from statistics import NormalDist
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from binodal.core.errors import TableError
from binodal.core.files import unicode_encoding
from binodal.tables.fluids import named_fluid
from binodal.tables.rows import Cell, Reading, Row

MAX_XML_BYTES = 50_000_000

# By ThermoML's name: our symbol, in which the phase may have a place, and the unit.
_QUANTITIES = {
    "Temperature, K": ("T", "K"),
    "Boiling temperature at pressure P, K": ("T", "K"),
    "Normal boiling temperature, K": ("T", "K"),
    "Pressure, kPa": ("p", "kPa"),
    "Vapor or sublimation pressure, kPa": ("p", "kPa"),
    "Molar enthalpy of vaporization or sublimation, kJ/mol": ("h_vap", "kJ/mol"),
    "Mass density, kg/m3": ("rho_{}", "kg/m3"),
    "Specific volume, m3/kg": ("rho_{}", "kg/m3"),
    "Amount density, mol/m3": ("rho_{}", "mol/m3"),
    "Molar volume, m3/mol": ("rho_{}", "mol/m3"),
}
_PHASES = {"Liquid": "liquid", "Gas": "vapor"}
_Point = dict[str, Cell]


def is_xml(data: bytes) -> bool:
    head = data[:4000].decode(unicode_encoding(data) or "latin-1", "ignore")
    return bool(re.match(r"[\ufeff\s]*<(\?xml|!--|!DOCTYPE|(\w+:)?DataReport)", head))


def _text(element: Element | None, path: str) -> str:
    found = (
        None
        if element is None
        else element.findtext("/".join(f"{{*}}{tag}" if tag.isalpha() else tag for tag in path.split("/")))
    )
    return " ".join((found or "").split())


def _root(data: bytes, encoding: str | None) -> Element:
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import fromstring

    if len(data) > MAX_XML_BYTES:
        raise TableError(f"it is larger than the limit of {MAX_XML_BYTES // 10**6} MB for ThermoML.")
    # An editor that saves it in another encoding leaves the declaration as it was.
    declared = re.search(rb"^[^>]*encoding=.(?!UTF|utf)([\w-]+)", data[:200])
    encoding = encoding or unicode_encoding(data) or (declared[1].decode() if declared else "cp1252")
    try:
        root: Element = fromstring(data.decode(encoding, "replace").lstrip("\ufeff \t\r\n"), forbid_dtd=True)
    except DefusedXmlException:
        raise TableError("it declares a document type or entities, which ThermoML has none of.") from None
    except (ParseError, LookupError) as error:
        raise TableError(f"it starts as XML, but is damaged ({error}).") from None
    if root.tag.rpartition("}")[2] != "DataReport":
        raise TableError("it is XML, but no ThermoML report. Save the table as .xlsx or CSV.")
    return root


def _key(element: Element) -> str:
    return _text(element, "RegNum/nOrgNum") or _text(element, "nCompIndex") or _text(element, "RegNum/nCASRNum")


def _compound_name(compound: Element) -> str:
    names = [
        " ".join((each.text or "").split())
        for tag in ("sCommonName", "sIUPACName")
        for each in compound.iterfind(f"{{*}}{tag}")
    ]
    return next(filter(named_fluid, names), names[0] if names else _text(compound, "sFormulaMolec"))


def _uncertainty(value: Element, definition: Element) -> float | None:
    """The standard one: the combined if there is one. An expanded one without a stated coverage has a factor of 2."""
    for tag in ("nCombStdUncertValue", "nCombExpandUncertValue", "nStdUncertValue", "nExpandUncertValue"):
        if (found := value.find(f".//{{*}}{tag}/..")) is None:
            continue
        prefix = "nComb" if "Comb" in tag else "n"
        number = _text(found, f"{prefix}UncertAssessNum")
        own = [
            each
            for each in definition.iter()
            if each is not definition and _text(each, f"{prefix}UncertAssessNum") == number
        ]
        stated = next(iter(own), None)
        level, factor = _text(stated, f"{prefix}UncertLevOfConfid"), _text(stated, f"{prefix}CoverageFactor")
        usual = 2.0 if level in ("", "95") else NormalDist().inv_cdf(0.5 + float(level) / 200)
        return float(_text(found, tag)) / (1.0 if "Std" in tag else float(factor or usual))
    return None


def _entry(name: str, phase: str, value: Element, tag: str, definition: Element) -> _Point:
    symbol, unit = _QUANTITIES[name]
    number, error = float(_text(value, tag)), _uncertainty(value, definition)
    if "olume" in name:
        number, error = 1 / number, error and error / number**2
    symbol = symbol.format(phase)
    return {f"{symbol} ({unit})": number, **({f"u({symbol}) ({unit})": error} if error else {})}


def _why_not(block: Element, definition: Element, name: str) -> str | None:
    phases = {_text(each, "ePhase") for each in block.iterfind("{*}PhaseID")}
    if len(block.findall("{*}Component")) != 1:
        return "in a mixture"
    if name not in _QUANTITIES or _text(definition, "ePresentation") not in ("", "Direct value, X"):
        return "which is not read"
    if phases != set(_PHASES):
        return (
            f"of {' and '.join(sorted(phases)).lower() or 'a phase'}{' alone' * (len(phases) == 1)}, not at saturation"
        )
    return None


def _points(block: Element, left_out: Counter[str]) -> Iterator[_Point]:
    fixed: _Point = {}
    for each in block.iterfind("{*}Constraint"):
        if (name := _text(each, "ConstraintID/ConstraintType/*")) in _QUANTITIES:
            fixed |= _entry(name, "", each, "nConstraintValue", each)
    variables = {_text(each, "nVarNumber"): each for each in block.iterfind("{*}Variable")}
    properties = {_text(each, "nPropNumber"): each for each in block.iterfind("{*}Property")}
    names = {key: _text(each, ".//ePropName") for key, each in properties.items()}
    refused = {key: _why_not(block, each, names[key]) for key, each in properties.items()}
    for row in block.iterfind("{*}NumValues"):
        point, conditions = _Point(), dict(fixed)
        for each in row.iterfind("{*}VariableValue"):
            definition = variables[_text(each, "nVarNumber")]
            if (name := _text(definition, "VariableID/VariableType/*")).startswith(("Temperature, K", "Pressure, kPa")):
                conditions |= _entry(name, "", each, "nVarValue", definition)
        for each in row.iterfind("{*}PropertyValue"):
            key = _text(each, "nPropNumber")
            why = refused[key] or ("given only as a limit" if not _text(each, "nPropValue") else None)
            if not why and "T (K)" not in conditions and _QUANTITIES[names[key]][0] != "T":
                why = "without a temperature"
            if why:
                left_out[f"{names[key].partition(',')[0].lower()}, {why}"] += 1
                continue
            phase = _PHASES.get(_text(properties[key], "PropPhaseID/ePropPhase"), "liquid")
            point |= _entry(names[key], phase, each, "nPropValue", properties[key])
            point |= {"p (kPa)": 101.325} if names[key].startswith("Normal") else {}
        if point:
            yield conditions | point


def _rows(points: list[_Point]) -> list[Row]:
    headers = sorted({key for point in points for key in point}, key=lambda key: (key != "T (K)", key))
    cells: list[list[Any]] = [headers, *([point.get(key, "") for key in headers] for point in points)]
    return [Row(line, row) for line, row in enumerate(cells)]


def thermoml(data: bytes, encoding: str | None) -> Reading:
    """Its points are numbered from 1, in place of lines."""
    root, left_out, points = _root(data, encoding), Counter[str](), []
    compounds = {_key(each): _compound_name(each) for each in root.iterfind("{*}Compound")}
    source = f"{_text(root, 'Citation/sAuthor').partition(',')[0]} {_text(root, 'Citation/yrPubYr')}".strip()
    try:
        for block in root.iterfind("{*}PureOrMixtureData"):
            names = {"Fluid": compounds[_key(block.findall("{*}Component")[0])]} | (
                {"Source": source} if source else {}
            )
            points += [point | names for point in _points(block, left_out)]
    except (LookupError, ValueError, ZeroDivisionError) as error:
        raise TableError(f"its ThermoML is damaged ({error!r}).") from None
    notes = [f"Left out {count} value{'s' * (count > 1)} of {what}." for what, count in left_out.items()]
    if not points:
        raise TableError(" ".join(["it holds no saturation property of a pure fluid.", *notes]))
    notes += ["Expanded uncertainties were divided by their coverage factor, which is 2 unless stated."] * any(
        key.startswith("u(") for point in points for key in point
    )
    rows = _rows(points)
    return Reading(lambda: iter(rows), "ThermoML, with its points counted as lines", "<", notes=tuple(notes))
