"""A user's equation runs on every backend with exact derivatives; or as it is, with a note."""

import math

import numpy as np
import pytest
from scipy.interpolate import interp1d
from scipy.special import erf

import binodal as bn
from binodal.core.engine import machine
from binodal.eos.model import untraced
from tests.conftest import BACKENDS
from tests.saturation.equations import OWN, PCSAFT, PROPANE, Untraceable
from tests.saturation.test_own_equations import exact_pressure, mp

# teqp 0.23.2's PC-SAFT of propane: T, ρ, and its Ar01, Ar02, Ar11 and Ar20.
TEQP = [
    (120.0, 16000.0, -0.3156099307198741, 76.67779044345276, -14.146238216653032, -2.8882251074316936),
    (300.0, 11500.0, -0.7557985203623507, 7.4475940407460985, -5.382171518284314, -1.5087335231468177),
    (300.0, 100.0, -0.03668051945952912, 0.0003691916198106964, -0.06566460549576673, -0.03274387968768713),
    (380.0, 5000.0, -0.6822215383405853, 0.41089897407901455, -1.7169470893937384, -0.562928475097866),
    (900.0, 9000.0, 1.063598530308375, 1.8195175229459233, -0.990406272605435, -0.2694537122762496),
]


@pytest.fixture
def notes(caplog):
    untraced.note_slowness.cache_clear()
    return lambda: [each.getMessage() for each in caplog.records if "uncompiled" in each.getMessage()]


def test_cv_and_the_speed_of_sound_against_teqp(backend):
    T, rho, a01, a02, a11, a20 = np.transpose(TEQP)
    x = bn.state(PCSAFT("propane", 2.002, 3.6184e-10, 208.11), T=T, rho=rho)
    cv = bn.state(bn.PR("propane"), T=T, rho=1e-30).cv / bn.R - a20
    speed = np.sqrt(bn.R * T / x.model.fluid.molar_mass * (1 + 2 * a01 + a02 + (1 + a01 - a11) ** 2 / cv))
    np.testing.assert_allclose([x.cv, x.speed_of_sound], [bn.R * cv, speed], rtol=1e-12)


@pytest.mark.parametrize("model", OWN[1:], ids=lambda model: model.label)
def test_derivatives_in_T_are_exact(model, use_backend):
    """∂cv/∂v = T ∂²p/∂T², whether the model is stated by its energy or by its pressure."""
    c = bn.critical_point(model)
    T, v = 1.2 * c.T, np.array([0.6, 3.0]) * c.v
    with mp.workdps(45):
        slope = mp.diff(lambda T: exact_pressure(model, T)(mp.mpf(v[0])), mp.mpf(T), h=mp.mpf(10) ** -12)
        curvature = lambda v: mp.diff(lambda T: exact_pressure(model, T)(v), mp.mpf(T), 2, h=mp.mpf(10) ** -10)  # noqa: E731
        rise = T * mp.quad(curvature, [v[0], c.v, v[1]], method="gauss-legendre", maxdegree=4)
    for backend in BACKENDS:
        use_backend(backend)
        x = bn.state(model, T=T, v=v)
        assert x.derivative("p", "T", "v")[0] == pytest.approx(float(slope), rel=1e-12)
        assert x.cv[1] - x.cv[0] == pytest.approx(float(rise), rel=1e-12)


def test_another_compound_compiles_nothing(use_backend, monkeypatch):
    def use(model):
        x = bn.state(model, model.fluid.Tc * np.array([0.8, 1.2]), 1e6)
        return bn.state(model, p=1e6, h=x.h).T / model.fluid.Tc

    use_backend("compiled")
    use(PROPANE)
    monkeypatch.setattr(machine, "machine_code", None)
    for other in (PCSAFT("methane", 1, 3.7039e-10, 150.03), PCSAFT("decane", 4.6627, 3.8384e-10, 243.87)):
        np.testing.assert_allclose(use(other), [0.8, 1.2], rtol=1e-12)


class VanDerWaals(bn.Model):
    """Argon's, with its attraction a/(R T v) written in some way."""

    def __init__(self, attraction):
        super().__init__("argon")
        self.attraction = attraction

    def helmholtz_energy(self, T):
        b = bn.R * self.fluid.Tc / (8 * self.fluid.pc)
        return bn.Helmholtz(lambda v: -np.log(1 - b / v) - 27 / 8 * self.fluid.Tc * b * self.attraction(T, v), b)


def in_place(T, v):
    v *= T
    return 1 / v


def until_converged(T, v):
    x = 1.0 + 0 * v
    while np.any(np.abs(x * x - 1 / T**2) > 1e-15 / T**2):
        x = (x + 1 / T**2 / x) / 2
    return x / v


def assert_is_van_der_waals(model, rtol):
    T, same = np.array([100.0, 140.0, 200.0]), bn.VdW("argon")
    for calculate in (lambda each: bn.state(each, T, 2e6).h, lambda each: each.pressure(T, 1e-4)):
        np.testing.assert_allclose(calculate(model), calculate(same), rtol=rtol)


@pytest.mark.parametrize("attraction", [lambda T, v: 1 / (T[0] * v), in_place, lambda T, v: np.abs(-1 / v) / T.mean()])
def test_a_traced_function_sees_one_point_at_a_time(attraction, notes):
    assert_is_van_der_waals(VanDerWaals(attraction), 1e-11)
    assert notes() == []


