"""The cubics against an independent 80-digit solution."""

from functools import cache

import numpy as np
import pytest

import binodal as bn
from binodal.saturation.solver import solver_for
from tools import make_curves
from tools.exact import Exact

TC, PC = 369.89, 4251200.0
CASES = [(name, omega) for name in ("PR", "SRK") for omega in (-0.4, 0.1521, 1.2)] + [("RK", 0.0), ("VdW", 0.0)]
TR = np.concatenate([[0.1], np.random.default_rng(1).uniform(0.1, 1, 12), 1 - np.geomspace(1e-2, 1e-12, 6)])


def pair(name, omega):
    return getattr(bn, name)(bn.Fluid("test", TC, PC, omega)), Exact(name, TC, PC, omega)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (
            "PR",
            [
                997429.7988407917,
                8.669073920512452e-05,
                0.0020387470299563174,
                14760.229241116716,
                -7227229.033858141,
                1895069.7739644106,
            ],
        ),
        (
            "SRK",
            [
                1008665.2308375491,
                9.836974490174214e-05,
                0.0020359917648415933,
                14852.86032703302,
                -6522207.1937586805,
                1898147.9163016255,
            ],
        ),
    ],
)
def test_check_values(name, expected):
    model, exact = pair(name, 0.1521)
    s, limit = bn.saturate(model, T=300.0), bn.spinodal(model, T=300.0)
    np.testing.assert_allclose([s.p, s.v_liquid, s.v_vapor, s.h_vap, limit.p_liquid, limit.p_vapor], expected, 1e-13)
    np.testing.assert_allclose(np.array(exact.saturation(300), float), expected[:4], rtol=1e-15)


@cache
def exact_curves(name, omega):
    exact = pair(name, omega)[1]
    return [np.array([curve(T) for T in TR * TC]).T for curve in (exact.saturation, exact.spinodal)]


@pytest.mark.parametrize(("name", "omega"), CASES)
def test_saturation_and_spinodals(name, omega, backend):
    model, T = pair(name, omega)[0], TR * TC
    s, limit = bn.saturate(model, T=T), bn.spinodal(model, T)
    p, v_liquid, v_vapor, h_vap = exact_curves(name, omega)[0]
    expected = np.array([p, v_liquid, v_vapor, h_vap, p * (v_vapor - v_liquid) / (bn.R * T)], dtype=float)
    np.testing.assert_allclose([s.p, s.v_liquid, s.v_vapor, s.h_vap, s.delta_z], expected, rtol=1e-12)
    expected = exact_curves(name, omega)[1]
    np.testing.assert_allclose([limit.v_liquid, limit.v_vapor], expected[1::2], rtol=1e-12)
    error = np.abs([limit.p_liquid, limit.p_vapor] - expected[::2])
    assert np.all(error <= 1e-12 * np.maximum(np.abs(expected[::2]), s.p))


@pytest.mark.parametrize(("name", "omega"), CASES)
def test_round_trip(name, omega, backend):
    model, _ = pair(name, omega)
    T = TC * np.concatenate([np.linspace(0.1, 1, 20001), 1 - np.geomspace(1e-3, 1e-16, 500)])
    np.testing.assert_allclose(bn.saturate(model, p=bn.saturate(model, T=T).p).T, T, rtol=1e-13)


@pytest.mark.parametrize(("name", "omega"), [("PR", 1.2), ("RK", 0.0)])
@pytest.mark.parametrize("pr", [1e-60, 1e-3, 0.6, 1 - 1e-6, 1 - 1e-11])
def test_by_pressure_the_answer_is_exact_for_that_pressure(name, omega, pr):
    model, exact = pair(name, omega)
    s = bn.saturate(model, p=pr * PC)
    T = exact.temperature(s.p, near=s.T)
    np.testing.assert_allclose(
        [s.T, s.v_liquid, s.v_vapor, s.h_vap], np.array([T, *exact.saturation(T)[1:]], float), 1e-12
    )


@pytest.mark.parametrize(("name", "omega"), CASES[::2] + CASES[-1:])
def test_derivatives(name, omega):
    model, exact = pair(name, omega)
    for T in TC * np.array([0.2, 0.55, 0.97, 1 - 1e-6]):
        s, (first, second) = bn.saturate(model, T=T), exact.slopes(T)
        _, v_liquid, v_vapor, h_vap = exact.saturation(T)
        expected = [first, second, float(T * (v_vapor - v_liquid) * second), float(h_vap / T)]
        np.testing.assert_allclose([s.dp_dT, s.d2p_dT2, s.delta_cv, s.s_vap], expected, rtol=1e-9)


@pytest.mark.parametrize(("name", "omega"), CASES)
def test_the_critical_point_is_exact(name, omega):
    model, exact = pair(name, omega)
    for s in (bn.saturate(model, T=TC), bn.saturate(model, p=PC)):
        assert (s.T, s.p, s.v_liquid, s.h_vap, s.delta_z, s.delta_cv) == (TC, PC, s.v_vapor, 0, 0, 0)
        assert s.dp_dT == pytest.approx(exact.slopes(TC * (1 - 1e-10))[0], rel=1e-8)
    limit = bn.spinodal(model, TC)
    assert (limit.p_liquid, limit.p_vapor, limit.v_liquid, limit.v_vapor) == (PC, PC, s.v_liquid, s.v_liquid)
    assert bn.state(model, TC, PC).v == pytest.approx(float(exact.vc), rel=1e-14)


def test_it_answers_until_the_pressure_underflows():
    model, exact = pair("PR", 0.1521)
    coldest = bn.saturate(model, p=1e-300).T
    assert bn.saturate(model, T=coldest).p == pytest.approx(float(exact.saturation(coldest)[0]), rel=1e-12, abs=0)
    with pytest.raises(bn.OutOfRangeError, match="underflows"):
        bn.saturate(model, T=0.9 * coldest)


@pytest.mark.parametrize(("name", "omega"), CASES)
def test_the_iterative_solver_and_the_polynomials_agree(name, omega):
    model, _ = pair(name, omega)
    T = TC * np.append(np.linspace(0.1, 0.999, 400), 1)  # several points in every segment of the tables
    fast, slow = (bn.saturate(model, T=T, method=method) for method in ("auto", "maxwell"))
    for name in ("p", "v_liquid", "v_vapor"):
        np.testing.assert_allclose(getattr(slow, name)[:-1], getattr(fast, name)[:-1], rtol=2e-12)
    np.testing.assert_allclose(slow.h_vap, fast.h_vap, rtol=1e-10)
    assert (slow.p[-1], slow.v_liquid[-1]) == pytest.approx((PC, fast.v_liquid[-1]), rel=1e-7)


def test_the_shipped_polynomials_are_the_scripts():
    with make_curves.mpmath.workdps(make_curves.DIGITS):
        fresh = make_curves.segment(make_curves.Family(2, -1).spinodal, 17)
    np.testing.assert_array_equal(solver_for(bn.PR("argon")).formulas.curves.spinodals.coefficients[17], fresh)
