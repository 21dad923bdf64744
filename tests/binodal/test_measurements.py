"""Tables of measurements: reading their uncertainties and sources, and judging them."""

import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

import binodal as bn

ROWS = [(250.0, 218.0), (270.5, 437.5), (290.25, 775.0)]
P = np.array([218e3, 437.5e3, 775e3])


def written(tmp_path, header, rows, separator=",", encoding="utf-8", comma=False):
    lines = [header, *([str(cell).replace(".", "," if comma else ".") for cell in row] for row in rows)]
    (path := tmp_path / "table.txt").write_text("\n".join(map(separator.join, lines)) + "\n", encoding=encoding)
    return path


def psat(fluid, T):
    return PropsSI("P", "T", T, "Q", 0, fluid)


@pytest.mark.parametrize(
    ("header", "expected", "note"),
    [
        *(
            (text, 500, "standard")
            for text in ("u(p) (kPa)", "u(p)/kPa", "uP (kPa)", "u_p [kPa]", "uc(p) (kPa)", "± (kPa)")
        ),
        *((text, 500, "like its value") for text in ("±", "+/-", "u(p)", "Uncertainty", "p_err")),
        *((text, 250, "divided by 2") for text in ("U(p) (kPa)", "Expanded uncertainty (kPa)", "u(p) (k=2)", "U95(p)")),
        *((text, 0.005 * P, "per cent") for text in ("u(p) (%)", "± %", "100 u(p)/p", "ur(p) / %", "Uncertainty (%)")),
        ("ur(p)", 0.5 * P, "fraction"),
        ("u(p) (Pa)", 0.5, "in Pa"),
    ],
)
@pytest.mark.parametrize("saved", [(",", "utf-8", False), (";", "cp1252", True), ("\t", "utf-16", True)])
def test_a_column_of_uncertainties(header, expected, note, saved, tmp_path):
    table = bn.read_table(written(tmp_path, ["T (K)", "p (kPa)", header], [(*row, 0.5) for row in ROWS], *saved))
    assert list(table) == ["T", "p", "u_p"]
    np.testing.assert_allclose(table.u_p, expected)
    assert note in next(text for text in table.attrs["notes"] if text.startswith("u_p"))


@pytest.mark.parametrize("header", ["uf (kJ/kg)", "ug", "u (kJ/kg)", "u_liquid", "sigma (mN/m)", "Usage", "u(p) (K)"])
def test_what_is_no_uncertainty(header, tmp_path):
    table = bn.read_table(written(tmp_path, ["T (K)", "p (kPa)", header], [(*row, 0.5) for row in ROWS]))
    assert (list(table), list(table.attrs["left_out"])) == (["T", "p"], [repr(header)])


@pytest.mark.parametrize(
    "cell", ["218.0 ± 0.5", "218.0+/-0.5", "218.00(50)", "218.0(0.5)", "(2.18 ± 0.005)e2", "2.180(5)e2"]
)
@pytest.mark.parametrize("comma", [False, True])
def test_uncertainties_beside_their_values(cell, comma, tmp_path):
    table = bn.read_table(written(tmp_path, ["T (K)", "p (kPa)"], [(250.25, cell)] * 2, ";", comma=comma))
    np.testing.assert_allclose(table[["p", "u_p"]], [[218e3, 500]] * 2)


def test_a_header_in_capitals_leaves_the_coverage_in_doubt(tmp_path):
    with pytest.warns(bn.DataWarning, match="small u"):
        bn.read_table(written(tmp_path, ["T (K)", "P (KPA)", "U(P) (KPA)"], [(*row, 0.5) for row in ROWS]))


def test_every_column_has_its_own(tmp_path):
    header = ["Ref.", "t (°F)", "±", "Liquid density (kg/m3)", "u(ρ) (kg/m3)", "p (psig)", "x"]
    rows = [(12, 32, 0.18, 500, 1, 50, 0.1), ("", 50, 0.18, 400, "", 70, 0.1), (7, 60, 0.18, 400, 2, 90, 0.1)]
    table = bn.read_table(written(tmp_path, header, rows), "propane", columns={"u_p": "x"}, units={"u_p": "bar"})
    assert list(table) == ["T", "p", "v_liquid", "u_T", "u_p", "u_v_liquid", "source"]
    np.testing.assert_allclose(table[["u_T", "u_p"]], [[0.1, 1e4]] * 3)
    np.testing.assert_allclose(table.u_v_liquid / table.v_liquid, [1 / 500, np.nan, 2 / 400])
    assert table.source.tolist() == ["12", "12", "7"]


