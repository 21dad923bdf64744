"""A function's arithmetic, written down once so that any backend can repeat it.

Every number that the function brought in becomes a constant, apart from the steps. So two compounds with the same
equation have the same `Program`, and share its machine code.
"""

import operator
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from binodal.core.engine import values
from binodal.core.engine.values import Traced, Value
from binodal.core.lazy import lazy

_OPERATORS = ("add", "mul", "neg", "sub", "truediv", "lt", "le", "gt", "ge", "eq", "ne")
_OPERATIONS = {name: getattr(operator, name) for name in _OPERATORS} | {
    name: getattr(values, name) for name in ("exp", "expm1", "log", "log1p", "sqrt", "power", "where")
}


@dataclass(frozen=True)
class Program:
    """Values stand in numbered places, the inputs and the constants first. A step names its operation, the place for
    its result, and those of its operands. A place is used again once its value is spent, which spares numpy's cache."""

    steps: tuple[tuple[str, int, tuple[int, ...]], ...]
    results: tuple[int, ...]

    @lazy
    def _quick_steps(self) -> list[tuple[Callable[..., Value], int, Callable[[Any], Any]]]:
        def reader(places: tuple[int, ...]) -> Callable[[Any], Any]:
            return operator.itemgetter(*places if len(places) > 1 else [slice(places[0], places[0] + 1)])

        return [(_OPERATIONS[name], place, reader(operands)) for name, place, operands in self.steps]

    def __call__(self, constants: Sequence[Value], *inputs: Value) -> tuple[Value, ...]:
        places = [*inputs, *constants, *[None] * len(self.steps)]
        for operation, place, operands in self._quick_steps:
            places[place] = operation(*operands(places))
        return tuple([places[each] for each in self.results])


def _recorded(name: str, reflected: bool = False) -> Callable[..., Any]:
    return lambda *operands: operands[0].code.step(name, *(operands[::-1] if reflected else operands))


class Recorded(Traced):
    """An input, a constant, or the result of an operation on earlier ones."""

    def __init__(self, code: "Recording", operation: str = "", operands: tuple["Recorded", ...] = ()) -> None:
        self.code, self.operation, self.operands = code, operation, operands

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any) -> Any:
        return self.code.step(ufunc.__name__, *inputs)

    __add__ = __radd__ = _recorded("add")
    __mul__ = __rmul__ = _recorded("mul")
    __neg__, __sub__, __truediv__, __pow__ = map(_recorded, ("neg", "sub", "truediv", "power"))
    __rsub__, __rtruediv__, __rpow__ = (_recorded(name, reflected=True) for name in ("sub", "truediv", "power"))
    __lt__, __le__, __gt__, __ge__, __eq__, __ne__ = map(_recorded, _OPERATORS[5:])


class Recording:
    """Calculate with its `inputs`, and then ask for the `programs` that give the results."""

    def __init__(self, inputs: int) -> None:
        self.inputs = [Recorded(self) for _ in range(inputs)]
        self._constants: dict[int, tuple[Recorded, Any]] = {}  # by identity, since equal values may be a coincidence
        self._steps: dict[Hashable, Recorded] = {}

    def _operand(self, value: Value) -> Recorded:
        if isinstance(value, Recorded):
            return value
        return self._constants.setdefault(id(value), (Recorded(self), value))[0]

    def step(self, operation: str, *given: Value) -> Recorded:
        """One that was taken before is not taken again."""
        operands = tuple(map(self._operand, given))
        return self._steps.setdefault((operation, *map(id, operands)), Recorded(self, operation, operands))

    def select(self, mask: Recorded, yes: Value, no: Value) -> Recorded:
        return self.step("where", mask, yes, no)

    def programs(self, *wanted: Sequence[Value]) -> tuple[Any, ...]:
        """The constants, and for each list of results a `Program` with only the steps that lead to them."""
        lists = [[self._operand(each) for each in results] for results in wanted]
        return tuple(float(value) for _, value in self._constants.values()), *map(self._program, lists)

    def _program(self, results: list[Recorded]) -> Program:
        """Going backwards, a value takes a place at its last use, and gives it up at the step that makes it."""
        given = [*self.inputs, *(each for each, _ in self._constants.values())]
        places, steps = {id(each): k for k, each in enumerate(given)}, []
        free = list(range(len(given), len(given) + len(self._steps)))[::-1]

        def place_of(value: Recorded) -> int:
            return places[id(value)] if id(value) in places else places.setdefault(id(value), free.pop())

        last = tuple(map(place_of, results))
        for step in reversed(self._steps.values()):
            if id(step) in places:
                free.append(place := places[id(step)])
                steps.append((step.operation, place, tuple(map(place_of, step.operands))))
        return Program(tuple(reversed(steps)), last)
