"""A built-in problem's constraints at all places of a ray, in one loop that vectorises.

It gives the same bits as a call per place, which is how any other problem is measured.
"""

from functools import cache, partial
from types import FunctionType
from typing import Any

import numba
from numba import types
from numba.core import cgutils
from numba.core.errors import NumbaError
from numba.extending import intrinsic

from feasopt.algorithms.hm.ray import DIRECTION, LOWER, REFERENCE, UPPER, padded_places
from feasopt.algorithms.parts.lanes import WIDTH, padded
from feasopt.compiling.fingerprint import digest, source_digest
from feasopt.compiling.jit import Floats, cached, formula
from feasopt.core.problem import Problem

_POINTER = types.CPointer(types.float64)


@intrinsic(prefer_literal=True)  # type: ignore[untyped-decorator]
def _point(typing_context: Any, frame: Any, n: Any, t: Any) -> Any:
    """`ray.place`, written out for each coordinate so that the point can stay in registers."""
    kind = types.float64[::1]

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        size, t = n.literal_value, arguments[2]
        width = padded.py_func(size)  # type: ignore[attr-defined]
        data = cgutils.alloca_once(builder, t.type, size)
        for j in range(size):
            low, high, origin, direction = (
                builder.load(cgutils.gep(builder, arguments[0], row * width + j))
                for row in (LOWER, UPPER, REFERENCE, DIRECTION)
            )
            value = builder.fadd(origin, builder.fmul(t, direction))
            value = builder.select(builder.fcmp_ordered(">", value, low), value, low)
            value = builder.select(builder.fcmp_ordered("<", value, high), value, high)
            builder.store(value, cgutils.gep(builder, data, j))
        x, item = context.make_array(kind)(context, builder), context.get_constant(types.intp, 8)
        shape = [context.get_constant(types.intp, size)]
        context.populate_array(
            x, data=data, shape=shape, strides=[item], itemsize=item, meminfo=None
        )
        return x._getvalue()

    return kind(frame, n, t), generate


@intrinsic(prefer_literal=True)  # type: ignore[untyped-decorator]
def _store_column(typing_context: Any, table: Any, width: Any, k: Any, items: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        column = builder.gep(arguments[0], [arguments[2]])
        for c, item in enumerate(cgutils.unpack_tuple(builder, arguments[3])):
            value = context.cast(builder, item, items[c], types.float64)
            builder.store(value, cgutils.gep(builder, column, c * width.literal_value))

    return types.void(table, width, k, items), generate


@formula
def _none(x: Floats) -> tuple[()]:
    return ()


# A template, which `_compile` completes by giving it these as globals.
INEQUALITIES: Any = None
EQUALITIES: Any = None
PLACES: Any = None
N = COLUMNS = 0


def _sweep(frame: Any, values: Any) -> int:
    for k in range(COLUMNS - WIDTH):
        x = _point(frame, N, PLACES[k])
        _store_column(values, COLUMNS, k, INEQUALITIES(x) + EQUALITIES(x))
    return 0


@cache
def _compile(inequalities: Any, equalities: Any, n: int, pieces: int) -> Any:
    places = padded_places.py_func(pieces)  # type: ignore[attr-defined]
    constants = {"INEQUALITIES": inequalities, "EQUALITIES": equalities, "N": n}
    constants |= {"PLACES": places, "COLUMNS": places.size}
    entry = FunctionType(_sweep.__code__, globals() | constants)
    sources = [(part.source_digest, part.__name__) for part in (inequalities, equalities)]
    key = digest(sources, n, pieces, source_digest(__file__))
    compiler = partial(numba.cfunc, types.int64(_POINTER, _POINTER))
    try:
        return cached(compiler, entry, key, error_model="numpy", forceinline=True)
    except (NumbaError, AttributeError):  # a formula returns no tuple, or numba lacks `_getvalue`
        return None


def sweep_address(problem: Problem, pieces: int) -> int:
    """Of `int64 sweep(double *frame, double *values)`; 0 unless the constraints are formulas."""
    constraints = [function or _none for function in problem.functions[1:]]
    if problem.integrality.any() or not all(hasattr(f, "source_digest") for f in constraints):
        return 0
    sweep = _compile(*constraints, problem.lower.size, pieces)
    return int(sweep.address) if sweep else 0
