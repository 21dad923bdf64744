"""Each table here holds the same three states of water."""

import json
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import binodal as bn
from binodal.tables.rows import MAX_BYTES

M = bn.fluid("water").molar_mass
EXPECTED = {
    "T": [293.15, 373.15, 473.65],
    "p": [2339.3, 101420, 1571100],
    "h_vap": np.array([2453.5, 2256.4, 1937.8]) * 1e3 * M,
    "v_liquid": np.array([0.0010018, 0.0010435, 0.0011573]) * M,
}
ROWS = ["20,2.3393,2453.5", "100,101.42,2256.4", "200.5,1571.1,1937.8"]
HEADER = "T (°C),p (kPa),h_vap (kJ/kg)"
CLEAN = "\n".join([HEADER, *ROWS]) + "\n"
BODY = "\n".join(ROWS)


@pytest.fixture
def read(tmp_path):
    def read(text, saved_as="utf-8", fluid="water", **options):
        (tmp_path / "table.csv").write_bytes(text if isinstance(text, bytes) else text.encode(saved_as))
        return bn.read_table(tmp_path / "table.csv", fluid, **options)

    return read


def check(table, names=("T", "p", "h_vap"), rtol=1e-12):
    assert [name for name in table if name in (*EXPECTED, "v_vapor")] == list(names)
    for name in names:
        np.testing.assert_allclose(table[name], EXPECTED[name], rtol=rtol)


