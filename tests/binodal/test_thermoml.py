"""ThermoML's schema, element by element. test_measurements.py has whole files."""

import numpy as np
import pytest

import binodal as bn

PSAT, DENSITY = "Vapor or sublimation pressure, kPa", "Mass density, kg/m3"
LATENT, BOILING = "Molar enthalpy of vaporization or sublimation, kJ/mol", "Boiling temperature at pressure P, K"
KELVIN, KPA = "<eTemperature>Temperature, K</eTemperature>", "<ePressure>Pressure, kPa</ePressure>"


def tag(name, *inside):
    return f"<{name}>{''.join(map(str, inside))}</{name}>"


def index(k):
    return tag("nCompIndex", k)


def registered(k, cas=""):
    return tag("RegNum", cas and tag("nCASRNum", cas), tag("nOrgNum", k))


def compound(*inside, name=""):
    return tag("Compound", *inside, name and tag("sCommonName", name))


def constraint(kind, value, *inside):
    return tag("Constraint", tag("ConstraintID", tag("ConstraintType", kind)), tag("nConstraintValue", value), *inside)


def block(values, pointer=index(1), *, at=250, variable=KELVIN, phase="Liquid", more="", defined="", beside=""):  # noqa: B008
    """One row, with a value for each (property, number)."""
    properties = (
        tag(
            "Property",
            tag("nPropNumber", k),
            tag("ePropName", name),
            tag("PropPhaseID", tag("ePropPhase", phase)),
            defined,
        )
        for k, (name, _) in enumerate(values)
    )
    numbers = (
        tag("PropertyValue", tag("nPropNumber", k), tag("nPropValue", x), beside) for k, (_, x) in enumerate(values)
    )
    given = tag("VariableValue", tag("nVarNumber", 1), tag("nVarValue", at)) if variable else ""
    return tag(
        "PureOrMixtureData",
        tag("Component", pointer),
        *properties,
        *(tag("PhaseID", tag("ePhase", each)) for each in ("Liquid", "Gas")),
        more,
        variable and tag("Variable", tag("nVarNumber", 1), tag("VariableID", tag("VariableType", variable))),
        tag("NumValues", given, *numbers),
    )


PROPANE, SOUND = compound(index(1), name="propane"), block([(PSAT, 218.0)])


@pytest.fixture
def read(tmp_path):
    def read(*parts, fluid="propane"):
        (tmp_path / "paper.xml").write_text(tag("DataReport", *parts), encoding="utf-8")
        return bn.read_table(tmp_path / "paper.xml", fluid)

    return read


@pytest.mark.parametrize(("own", "other"), [(index(1), index(2)), (registered(2), registered(1))])
def test_an_index_is_no_registry_number(read, own, other):
    both = compound(index(1), registered(2), name="propane"), compound(index(2), registered(1), name="propylene")
    assert read(*both, block([(PSAT, 272.0)], other), block([(PSAT, 218.0)], own)).p.tolist() == [218e3]
    with pytest.raises(bn.TableError, match="none of its compounds have a component's nCompIndex 2"):
        read(compound(registered(2), name="propane"), block([(PSAT, 218.0)], index(2)))


@pytest.mark.parametrize(
    "names",
    [
        registered(5, cas=74986),
        tag("sStandardInChI", "InChI=1S/C3H8/c1-3-2/h3H2,1-2H3"),
        tag("sStandardInChIKey", "ATUOYWHBWRKTHZ-UHFFFAOYSA-N"),
        tag("sCommonName", "sample B") + tag("sIUPACName", "propane"),
        tag("sCommonName", "dimethylmethane"),
    ],
)
def test_a_compound_is_known_by_any_identifier(read, names):
    other = compound(index(2), name="cyclopropane"), block([(PSAT, 140.0)], index(2))
    assert read(compound(index(1), names), other[0], SOUND, other[1]).p.tolist() == [218e3]


