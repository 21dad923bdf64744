"""A package's public names: listed once, in its stub, and imported on first use."""

import os
import sys
from importlib import import_module
from types import ModuleType

TYPE_CHECKING = False  # importing typing would double the time of `import binodal`
if TYPE_CHECKING:
    from typing import Any, TypeVar

    T = TypeVar("T")


def public(thing: "T") -> "T":
    """Show a class or function as `binodal.NAME` in tracebacks, help and pickles, whichever file holds it."""
    thing.__module__ = "binodal"
    return thing


def _homes(folder: str) -> dict[str, str]:
    """The module of each name in a stub. A star takes in the names of a subpackage."""
    with open(os.path.join(folder, "__init__.pyi"), encoding="utf-8") as stub:
        lines = [line.split() for line in stub if line.startswith("from ")]
    homes: dict[str, str] = {}
    for _, module, _, name, *_ in lines:
        homes |= import_module(module)._homes if name == "*" else {name: module}
    return homes


class _Package(ModuleType):
    _homes: dict[str, str]

    def _load(self, name: str) -> "Any":
        if name not in self._homes:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        home = self._homes[name]
        value = import_module(f"{home}.{name}") if home == self.__name__ else getattr(import_module(home), name)
        return vars(self).setdefault(name, value)

    def __setattr__(self, name: str, value: "Any") -> None:
        # Importing spinodal.py would otherwise put that module in the place of the function spinodal().
        if not (isinstance(value, ModuleType) and self._homes.get(name, self.__name__) != self.__name__):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return sorted(self._homes)


def export_lazily(name: str) -> None:
    """Give the package of this name the contents of its stub."""
    package = sys.modules[name]
    homes = _homes(package.__path__[0])
    names = [each for each, home in homes.items() if home != name and not each.startswith("_")]
    vars(package).update(_homes=homes, __all__=sorted(names))
    package.__class__ = _Package
    # In the module and not in its class, where it would slow the look-up of every name that is already there.
    vars(package)["__getattr__"] = package._load
