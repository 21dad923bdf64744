"""A table's machine code. Each lane reads its own segment, four functions at a time, and the results are transposed."""

from collections.abc import Iterable
from functools import cache

from binodal.core.engine.table import CELL_SHIFT, FUNCTIONS, STRIDE, TERMS

_FOUR = f"<{FUNCTIONS} x double>"


def _header(k: int, name: str) -> str:
    """An integer of the table's header, and what it points to if it is an offset."""
    return f"""
  %{name}.at = getelementptr double, double* %table, i64 {k}
  %{name}.bits = load double, double* %{name}.at
  %{name} = bitcast double %{name}.bits to i64
  %{name}.part = getelementptr double, double* %table, i64 %{name}"""


def _horner(k: int) -> str:
    onward = f"call {_FOUR} @llvm.fmuladd.v4f64({_FOUR} %sum{k + 1}, {_FOUR} %t4, {_FOUR} %c{k})"
    return f"""
  %c{k}.at = getelementptr {_FOUR}, {_FOUR}* %row, i64 {k}
  %c{k} = load {_FOUR}, {_FOUR}* %c{k}.at, align 8
  %sum{k} = {onward if k < TERMS - 1 else f"bitcast {_FOUR} %c{k} to {_FOUR}"}"""


_ONE_LANE = f"""
declare {_FOUR} @llvm.fmuladd.v4f64({_FOUR}, {_FOUR}, {_FOUR})

define internal {_FOUR} @polynomials(double* %segments, double* %rows, i64 %k, double %x) alwaysinline {{
  %pairs = bitcast double* %segments to [2 x double]*
  %edge.at = getelementptr [2 x double], [2 x double]* %pairs, i64 %k, i64 0
  %scale.at = getelementptr [2 x double], [2 x double]* %pairs, i64 %k, i64 1
  %edge = load double, double* %edge.at
  %scale = load double, double* %scale.at
  %past = fsub double %x, %edge
  %t = fmul double %past, %scale
  %t1 = insertelement {_FOUR} undef, double %t, i32 0
  %t4 = shufflevector {_FOUR} %t1, {_FOUR} undef, <4 x i32> zeroinitializer
  %offset = mul i64 %k, {STRIDE}
  %row.at = getelementptr double, double* %rows, i64 %offset
  %row = bitcast double* %row.at to {_FOUR}*
  {"".join(map(_horner, reversed(range(TERMS))))}
  ret {_FOUR} %sum0
}}"""

# Where a cell has an edge inside it, its entry is the complement of its first segment. The last edge is NaN.
_SCAN = """
  br i1 {crowded}, label %scan, label %found, !prof !{{!"branch_weights", i32 1, i32 100}}
scan:
  %i = phi i64 [0, %start], [%i.next, %scan]
  %x.at = getelementptr double, double* %all.x, i64 %i
  %k.at = getelementptr i64, i64* %all.k, i64 %i
  %own = load double, double* %x.at
  %entry = load i64, i64* %k.at
  %sign = ashr i64 %entry, 63
  %k = xor i64 %entry, %sign
  %pairs = bitcast double* %segments.part to [2 x double]*
  %end.at = getelementptr [2 x double], [2 x double]* %pairs, i64 %k, i64 2
  %end = load double, double* %end.at
  %beyond = fcmp oge double %own, %end
  %step = zext i1 %beyond to i64
  %k.next = add i64 %k, %step
  store i64 %k.next, i64* %k.at
  %placed = xor i64 %step, 1
  %i.next = add i64 %i, %placed
  %more = icmp slt i64 %i.next, {width}
  br i1 %more, label %scan, label %found
found:"""


