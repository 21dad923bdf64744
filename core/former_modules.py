"""Modules that a release had, and that pickles therefore name. Importing one gives its contents from where they are."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_SOLVERS = "saturation.solvers"
_MOVED = {
    "eos.alpha": "eos.cubic.alpha",
    "eos.equation": "eos.coefficients",
    "eos.isotherm_table": "eos.shamsundar_murali.isotherm_table",
    "saturation.states": "flash.states",
}


def _finder_of_contents(module: str) -> Callable[[str], Any] | None:
    if module in _MOVED:
        return lambda name: getattr(import_module(f"binodal.{_MOVED[module]}"), name)
    if module.startswith(_SOLVERS):
        return _solver_by_name
    return None


def _solver_by_name(name: str) -> Any:
    """A solver was stored as a call on its model, by the name of its class or of a function that made it."""
    if name.startswith("__"):
        raise AttributeError(name)
    return import_module("binodal.saturation.solver").solver_for


class _FormerModules:
    """A finder and a loader for `sys.meta_path`. It comes last, so it is asked only for what does not exist."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, module = name.partition(".")
        contents = _finder_of_contents(module) if package == "binodal" else None
        return contents and ModuleSpec(name, self, loader_state=contents, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        module = ModuleType(spec.name)
        vars(module).update(__getattr__=spec.loader_state, __path__=[])
        return module

    def exec_module(self, module: ModuleType) -> None:
        """There is nothing to run."""


sys.meta_path.append(_FormerModules())
