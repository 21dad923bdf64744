"""(h, s), (T, s), (T, h), (p, v), (p, u), (v, h) and (v, s)."""

import re

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import binodal as bn
from tests.saturation.equations import PROPANE
from tests.saturation.test_flash import OTHERS, WATER, assert_same_state, metastable, states_of

pytestmark = pytest.mark.filterwarnings("ignore:.*does not fix a state:binodal.DataWarning")
PAIRS = ("hs", "Ts", "Th", "pv", "pu", "vh", "vs")


def at(x, chosen, phase="stable"):
    return bn.state(x.model, x.T[chosen], x.p[chosen], phase)


def come_back(x, pair, phase="stable"):
    """Where the pair has one state. Otherwise the answer has the pair's values, and is the one that the rule names."""
    model, name = x.model, f"{x.model.title} from {pair}"
    if pair == "Th":  # in a thin gas, h says little or nothing of p; oxygen's cold vapor has a maximum of h
        refused = ("oxygen" in name) & (x.T < 62) & (x.h_residual > 0) & (x.z > 0.9) & (x.p < 1e5)
        x = at(x, (np.abs(x.h_residual) > 1e-3 * x.T) & ~refused, phase)
    found = bn.state(model, phase=phase, **{each: getattr(x, each) for each in pair})
    if pair == "Th":
        np.testing.assert_allclose(found.h, x.h, rtol=1e-10, atol=1e-7, err_msg=name)
        sure = np.abs(1 - x.T * x.alpha_p) > 0.02  # at the inversion, the two states merge
        same = sure & (found.regime == x.regime) & (np.sign(found.joule_thomson) == np.sign(x.joule_thomson))
        np.testing.assert_allclose(found.v[same], x.v[same], rtol=1e-9, err_msg=name)
        assert phase != "stable" or np.all((found.p <= x.p * (1 + 1e-7) + 1e-2)[sure]), name
        return
    one = (x.alpha_p > 0) & (found.regime != "two-phase") if "water" in name and pair in ("Ts", "pv") else x.T > 0
    if not one.all():
        x = at(x, one, phase)
        found = bn.state(model, phase=phase, **{each: getattr(x, each) for each in pair})
    assert_same_state(found, x, name)


def models_for(backend, models):
    """All of them compiled, and the hard ones and a sample on the slower backends."""
    hard = ("hydrogen", "helium", "neon", "water", "methyl oleate", "D6")
    return [
        m
        for k, m in enumerate(models)
        if backend == "compiled" or m.fluid.name in hard or (backend == "numpy" and k % 12 == 0)
    ]


def test_one_phase(reference_models, backend):
    rng, count = np.random.default_rng(0), 5 if backend == "floats" else 40
    for model in models_for(backend, reference_models):
        fluid = model.fluid
        T = rng.uniform(max(model.equation.T_min, 0.55 * fluid.Tc), fluid.Tc, count)
        states = {phase: metastable(model, phase, T, rng.uniform(0, 0.999, count)) for phase in ("liquid", "vapor")}
        for phase, x in (states | {"stable": states_of(model, rng, count)}).items():
            for pair in PAIRS:
                come_back(x, pair, phase)


def test_p_and_v_need_no_ideal_gas(backend):
    model, T = bn.PR(bn.Fluid("mine", 500, 3e6, 0.3)), np.array([300.0, 400.0, 440.0, 520.0, 900.0])
    for p in (1e6, 5e6):
        np.testing.assert_allclose(bn.state(model, p=p, v=bn.state(model, T, p).v).T, T, rtol=1e-9)


def test_two_phases(reference_models, backend):
    rng = np.random.default_rng(2)
    for model in models_for(backend, reference_models):
        fluid = model.fluid
        T = fluid.Tc - (fluid.Tc - model.equation.T_min) * np.append(
            rng.uniform(0, 1, 14), 10 ** rng.uniform(-5, -1, 6)
        )
        x = bn.state(model, T=T, quality=np.append(10 ** rng.uniform(-4, 0, 8), rng.uniform(0, 1, 12)))
        for pair in PAIRS:
            found = bn.state(model, **{name: getattr(x, name) for name in pair})
            np.testing.assert_allclose([found.T, found.p], [T, x.p], rtol=1e-9, err_msg=f"{fluid.name} {pair}")
            np.testing.assert_allclose(found.quality, x.quality, rtol=0, atol=1e-7, err_msg=f"{fluid.name} {pair}")


