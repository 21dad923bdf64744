"""States from every pair, for every fluid, over the whole range."""

import pickle
from itertools import cycle, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import binodal as bn
from binodal.core.engine.kernel import Kernel

WATER = bn.Reference("water")


def states_of(model, rng, count=150):
    """Everywhere; beside saturation; beside the critical point; on the limits of the range."""
    fluid, equation = model.fluid, model.equation
    T_sat = fluid.Tc - (fluid.Tc - equation.T_min) * np.append(
        rng.uniform(0, 1, count), 10 ** rng.uniform(-7, -1, count)
    )
    near = rng.choice([-1, 1], (3, 2 * count)) * 10 ** rng.uniform(-8, -1, (3, 2 * count))
    anywhere = np.exp(rng.uniform(np.log(equation.T_min), np.log(equation.T_max), 2 * count))
    T = [anywhere, T_sat, fluid.Tc * (1 + near[0]), np.repeat([equation.T_min, equation.T_max], 10), anywhere[:10]]
    p = [
        np.exp(rng.uniform(np.log(np.repeat([1e-6, 1e5], count)), np.log(equation.p_max))),
        bn.saturate(model, T_sat).p * (1 + near[1]),
        fluid.pc * (1 + near[2]),
        np.tile(np.geomspace(1e-3, equation.p_max, 10), 2),
        np.full(10, equation.p_max),
    ]
    T, p = np.concatenate(T), np.concatenate(p)
    inside = equation.holds_at(T, p)
    return bn.state(model, T[inside], p[inside])


def assert_same_state(found, x, name):
    """p from a volume is only as exact as the bulk modulus allows: 1e-12 of that."""
    np.testing.assert_allclose(found.T, x.T, rtol=1e-9, err_msg=name)
    assert np.all(np.abs(found.p - x.p) <= 1e-9 * np.abs(x.p) + 1e-12 / x.kappa_T), name


def round_trips(model, x, phase="stable"):
    for pair in (("p", "h"), ("p", "s"), ("T", "v"), ("v", "u")):
        found = bn.state(model, phase=phase, **{name: getattr(x, name) for name in pair})
        assert_same_state(found, x, f"{model.title} from {pair}")
        apart = np.abs(x.T / model.fluid.Tc - 1) > 1e-4
        np.testing.assert_allclose(found.v[apart], x.v[apart], rtol=1e-8, err_msg=f"{model.title} from {pair}")
        assert np.mean((found.regime != x.regime)[x.T != model.fluid.Tc]) < 0.03  # at Tc, rounding decides


def test_stable_states_come_back(reference_models, backend):
    for model in reference_models:
        round_trips(model, states_of(model, np.random.default_rng(0), 5 if backend == "floats" else 150))


def metastable(model, phase, T, depth):
    limit, psat = getattr(bn.spinodal(model, T, errors="nan"), f"p_{phase}"), bn.saturate(model, T).p
    sound = ~np.isnan(limit)
    return bn.state(model, T[sound], (psat + depth * (limit - psat))[sound], phase)


@pytest.mark.parametrize("phase", ["liquid", "vapor"])
def test_metastable_states_come_back(reference_models, phase, backend):
    rng, count = np.random.default_rng(1), 4 if backend == "floats" else 100
    for model in reference_models:
        fluid = model.fluid
        T = rng.uniform(max(model.equation.T_min, 0.55 * fluid.Tc), fluid.Tc, count)
        round_trips(model, metastable(model, phase, T, rng.uniform(0, 0.999, count)), phase)


def test_two_phase_states_come_back(reference_models, backend):
    rng = np.random.default_rng(2)
    for model in reference_models:
        fluid = model.fluid
        T = fluid.Tc - (fluid.Tc - model.equation.T_min) * np.append(
            rng.uniform(0, 1, 40), 10 ** rng.uniform(-5, -1, 20)
        )
        quality = np.append(10 ** rng.uniform(-6, 0, 20), rng.uniform(0, 1, 40))
        x, s = bn.state(model, T=T, quality=quality), bn.saturate(model, T)
        np.testing.assert_allclose(x.h, s.h_liquid + quality * s.h_vap, rtol=1e-12)
        for pair in (("p", "h"), ("p", "s"), ("T", "v"), ("v", "u"), ("p", "quality")):
            found = bn.state(model, **{name: getattr(x, name) for name in pair})
            np.testing.assert_allclose([found.T, found.p], [T, s.p], rtol=1e-9, err_msg=f"{fluid.name} {pair}")
            np.testing.assert_allclose(found.quality, quality, rtol=0, atol=1e-7, err_msg=f"{fluid.name} {pair}")
            assert set(found.regime) == {"two-phase"}
        assert np.isnan([x.cp, x.cv, x.speed_of_sound]).all()
        ends = bn.state(model, p=s.p[:40], h=[s.h_liquid[:40], s.h_vapor[:40]])
        np.testing.assert_allclose(ends.quality.T, [[0, 1]] * 40, rtol=0, atol=1e-10, err_msg=fluid.name)


