import ast
import inspect
import io
import pickle
import subprocess
import sys
import traceback

import pytest

import binodal as bn
from tools.published import ROOT

FOLDERS = ("core", "eos", "flash", "saturation", "correlations")
PEERS = {"CoolProp", "teqp", "thermo", "feos", "thermopack", "mpmath", "tools", "benchmarks"}
ALLOWED = {
    "core": ("binodal.core",),
    "eos": ("binodal.core", "binodal.eos"),
    "saturation": ("binodal.core", "binodal.eos", "binodal.saturation"),
    "correlations": ("binodal.core", "binodal.correlations", "binodal.eos.fluid", "binodal.eos.catalogue"),
    "binodal": ("binodal",),
}


def nodes(package):
    paths = [path for path in (ROOT / package).rglob("*.py") if path.resolve().is_relative_to(ROOT / package)]
    return [node for path in paths for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]


@pytest.mark.parametrize("package", ALLOWED)
def test_imports_run_one_way(package):
    modules = set()
    for node in nodes(package):
        if isinstance(node, ast.Import):
            modules |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            assert not [alias.name for alias in node.names if alias.name[0] == "_" and alias.name[1] != "_"]
            modules.add(node.module)
    ours = {module for module in modules if module.split(".")[0] in {*ALLOWED, *PEERS}}
    assert ours
    assert {module for module in ours if not module.startswith(ALLOWED[package])} == set()


def test_every_public_name_has_its_source_and_errors_show_as_binodals():
    for name in set(bn.__all__) - {"R"}:
        if not (isinstance(thing := getattr(bn, name), type) and issubclass(thing, Exception)):
            assert f" {name}" in inspect.getsource(thing)
    moved = pickle.dumps(bn.PR("propane"), protocol=0).replace(b"binodal.eos.cubic", b"binodal.elsewhere")
    assert bn.read_pickle(io.BytesIO(moved)) == bn.PR("propane")
    assert traceback.format_exception_only(bn.FitError("why")) == ["binodal.FitError: why\n"]


def test_beside_a_users_own_modules_and_in_any_order_of_import(tmp_path):
    for name in FOLDERS:
        (tmp_path / f"{name}.py").write_text("raise RuntimeError")
    script = """
import sys, binodal
assert "numpy" not in sys.modules
import binodal.saturation.spinodal, binodal.correlations.correlation
from binodal.eos import PR
from binodal.saturation import saturate, spinodal
from binodal.correlations import correlation
print(round(saturate(PR("propane"), 300).p), round(spinodal(PR("propane"), 300).p_liquid, -3))
print(round(correlation("ambrose-walton", "propane")(300)))
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.split() == ["997369", "-7228000.0", "997567"], done.stderr


def test_approx_adds_no_absolute_tolerance_of_its_own():
    assert 1.001e-12 != pytest.approx(1e-12, rel=1e-9)
    assert 1.001e-12 != pytest.approx(1e-12)
    assert 1.001e-12 == pytest.approx(1e-12, rel=2e-3)
