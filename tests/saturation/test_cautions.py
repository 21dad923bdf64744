"""Numbers that no fluid has come with a warning, and sound ones without."""

import numpy as np
import pytest

import binodal as bn

STORED = "PR('carbon dioxide', alpha=Twu(L=0.023245961, M=0.935012, N=8.4635627), translation=-1.0916532e-06)"


@pytest.mark.parametrize(("fluid", "T", "p", "right"), [("CO2", 295, 1e5, 28.8), ("water", 600, 5e6, 34.6)])
@pytest.mark.parametrize("name", ["cv", "cp", "speed_of_sound"])
def test_shamsundar_murali_names_the_better_model(fluid, T, p, right, name):
    assert bn.state(bn.Reference(fluid), T, p).cv == pytest.approx(right, abs=0.05)
    for given in (T, [T, T]):
        with pytest.warns(bn.RangeWarning, match=f"The {name} of .* cannot be trusted at {T} K.*Use Reference"):
            getattr(bn.state(bn.ShamsundarMurali(fluid), given, p), name)


def test_its_h_and_s_warn_only_where_they_are_off():
    model = bn.ShamsundarMurali("water", datum="NBP")
    assert np.isfinite([bn.saturate(model, 400).cv_liquid, bn.state(model, 400, 1e5, phase="liquid").h]).all()
    for name in "hs":
        with pytest.warns(bn.RangeWarning, match="by more than 0.05 R"):
            getattr(bn.state(model, 600, 1e5), name)


@pytest.mark.parametrize("plot", [bn.plot_ph, bn.plot_Ts])
def test_a_diagram_warns_once(plot):
    with pytest.warns(bn.RangeWarning, match="cannot be trusted") as caught:
        plot(bn.ShamsundarMurali("water"))
    assert [each.category for each in caught].count(bn.RangeWarning) == 1


def test_a_stored_alpha_keeps_its_values_and_warns():
    model = eval(STORED, {"PR": bn.PR, "Twu": bn.Twu})
    assert bn.saturate(model, 280).p == pytest.approx(bn.saturate(bn.Reference("CO2"), 280).p, rel=2e-3)
    with pytest.warns(bn.RangeWarning, match="concave at 400 K"):
        assert bn.state(model, 400, 20e6).speed_of_sound > 800


@pytest.mark.parametrize(
    "fluid", ["mercury", "sodium", "acetic acid", bn.Fluid("my melt", 2503.7, 25.64e6, -0.1)], ids=str
)
@pytest.mark.parametrize("cubic", [bn.PR, bn.VdW])
def test_a_cubic_warns_of_metals_and_the_like(cubic, fluid):
    with pytest.warns(bn.RangeWarning, match="can miss by half"):
        cubic(fluid)