@pytest.mark.parametrize("make", [bn.PR, bn.Reference, bn.ShamsundarMurali])
def test_a_limit_found_on_one_backend_is_accepted_on_the_others(reference_fluids, use_backend, make):
    for fluid, (there, here) in zip(reference_fluids, cycle(permutations(("floats", "numpy", "compiled"), 2))):
        model, low = make(fluid), bn.Reference(fluid).equation.curves.T_low
        use_backend(there)
        T = np.append(low, low + (fluid.Tc - low) * np.array([0.3, 0.6, 0.9, 0.999]))
        s, ends, top = bn.saturate(model, T), bn.spinodal(model, T, errors="nan"), bn.saturate(model, [fluid.Tc])
        use_backend(here)
        np.testing.assert_allclose(bn.saturate(model, p=np.append(s.p, top.p)).T, [*T, fluid.Tc], rtol=1e-11)
        for phase in ("liquid", "vapor"):
            p, v, saturated = getattr(ends, f"p_{phase}"), getattr(ends, f"v_{phase}"), getattr(s, f"v_{phase}")
            np.testing.assert_allclose(bn.state(model, T, p, phase).v, v, rtol=1e-4, err_msg=model.title)
            np.testing.assert_array_equal(bn.state(model, T, v=v, phase=phase).v, v, err_msg=model.title)
            for x in (bn.state(model, T, s.p, phase), bn.state(model, T, v=saturated)):
                assert set(x.regime) == {phase}, model.title


class VanDerWaals(bn.Model):
    """By its Helmholtz energy."""

    def helmholtz_energy(self, T):
        Tc, b = self.fluid.Tc, bn.R * self.fluid.Tc / (8 * self.fluid.pc)
        return bn.Helmholtz(lambda v: -np.log(1 - b / v) - 27 / 8 * Tc / T * b / v, b)


class Berthelot(bn.Model):
    """By its isotherms."""

    def isotherm(self, T):
        Tc, b = self.fluid.Tc, bn.R * self.fluid.Tc / (8 * self.fluid.pc)
        return bn.Isotherm(lambda v: bn.R * T / (v - b) - 27 / 8 * bn.R * Tc**2 * b / (T * v**2), v_min=b)


OTHERS = [
    bn.PR("propane", datum="IIR"),
    bn.SRK.tuned("water"),
    bn.PR("isooctane"),
    bn.RK(bn.Fluid("mine", 500, 3e6, 0.3, molar_mass=0.1), cp_ideal=lambda T: 40 + 0.2 * T),
    bn.ShamsundarMurali("pentane", datum="NBP"),
    Berthelot("argon"),
]


@pytest.mark.filterwarnings("ignore:.*Shamsundar:binodal.RangeWarning")
@pytest.mark.parametrize("model", OTHERS, ids=lambda model: model.title)
def test_every_kind_of_model(model, backend):
    T = model.fluid.Tc * np.array([0.62, 0.8, 0.97])
    s = bn.saturate(model, T)
    round_trips(model, bn.state(model, np.tile(T, 2), np.append(s.p * 0.5, s.p * 1.3)))
    round_trips(model, metastable(model, "liquid", T, 0.8), "liquid")
    mixed = bn.state(model, v=(s.v_liquid + s.v_vapor) / 2, u=(s.u_liquid + s.u_vapor) / 2)
    np.testing.assert_allclose([mixed.T, mixed.quality], [T, [0.5] * 3], rtol=1e-8)


