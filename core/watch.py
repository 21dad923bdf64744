"""Noticing, in about a microsecond, that something which an object's functions can read has changed."""

import dis
import sys
from collections.abc import Callable, Collection, Iterator
from functools import lru_cache, partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

_LIBRARIES = {"binodal", "numpy", "scipy", *sys.stdlib_module_names}  # their code reads nothing of the user's
_UNCHANGING = (float, int, complex, str, bytes, range, type(None), np.generic, np.ufunc, type(len))
_CALLED_UNSEEN = ("__call__", "__getattr__", "__getitem__")


@lru_cache(1024)
def _names_in(code: CodeType) -> tuple[set[str], set[str]]:
    """The globals that it reads, and all its names, with those of the functions within it."""
    read = {each.argval for each in dis.get_instructions(code) if each.opname == "LOAD_GLOBAL"}
    inner = [_names_in(each) for each in code.co_consts if isinstance(each, CodeType)]
    return read.union(*(each[0] for each in inner)), set(code.co_names).union(*(each[1] for each in inner))


def _is_from_a_library(thing: Any) -> bool:
    return str(thing.__name__ if isinstance(thing, ModuleType) else thing.__module__).split(".")[0] in _LIBRARIES


class Watch:
    """On an object's attributes and its class's, on the closures and globals of their functions, and so on down.

    An object that has one of the `ignored` attributes keeps its caches there, so only its others are watched.
    """

    def __init__(self, thing: Any, ignored: Collection[str]) -> None:
        self._ignored, self._names, self.is_blind = ignored, set[str](), False
        self._named: list[tuple[Any, str, Any]] = []  # a mapping, a key, and the very object that it held
        self._contents: list[tuple[Callable[[], Any], Any]] = []  # what reads something, and what it gave
        seen, left = {}, [thing]
        while left:
            if id(thing := left.pop()) not in seen:
                left += [each for each in self._parts(thing) if id(each) not in seen]
                seen[id(thing)] = thing
            if not left:  # a module's settings may be named by any function that has been met
                modules = [
                    each for each in seen.values() if isinstance(each, ModuleType) and not _is_from_a_library(each)
                ]
                left = [
                    each
                    for module in modules
                    for each in self._entries(vars(module), self._names)
                    if id(each) not in seen
                ]

    def _entries(self, mapping: Any, names: Collection[str]) -> list[Any]:
        self._named += (present := [(mapping, name, mapping[name]) for name in names if name in mapping])
        return [value for _, _, value in present]

    def _keep(self, read: Callable[[], Any]) -> None:
        self._contents.append((read, read()))

    def _parts(self, thing: Any) -> Iterator[Any]:
        """Watch the thing itself, and give what it holds."""
        if isinstance(thing, (*_UNCHANGING, ModuleType)):
            return
        if isinstance(thing, np.ndarray) and thing.dtype != object:
            self._keep(thing.tobytes)
        elif isinstance(thing, tuple | frozenset | list | set | dict):
            if isinstance(thing, list | set | dict):
                self._keep(thing.copy)
            yield from thing.values() if isinstance(thing, dict) else thing
        elif isinstance(thing, FunctionType):
            yield from () if _is_from_a_library(thing) and not thing.__closure__ else self._of_function(thing)
        elif isinstance(thing, type):
            names = [name for name in vars(thing) if name in _CALLED_UNSEEN or not name.startswith(("__", "_abc"))]
            yield from () if _is_from_a_library(thing) else (*self._entries(vars(thing), names), *thing.__bases__)
        elif isinstance(thing, MethodType | staticmethod | classmethod | property | partial):
            yield from (
                getattr(thing, name, None) for name in ("__func__", "__self__", "fget", "func", "args", "keywords")
            )
        elif _is_from_a_library(type(thing)) and getattr(getattr(thing, "__dataclass_params__", None), "frozen", False):
            yield from vars(thing).values()
        elif hasattr(thing, "__dict__") and not any(vars(each).get("__slots__") for each in type(thing).__mro__):
            has_caches = any(hasattr(thing, name) for name in self._ignored)
            yield type(thing)
            yield from self._entries(vars(thing), vars(thing).keys() - self._ignored) if has_caches else [vars(thing)]
        else:
            self.is_blind = True

    def _of_function(self, function: FunctionType) -> Iterator[Any]:
        read, named = _names_in(function.__code__)
        self._names |= named
        yield from (function.__defaults__, function.__kwdefaults__)
        yield from () if _is_from_a_library(function) else self._entries(function.__globals__, read)
        for cell in function.__closure__ or ():
            try:
                yield cell.cell_contents
            except ValueError:  # it is not filled yet
                self.is_blind = True
            else:
                self._keep(partial(getattr, cell, "cell_contents"))

    def may_have_changed(self) -> bool:
        """Always, if there is something that cannot be looked into."""
        try:
            for mapping, name, value in self._named:
                if mapping[name] is not value:
                    return True
            for read, value in self._contents:
                if (now := read()) is not value and (type(now) is np.ndarray or now != value):
                    return True
        except (ValueError, KeyError):  # one array has taken the place of another, or a name has gone
            return True
        return self.is_blind
