import ast

import pytest

import binodal as bn
from tools.published import ROOT

PACKAGES = {"binodal", "saturation", "correlations", "eos"}
PEERS = {"teqp", "thermo", "feos", "thermopack", "mpmath", "tools", "benchmarks"}
ALLOWED = {
    "eos": ("eos",),
    "saturation": ("saturation", "eos"),
    "correlations": ("correlations", "eos._fluid", "eos._errors"),
    "binodal": tuple(PACKAGES),
}


@pytest.mark.parametrize("package", sorted(PACKAGES))
def test_imports_run_one_way(package):
    modules = set()
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                modules |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0
                modules.add(node.module)
    ours = {module for module in modules if module.split(".")[0] in PACKAGES | PEERS}
    assert ours
    assert {module for module in ours if not module.startswith(ALLOWED[package])} == set()


def test_every_public_name_loads():
    assert sorted(" ".join(bn._HOMES.values()).split()) == sorted(bn.__all__)
    assert all(getattr(bn, name) is not None for name in bn.__all__)
