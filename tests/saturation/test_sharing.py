"""Equal models share their solver's tables, and no others do."""

import gc
import pickle
import weakref

import numpy as np
import pytest

import binodal as bn
from binodal.eos.model import sharing
from binodal.saturation.maxwell import MaxwellCheck
from binodal.saturation.solver import maxwell_solver, solver_for

SHARED = {
    "reference": lambda: bn.Reference("water"),
    "with a datum": lambda: bn.Reference("water", datum=(300.0, 1e5, 0.0, 0.0)),
    "cubic": lambda: bn.SRK(bn.Fluid("mine", 500, 3e6, 0.3), cp_ideal=100.0),
    "tuned": lambda: bn.PR.tuned("water"),
    "fitted": lambda: bn.ShamsundarMurali("water"),
}


@pytest.mark.parametrize("kind", SHARED)
def test_equal_models_share_their_kernels_and_keep_their_identity(kind):
    first, second = SHARED[kind](), SHARED[kind]()
    third = pickle.loads(pickle.dumps(first))
    for model in (first, second, third):
        assert bn.state(model, T=300.0, p=1e5).model is model
        assert solver_for(model).kernels is solver_for(first).kernels
        assert solver_for(model).substance is solver_for(first).substance


def test_models_that_differ_in_anything_keep_their_own_numbers():
    fluids = [
        bn.Fluid("mine", 500, 3e6, omega, molar_mass=mass) for omega, mass in ((0.3, 0.1), (0.4, 0.1), (0.3, 0.2))
    ]
    models = [bn.PR(fluid, cp_ideal=100.0) for fluid in fluids]
    models += [bn.SRK(fluids[0], cp_ideal=100.0), bn.PR(fluids[0], cp_ideal=110.0)]
    models += [bn.PR(fluids[0], bn.Soave(0.9), cp_ideal=100.0), bn.PR(fluids[0], translation=1e-6, cp_ideal=100.0)]
    models += [bn.PR(fluids[0], cp_ideal=100.0, datum="NBP")]
    assert len({bn.state(model, T=300.0, p=1e5, units="mass").h for model in models}) == len(models)


def test_a_users_function_or_class_is_read_anew_for_each_model():
    """As in an optimiser that keeps its parameters outside the model."""
    now = {}

    def alpha(Tr):
        return (1 + now["kappa"] * (1 - np.sqrt(Tr))) ** 2

    class Mine(bn.Model):
        def isotherm(self, T):
            return bn.PR(self.fluid, bn.Soave(now["kappa"])).isotherm(T)

    for now["kappa"] in (0.6, 0.7):
        expected = bn.saturate(bn.PR("propane", bn.Soave(now["kappa"])), 300.0).p
        for model in (bn.PR("propane", alpha), Mine("propane")):
            assert bn.saturate(model, 300.0).p == pytest.approx(expected, rel=1e-10)


def test_the_cache_lets_old_solvers_go():
    kernels = weakref.ref(solver_for(bn.VdW(bn.Fluid("first", 400, 3e6))).kernels)
    gc.collect()
    assert kernels() is not None
    for k in range(sharing._MOST_SHARED):
        solver_for(bn.VdW(bn.Fluid("later", 500 + k, 3e6)))
    gc.collect()
    assert kernels() is None


def test_the_maxwell_solver_is_still_itself_in_another_process():
    assert type(pickle.loads(pickle.dumps(maxwell_solver(bn.PR("water")))).equation) is MaxwellCheck
