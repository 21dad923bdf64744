"""Where a reference equation ends: its melting line, and checks of the data that need no peer.

Water's figures are those of the iapws package, 1.5.5.
"""

import numpy as np
import pytest

import binodal as bn
from binodal.eos.coefficients import equations

MELTING = sorted(name for name, data in equations().items() if "melting" in data)
QUANTUM_SOLID, FLOATING_SOLID = "Helium", ("Water", "HeavyWater")


def test_water_is_liquid_between_the_ices():
    water = bn.Reference("water")
    assert water.fluid.molar_mass / bn.state(water, 265, 100e6).v == pytest.approx(1046.7758, abs=5e-5)
    for T, p, density in ((300, 990e6, 1236.02489401), (255, 200e6, 1087.46129512), (273.155, 1e6, 1000.30014417)):
        x = bn.state(water, T, p)
        assert x.regime == "liquid"
        assert x.rho * water.fluid.molar_mass == pytest.approx(density, rel=1e-8)
        for pair in ({"p": p, "h": x.h}, {"p": p, "s": x.s}, {"v": x.v, "u": x.u}, {"T": T, "v": x.v}):
            back = bn.state(water, **pair)
            assert (back.T, back.v) == pytest.approx((T, x.v), rel=1e-9)


@pytest.mark.parametrize(
    ("T", "branch", "expected"),
    [
        (252, "lower", 202.370923221e6),
        (265, "lower", 92.3366800874e6),
        (253, "upper", 242.828933807e6),
        (265, "upper", 479.640244379e6),
        (300, "lower", 996.109507128e6),
    ],
)
def test_waters_melting_line_is_iapws(T, branch, expected):
    assert bn.melting_pressure("water", T, branch=branch) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(("fluid", "T", "p"), [("helium", 2.5, 4.5e6), ("butane", 300, 20e6), ("R1234ze(Z)", 260, 1e5)])
def test_real_liquids_are_answered(fluid, T, p):
    assert bn.state(bn.Reference(fluid), T, p).regime == "liquid"


@pytest.mark.parametrize(
    ("fluid", "T", "p"),
    [("hydrogen", 15, 20e6), ("orthohydrogen", 15, 20e6), ("water", 300, 998e6), ("water", 265, 50e6)],
)
def test_solids_are_refused(fluid, T, p):
    with pytest.raises(bn.OutOfRangeError, match="solid. extrapolate=True"):
        bn.state(bn.Reference(fluid), T, p)


def test_the_corrected_values():
    assert bn.saturate(bn.Reference("R1234ze(E)"), T=253.15).sigma == pytest.approx(0.01464, abs=5e-6)
    assert bn.melting_pressure("parahydrogen", 15) == pytest.approx(3.8e6, abs=5e4)
    assert bn.melting_pressure("helium", bn.Reference("helium").equation.T_min) > 2.5e6


@pytest.mark.parametrize("name", MELTING)
def test_a_melting_line_meets_its_triple_point_and_rises(name):
    equation = bn.Reference(name).equation
    line, T_triple = equation.stated.melting, equation.T_min
    assert np.all(np.diff(bn.melting_pressure(name, np.linspace(line.T_min, line.T_max, 300), branch="upper")) > 0)
    if name == QUANTUM_SOLID:
        return
    near, p_triple = T_triple + np.array([-0.01, 0.01]), bn.saturate(bn.Reference(name), T_triple).p
    with np.errstate(invalid="ignore"):
        colder, warmer = (line.lowest if name in FLOATING_SOLID else line.highest)(near)
    colder = equations()[name]["melting"]["parts"][0]["p0"] if np.isnan(colder) else colder  # where the line starts
    assert min(colder, warmer) <= p_triple * (1 + 1e-6) <= max(colder, warmer)
    if name in FLOATING_SOLID:
        assert np.all(np.diff(bn.melting_pressure(name, np.linspace(line.T_min, T_triple, 50))) < 0)
    else:  # Clapeyron: an entropy of fusion of 0.5 to 15 R, and a shrinkage of 0.5 to 20 %
        slope = np.diff(bn.melting_pressure(name, T_triple + np.array([0.5, 1])))[0] / 0.5
        assert 0.5 / 0.2 < slope * bn.saturate(bn.Reference(name), T_triple).v_liquid / bn.R < 15 / 0.005


def test_melting_pressure_takes_arrays_and_explains():
    assert np.isnan(bn.melting_pressure(bn.PR("CO2"), [200, 250], errors="nan")).tolist() == [True, False]
    with pytest.raises(bn.OutOfRangeError, match="runs from 251.165"):
        bn.melting_pressure("water", 240)
    with pytest.raises(bn.MissingInputError, match="no melting line for R134a"):
        bn.melting_pressure("R134a", 200)


def test_surface_tension_falls_as_T_rises(reference_fluids):
    for fluid in (each for each in reference_fluids if "surface_tension" in equations()[each.reference]):
        model = bn.Reference(fluid, extrapolate=True)
        sigma = bn.saturate(model, np.linspace(model.equation.curves.T_low, fluid.Tc, 400)).sigma
        assert np.all(np.diff(sigma) < 0), fluid.name


def test_a_datum_near_the_iir_one_is_that_one(reference_fluids):
    """R245fa's is its equation's own, as the manual says."""
    off = {}
    for fluid in reference_fluids:
        s = bn.saturate(bn.Reference(fluid), 273.15, errors="nan")
        h = s.h_liquid / fluid.molar_mass / 1e3
        if 0.01 < abs(h - 200) < 5 and abs(s.s_liquid / fluid.molar_mass / 1e3 - 1) < 0.02:
            off[fluid.name] = round(h, 2)
    assert off == {"R245fa": 200.74}