@pytest.mark.parametrize("traced", [True, False])
def test_a_function_may_change_its_temperatures_in_place(traced):
    class Reduced(VanDerWaals):
        def helmholtz_energy(self, T):
            T = T if traced else np.asarray(T, dtype=float)
            T /= self.fluid.Tc
            return super().helmholtz_energy(T)

    assert_is_van_der_waals(Reduced(lambda Tr, v: 1 / (Tr * bn.fluid("argon").Tc * v)), 1e-8)


@pytest.mark.parametrize(
    ("attraction", "line"),
    [(until_converged, "`while np.any("), (lambda T, v: erf(30 + 0 * T) / (T * v), "erf(30 + 0 * T)")],
)
def test_what_cannot_be_traced_still_works_and_its_line_is_named(attraction, line, notes):
    for _ in range(2):
        assert_is_van_der_waals(VanDerWaals(attraction), 1e-8)
    (note,) = notes()
    assert line in note
    assert "test_tracing.py" in note


def test_the_two_ways_agree():
    slow, T = Untraceable(PROPANE), np.array([150.0, 300.0, 370.0])
    ours, theirs = (bn.saturate(model, T).to_frame() for model in (PROPANE, slow))
    np.testing.assert_allclose(ours, theirs, rtol=1e-6)


def as_floats(T):
    return np.asarray(T, dtype=float)


@pytest.mark.parametrize(
    ("attraction", "message"),
    [
        (lambda T, v: 1 / (as_floats(T)[0] * v), r"another value among others than alone.*T\[0\]"),
        (lambda T, v: 1 / (as_floats(T) * np.abs(v)), "loses the imaginary part"),
        (lambda T, v: math.exp(-math.log(T.item())) / v, "must take arrays"),
        (lambda T, v: np.ravel([1 / (T * v), 1 / (T * v)]), r"residual with shape \(2,\)"),
    ],
)
def test_a_slip_gets_a_clear_error(attraction, message):
    with pytest.raises(bn.ModelError, match=message):
        bn.saturate(VanDerWaals(attraction), 100.0)


@pytest.mark.parametrize(
    ("result", "message"),
    [
        (lambda v: 1e-5 / v, "must return binodal.Helmholtz"),
        (bn.Isotherm(lambda v: 1 / v, 0.0), "must return binodal.Helmholtz"),
        (bn.Helmholtz(lambda v: None, 0.0), "gives None as its residual"),
        (bn.Helmholtz(lambda v: 1e-5 / v, [0.0, 0.0]), r"v_min with shape \(2,\)"),
    ],
)
def test_and_so_does_a_result_of_the_wrong_kind(result, message):
    model = type("Mine", (bn.Model,), {"helmholtz_energy": lambda self, T: result})("argon")
    with pytest.raises(bn.ModelError, match=f"Mine.helmholtz_energy .*{message}"):
        bn.state(model, 300.0, 1e5)


def test_an_isotherm_that_differs_from_the_energy_still_gives_the_pressure(notes):
    class Both(VanDerWaals):
        def helmholtz_energy(self, T):
            return super().helmholtz_energy(T)

        def isotherm(self, T):
            exact = bn.VdW("argon").isotherm(T)
            return bn.Isotherm(lambda v: exact.pressure(v) * 8.314 / bn.R, exact.v_min)

    assert Both(lambda T, v: 1 / (T * v)).pressure(300.0, 1e20) == pytest.approx(8.314 * 300 / 1e20, rel=1e-12)
    assert "its isotherm differs" in notes()[0]


KNOTS = [1e-3, 250.0, 400.0, 1e7], [40.0, 60.0, 95.0, 95.0]


@pytest.mark.parametrize(
    ("cp", "exact"),
    [
        (70.0, lambda T: 70),
        (lambda T: 30 + 0.15 * T + 9 * math.exp(-500 / T), lambda T: 30 + 0.15 * T + 9 * mp.exp(-500 / T)),
        (lambda T: np.interp(T, *KNOTS), lambda T: np.interp(float(T), *KNOTS)),
    ],
)
def test_a_cubic_with_a_heat_capacity_of_the_users(cp, exact, backend, notes):
    T = np.array([80.0, 249.0, 298.15, 401.0, 3000.0])
    x = bn.state(bn.PR("propane", cp_ideal=cp), T=T, p=1e-25)
    spans = [
        [298.15, *[knot for knot in (250, 400) if min(each, 298.15) < knot < max(each, 298.15)], each] for each in T
    ]
    h, s = ([float(mp.quad(lambda T, n=n: exact(T) / T**n, span)) for span in spans] for n in (0, 1))
    np.testing.assert_allclose(x.cp, [float(exact(each)) for each in T], rtol=1e-12)
    np.testing.assert_allclose(x.h, h, rtol=1e-12, atol=1e-9)
    np.testing.assert_allclose(x.s + bn.R * np.log(1e-25 / 101325), s, rtol=1e-12, atol=1e-12)
    assert notes() == []


def test_a_heat_capacity_that_refuses_far_temperatures_still_works(notes):
    x = bn.state(bn.PR("propane", cp_ideal=interp1d([200, 600], [50, 130])), T=398.15, p=1e-20)
    assert x.h == pytest.approx(100 * (50 + 0.2 * 148.15), rel=1e-12)
    assert "cannot be put in a table" in notes()[0]
