"""Sharing the work of `binodal precompile` among processes."""

from types import SimpleNamespace

import pytest

from binodal import precompiling
from binodal.cli import main


def test_a_helper_leaves_its_share_in_the_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert precompiling._helper(0, 1000).wait() == 0
    assert len(list(tmp_path.rglob("*.code"))) == 2  # for one point, and for arrays


def test_the_share_of_a_helper_that_fails_is_still_compiled(monkeypatch):
    done = []
    kernels = [SimpleNamespace(compile=lambda k=k: done.append(k)) for k in range(7)]
    monkeypatch.setattr(precompiling, "_kernels", lambda: kernels)
    monkeypatch.setattr(precompiling, "get_threads", lambda: 3)
    monkeypatch.setattr(precompiling, "_helper", lambda part, _: SimpleNamespace(wait=lambda: part == 2, kill=list))
    precompiling.fill_cache()
    assert done == [0, 3, 6, 2, 5]


def test_it_says_when_compiling_is_off(monkeypatch, capsys):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    monkeypatch.setattr(precompiling, "fill_cache", pytest.fail)
    assert main(["precompile"]) == 0
    assert "nothing is compiled" in capsys.readouterr().err
