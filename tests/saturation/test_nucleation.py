"""The surface tension of every fluid, and both nucleation limits."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import binodal as bn
from binodal.eos.surface_tension import reference_surface_tension


@pytest.fixture(scope="module")
def fluids(reference_fluids):
    return [fluid for fluid in reference_fluids if reference_surface_tension(fluid)]


def test_sigma_is_positive_falls_and_vanishes_at_tc(fluids):
    for fluid in fluids:
        T = fluid.Tc * (1 - np.append(np.geomspace(1 - bn.Reference(fluid).equation.T_min / fluid.Tc, 1e-10, 400), 0))
        sigma = bn.saturate(bn.Reference(fluid), T).sigma
        assert np.all(np.diff(sigma) < 0), fluid.name
        assert sigma[-1] == 0
        assert sigma[-2] < 1e-6 * sigma[0], fluid.name


def test_sigma_is_the_published_one_away_from_tc(fluids):
    for fluid in (each for each in fluids if each.name != "R1234ze(E)"):  # CoolProp's has a wrong sign
        T = np.linspace(bn.Reference(fluid).equation.T_min + 0.01, 0.84 * fluid.Tc, 5)
        expected = PropsSI("I", "T", T, "Q", 0, fluid.reference)
        np.testing.assert_allclose(bn.saturate(bn.Reference(fluid), T).sigma, expected, rtol=1e-9, err_msg=fluid.name)


@pytest.mark.parametrize("method", ["dong-lienhard", "classical"])
def test_by_p_is_the_inverse_of_by_T(fluids, method):
    for fluid in fluids:
        T = np.array([0.8, 0.9, 0.97, 0.999]) * fluid.Tc
        p = bn.nucleation_limit(fluid, T=T, method=method).p
        np.testing.assert_allclose(bn.nucleation_limit(fluid, p=p, method=method).T, T, rtol=1e-9, err_msg=fluid.name)


@pytest.mark.parametrize(("name", "expected", "within"), [("hydrogen", 29.42, 0.005), ("sulfur dioxide", 394.9, 0.05)])
def test_where_sigma_had_to_be_mended(name, expected, within):
    assert bn.nucleation_limit(name, p=101325.0).T == pytest.approx(expected, abs=within)


@pytest.mark.parametrize(
    ("name", "expected"), [("water", 576.51), ("pentane", 418.23), ("propane", 326.97), ("nitrogen", 110.17)]
)
def test_the_classical_limit_at_one_atmosphere(name, expected):
    assert bn.nucleation_limit(name, p=101325.0, method="classical").T == pytest.approx(expected, abs=0.006)


@pytest.mark.parametrize("options", [{"method": "classical", "j": 1e-3}, {"rate": 1e6}, {"method": "classic"}])
def test_an_option_of_the_other_method_is_refused(options):
    with pytest.raises(bn.BinodalError):
        bn.nucleation_limit("water", p=1e5, **options)
