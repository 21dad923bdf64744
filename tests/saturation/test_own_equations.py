"""Any sound equation works, with no starting values. The judges are teqp's figures and 30-digit arithmetic."""

import pickle

import mpmath
import numpy as np
import pytest

import binodal as bn
from tests.saturation.equations import BWR, OWN, PCSAFT, PROPANE

mp = mpmath.mp.clone()
mp.dps = 30
each_model = pytest.mark.parametrize("model", OWN, ids=lambda model: model.label)


def test_pc_saft_against_teqp():
    critical, s = bn.critical_point(PROPANE), bn.saturate(PROPANE, [200.0, 260.0, 370.0])
    assert (critical.T, critical.p) == pytest.approx((375.140027, 4607729.79), rel=2e-9)
    np.testing.assert_allclose(s.p, [20180.23559, 310977.8769, 4222549.601], rtol=1e-9)
    np.testing.assert_allclose(s.rho_liquid, [13892.60193, 12363.03033, 6531.739532], rtol=1e-9)
    np.testing.assert_allclose(s.rho_vapor, [12.24689389, 155.1401778, 3132.720936], rtol=1e-9)
    assert bn.saturate(PROPANE, p=20180.23559).T == pytest.approx(200, rel=1e-10)
    assert bn.state(PROPANE, 372, 4.5e6).regime == "liquid"
    assert np.isfinite(bn.saturate(PROPANE, np.linspace(97, 373, 23)).p).all()


def exact_pressure(model, T):
    if type(model).isotherm is not bn.Model.isotherm:
        return model.isotherm(mp.mpf(T), mp).pressure
    energy = model.helmholtz_energy(mp.mpf(T), mp).residual
    return lambda v: bn.R * T * (1 / v - mp.diff(energy, v))


@pytest.mark.parametrize("Tr", [0.35, 0.7, 0.999, 1 - 1e-6])
@pytest.mark.parametrize("model", OWN[1:], ids=lambda model: model.label)
def test_equal_areas_and_spinodals_in_high_precision(model, Tr):
    T = Tr * bn.critical_point(model).T
    s, ends, p = bn.saturate(model, T), bn.spinodal(model, T), exact_pressure(model, T)
    liquid, vapor = mp.mpf(s.v_liquid), mp.mpf(s.v_vapor)
    area = mp.quad(lambda y: p(mp.exp(y)) * mp.exp(y), mp.linspace(mp.log(liquid), mp.log(vapor), 5))
    mean = area / (vapor - liquid)
    assert float(mean) == pytest.approx(s.p, rel=1e-10)
    for v in (liquid, vapor):
        assert abs((mean - p(v)) / mp.diff(p, v) / v) < 1e-9
    for v, stated in ((mp.mpf(ends.v_liquid), ends.p_liquid), (mp.mpf(ends.v_vapor), ends.p_vapor)):
        assert abs(mp.diff(p, v) / mp.diff(p, v, 2) / v) < 1e-9
        assert float(p(v)) == pytest.approx(stated, rel=1e-9)


@pytest.mark.parametrize("model", OWN[1:], ids=lambda model: model.label)
def test_the_critical_point_is_flat(model):
    x = bn.critical_point(model)
    p, v = exact_pressure(model, x.T), mp.mpf(x.v)
    assert float(p(v)) == pytest.approx(x.p, rel=1e-12)
    assert abs(mp.diff(p, v) * v / x.p) < 1e-11
    assert abs(mp.diff(p, v, 2) * v * v / x.p) < 1e-7


@each_model
def test_clapeyron_and_the_general_solver_agree_with_the_tables(model):
    T = bn.critical_point(model).T * np.array([0.3, 0.6, 0.9, 0.99])
    s, slow = bn.saturate(model, T), bn.saturate(model, T, method="maxwell")
    np.testing.assert_allclose([s.p, s.v_liquid, s.h_vap], [slow.p, slow.v_liquid, slow.h_vap], rtol=1e-10)
    slope = np.log(bn.saturate(model, T * (1 + 1e-5)).p / bn.saturate(model, T * (1 - 1e-5)).p) / 2e-5
    np.testing.assert_allclose(s.h_vap / (s.v_vapor - s.v_liquid), slope * s.p, rtol=1e-7)
    np.testing.assert_allclose(s.h_liquid, bn.state(model, T, s.p, "liquid").h, rtol=0, atol=1e-5)


