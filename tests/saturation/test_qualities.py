"""States from a quality and one of v, h and s. The judge is a fine scan along the line of that quality."""

import warnings

import numpy as np
import pytest

import binodal as bn
from binodal.saturation.solver import solver_for

NAMES = pytest.mark.parametrize("name", ["rho", "h", "s"])


def assert_warmest(model, name, rng, count):
    low, high = solver_for(model).T_range
    low = max(low, 0.25 * high)
    T = np.append(high - (high - low) * rng.uniform(1e-3, 1, count - 1) ** 2, low)
    quality = rng.choice([0, 1, *rng.random(3)], count)
    goal = getattr(bn.state(model, T=T, quality=quality), name)
    with warnings.catch_warnings(action="ignore", category=bn.DataWarning):
        x = bn.state(model, quality=quality, **{name: goal})
    scale = np.abs(goal) + {"rho": 0, "h": bn.R * high, "s": bn.R}[name]
    assert np.all(np.abs(getattr(x, name) - goal) < 1e-11 * scale), model
    assert np.all(x.T > T * (1 - 1e-9)), model
    np.testing.assert_array_equal(x.quality, quality)
    warmer = x.T + (high - x.T) * np.linspace(0.002, 0.999, 60)[:, None]
    signs = np.sign(getattr(bn.state(model, T=warmer, quality=quality), name) - goal)
    assert np.all(signs == signs[-1]), model


@NAMES
def test_every_reference_fluid_gives_its_warmest_state(name, reference_models, use_backend):
    use_backend("compiled")
    for model in reference_models:
        assert_warmest(model, name, np.random.default_rng(0), 30)


@NAMES
@pytest.mark.parametrize("model", [bn.Reference("MDM"), bn.SRK("water")], ids=repr)
def test_and_so_on_each_backend(model, name, backend):
    assert_warmest(model, name, np.random.default_rng(1), 3 if backend == "floats" else 60)


@pytest.mark.parametrize(
    ("fluid", "name", "quality", "T"),
    [("water", "h", 1, 450.0), ("water", "rho", 0, 274.0), ("pentane", "s", 1, 400.0), ("CO2", "rho", 0.1, 280.0)],
)
@pytest.mark.parametrize("wrap", [float, np.atleast_1d])
def test_a_second_state_is_named(fluid, name, quality, T, wrap):
    model = bn.Reference(fluid)
    goal = getattr(bn.state(model, T=T, quality=quality), name)
    with pytest.warns(bn.DataWarning, match=rf"as one at {T:g} K .* the warmest"):
        assert bn.state(model, quality=quality, **{name: wrap(goal)}).T > T + 1


def test_two_states_beside_the_vapors_highest_enthalpy():
    water = bn.Reference("water")
    s = bn.saturate(water, np.linspace(505, 512, 7001))
    top = s.h_vapor.argmax()
    with pytest.warns(bn.DataWarning):
        assert bn.state(water, h=s.h_vapor[top] - 1e-4, quality=1).T == pytest.approx(s.T[top], abs=0.03)
    with pytest.raises(bn.OutOfRangeError, match=r"at that quality, h runs from about 3\d+ to 50500 J/mol"):
        bn.state(water, h=s.h_vapor[top] + 1e-4, quality=1)


def test_one_state_gets_no_warning_and_a_phase_is_refused():
    """IAPWS-95's table 8, at 450 K."""
    water = bn.Reference("water")
    with warnings.catch_warnings(action="error"):
        for given in ({"rho": 890.341250}, {"h": 749.161585}, {"s": 2.10865845}):
            assert bn.state(water, quality=0, units="mass", **given).T == pytest.approx(450, rel=1e-8)
    with pytest.raises(bn.BinodalError, match="cannot go with a phase"):
        bn.state(water, h=1e4, quality=0.5, phase="liquid")
    with pytest.raises(bn.OutOfRangeError, match="from 0 to 1"):
        bn.state(water, s=50.0, quality=1.5)
