import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import binodal as bn

WATER = bn.Reference("water")
M = WATER.fluid.molar_mass


def test_iapws_95_check_values():
    """Tables 7 and 8 of the IAPWS-95 release."""
    s = bn.saturate(WATER, T=450.0)
    assert (s.p, M / s.v_liquid, M / s.v_vapor) == pytest.approx((932203.564, 890.341250, 4.81200360), rel=1e-8)
    assert s.h_vap / M == pytest.approx(2774410.78 - 749161.585, rel=1e-8)
    assert bn.saturate(WATER, p=932203.564).T == pytest.approx(450.0, rel=1e-9)
    states = bn.state(WATER, T=[300, 500, 900], p=[20002251.5, 99967.9423, 20000069.0])
    np.testing.assert_allclose(M / states.v, [1005.308, 0.435, 52.615], rtol=1e-8)
    assert states.regime.tolist() == ["liquid", "vapor", "supercritical"]
    assert WATER.pressure(500.0, M / 0.435) == pytest.approx(99967.9423, rel=1e-8)


def test_derivatives_follow_the_vapor_pressure():
    s, near = bn.saturate(WATER, T=500.0), bn.saturate(WATER, T=[499.9, 500.0, 500.1]).p
    assert s.dp_dT == pytest.approx((near[2] - near[0]) / 0.2, rel=1e-6)
    assert s.d2p_dT2 == pytest.approx(np.diff(near, 2)[0] / 0.01, rel=1e-6)


def test_every_fluid_answers_from_its_lowest_temperature_to_tc(reference_fluids):
    for fluid in reference_fluids:
        model = bn.Reference(fluid)
        s = bn.saturate(model, T=[PropsSI("Tmin", fluid.reference), 0.95 * fluid.Tc, fluid.Tc])
        assert (s.p[2], s.v_liquid[2], s.h_vap[2], s.delta_cv[2]) == (fluid.pc, s.v_vapor[2], 0, 0)
        np.testing.assert_allclose(bn.saturate(model, p=s.p).T, s.T, rtol=1e-8)
        beside = bn.state(model, s.T[1], s.p[1] * np.array([1 + 1e-9, 1 - 1e-9]))
        np.testing.assert_allclose(beside.v, [s.v_liquid[1], s.v_vapor[1]], rtol=1e-7)


def test_a_dilute_vapor_is_an_ideal_gas():
    assert bn.state(WATER, 300.0, 1e-20).z == pytest.approx(1, abs=2e-5)  # IAPWS-95 has an older R


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bn.saturate(WATER, T=[300, 260]), "273.16"),
        (lambda: bn.saturate(WATER, p=100), "611.6"),
        (lambda: bn.saturate(WATER, T=700), "critical temperature"),
        (lambda: bn.state(WATER, 5000, 1e5), "2000"),
        (lambda: bn.state(WATER, 400, 1e11), "1e\\+09"),
        (lambda: bn.state(WATER, 280, 9e8), "solid"),
        (lambda: bn.state(WATER, 400, 1e5, "liquid"), "stable states only"),
        (lambda: WATER.pressure(400, 1e-3), "inside the dome"),
        (lambda: bn.spinodal(WATER, 500), "ShamsundarMurali"),
        (lambda: bn.state(WATER, 400, 1e5).fugacity, "cubics"),
        (lambda: bn.Reference("isooctane"), "no reference equation"),
        (lambda: bn.Reference(bn.Fluid("water", 600, 2e7, 0.3)), "no reference equation"),
    ],
)
def test_outside_its_range_it_raises(call, message):
    with pytest.raises(bn.BinodalError, match=message):
        call()


def test_failed_points_are_nan_and_never_inf():
    p = bn.saturate(WATER, T=[100, 300, 700, np.nan, np.inf], errors="nan").p
    assert np.isnan(p).tolist() == [True, False, True, True, True]


@pytest.mark.parametrize("name", ["methyl oleate", "1-butene", "propane"])
def test_tiny_vapor_pressures_obey_the_ideal_gas_law(name):
    """CoolProp's own psat gives Z = 1.31 for methyl oleate's vapor here."""
    fluid = bn.fluid(name)
    s = bn.saturate(bn.Reference(fluid), T=fluid.T_triple)
    assert s.z_vapor == pytest.approx(1, abs=2e-5)
    assert s.p == pytest.approx(fluid.p_triple, rel=1e-9, abs=0)
    assert bn.saturate(bn.Reference(fluid), p=bn.saturate(bn.Reference(fluid), T=s.T + 1).p).T == pytest.approx(
        s.T + 1, rel=1e-11
    )
