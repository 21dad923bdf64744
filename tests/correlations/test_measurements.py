"""Fits to data with scatter, uncertainties and slips."""

import numpy as np
import pytest

import binodal as bn
from binodal.correlations.least_squares import fittable

F = bn.fluid("propane")
T = np.linspace(200, 360, 25)
EXACT = bn.saturate(bn.Reference(F), T)
TRUE = {
    form: bn.fit(form, F, T, getattr(EXACT, name))
    for form, name in (("wagner", "p"), ("antoine", "p"), ("p4", "h_vap"))
}
SIGMA = np.linspace(0.01, 0.002, T.size)


def measured(form, rng, sigma=SIGMA):
    return TRUE[form](T) * (1 + sigma * rng.standard_normal(T.size))


@pytest.mark.parametrize(
    ("form", "stated", "sets"),
    [("wagner", None, 600), ("wagner", 1, 600), ("wagner", 0.2, 600), ("antoine", 1, 150)],
    ids=["scatter alone", "stated", "understated", "nonlinear"],
)
def test_the_band_covers_the_true_curve(form, stated, sets):
    rng, true, each, everywhere = np.random.default_rng(0), TRUE[form](T), [], []
    for _ in range(sets):
        values = measured(form, rng, SIGMA if stated else 0.005)
        fit = bn.fit(form, F, T, values, uncertainty=stated and stated * SIGMA * true)
        (low, high), (lowest, highest) = fit.band(T), fit.band(T, simultaneous=True)
        each.append((low < true) & (true < high))
        everywhere.append(np.all((lowest < true) & (true < highest)))
    assert 0.935 < np.mean(each) < 0.975
    assert np.mean(everywhere) > 0.94


def test_covariance_is_that_of_weighted_linear_regression():
    values, tau = measured("wagner", np.random.default_rng(1), SIGMA / 2), 1 - T / F.Tc
    design = tau[:, None] ** [1, 1.5, 2.5, 5] / (1 - tau[:, None]) / SIGMA[:, None]
    fit = bn.fit("wagner", F, T, values, uncertainty=SIGMA * values)
    np.testing.assert_allclose(fit.covariance, np.linalg.inv(design.T @ design), rtol=1e-7)
    np.testing.assert_allclose(np.diag(fit.covariance) ** 0.5, list(fit.standard_errors.values()))


def test_a_band_closes_at_the_anchor():
    fit = bn.fit("wagner", F, T, measured("wagner", np.random.default_rng(2)), anchor=True)
    low, high = fit.band([F.T_boil, 300.0])
    assert (low[0], high[0]) == pytest.approx((101325, 101325), rel=1e-12)
    assert low[1] < fit(300.0) < high[1]
    assert fit.band(300.0) == pytest.approx((low[1], high[1]))


@pytest.mark.parametrize("form", TRUE)
@pytest.mark.parametrize("stated", [False, True])
def test_slips_are_left_out_by_their_position_in_the_input(form, stated):
    values = measured(form, np.random.default_rng(5), 0.002)
    uncertainty = 0.002 * values if stated else None
    values[[2, 0, 11, 12]] *= [np.nan, 1.1, 10, 0.95]
    fit = bn.fit(form, F, T, values, uncertainty=uncertainty, robust=True)
    assert (fit.outliers, fit.n) == ([0, 11, 12], 21)
    assert "0, 11" in repr(fit)
    np.testing.assert_allclose(fit(T[1:]), TRUE[form](T[1:]), rtol=5e-3)


def test_sound_data_rarely_loses_a_point():
    rng = np.random.default_rng(4)
    assert (
        sum(bool(bn.fit("wagner", F, T, measured("wagner", rng, 0.01), robust=True).outliers) for _ in range(200)) < 12
    )


@pytest.mark.parametrize("form", fittable())
def test_a_form_that_does_not_quite_fit_rejects_no_exact_point(form):
    name = bn.list_correlations().set_index("name").property[form]
    assert bn.fit(form, F, T, getattr(EXACT, name), robust=True).outliers == []


def test_uncertainties_that_are_missing_or_wrong():
    u = np.where(np.arange(T.size) % 2, np.nan, 0.01 * EXACT.p)
    with pytest.warns(bn.DataWarning, match="12 of 25 points"):
        filled = bn.fit("wagner", F, T, EXACT.p, uncertainty=u)
    np.testing.assert_allclose(
        filled.covariance, bn.fit("wagner", F, T, EXACT.p, uncertainty=0.01 * EXACT.p).covariance
    )
    for options, message in (
        ({"uncertainty": 0}, "must be positive"),
        ({"uncertainty": np.nan}, "No point"),
        ({"uncertainty": u, "weights": T}, "not both"),
        ({"uncertainty": u[1:]}, "one shape"),
    ):
        with pytest.raises(bn.FitError, match=message):
            bn.fit("wagner", F, T, EXACT.p, **options)
    with pytest.raises(bn.FitError, match="more points"):
        bn.fit("antoine", F, T[:3], EXACT.p[:3]).band(205.0)
