"""Compiling kernels: on first use, once, cached on disk, and without the GIL."""

import logging
import os
import threading
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock

from binodal.core.lazy import lazy

F = TypeVar("F", bound=Callable[..., Any])

INPUT = numba.types.Array(numba.float64, 1, "C", readonly=True)
OUTPUT = numba.float64[::1]
ROWS = numba.float64[:, ::1]
INDEX = numba.intp

_MOMENT = 0.7  # seconds of compiling that pass without a word
_KERNEL_PACKAGES = ("core", "eos", "saturation", "correlations")

if hasattr(os, "register_at_fork"):
    # A child forked while another thread compiles would inherit a lock that nobody releases.
    os.register_at_fork(
        before=global_compiler_lock.acquire,
        after_in_parent=global_compiler_lock.release,
        after_in_child=global_compiler_lock.release,
    )


def inline(function: F) -> F:
    """A piece of a kernel. Division gives inf or NaN and never raises, so loops around it can vectorise."""
    return numba.njit(error_model="numpy", forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)(function)


@cache
def _source_stamp() -> str:
    """numba checks only a kernel's own file for changes, but kernels inline code from others."""
    root, stamp = Path(__file__).parents[1], 0
    for path in sorted(path for package in _KERNEL_PACKAGES for path in (root / package).rglob("*.py")):
        stamp = zlib.crc32(path.read_bytes(), stamp)
    return f"{stamp:08x}"


class _Notice(event.Listener):  # type: ignore[misc]
    """Tells the user, once, why a first call is slow."""

    given = False

    def __init__(self) -> None:
        self.timer = threading.Timer(_MOMENT, self._tell)

    def on_start(self, _: Any) -> None:
        if self.timer.ident is None:
            self.timer.start()

    def on_end(self, _: Any) -> None:
        """Compilations nest, so the kernel cancels the timer when the outermost ends."""

    @classmethod
    def _tell(cls) -> None:
        if not cls.given:
            cls.given = True
            logging.getLogger("binodal").warning("Binodal is compiling a kernel for this processor (first use).")


class Kernel:
    """A function with one signature, compiled or loaded from disk when `call` is first read.

    A `brief` one is over sooner than the GIL could be handed on, and may allocate nothing.
    """

    def __init__(self, function: Callable[..., Any], arguments: tuple[Any, ...], brief: bool = False) -> None:
        self.function, self.arguments = function, arguments
        self.options = {"error_model": "numpy", "no_cfunc_wrapper": True, "nogil": not brief, "_nrt": not brief}
        self._owners: list[Any] = []  # of the machine code; two threads may each make one

    @lazy
    def call(self) -> Callable[..., Any]:
        """The machine code itself, which checks no types: arrays must be contiguous float64."""
        notice = _Notice()
        with global_compiler_lock, event.install_listener("numba:compile", notice):
            self.function.__qualname__ = f"{self.function.__name__}_{_source_stamp()}"
            try:
                return self._compile(cache=True)
            except (RuntimeError, OSError):
                # No folder can be written, or the disk is full: compile for this process alone.
                return self._compile(cache=False)
            finally:
                notice.timer.cancel()

    def _compile(self, cache: bool) -> Callable[..., Any]:
        dispatcher = numba.njit(cache=cache, **self.options)(self.function)
        self._owners.append(dispatcher)
        return dispatcher.compile(self.arguments)


def kernel(*arguments: Any, brief: bool = False) -> Callable[[Callable[..., Any]], Kernel]:
    return lambda function: Kernel(function, arguments, brief)
