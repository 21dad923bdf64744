import dataclasses

import numpy as np
import pytest

import binodal as bn


@pytest.mark.parametrize(("cubic", "volume_bound"), [(bn.PR, 1.5), (bn.SRK, None)])
def test_tuned_cubics_at_temperatures_that_were_not_fitted(cubic, volume_bound, reference_fluids):
    Tr, aards = np.linspace(0.5013, 0.9787, 37), []
    for fluid in reference_fluids:
        wanted = bn.saturate(bn.Reference(fluid), T=Tr * fluid.Tc, errors="nan")
        row = []
        for model in (cubic.tuned(fluid), cubic(fluid)):
            found = bn.saturate(model, T=wanted.T)
            ratios = (
                found.p / wanted.p,
                (found.v_liquid / wanted.v_liquid)[Tr <= 0.9],
                found.h_vap / wanted.h_vap,
            )
            row.append([100 * np.nanmean(np.abs(ratio - 1)) for ratio in ratios])
        aards.append(row)
        assert bn.jit.pack(cubic.tuned(fluid)).size
    tuned, classic = np.median(aards, axis=0)
    assert tuned[0] <= 0.3
    assert np.all(tuned < classic)
    # SRK's liquid expands too fast for any constant shift to reach 1.5 %: see the manual.
    assert volume_bound is None or tuned[1] <= volume_bound


def test_the_shipped_constants_are_the_scripts():
    shipped, fresh = (
        bn.saturate(m, T=[200, 300, 360])
        for m in (bn.PR.tuned("propane"), bn.fit_cubic(bn.PR, "propane").model)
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
        (
            lambda: bn.PR.tuned(dataclasses.replace(bn.fluid("water"), Tc=650)),
            "only for the reference fluids",
        ),
        (lambda: bn.RK.tuned("water"), "PR and SRK"),
        (lambda: bn.fit_cubic(bn.PR("water"), "water"), "class"),
        (lambda: bn.fit_cubic(bn.PR, "water", {"T": [300, 400], "p": [3.5e3, 2.5e5]}), "more than 3"),
        (
            lambda: bn.fit_cubic(
                bn.PR, "water", {"T": [400, 500, 600, 640], "p": [2.5, 26, 123, 203]}, alpha="soave"
            ),
            "units",
        ),
    ],
)
def test_refusals(call, message):
    with pytest.raises(bn.BinodalError, match=message):
        call()
