"""What was released keeps working, and what it stored still opens. tools/pin_release.py made the record."""

import csv
import gzip
import json
import pickle

import numpy as np
import pytest

import binodal as bn
from tools import pin_release as pin

FOLDER = pin.RECORDS / "0.1.0"
RECORD = json.loads((FOLDER / "record.json").read_text(encoding="utf-8"))


def assert_same(found, released):
    """The released columns come first, with their values. Those that a search found hold fewer digits."""
    assert list(found)[: len(released)] == list(released)
    for name, expected in released.items():
        if isinstance(expected[0], float):
            np.testing.assert_allclose(found[name], expected, rtol=1e-5 if name == "aard" else 1e-7, err_msg=name)
        else:
            assert found[name] == expected


@pytest.fixture(scope="module")
def stored():
    return bn.read_pickle(FOLDER / "objects.pickle")


def test_names_and_signatures():
    today = pin.interface()
    for name, released in RECORD["interface"].items():
        assert name in today
        now = {each[0]: each for each in today[name] or ()}
        for place, (parameter, kind, default) in enumerate(released or ()):
            assert now[parameter][1] == kind, (name, parameter)
            assert default in (None, now[parameter][2]), (name, parameter)
            assert kind != "POSITIONAL_OR_KEYWORD" or list(now)[place] == parameter, (name, parameter)
        added = set(now) - {each[0] for each in released or ()}
        assert all(now[each][2] or now[each][1].startswith("VAR") for each in added), name


@pytest.mark.parametrize("command", RECORD["flags"])
def test_flags(command):
    assert set(RECORD["flags"][command]) <= set(pin.flags(command))


@pytest.mark.parametrize("line", RECORD["csv"])
def test_csv_and_json(line):
    header, row = csv.reader(RECORD["csv"][line])
    found_header, found_row = csv.reader(pin.output(f"{line} --format csv").splitlines()[:2])
    assert found_header[: len(header)] == header
    assert list(json.loads(pin.output(f"{line} --format json"))[0])[: len(header)] == RECORD["json"][line]
    searched = line.startswith(("fit", "tune"))
    for name, old, new in zip(header, row, found_row, strict=False):
        if old.lstrip("-").replace(".", "").replace("e-", "").isdigit():
            np.testing.assert_allclose(float(new), float(old), rtol=1e-4 if searched else 1e-7, err_msg=name)
        elif not searched:
            assert new == old


@pytest.mark.parametrize("model", ["pr", "srk", "rk", "vdw", "pr-tuned", "srk-tuned", "sm", "reference"])
def test_the_columns_of_a_state_for_every_model(model):
    residuals = ["fugacity", "fugacity_coefficient", "h_residual", "s_residual"] * (model not in ("sm", "reference"))
    released = ["T", "p", "v", "z", "regime", "kappa_T", *residuals, "below_triple_point"]
    (row,) = json.loads(pin.output(f"state propane --T 300 --p 20bar --model {model} --format json"))
    assert list(row)[: len(released)] == released


@pytest.mark.parametrize("code", RECORD["values"])
def test_values_and_pickles(code, stored):
    fresh = eval(code, pin.NAMES)
    assert type(stored[code]) is type(fresh)
    for thing in (fresh, stored[code], pickle.loads(pickle.dumps(stored[code]))):
        assert_same(pin.values(thing), RECORD["values"][code])
    if isinstance(fresh, bn.Model | bn.Fluid):
        assert stored[code] == fresh
    assert repr(stored[code])


def test_a_kept_repr():
    text, expected = RECORD["repr"]
    assert_same(pin.values(eval(text, {name: getattr(bn, name) for name in bn.__all__})), expected)


def test_a_saved_fit():
    expected = next(values for code, values in RECORD["values"].items() if code.startswith("bn.fit('antoine'"))
    assert_same(pin.values(bn.load_fit(FOLDER / "antoine.json")), expected)


def test_csv_output_reads_back():
    table = bn.read_table(FOLDER / "saturation.csv")
    names = ["T", "p", "h_vap", "v_liquid", "v_vapor"]
    assert list(table)[:5] == names
    expected = bn.saturate(bn.PR("propane"), T=np.arange(200, 361, 40)).to_frame()
    np.testing.assert_allclose(table[names], expected[names], rtol=1e-14)


def test_read_pickle_takes_compressed_files_and_names_damage(tmp_path):
    data = (FOLDER / "objects.pickle").read_bytes()
    (tmp_path / "old.pkl.gz").write_bytes(gzip.compress(data))
    assert list(bn.read_pickle(tmp_path / "old.pkl.gz")) == list(RECORD["values"])
    (tmp_path / "cut.pkl").write_bytes(data[:500])
    with pytest.raises(bn.BinodalError, match="cut.pkl is damaged"):
        bn.read_pickle(tmp_path / "cut.pkl")
