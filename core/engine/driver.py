"""The only code that knows about loads, stores and ragged ends: `@entry`, a function of CPython's own kind.

Its `self` is the array of packed constants. It checks no types, so kernel.py hands it contiguous float64 alone.
"""

from collections.abc import Callable

_DATA = object.__basicsize__  # where an array keeps the address of its data
_AHEAD = 64  # points between an array's prefetch and its use
_STINT = 1_000_000  # the work after which an array's loop pauses, in rows of a sum: some hundredths of a second
_BATCH = 8  # the work of one batch of lanes, apart from its loops

C_API = {
    "PyErr_Occurred": "i8* @{}()",
    "PyEval_RestoreThread": "void @{}(i8*)",
    "PyEval_SaveThread": "i8* @{}()",
    "PyFloat_AsDouble": "double @{}(i8*)",
    "PyFloat_FromDouble": "i8* @{}(double)",
    "PyLong_AsLongLong": "i64 @{}(i8*)",
    "PyLong_FromLongLong": "i8* @{}(i64)",
    "PyTuple_New": "i8* @{}(i64)",
    "PyTuple_SetItem": "i32 @{}(i8*, i64, i8*)",
}
_SHARED = (
    "".join(f"declare {text.format(name)}\n" for name, text in C_API.items())
    + f"""
define internal i8* @argument(i8** %arguments, i64 %k) alwaysinline {{
  %at = getelementptr i8*, i8** %arguments, i64 %k
  %object = load i8*, i8** %at
  ret i8* %object
}}
define internal double* @data(i8* %array) alwaysinline {{
  %field = getelementptr i8, i8* %array, i64 {_DATA}
  %at = bitcast i8* %field to double**
  %data = load double*, double** %at
  ret double* %data
}}
"""
)


def _each(count: int, lines: Callable[[int], str]) -> str:
    return "\n  ".join(map(lines, range(count)))


def _formula(lanes: str, leading: str, inputs: int, outputs: int) -> str:
    """From %x0, %x1, … to %y0, %y1, …. The `leading` arguments stand between the constants and these."""
    record = f"{{{', '.join([lanes] * outputs)}}}"
    arguments = "".join(f", {lanes} %x{k}" for k in range(inputs))
    return f"""%results = call fastcc {record} @formula(double* %packed, {leading}{arguments})
  {_each(outputs, lambda k: f"%y{k} = extractvalue {record} %results, {k}")}"""


def one_point(inputs: int, outputs: int, as_tuple: bool) -> str:
    """Floats to a tuple of floats, or to one."""

    def read(k: int) -> str:
        return f"""%object{k} = call i8* @argument(i8** %arguments, i64 {k})
  %x{k} = call double @PyFloat_AsDouble(i8* %object{k})"""

    def write(k: int) -> str:
        return f"call i32 @PyTuple_SetItem(i8* %tuple, i64 {k}, i8* %float{k})"

    tupled = f"%tuple = call i8* @PyTuple_New(i64 {outputs})\n  {_each(outputs, write)}\n  ret i8* %tuple"
    return f"""{_SHARED}
define i8* @entry(i8* %self, i8** %arguments, i64 %count) {{
  %packed = call double* @data(i8* %self)
  {_each(inputs, read)}
  %error = call i8* @PyErr_Occurred()
  %sound = icmp eq i8* %error, null
  br i1 %sound, label %run, label %fail
fail:
  ret i8* null
run:
  {_formula("double", "i1 true", inputs, outputs)}
  {_each(outputs, lambda k: f"%float{k} = call i8* @PyFloat_FromDouble(double %y{k})")}
  {tupled if as_tuple else "ret i8* %float0"}
}}"""


def for_linking(name: str, inputs: int, outputs: int) -> str:
    """In place of `@entry`, a C function of the packed constants, where to put the outputs, and the inputs."""

    def write(k: int) -> str:
        return f"%at{k} = getelementptr double, double* %out, i64 {k}\n  store double %y{k}, double* %at{k}"

    return f"""
define void @{name}(double* %packed, double* %out{"".join(f", double %x{k}" for k in range(inputs))}) {{
  {_formula("double", "i1 true", inputs, outputs)}
  {_each(outputs, write)}
  ret void
}}"""


