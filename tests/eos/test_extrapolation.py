import json
import pickle

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import binodal as bn
from binodal import jit
from tools.pin_release import output

WATER = bn.Reference("water", extrapolate=True)


def test_supercooled_water_is_iapws_95():
    assert WATER.fluid.molar_mass / bn.state(WATER, 250, 101325).v == pytest.approx(991.24184, abs=5e-6)
    assert bn.saturate(WATER, 260).p == pytest.approx(222.5575, abs=5e-5)
    assert bn.saturate(WATER, p=222.5575).T == pytest.approx(260, abs=1e-5)
    assert bn.saturate(WATER, 253.15).sigma == pytest.approx(0.07838, rel=5e-3)  # IAPWS R1-76, carried on


@pytest.mark.parametrize(("fluid", "T", "p"), [("CO2", 200, 1e5), ("propane", 900, 1e6), ("methane", 300, 1.2e9)])
def test_beyond_the_range_it_is_the_same_equation(fluid, T, p):
    x = bn.state(bn.Reference(fluid, extrapolate=True), T, p)
    assert x.extrapolated is True
    assert PropsSI("P", "T|gas", T, "Dmolar", x.rho, fluid) == pytest.approx(p, rel=1e-10)
    with pytest.raises(bn.OutOfRangeError, match="extrapolate=True"):
        bn.state(bn.Reference(fluid), T, p)


def test_saturation_goes_on_as_an_equilibrium(reference_fluids):
    for fluid in reference_fluids:
        model = bn.Reference(fluid, extrapolate=True)
        T = np.linspace(model.equation.curves.T_low, model.equation.T_min - 0.2, 12)
        s = bn.saturate(model, T[T >= model.equation.curves.T_low])
        assert s.extrapolated.all()
        liquid, vapor = (bn.state(model, s.T, s.p, phase=phase) for phase in ("liquid", "vapor"))
        assert np.all(np.abs(liquid.g - vapor.g) < 1e-9 * bn.R * s.T), fluid.name
        np.testing.assert_allclose(bn.saturate(model, p=s.p).T, s.T, rtol=1e-10, err_msg=fluid.name)


def test_every_pair_returns_and_only_the_new_points_are_marked(reference_fluids, use_backend):
    x, y = np.random.default_rng(3).random((2, 150))
    use_backend("compiled")
    for fluid in reference_fluids:
        plain, model = bn.Reference(fluid), bn.Reference(fluid, extrapolate=True)
        T_low, T_high = max(model.equation.curves.T_low, 0.8 * plain.equation.T_min), 1.3 * plain.equation.T_max
        T, p = T_low * (T_high / T_low) ** x, 100 * (1.2 * plain.equation.p_max / 100) ** y
        found, stated = (bn.state(each, T, p, errors="nan") for each in (model, plain))
        sound, within = np.isfinite(found.v), np.isfinite(stated.v)
        assert sound.mean() > 0.8, fluid.name
        np.testing.assert_array_equal(found.extrapolated, sound & ~within, err_msg=fluid.name)
        np.testing.assert_allclose(found.v[sound & within], stated.v[sound & within], rtol=1e-11, err_msg=fluid.name)
        if fluid.name == "helium":  # deep in its solid the equation has one entropy at two temperatures
            sound &= p < 2 * bn.melting_pressure(fluid, np.clip(T, plain.equation.T_min, 600))
        for pair in ("ph", "ps", "vu"):
            back = bn.state(model, **{name: getattr(found, name)[sound] for name in pair}, errors="nan")
            np.testing.assert_allclose(back.T, T[sound], rtol=1e-9, err_msg=f"{fluid.name} {pair}")


def test_an_unsound_point_is_still_refused():
    with pytest.raises(bn.OutOfRangeError, match="as far as it is sound"):
        bn.state(WATER, 200, 1e5)
    with pytest.raises(bn.OutOfRangeError, match="spinodal"):
        bn.state(WATER, 250, -2e8, phase="liquid")
    with pytest.raises(bn.ModelError, match="True or False"):
        bn.Reference("water", extrapolate="no")


def test_the_option_is_kept_and_shown():
    assert pickle.loads(pickle.dumps(WATER)) == eval(repr(WATER), vars(bn) | {"Reference": bn.Reference}) == WATER
    assert bn.Reference("water") != WATER
    assert bn.saturate(WATER, [260, 300]).to_frame().extrapolated.tolist() == [True, False]
    assert "extrapolated" not in bn.saturate(bn.Reference("water"), [300]).to_frame()


def test_the_other_functions_take_it():
    assert bn.spinodal(WATER, 260).p_liquid < 0
    assert bn.nucleation_limit(WATER, T=[260, 300]).extrapolated.tolist() == [True, False]
    assert bn.surface_tension(WATER, 260) > bn.surface_tension(WATER, 280)
    h = bn.state(WATER, 250, 1e5).h
    assert jit.state_ph(jit.pack(WATER), 1e5, h)[0] == pytest.approx(250, rel=1e-9)
    assert bn.state(WATER, T=260, quality=0.5).extrapolated
    assert bn.state(WATER, p=200, quality=0.5).extrapolated
    for plot in (bn.plot_ph, bn.plot_Ts, bn.plot_zchart):
        assert plot(WATER).lines


@pytest.mark.parametrize(
    "line", ["state water --T 250,300 --p 1atm", "sat water --T 260,300 --properties p", "superheat water --T 260,300"]
)
def test_the_command_line(line):
    rows = json.loads(output(f"{line} --extrapolate --format json"))
    assert [row["extrapolated"] for row in rows] == [True, False]