@pytest.mark.filterwarnings("ignore:.*Shamsundar:binodal.RangeWarning")
@pytest.mark.parametrize("model", [*OTHERS, WATER, bn.Reference("helium")], ids=lambda model: model.title)
@pytest.mark.parametrize("phase", ["liquid", "vapor"])
@settings(max_examples=2)
@given(st.lists(st.tuples(st.floats(0.65, 0.98), st.floats(-0.05, 0.7)), min_size=8, max_size=8))
def test_identities_inside_the_dome(model, phase, points):
    Tr, depth = np.array(points).T
    x = metastable(model, phase, Tr * model.fluid.Tc, depth)
    weights, steps = np.array([1, -8, 8, -1]) / 12, np.array([[-2], [-1], [1], [2]])
    dT, dv = 2e-5 * x.T, 2e-4 * x.v
    warmer = bn.state(model, x.T + steps * dT, x.p, phase)
    np.testing.assert_allclose(weights @ warmer.h / dT, x.cp, rtol=2e-6)
    np.testing.assert_allclose(weights @ warmer.g / dT, -x.s, rtol=1e-7, atol=1e-6)
    np.testing.assert_allclose(weights @ warmer.v / dT, x.alpha_p * x.v, rtol=2e-6)
    wider = bn.state(model, T=x.T, v=x.v + steps * dv, phase=phase)
    np.testing.assert_allclose(weights @ wider.g, x.v * (weights @ wider.p), rtol=1e-6)
    RT = model.offers().gas_constant * x.T
    np.testing.assert_allclose(RT * (weights @ np.log(wider.fugacity)), weights @ wider.g, rtol=1e-6)
    dp = 2e-4 / x.kappa_T
    isentrope = bn.state(model, p=x.p + steps * dp, s=x.s, phase=phase)
    np.testing.assert_allclose(dp / (weights @ isentrope.rho) / model.fluid.molar_mass, x.speed_of_sound**2, rtol=1e-5)


def test_a_helmholtz_energy_alone_makes_a_model():
    ours, cubic = VanDerWaals("argon"), bn.VdW("argon")
    for call in (
        lambda m: bn.saturate(m, [90.0, 145.0]),
        lambda m: bn.spinodal(m, 120.0),
        lambda m: bn.state(m, 300.0, 1e7),
    ):
        frames = [call(model).to_frame().select_dtypes(float) for model in (ours, cubic)]
        np.testing.assert_allclose(*frames, rtol=1e-7)


def test_shamsundar_murali_returns_the_references_saturated_h_and_s(reference_fluids):
    """Its vapor's, by integrating along the isotherm from the liquid, is what its equal areas promise."""
    for fluid in reference_fluids:
        model, T = bn.ShamsundarMurali(fluid), fluid.Tc * np.array([0.75, 0.9, 0.99])
        s = bn.saturate(bn.Reference(fluid), T, errors="nan")
        for phase in ("liquid", "vapor"):
            x = bn.state(model, T, s.p, phase)
            np.testing.assert_allclose(
                [x.h / fluid.Tc, x.s], [getattr(s, f"h_{phase}") / fluid.Tc, getattr(s, f"s_{phase}")], 0, 1e-7
            )
        vm = model.constants(T, errors="nan").vm
        left, right = (model.residual_derivatives(T, vm * (1 + side * 1e-12)) for side in (-1, 1))
        np.testing.assert_allclose([left.a00, left.a10], [right.a00, right.a10], rtol=0, atol=1e-7, err_msg=fluid.name)


@pytest.mark.filterwarnings("ignore:.*Shamsundar:binodal.RangeWarning")
@pytest.mark.parametrize("make", [bn.Reference, bn.PR, bn.ShamsundarMurali])
def test_datums(make):
    M, plain = bn.fluid("R134a").molar_mass, make("R134a")
    iir, ashrae = (
        bn.saturate(make("R134a", datum="iir"), T=273.15),
        bn.saturate(make("R134a", datum="ASHRAE"), T=233.15),
    )
    nbp, own = (
        bn.saturate(make("R134a", datum="NBP"), p=101325),
        bn.state(make("R134a", datum=(300, 1e5, 5, 7)), 300, 1e5),
    )
    found = [
        iir.h_liquid / M,
        iir.s_liquid / M,
        ashrae.h_liquid,
        ashrae.s_liquid,
        nbp.h_liquid,
        nbp.s_liquid,
        own.h,
        own.s,
    ]
    np.testing.assert_allclose(found, [2e5, 1e3, 0, 0, 0, 0, 5, 7], rtol=1e-10, atol=1e-6)
    assert iir.to_frame().attrs["datum"].startswith("IIR")
    assert pickle.loads(pickle.dumps(iir.model)) == iir.model != plain
    assert bn.saturate(plain, T=273.15).h_vap == iir.h_vap
    with pytest.raises(bn.ModelError, match="no state at its datum"):
        _ = bn.state(make("methane", datum="IIR"), 150, 1e5).h