class _Writer:
    """The body of `@look_up`. Each lane's x is in %all.x, and first its cell and then its segment in %all.k."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.lines: list[str] = []

    def emit(self, instruction: str) -> str:
        self.lines.append(f"%v{len(self.lines)} = {instruction}")
        return f"%v{len(self.lines) - 1}"

    def place(self, array: str, kind: str, index: int | str) -> str:
        return f"{kind}* {self.emit(f'getelementptr {kind}, {kind}* {array}, i64 {index}')}"

    def read(self, array: str, kind: str, lane: int) -> str:
        """From memory, and kept so: taking lanes out of a register is slower."""
        return self.emit(f"load {'volatile ' * (self.width > 1)}{kind}, {self.place(array, kind, lane)}")

    def spill(self, array: str, kind: str, value: str) -> None:
        lanes = f"<{self.width} x {kind}>"
        room = self.emit(f"alloca {lanes}, align 64")
        self.lines += [f"store {lanes} {value}, {lanes}* {room}", f"{array} = bitcast {lanes}* {room} to {kind}*"]

    def splat(self, scalar: int | str) -> str:
        lanes = f"<{self.width} x i64>"
        first = self.emit(f"insertelement {lanes} undef, i64 {scalar}, i32 0")
        return self.emit(f"shufflevector {lanes} {first}, {lanes} undef, <{self.width} x i32> zeroinitializer")

    def locate(self, lanes: str) -> None:
        emit, bits = self.emit, f"<{self.width} x i64>"
        cell = emit(f"ashr {bits} {emit(f'bitcast {lanes} %x to {bits}')}, {self.splat(CELL_SHIFT)}")
        cell = emit(f"sub {bits} {cell}, {self.splat('%first')}")
        for limit, beyond in ((self.splat(0), "slt"), (self.splat("%last"), "sgt")):
            outside = emit(f"icmp {beyond} {bits} {cell}, {limit}")
            cell = emit(f"select <{self.width} x i1> {outside}, {bits} {limit}, {bits} {cell}")
        self.spill("%all.x", "double", emit(f"bitcast {lanes} %x to <{self.width} x double>"))
        self.spill("%all.k", "i64", cell)
        index, signs = emit("bitcast double* %index.part to i16*"), "0"
        for lane in range(self.width):
            entry = emit(f"load i16, {self.place(index, 'i16', self.read('%all.k', 'i64', lane))}")
            k = emit(f"sext i16 {entry} to i64")
            signs = emit(f"or i64 {signs}, {k}")
            self.lines.append(f"store i64 {k}, {self.place('%all.k', 'i64', lane)}")
        self.lines.append(_SCAN.format(crowded=emit(f"icmp slt i64 {signs}, 0"), width=self.width))

    def point(self, lane: int) -> str:
        k, x = self.read("%all.k", "i64", lane), self.read("%all.x", "double", lane)
        return self.emit(f"call {_FOUR} @polynomials(double* %segments.part, double* %rows.part, i64 {k}, double {x})")

    def shuffle(self, a: str, b: str, size: int, chosen: Iterable[int]) -> str:
        order, vector = [f"i32 {k}" for k in chosen], f"<{size} x double>"
        return self.emit(f"shufflevector {vector} {a}, {vector} {b}, <{len(order)} x i32> <{', '.join(order)}>")

    def transposed(self, first: int) -> list[str]:
        a, b, c, d = map(self.point, range(first, first + 4))
        pairs = [[self.shuffle(*two, 4, (k, k + 4, k + 2, k + 6)) for two in ((a, b), (c, d))] for k in (0, 1)]
        halves = (0, 1, 4, 5), (2, 3, 6, 7)
        return [self.shuffle(pairs[k % 2][0], pairs[k % 2][1], 4, halves[k // 2]) for k in range(FUNCTIONS)]

    def joined(self, parts: tuple[str, ...]) -> str:
        if not (half := len(parts) // 2):
            return parts[0]
        return self.shuffle(self.joined(parts[:half]), self.joined(parts[half:]), 4 * half, range(8 * half))


@cache
def function(width: int) -> str:
    """`@look_up(table, x)`, for one lane or a multiple of four."""
    lanes, writer = "double" if width == 1 else f"<{width} x double>", _Writer(width)
    writer.locate(lanes)
    if width == 1:
        four = writer.point(0)
        results = [writer.emit(f"extractelement {_FOUR} {four}, i32 {k}") for k in range(FUNCTIONS)]
    else:
        results = list(map(writer.joined, zip(*map(writer.transposed, range(0, width, 4)), strict=True)))
    record, result = f"{{{', '.join([lanes] * FUNCTIONS)}}}", "undef"
    for k, value in enumerate(results):
        result = writer.emit(f"insertvalue {record} {result}, {lanes} {value}, {k}")
    header = "".join(map(_header, range(5), ("first", "last", "index", "segments", "rows")))
    attributes = "readonly willreturn nounwind" + " alwaysinline" * (width == 1)
    head = f"define internal fastcc {record} @look_up(double* %table, {lanes} %x) {attributes} {{"
    return "\n".join([_ONE_LANE, head, "start:", header, *writer.lines, f"ret {record} {result}", "}"])
