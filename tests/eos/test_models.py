import math
import pickle

import numpy as np
import pytest
import thermo

import binodal as bn
from tools.exact import Exact, mp

FLUID = bn.Fluid("test", 369.89, 4251200.0, 0.6)
CONSTANTS = {"Tc": FLUID.Tc, "Pc": FLUID.pc, "omega": FLUID.omega}


@pytest.mark.parametrize("name", ["PR", "SRK", "RK", "VdW"])
def test_pressure_is_the_printed_equation(name):
    exact, v = Exact(name, FLUID.Tc, FLUID.pc, FLUID.omega), [1e-4, 3e-4, 1e-2, 1e200]
    expected = [float(exact.pressure(300, each)) for each in v]
    np.testing.assert_allclose(getattr(bn, name)(FLUID).pressure(300, v), expected, rtol=1e-13)


@pytest.mark.parametrize(("T", "v"), [(300, 1e-6), (300, -1), (0, 1), (-5, 1), (math.inf, 1), (300, math.inf)])
def test_pressure_refuses_impossible_states(T, v):
    with pytest.raises(bn.OutOfRangeError):
        bn.PR(FLUID).pressure(T, v)


@pytest.mark.parametrize(
    "make",
    [
        lambda: bn.PR("propane"),
        lambda: bn.SRK("water", bn.Twu(0.4, 0.87, 2.0), 1e-6),
        lambda: bn.Reference("water"),
        lambda: bn.ShamsundarMurali("water"),
    ],
)
def test_models_are_immutable_and_picklable(make):
    model = make()
    before = bn.saturate(model, T=300.0).p
    copy = pickle.loads(pickle.dumps(model))
    assert copy == model == make()
    assert hash(copy) == hash(model)
    assert bn.saturate(copy, T=300.0).p == before
    with pytest.raises(AttributeError):
        model.fluid = FLUID


@pytest.mark.parametrize(
    ("ours", "peer", "options"),
    [
        (
            bn.SRK(FLUID, bn.Twu(0.7, 0.9, 1.5), 4e-6),
            thermo.eos.SRKTranslatedTwu,
            {"alpha_coeffs": (0.7, 0.9, 1.5), "c": 4e-6},
        ),
        (bn.PR(FLUID, bn.PR78(0.6)), thermo.PR78, {}),
        (bn.PR(FLUID, bn.PRSV(0.6, 0.04)), thermo.PRSV, {"kappa1": 0.04}),
        (
            bn.PR(FLUID, bn.Twu(0.7, 0.9, 1.5), 4e-6),
            thermo.PRTranslatedTwu,
            {"alpha_coeffs": (0.7, 0.9, 1.5), "c": 4e-6},
        ),
        (
            bn.PR(FLUID, bn.MathiasCopeman(1.1, -0.6, 1.2), -2e-6),
            thermo.eos.PRTranslatedMathiasCopeman,
            {"alpha_coeffs": [1.2, -0.6, 1.1, 1.0], "c": -2e-6},
        ),
    ],
)
def test_alphas_and_translation_agree_with_thermo(ours, peer, options):
    s = bn.saturate(ours, T=280.0)
    theirs = peer(**CONSTANTS, T=280.0, P=s.p, **options)
    assert (s.v_liquid, s.v_vapor) == pytest.approx((theirs.V_l, theirs.V_g), rel=1e-10)
    assert theirs.fugacity_l == pytest.approx(theirs.fugacity_g, rel=1e-10)
    assert s.h_vap == pytest.approx(theirs.H_dep_g - theirs.H_dep_l, rel=1e-9)
    hot, theirs = bn.state(ours, 500.0, 2e7), peer(**CONSTANTS, T=500.0, P=2e7, **options)
    assert hot.v == pytest.approx(getattr(theirs, f"V_{theirs.phase}"), rel=1e-10)


