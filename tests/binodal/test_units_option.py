"""`units=`. pint is the judge of every factor."""

import pickle

import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr

import binodal as bn

Q, WATER = pint.Quantity, bn.Reference("water")
M = Q(WATER.fluid.molar_mass, "kg/mol")


def test_a_steam_table():
    """IAPWS-95's table 8, at 450 K."""
    s = bn.saturate(WATER, T=176.85, units="mass,degC,bar")
    assert (s.p, s.rho_liquid, s.h_vapor, s.s_liquid) == pytest.approx(
        (9.32203564, 890.341250, 2774.41078, 2.10865845), rel=1e-8
    )
    assert bn.saturate(WATER, p=[9.32203564], units="bar,degC").T == pytest.approx([176.85], rel=1e-8)
    assert "h_vap [kJ/kg]" in repr(s)
    assert s.to_frame().attrs["units"]["s_vapor"] == "kJ/(kg K)"


@pytest.mark.parametrize("units", ["us", "mass,degC,bar", "molar", "mass,MPa,J/g/K,g/cm3,degF"])
@pytest.mark.parametrize("call", [bn.saturate, bn.spinodal, lambda *a, **k: bn.state(*a, rho=Q(1, "kg/m**3"), **k)])
def test_every_property(call, units):
    T = Q(500.0, "K")
    si, found = call(WATER, T), call(WATER, T, units=units)
    plain = call(WATER, found.T.magnitude, units=units).to_frame()
    for name in (name for name in plain if found._fields[name].unit):
        value, expected = getattr(found, name), getattr(si, name)
        per = round((expected.dimensionality["[substance]"]) - value.dimensionality["[substance]"])
        assert value.magnitude == pytest.approx(
            (expected * M**per if per else expected).m_as(value.units), rel=1e-11, nan_ok=True
        ), name
        assert plain[name][0] == pytest.approx(value.magnitude, rel=1e-9, nan_ok=True), name


@pytest.mark.parametrize("p", [150, [150.0], pd.Series([150.0]), xr.DataArray([150.0]).chunk(), np.ma.array([150.0])])
def test_a_state_in_any_container(p):
    x, si = bn.state(WATER, p=p, h=3583.1, units="mass,degC,bar"), bn.state(WATER, p=150e5, h=3583.1e3 * M.m)
    for each in (x, pickle.loads(pickle.dumps(x))):
        assert np.array(each.T).ravel() == pytest.approx([si.T - 273.15], rel=1e-12)
        assert np.array(each.derivative("h", "p", "T")).ravel() == pytest.approx(
            [si.derivative("h", "p", "T") / M.m * 100], rel=1e-10
        )


def test_what_has_a_unit_keeps_it():
    for p in (Q(15, "MPa"), [Q(15, "MPa")], xr.DataArray([15.0], attrs={"units": "MPa"})):
        x = bn.state(WATER, T=600, p=p, units="degC,bar").to_frame()
        assert (x["T"].iloc[0], x.p.iloc[0]) == pytest.approx((600, 150), rel=1e-14)
    slope = bn.state(WATER, Q(500, "K"), 1, units="us").derivative("T", "p", "s")
    assert slope.m_as("K/Pa") == pytest.approx(bn.state(WATER, 500, Q(1, "psi").m_as("Pa")).derivative("T", "p", "s"))


def test_a_quantity_by_mass():
    x = bn.state(WATER, p=Q(10, "bar"), h=Q(3000, "kJ/kg"))
    assert x.h.m_as("J/mol") == pytest.approx(3e6 * M.m, rel=1e-12)
    assert bn.state(WATER, rho=x.rho * M, s=x.s / M).T.m == pytest.approx(x.T.m, rel=1e-11)
    with pytest.raises(bn.UnitError, match="molar_mass"):
        bn.state(bn.PR(bn.Fluid("mine", 500, 3e6, 0.3)), T=600, v=Q(1, "m**3/kg"))


