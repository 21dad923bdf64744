import pint
import pytest

import binodal as bn
from binodal.core.units import LISTED, SI, SI_BY_MASS, listed_unit, parse_unit


def test_every_listed_factor_is_pints():
    registry = pint.UnitRegistry()
    for name, unit in set(LISTED.values()):
        si = (SI_BY_MASS if unit.by_mass else SI)[unit.kind]
        quantity = registry.Quantity(7.0, name) if unit.zero else 7 * registry(name)
        assert (7 + unit.zero) * unit.factor == pytest.approx(quantity.m_as(si), rel=1e-12), name


@pytest.mark.parametrize(
    "spellings",
    [
        ("degC", "°C", "º C", "℃", "deg. C", "DEGREES CELSIUS", "c"),
        ("degR", "°R", "Rankine"),
        ("MPa", "MPA", "mpa", "N/mm²"),
        ("psi", "PSIA", "psi (abs)"),
        ("kJ/kg", "KJ/KG", "J/g", "kJ kg-1", "kJ·kg⁻¹", "kJ per kg"),
        ("kg/m3", "kg/m³", "kg/m^3", "kg m-3", "g/L"),
    ],
)
def test_spellings(spellings):
    assert len({listed_unit(text) for text in spellings} - {None}) == 1
    assert all(map(listed_unit, spellings))


def test_pint_reads_what_is_not_listed():
    assert parse_unit("kgf/cm^2", "pressure").factor == pytest.approx(98066.5)
    assert listed_unit("mPa").factor == 1e-3


@pytest.mark.parametrize(
    ("text", "message"), [("psig", "gauge"), ("kg", "not a unit of pressure"), ("9**9**9", "not a unit")]
)
def test_refusals(text, message):
    with pytest.raises(bn.UnitError, match=message):
        parse_unit(text, "pressure")