@pytest.mark.filterwarnings("ignore:.*Shamsundar:binodal.RangeWarning")
@pytest.mark.parametrize("model", [*OTHERS, PROPANE], ids=lambda model: model.title)
def test_every_kind_of_model(model):
    T = model.fluid.Tc * np.array([0.62, 0.8, 0.97])
    p, mixed = bn.saturate(model, T).p, bn.state(model, T=T, quality=0.3)
    for pair in PAIRS:
        come_back(bn.state(model, np.tile(T, 2), np.append(p * 0.5, p * 1.3)), pair)
        come_back(metastable(model, "liquid", T, 0.6), pair, "liquid")
        np.testing.assert_allclose(bn.state(model, **{k: getattr(mixed, k) for k in pair}).quality, 0.3, rtol=1e-7)


def test_a_density_goes_wherever_a_volume_does():
    x = bn.state(WATER, 500.0, 1e7)
    for other in "Tphsu":
        for rho in (x.rho, [x.rho]):
            assert np.ravel(bn.state(WATER, rho=rho, **{other: getattr(x, other)}).T) == pytest.approx([500], rel=1e-10)
    with pytest.raises(bn.BinodalError, match="v or rho"):
        bn.state(WATER, v=1.0, rho=1.0)


@pytest.mark.parametrize(
    ("fluid", "T", "p", "pair"),
    [("water", 400, 3e7, "Th"), ("nitrogen", 300, 8e7, "Th"), ("water", 275, 1e5, "pv"), ("water", 274, 2.5e7, "Ts")],
)
@pytest.mark.parametrize("shape", [(), (500,)])
def test_a_second_state_is_named(fluid, T, p, pair, shape):
    key = {"h": "Hmolar", "s": "Smolar", "v": "Dmolar"}[pair[1]]
    value = PropsSI(key, "T", T, "P", p, fluid) ** (-1 if pair == "pv" else 1)
    with pytest.warns(bn.DataWarning, match="does not fix a state") as caught:
        x = bn.state(bn.Reference(fluid), **{pair[0]: {"T": T, "p": p}[pair[0]] + np.zeros(shape), pair[1]: value})
    given, other = np.array(re.findall(r"at (\S+) K and (\S+) Pa", str(caught[0].message)), dtype=float)
    assert given == pytest.approx([np.max(x.T), np.max(x.p)], rel=1e-6)
    assert other == pytest.approx([T, p], rel=1e-5)


def near_waters_vapor_spinodal():
    psat = bn.saturate(WATER, 425.0).p
    return psat + 0.999 * (bn.spinodal(WATER, 425.0).p_vapor - psat)


@pytest.mark.parametrize(
    ("model", "T", "p", "phase", "pair"),
    [
        (WATER, 425.0, near_waters_vapor_spinodal(), "vapor", "hs"),
        (bn.Reference("R23"), 127.889589, -59352913.7, "liquid", "pv"),
        (bn.Reference("nitrogen", extrapolate=True), 50.52, 1.023e9, "stable", "vh"),
    ],
)
@pytest.mark.parametrize("shape", [(), (9,)])
def test_a_state_that_is_hard_to_find_comes_back(backend, model, T, p, phase, pair, shape):
    x = bn.state(model, T + np.zeros(shape), p, phase)
    assert_same_state(bn.state(model, phase=phase, **{name: getattr(x, name) for name in pair}), x, pair)


@pytest.mark.parametrize("shape", [(), (9,)])
def test_a_thin_vapor_whose_h_is_mostly_rounding_comes_back(backend, shape):
    """Its h lies 7.6e-5 J/mol below the ideal gas's, and is good to about 2e-10."""
    model, h = bn.Reference("R123"), 49319.81420820204
    slope = PropsSI("Hmolar_residual", "T|gas", 166.0, "Dmolar", 0.003 / (bn.R * 166), "R123") / 0.003
    p = (h - model.equation.gas.at(166.0).h) / slope
    assert np.ravel(bn.state(model, T=166.0 + np.zeros(shape), h=h).p)[0] == pytest.approx(p, rel=1e-4)


