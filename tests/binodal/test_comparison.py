import math
import pickle

import chemicals
import numpy as np
import pandas as pd
import pytest
import thermo
from CoolProp.CoolProp import PropsSI

import binodal as bn
from binodal.comparison.compare import PROPERTIES

F = bn.fluid("propane")
MINE = bn.Fluid("mine", 516.66, 3.2732e6, 0.3965)
T = np.linspace(200, 360, 17)
TABLE = bn.saturate(bn.Reference(F), T=T).to_frame()[["T", "p", "h_vap", "v_liquid", "v_vapor"]]


def summary(*arguments, **options):
    return bn.compare(*arguments, **options).summary.set_index("method")


def test_statistics_of_known_deviations():
    percent = np.array([-4, 0.5, 2, 0.5, -0.5, 0.9, 3, np.nan])
    table = pd.DataFrame({"T": np.arange(250, 330, 10), "p": 1e6})
    result = bn.compare(F, "p", table[::-1], methods=["pr"], extra={"mine": lambda T: 1e6 * (1 + percent / 100)})
    row = result.summary.set_index("method").loc["mine"]
    expected = [7, 11.4 / 7, 4, math.sqrt(30.56 / 7), 2.4 / 7, 250, 280, 300]
    np.testing.assert_allclose(
        row[["n", "aard", "max", "rms", "bias", "T_worst", "T_low", "T_high"]].astype(float), expected
    )
    assert "covers only 7 of 8" in row.note
    assert "cover different points" in result.notes[0]
    pr = result.points.query("method == 'pr'")
    np.testing.assert_allclose(pr.value, bn.saturate(bn.PR(F), T=table["T"]).p, rtol=1e-13)
    assert result.summary.aard_common[1] == pytest.approx(pr.deviation.abs()[:7].mean())


@pytest.mark.parametrize("name", [name for name in PROPERTIES if name != "sigma"])
@pytest.mark.parametrize("fluid", [F, MINE], ids=["catalogue", "own"])
def test_every_method_is_ranked_or_has_a_reason(fluid, name):
    result = bn.compare(fluid, name)
    found = result.summary
    assert {
        "pr",
        "srk",
        "rk",
        "vdw",
        "pr-tuned",
        "sm",
        "reference",
        *bn.list_correlations().query("property == @name").name,
    } <= set(found.method)
    assert found.aard.dropna().is_monotonic_increasing
    assert (found.note[found.n == 0].str.len() > 10).all()
    assert not found.note.str.contains("it raised").any()
    assert all(method in repr(result) for method in found.method)
    assert pickle.loads(pickle.dumps(result)).summary.equals(found)


def test_methods_built_from_the_baseline_are_marked():
    fit = bn.fit("p4", F, T, TABLE.h_vap)
    marked = {
        against: summary(F, "h_vap", base, extra=[fit]).query("fitted").index
        for against, base in (("reference", None), ("pr", "pr"), ("table", TABLE))
    }
    assert {"p4 (fit)", "watson", "yu-chen", "sm", "pr-tuned"} <= set(marked["reference"])
    assert not {"pitzer", "velasco", "pr"} & set(marked["reference"])
    assert list(marked["pr"]) == []
    assert list(marked["table"]) == ["p4 (fit)"]


def test_the_users_methods():
    def broken(T):
        raise KeyError("oops")

    extra = [
        lambda T: 1e5 * math.exp(T / 100),
        broken,
        bn.correlation("watson", F),
        bn.PR("water"),
        bn.PR(F, bn.Soave(0.6)),
    ]
    found = summary(F, "p", methods=[], extra=extra)
    assert found.n.to_dict() == {"PR modified": 49, "<lambda>": 49, "broken": 0, "watson": 0, "PR": 0}
    assert found.note[["broken", "watson", "PR"]].tolist() == [
        "it raised KeyError: 'oops'",
        "it gives h_vap, not p",
        "it is for water, not propane",
    ]


