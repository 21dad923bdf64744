import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.integrate import quad

import binodal as bn
from binodal.eos.shamsundar_murali.tables import fit_directly

WATER = bn.ShamsundarMurali("water")


def data_of(cubic, T):
    s = bn.saturate(cubic, T=T)
    compressed = bn.state(cubic, T, s.p + 2 * cubic.fluid.pc)
    return {
        "T": T,
        "p": s.p,
        "v_liquid": s.v_liquid,
        "v_vapor": s.v_vapor,
        "kappa_T": bn.state(cubic, T, s.p, "liquid").kappa_T,
        "p_compressed": compressed.p,
        "v_compressed": compressed.v,
    }


@pytest.mark.parametrize(
    ("name", "T", "expected"), [("water", 582.0, (-12.529e6, 13.368e6)), ("pentane", 329.0, (-21.171e6, 0.8984e6))]
)
def test_spinodal_check_values(name, T, expected):
    s = bn.spinodal(bn.ShamsundarMurali(name), T)
    assert (s.p_liquid, s.p_vapor) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("name", "T"), [("water", 582.0), ("pentane", 329.0)])
def test_constants_meet_the_four_conditions(name, T):
    model = bn.ShamsundarMurali(name)
    k, name = model.constants(T), model.fluid.reference

    def eq5(v):
        ratio = (v - k.v_liquid) * (v - k.vm) * (v - k.v_vapor) / ((v + k.b) * (v + k.c) * (v + k.d))
        return k.p * (1 - ratio.real)

    assert (k.c.imag != 0) == (name == "n-Pentane")
    assert model.pressure(T, 2 * k.v_liquid) == pytest.approx(eq5(2 * k.v_liquid), rel=1e-11)
    total = (k.b + k.c + k.d).real + k.v_liquid + k.vm + k.v_vapor
    assert total == pytest.approx(PropsSI("gas_constant", name) * T / k.p, rel=1e-10)
    kappa = PropsSI("isothermal_compressibility", "T", T, "Q", 0, name)
    assert bn.state(model, T, k.p, "liquid").kappa_T == pytest.approx(kappa, rel=1e-9)
    high = k.p + 2 * model.fluid.pc
    assert eq5(1 / PropsSI("Dmolar", "T", T, "P", high, name)) == pytest.approx(high, rel=1e-8)
    area = quad(eq5, k.v_liquid, k.v_vapor, points=[2 * k.v_liquid, k.vm], epsrel=1e-12)[0]
    assert area == pytest.approx(k.p * (k.v_vapor - k.v_liquid), rel=1e-10)


def test_every_fluid_fits_from_its_lowest_temperature_and_maxwell_recovers_the_inputs(reference_fluids):
    for fluid in reference_fluids:
        model = bn.ShamsundarMurali(fluid)
        T = np.linspace(PropsSI("Tmin", fluid.reference), 0.999 * fluid.Tc, 30)
        given, limits = bn.saturate(bn.Reference(fluid), T=T), bn.spinodal(model, T)
        assert np.all(np.diff([given.v_liquid, limits.v_liquid, limits.v_vapor, given.v_vapor], axis=0) > 0)
        found = bn.saturate(model, T=T[[0, 10, 20, 29]], method="maxwell")
        for name in ("p", "v_liquid", "v_vapor"):
            np.testing.assert_allclose(
                getattr(found, name), getattr(given, name)[[0, 10, 20, 29]], 1e-9, 0, True, fluid.name
            )


@pytest.mark.filterwarnings("ignore:.*Shamsundar:binodal.RangeWarning")
@pytest.mark.parametrize("cubic", [bn.PR, bn.SRK, bn.VdW])
def test_fed_with_a_cubics_data_it_is_that_cubic(cubic):
    cubic = cubic("propane")
    T = cubic.fluid.Tc * np.array([0.9, 0.5, 0.7, 0.99, 0.999])
    ours, theirs = (
        bn.spinodal(m, T).to_frame().iloc[:, :5]
        for m in (bn.ShamsundarMurali.from_data("propane", **data_of(cubic, T)), cubic)
    )
    np.testing.assert_allclose(ours, theirs, rtol=1e-9)


def test_between_given_isotherms_the_inputs_are_splined():
    cubic = bn.PR("propane")
    model = bn.ShamsundarMurali.from_data("propane", **data_of(cubic, np.linspace(280, 350, 15)))
    assert bn.superheat_limit(model, 1e5) == pytest.approx(bn.superheat_limit(cubic, 1e5), rel=1e-6)
    ours, theirs = (bn.saturate(m, p=1.5e6) for m in (model, cubic))
    assert (ours.T, ours.h_vap) == pytest.approx((theirs.T, theirs.h_vap), rel=1e-5)
    with pytest.raises(bn.OutOfRangeError, match="280 to 350 K"):
        bn.spinodal(model, 270)