SHAPES = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", " "),
    "aligned": "Temperature (°C)   Vapor pressure (kPa)   Latent heat (kJ/kg)\n" + BODY.replace(",", "     "),
    "names with single spaces": "Temp. (°C) Vapor pressure (kPa) Latent heat (kJ/kg)\n" + BODY.replace(",", " "),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs and decimal commas": CLEAN.replace(",", "\t").replace(".", ","),
    "quoted decimal commas": "\n".join(
        ",".join(f'"{c.replace(".", ",")}"' for c in row.split(",")) for row in [HEADER, *ROWS]
    ),
    "grouped digits": CLEAN.replace(",", ";").replace(".", ",").replace("2453", "2.453").replace("1571", "1\u00a0571"),
    "markdown": f"|{HEADER}|\n|-,-,-|\n".replace(",", "|")
    + "\n".join(f"| {row.replace(',', ' | ')} |" for row in ROWS),
    "Windows lines": CLEAN.replace("\n", "\r\n"),
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "upper case": CLEAN.upper(),
    "lower case": CLEAN.lower(),
    "full-width brackets": CLEAN.replace("(", "（").replace(")", "）"),
    "tabs for alignment": "T (°C)\t\tp (kPa)\th_vap (kJ/kg)\n" + BODY.replace(",", "\t"),
    "padding": CLEAN.replace(",", " , "),
    "trailing commas": CLEAN.replace("\n", ",\n"),
    "title and preamble": f'Water, wet\nversion,1.4\nTc (K),647.1\nnote,"a, ""b""\nc"\n\n{CLEAN}\nA book\n',
    "Excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "comments": f'# 5" pipe, 3 runs\n{HEADER}\n# run 1\n{ROWS[0]} # checked\n\n,,\n{ROWS[1]}\n{HEADER}\n{ROWS[2]}',
    "numpy's header": "# T[degC] p[kPa] dHvap[kJ/kg]\n" + BODY.replace(",", " "),
    "units twice": f"{HEADER}\n°C,kPa,kJ/kg\n{BODY}",
    "row of units": f"Temperature,Pressure,Enthalpy of vaporization\n°C,kPa,kJ/kg\n{BODY}",
    "row of bracketed units": f"T p hfg\n[C] [kPa] [kJ/kg]\n{BODY.replace(',', ' ')}",
    "two-line cells": f'"Temp\n(C)","P\n(kPa)","hfg\n(kJ/kg)"\n{BODY}',
    "slashes": f"t/°C,Psat / kPa,ΔvapH / (kJ kg-1)\n{BODY}",
    "snake case": f"T_C,p_sat_kPa,h_vap_kJ_per_kg\n{BODY}",
    "of water": f"Temperature of water (°C),Vapor pressure of water (kPa),hfg (kJ/kg)\n{BODY}",
    "unquoted commas": f"Temperature (C),Pressure (kPa),Enthalpy (fg, kJ/kg)\n{BODY}",
    "in German": f"Temperatur [°C],Druck [kPa],ΔHv [kJ/kg]\n{BODY}",
    "junk row and column": f",numeric,numeric,numeric\nheading,{HEADER}\n" + "\n".join(f"data,{row}" for row in ROWS),
    "exponents": CLEAN.replace("2.3393", "23.393D-1").replace("101.42", "1.0142×10²").replace("1571.1", "1.5711E+03"),
    "difference, and a decoy": (
        "T (°C),P (kPa),Internal Energy of Vaporization (kJ/kg),"
        "Enthalpy Liquid (kJ/kg),Enthalpy Vapor (kJ/kg),Enthalpy of Vaporization\n"
        "20,2.3393,1,100,2553.5,9\n100,101.42,1,100,2356.4,9\n200.5,1571.1,1,-100,1837.8,9"
    ),
    "in French": f"Température (°C);Pression (kPa);Chaleur latente (kJ/kg)\n{BODY}".replace(",", ";").replace(".", ","),
    "in Spanish": f"Temperatura (°C),Presión de vapor (kPa),Calor latente (kJ/kg)\n{BODY}",
    "in Portuguese": f"Temperatura (°C),Pressão (kPa),Entalpia de vaporização (kJ/kg)\n{BODY}",
    "German latent heat": f"Temperatur (°C),Dampfdruck (kPa),Verdampfungswärme (kJ/kg)\n{BODY}",
    "three rows of header": f"Sat.,Sat.,Latent\ntemperature,pressure,heat\n°C,kPa,kJ/kg\n{BODY}",
    "fixed width": (
        "Temperature    Pressure        Heat of\n                          Vaporization\n"
        "       (°C)       (kPa)        (kJ/kg)\n"
        + "\n".join("{:>11}{:>12}{:>15}".format(*row.split(",")) for row in ROWS)
    ),
    "digits grouped after the point": CLEAN.replace(",", "\t").replace("2.3393", "2.339 3"),
    "uncertainties": CLEAN.replace("2.3393", "2.3393 ± 0.0005").replace("101.42", "101.42(3)"),
    "a power of ten": CLEAN.replace("kPa", "10^3 Pa"),
    "LaTeX": (
        "\\begin{tabular}{ccc}\n\\toprule\n"
        "$T$ ($^\\circ$C) & $p$ / \\si{kPa} & $\\Delta h_\\mathrm{vap}$ (kJ/kg) \\\\\n"
        "\\midrule\n" + "".join(row.replace(",", " & ") + " \\\\\n" for row in ROWS) + "\\bottomrule\n\\end{tabular}"
    ),
    "spanning heading": (
        "Temp.,Press.,Enthalpy (kJ/kg),,\n°C,kPa,Sat. liquid,Evap.,Sat. vapor\n"
        "20,2.3393,0,2453.5,2453.5\n100,101.42,1,2256.4,2257.4\n200.5,1571.1,2,1937.8,1939.8"
    ),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("text", SHAPES.values(), ids=SHAPES)
def test_shapes(read, text):
    check(read(text))


@pytest.mark.parametrize(
    "encoding",
    ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp1251", "cp850", "mac_roman", "cp932"],
)
def test_encodings(read, encoding):
    check(read(CLEAN, encoding))


def test_a_nist_export(read):
    header = "Temperature (K)|Pressure (bar)|Density (l, kg/m3)|Volume (l, m3/kg)"
    header += "|Enthalpy (l, kJ/mol)|Cp (l, J/mol*K)|Enthalpy (v, kJ/mol)"
    rows = zip(*EXPECTED.values(), strict=True)
    lines = [f"{T}|{p / 1e5}|{M / v}|{v / M}|2.|undefined|{2 + h / 1e3}" for T, p, h, v in rows]
    table = read("\n".join([header, *lines]).replace("|", "\t"))
    check(table, EXPECTED)
    assert "'Enthalpy (v, kJ/mol)' in kJ/mol minus 'Enthalpy (l, kJ/mol)'" in table.attrs["columns"]["h_vap"]


def test_us_units_and_density(read):
    rows = [
        f"{T * 1.8 - 459.67},{p / 6894.757293168},{h / M / 2326},{M / v / 16.01846337}"
        for T, p, h, v in zip(*EXPECTED.values(), strict=True)
    ]
    text = "\n".join(["Temp (°F),Pressure (psia),hfg (Btu/lbm),Density (lbm/ft³)", *rows])
    assert "which phase" in read(text).attrs["unused"]["v_liquid"]
    check(read(text, columns={"v_liquid": "Density"}), EXPECTED, rtol=1e-9)


