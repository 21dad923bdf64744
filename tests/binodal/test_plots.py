import io

import numpy as np
import pytest
from matplotlib.figure import Figure

import binodal as bn

PENTANE = bn.PR("pentane")
AWKWARD = r"_a $\oops$ b"


def rendered(ax):
    ax.figure.savefig(io.BytesIO(), format="png", dpi=30)
    return ax


def legend_texts(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_zchart_draws_on_the_callers_axes():
    given = Figure().subplots()
    ax = rendered(bn.plot_zchart(PENTANE, [0.8, 1.1], ax=given))
    assert ax is given
    assert [text.get_text() for text in ax.texts] == ["$T_r$ = 0.8", "$T_r$ = 1.1"]
    drawn = {tuple(point) for line in ax.lines for point in line.get_xydata()}
    assert set(map(tuple, bn.zchart(PENTANE, [0.8, 1.1])[["pr", "Z"]].to_numpy())) <= drawn
    keys = ax.get_legend().get_lines()
    assert len({(str(line._unscaled_dash_pattern), line.get_linewidth()) for line in keys}) == len(keys) == 5


def test_the_shaded_areas_are_equal():
    ax = rendered(bn.plot_pv(PENTANE, 420.0))
    x, y = ax.collections[0].get_paths()[0].vertices.T
    net, gross = np.trapezoid(y, x), np.trapezoid(np.abs(y - bn.saturate(PENTANE, T=420.0).p / 1e6), x)
    assert abs(net) < 1e-3 * abs(gross)
    assert (ax.get_xlabel()[-9:], ax.get_ylabel()[-5:]) == ("[cm³/mol]", "[MPa]")


def test_the_p_T_diagram_has_a_nucleation_limit_where_one_exists():
    assert "nucleation limit, j = 3e-05" in legend_texts(rendered(bn.plot_pT(bn.ShamsundarMurali("water"))))
    assert not any("nucleation" in text for text in legend_texts(bn.plot_pT(bn.PR("isooctane"))))


def test_names_stay_text():
    fluid = bn.Fluid(AWKWARD, 500, 3e6, 0.3)
    model = bn.PR(fluid)
    for ax in (bn.plot_zchart(model), bn.plot_pv(model, [450, 520]), bn.plot_pT(model)):
        assert AWKWARD in rendered(ax).get_title()
    assert AWKWARD in legend_texts(rendered(bn.plot_zchart([PENTANE, model])))
    ax = rendered(bn.plot_deviations(bn.compare(fluid, "p", extra={AWKWARD: bn.SRK(fluid)})))
    assert any(text.startswith(AWKWARD) for text in legend_texts(ax))


def test_the_deviation_plot_shows_the_points():
    result = bn.compare("propane", "h_vap", methods=["watson"])
    assert bn.plot_deviations(result).lines[0].get_ydata() == pytest.approx(result.points.deviation.to_numpy())
