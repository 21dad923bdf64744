"""An optimiser changes a parameter between calls. Each call must be the new equation's, and no mixture of two."""

import pickle

import numpy as np
import pytest

import binodal as bn
from binodal.saturation.solver import solver_for
from tests.saturation.equations import Untraceable

GLOBAL = {"kappa": 0.6}


def srk(kappa):
    return bn.SRK("propane", bn.Soave(kappa))


class Mine(bn.Model):
    def __init__(self, read):
        super().__init__("propane")
        self.read = read

    def helmholtz_energy(self, T):
        return srk(self.read()).helmholtz_energy(T)


def in_an_array():
    array = np.array([0.6])
    return Mine(lambda: array[0]), array.fill


def in_a_global():
    GLOBAL["kappa"] = 0.6
    return Mine(lambda: GLOBAL["kappa"]), lambda kappa: GLOBAL.update(kappa=kappa)


def untraced():
    model, change = in_an_array()
    return Untraceable(model), change


def in_an_alphas_closure():
    kappa = 0.6

    def change(new):
        nonlocal kappa
        kappa = new

    return bn.SRK("propane", lambda Tr: bn.Soave(kappa)(Tr)), change


@pytest.mark.parametrize("make", [in_an_array, in_a_global, untraced, in_an_alphas_closure])
def test_each_call_sees_the_parameters_as_they_are(make):
    model, change = make()
    for kappa in (0.6, 0.9):
        change(kappa)
        for calculate in (
            lambda each: each.pressure(300.0, 1e-3),
            lambda each: bn.saturate(each, 250.0).p,
            lambda each: bn.state(each, p=1e6, h=[1e4, 3e4]).T,
        ):
            assert calculate(model) == pytest.approx(calculate(srk(kappa)), rel=1e-8)


def test_an_earlier_result_keeps_its_parameters_or_says_that_it_cannot():
    (traced, change), (slow, change_slow) = in_an_array(), untraced()
    first, second = bn.saturate(traced, 250.0), bn.saturate(slow, 250.0)
    change(0.9), change_slow(0.9)
    assert first.cp_liquid == pytest.approx(bn.saturate(srk(0.6), 250.0).cp_liquid, rel=1e-10)
    for use in (lambda: second.cp_liquid, lambda: pickle.dumps(first)):
        with pytest.raises(bn.ModelError, match="have changed since"):
            use()


def test_a_heat_capacity_that_changes():
    cp = [70.0]
    model = bn.PR("propane", cp_ideal=lambda T: cp[0] + 0 * T)
    for cp[0] in (70.0, 80.0):
        assert bn.state(model, 400.0, 1e-20).cp == pytest.approx(cp[0], rel=1e-12)


def test_a_counter_is_no_parameter():
    calls = []
    model = Mine(lambda: calls.append(None) or 0.6)
    solver = solver_for(model)
    calls.append(None)
    assert solver_for(model) is solver