def test_isomers_without_names_are_not_merged(read):
    isomers = (compound(index(k), tag("sFormulaMolec", "C4H10")) for k in (1, 2))
    with pytest.raises(bn.TableError, match=r"C4H10 \(compound 1\), C4H10 \(compound 2\)"):
        read(*isomers, block([(PSAT, 39.0)]), block([(PSAT, 63.0)], index(2)), fluid="butane")


def test_a_second_method_gives_a_second_row(read):
    table = read(PROPANE, block([(PSAT, 218.0), (DENSITY, 558.0), (PSAT, 219.5)]))
    np.testing.assert_allclose(table[["T", "p"]], [[250, 218e3], [250, 219.5e3]])
    np.testing.assert_allclose(bn.fluid("propane").molar_mass / table.v_liquid, [558.0, np.nan])
    boiling = read(PROPANE, block([(BOILING, 231.0), (BOILING, 231.1)], at=101.3, variable=KPA))
    np.testing.assert_allclose(boiling[["T", "p"]], [[231.0, 101.3e3], [231.1, 101.3e3]])


def test_the_rooms_pressure_is_no_vapor_pressure(read):
    room = constraint(KPA, 101.325)
    table = read(PROPANE, block([(LATENT, 17.9)], more=room))
    assert list(table) == ["T", "h_vap"]
    assert "surrounding pressure" in " ".join(table.attrs["notes"])
    assert read(PROPANE, block([(PSAT, 218.0)], more=room)).p.tolist() == [218e3]
    assert read(PROPANE, block([(BOILING, 231.0)], variable="", more=room)).p.tolist() == [101325]


def assessment(name, number, *inside):
    return tag(name, tag("nUncertAssessNum", number), *inside)


@pytest.mark.parametrize(
    ("stated", "u"),
    [
        (tag("nCoverageFactor", 3) + tag("nExpandUncertValue", 0.3), 0.1),
        (tag("nUncertLevOfConfid", 99.73) + tag("nExpandUncertValue", 0.3), 0.1),
        (tag("nUncertLevOfConfid", 95.0) + tag("nExpandUncertValue", 0.3), 0.15),
        (tag("nCoverageFactor", 3) + tag("nStdUncertValue", 0.3), 0.3),
    ],
)
def test_a_constraints_uncertainty(read, stated, u):
    at = constraint(KELVIN, 250, tag("ConstrUncertainty", stated))
    assert read(PROPANE, block([(PSAT, 218.0)], variable="", more=at)).u_T.item() == pytest.approx(u, rel=1e-4)


@pytest.mark.parametrize(
    "size", [tag("nExpandUncertValue", 3), tag("AsymExpandUncert", tag("nPositiveValue", 1), tag("nNegativeValue", 3))]
)
def test_a_value_has_the_coverage_of_its_own_assessment(read, size):
    defined = "".join(assessment("PropUncertainty", k, tag("nCoverageFactor", k + 1)) for k in (1, 2))
    table = read(PROPANE, block([(PSAT, 218.0)], defined=defined, beside=assessment("PropUncertainty", 2, size)))
    assert table.u_p.item() == pytest.approx(1e3)


@pytest.mark.parametrize(
    ("parts", "note"),
    [
        ([block([(DENSITY, 4.9)], phase="Fluid (supercritical or subcritical phases)")], "neither the liquid's nor"),
        ([block([(PSAT, 100.0)], more=tag("AuxiliarySubstance", tag("eFunction", "Solvent")))], "in a mixture"),
        (
            [compound(index(2), "<MulticomponentSubstance/>", name="propane"), block([(PSAT, 99.0)], index(2))],
            "mixture",
        ),
        ([block([(BOILING, 231.0)], variable="")], "without a pressure"),
        ([block([], more="<Equation/>")], "1 fitted equation"),
    ],
)
def test_what_is_left_out_is_told(read, parts, note):
    table = read(PROPANE, SOUND, *parts)
    assert table.to_dict("list") == {"T": [250.0], "p": [218e3]}
    assert note in " ".join(table.attrs["notes"])
