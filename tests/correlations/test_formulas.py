import pickle
import warnings

import chemicals
import numpy as np
import pytest
from chemicals import phase_change, vapor_pressure
from scipy.differentiate import derivative

import binodal as bn
from binodal.correlations.registry import DEFINITIONS

F = bn.fluid("propane")
T = np.linspace(225, 365, 8)
PREDICTIVE = [name for name, (first, *_) in DEFINITIONS.items() if name in ("watson", "p4") or not first.coefficients]
PRESSURES = [name for name in PREDICTIVE if DEFINITIONS[name][0].quantity == "p"]


def built(name):
    if name in PREDICTIVE:
        return bn.correlation(name, F)
    data = bn.saturate(bn.Reference(F), T=np.linspace(200, 368, 30))
    return bn.fit(name, F, data.T, getattr(data, DEFINITIONS[name][0].quantity))


def test_the_list_has_every_name_of_the_design():
    table = bn.list_correlations()
    assert list(table)[:5] == ["name", "property", "inputs", "range", "source"]
    assert table.groupby("property").size().to_dict() == {
        "p": 11,
        "h_vap": 18,
        "v_liquid": 2,
        "delta_z": 1,
        "delta_cv": 1,
    }
    assert table.fittable.sum() == 17
    assert table.set_index("name").inputs["watson"].startswith("Tc, T_boil, h_vap_boil, n=0.38")


@pytest.mark.parametrize(
    ("name", "inputs", "peer"),
    [
        ("lee-kesler", {}, lambda t: vapor_pressure.Lee_Kesler(t, F.Tc, F.pc, F.omega)),
        ("ambrose-walton", {}, lambda t: vapor_pressure.Ambrose_Walton(t, F.Tc, F.pc, F.omega)),
        (
            "clausius-clapeyron",
            {},
            lambda t: vapor_pressure.boiling_critical_relation(t, 0.7 * F.Tc, F.Tc, 101325 * 10 ** (1 + F.omega))
            * F.pc / (101325 * 10 ** (1 + F.omega)),
        ),
        ("antoine", {"A": 8.9, "B": 803.0, "C": -26.0}, lambda t: vapor_pressure.Antoine(t, 8.9, 803, -26)),
        (
            "wagner",
            {"a": -6.7, "b": 1.5, "c": -1.4, "d": -2.1},
            lambda t: vapor_pressure.Wagner(t, F.Tc, F.pc, -6.7, 1.5, -1.4, -2.1),
        ),
        ("pitzer", {}, lambda t: phase_change.Pitzer(t, F.Tc, F.omega)),
        ("velasco", {}, lambda t: phase_change.Velasco(t, F.Tc, F.omega)),
        ("velasco", {"h_acentric": 17e3}, lambda t: phase_change.Watson(t, 17e3, 0.7 * F.Tc, F.Tc)),
        ("watson", {}, lambda t: phase_change.Watson(t, F.h_vap_boil, F.T_boil, F.Tc)),
        ("watson", {"T_ref": 300, "h_ref": 15e3, "n": 0.4}, lambda t: phase_change.Watson(t, 15e3, 300, F.Tc, 0.4)),
        (
            "majer-svoboda",
            {"A": 28e3, "alpha": 0.1, "beta": 0.36},
            lambda t: chemicals.dippr.EQ106(t, F.Tc, 28e3, 0.36) * np.exp(-0.1 * t / F.Tc),
        ),
    ],
)  # fmt: skip
def test_against_chemicals(name, inputs, peer):
    np.testing.assert_allclose(bn.correlation(name, F, **inputs)(T), [peer(t) for t in T], rtol=1e-12)


@pytest.mark.parametrize("name", DEFINITIONS)
def test_derivatives_are_those_of_the_value(name):
    c = built(name)
    for order, lower in ((1, c), (2, c.derivative)):
        numerical = derivative(lower, T, initial_step=1.0).df
        np.testing.assert_allclose(
            c.derivative(T, order), numerical, rtol=1e-7, atol=1e-9 * np.abs(c(T)).min() / 100**order
        )
    assert pickle.loads(pickle.dumps(c))(300.0) == c(300.0)


@pytest.mark.parametrize("name", [*PRESSURES, "antoine", "wagner", "watson"])
def test_inverse(name):
    c = built(name)
    temperatures = np.append(T, c.T_range[1])
    np.testing.assert_allclose(c.inverse(c(temperatures)), temperatures, rtol=1e-13)
    with pytest.raises(bn.OutOfRangeError, match="never reached"):
        c.inverse(2 * F.pc)


@pytest.mark.parametrize(
    "name", ["clausius-clapeyron", "velasco-roman-white", "dong-lienhard", "ambrose-walton", "lee-kesler"]
)
def test_through_the_acentric_and_the_critical_point(name):
    c = bn.correlation(name, F)
    assert (c(0.7 * F.Tc), c(F.Tc)) == pytest.approx((F.pc * 10 ** (-1 - F.omega), F.pc), rel=1e-4)
    assert c.derivative(F.Tc) == pytest.approx(c.derivative(F.Tc * (1 - 1e-12)), rel=1e-5)


