"""Turning a kernel into machine code with numba: once, cached on disk, and without the GIL."""

import contextlib
import logging
import os
import threading
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import overload

from binodal.core.compile import INDEX, INPUT, NUMBER, OUTPUT, PIECES, ROWS, Kernel, Piece
from binodal.core.intrinsics import TWINS

TYPES = {
    INPUT: numba.types.Array(numba.float64, 1, "C", readonly=True),
    OUTPUT: numba.float64[::1],
    ROWS: numba.float64[:, ::1],
    INDEX: numba.intp,
    NUMBER: numba.float64,
}
MOMENT = 0.7  # seconds of compiling that pass without a word

_KERNEL_FOLDERS = ("core", "eos", "saturation", "correlations")
_KERNEL_SOURCES = (
    "adaptive blocks compile cubic fluid helmholtz intrinsics machine piecewise primitives program regimes simd"
)
_registered: set[Callable[..., Any]] = set()
_owners: list[Any] = []  # of the machine code

if hasattr(os, "register_at_fork"):
    # A child forked while another thread compiles would inherit a lock that nobody releases.
    os.register_at_fork(
        before=global_compiler_lock.acquire,
        after_in_parent=global_compiler_lock.release,
        after_in_child=global_compiler_lock.release,
    )


def _register(piece: Piece) -> None:
    options = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    options |= {"forceinline": True} if piece.inlined else {"_nrt": False}
    overload(piece.function, jit_options=options, strict=False)(lambda *_: piece.implementation)


def register_pieces() -> None:
    """Tell numba of every piece that has been imported so far."""
    for piece in (*TWINS, *PIECES):
        if piece.function not in _registered:
            _registered.add(piece.function)
            _register(piece)


@cache
def source_stamp(root: Path = Path(__file__).parents[1]) -> str:
    """numba checks only a kernel's own file for changes, but kernels inline code from others."""
    paths = sorted(path for folder in _KERNEL_FOLDERS for path in (root / folder).rglob("*.py"))
    return _checksum([path for path in paths if path.parent.name == "kernels" or path.stem in _KERNEL_SOURCES.split()])


def _checksum(paths: list[Path]) -> str:
    total = 0
    for path in paths:
        total = zlib.crc32(path.read_bytes(), total)
    return f"{total:08x}"


class _Cache:
    """One kernel's files in numba's cache, and a checksum of them: numba would run damaged code as it is."""

    def __init__(self, folder: str, kernel: Kernel) -> None:
        self.folder, self.prefix = Path(folder), f"{Path(kernel.function.__code__.co_filename).stem}.{_name(kernel)}"
        self.seal = self.folder / f"{self.prefix}{source_stamp()}.seal"

    def _checksum(self) -> str:
        files = sorted(self.folder.glob(f"{self.prefix}{source_stamp()}*.nb?"))
        return f"{numba.__version__} {_checksum(files)}" if files else "none"

    def is_sound(self) -> bool:
        return self.seal.exists() and self.seal.read_bytes() == self._checksum().encode()

    def clear(self) -> None:
        """Remove them, and those of earlier versions of the source."""
        for path in self.folder.glob(f"{self.prefix}*"):
            path.unlink(missing_ok=True)

    def close(self) -> None:
        if not self.is_sound():
            self.seal.write_text(self._checksum())


def _name(kernel: Kernel) -> str:
    return f"{kernel.function.__name__}__"


@cache
def _tell() -> None:
    logging.getLogger("binodal").warning("Binodal is compiling a kernel for this processor (first large job).")


def machine_code(kernel: Kernel, only_from_disk: bool) -> Callable[..., Any] | None:
    """The kernel, loaded or compiled. None if it may only be loaded, and is not on disk."""
    source = kernel.function
    stamped = FunctionType(source.__code__, source.__globals__, source.__name__, None, source.__closure__)
    stamped.__qualname__ = _name(kernel) + source_stamp()
    options = {"error_model": "numpy", "no_cfunc_wrapper": True, "nogil": not kernel.brief, "_nrt": not kernel.brief}

    def compiled(dispatcher: Any) -> Callable[..., Any]:
        _owners.append(dispatcher)
        return dispatcher.compile(tuple(TYPES[kind] for kind in kernel.arguments))

    notice = threading.Timer(MOMENT, _tell)
    with global_compiler_lock, contextlib.ExitStack() as stack:
        if kernel.machine_code is not None:  # another thread was first
            return kernel.machine_code
        register_pieces()
        stack.callback(notice.cancel)
        # Whatever goes wrong with the cache, such as no folder that can be written, compile without it.
        with contextlib.suppress(Exception):
            dispatcher = numba.njit(cache=True, **options)(stamped)
            files = _Cache(dispatcher.stats.cache_path, kernel)
            if not files.is_sound():
                if only_from_disk:
                    return None
                notice.start()
                files.clear()
            code = compiled(dispatcher)
            with contextlib.suppress(OSError):
                files.close()
            return code
        if only_from_disk:
            return None
        if notice.ident is None:
            notice.start()
        return compiled(numba.njit(**options)(stamped))