def test_a_column_without_a_unit_does_not_block_the_others(read):
    text = f"degC,kPa,hfg, \n{BODY}"
    table = read(text)
    check(table, ("T", "p"))
    with pytest.raises(bn.TableError, match=r"'hfg' has no unit.*units=.*--unit h_vap="):
        bn.compare("water", "h_vap", table)
    check(read(text, units={"h_vap": "kJ/kg"}))
    check(read(text, units={"hfg": "kJ/kg"}))
    assert "molar mass" in read(CLEAN, fluid=None).attrs["unused"]["h_vap"]


def test_the_wording_of_a_header_does_not_hide_why_it_was_not_read(read):
    table = read(f"degC,kPa,no column title\n{BODY}", columns={"h_vap": 2})
    assert any(note.startswith("h_vap not read: column 'no column title' has no unit") for note in table.attrs["notes"])


def test_columns_by_name_and_by_number(read):
    units = {"T": "degC", "p": "kPa"}
    check(read(f"a,b,c\n{BODY}", columns={"T": "a", "p": "B"}, units=units), ("T", "p"))
    check(read(BODY, columns={"T": 0, "p": 1}, units=units), ("T", "p"))
    check(read(CLEAN.replace("°C", "K"), units={"T": "degC"}))


def test_xlsx(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this workbook"])
    for title in ("data", "copy"):
        sheet = book.create_sheet(title)
        for row in [
            ["Water"],
            [],
            HEADER.split(","),
            ROWS[0].split(","),
            *([float(c) for c in row.split(",")] for row in ROWS[1:]),
        ]:
            sheet.append([None, *row])
        book.save(tmp_path / f"{title}.xlsx")
    check(bn.read_table(tmp_path / "data.xlsx", "water"))
    check(bn.read_table(tmp_path / "copy.xlsx", "water", sheet="copy"))
    with pytest.raises(bn.TableError, match="sheet="):
        bn.read_table(tmp_path / "copy.xlsx", "water")


def test_it_tells_what_it_skipped(read):
    with pytest.warns(bn.DataWarning, match="Line 5"):
        table = read(f"{CLEAN}2O0,1,1\n210,1,5,7\n220,abc,\nT (K),p (Pa)\n300,1")
    assert [line for line, _ in table.attrs["skipped"]] == [5, 6, 7, 8]
    assert "another table" in table.attrs["skipped"][-1][1]
    check(table[:3])
    assert table.iloc[3].isna().tolist() == [False, True, True]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"T,p\n{BODY}", r"'T' has no unit.*units=.*--unit T="),
        ("T (K),p\n300,3.5", "'p' has no unit"),
        ("T (K),p (stone)\n300,3.5", "stone"),
        ("T (K),log p (bar)\n300,1.4", "no column is headed as p"),
        ("Ambient (K),p (bar)\n400,1.4", "no column is headed as T"),
        ("Tr,p (Pa)\n0.5,3.5", "no column is headed as T"),
        ("T (K),p (Pa),p (kPa)\n300,3500,9", "both look like p"),
        ("T (K);p (Pa)\n373;101,325", r"'101,325' may be 101325 or 101.325.*--decimal"),
        ("T (K);p (Pa)\n373;101.325", "decimal"),
        ("T (K),p (kPa)\n300,5,3,6\n310,5,6,2", "4 cells where the header has 2"),
        ("T (K),p (kPa)\n-20,0.1", "impossible"),
        (BODY, "columns="),
        ("", "no rows of numbers"),
        (HEADER, "no rows of numbers"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "neither text"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0", "Save it as"),
    ],
)
def test_it_does_not_guess(read, text, message):
    with pytest.raises(bn.TableError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("header", "water", "other"),
    [("fluid", "Water", "argon"), ("Stoff", "Wasser", "Argon"), ("CAS", "7732-18-5", "7440-37-1")],
)
def test_a_column_that_names_the_fluid(read, header, water, other):
    text = "\n".join([f"{header},{HEADER}", f"{other},-180,180,155", *(f"{water},{row}" for row in ROWS)])
    check(read(text))
    with pytest.raises(bn.TableError, match=other):
        read(text, fluid=None)