def test_refusals():
    with pytest.raises(bn.OutOfRangeError, match=r"T = 400 degC \(673.15 K\)"):
        bn.saturate(WATER, 400, units="degC")
    with pytest.raises(bn.UnitError, match="furlong"):
        bn.spinodal(WATER, 400, units="furlong")
    with pytest.raises(bn.MissingInputError, match="molar mass"):
        bn.state(bn.PR(bn.Fluid("mine", 500, 3e6, 0.3)), 600, 1, units="mass")


def test_on_the_command_line(records, run):
    (row,) = records("state CO2 --model reference --T 300 --p 5MPa --derivative p,rho,u")
    assert (row["dp_drho_u"], row["joule_thomson"]) == pytest.approx((1644.25770, 1.07021232e-5), rel=1e-8)
    assert list(row).index("datum") == list(row).index("quality") + 1
    (back,) = records(f"state CO2 --model reference --rho {row['rho']} --s {row['s']}")
    assert back["T"] == pytest.approx(300, rel=1e-10)
    ends = records("expand CO2 --T 10degC --p 120bar")
    assert [row["p"] for row in ends] == pytest.approx([3.77935e6, 1.06982e6, -1.63882e6], rel=5e-6)
    assert run("expand CO2 --T 400 --p 1bar --limit saturation").status == 2
    assert "no effect" in run("expand CO2 --T 280 --p 100bar --limit spinodal --rate 1e6").err


def test_the_limits_and_the_critical_point_take_units():
    """IAPWS's critical point, surface tension at 100 °C, and melting pressure at 260 K."""
    units, fitted = "mass,degC,bar", bn.ShamsundarMurali("water")
    x = bn.critical_point(WATER, units=units)
    assert (x.T, x.p, x.rho) == pytest.approx((373.946, 220.64, 322), rel=1e-6)
    assert bn.surface_tension(WATER, 100, units=units) == pytest.approx(0.05891, rel=1e-3)
    assert bn.surface_tension(fitted, 100, (100, 0.05), units=units) == pytest.approx(0.05, rel=1e-12)
    assert bn.melting_pressure("water", -13.15, units=units) == pytest.approx(1382.68, rel=1e-5)
    for given, pascals in (((), 101325.0), ((30,), 30e5), ((101325.0 / 1e3,), 101325e2)):
        expected = bn.superheat_limit(fitted, pascals) - 273.15
        assert bn.superheat_limit(fitted, *given, units=units) == pytest.approx(expected, rel=1e-11)
    limit = bn.nucleation_limit(WATER, p=30, sigma=lambda celsius: 2e-4 * (374 - celsius), units=units)
    si = bn.nucleation_limit(WATER, p=30e5, sigma=lambda T: 2e-4 * (647.15 - T))
    assert (limit.T, limit.p_sat, limit.sigma) == pytest.approx((si.T - 273.15, si.p_sat / 1e5, si.sigma), rel=1e-9)


def test_round_temperatures_stay_round_in_an_array_of_any_size(backend):
    for T in (np.array([0.01, 25.0, 100.1]), np.linspace(0.01, 60.0, 6000).round(2)[:: 1 + 99 * (backend == "floats")]):
        s = bn.saturate(WATER, T, units="degC")
        np.testing.assert_array_equal(s.T, T)
        assert s.p[0] * 1e3 == pytest.approx(bn.saturate(WATER, 273.16).p, rel=1e-13)
    assert bn.state(WATER, T=0.01, quality=0, units="degC").T == 0.01


def test_one_model_in_several_units_at_once():
    for _ in range(2):
        found = [bn.state(WATER, T, p, units=units) for T, p, units in ((25, 1, "degC,bar"), (77, 100, "us,kPa"))]
        assert [x.T for x in found] == [25, 77]
        assert found[0].cp / M.m == pytest.approx(Q(found[1].cp, "Btu_it/(lb*degR)").m_as("kJ/(kg*K)"), rel=1e-12)
