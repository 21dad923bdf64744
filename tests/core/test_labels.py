"""Any mix of Series, DataFrames and DataArrays is paired by label, or refused."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import binodal as bn

MODEL, T, P = bn.PR("propane"), np.array([280.0, 300, 340]), np.array([1e5, 2e6, 5e6])
KINDS = {
    "Series": lambda values, index: pd.Series(values, index),
    "DataArray": lambda values, index: xr.DataArray(values, {"run": index}),
}


@pytest.mark.parametrize("first", KINDS)
@pytest.mark.parametrize("second", KINDS)
def test_one_axis_in_another_order(first, second):
    try:
        found = bn.state(MODEL, KINDS[first](T, ["a", "b", "c"]), KINDS[second](P[[2, 0, 1]], ["c", "a", "b"]))
    except bn.BinodalError:
        assert first == second
    else:
        assert dict(zip(np.asarray(found.T), np.asarray(found.p), strict=True)) == dict(zip(T, P, strict=True))


@pytest.mark.parametrize("other", [lambda p: p, lambda p: xr.DataArray(p, dims=("row", "column"))])
def test_frames_with_rows_and_columns_in_another_order(other):
    frame = pd.DataFrame({"x": T, "y": T + 5}, index=[7, 8, 9])
    found = bn.state(MODEL, frame, other((frame * 1e3).loc[[9, 7, 8], ["y", "x"]]))
    np.testing.assert_array_equal(found.p, np.asarray(found.T) * 1e3)


def test_a_series_beside_a_frame_is_paired_with_its_columns():
    frame = pd.DataFrame({"x": T, "y": T + 5})
    np.testing.assert_array_equal(bn.state(MODEL, frame, pd.Series({"y": 2e5, "x": 1e5})).p, [[1e5, 2e5]] * 3)


def test_labels_that_half_agree_are_refused():
    with pytest.raises(bn.BinodalError, match="do not pair up"):
        bn.state(MODEL, pd.DataFrame({"x": T}, index=[1, 2, 3]), pd.DataFrame({"x": P}, index=[2, 3, 4]))


def test_a_fit_pairs_frames_by_label():
    table = bn.saturate(MODEL, np.linspace(200, 350, 8)).to_frame()
    straight, shuffled = (bn.fit("antoine", "propane", table[["T"]], table[["p"]].iloc[::step]) for step in (1, -1))
    assert shuffled(300.0) == pytest.approx(straight(300.0), rel=1e-12)