def many_points(inputs: int, outputs: int, width: int) -> str:
    """(inputs…, outputs…, varying, start, stop) to twice the index that it reached, plus 1 if any output is NaN.

    It runs without the GIL, and so deaf to Ctrl-C. Therefore it returns short of `stop` after a stint of work.
    Bit k of `varying` is 0 if input k is one number for all points, given once for each lane.
    """
    lanes, mask, places = f"<{width} x double>", f"<{width} x i1>", f"<{width} x i64>"
    arrays, vector = inputs + outputs, f"v{width}f64.p0v{width}f64"

    def argument(k: int) -> str:
        function = "double* @data" if k < arrays else "i64 @PyLong_AsLongLong"
        name = f"array{k}" if k < arrays else ("varying", "start", "stop")[k - arrays]
        return f"%object{k} = call i8* @argument(i8** %arguments, i64 {k})\n  %{name} = call {function}(i8* %object{k})"

    def address(k: int) -> str:
        index = f"""%shifted{k} = lshr i64 %varying, {k}
  %varies{k} = trunc i64 %shifted{k} to i1
  %i{k} = select i1 %varies{k}, i64 %i, i64 0"""
        return f"""{index if k < inputs else f"%i{k} = add i64 %i, 0"}
  %first{k} = getelementptr double, double* %array{k}, i64 %i{k}
  %at{k} = bitcast double* %first{k} to {lanes}*
  {_each(max(width // 8, 1), lambda line: f"call void @fetch(double* %first{k}, i64 {_AHEAD + 8 * line})")}"""

    def load_part(k: int) -> str:
        arguments = f"{lanes}* %at{k}, i32 8, {mask} %active, {lanes} %nan"
        return f"%part{k} = call {lanes} @llvm.masked.load.{vector}({arguments})"

    def store_part(k: int) -> str:
        return f"call void @llvm.masked.store.{vector}({lanes} %y{k}, {lanes}* %at{inputs + k}, i32 8, {mask} %active)"

    def note_nan(k: int) -> str:
        return f"%lacks{k} = fcmp uno {lanes} %y{k}, %y{k}\n  %any{k + 1} = or {mask} %any{k}, %lacks{k}"

    return f"""{_SHARED}
declare {lanes} @llvm.masked.load.{vector}({lanes}*, i32, {mask}, {lanes})
declare void @llvm.masked.store.{vector}({lanes}, {lanes}*, i32, {mask})
declare void @llvm.prefetch.p0i8(i8*, i32, i32, i32)

define internal void @fetch(double* %array, i64 %k) alwaysinline {{
  %at = getelementptr double, double* %array, i64 %k
  %line = bitcast double* %at to i8*
  call void @llvm.prefetch.p0i8(i8* %line, i32 0, i32 3, i32 1)
  ret void
}}
define i8* @entry(i8* %self, i8** %arguments, i64 %count) {{
begin:
  %packed = call double* @data(i8* %self)
  {_each(arrays + 3, argument)}
  %work = alloca i64
  store i64 0, i64* %work
  %nan = fdiv {lanes} zeroinitializer, zeroinitializer
  %thread = call i8* @PyEval_SaveThread()
  br label %loop
loop:
  %i = phi i64 [%start, %begin], [%next, %stored]
  %missing = phi i{width} [0, %begin], [%missed, %stored]
  %left = sub i64 %stop, %i
  %left1 = insertelement {places} undef, i64 %left, i32 0
  %lefts = shufflevector {places} %left1, {places} undef, <{width} x i32> zeroinitializer
  %active = icmp sgt {places} %lefts, <{", ".join(f"i64 {k}" for k in range(width))}>
  %whole = icmp sge i64 %left, {width}
  {_each(arrays, address)}
  br i1 %whole, label %load, label %load.part
load:
  {_each(inputs, lambda k: f"%whole{k} = load {lanes}, {lanes}* %at{k}, align 8")}
  br label %run
load.part:
  {_each(inputs, load_part)}
  br label %run
run:
  {_each(inputs, lambda k: f"%x{k} = phi {lanes} [%whole{k}, %load], [%part{k}, %load.part]")}
  {_formula(lanes, f"i64* %work, {mask} %active", inputs, outputs)}
  %any0 = xor {mask} %active, %active
  {_each(outputs, note_nan)}
  %lacking = and {mask} %any{outputs}, %active
  %lacking.bits = bitcast {mask} %lacking to i{width}
  %missed = or i{width} %missing, %lacking.bits
  br i1 %whole, label %store, label %store.part
store:
  {_each(outputs, lambda k: f"store {lanes} %y{k}, {lanes}* %at{inputs + k}, align 8")}
  br label %stored
store.part:
  {_each(outputs, store_part)}
  br label %stored
stored:
  %next = add i64 %i, {width}
  %more = icmp slt i64 %next, %stop
  %looped = load i64, i64* %work
  %worked = add i64 %looped, {_BATCH}
  store i64 %worked, i64* %work
  %fresh = icmp slt i64 %worked, {_STINT}
  %onward = and i1 %more, %fresh
  br i1 %onward, label %loop, label %end
end:
  call void @PyEval_RestoreThread(i8* %thread)
  %some = icmp ne i{width} %missed, 0
  %bit = zext i1 %some to i64
  %reached = shl i64 %next, 1
  %bits = or i64 %reached, %bit
  %result = call i8* @PyLong_FromLongLong(i64 %bits)
  ret i8* %result
}}"""
