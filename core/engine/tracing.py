"""Running a formula on symbols, which gives it as LLVM's text for so many lanes.

Python does the running, so records, methods and closures leave no trace. What remains is the arithmetic, and the
branches and loops of control.py. Those carry a mask of the active lanes, so that no lane depends on another.
"""

import struct
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from binodal.core.engine import elementary, lookup
from binodal.core.engine.control import Rows
from binodal.core.engine.packing import with_slots
from binodal.core.engine.symbols import BITS, MASK, NUMBER, Slot, Symbol
from binodal.core.engine.table import FUNCTIONS, Table
from binodal.core.engine.values import leaves, mapped, not_, only, where

_STEP = 8  # the work of one step of an iteration, in rows of a sum


@dataclass
class _Function:
    """The one that is being written. `known` is what its entry block holds."""

    active: Any
    entry: list[str] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)
    known: dict[Hashable, str] = field(default_factory=dict)
    block: str = "body"


class Code:
    """A module of functions. Each takes the packed constants, the mask of active lanes, and its values.

    For arrays each also takes `%work`, to which its loops add, so that the driver knows when to pause.
    """

    def __init__(self, width: int) -> None:
        self.width, self._names = width, count()
        self.definitions: dict[Hashable, str] = {}
        self._routines: dict[Hashable, tuple[str, Any]] = {}
        self._function = _Function(True)

    def type(self, kind: str) -> str:
        return kind if self.width == 1 else f"<{self.width} x {kind}>"

    def emit(self, instruction: str) -> str:
        self._function.lines.append(f"{(name := f'%v{next(self._names)}')} = {instruction}")
        return name

    def symbol(self, kind: str, instruction: str) -> Symbol:
        return Symbol(self, kind, self.emit(instruction))

    def at_entry(self, key: Hashable, make: Callable[[], str]) -> str:
        """The name of something that is made once, at the start of the function."""
        function = self._function
        if key not in function.known:
            lines, function.lines = function.lines, function.entry
            function.known[key], function.lines = make(), lines
        return function.known[key]

    def name(self, value: Any, kind: str = NUMBER) -> str:
        if isinstance(value, Symbol):
            return value.name
        text = f"0x{struct.pack('>d', value).hex()}" if kind == NUMBER else str(int(value))
        return self.at_entry((kind, text), lambda: self._splat(text, kind))

    def typed(self, value: Any, kind: str = NUMBER) -> str:
        kind = value.kind if isinstance(value, Symbol) else kind
        return f"{self.type(kind)} {self.name(value, kind)}"

    def _splat(self, scalar: str, kind: str) -> str:
        if self.width == 1:
            return scalar
        lanes = self.type(kind)
        first = self.emit(f"insertelement {lanes} undef, {kind} {scalar}, i32 0")
        return self.emit(f"shufflevector {lanes} {first}, {lanes} undef, {self.type('i32')} zeroinitializer")

    def _pointer(self, base: str, offset: int | str) -> str:
        return self.emit(f"getelementptr inbounds double, double* {base}, i64 {offset}")

    def _scalar(self, base: str, offset: int | str) -> str:
        return self.emit(f"load double, double* {self._pointer(base, offset)}, !invariant.load !{{}}")

    def _integer(self, base: str, offset: int) -> str:
        return self.emit(f"bitcast double {self._scalar(base, offset)} to i64")

    def load(self, base: str, offset: int | str) -> Symbol:
        """One constant, in every lane."""
        return Symbol(self, NUMBER, self._splat(self._scalar(base, offset), NUMBER))

    def binary(self, instruction: str, kind: str, a: Any, b: Any, result: str = "") -> Symbol:
        return self.symbol(result or kind, f"{instruction} {self.typed(a, kind)}, {self.name(b, kind)}")

    def intrinsic(self, name: str, *arguments: Any) -> Symbol:
        lanes = self.type(NUMBER)
        function = f"{lanes} @llvm.{name}.{f'v{self.width}' * (self.width > 1)}f64"
        self.definitions[name] = f"declare {function}({', '.join([lanes] * len(arguments))})"
        return self.symbol(NUMBER, f"call {function}({', '.join(map(self.typed, arguments))})")

    def select(self, mask: Symbol, yes: Any, no: Any) -> Symbol:
        kind = _kind(yes)
        return self.symbol(kind, f"select {self.typed(mask)}, {self.typed(yes, kind)}, {self.typed(no, kind)}")

    def log_ratio(self, x: Any, y: Any) -> Symbol:
        return elementary.log_ratio(*(Symbol(self, NUMBER, self.name(each)) for each in (x, y)))

    rough_cbrt = staticmethod(elementary.rough_cbrt)

    def _any(self, mask: Symbol) -> str:
        bits = self.emit(f"bitcast {self.typed(mask)} to i{self.width}")
        return self.emit(f"icmp ne i{self.width} {bits}, 0")

    def _labels(self, *names: str) -> list[str]:
        return [f"{name}{next(self._names)}" for name in names]

    def _branch(self, to: str, condition: str = "", otherwise: str = "", onward: str = "") -> str:
        """End this block, go on in the block `onward` or else in `to`, and return the label of the ended one."""
        function, ended = self._function, self._function.block
        function.block = onward or to
        target = f"i1 {condition}, label %{to}, label %{otherwise}" if condition else f"label %{to}"
        function.lines += [f"br {target}", f"{function.block}:"]
        return ended

    def _phi(self, kind: str, *arrivals: tuple[Any, str]) -> str:
        """The instruction that takes each value if its block came before."""
        return f"phi {self.type(kind)} " + ", ".join(
            f"[{self.name(value, kind)}, %{block}]" for value, block in arrivals
        )

    def _merged(self, first: Any, first_block: str, second: Any, second_block: str) -> Symbol:
        return self.symbol(_kind(first), self._phi(_kind(first), (first, first_block), (second, second_block)))

    def _within(self, active: Any, function: Callable[..., Any], *arguments: Any) -> Any:
        outer, self._function.active = self._function.active, active
        result, self._function.active = function(*arguments), outer
        return result

    def when(self, mask: Symbol, function: Callable[..., Any], arguments: Any, otherwise: Any) -> Any:
        then, end = self._labels("then", "end")
        mask = mask & self._function.active
        skipped = self._branch(then, self._any(mask), end)
        result = where(mask, self._within(mask, function, *arguments), otherwise)
        taken = self._branch(end)
        return mapped(lambda a, b: self._merged(a, taken, b, skipped), result, otherwise)

    def _loop(self, start: Any, body: Callable[[Any, str], tuple[Any, Callable[[str], str]]], cost: int) -> Any:
        """Run `body(carried, count)` once or more. It returns what is carried on, and a test of the next count."""
        lines, (top, end) = self._function.lines, self._labels("loop", "end")
        before, place, index = self._branch(top), len(lines), f"%v{next(self._names)}"
        carried = mapped(lambda each: Symbol(self, _kind(each), f"%v{next(self._names)}"), start)
        onward, goes_on = body(carried, index)
        following = self.emit(f"add i64 {index}, 1")
        last = self._branch(top, goes_on(following), end, onward=end)
        lines[place:place] = [f"{index} = phi i64 [0, %{before}], [{following}, %{last}]"] + [
            f"{now.name} = {self._phi(now.kind, (a, before), (b, last))}"
            for now, a, b in zip(leaves(carried), leaves(start), leaves(onward), strict=True)
        ]
        if self.width > 1:
            so_far, work = self.emit("load i64, i64* %work"), self.emit(f"mul i64 {following}, {cost}")
            lines.append(f"store i64 {self.emit(f'add i64 {so_far}, {work}')}, i64* %work")
        return onward

    def iterate(self, step: Callable[..., Any], start: Any, given: Any, most: int) -> Any:
        def body(carried: Any, _: str) -> Any:
            state, active = carried
            onward, done = self._within(active, step, state, *given)
            going = active & not_(done)

            def goes_on(index: str) -> str:
                return self.emit(f"and i1 {self._any(going)}, {self.emit(f'icmp slt i64 {index}, {most}')}")

            return (where(active, onward, state), going), goes_on

        state, unfinished = self._loop((start, self._function.active), body, _STEP)
        return only(not_(unfinished), state)

    def _block(self, slot: int) -> str:
        return self.at_entry(slot, lambda: self._pointer("%packed", self._integer("%packed", slot)))

    def sum(self, slot: int, kind: Any, function: Callable[..., Any], arguments: Any, start: Any) -> Any:
        block, size = self._block(slot), len(kind._fields)
        rows, (then, end) = self._integer(block, 0), self._labels("then", "end")

        def body(totals: Any, index: str) -> Any:
            row = self._pointer(block, self.emit(f"mul i64 {index}, {size}"))
            shares = function(kind(*(self.load(row, 1 + k) for k in range(size))), *arguments)
            onward = tuple(total + share for total, share in zip(totals, shares, strict=True))
            return onward, lambda index: self.emit(f"icmp slt i64 {index}, {rows}")

        skipped = self._branch(then, self.emit(f"icmp sgt i64 {rows}, 0"), end)
        totals = self._loop(tuple(start), body, 1)
        taken = self._branch(end)
        return tuple(self._merged(a, taken, b, skipped) for a, b in zip(totals, start, strict=True))

    def numbered(self, values: Sequence[Any], count: int) -> "_Numbered":
        lanes = self.type(NUMBER)
        room = self.at_entry(object(), lambda: self.emit(f"alloca {lanes}, i32 {max(len(values), count)}, align 64"))
        for k, value in enumerate(values):
            place = self.emit(f"getelementptr {lanes}, {lanes}* {room}, i64 {k}")
            self.store(value, place)
        return _Numbered(self, room)

    def store(self, value: Any, place: str) -> None:
        self._function.lines.append(f"store {self.typed(value)}, {self.type(NUMBER)}* {place}")

    def look_up(self, slot: int, x: Any) -> Any:
        self.definitions["look_up"] = lookup.function(self.width)
        return self._call("look_up", [f"double* {self._block(slot)}", self.typed(x)], (0.0,) * FUNCTIONS)

    def _record(self, shape: Any) -> str:
        return f"{{{', '.join(self.type(_kind(each)) for each in leaves(shape))}}}"

    def _call(self, name: str, arguments: list[str], shape: Any) -> Any:
        record, places = self._record(shape), count()
        result = self.emit(f"call fastcc {record} @{name}({', '.join(arguments)})")
        return mapped(lambda each: self.symbol(_kind(each), f"extractvalue {record} {result}, {next(places)}"), shape)

    def define(self, name: str, function: Callable[..., Any], arguments: Any, attribute: str) -> Any:
        """Write a function, whose parameters are the symbols among the arguments. Returns the shape of its result."""
        outer, self._function = self._function, _Function(Symbol(self, MASK, "%active"))
        own = mapped(lambda x: Symbol(self, x.kind, f"%v{next(self._names)}") if _varies(x) else x, arguments)
        shape = function(*own)
        record, result = self._record(shape), "undef"
        for k, value in enumerate(leaves(shape)):
            result = self.emit(f"insertvalue {record} {result}, {self.typed(value)}, {k}")
        head = f"define internal fastcc {record} @{name}({', '.join(self._parameters(own))}) {attribute} {{"
        body = [*self._function.entry, "br label %body", "body:", *self._function.lines, f"ret {record} {result}"]
        self.definitions[name], self._function = "\n".join([head, *body, "}"]), outer
        return shape

    def _parameters(self, arguments: Any) -> list[str]:
        values = map(self.typed, filter(_varies, leaves((self._function.active, arguments))))
        return ["double* %packed", *["i64* %work"] * (self.width > 1), *values]

    def call(self, function: Callable[..., Any], arguments: Any, attributes: str) -> Any:
        key = function, *(_varies(each) or id(each) for each in leaves(arguments))
        if key not in self._routines:
            name = f"{function.__name__}{next(self._names)}"
            self._routines[key] = name, self.define(name, function, arguments, attributes)
        name, shape = self._routines[key]
        return self._call(name, self._parameters(arguments), shape)