@pytest.mark.parametrize("header", ["p (barg)", "Gauge pressure (bar)"])
def test_gauge_pressures(read, header):
    table = read(f"T (K),{header}\n400,1.44")
    assert table.p.item() == pytest.approx(245325)
    assert any("101325" in note for note in table.attrs["notes"])
    assert read(f"T (K),{header}\n400,1.5", ambient=95e3).p.item() == pytest.approx(245e3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEADER}\n1,1000,1\n{BODY}", "ine 2"),
        (CLEAN.replace("kPa", "MPa"), r"10\^3 times"),
        ("T (°C),p (kPa)\n100,200\n100,300\n100,400", "isotherm"),
        ("T (°F),p (psi)\n220,2.5\n250,15.1\n300,52.3", "gauge"),
        ("T (°C),hf (kJ/kg),hg (kJ/kg),Latent (kJ/kg)\n20,83.9,2537.4,2700\n100,419.2,2675.6,2480", "Latent"),
    ],
    ids=["scale factors", "unit", "isotherm", "gauge", "two latent heats"],
)
def test_what_cannot_be_so_gets_a_warning(read, text, message):
    with pytest.warns(bn.DataWarning, match=message):
        read(text)


def test_no_numeric_column_is_dropped_in_silence(read):
    table = read("T (K),p (kPa),viscosity (mPa s),sg (kJ/kg K)\n300,3.5368,0.85,8.5174")
    assert table.s_vapor.item() == pytest.approx(8517.4 * M)
    assert any("viscosity" in note for note in table.attrs["notes"])


def test_merged_cells_and_a_formula_without_a_value(tmp_path):
    book = openpyxl.Workbook()
    rows = [["Temp.", "Press.", "Enthalpy, kJ/kg"], ["°C", "kPa", "Liquid", "Evap.", "Vapor"]]
    for row in [*rows, [20, 2.3393, 0, 2453.5, 2453.5], [100, "=100+1.42", 1, 2256.4, 2257.4]]:
        book.active.append(row)
    book.active.merge_cells("C1:E1")
    book.save(tmp_path / "t.xlsx")
    with pytest.warns(bn.DataWarning, match="ormula"):
        table = bn.read_table(tmp_path / "t.xlsx", "water")
    np.testing.assert_allclose(table.h_vap, EXPECTED["h_vap"][:2], rtol=1e-12)