def test_a_row_between_spaces_may_lack_its_uncertainty(tmp_path):
    rows = [(*ROWS[0], 0.5), ROWS[1], (*ROWS[2], 0.7)]
    table = bn.read_table(written(tmp_path, ["T (K)", "P (kPa)", "uP (kPa)"], rows, " "))
    np.testing.assert_allclose(table.u_p, [500, np.nan, 700])


def test_a_row_of_averages_is_skipped(tmp_path):
    rows = [*(("Smith", *row) for row in ROWS), ("Average", 270.25, 476.8)]
    table = bn.read_table(written(tmp_path, ["Source", "T (K)", "p (kPa)"], rows))
    assert (len(table), table.attrs["skipped"]) == (3, [(5, "it is the 'Average' of other rows")])


@pytest.mark.parametrize(
    "text",
    [
        "p/bar T/C°\n1.0142 100\n",
        "\\begin{tabular} {S[table-format=3.0] S}\n"
        "{$T / \\si{\\celsius}$} & {$p / \\si{\\bar}$} \\\\\n100 & 1.0142 \\\\\n",
        "Kelvin,p (bar),r\n373.15,1.0142,2256.4\n",
    ],
)
def test_odd_headers(text, tmp_path):
    (tmp_path / "table").write_text(text, encoding="utf-8")
    table = bn.read_table(tmp_path / "table")
    np.testing.assert_allclose(table, [[373.15, 101420]])
    assert ("has no unit" in table.attrs["unused"]["h_vap"]) == (",r" in text)


@pytest.mark.parametrize("stray", ["XFD3", "A1048576", "XFD1048576"])
def test_a_stray_cell_far_away(stray, tmp_path):
    book = openpyxl.Workbook()
    for row in [(), ("T (K)", "p (kPa)"), ROWS[0], (), (), *ROWS[1:], ("n/a", 3.0)]:
        book.active.append(row)
    book.active[stray] = "note"
    book.save(tmp_path / "table.xlsx")
    with pytest.warns(bn.DataWarning, match="Line 8 skipped"):
        np.testing.assert_array_equal(bn.read_table(tmp_path / "table.xlsx").p, P)


def block(name, phases, values, components=(1,), extra=""):
    rows = "".join(
        f"<NumValues><VariableValue><nVarNumber>1</nVarNumber><nVarValue>{T}</nVarValue></VariableValue>"
        f"<PropertyValue><nPropNumber>1</nPropNumber><nPropValue>{value}</nPropValue><CombinedUncertainty>"
        "<nCombUncertAssessNum>1</nCombUncertAssessNum><nCombExpandUncertValue>3</nCombExpandUncertValue>"
        "</CombinedUncertainty></PropertyValue></NumValues>"
        for T, value in values
    )
    return (
        "<PureOrMixtureData>"
        + "".join(f"<Component><RegNum><nOrgNum>{k}</nOrgNum></RegNum></Component>" for k in components)
        + f"<Property><nPropNumber>1</nPropNumber><Property-MethodID><ePropName>{name}</ePropName></Property-MethodID>"
        f"<PropPhaseID><ePropPhase>{phases[0]}</ePropPhase></PropPhaseID>{extra}</Property>"
        + "".join(f"<PhaseID><ePhase>{phase}</ePhase></PhaseID>" for phase in phases)
        + "<Variable><nVarNumber>1</nVarNumber><VariableID><VariableType><eTemperature>Temperature, K</eTemperature>"
        f"</VariableType></VariableID></Variable>{rows}</PureOrMixtureData>"
    )


