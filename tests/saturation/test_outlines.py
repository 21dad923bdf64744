"""A phase's outline keeps every state, and spares the points that have none their search."""

import numpy as np
import pytest

import binodal as bn
from binodal.core.engine.kernel import Kernel
from binodal.core.numerics.polygon import Polygon
from binodal.eos.formulas.regimes import PHASES
from binodal.flash.passes import pair_kernels
from binodal.saturation.solver import solver_for
from tests.saturation.equations import OWN, PROPANE

SEARCHED = ("h s", "p h", "p s", "p u", "p v", "v h", "v s", "v u")


def test_a_polygon_is_a_ring_with_an_open_top():
    angle = np.linspace(0, 2 * np.pi, 201)[:-1]
    corners = np.hstack([[2 * np.cos(angle), 2 * np.sin(angle)], [np.cos(angle), -np.sin(angle)]])
    following = np.append(np.roll(np.arange(200), -1), np.roll(np.arange(200, 400), -1))
    ring = Polygon(corners, following, np.full((2, 400), 1e-3), corners[1] > 1.9, np.zeros(400, bool))
    x, y = np.random.default_rng(0).uniform(-3, 3, (2, 10**5))
    radius, found = np.hypot(x, y), ring.may_enclose(x, y)
    assert found[(radius > 1) & (radius < 2)].all()
    assert found[(y > 1) & (np.abs(x) < 0.6)].all()
    assert not found[(radius < 0.95) | ((radius > 2.05) & ((y < 0) | (np.abs(x) > 0.7)))].any()


def states_to_the_edges(model, phase, count):
    """From (T, p) or a quality, which need no outline. Half of them crowd at the limits of the range or the branch."""
    solver, rng = solver_for(model), np.random.default_rng(0)

    def shares():
        crowded = np.abs(rng.integers(0, 2, count) - 10 ** rng.uniform(-6, -1, count))
        return np.where(rng.random(count) < 0.5, rng.random(count), crowded)

    coldest, hottest = solver.state_range
    T = coldest * (min(hottest, 2000.0) / coldest) ** shares()
    highest = np.minimum(solver.equation.pressure_range(T)[1], 100 * solver.pc)
    yield bn.state(model, T, highest * shares() ** rng.choice([1, 9], count), phase, errors="nan")
    T = solver.T_low + (solver.Tc - solver.T_low) * shares()
    if phase == "stable":
        yield bn.state(model, T=T, quality=shares(), errors="nan")
    else:
        end, psat = getattr(bn.spinodal(model, T, errors="nan"), f"p_{phase}"), bn.saturate(model, T, errors="nan").p
        yield bn.state(model, T, psat + (end - psat) * shares(), phase, errors="nan")


def assert_outlines_hold(model, phase, pairs, count):
    for x in states_to_the_edges(model, phase, count):
        for names in pairs:
            real = (x.regime != "") & ~(x.cv <= 0)
            if phase == "liquid" and names[0] == "p":  # below pc, its isobar ends at the spinodal
                real &= (x.regime != "supercritical") | (x.p >= solver_for(model).pc)
            plane = solver_for(model).kernels[pair_kernels].plane(names, float(PHASES.index(phase)))
            with np.errstate(all="ignore"):
                kept = plane.may_have_state(*(getattr(x, name)[real] for name in names.split()))
            assert kept.size > count / 20
            assert plane.is_sure or model is PROPANE  # PC-SAFT's coldest liquid folds over and over
            assert kept.all() or not plane.is_sure, (model.title, names, x.T[real][~kept], x.p[real][~kept])


@pytest.mark.parametrize("phase", PHASES)
def test_no_state_of_a_reference_fluid_lies_outside(reference_models, phase):
    """Each fluid takes its turn at two of the pairs."""
    for k, model in enumerate(reference_models):
        assert_outlines_hold(model, phase, [SEARCHED[0], SEARCHED[1 + k % 7]], 200)


@pytest.mark.filterwarnings("ignore::binodal.RangeWarning")
@pytest.mark.parametrize("phase", PHASES)
@pytest.mark.parametrize(
    "model",
    [
        *map(bn.Reference, ("water", "helium", "methyl oleate")),
        bn.PR("neon"),
        bn.SRK.tuned("D6"),
        bn.PR("isooctane"),
        *OWN,
    ],
    ids=lambda model: model.title,
)
def test_nor_does_one_of_any_other_model(model, phase):
    assert_outlines_hold(model, phase, SEARCHED, 300)


@pytest.mark.parametrize("phase", PHASES)
def test_points_without_a_state_are_not_searched_for(monkeypatch, phase):
    water, sizes, original = bn.Reference("water"), [], Kernel.many
    axes = {
        "h": np.linspace(-3e3, 8e4, 30),
        "s": np.linspace(-10, 220, 30),
        "p": np.geomspace(10, 3e9, 30),
        "v": np.geomspace(1e-5, 10, 30),
        "u": np.linspace(-3e3, 8e4, 30),
    }
    for names in SEARCHED:
        first, second = names.split()
        thorough = solver_for(water).kernels[pair_kernels][names]

        def counted(self, *inputs, thorough=thorough):
            found = original(self, *inputs)
            sizes.append((self is thorough) * np.sum(np.isnan(found[0][2]) & ~np.isnan(inputs[0])))
            return found

        sizes.clear()
        with monkeypatch.context() as patch:
            patch.setattr(Kernel, "many", counted)
            x = bn.state(water, phase=phase, errors="nan", **{first: axes[first][:, None], second: axes[second]})
        assert np.sum(x.regime == "") > 100, names
        assert sum(sizes) <= 4, names


def test_a_heat_capacity_that_refuses_to_go_far_leaves_the_search():
    def cp(T):
        if np.any((T < 100) | (T > 3000)):
            raise ValueError("outside the table")
        return 70 + 0 * T

    model = bn.PR("propane", cp_ideal=cp)
    x = bn.state(model, np.linspace(250, 600, 50), 4.3e6)
    assert solver_for(model).kernels[pair_kernels].plane("v h", 0.0) is None
    np.testing.assert_allclose(bn.state(model, v=x.v, h=x.h).T, x.T, rtol=1e-9)
