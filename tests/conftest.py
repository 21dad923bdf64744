import gc
import sys
from functools import partial

import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, settings

import binodal as bn
from binodal.core.engine import kernel

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=60,
    deadline=None,
    database=None,
    phases=[Phase.explicit, Phase.generate],
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")

# Thousands of tests leave a large heap, which the collector would otherwise go through again and again.
gc.set_threshold(100_000, 20, 100)


_approx = pytest.approx


def _strict_approx(expected, rel=None, abs=None, nan_ok=False):
    """Only the tolerance that is stated. pytest's own adds 1e-12, which swamps a relative one for small values."""
    if abs is None:
        rel, abs = 1e-6 if rel is None else rel, 0
    return _approx(expected, rel=rel, abs=abs, nan_ok=nan_ok)


pytest.approx = _strict_approx


@pytest.fixture(autouse=True, scope="module")
def figures_are_closed():
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture(autouse=True)
def compiling_has_not_failed():
    """A job that cannot be compiled goes on without, so a test of machine code would pass on numpy."""
    yield
    failures, kernel._failures[:] = kernel._failures[:], []
    assert failures == []


@pytest.fixture(autouse=True, scope="module")
def no_work_has_been_done():
    """So that a file's tests use the same backends whichever files ran before them."""
    for shared in (shared for pair in kernel._shared.values() for shared in pair):
        shared.work = 0
    for each in gc.get_referrers(kernel.Kernel):
        if type(each) is kernel.Kernel:
            each._many = None
            vars(each).pop("one", None)


@pytest.fixture(scope="session")
def reference_fluids():
    return [bn.fluid(name) for name in bn.list_fluids().dropna(subset="reference").name]


@pytest.fixture(scope="session")
def reference_models(reference_fluids):
    """Shared, so that each makes its tables of initial guesses once."""
    return [bn.Reference(fluid) for fluid in reference_fluids]


BACKENDS = ("floats", "numpy", "compiled")


@pytest.fixture
def use_backend(monkeypatch):
    """A function that runs every kernel on one of the engine's backends, for floats and for arrays of any size."""
    many, one = kernel.Kernel.many, kernel.Kernel.one

    def uncompiled(backend, self, *inputs, most=np.inf):
        some = 0 < np.broadcast(*inputs).size <= most and self._takes_floats
        result = (self._point_by_point if backend == "floats" and some else self._on_numpy)(*inputs)
        return result, bool(np.isnan(result).any())

    def one_point(backend, self, *inputs):
        if backend == "compiled":
            return vars(self).get("one", partial(one, self))(*inputs)
        found = uncompiled(backend, self, *(np.array([each], float) for each in inputs))[0]
        return tuple(each.item() for each in found) if isinstance(found, tuple) else found.item()

    def take(backend, most=np.inf):
        """An array of more than `most` points takes numpy in the place of floats."""
        monkeypatch.setattr(kernel, "LARGE_JOB", 0)
        monkeypatch.setattr(kernel, "LONG_LOOP", 0)
        monkeypatch.setattr(
            kernel.Kernel, "many", many if backend == "compiled" else lambda *a: uncompiled(backend, *a, most=most)
        )
        # A property, since it must go before the machine code that a kernel keeps under this name.
        monkeypatch.setattr(kernel.Kernel, "one", property(lambda self: partial(one_point, backend, self)))

    return take


@pytest.fixture(params=BACKENDS)
def backend(request, use_backend):
    use_backend(request.param)
    return request.param
