"""pint, pandas, masked arrays, xarray and Dask."""

import pickle

import dask
import dask.array as da
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from distributed import Client, LocalCluster

import binodal as bn

ROUNDING = 1e-14  # by which the engine's backends differ
M = bn.PR("propane")
T = np.array([250.0, 298.15, 350.0])
P = bn.saturate(M, T=T).p
units = pint.UnitRegistry()
Q = units.Quantity


def test_quantities_go_in_and_come_out():
    s = bn.saturate(M, T=Q(25, "degC"))
    assert s.p.m_as("bar") == pytest.approx(P[1] / 1e5, rel=1e-14)
    assert (s.h_vap / s.T - s.s_vap).m_as("J/mol/K") == pytest.approx(0, abs=1e-12)
    assert s.to_frame().attrs["units"]["p"] == "Pa"
    assert pickle.loads(pickle.dumps(s)).p.m_as("Pa") == s.p.m_as("Pa")
    np.testing.assert_allclose(bn.saturate(M, p=Q(P / 1e5, "bar")).T.m_as("K"), T, rtol=1e-14)
    np.testing.assert_allclose(bn.saturate(M, T=[Q(250, "K"), Q(77, "degF")]).p.m_as("Pa"), P[:2], rtol=1e-13)
    assert M.pressure(300, Q(2, "L/mol")).m_as("Pa") == pytest.approx(M.pressure(300, 2e-3))
    assert bn.superheat_limit(M, Q(1, "atm")).m_as("K") == pytest.approx(bn.superheat_limit(M))
    assert bn.Fluid("x", Q(100, "degC"), Q(30, "bar"), 0.1, molar_mass=Q(44, "g/mol")).molar_mass == 0.044


class Tagged(np.ndarray):
    unit = "deg_C"


@pytest.mark.parametrize(
    "value",
    [Q(1, "bar"), Q(25, "delta_degC"), [Q(300, "K"), 300], T.view(Tagged), xr.DataArray(T, attrs={"units": "bar"})],
    ids=["wrong kind", "difference", "mixed", "another library", "attribute"],
)
def test_a_unit_is_never_dropped(value):
    with pytest.raises(bn.UnitError):
        bn.saturate(M, T=value)


def test_a_series_keeps_its_index_and_its_gaps():
    for dtype in ("Float64", "Int64", object):
        frame = bn.saturate(M, T=pd.Series([250, pd.NA, 350], index=list("abc"), dtype=dtype)).to_frame()
        assert frame.index.tolist() == ["a", "b", "c"]
        np.testing.assert_allclose(frame.p, [P[0], np.nan, P[2]], rtol=ROUNDING)
    with pytest.raises(bn.BinodalError, match="different indexes"):
        bn.state(M, pd.Series(T), pd.Series(P, index=[2, 1, 0]))


def test_masked_points_stay_masked():
    s = bn.state(M, np.ma.array([250, -999, 350], mask=[0, 1, 0]), 1e5)
    assert s.v.mask.tolist() == s.regime.mask.tolist() == [False, True, False]
    assert s.v[0] == pytest.approx(bn.state(M, 250, 1e5).v, rel=ROUNDING)


def test_dataarrays_are_broadcast_by_name():
    celsius = xr.DataArray(T - 273.15, coords={"site": list("abc")}, attrs={"units": "degC"})
    s = bn.state(M, celsius, xr.DataArray([1e5, 5e6], coords={"level": [1, 2]}))
    assert s.v.dims == ("site", "level")
    assert s.v.attrs == {"units": "m**3/mol"}
    expected = bn.state(M, 350.0, 5e6).v
    assert s.v.sel(site="c", level=2) == pytest.approx(expected)
    assert s.to_frame().v["c", 2] == pytest.approx(expected)
    np.testing.assert_allclose(M.pressure(s.T, s.v), s.p)


def test_dask_arrays_stay_lazy():
    def never(*_, **__):
        raise AssertionError("computed too early")

    with dask.config.set(scheduler=never):
        s = bn.saturate(M, T=xr.DataArray(da.from_array(np.append(T, 500), chunks=2), dims="x"))
        lazy = s.p
        assert "not yet computed" in repr(s)
    assert lazy.chunks == ((2, 2),)
    np.testing.assert_allclose(lazy[:2], P[:2], rtol=ROUNDING)
    with pytest.raises(bn.OutOfRangeError, match="at index 3"):
        lazy.compute()
    in_celsius = bn.saturate(M, T=Q(da.from_array(T - 273.15, chunks=2), "degC")).p
    np.testing.assert_allclose(in_celsius.m_as("Pa").compute(), P, rtol=1e-13)


def test_on_a_cluster_of_worker_processes():
    grid = np.random.default_rng(0).uniform(200, 360, (40, 30))
    lazy = xr.DataArray(da.from_array(grid, chunks=(10, 15)), dims=("y", "x"))
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(processes=True, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, **options) as cluster,
        Client(cluster),
    ):
        s, expected = bn.saturate(bn.RK("propane"), T=lazy), bn.saturate(bn.RK("propane"), T=grid)
        np.testing.assert_allclose(s.delta_cv, expected.delta_cv, rtol=ROUNDING)
        np.testing.assert_allclose(s.to_frame(), expected.to_frame(), rtol=1e-12, atol=1e-9)
        np.testing.assert_array_equal(bn.state(M, lazy, 1e6).regime, bn.state(M, grid, 1e6).regime)


class Carrier:
    units = "bar"

    def __array__(self, dtype=None, copy=None):
        return P / 1e5


def test_units_inside_a_list_or_on_any_object():
    in_bar = [xr.DataArray(p / 1e5, attrs={"units": "bar"}) for p in P]
    np.testing.assert_allclose(bn.saturate(M, p=in_bar).T, T, rtol=1e-13)
    try:
        np.testing.assert_allclose(bn.saturate(M, p=Carrier()).T, T, rtol=1e-13)
    except bn.UnitError as error:
        assert "bar" in str(error)  # noqa: PT017


def test_a_list_of_masked_arrays_keeps_its_masks():
    found = bn.saturate(M, T=[np.ma.array(T, mask=[0, 1, 0]), np.ma.array(T, mask=[1, 0, 0])]).p
    assert found.mask.tolist() == [[False, True, False], [True, False, False]]


def test_a_fit_pairs_series_by_their_labels():
    p = pd.Series(P, index=list("abc"))
    assert bn.fit("antoine", None, pd.Series(T, index=p.index), p[::-1])(T) == pytest.approx(P, rel=1e-8)


def test_volumes_in_litres_are_refused():
    table = bn.saturate(M, T=np.linspace(200, 350, 9)).to_frame()[["T", "p", "v_liquid"]]
    with pytest.raises(bn.FitError, match="unit"):
        bn.fit_cubic(bn.PR, "propane", table.assign(v_liquid=table.v_liquid * 1000))


@pytest.mark.parametrize("model", [bn.Reference("propane"), bn.ShamsundarMurali("propane")], ids=repr)
def test_real_fluids_stay_lazy(model):
    lazy, eager = (bn.state(model, each, 5e6) for each in (da.from_array(T, chunks=2), T))
    assert isinstance(lazy.h, da.Array)
    back = bn.state(model, p=5e6, h=lazy.h).T
    np.testing.assert_allclose(lazy.h.compute(), eager.h, rtol=1e-12)
    np.testing.assert_allclose(back.compute(), T, rtol=1e-9)
