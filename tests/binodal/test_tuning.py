import dataclasses

import numpy as np
import pytest

import binodal as bn
from tools.accuracy_surveys import cubic_aards


def test_tuned_pr_at_temperatures_that_were_not_fitted():
    aards = cubic_aards(bn.PR)
    p, v_liquid, _ = np.median(aards[:, 0], axis=0)
    assert p <= 0.3
    assert v_liquid <= 1.5
    assert np.all(aards[:, 0, 2] <= aards[:, 1, 2])  # ΔHvap is no worse for any fluid


def test_tuned_srk_at_temperatures_that_were_not_fitted():
    """SRK's liquid expands too fast for any constant shift to bring it within 1.5 %: see the manual."""
    tuned, classic = np.median(cubic_aards(bn.SRK), axis=0)
    assert tuned[0] <= 0.3
    assert np.all(tuned < classic)


def test_every_tuned_cubic_is_on_the_fast_path(reference_fluids):
    assert all(bn.jit.pack(cubic.tuned(fluid)).size for fluid in reference_fluids for cubic in (bn.PR, bn.SRK))


def test_the_shipped_constants_are_the_scripts():
    shipped, fresh = (
        bn.saturate(m, T=[200, 300, 360]) for m in (bn.PR.tuned("propane"), bn.fit_cubic(bn.PR, "propane").model)
    )
    np.testing.assert_allclose([shipped.p, shipped.v_liquid], [fresh.p, fresh.v_liquid], rtol=1e-4)


@pytest.mark.parametrize(
    ("name", "alpha"),
    [
        ("twu", bn.Twu(0.4, 0.85, 2.0)),
        ("mathias-copeman", bn.MathiasCopeman(0.9, -0.5, 1)),
        ("prsv", bn.PRSV(0.3, 0.05)),
        ("soave", bn.Soave(0.7)),
    ],
)
def test_a_fit_to_a_table_recovers_the_model_behind_it(name, alpha):
    mine = bn.Fluid("mine", 500, 3e6, 0.3)
    table = bn.saturate(bn.PR(mine, alpha, 5e-6), T=np.linspace(220, 500, 20)).to_frame()
    fit = bn.fit_cubic(bn.PR, mine, table, alpha=name)
    assert dataclasses.astuple(fit.model.alpha) == pytest.approx(dataclasses.astuple(alpha), rel=1e-4)
    assert fit.model.translation == pytest.approx(5e-6, rel=1e-4)
    assert bn.compare(mine, "p", table, methods=[], extra=fit).summary.fitted.item()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bn.PR.tuned("isooctane"), "only for the reference fluids"),
        (lambda: bn.PR.tuned(dataclasses.replace(bn.fluid("water"), Tc=650)), "only for the reference fluids"),
        (lambda: bn.RK.tuned("water"), "PR and SRK"),
        (lambda: bn.fit_cubic(bn.PR("water"), "water"), "class"),
        (lambda: bn.fit_cubic(bn.PR, "water", {"T": [300, 400], "p": [3.5e3, 2.5e5]}), "more than 3"),
        (
            lambda: bn.fit_cubic(bn.PR, "water", {"T": [400, 500, 600, 640], "p": [2.5, 26, 123, 203]}, alpha="soave"),
            "units",
        ),
    ],
)
def test_refusals(call, message):
    with pytest.raises(bn.BinodalError, match=message):
        call()
