"""Users' own models, where they differ from ours."""

import numpy as np
import pytest
from scipy.integrate import quad

import binodal as bn

FLUID = bn.Fluid("mine", 369.89, 4251200.0, 0.1521)


class OffCritical(bn.Model):
    """Van der Waals's equation, with a critical point 2 % colder and 10 % lower than its fluid's."""

    def isotherm(self, T):
        Tc, pc = 0.98 * self.fluid.Tc, 0.9 * self.fluid.pc
        a, b = 27 / 64 * (bn.R * Tc) ** 2 / pc, bn.R * Tc / (8 * pc)
        return bn.Isotherm(lambda v: bn.R * T / (v - b) - a / v**2, v_min=b)


class OffAndHotter(OffCritical):
    def isotherm(self, T):
        return super().isotherm(T * 0.95)


def test_saturation_ends_at_the_models_own_critical_point():
    same = bn.VdW(bn.Fluid("same", 0.98 * FLUID.Tc, 0.9 * FLUID.pc))
    T = same.fluid.Tc * np.array([0.8, 0.9999])
    np.testing.assert_allclose(bn.saturate(OffCritical(FLUID), T).p, bn.saturate(same, T).p, rtol=1e-10)
    with pytest.raises(bn.OutOfRangeError, match="critical"):
        bn.saturate(OffCritical(FLUID), FLUID.Tc)
    at_tc = bn.saturate(OffAndHotter(FLUID), FLUID.Tc)
    assert at_tc.p == pytest.approx(bn.saturate(same, 0.95 * FLUID.Tc).p, rel=1e-10)


@pytest.mark.parametrize("Tr", [0.99, 0.999, 0.9999])
def test_an_alpha_that_changes_form_at_tc(Tr):
    model = bn.PR(FLUID, bn.MathiasCopeman(0.6, -0.5, 1.5))

    class Same(bn.Model):
        def isotherm(self, T):
            return model.isotherm(T)

    assert bn.saturate(Same(FLUID), Tr * FLUID.Tc).h_vap == pytest.approx(
        bn.saturate(model, Tr * FLUID.Tc).h_vap, rel=1e-6
    )


def test_a_cubic_with_complex_roots_in_its_attraction():
    class Round(bn.Cubic):
        u, w = 1, 1

        @staticmethod
        def default_alpha(fluid):
            return bn.Soave(0.6)

    model = Round(FLUID)
    x = bn.state(model, 300.0, 5e5)
    area = quad(lambda rho: (model.pressure(300.0, 1 / rho) / (rho * bn.R * 300) - 1) / rho, 0, x.rho, epsrel=1e-12)[0]
    assert np.log(x.fugacity_coefficient) == pytest.approx(area + x.z - 1 - np.log(x.z), rel=1e-9)
    p = bn.saturate(model, 300.0).p
    assert bn.state(model, 300.0, p, "liquid").fugacity == pytest.approx(
        bn.state(model, 300.0, p, "vapor").fugacity, rel=1e-10
    )


def test_a_subclass_with_a_constructor_of_its_own():
    class Shifted(bn.PR):
        def __init__(self, fluid, shift):
            super().__init__(fluid, translation=shift)

    shifted, plain = bn.saturate(Shifted("propane", 1e-6), 300.0), bn.saturate(bn.PR("propane"), 300.0)
    assert (shifted.v_liquid, shifted.cp_liquid) == pytest.approx((plain.v_liquid - 1e-6, plain.cp_liquid), rel=1e-12)