@pytest.mark.parametrize("name", ["p", "h_vap", "delta_z", "z_vapor"])
def test_a_table_as_the_baseline_survives_its_critical_row(name):
    last = pd.DataFrame([[F.Tc + 0.004, F.pc, 0, 2e-4, 2e-4]], columns=TABLE.columns)
    result = bn.compare(F, name, pd.concat([TABLE, last]), methods="reference")
    assert (result.summary.n.item(), result.summary["max"].item()) == pytest.approx((17, 0), abs=1e-10)
    assert "rounded" in result.notes[0]


def test_data_far_off_gets_a_hint():
    with pytest.warns(bn.DataWarning, match="unit may be wrong"):
        assert "typically 0.001" in bn.compare(F, "p", TABLE.assign(p=TABLE.p / 1000)).notes[0]
    assert bn.compare(F, "p", TABLE).notes == ()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"property": "hvap"}, "Did you mean h_vap"),
        ({"against": "refrence"}, "Did you mean reference"),
        ({"against": bn.PR("water")}, "model of water"),
        ({"against": TABLE, "T": 300}, "its own temperatures"),
        ({"against": TABLE, "property": "delta_cv"}, "gives no delta_cv"),
        ({"against": TABLE.assign(T=T + 273.15)}, "unit may be wrong"),
        ({"methods": "watson"}, "Unknown method for p"),
        ({"tolerance": 0}, "positive"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(bn.BinodalError, match=message):
        bn.compare(F, **options)


def peers_aards(fluid, name):
    """The same comparison from CoolProp, chemicals and thermo alone."""
    lowest = 238 if fluid.name == "R1234ze(Z)" else PropsSI("Tmin", fluid.reference)
    T = np.linspace(max(0.5 * fluid.Tc, lowest), 0.98 * fluid.Tc, 49)
    pr = thermo.PR(Tc=fluid.Tc, Pc=fluid.pc, omega=fluid.omega, T=fluid.Tc, P=1.0)
    if name == "p":
        wanted = PropsSI("P", "T", T, "Q", 0, fluid.reference)
        found = [(chemicals.Lee_Kesler(t, fluid.Tc, fluid.pc, fluid.omega), pr.Psat(t)) for t in T]
    else:
        wanted = PropsSI("Hmolar", "T", T, "Q", 1, fluid.reference) - PropsSI("Hmolar", "T", T, "Q", 0, fluid.reference)
        found = [(chemicals.Velasco(t, fluid.Tc, fluid.omega), pr.Hvap(t)) for t in T]
    return np.abs(np.transpose(found) / wanted - 1).mean(axis=1) * 100


@pytest.mark.parametrize(("name", "methods"), [("p", ["lee-kesler", "pr"]), ("h_vap", ["velasco", "pr"])])
def test_the_whole_catalogue(name, methods, reference_fluids):
    survey = bn.compare_all(name, methods=methods)
    found, expected = (
        survey.summary.set_index("method"),
        np.array([peers_aards(fluid, name) for fluid in reference_fluids]),
    )
    np.testing.assert_allclose(
        found.loc[methods, ["mean", "median"]].T, [expected.mean(0), np.median(expected, 0)], rtol=1e-5
    )
    assert found.fluids.tolist() == [131, 131]
    assert len(survey.failures) == 8
    assert "no reference equation" in survey.failures["isooctane"]
    assert found.worst["pr"] == summary(found.worst_fluid["pr"], name, methods="pr").aard["pr"]


def test_cross_check():
    model, at = bn.PR("pentane"), np.array([400.0])
    found = bn.cross_check(model, at).set_index(["quantity", "method", "baseline"]).bias
    fitted, limit = bn.spinodal(bn.ShamsundarMurali("pentane"), 400), bn.nucleation_limit("pentane", T=400)
    ours, psat = bn.spinodal(model, 400), bn.saturate(model, T=400).p
    assert found["vapor spinodal p", "PR", "Shamsundar–Murali"] == pytest.approx(
        100 * (ours.p_vapor / fitted.p_vapor - 1)
    )
    depth = (psat - ours.p_liquid) / (limit.p_sat - limit.p)
    assert found["liquid spinodal psat − p", "PR", "nucleation limit"] == pytest.approx(100 * (depth - 1))
    assert abs(found["delta_z", "velasco-delta-z", "PR"]) < 3
    assert "no reference" in " ".join(bn.cross_check(bn.PR(MINE)).note)