def test_ods(tmp_path):
    def cell(text):
        kind = f'o:value-type="float" o:value="{text}"' if text[0].isdigit() else 'o:value-type="string"'
        return f"<table:table-cell {kind}><text:p>{text}</text:p></table:table-cell>".replace("o:", "office:")

    rows = "".join(
        f"<table:table-row>{''.join(map(cell, row.split(',')))}</table:table-row>" for row in [HEADER, *ROWS]
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(tmp_path / "t.ods", "w") as file:
        file.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        file.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        file.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="t">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    check(bn.read_table(tmp_path / "t.ods", "water"))


def test_our_own_json(run):
    run("sat water --T 300,400 --model reference --out t.json")
    table, expected = bn.read_table("t.json", "water"), bn.saturate(bn.Reference("water"), [300, 400]).to_frame()
    np.testing.assert_array_equal(table, expected[list(table)])
    assert {"p", "h_vap", "v_vapor", "s_liquid"} <= set(table)


def test_h_vap_beside_h_liq_is_not_guessed(read):
    table = read("T (K),h_liq (kJ/kg),h_vap (kJ/kg)\n300,112,2550")
    assert list(table) == ["T", "h_liquid"]
    assert "may be the vapor's or the difference" in table.attrs["unused"]["h_vap"]


def test_a_stray_word_does_not_change_the_delimiter(read):
    with pytest.warns(bn.DataWarning, match="about 10"):
        check(read(f"{HEADER}\nabout 10,1.2,2477\n{BODY}".replace(",", "\t")))


def test_a_first_row_without_numbers_is_accounted_for(read):
    with pytest.warns(bn.DataWarning, match="Line 2"):
        check(read(f"{HEADER}\nca. 10,n/a,n/a\n{BODY}"))


def test_the_decimal_mark_can_be_given(read):
    assert [read("T (K);p (Pa)\n373;101,325", decimal=mark).p.item() for mark in ".,"] == [101325, 101.325]


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(bn.TableError, match="500 MB"):
        bn.read_table(tmp_path / "huge.csv")


@pytest.mark.filterwarnings("ignore::binodal.DataWarning")
@given(
    st.lists(
        st.sampled_from([*',;\t \n"#.-(', "T (K)", "p", "kPa", "300", "1,5", "1e999", "\n300,4", "²", "٣"]), max_size=25
    )
)
def test_any_text_gives_a_table_or_our_own_error(tmp_path_factory, pieces):
    path = tmp_path_factory.mktemp("fuzz") / "table.csv"
    for start in ("", "T (K),p (Pa)\n"):
        path.write_text(start + "".join(pieces), encoding="utf-8")
        try:
            table = bn.read_table(path)
        except bn.TableError:
            continue
        assert not np.isinf(table.to_numpy()).any()


@pytest.mark.parametrize("unit", ["gm/cm3", "gm/cc", "GM/ML", "gm cm-3"])
def test_grams_as_gm(read, unit):
    table = read(f"T (K),Liquid density ({unit}),hfg (cal/gm)\n300,0.9965,582.5")
    assert (0.018015268 / table.v_liquid.item(), table.h_vap.item()) == pytest.approx(
        (996.5, 582.5 * 4.184 * 18.015268)
    )


@pytest.mark.parametrize(
    "text",
    [
        "T (K)  P uP (bar)\n300  0.03537 0.0001",
        "T uT (K) P uP (bar)\n300 0.1 0.03537 0.0001",
        "T (K)\tP uP (bar)\n300\t0.03537\t0.0001",
        "T (K),p,u(p) / kPa\n300,3.537,0.01",
        "T (K),p,± (kPa)\n300,3.537,0.01",
        "T (K),P ± uP (bar)\n300,0.03537 ± 0.0001",
    ],
)
def test_one_unit_for_a_value_and_its_uncertainty(read, text):
    assert read(text)[["T", "p", "u_p"]].iloc[0].tolist() == pytest.approx([300, 3537, 10])


@pytest.mark.parametrize("after", ["u(p) (%)", "uT (K)"])
def test_no_other_uncertainty_lends_its_unit(read, after):
    with pytest.raises(bn.TableError, match="'p' has no unit"):
        read(f"T (K),p,{after}\n300,3.537,0.01")


@pytest.mark.parametrize("fluid", ["water", None])
def test_hv_alone_is_the_latent_heat_if_it_behaves_as_that(read, fluid):
    table = read("T (K),Hv (kJ/mol),u(Hv)\n300,43.91,0.1\n400,39.32,0.1", fluid=fluid)
    assert table.to_dict("list") == {"T": [300, 400], "h_vap": [43910, 39320], "u_h_vap": [100, 100]}
    assert "'Hv (kJ/mol)' was taken for h_vap" in table.attrs["notes"][-1]
    assert list(read("T (K),Hv (kJ/mol)\n300,45.94\n400,48.92", fluid=fluid)) == ["T", "h_vapor"]
    named = read("T (K),Hv (kJ/mol)\n300,43.91\n400,39.32", fluid=fluid, columns={"h_vapor": "Hv"})
    assert list(named) == ["T", "h_vapor"]


def test_a_vapors_enthalpy_that_falls_beside_the_critical_point_stays_that(read):
    assert list(read("T (K),Hv (kJ/kg)\n600,2677.8\n640,2395.5")) == ["T", "h_vapor"]


@pytest.mark.parametrize("delimiter", [",", "\t", " "])
@pytest.mark.parametrize("header_too", [True, False])
def test_too_many_columns_are_refused_by_their_limit(read, delimiter, header_too):
    rows = ["T(K)", "p(Pa)", *["c"] * 2000 * header_too], ["300", "3537", *["1"] * 2000]
    with pytest.raises(bn.TableError, match="on line 2 it has 2002 columns, and the limit is 1000"):
        read("\n".join(map(delimiter.join, rows)))


def test_json_and_latex_tell_of_the_columns_beyond_the_limit(read):
    row = {"T (K)": 300, "p (Pa)": 3537} | {f"c{k}": 1 for k in range(2000)}
    latex = "".join("&".join(map(str, cells)) + "\\\\\n" for cells in (row, row.values()))
    for text in (json.dumps([row]), latex):
        assert (table := read(text))["p"].tolist() == [3537]
        assert "Of its 2002 columns, those beyond the limit of 1000 were left out." in table.attrs["notes"]
