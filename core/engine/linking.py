"""A formula inside someone else's numba code. Its text is linked into theirs, so their cache holds it too."""

from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from binodal.core.engine import driver
from binodal.core.engine.cache import digest
from binodal.core.engine.kernel import Kernel
from binodal.core.engine.tracing import trace

_DOUBLE = ir.DoubleType()


def linked(example: Callable[[], Kernel], outputs: int) -> Any:
    """A numba intrinsic `(array, start, inputs)`, for constants like the example's that are packed from there on."""
    libraries: list[tuple[str, Any]] = []

    def library(context: Any) -> tuple[str, Any]:
        if not libraries:
            kernel = example()
            text = trace(kernel.formula, kernel.constants, kernel.inputs, 1)[0]
            name = f"binodal_{digest(text)}"
            made = context.codegen().create_library(name)
            made.add_llvm_module(llvm.parse_assembly(text + driver.for_linking(name, kernel.inputs, outputs)))
            made.finalize()
            libraries.append((name, made))
        return libraries[0]

    @intrinsic
    def call(_: Any, array: Any, start: Any, inputs: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            name, code = library(context)
            context.add_linking_libs([code])
            packed = builder.gep(context.make_array(array)(context, builder, arguments[0]).data, [arguments[1]])
            out = cgutils.alloca_once(builder, _DOUBLE, outputs)
            given = [packed, out, *cgutils.unpack_tuple(builder, arguments[2])]
            kind = ir.FunctionType(ir.VoidType(), [each.type for each in given])
            builder.call(cgutils.get_or_insert_function(builder.module, kind, name), given)
            values = [builder.load(builder.gep(out, [ir.IntType(32)(k)])) for k in range(outputs)]
            return context.make_tuple(builder, signature.return_type, values)

        result = types.UniTuple(types.float64, outputs)
        return result(array, types.intp, types.UniTuple(types.float64, len(inputs))), generate

    return call
