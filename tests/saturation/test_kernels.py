"""The compiled code: that it vectorises, and is safe with threads and forks."""

import multiprocessing
import os
import platform
import re
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numba
import numpy as np
import pytest

import binodal as bn
from binodal.core import simd
from binodal.core.machine import TYPES, register_pieces
from binodal.saturation.kernels import cubic_curves
from tools.exact import mp

M = bn.PR("propane")
T = np.random.default_rng(0).uniform(100, 369, 500_003)


@pytest.fixture
def restore_threads():
    yield
    bn.set_threads(None)


@pytest.mark.skipif(platform.machine() != "x86_64", reason="reads x86 assembly")
def test_the_arithmetic_is_vectorised():
    kernel = cubic_curves.saturate_T
    assert not kernel.brief  # so it releases the GIL
    register_pieces()
    fresh = numba.njit(tuple(TYPES[kind] for kind in kernel.arguments), error_model="numpy")(kernel.function)
    assembly = fresh.inspect_asm(fresh.signatures[0])
    for instruction in ("sqrtpd", "divpd", r"psllq\s+\$52"):  # the last is in exp
        assert re.search(instruction, assembly)


def test_exp_and_log_are_right_to_the_last_digits():
    register_pieces()
    exp, log = numba.njit(lambda x, k: simd.scaled_exp(x, k)), numba.njit(lambda x, y: simd.log_ratio(x, y))
    for x in np.random.default_rng(0).uniform(-720, 30, 300):
        assert exp(x, 1e10) == pytest.approx(float(mp.exp(x) * 10**10), rel=6e-16, abs=0)
    for x in [*np.geomspace(1e-300, 1e300, 300), *np.linspace(1, 9, 200), 3 + 1e-14]:
        assert log(x, 3.0) == pytest.approx(float(mp.log(mp.mpf(x) / 3)), rel=6e-16, abs=0)


@pytest.mark.usefixtures("restore_threads")
def test_results_do_not_depend_on_the_thread_count():
    results = []
    for count in (1, 2, 5):
        bn.set_threads(count)
        s = bn.saturate(M, T=T)
        real = bn.state(bn.Reference("propane"), T, 1e6)
        results.append(
            [real.v, real.h, s.T, s.p, bn.saturate(M, p=s.p).h_vap, bn.spinodal(M, T).p_liquid, bn.state(M, T, 1e6).v]
        )
    np.testing.assert_array_equal(results[1], results[0])
    np.testing.assert_array_equal(results[2], results[0])
    with pytest.raises(bn.OutOfRangeError, match="at index 500003"):
        bn.saturate(M, T=np.append(T, 400))


@pytest.mark.usefixtures("restore_threads")
def test_setting_the_thread_count(monkeypatch):
    monkeypatch.setenv("BINODAL_NUM_THREADS", "3")
    assert bn.get_threads() == 3
    monkeypatch.setenv("BINODAL_NUM_THREADS", "many")
    with pytest.raises(bn.BinodalError, match="BINODAL_NUM_THREADS"):
        bn.get_threads()
    bn.set_threads(4)
    assert bn.get_threads() == 4
    with pytest.raises(bn.BinodalError, match="from 1 up"):
        bn.set_threads(0)


def totals(_=None):
    return bn.saturate(M, T=T).p.sum(), bn.spinodal(bn.ShamsundarMurali("propane"), T[:300]).p_liquid.sum()


def test_many_python_threads():
    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(totals, range(16))) == {totals()}


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_forked_workers():
    expected, context = totals(), multiprocessing.get_context("fork")
    queue = context.Queue()
    workers = [context.Process(target=lambda: queue.put(totals()), daemon=True) for _ in range(2)]
    for worker in workers:
        worker.start()
    assert [queue.get(timeout=120) for _ in workers] == [expected] * 2


@pytest.mark.parametrize("model", [M, bn.Reference("propane"), bn.ShamsundarMurali("propane")], ids=repr)
@pytest.mark.parametrize("function", [bn.saturate, bn.spinodal, partial(bn.state, p=5e6)], ids=["sat", "ends", "state"])
def test_memory_is_the_outputs_and_a_copy_of_the_input(model, function):
    function(model, T=T, errors="nan")
    tracemalloc.start()
    function(model, T=T, errors="nan")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5 * T.nbytes + 100_000 + 2 * T.size * (function is not bn.saturate)


@pytest.mark.parametrize(
    "model", [M, bn.RK("propane"), bn.Reference("propane"), bn.ShamsundarMurali("propane")], ids=repr
)
def test_from_a_users_njit_loop(model):
    from binodal.jit import saturate_p, saturate_T, spinodal

    @numba.njit
    def loop(packed, T):
        out = np.empty((3, T.size))
        for i in range(T.size):
            p = saturate_T(packed, T[i])[0]
            out[:, i] = p, saturate_p(packed, p)[3], spinodal(packed, T[i])[0]
        return out

    some = np.append(T[:500], 400)
    p = bn.saturate(model, T=some, errors="nan").p
    expected = [p, bn.saturate(model, p=p).h_vap, bn.spinodal(model, some, errors="nan").p_liquid]
    np.testing.assert_array_equal(loop(bn.jit.pack(model), some), expected)
    with pytest.raises(ValueError, match="pack"):
        saturate_T(np.ones(3), 300.0)