def _kind(value: Any) -> str:
    return value.kind if isinstance(value, Symbol) else MASK if isinstance(value, bool) else NUMBER


def _varies(value: Any) -> bool:
    return isinstance(value, Symbol) and not isinstance(value, Slot)


@dataclass
class _Numbered:
    code: Code
    room: str

    def _place(self, number: Symbol) -> str:
        code, lanes = self.code, self.code.type(NUMBER)
        scalar = number.name if code.width == 1 else code.emit(f"extractelement {code.typed(number)}, i32 0")
        index = code.emit(f"fptosi double {scalar} to {BITS}")
        return code.emit(f"getelementptr {lanes}, {lanes}* {self.room}, {BITS} {index}")

    def __getitem__(self, number: Symbol) -> Symbol:
        lanes = self.code.type(NUMBER)
        return self.code.symbol(NUMBER, f"load {lanes}, {lanes}* {self._place(number)}")

    def __setitem__(self, number: Symbol, value: Any) -> None:
        self.code.store(value, self._place(number))


@dataclass(eq=False)
class _PackedBlock:
    """A `Rows` or a `Table` among the packed constants."""

    code: Code
    slot: int
    kind: Any

    def sum(self, function: Callable[..., Any], *arguments: Any, start: Any) -> Any:
        return self.code.sum(self.slot, self.kind, function, arguments, start)

    def each(self, action: Callable[..., Any], *arguments: Any) -> None:
        self.sum(lambda *given: action(*given) or (), *arguments, start=())

    def __call__(self, x: Any) -> Any:
        return self.code.look_up(self.slot, x)


def trace(formula: Callable[..., Any], constants: Any, inputs: int, width: int) -> tuple[str, Any]:
    """The text of `@formula` and of all that it calls, and the shape of its result."""
    code = Code(width)

    def read(leaf: Any, slot: int) -> Any:
        return (
            _PackedBlock(code, slot, getattr(leaf, "kind", None))
            if isinstance(leaf, Rows | Table)
            else Slot(code, slot)
        )

    arguments = (*with_slots(read, constants), *(Symbol(code, NUMBER, "") for _ in range(inputs)))
    shape = code.define("formula", formula, arguments, "alwaysinline")
    return "\n".join(code.definitions.values()), mapped(lambda _: 0.0, shape)
