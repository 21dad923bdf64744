import json
import re

import CoolProp
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import binodal as bn
from binodal.eos.coefficients import equations
from tools import make_equations
from tools.exact_reference import ExactReference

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
        (lambda: bn.state(WATER, 400, -1e9, "liquid"), "beyond the liquid spinodal"),
        (lambda: bn.state(bn.Reference("nitrogen"), 113.6, -1e8, "liquid"), "sound part of the liquid branch"),
        (lambda: WATER.pressure(400, 1e-3), "inside the dome"),
        (lambda: bn.spinodal(bn.Reference("nitrogen"), 0.9 * 126.192), "no liquid .*spinodal.*unsound"),
        (lambda: bn.saturate(WATER, 400, method="maxwell"), "false loops"),
        (lambda: bn.saturate(WATER, T=273.10), "273.16"),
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


def test_iapws_95_single_phase_values():
    """Table 7 of the release: T, ρ, then p in MPa, cv, w and s."""
    T, rho, *expected = np.array(
        [
            [300, 996.556, 0.0992418352, 4.13018112, 1501.51914, 0.393062643],
            [300, 1188.202, 700.004704, 3.46135580, 2443.57992, 0.132609616],
            [500, 4.532, 0.999938125, 1.66991025, 535.739001, 6.82502725],
            [500, 838.025, 10.0003858, 3.22106219, 1271.28441, 2.56690919],
            [647, 358.0, 22.0384756, 6.18315728, 252.145078, 4.32092307],
            [900, 870.769, 700.000006, 2.66422350, 2019.33608, 4.17223802],
        ]
    ).T
    x = bn.state(WATER, T=T, v=M / rho)
    np.testing.assert_allclose([x.p / 1e6, x.cv / M / 1e3, x.speed_of_sound, x.s / M / 1e3], expected, rtol=5e-9)


def test_metastable_steam_is_near_iapws_if97():
    """Its table 18, which IAPWS-95 follows to 0.9 % in v."""
    x = bn.state(WATER, T=[450, 440, 450], p=[1e6, 1e6, 1.5e6], phase="vapor")
    assert set(x.regime) == {"metastable vapor"}
    np.testing.assert_allclose(x.v / M, [0.192516540, 0.186212297, 0.121685206], rtol=0.01)
    np.testing.assert_allclose(x.h / M, [2768811.15, 2740151.23, 2721345.39], rtol=0.01)


def test_saturation_against_70_digits(reference_fluids, use_backend):
    rng = np.random.default_rng(0)
    for fluid in reference_fluids:
        model, exact = bn.Reference(fluid), ExactReference(fluid.reference)
        deepest = 1 - model.equation.T_min / fluid.Tc
        below = np.array([deepest, *rng.uniform(0, deepest, 3).clip(1e-3), 10 ** rng.uniform(-3, -1), 1e-3])
        T = fluid.Tc * (1 - np.array([*below.clip(None, deepest), 10 ** rng.uniform(-6, -3), 1e-6]))
        s = bn.saturate(model, T)
        expected = np.array(list(map(exact.saturation, T, s.v_liquid, s.v_vapor)), dtype=float).T
        for backend in ("floats", "numpy", "compiled"):
            use_backend(backend)
            s, by_p = bn.saturate(model, T), bn.saturate(model, p=expected[0])
            found = [s.p, s.v_liquid, s.v_vapor, s.h_vap, by_p.T, by_p.v_liquid, by_p.v_vapor, by_p.h_vap]
            errors = np.abs(found / np.array([*expected, T, *expected[1:]]) - 1)
            assert np.all(errors <= [1e-11] * 6 + [1e-8] * 2), (fluid.name, backend)


# Their own equations' ΔHvap rises at first, up to this reduced temperature.
RISING_H_VAP = {"helium": 0.6, "hydrogen": 0.51, "orthohydrogen": 0.51, "parahydrogen": 0.51}


