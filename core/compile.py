"""Kernels: plain Python for small jobs, machine code for large ones, and the same bits either way.

Nothing here imports numba. A kernel runs uncompiled until the time that it has taken, or is about to take,
nears the cost of loading its machine code from disk, or of compiling it. machine.py does those.
"""

import sys
from collections.abc import Callable
from functools import cache
from time import perf_counter
from typing import Any, NamedTuple, TypeVar

import numpy as np

F = TypeVar("F", bound=Callable[..., Any])

# The kinds of argument: a read-only vector, a vector, a table, an integer and a number.
INPUT, OUTPUT, ROWS, INDEX, NUMBER = "input", "output", "rows", "index", "number"

_FIRST_LOAD, _NEXT_LOAD = 1.0, 0.02  # seconds: with importing numba, and once that is done


class Piece(NamedTuple):
    """A function that kernels call, and what to compile in its place."""

    function: Callable[..., Any]
    implementation: Callable[..., Any]
    inlined: bool


PIECES: list[Piece] = []
KERNELS: list["Kernel"] = []


def inline(function: F) -> F:
    """A piece of a kernel for one point. Division gives inf or NaN, so that loops around it can vectorise."""
    PIECES.append(Piece(function, function, True))
    return function


def step(function: F) -> F:
    """A piece of a kernel for a block of points. It stays a call, allocates nothing and returns no array."""
    PIECES.append(Piece(function, function, False))
    return function


@cache
def compiling_is_off() -> bool:
    import numba

    return bool(numba.config.DISABLE_JIT)


def interpreted(function: Callable[..., Any], *arguments: Any) -> Any:
    """Run a kernel's source on numpy's floats, which like the processor's give inf or NaN and do not raise."""
    with np.errstate(all="ignore"):
        result = function(*(np.float64(each) if isinstance(each, float) else each for each in arguments))
    return (
        tuple(map(float, result))
        if isinstance(result, tuple)
        else float(result)
        if isinstance(result, float)
        else result
    )


class Kernel:
    """A function with one signature. `call` runs it, and checks no types: arrays must be contiguous float64.

    One whose last two arguments are integers takes them as the start and stop of its points.
    point_cost:   roughly the microseconds that one point takes uncompiled.
    compile_cost: roughly the seconds that compiling takes.
    brief:        it is over sooner than the GIL could be handed on, and allocates nothing.
    """

    spent_by_all = 0.0

    def __init__(
        self,
        function: Callable[..., Any],
        arguments: tuple[str, ...],
        point_cost: float,
        compile_cost: float,
        brief: bool = False,
    ) -> None:
        self.function, self.arguments, self.brief = function, arguments, brief
        self.point_cost, self.compile_cost = point_cost, compile_cost
        self.ranged = arguments[-2:] == (INDEX, INDEX)
        self.call: Callable[..., Any] = self._choose
        self.machine_code: Callable[..., Any] | None = None
        self._spent, self._looked_on_disk = 0.0, False
        KERNELS.append(self)

    def compile(self, only_from_disk: bool = False) -> None:
        """Change over to machine code."""
        if self.machine_code is None and not compiling_is_off():
            from binodal.core.machine import machine_code

            if found := machine_code(self, only_from_disk):
                self.call = self.machine_code = found

    def _choose(self, *arguments: Any) -> Any:
        ahead = self.point_cost * 1e-6 * (arguments[-1] - arguments[-2] if self.ranged else 1)
        loaded = "binodal.core.machine" in sys.modules
        if self._spent + ahead > self.compile_cost:
            self.compile()
        elif not self._looked_on_disk and (
            self._spent + ahead > _NEXT_LOAD if loaded else Kernel.spent_by_all + ahead > _FIRST_LOAD
        ):
            self._looked_on_disk = True
            self.compile(only_from_disk=True)
        if self.machine_code is not None:
            return self.machine_code(*arguments)
        start = perf_counter()
        typed = (float(each) if kind == NUMBER else each for kind, each in zip(self.arguments, arguments, strict=True))
        result = interpreted(self.function, *typed)
        spent = perf_counter() - start
        self._spent += spent
        Kernel.spent_by_all += spent
        return result


def kernel(
    *arguments: str, point_cost: float, compile_cost: float, brief: bool = False
) -> Callable[[Callable[..., Any]], Kernel]:
    return lambda function: Kernel(function, arguments, point_cost, compile_cost, brief)
