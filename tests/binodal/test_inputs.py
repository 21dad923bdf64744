"""Shapes, types, missing values and errors, which every point-by-point function treats alike."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis.extra.numpy import array_shapes

import binodal as bn

M = bn.PR("propane")
CALLS = {
    "saturate": lambda T, **k: bn.saturate(M, T=T, **k).v_vapor,
    "derived": lambda T, **k: bn.saturate(M, T=T, **k).delta_cv,
    "maxwell": lambda T, **k: bn.saturate(M, T=T, method="maxwell", **k).p,
    "reference": lambda T, **k: bn.saturate(bn.Reference("propane"), T=T, **k).d2p_dT2,
    "sm": lambda T, **k: bn.spinodal(bn.ShamsundarMurali("propane"), T, **k).p_liquid,
    "spinodal": lambda T, **k: bn.spinodal(M, T, **k).p_vapor,
    "nucleation": lambda T, **k: bn.nucleation_limit("propane", T=T, **k).p,
    "surface tension": lambda T, **k: bn.surface_tension(M, T, **k),
}
every_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


@given(array_shapes(min_dims=1, max_dims=3, min_side=0))
def test_shapes_are_kept(shape):
    T = np.random.default_rng(0).uniform(200, 360, shape)
    s = bn.saturate(M, T=T)
    assert s.p.shape == s.dp_dT.shape == bn.saturate(M, p=s.p).T.shape == bn.state(M, T, 1e5).regime.shape == shape
    assert len(s.to_frame()) == T.size


@every_call
def test_every_kind_of_array_gives_the_same_values(call):
    T = np.array([200.0, 250, 300, 350])
    expected, read_only = call(T), T.copy()
    read_only.flags.writeable = False
    strided = np.repeat(T, 2)[::2]
    for kind in (T.astype(int), T.astype(np.float32), T.astype(">f8"), T.tolist(), tuple(T), strided, read_only):
        np.testing.assert_allclose(call(kind), expected, rtol=1e-13)
    np.testing.assert_allclose(call(T[::-1]), expected[::-1], rtol=1e-13)
    np.testing.assert_allclose(call(np.asfortranarray(T.reshape(2, 2))), expected.reshape(2, 2), rtol=1e-13)
    assert T.tolist() == [200, 250, 300, 350]
    assert call([]).shape == (0,)
    for scalar in (300, 300.0, np.float32(300), np.int64(300), np.array(300.0)):
        assert type(call(scalar)) is float
        assert call(scalar) == pytest.approx(expected[2], rel=1e-12)


@every_call
def test_nan_stays_nan_and_the_rest_raises(call):
    assert np.isnan(call(np.nan))
    assert np.isnan(call([300, np.nan, None])).tolist() == [False, True, True]
    for bad in (400.0, 0.0, -5.0, np.inf, -np.inf):
        with pytest.raises(bn.OutOfRangeError, match=rf"T = {bad:g} K \(at index \(1, 0\)\)"):
            call([[300, np.nan], [bad, 300]])
        assert np.isnan(call(np.array([300, bad]), errors="nan")).tolist() == [False, True]


def test_the_message_says_what_to_do_next():
    with pytest.raises(ValueError, match=r"T = 400 K is above .* propane \(369.89 K\).*state\(\).*errors=\"nan\""):
        bn.saturate(M, T=400.0)
    with pytest.raises(ValueError, match=r"p = 5e\+06 Pa \(at index 1; the first of 2 such points\).*4251165 Pa"):
        bn.saturate(M, p=np.array([1e5, 5e6, -1]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "exactly one"),
        ({"T": 300.0, "p": 1e5}, "exactly one"),
        ({"T": "300"}, "real number"),
        ({"T": True}, "real number"),
        ({"T": 300 + 1j}, "real number"),
        ({"T": [[1, 2], [3]]}, "regular array"),
        ({"T": 300.0, "errors": "ignore"}, "Unknown errors"),
        ({"T": 300.0, "method": "newton"}, "Unknown method"),
    ],
)
def test_misuse(options, message):
    with pytest.raises(bn.BinodalError, match=message):
        bn.saturate(M, **options)


def test_a_name_is_not_a_model():
    with pytest.raises(bn.ModelError, match=r"PR\('water'\)"):
        bn.saturate("water", T=300.0)


@pytest.mark.parametrize("T", [np.array([250.0, 300.0]), np.array([[250.0, 300.0]])])
@pytest.mark.parametrize("model", [M, bn.Reference("propane")], ids=repr)
def test_results_are_immutable_and_own_their_inputs(model, T):
    T = T.copy()
    s, expected = bn.saturate(model, T=T), bn.saturate(model, T=T.copy()).to_frame()
    T[...] = 200
    for result in (s, pickle.loads(pickle.dumps(s))):
        np.testing.assert_allclose(result.to_frame(), expected, rtol=1e-12)
        for name in ("T", "p", "delta_z"):
            with pytest.raises(ValueError, match="read-only"):
                getattr(result, name)[0] = 1
        with pytest.raises(AttributeError):
            result.p = 1


def test_results_print_well():
    s = bn.saturate(bn.PR(bn.Fluid("<b>", 369.89, 4251200, 0.1521)), T=np.linspace(300, 360, 1000))
    assert "997429.8" in repr(s)
    assert "v_liquid [m³/mol]" in repr(s)
    assert len(repr(s).splitlines()) == 13
    assert "&lt;b&gt;" in s._repr_html_()
    assert "liquid" in repr(bn.state(M, 300, 1e7))
    assert "647.096 K" in bn.fluid("water")._repr_html_()
