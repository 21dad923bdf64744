import numpy as np
import pytest
import thermo

import binodal as bn
from tools.exact import Exact, mp

PROPANE = bn.PR("propane")


def exact_of(model):
    return Exact(type(model).__name__, model.fluid.Tc, model.fluid.pc, model.fluid.omega)


@pytest.mark.parametrize(
    ("name", "T", "p", "phase", "regime"),
    [
        ("hydrogen", 300, 101325, "stable", "supercritical"),
        ("hydrogen", 300, 350e5, "stable", "supercritical"),
        ("CO2", 400, 3311e5, "stable", "supercritical"),
        ("methanol", 300, 101325, "stable", "liquid"),
        ("propane", 300, -1e6, "liquid", "metastable liquid"),
        ("propane", 300, 0, "liquid", "metastable liquid"),
        ("propane", 300, 1e-20, "liquid", "metastable liquid"),
        ("propane", 300, 1e-20, "stable", "vapor"),
        ("propane", 500, 1e-20, "liquid", "supercritical"),
        ("propane", 300, 1.5e6, "vapor", "metastable vapor"),
        ("propane", 60, 1e-5, "stable", "liquid"),
    ],
)
def test_cases_that_broke_peers(name, T, p, phase, regime):
    model = bn.PR(name)
    s, roots = bn.state(model, T, p, phase), exact_of(model).volumes(T, p)
    assert s.regime == regime
    assert s.v == pytest.approx(roots[0] if "liquid" in regime else roots[-1], rel=1e-14, abs=0)


@pytest.mark.parametrize("cubic", [bn.PR, bn.SRK, bn.RK, bn.VdW])
@pytest.mark.parametrize("omega", [-0.4, 1.2])
def test_the_stable_root_has_the_least_gibbs_energy(cubic, omega):
    model, rng = cubic(bn.Fluid("any", 400, 4e6, omega)), np.random.default_rng(3)
    exact = exact_of(model)
    T = 400 * np.concatenate([10 ** rng.uniform(-1, 1.5, 40), rng.uniform(0.8, 1.1, 40)])
    p = 4e6 * np.concatenate([10 ** rng.uniform(-12, 3, 40), rng.uniform(0.3, 1.5, 40)])
    expected = [
        min(exact.volumes(*point), key=lambda v: exact.ln_fugacity(point[0], v)) for point in zip(T, p, strict=True)
    ]
    np.testing.assert_allclose(bn.state(model, T, p).v, expected, rtol=1e-12)


@pytest.mark.parametrize("model", [PROPANE, bn.RK("propane"), bn.ShamsundarMurali("propane")], ids=repr)
def test_each_phase_exists_as_far_as_its_spinodal(model):
    T = model.fluid.Tc * np.array([0.3, 0.6, 0.9, 0.999])
    limit = bn.spinodal(model, T)
    for phase, p, v, beyond in (
        ("liquid", limit.p_liquid, limit.v_liquid, -1),
        ("vapor", limit.p_vapor, limit.v_vapor, 1),
    ):
        np.testing.assert_allclose(bn.state(model, T, p, phase).v, v, rtol=1e-6)  # a double root
        assert np.isnan(bn.state(model, T, p + beyond * 1e-9 * abs(p), phase, errors="nan").v).all()
        with pytest.raises(bn.OutOfRangeError, match=f"beyond the {phase} spinodal"):
            bn.state(model, T, p + beyond, phase)


@pytest.mark.parametrize("Tr", [0.15, 0.5, 0.9, 0.99])
def test_metastable_roots_are_exact(Tr):
    T, exact = Tr * PROPANE.fluid.Tc, exact_of(PROPANE)
    limit, psat = bn.spinodal(PROPANE, T), bn.saturate(PROPANE, T=T).p
    for phase, end, which in (("liquid", limit.p_liquid, 0), ("vapor", limit.p_vapor, -1)):
        p = psat + (end - psat) * np.array([0.1, 0.6, 0.99])
        expected = [exact.volumes(T, each)[which] for each in p]
        np.testing.assert_allclose(bn.state(PROPANE, T, p, phase).v, expected, rtol=1e-12)


@pytest.mark.parametrize(("T", "p", "side"), [(300, 5e5, "g"), (300, 5e6, "l"), (450, 8e6, "g")])
def test_residual_properties_agree_with_thermo(T, p, side):
    f = PROPANE.fluid
    ours = bn.state(bn.PR(f, translation=3e-6), T, p)
    peer = thermo.PRTranslated(Tc=f.Tc, Pc=f.pc, omega=f.omega, T=T, P=p, c=3e-6, alpha_coeffs=None)
    side = side if hasattr(peer, f"V_{side}") else peer.phase
    expected = [getattr(peer, f"{name}_{side}") for name in ("phi", "H_dep", "S_dep", "kappa", "Z")]
    found = [ours.fugacity_coefficient, ours.h_residual, ours.s_residual, ours.kappa_T, ours.z]
    np.testing.assert_allclose(found, expected, rtol=1e-9)


def test_residuals_stay_exact_at_the_extremes():
    faint, low = bn.state(PROPANE, 300, 1e-20), bn.state(PROPANE, 300, 1e-3)
    np.testing.assert_allclose(
        [faint.h_residual, faint.s_residual], [low.h_residual * 1e-17, low.s_residual * 1e-17], 1e-8
    )
    stretched = bn.state(PROPANE, 300, -1e6, "liquid")
    assert stretched.fugacity == pytest.approx(
        float(mp.exp(exact_of(PROPANE).ln_fugacity(300, stretched.v))), rel=1e-12
    )
    assert np.isnan(stretched.s_residual)


@pytest.mark.parametrize(
    ("T", "p", "phase", "message"),
    [
        (300, -1e6, "stable", "metastable liquid"),
        (300, 0, "vapor", "metastable liquid"),
        (500, -1, "liquid", "below Tc"),
        (0, 1e5, "stable", "kelvin"),
        (300, np.inf, "stable", "finite"),
        (np.inf, 1e5, "stable", "finite"),
        (300, 1e5, "gas", "Unknown phase"),
    ],
)
def test_refusals(T, p, phase, message):
    with pytest.raises(bn.BinodalError, match=message):
        bn.state(PROPANE, T, p, phase)


def test_one_result_shape_everywhere():
    s = bn.state(PROPANE, [[250], [500], [np.nan]], [1e4, 1e7])
    assert s.regime.tolist() == [["vapor", "liquid"], ["supercritical"] * 2, ["", ""]]
    assert s.h_residual.shape == s.v.shape == s.T.shape == (3, 2)