@pytest.mark.parametrize("name", ["meyra", "yu-chen", "yu-chen-unified"])
def test_from_the_triple_point_to_zero(name):
    assert bn.correlation(name, F)([F.T_triple, F.Tc]) == pytest.approx([F.h_vap_triple, 0])


def test_yu_chen_meets_its_two_limits():
    composite = bn.correlation("yu-chen", F)
    assert bn.correlation("yu-chen-reference", F).derivative(100.0) == pytest.approx(bn.R * (1 - 11 / 2))  # eq 19
    near = F.Tc * (1 - 1e-9)
    assert composite(near) == pytest.approx(bn.correlation("yu-chen-critical", F)(near), rel=1e-7)
    f_E = bn.R * (F.Tc - F.T_triple) / F.h_vap_triple
    by_hand = (1 - f_E * 2.25) ** 0.5 * (f_E * 5.5 / 0.8904 * 0.5**0.8904 + (1 - 5.5 * f_E) * 0.5**0.3265) ** 0.5
    assert composite((F.Tc + F.T_triple) / 2) == pytest.approx(F.h_vap_triple * by_hand)


def test_p4_uses_the_papers_own_constants():
    co2 = bn.correlation("p4", "CO2")
    assert co2(273.15) / co2.fluid.molar_mass == pytest.approx(230.89e3)
    assert bn.correlation("p4", "propylene")(365.57) == 0  # the reference's Tc is 364.21 K


@pytest.mark.parametrize("over", ["lee-kesler", "velasco-roman-white", built("wagner")], ids=str)
def test_delta_z_and_delta_cv_obey_clapeyron_and_yang_yang(over):
    p = bn.correlation(over, F) if isinstance(over, str) else over
    delta_v = bn.correlation("velasco", F)(T) / (T * p.derivative(T))
    np.testing.assert_allclose(bn.correlation("velasco-delta-z", F, over=over)(T), p(T) * delta_v / (bn.R * T), 1e-12)
    np.testing.assert_allclose(
        bn.correlation("velasco-delta-cv", F, over=over)(T), T * delta_v * p.derivative(T, 2), 1e-12
    )


def test_triple_point_coordinates():
    t, phi = bn.triple_point_coordinates(F, T, bn.correlation("clausius-clapeyron-triple", F)(T))
    np.testing.assert_allclose([t, phi], [(F.Tc - T) / (F.Tc - F.T_triple)] * 2, rtol=1e-12)


@pytest.mark.parametrize("name", ["lee-kesler", "ambrose-walton", "velasco"])
def test_large_arrays_are_compiled_and_agree(name):
    c, many = bn.correlation(name, F), np.append(np.linspace(90, F.Tc, 60_000), [np.nan, 400, 0, -1, np.inf])
    np.testing.assert_allclose(c(many, errors="nan")[-45_000:], c(many[-45_000:], errors="nan"), rtol=1e-13)
    np.testing.assert_allclose(c(many[:60_000])[:100], c(many[:100]), rtol=1e-13)
    with pytest.raises(bn.OutOfRangeError, match="at index 60001"):
        c(many)


def test_outside_the_published_range_it_warns_once():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        bn.correlation("pitzer", F)([150, 160, 300, np.nan])
    assert [(w.category, w.filename) for w in caught] == [(bn.RangeWarning, __file__)]
    assert "150 K and 1 more" in str(caught[0].message)


MINE = bn.Fluid("mine", 500, 3e6, 0.3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bn.correlation("watson", F)(400), "above the critical"),
        (lambda: bn.correlation("lee-kesler", F)(0), "kelvin"),
        (lambda: bn.correlation("yu-chen", "helium")(5.0), "no real value"),
        (lambda: bn.correlation("antoine", F, A=9, B=800, C=-26)(20), "no real value"),
        (lambda: bn.correlation("watson", F).derivative(F.Tc), "infinite"),
        (lambda: bn.correlation("ambrose-walton", F).derivative(F.Tc, 2), "infinite"),
        (lambda: bn.correlation("watson", F).derivative(300, 3), "order"),
        (lambda: bn.correlation("watson", MINE), "T_boil .* and h_vap_boil"),
        (lambda: bn.correlation("velasco-roman-white", MINE, T_triple=200), "needs p_triple"),
        (lambda: bn.correlation("watson", F, T_ref=300), "give both"),
        (lambda: bn.correlation("watson", F, T_ref=400, h_ref=1), "between 0 and Tc"),
        (lambda: bn.correlation("p4", "toluene"), "22 refrigerants"),
        (lambda: bn.correlation("antoine", F), "A, B, C"),
        (lambda: bn.correlation("pitzer", F, n=3), "takes the inputs"),
        (lambda: bn.correlation("lee-kessler", F), "Did you mean lee-kesler"),
        (lambda: bn.correlation("velasco-delta-z", F, over="watson"), "vapor-pressure"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(bn.BinodalError, match=message):
        call()
