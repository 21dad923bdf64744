"""Any formula of one variable as a list of simple steps, which two kernels run: for an array, and for one point.

So every formula is fast without being compiled itself, and gives the same bits on every road.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.blocks import BLOCK, ROW, scratch
from binodal.core.compile import INDEX, INPUT, NUMBER, OUTPUT, inline, kernel
from binodal.core.expression import Symbol
from binodal.core.simd import log, scaled_exp

# A step is its code, the rows a and b of earlier steps, and two numbers. Row 0 is x/scale.
_ADD, _SUBTRACT, _MULTIPLY, _DIVIDE, _LINEAR, _OVER, _SHRINK, _SQRT, _LOG, _EXP, _POSITIVE = range(11)
_BINARY = {"+": _ADD, "-": _SUBTRACT, "*": _MULTIPLY, "/": _DIVIDE}
_UNARY = {"sqrt": _SQRT, "ln": _LOG, "exp": _EXP, "positive": _POSITIVE}
_HEAD, _STEP = 2, 5
_TINY, _LARGEST_EXPONENT = float(np.finfo(float).tiny), 600.0


def assemble(tree: Any, scale: float, top: float, exp_factor: float | None) -> Array:
    """The program of a tree in the one symbol x/scale, for 0 < x ≤ top; or of exp_factor × exp(tree)."""
    steps: dict[tuple[float, ...], int] = {}

    def emit(code: int, a: int, b: int = 0, k0: float = 0.0, k1: float = 1.0) -> int:
        return steps.setdefault((code, a, b, k0, k1), len(steps) + 1)

    def row(tree: Any) -> int:
        if not isinstance(tree, Symbol):
            return emit(_LINEAR, 0, 0, tree, 0.0)
        if not tree.arguments:
            return 0
        if tree.name in _UNARY:
            return emit(_UNARY[tree.name], row(tree.arguments[0]))
        left, right = tree.arguments
        if tree.name == "^":
            if isinstance(right, Symbol) or right not in range(2, 13):
                return row(1.0 if right == 0 else Symbol("exp", (right * Symbol("ln", (left,)),)))
            half = left ** (int(right) // 2)
            return row(half * half * left ** (int(right) % 2) if right % 2 else half * half)
        if isinstance(left, Symbol) and isinstance(right, Symbol):
            return emit(_BINARY[tree.name], row(left), row(right))
        varying, k, first = (left, right, True) if isinstance(left, Symbol) else (right, left, False)
        if tree.name == "/":
            return emit(_SHRINK if first else _OVER, row(varying), 0, k)
        k0, k1 = {"+": (k, 1), "*": (0, k), "-": (-k, 1) if first else (k, -1)}[tree.name]
        if k0 and varying.name == "*" and not isinstance(varying.arguments[0], Symbol):
            k1, varying = k1 * varying.arguments[0], varying.arguments[1]
        return emit(_LINEAR, row(varying), 0, k0, k1)

    last = row(tree)
    if exp_factor is not None or last != len(steps):
        steps[(_LINEAR, last, -1, 0, 1) if exp_factor is None else (_EXP, last, -1, 0, exp_factor)] = 0
    program = np.array([scale, top, *np.ravel(list(steps))], dtype=float)
    program.flags.writeable = False
    return program


@inline
def _apply(code: int, a: float, b: float, k0: float, k1: float) -> float:
    if code == _LINEAR:
        return k0 + k1 * a
    if code == _MULTIPLY:
        return a * b
    if code == _ADD:
        return a + b
    if code == _SUBTRACT:
        return a - b
    if code == _DIVIDE:
        return a / b
    if code == _OVER:
        return k0 / a
    if code == _SHRINK:
        return a / k0
    if code == _SQRT:
        return np.sqrt(a)
    if code == _LOG:
        return log(a) if (a >= _TINY) & (a < np.inf) else -np.inf if a == 0 else np.nan
    if code == _EXP:
        return scaled_exp(a, k1 if a < _LARGEST_EXPONENT else np.nan)
    return a if a > 0 else np.nan


@inline
def _argument(program: Array, x: float) -> float:
    return x / program[0] if (x > 0) & (x <= program[1]) else np.nan


@inline
def _finite(value: float, argument: float) -> float:
    return value if abs(value + argument) < np.inf else np.nan


def _loop(code: int) -> Callable[..., None]:
    """With its code a constant, the loop holds one operation, and vectorises."""

    def run(program: Array, at: int, target: int, n: int, s: Array) -> None:
        if program[at] == code:
            a, b = (int(program[at + 1]) & 255) * ROW, (abs(int(program[at + 2])) & 255) * ROW
            k0, k1, row = program[at + 3], program[at + 4], (target & 255) * ROW
            for i in range(n):
                s[row + i] = _apply(code, s[a + i], s[b + i], k0, k1)

    return inline(run)


_add, _subtract, _multiply, _divide, _linear, _over, _shrink, _sqrt, _log, _exp, _positive = map(_loop, range(11))


@kernel(INPUT, INPUT, OUTPUT, INDEX, INDEX, point_cost=40, compile_cost=1.5)
def run_many(program: Array, all_x: Array, all_out: Array, start: int, stop: int) -> int:
    count = (program.size - _HEAD) // _STEP
    s, last = scratch((count + 2) * ROW), (count & 255) * ROW
    for low in range(start, stop, BLOCK):
        x, out = all_x[low : min(low + BLOCK, stop)], all_out[low : min(low + BLOCK, stop)]
        for i in range(x.size):
            s[i] = _argument(program, x[i])
        for k in range(count):
            at, target = _HEAD + _STEP * k, k + 1
            _linear(program, at, target, x.size, s)
            _multiply(program, at, target, x.size, s)
            _add(program, at, target, x.size, s)
            _subtract(program, at, target, x.size, s)
            _divide(program, at, target, x.size, s)
            _over(program, at, target, x.size, s)
            _shrink(program, at, target, x.size, s)
            _sqrt(program, at, target, x.size, s)
            _log(program, at, target, x.size, s)
            _exp(program, at, target, x.size, s)
            _positive(program, at, target, x.size, s)
        for i in range(x.size):
            out[i] = _finite(s[last + i], s[i])
    return 0


@kernel(INPUT, NUMBER, point_cost=40, compile_cost=0.6)
def run_one(program: Array, x: float) -> float:
    count = (program.size - _HEAD) // _STEP
    s = np.empty(count + 2)
    s[0] = s[1] = _argument(program, x)
    for k in range(count):
        at = _HEAD + _STEP * k
        s[k + 1] = _apply(
            int(program[at]), s[int(program[at + 1])], s[abs(int(program[at + 2]))], program[at + 3], program[at + 4]
        )
    return _finite(s[count], s[0])