@each_model
def test_every_pair_comes_back(model):
    c, random = bn.critical_point(model), np.random.default_rng(1)
    x = bn.state(model, c.T * random.uniform(0.75, 1.6, 30), c.p * 10 ** random.uniform(-2, 0.7, 30))
    for pair in ("p h", "p s", "T v", "v u"):
        back = bn.state(model, **{name: getattr(x, name) for name in pair.split()})
        np.testing.assert_allclose([back.T, back.v], [x.T, x.v], rtol=1e-9, err_msg=pair)
    one = bn.state(model, p=float(x.p[0]), h=float(x.h[0]))
    assert (one.T, one.cp) == pytest.approx((x.T[0], x.cp[0]), rel=1e-8)
    ends = bn.spinodal(model, 0.9 * c.T)
    assert bn.state(model, ends.T, ends.p_liquid, "liquid").v == pytest.approx(ends.v_liquid, rel=1e-5)


@pytest.mark.parametrize("model", [PROPANE, OWN[-1]], ids=lambda model: model.label)
def test_plots_comparisons_and_pickles_take_it(model):
    for plot in (bn.plot_zchart, bn.plot_pv, bn.plot_pT, bn.plot_Ts, bn.plot_ph):
        assert plot(model).lines
    assert bn.compare(model).baseline == model.label
    assert bn.cross_check(model).n.max() > 10
    assert bn.saturate(model, p=1e5).T < bn.superheat_limit(model) < bn.critical_point(model).T
    s = bn.saturate(model, p=[1e5, 1e6])
    np.testing.assert_allclose(pickle.loads(pickle.dumps(s)).h_vapor, s.h_vapor, rtol=1e-10)


def test_its_curves_run_compiled(use_backend):
    T = np.linspace(100, 375, 40)
    expected = bn.saturate(PROPANE, T).p
    use_backend("compiled")
    np.testing.assert_allclose(bn.saturate(PROPANE, T).p, expected, rtol=1e-13)
    assert bn.jit.saturate_T(bn.jit.pack(PROPANE), 200.0)[0] == pytest.approx(20180.23559, rel=1e-9)


class Ideal(bn.Model):
    def isotherm(self, T):
        return bn.Isotherm(lambda v: bn.R * T / v, 0.0)


DECANE = PCSAFT("decane", 4.6627, 3.8384e-10, 243.87)


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: bn.critical_point(Ideal("argon")), "no critical point: no isotherm down to .* has a loop"),
        (lambda: bn.saturate(Ideal("argon"), 100), "no critical point"),
        (lambda: bn.saturate(PROPANE, 376), r"critical temperature of propane \(PCSAFT\) \(375.14 K"),
        (lambda: bn.saturate(BWR("propane"), 30), "below the end .* vapor pressure underflows"),
        (lambda: bn.saturate(DECANE, 80), "below the end .* no longer both stable"),
        (lambda: bn.state(PROPANE, 300, 1e11), "highest pressure .* at v_min"),
        (lambda: bn.state(DECANE, 150, 1e10), "highest pressure .* second loop"),
    ],
)
def test_the_true_reason(call, reason):
    with pytest.raises(bn.BinodalError, match=reason):
        call()


def test_an_equation_without_a_dome_still_has_states():
    assert bn.state(Ideal("argon"), 300, 1e5).z == pytest.approx(1, rel=1e-12)


def test_the_fluids_critical_point_stands_for_one_that_rounding_left_short():
    class Rounded(bn.Model):
        def isotherm(self, T):
            a, b = 0.42187 * (bn.R * self.fluid.Tc) ** 2 / self.fluid.pc, bn.R * self.fluid.Tc / (8 * self.fluid.pc)
            return bn.Isotherm(lambda v: bn.R * T / (v - b) - a / v**2, b)

    model = Rounded("argon")
    assert bn.critical_point(model).T == pytest.approx(model.fluid.Tc * 0.42187 * 64 / 27, rel=1e-12)
    for Tc in ([model.fluid.Tc], np.array([model.fluid.Tc])):
        assert bn.saturate(model, Tc, errors="nan").h_vap == bn.state(model, Tc, quality=1.0).quality - 1 == 0
        assert bn.spinodal(model, Tc, errors="nan").v_liquid == bn.critical_point(model).v
    assert bn.saturate(model, model.fluid.Tc).h_vap == bn.saturate(model, p=model.fluid.pc).h_vap == 0


def test_the_built_in_models_critical_points(reference_fluids):
    assert bn.critical_point(bn.VdW("argon")).z == pytest.approx(3 / 8, rel=1e-12)
    assert bn.critical_point(bn.SRK("neon")).z == pytest.approx(1 / 3, rel=1e-12)
    water = bn.critical_point(bn.ShamsundarMurali("water"))
    assert (water.T, water.p, water.rho * 0.018015268) == pytest.approx((647.096, 22.064e6, 322), rel=1e-6)
    for fluid in reference_fluids:
        x = bn.critical_point(bn.Reference(fluid))
        assert x.kappa_T * x.p > 1e6, fluid.name
        assert np.isfinite(x.h)