def test_the_ideal_gas_from_chemicals_and_from_the_user():
    from chemicals import heat_capacity as peer

    row = peer.TRC_gas_data.loc["540-84-1"]
    a, x = [row[f"a{k}"] for k in range(8)], bn.state(bn.PR("isooctane"), 600.0, 1e-3)
    assert x.cp == pytest.approx(peer.TRCCp(600.0, *a), rel=1e-8)
    assert x.h == pytest.approx(peer.TRCCp_integral(600.0, *a) - peer.TRCCp_integral(298.15, *a), rel=1e-8)
    mine = bn.Fluid("mine", 500, 3e6, 0.3)
    x = bn.state(bn.PR(mine, cp_ideal=100.0), 600.0, 1e-3)
    assert (x.h, x.s) == pytest.approx((100 * 301.85, 100 * np.log(600 / 298.15) + bn.R * np.log(101325e3)), rel=1e-9)
    bare = bn.state(bn.PR(mine), 600.0, 1e5)
    assert {"rho", "fugacity", "alpha_p"} <= set(bare.to_frame()) and "h" not in bare.to_frame()  # noqa: PT018
    for call, missing in ((lambda: bare.h, "cp_ideal"), (lambda: x.speed_of_sound, "molar_mass")):
        with pytest.raises(bn.MissingInputError, match=missing):
            call()


def test_each_group_of_properties_is_computed_once(monkeypatch):
    x, calls, original = bn.state(bn.Reference("propane"), [300.0, 400.0], 1e5), [], Kernel.many
    monkeypatch.setattr(Kernel, "many", lambda self, *a: calls.append(self.formula.__name__) or original(self, *a))
    assert x.to_frame().h.tolist() == x.h.tolist()
    assert sorted(calls) == ["caloric", "costly", "departure", "equilibrium", "mechanical"]


@pytest.mark.parametrize(
    ("pair", "message"),
    [
        ({"p": 1e5, "h": 39000.0, "phase": "liquid"}, r"beyond the liquid spinodal .* T = 593.58"),
        ({"p": 1e6, "s": 60.0, "phase": "vapor"}, "beyond the vapor spinodal"),
        ({"T": 400.0, "v": 1e-4, "phase": "liquid"}, "a liquid needs v ≤"),
        ({"v": 1e-4, "u": 1e4, "phase": "liquid"}, "beyond the liquid spinodal"),
        ({"p": 1e5, "h": 1e6}, "end at T = 2000"),
        ({"p": 1e5, "h": -5000.0}, "end at T = 273.1"),
        ({"v": 1.0, "u": -5000.0}, "colder than"),
        ({"p": 2e9, "h": 4e4}, "outside the range"),
        ({"p": -1e5, "h": 4e3}, "only a metastable liquid"),
        ({"v": -1.0, "u": 0.0}, "must be positive"),
        ({"T": 300.0, "v": 5e-6}, "no fluid state"),
        ({"T": 300.0, "quality": 1.2}, "from 0 to 1"),
        ({"p": 1e8, "quality": 0.5}, "critical pressure"),
        ({"T": 300.0, "quality": 0.5, "phase": "liquid"}, "cannot go with a phase"),
        ({"T": 300.0, "u": 1e3}, "one of the pairs"),
        ({"T": 300.0, "p": 1e5, "h": 1e3}, "one of the pairs"),
    ],
)
def test_refusals(pair, message):
    with pytest.raises(bn.BinodalError, match=message):
        bn.state(WATER, **pair)


@pytest.mark.parametrize("model", [WATER, *OTHERS[:2], OTHERS[4], OTHERS[5]], ids=lambda model: model.title)
def test_within_rounding_of_saturation_a_state_is_stable(model):
    s = bn.saturate(model, p=model.fluid.pc * np.geomspace(0.03, 0.999, 60))
    for phase, regime in (("stable", "liquid"), ("liquid", "liquid"), ("vapor", "vapor")):
        x = bn.state(model, s.T, s.p, phase)
        assert set(x.regime) == {regime}
        np.testing.assert_allclose(x.v, getattr(s, f"v_{regime}"), rtol=1e-7)
