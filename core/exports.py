"""A package's public names: listed once, in its stub, and imported on first use."""

import sys
from types import ModuleType
from typing import Any, TypeVar

import lazy_loader

T = TypeVar("T")


def public(thing: T) -> T:
    """Show an error or a function as `binodal.NAME` in tracebacks and help, whichever file holds it.

    Other classes keep their module, since that is how `inspect` finds their source.
    """
    thing.__module__ = "binodal"
    return thing


class _Package(ModuleType):
    __all__: list[str]

    def __setattr__(self, name: str, value: Any) -> None:
        # Importing spinodal.py would otherwise put that module in the place of the function spinodal().
        if not (isinstance(value, ModuleType) and name in self.__all__):
            super().__setattr__(name, value)


def export_lazily(name: str, unlisted: tuple[str, ...] = (), former: tuple[str, ...] = ()) -> None:
    """Give the package of this name the contents of its stub. Those `unlisted` stay out of `__all__`.

    `former` are public names that a release had in this package, and that still import from it.
    """
    package = sys.modules[name]
    load, listed, names = lazy_loader.attach_stub(name, str(package.__file__))

    def load_and_keep(attribute: str) -> Any:
        found = getattr(sys.modules["binodal"], attribute) if attribute in former else load(attribute)
        return vars(package).setdefault(attribute, found)

    vars(package).update(__getattr__=load_and_keep, __dir__=listed, __all__=[x for x in names if x not in unlisted])
    package.__class__ = _Package