@pytest.mark.parametrize(
    ("alpha", "exact_alpha"),
    [
        (
            bn.Twu(0.7, 0.9, 1.5),
            lambda Tr: Tr ** (1.5 * (mp.mpf(0.9) - 1)) * mp.exp(0.7 * (1 - Tr ** (1.5 * mp.mpf(0.9)))),
        ),
        (
            bn.MathiasCopeman(1.1, -0.6, 1.2),
            lambda Tr: (1 + 1.1 * (s := 1 - mp.sqrt(Tr)) - 0.6 * s**2 + 1.2 * s**3) ** 2,
        ),
        (lambda Tr: np.exp(0.9 * (1 - Tr)), lambda Tr: mp.exp(0.9 * (1 - Tr))),
    ],
)
def test_every_alpha_keeps_the_fast_path_and_its_accuracy(alpha, exact_alpha):
    model = bn.PR(FLUID, alpha, translation=3e-6)
    exact = Exact("PR", FLUID.Tc, FLUID.pc, FLUID.omega, exact_alpha, 3e-6)
    assert bn.jit.pack(model).size
    for T in FLUID.Tc * np.array([0.1, 0.33, 0.74, 0.76, 0.99, 1 - 1e-7, 1 - 1e-12]):
        s = bn.saturate(model, T=T)
        np.testing.assert_allclose([s.p, s.v_liquid, s.v_vapor, s.h_vap], np.array(exact.saturation(T), float), 1e-12)
        assert bn.saturate(model, p=s.p).T == pytest.approx(T, rel=1e-13)
    for T in FLUID.Tc * np.array([0.2, 0.8, 1 - 1e-6]):
        s = bn.saturate(model, T=T)
        np.testing.assert_allclose([s.dp_dT, s.d2p_dT2], exact.slopes(T), rtol=1e-9)


def test_an_alpha_with_a_kink_falls_back_on_the_iterative_solver():
    def kinked(Tr):
        return bn.Soave(0.8)(Tr) + np.where(np.real(Tr) < 0.7, 0.3 * (0.7 - Tr) ** 2, 0)

    exact = Exact("PR", FLUID.Tc, FLUID.pc, 0, lambda Tr: (1 + 0.8 * (1 - mp.sqrt(Tr))) ** 2 + 0.3 * (0.7 - Tr) ** 2)
    T = 0.695 * FLUID.Tc
    assert bn.saturate(bn.PR(FLUID, kinked), T=T).p == pytest.approx(float(exact.saturation(T)[0]), rel=1e-11)


@pytest.mark.parametrize(
    ("alpha", "message"),
    [
        (bn.Soave(-1.2), "single saturation curve"),
        (bn.MathiasCopeman(0.5, -6.0, 0.0), "single saturation curve"),
        (lambda Tr: Tr**2, "single saturation curve"),
        (lambda Tr: 1.1 + 0 * Tr, "must be 1"),
        (lambda Tr: math.exp(1 - Tr), "numpy"),
        (lambda Tr: np.abs(2 - Tr), "imaginary"),
        ("twu", "function of Tr"),
    ],
)
def test_unusable_alphas_are_refused(alpha, message):
    with pytest.raises(bn.ModelError, match=message):
        bn.PR(FLUID, alpha)


def test_a_translation_past_the_covolume_is_refused():
    with pytest.raises(bn.ModelError, match="covolume"):
        bn.PR(FLUID, translation=1e-3)


def test_a_new_cubic_is_two_constants_and_an_alpha():
    class Harmens(bn.Cubic):
        u, w = 3, -2

        @staticmethod
        def default_alpha(fluid):
            return bn.Soave(0.5)

    model = Harmens(FLUID)
    s = bn.saturate(model, T=300.0)
    liquid, vapor = (bn.state(model, 300.0, s.p, phase) for phase in ("liquid", "vapor"))
    assert liquid.fugacity == pytest.approx(vapor.fugacity, rel=1e-11)
    assert s.h_vap == pytest.approx(vapor.h_residual - liquid.h_residual, rel=1e-10)
    assert bn.saturate(model, T=FLUID.Tc * (1 - 1e-6)).p == pytest.approx(FLUID.pc, rel=1e-5)
