"""What must hold for every cubic and every fluid."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import binodal as bn

pytestmark = pytest.mark.filterwarnings("ignore:any has the critical point of a metal:binodal.RangeWarning")
models = st.builds(
    lambda cubic, Tc, pc, omega: cubic(bn.Fluid("any", Tc, pc, omega)),
    st.sampled_from([bn.PR, bn.SRK, bn.RK, bn.VdW]),
    st.floats(3, 3000),
    st.floats(1e5, 2e8),
    st.floats(-0.4, 1.2),
)
reduced = st.floats(0.1, 1 - 1e-6)


@given(models, reduced)
def test_fugacities_are_equal(model, Tr):
    s = bn.saturate(model, T=Tr * model.fluid.Tc)
    liquid, vapor = (bn.state(model, s.T, s.p, phase) for phase in ("liquid", "vapor"))
    assert liquid.fugacity / vapor.fugacity == pytest.approx(1, rel=1e-10)
    assert (liquid.regime, vapor.regime) == ("liquid", "vapor")


@given(models, reduced)
def test_spinodals_lie_inside_the_dome(model, Tr):
    s, limit = bn.saturate(model, T=Tr * model.fluid.Tc), bn.spinodal(model, Tr * model.fluid.Tc)
    assert model.b < s.v_liquid < limit.v_liquid < limit.v_vapor < s.v_vapor
    assert limit.p_liquid < s.p < limit.p_vapor


@given(models)
def test_pressure_rises_with_temperature(model):
    assert np.all(np.diff(bn.saturate(model, T=np.linspace(0.1, 1, 5000) * model.fluid.Tc).p) > 0)


@given(models, st.lists(st.floats(), max_size=300))
def test_any_floats_give_an_answer_or_nan_and_the_backends_agree(model, values):
    for key in ("T", "p"):
        many = bn.saturate(model, **{key: values}, errors="nan")
        assert not np.isinf([many.v_liquid, many.v_vapor, many.h_vap]).any()
        assert not np.any(many.v_liquid > many.v_vapor)
        for k, value in enumerate(values[:5]):
            one = bn.saturate(model, **{key: value}, errors="nan")
            np.testing.assert_allclose([one.T, one.p, one.v_vapor], [many.T[k], many.p[k], many.v_vapor[k]], rtol=1e-12)
    assert not np.isinf(bn.spinodal(model, values, errors="nan").v_vapor).any()
    assert not np.any(bn.state(model, values, values[::-1], errors="nan").v < model.b)


def test_above_tc_is_decided_by_temperature():
    """For κ > 1, Soave's alpha brings θ back above θc at high T."""
    model = bn.SRK(bn.Fluid("heavy", 500, 1e6, 1.2))
    assert np.isnan(bn.saturate(model, T=500 * np.geomspace(1.0001, 1000, 200), errors="nan").p).all()
    assert np.isnan(bn.spinodal(model, 500 * np.geomspace(1.0001, 1000, 200), errors="nan").p_vapor).all()


class Dieterici(bn.Model):
    """Not a cubic at all."""

    def isotherm(self, T):
        b = bn.R * self.fluid.Tc / (np.e**2 * self.fluid.pc)
        a = 4 * bn.R * self.fluid.Tc * b
        return bn.Isotherm(lambda v: bn.R * T / (v - b) * np.exp(-a / (bn.R * T * v)), v_min=b)


def test_a_model_needs_only_an_isotherm():
    from scipy.integrate import quad

    model = Dieterici("argon")
    s, limit = bn.saturate(model, T=120.0), bn.spinodal(model, 120.0)
    area = quad(lambda v: model.pressure(120.0, v), s.v_liquid, s.v_vapor, epsrel=1e-12)[0]
    assert area == pytest.approx(s.p * (s.v_vapor - s.v_liquid), rel=1e-11)
    vc, r = 2 * model.isotherm(1.0).v_min, model.fluid.Tc / 120  # spinodals: (v/vc)² = r (2 v/vc − 1)
    expected = vc * (r - np.sqrt(r * r - r)), vc * (r + np.sqrt(r * r - r))
    np.testing.assert_allclose([limit.v_liquid, limit.v_vapor], expected, rtol=1e-12)
    near = bn.saturate(model, T=[119.9, 120.0, 120.1]).p
    assert (s.dp_dT, s.d2p_dT2) == pytest.approx(((near[2] - near[0]) / 0.2, np.diff(near, 2)[0] / 0.01), rel=1e-6)
    assert bn.saturate(model, p=s.p).T == pytest.approx(120.0, rel=1e-12)
    assert model.pressure(200.0, bn.state(model, 200.0, 1e7).v) == pytest.approx(1e7, rel=1e-12)


def test_the_iterative_solver_returns_nothing_that_it_cannot_resolve():
    model = bn.PR("propane")
    T = model.fluid.Tc * (1 - np.geomspace(1e-4, 1e-15, 45))
    slow, fast = bn.saturate(model, T=T, method="maxwell", errors="nan"), bn.saturate(model, T=T)
    answered = ~np.isnan(slow.p)
    assert answered[:9].all()
    np.testing.assert_allclose(slow.v_liquid[answered], fast.v_liquid[answered], rtol=1e-7)
