"""Eight floats as one value, for rows too short for the compiler to vectorise by itself.

Arithmetic works lane by lane and rounds as it does on single floats, so results do not depend on
the processor. A comparison gives an integer with one bit per lane. For compiled code only.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from feasopt.compiling.jit import Floats, inline

WIDTH = 8
EVERY_LANE = 2**WIDTH - 1
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_I32, _I64 = ir.IntType(32), ir.IntType(64)


class _Lanes(types.Type):  # type: ignore[misc]
    pass


_LANES = _Lanes("lanes")
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


@inline
def padded(size: int) -> int:
    """The least length of whole lanes that holds `size` floats."""
    return (size + WIDTH - 1) // WIDTH * WIDTH


def _repeated(builder: Any, value: Any) -> Any:
    blank = ir.VectorType(value.type, WIDTH)(ir.Undefined)
    first = builder.insert_element(blank, value, _I32(0))
    return builder.shuffle_vector(first, blank, ir.VectorType(_I32, WIDTH)(None))


def _window(context: Any, builder: Any, signature: Any, arguments: Any) -> tuple[Any, Any]:
    """The address of `row[start]`, and which of the lanes from there lie within the row."""
    row = context.make_array(signature.args[0])(context, builder, arguments[0])
    address = builder.bitcast(builder.gep(row.data, [arguments[1]]), _VECTOR.as_pointer())
    left = _repeated(builder, builder.sub(row.nitems, arguments[1]))
    return address, builder.icmp_signed(">", left, left.type([_I64(k) for k in range(WIDTH)]))


def _masked(builder: Any, action: str, returns: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(returns, [argument.type for argument in arguments])
    name = f"llvm.masked.{action}.v{WIDTH}f64.p0"
    return builder.call(get_or_insert_function(builder.module, kind, name), arguments)


def _is_row(row: Any) -> bool:
    return bool(row.layout == "C" and row.dtype == types.float64)


@intrinsic  # type: ignore[untyped-decorator]
def load(typing_context: Any, row: Any, start: Any) -> Any:
    """`row[start : start + WIDTH]`, with zeros beyond the end of the row."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, within = _window(context, builder, signature, arguments)
        return _masked(builder, "load", _VECTOR, address, _I32(8), within, _VECTOR(None))

    return (_LANES(row, types.int64), generate) if _is_row(row) else None


@intrinsic  # type: ignore[untyped-decorator]
def load_padded(typing_context: Any, row: Any, start: Any) -> Any:
    """A quicker `load`, for a row that is known to be long enough."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_window(context, builder, signature, arguments)[0], align=8)

    return (_LANES(row, types.int64), generate) if _is_row(row) else None


@intrinsic  # type: ignore[untyped-decorator]
def store(typing_context: Any, row: Any, start: Any, lanes: Any) -> Any:
    """`row[start : start + WIDTH] = lanes`, as far as the row goes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address, within = _window(context, builder, signature, arguments)
        _masked(builder, "store", ir.VoidType(), arguments[2], address, _I32(8), within)

    return (types.void(row, types.int64, _LANES), generate) if _is_row(row) else None


@intrinsic  # type: ignore[untyped-decorator]
def store_padded(typing_context: Any, row: Any, start: Any, lanes: Any) -> Any:
    """A quicker `store`, for a row that is known to be long enough."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _window(context, builder, signature, arguments)[0], align=8)

    return (types.void(row, types.int64, _LANES), generate) if _is_row(row) else None


@intrinsic  # type: ignore[untyped-decorator]
def spread(typing_context: Any, value: Any) -> Any:
    """The same value in every lane."""
    return _LANES(types.float64), lambda _, builder, __, given: _repeated(builder, given[0])


@intrinsic  # type: ignore[untyped-decorator]
def clip(typing_context: Any, lanes: Any, low: Any, high: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes, low, high = arguments
        lanes = builder.select(builder.fcmp_ordered(">", lanes, low), lanes, low)
        return builder.select(builder.fcmp_ordered("<", lanes, high), lanes, high)

    return _LANES(_LANES, _LANES, _LANES), generate


@intrinsic  # type: ignore[untyped-decorator]
def how_many(typing_context: Any, comparison: Any) -> Any:
    """The number of lanes in which a comparison holds."""
    return types.int64(types.int64), lambda _, builder, __, given: builder.ctpop(given[0])


@inline
def copy_row(source: Floats, destination: Floats) -> None:
    for j in range(0, destination.size, WIDTH):
        store(destination, j, load(source, j))


def _define(function: Any, returns: Any, emit: Callable[..., Any]) -> None:
    type_callable(function)(lambda _: lambda a, b: returns if a == b == _LANES else None)
    lower_builtin(function, _Lanes, _Lanes)(lambda _, builder, __, given: emit(builder, *given))


def _comparison(sign: str) -> Callable[..., Any]:
    def emit(builder: Any, left: Any, right: Any) -> Any:
        holds = builder.fcmp_ordered(sign, left, right)
        return builder.zext(builder.bitcast(holds, ir.IntType(WIDTH)), _I64)

    return emit


_define(operator.add, _LANES, ir.IRBuilder.fadd)
_define(operator.sub, _LANES, ir.IRBuilder.fsub)
_define(operator.mul, _LANES, ir.IRBuilder.fmul)
_define(operator.truediv, _LANES, ir.IRBuilder.fdiv)
_define(operator.lt, types.int64, _comparison("<"))
_define(operator.le, types.int64, _comparison("<="))
