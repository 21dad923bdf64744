"""The machine code of primitives.py, as LLVM instructions."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from llvmlite import ir
from numba import float64, int64, types, void
from numba.core import cgutils
from numba.extending import intrinsic

from binodal.core import primitives
from binodal.core.compile import Piece
from binodal.core.primitives import LANES, TERMS


@intrinsic
def _bits(_: Any, x: Any) -> Any:
    return int64(float64), lambda context, builder, _, args: builder.bitcast(args[0], context.get_value_type(int64))


@intrinsic
def _from_bits(_: Any, n: Any) -> Any:
    return float64(int64), lambda context, builder, _, args: builder.bitcast(args[0], context.get_value_type(float64))


@intrinsic
def _fma(_: Any, a: Any, b: Any, c: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return _fused(builder, "f64", *args)

    return float64(float64, float64, float64), generate


def _fused(builder: Any, suffix: str, a: Any, b: Any, c: Any) -> Any:
    """Emit LLVM's multiply-add for floats ("f64") or vectors of them ("v4f64")."""
    signature = ir.FunctionType(a.type, [a.type] * 3)
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, f"llvm.fma.{suffix}"), [a, b, c])


@intrinsic
def _prefetch_line(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        element = builder.gep(context.make_array(array)(context, builder, args[0]).data, [args[1]])
        flag, address = ir.IntType(32), builder.bitcast(element, cgutils.voidptr_t)
        signature = ir.FunctionType(ir.VoidType(), [address.type, flag, flag, flag])
        function = cgutils.get_or_insert_function(builder.module, signature, "llvm.prefetch.p0")
        builder.call(function, [address, flag(0), flag(3), flag(1)])  # into every level of the data cache
        return context.get_dummy_value()

    return void(array, index), generate


_VECTOR, _INT = ir.VectorType(ir.DoubleType(), LANES), ir.IntType(32)


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    """array[index], as the first of a run of vectors."""
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), _VECTOR.as_pointer())


def _shuffle(builder: Any, first: Any, second: Any, lanes: Sequence[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(_INT, LANES)(list(lanes)))


def _evaluate(builder: Any, rows: Any, t: Any) -> Any:
    c = [builder.load(builder.gep(rows, [_INT(k)]), align=8) for k in range(TERMS)]
    x = builder.insert_element(_VECTOR(ir.Undefined), t, _INT(0))
    x = _shuffle(builder, x, x, [0] * LANES)
    return primitives.estrin(c, x, partial(_fused, builder, f"v{LANES}f64"), builder.fmul)


@intrinsic
def _polynomials(_: Any, table: Any, offset: Any, t: Any) -> Any:
    result = types.UniTuple(float64, LANES)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        values = _evaluate(builder, _address(context, builder, table, args[0], args[1]), args[2])
        return context.make_tuple(builder, result, [builder.extract_element(values, _INT(k)) for k in range(LANES)])

    return result(table, types.intp, float64), generate


@intrinsic
def _polynomials_for_four(_: Any, table: Any, offsets: Any, ts: Any, out: Any, places: Any) -> Any:
    """The results are transposed in registers."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        starts, locals_, targets = (cgutils.unpack_tuple(builder, args[k]) for k in (1, 2, 4))
        rows = [_address(context, builder, table, args[0], start) for start in starts]
        a, b, c, d = (_evaluate(builder, row, t) for row, t in zip(rows, locals_, strict=True))
        for k, target in enumerate(targets):
            pairs = [_shuffle(builder, *two, [k % 2, k % 2 + 4, k % 2 + 2, k % 2 + 6]) for two in ((a, b), (c, d))]
            lanes = [0, 1, 4, 5] if k < 2 else [2, 3, 6, 7]
            builder.store(
                _shuffle(builder, pairs[0], pairs[1], lanes), _address(context, builder, out, args[3], target), align=8
            )
        return context.get_dummy_value()

    indexes = types.UniTuple(types.intp, LANES)
    return types.void(table, indexes, types.UniTuple(float64, LANES), out, indexes), generate


TWINS = [
    Piece(primitives.bits, lambda x: _bits(x), True),
    Piece(primitives.from_bits, lambda n: _from_bits(n), True),
    Piece(primitives.fma, lambda a, b, c: _fma(a, b, c), True),
    Piece(primitives.prefetch_line, lambda array, index: _prefetch_line(array, index), True),
    Piece(primitives.polynomials, lambda table, offset, t: _polynomials(table, offset, t), True),
    Piece(
        primitives.polynomials_for_four,
        lambda table, offsets, ts, out, places: _polynomials_for_four(table, offsets, ts, out, places),
        True,
    ),
]
