"""The compounds of a ThermoML file, and which of them a block of data is about."""

from xml.etree.ElementTree import Element

from binodal.core.errors import TableError

_REFERENCES = ("nCompIndex", "RegNum/nOrgNum", "RegNum/nCASRNum")


def text_of(element: Element | None, path: str) -> str:
    """In any namespace."""
    steps = (f"{{*}}{tag}" if tag.isalpha() else tag for tag in path.split("/"))
    return " ".join(((None if element is None else element.findtext("/".join(steps))) or "").split())


def compound_of(component: Element, compounds: list[Element]) -> Element:
    """A component points to it by its index or by its registry numbers. One kind of number is never another."""
    given = {path: text.lstrip("0") for path in _REFERENCES if (text := text_of(component, path))}
    found = [
        each for each in compounds if given and all(text_of(each, path).lstrip("0") == given[path] for path in given)
    ]
    if len(found) != 1:
        pointer = " and ".join(f"{path.rpartition('/')[2]} {number}" for path, number in given.items()) or "no number"
        raise TableError(
            f"its ThermoML is damaged: {len(found) or 'none'} of its compounds have a component's {pointer}."
        )
    return found[0]


def is_pure(compound: Element) -> bool:
    return all(compound.find(f"{{*}}{tag}") is None for tag in ("MulticomponentSubstance", "polymer"))


def names_of(compound: Element, place: int) -> dict[str, str]:
    """All that identifies it, by the header of a table's column. Without a name, its place tells it from an isomer."""
    names = [
        " ".join((each.text or "").split())
        for tag in ("sCommonName", "sIUPACName", "sCASName")
        for each in compound.iterfind(f"{{*}}{tag}")
    ]
    formula, digits = text_of(compound, "sFormulaMolec"), text_of(compound, "RegNum/nCASRNum").replace("-", "")
    first, *others = list(dict.fromkeys(filter(None, names))) or [f"{formula} (compound {place})" if place else formula]
    found = {
        "Fluid": first,
        **{f"Synonym {k}": name for k, name in enumerate(others[:20], 1)},
        "CAS": f"{digits[:-3]}-{digits[-3:-1]}-{digits[-1:]}" if len(digits) > 4 else "",
        "InChI": text_of(compound, "sStandardInChI"),
        "InChIKey": text_of(compound, "sStandardInChIKey"),
    }
    return {header: text for header, text in found.items() if text}