def test_one_isotherm():
    cubic = bn.PR("propane")
    model = bn.ShamsundarMurali.from_data("propane", **data_of(cubic, 300.0))
    assert bn.state(model, 300, -1e6, "liquid").v == pytest.approx(bn.state(cubic, 300, -1e6, "liquid").v, rel=1e-11)
    s = bn.saturate(model, T=300.0)
    assert s.p == bn.saturate(cubic, T=300.0).p
    assert np.isnan(s.h_vap)  # one isotherm holds no slope in T
    assert set(bn.zchart(model).Tr.round(9)) == {round(300 / cubic.fluid.Tc, 9)}
    with pytest.raises(bn.OutOfRangeError, match="300 K only"):
        bn.spinodal(model, 301)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"kappa_T": -1e-9}, "kappa_T must be finite and positive"),
        ({"T": 400}, "below Tc"),
        ({"v_vapor": 1e-5}, "above v_liquid"),
        ({"v_compressed": 1e-3}, "below v_liquid"),
        ({"p_compressed": 1.0}, "above p"),
        ({"T": [300, 300]}, "only once"),
        ({"T": [300, 310], "p": [1, 2, 3]}, "one value each"),
        ({"v_vapor": 2.0}, "cannot be fitted"),
    ],
)
def test_bad_data_is_refused(change, message):
    with pytest.raises(bn.ModelError, match=message):
        bn.ShamsundarMurali.from_data("propane", **(data_of(bn.PR("propane"), 300.0) | change))


def test_states_stay_on_the_physical_part_of_the_isotherm():
    """Pentane's c and d are complex, and its isotherm peaks on the compressed side."""
    model = bn.ShamsundarMurali("pentane")
    p = [1e-20, 1e5, 5e6]
    np.testing.assert_allclose(bn.state(model, 329.0, p).v, bn.state(bn.Reference("pentane"), 329.0, p).v, rtol=1e-3)
    with pytest.raises(bn.OutOfRangeError, match="highest pressure"):
        bn.state(model, 329.0, 1e10)
    with pytest.raises(bn.OutOfRangeError, match="volume must be"):
        model.pressure(329.0, 5e-5)


def test_the_ends_of_its_range():
    s = bn.saturate(WATER, T=WATER.fluid.Tc)
    assert (s.p, s.v_liquid, s.h_vap) == (WATER.fluid.pc, s.v_vapor, 0)
    with pytest.raises(bn.OutOfRangeError, match="273.16"):
        bn.spinodal(WATER, 250)
    with pytest.raises(bn.OutOfRangeError, match="built on a saturation state"):
        bn.state(WATER, 700, 1e5)


def test_beside_the_critical_point_it_fits_or_says_why_not(reference_fluids):
    for fluid in reference_fluids:
        model, T = bn.ShamsundarMurali(fluid), fluid.Tc * (1 - np.geomspace(1e-4, 1e-15, 12))
        limits = bn.spinodal(model, T, errors="nan")
        fitted = ~np.isnan(limits.v_liquid)
        assert fitted[0]
        assert np.all(limits.v_liquid[fitted] < limits.v_vapor[fitted])
        # Here rounding decides whether there is a fit, and the backends round differently.
        for each in T[~fitted]:
            if np.isnan(bn.spinodal(model, each, errors="nan").v_liquid):
                with pytest.raises(bn.OutOfRangeError, match="no Shamsundar–Murali fit for .*: (its|no|the) |too near"):
                    bn.spinodal(model, each)


def test_the_tables_follow_the_direct_fit(reference_fluids):
    for fluid in reference_fluids:
        equation = bn.Reference(fluid).equation
        lowest = max(0.5, equation.T_min / fluid.Tc)
        T = fluid.Tc * (1 - np.geomspace(1 - lowest, 1e-3, 60))
        data = equation.isotherm_data(T, 2 * fluid.pc)
        direct, tabled = fit_directly(data), bn.ShamsundarMurali(fluid).fitted(T)
        for name, one, other in zip(direct._fields, direct, tabled, strict=True):
            np.testing.assert_allclose(
                other, one, rtol=1e-9, atol=1e-9 * np.abs(one).max() * (one.min() < 0), err_msg=f"{fluid.name} {name}"
            )


def test_caloric_properties_from_data_need_close_isotherms():
    cubic, names = bn.PR("propane"), ["h_liquid", "s_vapor", "cp_liquid", "speed_of_sound_liquid"]
    close, sparse = (
        bn.ShamsundarMurali.from_data("propane", **data_of(cubic, np.linspace(260, 340, n))) for n in (40, 3)
    )
    found, expected = (bn.saturate(model, 300.0).to_frame()[names] for model in (close, cubic))
    np.testing.assert_allclose(found, expected, rtol=1e-4)
    with pytest.warns(bn.DataWarning, match="too few or too far apart"):
        bn.saturate(sparse, 300.0).to_frame()