@pytest.mark.parametrize(
    ("model", "T", "p", "phase", "pair"),
    [
        (bn.Reference("fluorine"), 62.5489747, -21.07e6, "liquid", "Ts"),
        (bn.Reference("R23"), 127.389448, -59364251.3, "liquid", "pv"),
        (bn.Reference("fluorine"), 54.0207793, -11162003.7, "liquid", "pv"),
        (bn.Reference("nitrogen", extrapolate=True), 43.90485765, 1032116024.8, "stable", "vh"),
        (bn.Reference("methanol", extrapolate=True), 140.488, 19.36e6, "stable", "vh"),
        (bn.Reference("water", extrapolate=True), 238.721528, -17997352.8, "liquid", "pv"),
    ],
)
@pytest.mark.parametrize("shape", [(), (9,)])
def test_a_state_beyond_a_fold_is_named_in_the_warning(backend, model, T, p, phase, pair, shape):
    given = {name: getattr(bn.state(model, T + np.zeros(shape), p, phase), name) for name in pair}
    with pytest.warns(bn.DataWarning, match="does not fix a state") as caught:
        x = bn.state(model, phase=phase, **given)
    assert np.array(re.findall(r"at (\S+) K and (\S+) Pa", str(caught[0].message))[1], float) == pytest.approx([T, p])
    twin = bn.state(model, x.T, x.p, phase)
    np.testing.assert_allclose([getattr(twin, name) for name in pair], list(given.values()), rtol=1e-9)
    assert np.all(x.T > T if pair != "Ts" else x.p > p)


@pytest.mark.filterwarnings("error")
def test_one_state_is_given_without_a_word():
    assert bn.state(WATER, T=1000, s=bn.state(WATER, 1000, 1e6).s).p == pytest.approx(1e6, rel=1e-10)
    assert bn.state(WATER, T=300, h=bn.state(WATER, 300, 1e7).h, phase="liquid").p == pytest.approx(1e7, rel=1e-9)
    assert bn.state(WATER, p=1e5, v=bn.state(WATER, 300, 1e5).v).T == pytest.approx(300, rel=1e-10)


@pytest.mark.parametrize(
    ("pair", "message"),
    [
        ({"T": 400, "h": 1e6}, "h on this isotherm runs from about 9601"),
        ({"T": 400, "s": 50, "phase": "liquid"}, "as far as the liquid spinodal"),
        ({"T": 800, "h": bn.state(WATER, 800, 1e-9).h}, "ideal gas's enthalpy"),
        ({"h": 1e6, "s": 100}, "h on this isentrope"),
        ({"h": 0, "s": -100}, "none with that entropy"),
        ({"p": 1e5, "v": 1e-6}, "denser than any"),
        ({"p": 1e5, "u": 1e7}, "end at T = 2000"),
        ({"v": 1e-3, "s": -50}, "colder than"),
        ({"v": -1, "h": 0}, "must be positive"),
    ],
)
def test_refusals(pair, message):
    with pytest.raises(bn.OutOfRangeError, match=message):
        bn.state(WATER, **pair)


def test_a_row_without_an_answer_keeps_what_was_given():
    frame = bn.state(WATER, p=[1e5, 2e5], h=[1e4, -1e6], errors="nan").to_frame()
    assert (frame.p[1], frame.h[1], frame.regime[1]) == (2e5, -1e6, "")
    assert frame.iloc[1].drop(["p", "h", "regime"]).isna().all()
    lost = bn.state(WATER, T=[300.0], rho=1e6, errors="nan")
    assert (lost.T[0], lost.rho[0]) == (300, 1e6)
    assert np.isnan([lost.p, lost.h]).all()
    assert bn.state(WATER, T=300, quality=2, errors="nan").quality == 2


def test_a_state_prints_what_it_was_found_from():
    assert re.search(r"h \[J/mol\] +quality\n.* 10000 +0.0609", repr(bn.state(WATER, p=1e5, h=1e4)))
    assert "quality" not in repr(bn.state(WATER, 300, 1e5))