def test_the_curves_keep_their_order_up_to_tc(reference_fluids):
    for fluid in reference_fluids:
        model = bn.Reference(fluid)
        below = np.append(np.linspace(1 - model.equation.T_min / fluid.Tc, 0.01, 300), np.geomspace(0.009, 1e-14, 300))
        s = bn.saturate(model, T=np.append(fluid.Tc * (1 - below), fluid.Tc))
        falling = s.T[:-1] >= RISING_H_VAP.get(fluid.name, 0) * fluid.Tc
        assert np.all(np.diff(s.p) > 0), fluid.name
        assert np.all(np.diff(s.h_vap)[falling] < 0), fluid.name
        assert np.all(s.v_liquid[:-1] < s.v_vapor[:-1]), fluid.name
        assert np.all(np.diff(s.v_vapor) < 0), fluid.name


def test_every_property_agrees_with_coolprop(reference_fluids):
    """At equal T and v, which leaves CoolProp's solvers out. h, s and u may pass through zero."""
    rng = np.random.default_rng(1)
    keys = {"cp": "Cpmolar", "cv": "Cvmolar", "speed_of_sound": "A", "kappa_T": "isothermal_compressibility"}
    for fluid in reference_fluids:
        model = bn.Reference(fluid)
        T = np.exp(rng.uniform(np.log(model.equation.T_min), np.log(model.equation.T_max), 12))
        x = bn.state(model, T, np.exp(rng.uniform(7, np.log(model.equation.p_max), 12)), errors="nan")
        known = ~np.isnan(x.v)
        assert known.sum() > 5

        def peer(key, T=T[known], rho=x.rho[known], name=fluid.reference):
            return PropsSI(key, "T|gas", T, "Dmolar", rho, name)

        for name, key in keys.items():
            np.testing.assert_allclose(getattr(x, name)[known], peer(key), rtol=1e-9, err_msg=fluid.name)
        for name, key, size in (
            ("h", "Hmolar", fluid.Tc),
            ("u", "Umolar", fluid.Tc),
            ("g", "Gmolar", fluid.Tc),
            ("s", "Smolar", 1),
            ("alpha_p", "isobaric_expansion_coefficient", 1e-4),
            ("h_residual", "Hmolar_residual", fluid.Tc),
        ):
            np.testing.assert_allclose(getattr(x, name)[known], peer(key), 1e-9, 1e-9 * size, err_msg=fluid.name)
        assert np.all(np.abs(peer("P") - x.p[known]) * x.kappa_T[known] < 1e-11), fluid.name
        s = bn.saturate(model, T=0.5 * (model.equation.T_min + fluid.Tc))
        for name, key in (("h", "Hmolar"), ("s", "Smolar"), ("cp", "Cpmolar")):
            for side in ("liquid", "vapor"):
                expected = peer(key, s.T, getattr(s, f"rho_{side}"))
                assert getattr(s, f"{name}_{side}") == pytest.approx(expected, rel=1e-9, abs=1e-7), fluid.name
        assert s.fugacity_liquid == pytest.approx(s.fugacity_vapor, rel=1e-9)
        assert s.fugacity_coefficient_vapor == pytest.approx(
            coolprop_at(fluid, s.T, s.rho_vapor).fugacity_coefficient(0), rel=1e-9
        )


def coolprop_at(fluid, T, rho):
    peer = CoolProp.AbstractState("HEOS", fluid.reference)
    peer.specify_phase(CoolProp.iphase_gas)
    peer.update(CoolProp.DmolarT_INPUTS, rho, T)
    return peer


@pytest.mark.parametrize(
    ("name", "Tr", "expected"),
    [
        ("nitrogen", 0.7, (-12.2143, 0.824699)),
        ("water", 0.7, (-98.4314, 1.941217)),
        ("CO2", 0.9, (-0.544679, 4.289195)),
    ],
)
def test_spinodal_check_values(name, Tr, expected):
    s = bn.spinodal(bn.Reference(name), Tr * bn.fluid(name).Tc)
    assert (s.p_liquid / 1e6, s.p_vapor / 1e6) == pytest.approx(expected, rel=4e-6)


