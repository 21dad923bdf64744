"""The published figures beside ours. docs/papers.md gives the reason for each difference that is allowed here."""

import numpy as np
import pytest

from tools.papers import dong_lienhard, lee_park, velasco_2009, velasco_2015, yu_chen


def test_velasco_2015_coefficients():
    rows = velasco_2015.coefficients().set_index("eq")
    rows.at["32: denominator", "published"] = rows.published["41: denominator"]  # a misprint
    rows.published["41: numerator"][2] -= 2 * 6.45995 / 10.7187  # printed with the sign of eq 27's last term reversed
    for row in rows.itertuples():
        assert row.ours == pytest.approx(row.published, abs=1.5e-4), row.Index


def test_velasco_2015_refit_of_eq_28():
    rows = velasco_2015.refit_of_eq_28()
    assert [
        round(value, digits) for value, digits in zip(rows.ours, (4, 4, 4, 4, 2, 2), strict=True)
    ] == rows.published.tolist()


def test_velasco_2015_aards():
    rows = velasco_2015.aards()
    np.testing.assert_allclose(rows.ours[1:], rows.published[1:], rtol=0.1)
    assert rows["median"][0] == pytest.approx(rows.published[0], abs=0.005)  # its mean is ruled by revised equations


def test_velasco_2009():
    rows = velasco_2009.tables().set_index("fluid")
    whole = rows.drop("R14")  # today's equation stops short of its triple point
    np.testing.assert_allclose(whole["c1 ours"], whole.c1, atol=0.01)
    assert rows["c1 ours"]["R14"] - rows.c1["R14"] == pytest.approx(0.022, abs=1e-3)
    np.testing.assert_allclose(whole["eq39 ours"], whole.eq39, atol=0.25)
    np.testing.assert_allclose(whole["eq13 ours"], whole.eq13, rtol=0.02)
    np.testing.assert_allclose(whole["eq12 ours"][:8], whole.eq12[:8], rtol=0.04)
    np.testing.assert_allclose(whole["eq12 ours"], whole.eq12, rtol=0.25)


def test_lee_park_table_2():
    mean = lee_park.table_2().iloc[-1]
    ours = {key: mean[f"{key} ours"] for key in lee_park.FORMS}
    assert ours == pytest.approx({"P4": 0.06, "RL": 0.10, "S4": 0.11, "GV": 0.12, "A": 0.17}, abs=0.015)
    for column in (ours, {key: mean[key] for key in lee_park.FORMS}):
        assert (min(column, key=column.get), max(column, key=column.get)) == ("P4", "A")


def test_lee_park_table_3():
    rows = lee_park.table_3().set_index("refrigerant")
    unchanged = rows.loc[["R-22", "R-134a", "R-718", "R-744", "R-50", "R-1150", "R-732"]]
    np.testing.assert_allclose(unchanged[["n ours", "m ours", "l ours"]], unchanged[["n", "m", "l"]], rtol=0.04)
    assert unchanged["published P4, AAD %"].max() < 0.1
    assert rows["published P4, AAD %"].max() < 1.5


def test_yu_chen():
    rows = yu_chen.deviations().set_index("fluid")
    assert (rows.f_E["water"], rows.f_E.iloc[-1]) == pytest.approx((0.069, 0.07), abs=1e-3)
    assert rows["yu-chen"].between(3, 12).all()
    assert (rows.PR < rows.SRK)[["water", "methanol"]].all()
    assert len(yu_chen.figures().axes[1].lines) == 115


def test_dong_lienhard_eq_6():
    rows = dong_lienhard.eq_6()
    assert rows.ours[0] < rows.published[0] < rows.ours[1]


def test_dong_lienhard_corresponding_states():
    gaps = dong_lienhard.corresponding_states().set_index("fluid").filter(regex="binodal|spinodal").max(axis=1)
    assert len(gaps) == 27
    assert set(gaps.index[gaps > 0.02]) == {"heptane", "o-xylene", "p-xylene", "toluene", "R14"}
    assert gaps["heptane"] == pytest.approx(0.035, abs=1e-3)
