"""A problem's functions as C function pointers: `int64 function(double *x, double *out)`.

Each writes its values to `out` and returns how many there are, or `RAISED`.
"""

import ctypes
from collections.abc import Callable
from functools import lru_cache, partial
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba import carray, types
from numba.core.errors import NumbaError
from numba.extending import is_jitted, overload

from feasopt.compiling.fingerprint import digest, source_digest
from feasopt.compiling.jit import Floats, cached
from feasopt.core.problem import ROLES, Problem
from feasopt.core.values import as_values, refuse_hidden_booleans
from feasopt.engine.run import MAX_CONSTRAINTS, RAISED

_SIGNATURE = types.int64(types.CPointer(types.float64), types.CPointer(types.float64))
_CALLBACK = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p)


def signal_pointer(action: Callable[[], None], on_error: Callable[[BaseException], None]) -> Any:
    """Return a pointer through which compiled code calls `action`, ignoring the arguments."""

    def callback(x: int, address: int) -> int:
        try:
            action()
        except BaseException as error:
            on_error(error)
        return 0

    return _CALLBACK(callback)


@lru_cache(maxsize=4096)  # a run passes the same few addresses again and again
def _array_at(address: int, size: int) -> Floats:
    doubles: Any = ctypes.c_double * size
    return np.frombuffer(doubles.from_address(address))


def python_pointer(problem: Problem, which: int, on_error: Callable[[BaseException], None]) -> Any:
    """Wrap any Python callable. No exception can cross C, so it is handed to `on_error`."""
    function: Any = problem.functions[which]
    role, own_copy = (
        ROLES[which],
        problem._rounded if problem.integrality.any() else np.ndarray.copy,
    )
    n, room = problem.lower.size, 1 if role == "objective" else MAX_CONSTRAINTS

    def callback(x: int, address: int) -> int:
        try:
            returned, out = function(own_copy(_array_at(x, n))), _array_at(address, room)
            if isinstance(returned, float):
                out[0] = returned
                return 1
            if (values := as_values(returned, role)).size <= room:
                out[: values.size] = values
            return values.size
        except BaseException as error:
            on_error(error)
            return RAISED

    return _CALLBACK(callback)


def _store(values: Any, out: Any) -> int:
    """Write a function's number or numbers to `out`, and return how many there are."""
    raise NotImplementedError("compiled code only")


@overload(_store)  # type: ignore[untyped-decorator]
def _store_for(values: Any, out: Any) -> Any:
    """Choose the compiled form of `_store` for this type of values."""

    def scalar(values: Any, out: Any) -> int:
        out[0] = values
        return 1

    def sequence(values: Any, out: Any) -> int:
        for k in range(min(len(values), MAX_CONSTRAINTS)):
            out[k] = values[k]
        return len(values)

    def mixed(values: Any, out: Any) -> int:
        return _store(np.array(values), out)

    real = (types.Float, types.Integer)
    if isinstance(values, real):
        return scalar
    if isinstance(values, types.Tuple) and all(isinstance(item, real) for item in values):
        return mixed
    return sequence if isinstance(getattr(values, "dtype", None), real) else None


# Templates, completed by `_compile`. They take these three as globals rather than from a
# closure, because numba cannot cache a closure over a compiled function.
FUNCTION: Any = None
N = 0
WHOLE: Any = ()


def _call_built_in(x: Any, out: Any) -> int:
    """Call a built-in formula, which never raises and never writes to `x`."""
    return _store(FUNCTION(carray(x, N)), out)


def _call_on_copy(x: Any, out: Any) -> int:
    """Call any compiled function on a rounded copy of `x`, and catch what it raises."""
    try:
        point = carray(x, N).copy()
        for j in WHOLE:
            point[j] = np.rint(point[j]) + 0.0
        return _store(FUNCTION(point), out)
    except Exception:
        return RAISED


@lru_cache(maxsize=256)
def _return_type(function: Any) -> Any:
    """Return numba's type of the function's value at a point, or None if it does not compile."""
    try:
        return function.typingctx.resolve_function_type(
            numba.typeof(function), (types.float64[::1],), {}
        ).return_type
    except (NumbaError, AttributeError):
        return None


def _is_built_in(function: Any) -> bool:
    return hasattr(function, "source_digest")


@lru_cache(maxsize=256)
def _compile(function: Any, n: Any, scalar: bool, whole: tuple[int, ...]) -> Any:
    """Compile a template around the function. Return its pointer, or None if that fails."""
    template = _call_built_in if _is_built_in(function) and not whole else _call_on_copy
    constants = {"FUNCTION": function, "N": n, "WHOLE": np.array(whole, dtype=np.int64)}
    entry = FunctionType(template.__code__, globals() | constants)
    compiler = partial(numba.cfunc, _SIGNATURE)
    if template is _call_built_in:
        key = digest(function.source_digest, function.__name__, source_digest(__file__))
        return cached(compiler, entry, key, error_model="numpy", forceinline=True).ctypes
    returns = _return_type(function)
    if returns is None or (scalar and not isinstance(returns, types.Number)):
        return None
    try:
        return compiler()(entry).ctypes
    except (NumbaError, AttributeError):
        return None


def compiled_pointer(function: Any, n: Any, scalar: bool, whole: tuple[int, ...] = ()) -> Any:
    """Wrap a function that numba has compiled, or return None to have Python call it.

    A plain function is never compiled behind its author's back: that would freeze the globals it
    reads and drop its index checks. `n` is the shape of x; `whole` lists the variables to round.
    """
    return _compile(function, n, scalar, whole) if is_jitted(function) else None


def compiled_pointer_for(problem: Problem, which: int) -> Any:
    """Return a pointer to one of a problem's functions, or None if Python must call it."""
    function: Any = problem.functions[which]
    is_users = is_jitted(function) and not _is_built_in(function)
    if is_users and isinstance(_return_type(function), types.List):
        lower, upper = np.nan_to_num([problem.lower, problem.upper], posinf=1.0, neginf=-1.0)
        centre = np.clip(lower / 2 + upper / 2, problem.lower, problem.upper)
        refuse_hidden_booleans(function.py_func, ROLES[which], problem._rounded(centre))
    whole = tuple(np.flatnonzero(problem.integrality).tolist())
    return compiled_pointer(function, problem.lower.size, ROLES[which] == "objective", whole)