def test_a_spinodal_is_the_first_zero_of_a_modulus_that_falls_all_the_way(reference_fluids):
    missing = 0
    for fluid in reference_fluids:
        model = bn.Reference(fluid)
        for T in np.clip(fluid.Tc * np.array([0.55, 0.7, 0.9, 0.99]), model.equation.T_min, None):
            s, ends = bn.saturate(model, T), bn.spinodal(model, T, errors="nan")
            for phase in ("liquid", "vapor"):
                start, end, p = (
                    getattr(*pair) for pair in ((s, f"rho_{phase}"), (ends, f"rho_{phase}"), (ends, f"p_{phase}"))
                )
                if np.isnan(end):
                    missing += 1
                    continue
                peers = [coolprop_at(fluid, T, rho) for rho in np.linspace(start, end, 8)]
                modulus = np.array(
                    [each.first_partial_deriv(CoolProp.iP, CoolProp.iDmolar, CoolProp.iT) for each in peers]
                )
                assert np.all(np.diff(modulus) < 0), fluid.name
                assert abs(modulus[-1]) < 1e-6 * modulus[0], fluid.name
                assert p - s.p == pytest.approx(peers[-1].p() - s.p, rel=1e-7), fluid.name
                halfway = bn.state(model, T, (p + s.p) / 2, phase)
                assert halfway.regime == f"metastable {phase}"
                assert min(start, end) < halfway.rho < max(start, end)
                assert coolprop_at(fluid, T, halfway.rho).p() == pytest.approx(halfway.p, abs=1e-9 * abs(p - s.p))
    assert 0 < missing < 30  # of 1048


def test_the_superheat_limit_is_a_spinodal_or_is_refused(reference_fluids):
    for fluid in reference_fluids:
        model, p = bn.Reference(fluid), fluid.pc * np.array([-1.5, 0.01, 0.9])
        T = bn.superheat_limit(model, p, errors="nan")
        np.testing.assert_allclose(bn.spinodal(model, T).p_liquid[T > 0], p[T > 0], atol=1e-9 * fluid.pc, rtol=0)
        assert T[2] > 0 or fluid.name == "methanol"
    with pytest.raises(bn.OutOfRangeError, match="unsound"):
        bn.superheat_limit(bn.Reference("nitrogen"))


def test_edges():
    glycol = bn.saturate(bn.Reference("propylene glycol"), T=[253.15, 273.15])
    np.testing.assert_allclose(glycol.p, [0.134534, 1.484768], rtol=4e-6)
    assert bn.state(bn.Reference("deuterium"), 19.0, [1e4, 1e5]).regime.tolist() == ["vapor", "liquid"]
    assert bn.saturate(bn.Reference("chlorine"), T=bn.fluid("chlorine").Tc - 1e-6).h_vap > 0
    assert bn.saturate(WATER, T=273.15).p == pytest.approx(611.2105, rel=1e-5)  # IAPWS-95, extrapolated
    assert bn.state(WATER, T=273.15, p=101325).rho * M == pytest.approx(999.843, abs=1e-3)


def test_melting_lines_are_coolprops_unless_corrected(reference_fluids):
    corrected = r"(ortho)?hydrogen|helium|water|\w*deuterium|carbon monoxide|ethanol|isopentane|krypton|methanol"
    for fluid in reference_fluids:
        peer, model = CoolProp.AbstractState("HEOS", fluid.reference), bn.Reference(fluid)
        if peer.has_melting_line() and not re.fullmatch(corrected, fluid.name):
            p = min(0.9 * model.equation.p_max, 0.9 * peer.melting_line(CoolProp.iP_max, 0, 0))
            T = peer.melting_line(CoolProp.iT, CoolProp.iP, p)
            if T > model.equation.T_min + 0.02:
                assert np.isnan(bn.state(model, [T - 0.02, T], p, errors="nan").v).tolist() == [True, False], fluid.name


def test_the_shipped_coefficients_are_what_the_script_collects():
    if CoolProp.__version__ not in equations()["_credit"]:
        pytest.skip("the coefficients were collected from another CoolProp")
    for name in make_equations.names():
        assert equations()[name] == json.loads(json.dumps(make_equations.equation(name)))
        assert equations()[name]["source"]
