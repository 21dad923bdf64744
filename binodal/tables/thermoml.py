"""The saturation properties of pure fluids in a ThermoML file, as rows."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import product
from statistics import NormalDist
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from binodal.core.errors import TableError
from binodal.core.files import unicode_encoding
from binodal.tables.rows import Cell, Reading, Row
from binodal.tables.thermoml_compounds import compound_of, is_pure, names_of, text_of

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
_CONDITIONS = ("Temperature, K", "Pressure, kPa")
_Point = dict[str, Cell]
_ONE_ATMOSPHERE: _Point = {"p (kPa)": 101.325}


def is_xml(data: bytes) -> bool:
    head = data[:4000].decode(unicode_encoding(data) or "latin-1", "ignore")
    return bool(re.match(r"[\ufeff\s]*<(\?xml|!--|!DOCTYPE|(\w+:)?DataReport)", head))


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


def _uncertainty(value: Element, definition: Element) -> float | None:
    """The standard one: the combined if there is one, and the larger side of an asymmetric one.

    A constraint's coverage stands beside its value, and any other's in the assessment of that number in its
    definition. Without one, an expanded uncertainty has a factor of 2.
    """
    for comb, kind in product(("Comb", ""), ("Std", "Expand")):
        for assessment in value:
            sides = (f"Asym{comb}{kind}Uncert/n{side}Value" for side in ("Positive", "Negative"))
            sizes = [text for path in (f"n{comb}{kind}UncertValue", *sides) if (text := text_of(assessment, path))]
            if sizes:
                coverage = 1.0 if kind == "Std" else _coverage(assessment, definition, f"n{comb}")
                return max(abs(float(size)) for size in sizes) / coverage
    return None


def _coverage(assessment: Element, definition: Element, prefix: str) -> float:
    number = text_of(assessment, f"{prefix}UncertAssessNum")
    alike = (each for each in definition if each.tag == assessment.tag)
    for stated in (assessment, *(each for each in alike if text_of(each, f"{prefix}UncertAssessNum") == number)):
        if factor := text_of(stated, f"{prefix}CoverageFactor"):
            return float(factor)
        if (level := float(text_of(stated, f"{prefix}UncertLevOfConfid") or 95)) != 95:
            return NormalDist().inv_cdf(0.5 + level / 200)
    return 2.0


def _entry(name: str, phase: str, value: Element, tag: str, definition: Element) -> _Point:
    symbol, unit = _QUANTITIES[name]
    number, error = float(text_of(value, tag)), _uncertainty(value, definition)
    if "olume" in name:
        number, error = 1 / number, error and error / number**2
    symbol = symbol.format(phase)
    return {f"{symbol} ({unit})": number, **({f"u({symbol}) ({unit})": error} if error else {})}


def _is_mixture(block: Element, compound: Element) -> bool:
    added = {text_of(each, "eFunction") for each in block.iterfind("{*}AuxiliarySubstance")}
    return len(block.findall("{*}Component")) != 1 or not is_pure(compound) or bool(added & {"Solvent", "Buffer"})


def _phase(definition: Element) -> str:
    """Ours for that of a property, or nothing."""
    phases = {text_of(each, "ePropPhase") for each in definition.iterfind("{*}PropPhaseID")}
    return _PHASES.get(phases.pop(), "") if len(phases) == 1 else ""


def _why_not(block: Element, definition: Element, name: str) -> str | None:
    phases = {text_of(each, "ePhase") for each in block.iterfind("{*}PhaseID")}
    if name not in _QUANTITIES or text_of(definition, "ePresentation") not in ("", "Direct value, X"):
        return "which is not read"
    if phases != set(_PHASES):
        listed = " and ".join(sorted(phases)).lower() or "a phase"
        return f"of {listed}{' alone' * (len(phases) == 1)}, not at saturation"
    if "{}" in _QUANTITIES[name][0] and not _phase(definition):
        return "stated to be neither the liquid's nor the gas's"
    return None


def _conditions(block: Element, row: Element) -> dict[str, _Point]:
    """The temperature and the pressure at which a row was measured, by symbol, where they are given."""
    variables = {text_of(each, "nVarNumber"): each for each in block.iterfind("{*}Variable")}
    given = [(each, "nConstraintValue", each) for each in block.iterfind("{*}Constraint")]
    given += [(each, "nVarValue", variables[text_of(each, "nVarNumber")]) for each in row.iterfind("{*}VariableValue")]
    found = {}
    for value, tag, definition in given:
        name = text_of(definition, "ConstraintID/ConstraintType/*") or text_of(definition, "VariableID/VariableType/*")
        if name in _CONDITIONS:
            found[_QUANTITIES[name][0]] = _entry(name, "", value, tag, definition)
    return found


def _points(block: Element, is_mixture: bool, left_out: Counter[str]) -> Iterator[_Point]:
    """A row's properties make one point, and a second method's value of the same property another."""
    properties = {text_of(each, "nPropNumber"): each for each in block.iterfind("{*}Property")}
    names = {key: text_of(each, ".//ePropName") for key, each in properties.items()}
    refused = {
        key: "in a mixture" if is_mixture else _why_not(block, each, names[key]) for key, each in properties.items()
    }
    for row in block.iterfind("{*}NumValues"):
        conditions = _conditions(block, row)
        points: list[_Point] = []
        for each in row.iterfind("{*}PropertyValue"):
            key = text_of(each, "nPropNumber")
            name, why = names[key], refused[key] or ("" if text_of(each, "nPropValue") else "given only as a limit")
            # Only a boiling point's pressure is a vapor pressure. Beside anything else it may be the room's.
            boils = not why and _QUANTITIES[name][0] == "T"
            at = _ONE_ATMOSPHERE if name.startswith("Normal") else conditions.get("p" if boils else "T")
            if why or not at:
                why = why or f"without a {'pressure' if boils else 'temperature'}"
                left_out[f"{name.partition(',')[0].lower() or 'a property'}, {why}"] += 1
                continue
            entry = _entry(name, _phase(properties[key]), each, "nPropValue", properties[key])
            joins = (point for point in points if not boils and at.items() <= point.items() and not {*entry} & {*point})
            if (point := next(joins, None)) is None:
                points.append(point := dict(at))
            point |= entry
        if "p" in conditions and points and not any(conditions["p"].items() <= point.items() for point in points):
            left_out["the surrounding pressure, which need not be the vapor pressure"] += 1
        yield from points


def _rows(points: list[_Point]) -> list[Row]:
    headers = sorted({key for point in points for key in point}, key=lambda key: (key != "T (K)", key))
    cells: list[list[Any]] = [headers, *([point.get(key, "") for key in headers] for point in points)]
    return [Row(line, row) for line, row in enumerate(cells)]


def thermoml(data: bytes, encoding: str | None) -> Reading:
    """Its points are numbered from 1, in place of lines."""
    root, left_out, points, equations = _root(data, encoding), Counter[str](), [], 0
    compounds = root.findall("{*}Compound")
    source = f"{text_of(root, 'Citation/sAuthor').partition(',')[0]} {text_of(root, 'Citation/yrPubYr')}".strip()
    try:
        for block in root.iterfind("{*}PureOrMixtureData"):
            compound = compound_of(block.findall("{*}Component")[0], compounds)
            names = names_of(compound, (compounds.index(compound) + 1) * (len(compounds) > 1))
            names |= {"Source": source} if source else {}
            points += [point | names for point in _points(block, _is_mixture(block, compound), left_out)]
            equations += len(block.findall("{*}Equation"))
    except TableError:
        raise
    except (LookupError, ValueError, ZeroDivisionError) as error:
        raise TableError(f"its ThermoML is damaged ({error!r}).") from None
    notes = [f"Left out {count} value{'s' * (count > 1)} of {what}." for what, count in left_out.items()]
    notes += [f"Left out {equations} fitted equation{'s' * (equations > 1)}."] * bool(equations)
    if not points:
        raise TableError(" ".join(["it holds no saturation property of a pure fluid.", *notes]))
    notes += ["Expanded uncertainties were divided by their coverage factor, which is 2 unless stated."] * any(
        key.startswith("u(") for point in points for key in point
    )
    rows = _rows(points)
    return Reading(lambda: iter(rows), "ThermoML, with its points counted as lines", "<", notes=tuple(notes))
