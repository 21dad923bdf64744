"""A formula inside someone else's numba code.

The text of a known one is linked into theirs, so their cache holds it too. Any other is found as they run, by a key.
"""

import ctypes
from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from binodal.core.engine import driver, machine
from binodal.core.engine.cache import digest
from binodal.core.engine.kernel import Kernel
from binodal.core.engine.packing import layout
from binodal.core.engine.tracing import trace

_DOUBLE, _INTEGER = ir.DoubleType(), ir.IntType(64)
_REMEMBERED = 64  # keys, at each place that calls

KEYED: dict[int, Kernel] = {}


def _intrinsic(function_for: Callable[..., Any], outputs: int) -> Any:
    """`(array, start, key, inputs)` calls the C function that `function_for(context, builder, its type, key)` gives."""

    @intrinsic
    def call(_: Any, array: Any, start: Any, key: Any, inputs: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            packed = builder.gep(context.make_array(array)(context, builder, arguments[0]).data, [arguments[1]])
            out = cgutils.alloca_once(builder, _DOUBLE, outputs)
            given = [packed, out, *cgutils.unpack_tuple(builder, arguments[3])]
            kind = ir.FunctionType(ir.VoidType(), [each.type for each in given])
            builder.call(function_for(context, builder, kind, arguments[2]), given)
            values = [builder.load(builder.gep(out, [ir.IntType(32)(k)])) for k in range(outputs)]
            return context.make_tuple(builder, signature.return_type, values)

        result = types.UniTuple(types.float64, outputs)
        return result(array, types.intp, types.int64, types.UniTuple(types.float64, len(inputs))), generate

    return call


def linked(example: Callable[[], Kernel], outputs: int) -> Any:
    """A numba intrinsic, for constants like the example's that are packed from `start` on. It needs no key."""

    @cache
    def library(codegen: Any) -> tuple[str, Any]:
        kernel = example()
        text = trace(kernel.formula, kernel.constants, kernel.inputs, 1)[0]
        made = codegen.create_library(name := f"binodal_{digest(text)}")
        made.add_llvm_module(llvm.parse_assembly(text + driver.for_linking(name, kernel.inputs, outputs)))
        made.finalize()
        return name, made

    def function_for(context: Any, builder: Any, kind: Any, key: Any) -> Any:
        name, code = library(context.codegen())
        context.add_linking_libs([code])
        return cgutils.get_or_insert_function(builder.module, kind, name)

    return _intrinsic(function_for, outputs)


def key_of(kernel: Kernel) -> int:
    """A number for its machine code, the same in every process. From now on this process can find it by that."""
    key = 2**48 + int(digest(kernel.formula.__qualname__, str(layout(kernel.constants)))[:12], 16)
    KEYED.setdefault(key, kernel)
    return key


@cache
def _record(key: int) -> Any:
    kernel = KEYED[key]
    return (ctypes.c_int64 * 2)(key, machine.c_function(kernel.formula, kernel.constants, kernel.inputs))


def record_address(key: int) -> int:
    """Where the key stands, with the address of its C function after it; or 0 if this process has not met the key."""
    return ctypes.addressof(_record(key)) if key in KEYED else 0


def _record_for(context: Any, builder: Any, key: Any) -> Any:
    """Python is asked only the first time. No address is kept in an array, which may travel to another process."""
    pointer, module = _INTEGER.as_pointer(), builder.module
    known = cgutils.add_global_variable(module, ir.ArrayType(pointer, _REMEMBERED), module.get_unique_name("records"))
    known.linkage, known.initializer = "internal", known.type.pointee(None)
    place = builder.gep(known, [_INTEGER(0), builder.urem(key, _INTEGER(_REMEMBERED))])
    record = cgutils.alloca_once_value(builder, builder.load_atomic(place, "acquire", 8))
    is_known = cgutils.alloca_once_value(builder, cgutils.false_bit)
    with builder.if_then(cgutils.is_not_null(builder, builder.load(record))):
        builder.store(builder.icmp_signed("==", builder.load(builder.load(record)), key), is_known)
    with cgutils.if_unlikely(builder, builder.not_(builder.load(is_known))):
        python = context.get_python_api(builder)
        lock = python.gil_ensure()
        ask, number = python.unserialize(python.serialize_object(record_address)), python.long_from_longlong(key)
        answer = python.call_function_objargs(ask, [number])
        builder.store(pointer(None), record)
        with builder.if_then(cgutils.is_not_null(builder, answer)):
            builder.store(builder.inttoptr(python.long_as_longlong(answer), pointer), record)
        for each in (ask, number, answer):
            python.decref(each)
        python.gil_release(lock)
        builder.store_atomic(builder.load(record), place, "release", 8)
    return builder.load(record)


def by_key(outputs: int, unknown: str) -> Any:
    """A numba intrinsic for the kernel of any `key_of`. For another key it raises, with the message `unknown`."""

    def function_for(context: Any, builder: Any, kind: Any, key: Any) -> Any:
        record = _record_for(context, builder, key)
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, record)):
            context.call_conv.return_user_exc(builder, ValueError, (unknown,))
        return builder.inttoptr(builder.load(builder.gep(record, [_INTEGER(1)])), kind.as_pointer())

    return _intrinsic(function_for, outputs)