PRESSURE, DENSITY, BOTH = "Vapor or sublimation pressure, kPa", "Mass density, kg/m3", ("Liquid", "Gas")
THREEFOLD = (
    "<CombinedUncertainty><nCombUncertAssessNum>1</nCombUncertAssessNum>"
    "<nCombCoverageFactor>3</nCombCoverageFactor></CombinedUncertainty>"
)
THERMOML = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">'
    "<Citation><sAuthor>Lab Ä, X.</sAuthor><yrPubYr>2006</yrPubYr></Citation>"
    + "".join(
        f"<Compound><RegNum><nOrgNum>{k}</nOrgNum></RegNum><sCommonName>{name}</sCommonName></Compound>"
        for k, name in ((1, "propane"), (2, "butane"))
    )
    + block(PRESSURE, BOTH, ROWS)
    + block(DENSITY, BOTH, [(280.0, 519.2)], extra=THREEFOLD)
    + block(DENSITY, BOTH[::-1], [(280.0, 12.6)])
    + block(DENSITY, ["Liquid"], [(280.0, 560.0), (290.0, 550.0)])
    + block(PRESSURE, ("Crystal", "Gas"), [(80.0, 1e-8)])
    + block(PRESSURE, BOTH, [(280.0, 300.0)], (1, 2))
    + block(PRESSURE, BOTH, [(280.0, 133.0)], (2,))
    + "</DataReport>"
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_thermoml(encoding, tmp_path):
    (path := tmp_path / "paper.xml").write_text(THERMOML, encoding=encoding)
    table, mass = bn.read_table(path, "propane"), bn.fluid("propane").molar_mass
    np.testing.assert_allclose(table[["p", "u_p"]].dropna(), np.column_stack([P, [1500] * 3]))
    np.testing.assert_allclose(table[["v_liquid", "u_v_liquid"]].dropna() / mass, [[1 / 519.2, 1 / 519.2**2]])
    np.testing.assert_allclose(mass / table.v_vapor.dropna(), [12.6])
    assert set(table.source) == {"Lab Ä 2006"}
    for left_out in ("2 values of mass density, of liquid alone", "crystal and gas", "in a mixture", "butane"):
        assert left_out in " ".join(table.attrs["notes"])
    assert bn.read_table(path, "butane").p.tolist() == [133e3]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (THERMOML.replace("\n", '\n<!DOCTYPE DataReport [<!ENTITY a "b">]>'), "entities"),
        (THERMOML[:-40], "damaged"),
        (THERMOML.replace("218.0", "many"), "damaged"),
        ('<?xml version="1.0"?><table/>', "no ThermoML"),
        (THERMOML.replace("Gas", "Crystal"), "no saturation property.*Left out"),
    ],
    ids=range(5),
)
def test_xml_that_is_refused(text, message, tmp_path, monkeypatch):
    (path := tmp_path / "paper.xml").write_text(text, encoding="utf-8")
    with pytest.raises(bn.TableError, match=message):
        bn.read_table(path, "propane")
    monkeypatch.setattr("binodal.tables.thermoml.MAX_XML_BYTES", 10)
    with pytest.raises(bn.TableError, match="limit"):
        bn.read_table(path, "propane")


def scattered(rng, rows, kind):
    T = rng.choice(np.linspace(230, 350, 241) + 0.013, rows)
    sigma = 0.01 * (rng.choice([0.3, 1, 2], rows) if kind == "stated" else np.ones(rows))
    table = pd.DataFrame({"T": T, "p": psat("propane", T) * (1 + sigma * rng.standard_normal(rows))})
    if kind == "stated":
        table["u_p"] = sigma * table.p
    if kind == "sources":
        table["source"] = rng.choice(list("ABC"), rows)
    return table


@pytest.mark.parametrize("kind", ["plain", "stated", "sources"])
@pytest.mark.parametrize("rows", [8, 30, 200])
def test_scatter_is_no_typo_and_a_slip_among_it_is(rows, kind):
    rng, accused, found = np.random.default_rng(rows), 0, 0
    for k in range(200):
        table = scattered(rng, rows, kind)
        accused += "A typo?" in " ".join(bn.check("propane", table).findings)
        if k < 30:
            table.loc[3, "p"] *= 1.15 if rows > 8 else 1.5
            found += any(text.startswith("Row 3:") for text in bn.check("propane", table).findings)
    assert (accused <= 4, found >= 28) == (True, True), (accused, found)


def test_a_row_is_judged_by_its_own_uncertainty():
    T = np.linspace(230, 350, 13)
    table = {"T": T, "p": psat("propane", T), "u_p": 0.001 * psat("propane", T)}
    table["p"][[3, 8]] *= 1.02
    table["u_p"][3] *= 15
    assert [text[:6] for text in bn.check("propane", table).findings] == ["Row 8:"]
    table["u_T"] = np.where(np.arange(13) == 8, 0.6, 0.001)
    assert bn.check("propane", table).findings == ()


def test_each_source_has_its_bias_scatter_and_marker():
    T, source = np.linspace(230, 350, 24), np.tile(["$A$", "B"], 12)
    deviation = np.where(source == "B", 1.5, 0) + np.tile([0.1, 0.3, -0.1, -0.3], 6)
    p = psat("propane", T) * (1 + deviation / 100)
    result = bn.check("propane", {"T": T, "p": p, "u_p": 0.003 * p, "source": source})
    expected = pd.Series(deviation).groupby(source).agg(["mean", "std"])
    np.testing.assert_allclose(result.sources[["bias", "scatter"]], expected, atol=1e-6)
    assert "typo?" not in " ".join(result.findings)
    assert "By source" in repr(result)
    ax = bn.plot_check(result)
    assert len(ax.containers) == len({line.get_marker() for line in ax.lines if len(line.get_xdata()) == 12}) == 2


