"""What was released keeps working, and what it stored still opens. tools/pin_release.py made the record."""

import csv
import gzip
import json
import pickle
from functools import cache

import numpy as np
import pytest

import binodal as bn
from tools import pin_release as pin
from tools.published import ROOT

RECORDS = {
    path.parent.name: json.loads(path.read_text(encoding="utf-8")) for path in sorted(pin.RECORDS.glob("*/record.json"))
}
every_release = pytest.mark.parametrize("release", RECORDS)


def each(part, name):
    return pytest.mark.parametrize(("release", name), [(key, item) for key in RECORDS for item in RECORDS[key][part]])


@pytest.fixture(autouse=True)
def at_the_top_of_the_tree(monkeypatch):
    monkeypatch.chdir(ROOT)


def assert_same(found, released):
    """The released columns come first, with their values. Those that a search found hold fewer digits, and so does
    Shamsundar–Murali's fundamental derivative, a difference of differences whose rounding is 1e-6 in a thin gas."""
    assert list(found)[: len(released)] == list(released)
    for name, expected in released.items():
        if isinstance(expected[0], float):
            rtol = 1e-5 if name in ("aard", "fundamental_derivative") else 1e-7
            np.testing.assert_allclose(found[name], expected, rtol=rtol, err_msg=name)
        else:
            assert found[name] == expected


@cache
def pickled(release):
    return bn.read_pickle(pin.RECORDS / release / "objects.pickle")


@every_release
def test_names_and_signatures(release):
    today = pin.interface()
    for name, released in RECORDS[release]["interface"].items():
        assert name in today
        now = {each[0]: each for each in today[name] or ()}
        for place, (parameter, kind, default) in enumerate(released or ()):
            assert now[parameter][1] == kind, (name, parameter)
            assert default in (None, now[parameter][2]), (name, parameter)
            assert kind != "POSITIONAL_OR_KEYWORD" or list(now)[place] == parameter, (name, parameter)
        added = set(now) - {each[0] for each in released or ()}
        assert all(now[each][2] or now[each][1].startswith("VAR") for each in added), name


@each("flags", "command")
def test_flags(release, command):
    assert set(RECORDS[release]["flags"][command]) <= set(pin.flags(command))


@each("csv", "line")
def test_csv_and_json(release, line):
    header, row = csv.reader(RECORDS[release]["csv"][line])
    found_header, found_row = csv.reader(pin.output(f"{line} --format csv").splitlines()[:2])
    assert found_header[: len(header)] == header
    assert list(json.loads(pin.output(f"{line} --format json"))[0])[: len(header)] == RECORDS[release]["json"][line]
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


@pytest.mark.filterwarnings("ignore:.*Shamsundar:binodal.RangeWarning")
@each("values", "code")
def test_values_and_pickles(release, code):
    fresh, stored = eval(code, pin.NAMES), pickled(release)
    assert type(stored[code]) is type(fresh)
    for thing in (fresh, stored[code], pickle.loads(pickle.dumps(stored[code]))):
        assert_same(pin.values(thing), RECORDS[release]["values"][code])
    if isinstance(fresh, bn.Model | bn.Fluid):
        assert stored[code] == fresh
    assert repr(stored[code])


@every_release
def test_a_kept_repr(release):
    text, expected = RECORDS[release]["repr"]
    assert_same(pin.values(eval(text, {name: getattr(bn, name) for name in bn.__all__})), expected)


@pytest.mark.parametrize("path", sorted(pin.RECORDS.glob("*/[!r]*.json")), ids=lambda path: "/".join(path.parts[-2:]))
def test_a_saved_fit(path):
    released = RECORDS[path.parent.name]["values"]
    expected = next(values for code, values in released.items() if code.startswith(f"bn.fit('{path.stem}'"))
    assert_same(pin.values(bn.load_fit(path)), expected)


def test_pickle_itself_opens_what_0_2_0_stored():
    assert list(pickle.loads((pin.RECORDS / "0.2.0" / "objects.pickle").read_bytes())) == list(pickled("0.2.0"))


@every_release
def test_csv_output_reads_back(release):
    table = bn.read_table(pin.RECORDS / release / "saturation.csv")
    names = ["T", "p", "h_vap", "v_liquid", "v_vapor"]
    assert list(table)[:5] == names
    expected = bn.saturate(bn.PR("propane"), T=np.arange(200, 361, 40)).to_frame()
    np.testing.assert_allclose(table[names], expected[names], rtol=1e-14)


def test_read_pickle_takes_compressed_files_and_names_damage(tmp_path):
    data = (pin.RECORDS / "0.1.0" / "objects.pickle").read_bytes()
    (tmp_path / "old.pkl.gz").write_bytes(gzip.compress(data))
    assert list(bn.read_pickle(tmp_path / "old.pkl.gz")) == list(pickled("0.1.0"))
    (tmp_path / "cut.pkl").write_bytes(data[:500])
    with pytest.raises(bn.BinodalError, match="cut.pkl is damaged"):
        bn.read_pickle(tmp_path / "cut.pkl")
