"""The ways this package compiles a function. None uses fast-math: NaN keeps its meaning."""

from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar

import numba
import numpy as np
from numpy.typing import NDArray

from feasopt.fingerprint import source_digest

Floats = NDArray[np.float64]
Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

# Division by zero gives inf or NaN, as in numpy. A helper cannot allocate, which spares it
# numba's atomic reference counting of every array view.
_HELPER = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def inline(function: Function) -> Function:
    """A small helper, merged into its caller."""
    return numba.njit(forceinline=True, **_HELPER)(function)


def helper(function: Function) -> Function:
    """A larger helper, compiled once however many places call it."""
    return numba.njit(**_HELPER)(function)


def allocating(function: Function) -> Function:
    """A helper that creates arrays, and so stays out of the innermost loops."""
    return numba.njit(error_model="numpy", no_cfunc_wrapper=True, _nrt=True)(function)


def formula(function: Function) -> Function:
    """A function of a built-in problem: it never raises, and never writes to its argument."""
    compiled = numba.njit(forceinline=True, error_model="numpy")(function)
    compiled.source_digest = source_digest(function.__code__.co_filename)
    return compiled


def kernel(function: Function) -> Function:
    """An entry point: it may allocate, releases the GIL, and is cached on disk."""
    key = source_digest(function.__code__.co_filename)
    return cached(numba.njit, function, key, nogil=True, error_model="numpy")


def cached(compiler: Callable[..., Any], function: Any, key: str, **options: Any) -> Any:
    """Compile `function` with a disk cache of its own for each `key`.

    numba names a cache file after the function, so a new name is a new cache.
    """
    renamed = FunctionType(function.__code__, function.__globals__)
    renamed.__qualname__ = f"{function.__name__}_{key}"
    try:
        return compiler(cache=True, **options)(renamed)
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        return compiler(**options)(renamed)
