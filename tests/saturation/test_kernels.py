"""The compiled backend: threads, forks, memory, and users' own compiled loops."""

import multiprocessing
import os
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numba
import numpy as np
import pytest

import binodal as bn
from binodal.jit import saturate_p, saturate_T, spinodal, state_ph, state_vu
from tests.saturation.equations import PROPANE, PatelTeja, Untraceable

M = bn.PR("propane")
T = np.random.default_rng(0).uniform(100, 369, 500_003)


@pytest.fixture(autouse=True)
def compiled(use_backend):
    use_backend("compiled")


@pytest.fixture
def restore_threads():
    yield
    bn.set_threads(None)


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


@numba.njit
def flow_code(packed, h, v, u):
    out = np.empty((5, h.size))
    for i in range(h.size):
        out[0, i], out[1, i], out[2, i], out[3, i] = state_ph(packed, 1e6, h[i])
        out[4, i] = state_vu(packed, v[i], u[i])[0]
    return out


@pytest.mark.filterwarnings("ignore:.*Shamsundar:binodal.RangeWarning")
@pytest.mark.parametrize(
    "model",
    [
        *(bn.Reference("water", datum="NBP"), bn.PR("propane", datum="IIR"), bn.ShamsundarMurali("water")),
        *(PROPANE, PatelTeja("propane"), bn.PR("isooctane"), bn.SRK("propane", cp_ideal=lambda T: 30 + 0.15 * T)),
    ],
    ids=lambda model: model.title,
)
def test_states_from_a_users_njit_loop(model):
    s = bn.saturate(model, p=1e6)
    h = s.h_liquid + s.h_vap * np.linspace(-0.2, 1.1, 30)
    x = bn.state(model, p=1e6, h=h)
    expected = [x.T, x.p, x.v, x.quality, bn.state(model, v=x.v, u=x.u).T]
    np.testing.assert_array_equal(flow_code(bn.jit.pack(model), h, x.v, x.u), expected)


def test_states_that_a_loop_cannot_have():
    """The last array stands for one that was packed in another process, whose key is unknown here."""
    elsewhere, x = bn.jit.pack(PROPANE).copy(), bn.state(M, T[:1], 1e6)
    elsewhere[bn.jit._TO_KIND + bn.jit._STATE_PH] += 1
    elsewhere.flags.writeable = False
    assert saturate_T(elsewhere, 200.0)[0] == pytest.approx(20180.23559, rel=1e-9)
    for packed, reason in (
        (bn.jit.pack(bn.PR(bn.Fluid("mine", 500, 3e6, 0.3))), "has an ideal gas"),
        (bn.jit.pack(Untraceable(PROPANE)), "uncompiled"),
        (elsewhere, r"Call binodal.jit.pack\(model\) in it"),
    ):
        with pytest.raises(ValueError, match=reason):
            flow_code(packed, x.h.copy(), x.v, x.u)


@pytest.mark.filterwarnings("ignore:.*Shamsundar:binodal.RangeWarning")
@pytest.mark.parametrize("make", [bn.PR, bn.Reference, bn.ShamsundarMurali])
def test_a_point_does_not_depend_on_its_neighbours(make):
    model, rng = make("CO2"), np.random.default_rng(1)
    T, p = rng.uniform(0.65, 1.1, 700) * model.fluid.Tc, rng.uniform(-0.1, 1.6, 700) * model.fluid.pc
    x, order = bn.state(model, T, p, errors="nan"), rng.permutation(700)[:333]
    for pair in (
        {"T": T, "p": p},
        {"p": p, "h": x.h * 0.9},
        {"p": p, "s": x.s},
        {"v": x.v * rng.uniform(0.99, 1.2, 700), "u": x.u},
    ):
        for phase in ("stable", "liquid"):
            whole, part = (
                bn.state(model, phase=phase, errors="nan", **{name: values[chosen] for name, values in pair.items()})
                for chosen in (slice(None), order)
            )
            assert 30 < np.isfinite(part.v).sum() < 333
            for name in ("T", "p", "v", "cp", "fugacity"):
                np.testing.assert_array_equal(getattr(part, name), getattr(whole, name)[order])
