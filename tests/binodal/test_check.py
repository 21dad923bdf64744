"""Tables from CoolProp, rounded as a textbook's, and then spoiled."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import binodal as bn

CELSIUS = np.arange(-40, 91, 10.0)
FORMATS = {
    "T (°C)": ".0f",
    "p (kPa)": ".1f",
    "vf (m3/kg)": ".7f",
    "vg (m3/kg)": ".5f",
    "hf (kJ/kg)": ".2f",
    "hfg (kJ/kg)": ".2f",
    "hg (kJ/kg)": ".2f",
    "sf (kJ/kg K)": ".4f",
    "sg (kJ/kg K)": ".4f",
}
NO_REFERENCE = bn.Fluid("mine", 374.21, 4.0593e6, 0.3268, molar_mass=0.102032)


@pytest.fixture
def columns():
    """With h and s zero for the liquid at −40 °C, which is not the equation's own datum."""
    p, rho, h, s = (np.array([PropsSI(key, "T", CELSIUS + 273.15, "Q", q, "R134a") for q in (0, 1)]) for key in "PDHS")
    h, s = (h - h[0, 0]) / 1e3, (s - s[0, 0]) / 1e3
    return dict(zip(FORMATS, (CELSIUS.copy(), p[0] / 1e3, *(1 / rho), h[0], h[1] - h[0], h[1], *s), strict=True))


@pytest.fixture
def check(tmp_path, columns):
    def check(fluid="R134a", **options):
        rows = [",".join(format(values[k], FORMATS[name]) for name, values in columns.items()) for k in range(14)]
        (tmp_path / "table.csv").write_text("\n".join(["A vendor's table", ",".join(columns), *rows]), encoding="utf-8")
        return bn.check(fluid, tmp_path / "table.csv", **options)

    return check


@pytest.mark.parametrize("fluid", ["R134a", NO_REFERENCE], ids=["reference", "none"])
def test_a_good_table_passes(check, fluid):
    result = check(fluid)
    assert result.findings == ()
    assert result.passes(0.02)
    assert {"hg − hf", "T sfg", "Clapeyron's equation"} <= set(result.summary.against)
    assert any("ASHRAE" in note for note in result.notes) == (fluid == "R134a")


@pytest.mark.parametrize("name", list(FORMATS)[1:])
@pytest.mark.parametrize("row", [1, 6, 13])
def test_a_typo_is_named_by_line_in_the_tables_units(check, columns, name, row):
    columns[name][row] = columns[name][row] * 1.03 + 0.01 * np.ptp(columns[name]) * (name[0] in "hs")
    result = check()
    assert len(result.findings) == 1
    assert result.findings[0].startswith(
        f"Line {row + 3}: {name!r} is {float(format(columns[name][row], FORMATS[name])):.8g}"
    )
    assert not result.passes(0.5)
    assert result.points.query("kind == 'typo'").line.tolist() == [row + 3]


def test_a_bias_is_no_typo(check, columns):
    columns["p (kPa)"] *= 1.012
    result = check()
    assert "'p (kPa)' is 1.2 % above reference in 14 of 14 rows: a bias" in result.findings[0]
    assert (result.passes(0.5), result.passes(1.5)) == (False, True)


def test_without_a_reference_the_table_is_held_against_itself(check, columns):
    columns["hfg (kJ/kg)"][5] += 9
    assert [text[:7] for text in check(NO_REFERENCE).findings] == ["Line 8:"]
    columns["hfg (kJ/kg)"][5] -= 9
    columns["vg (m3/kg)"] *= 1.05
    assert "Clapeyron" in check(NO_REFERENCE).findings[0]


def test_a_decimal_point_and_an_impossible_row(check, columns):
    columns["p (kPa)"][4] *= 10
    columns["T (°C)"][13] = 190
    result = check()
    assert "line 16" in result.findings[0]
    assert "misplaced decimal point" in result.findings[1]
    assert not result.passes(1e9)


def test_few_digits_are_allowed_for(tmp_path):
    (tmp_path / "t.csv").write_text("T (°C),p (bar)\n10,0.01\n30,0.04\n50,0.12\n70,0.31\n", encoding="utf-8")
    assert bn.check("water", tmp_path / "t.csv").passes(0.01)


def test_the_reference_passes_for_every_fluid(reference_fluids):
    for fluid in reference_fluids:
        s = bn.saturate(bn.Reference(fluid), np.linspace(bn.Reference(fluid).equation.T_min, fluid.Tc, 25))
        assert bn.check(fluid, s).findings == (), fluid.name


def test_the_plot_rings_a_slip(check, columns):
    columns["p (kPa)"][4] *= 1.05
    rings = [line.get_xydata() for line in bn.plot_check(check()).lines if line.get_markersize() == 9]
    assert np.concatenate(rings) == pytest.approx(np.array([[0, 5]]), abs=0.03)