T = np.array([303.42, 313.27, 323.61, 333.18, 343.77, 353.31, 363.47])


def test_pressure_is_judged_at_the_stated_temperature(tmp_path):
    path = written(tmp_path, ["T (K)", "p (kPa)"], [(t, f"{1.06e-3 * psat('water', t):.3g}") for t in T])
    result = bn.check("water", path)
    assert 5.8 < result.worst < 6.1
    assert result.findings[0].startswith("'p (kPa)' is 6")


def test_faults_are_explained():
    def finding(fluid="water", **columns):
        (text,) = bn.check(fluid, {"T": T} | columns).findings
        return text

    p, v = psat("water", T), 1 / PropsSI("Dmolar", "T", T, "Q", 1, "water")
    assert finding(p=p[[0, 1, 3, 2, 4, 5, 6]]) == "Rows 2 and 3 have each other's 'p': two rows are swapped."
    assert finding("propane", p=psat("propylene", T)).endswith("It fits propylene.")
    assert finding(p=p / 133.322).endswith("Its numbers fit mmHg.")
    assert finding(T=T + 0.5, p=p).endswith("reads 0.5 K high would do the same.")
    mistyped = finding(T=np.where(T == 333.18, 331.38, T), p=p, v_vapor=v)
    assert mistyped == "Row 3: 'p' and 'v_vapor' stand apart together. A typo? They would fit if 'T' were 333.18 K."


def test_a_row_that_contradicts_itself_is_named_as_a_row():
    T = np.arange(300.0, 400, 10)
    table = {
        name: PropsSI(key, "T", T, "Q", q, "water")
        for name, key, q in (("p", "P", 0), ("h_liquid", "Hmolar", 0), ("h_vapor", "Hmolar", 1))
    }
    table |= {name: 1 / PropsSI("Dmolar", "T", T, "Q", q, "water") for name, q in (("v_liquid", 0), ("v_vapor", 1))}
    table["v_vapor"][5] *= 1.06
    (text,) = bn.check(bn.Fluid("mine", Tc=647.1, pc=22.064e6, omega=0.344), {"T": T} | table).findings
    assert text.startswith("Row 5: the row misses Clapeyron's equation")
    assert "'v_vapor'" in text


def test_the_critical_row_gives_no_warning():
    T = np.array([560, 580, 600, 620, 640, 647.096])
    table = bn.saturate(bn.Reference("water"), T).to_frame()[["T", "p", "h_liquid", "h_vapor", "v_liquid", "v_vapor"]]
    with warnings.catch_warnings(action="error"):
        assert "agrees" in repr(bn.check("water", table))


@pytest.mark.parametrize("units", ["mass,degC,bar", "us"])
def test_a_frame_in_other_units(units):
    table = bn.saturate(bn.Reference("water"), np.linspace(40.0, 200, 9), units=units).to_frame()
    assert bn.check("water", table).summary["median"].abs().max() < 0.1


def test_the_commands(run, records, tmp_path):
    T = np.linspace(300, 400, 12)
    p, u = psat("water", T) * np.where(np.arange(12) == 4, 1.03, 1), np.where(np.arange(12) == 4, 1e6, 1)
    written(tmp_path, ["Author", "T (K)", "p (Pa)", "u(p)"], zip("AB" * 6, T, p, u, strict=True))
    plain, weighted, robust = (
        records(f"fit wagner water --data table.txt {flag}")[0] for flag in ("", "--weighted", "--robust")
    )
    assert plain["max_deviation"] < 2.7
    assert weighted["max_deviation"] == pytest.approx(100 * (1 - 1 / 1.03), abs=0.01)
    assert (robust["n"], robust["max_deviation"] < 0.01) == (11, True)
    assert "left out: line 6." in run("fit wagner water --data table.txt --robust").err
    assert "uncertainties of p" in run("fit wagner water --data water.csv --weighted").err
    assert [row["bias"] for row in records("check water --data table.txt --sources")] == pytest.approx(
        [0.5, 0], abs=1e-6
    )
    assert run("check water --data table.txt --fail-above 0.5").status == 1
