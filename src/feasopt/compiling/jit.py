"""The ways this package compiles a function. None uses fast-math: NaN keeps its meaning."""

from collections.abc import Callable
from contextlib import suppress
from types import ModuleType
from typing import Any, TypeVar

import numba
import numpy as np
from numpy.typing import NDArray

from feasopt.compiling.disk_cache import behaves_as_expected, compile_cached
from feasopt.compiling.fingerprint import digest, source_digest

Floats = NDArray[np.float64]
Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

TESTED_ON = ("0.68",)  # series of numba
_IS_TESTED = ".".join(numba.__version__.split(".")[:2]) in TESTED_ON
_CAN_CACHE = _IS_TESTED or behaves_as_expected()

# Division by zero gives inf or NaN, as in numpy.
_OPTIONS = {"nopython": True, "error_model": "numpy"}


def _import_linking() -> ModuleType | None:
    """Return the module `linking` if it suits this numba. Without it, only compiling is slower."""
    if _IS_TESTED:
        with suppress(Exception):
            import feasopt.compiling.linking

            return feasopt.compiling.linking
    return None


_linking = _import_linking()


def _helper(function: Function, merged: bool, allocates: bool) -> Any:
    options = {**_OPTIONS, "forceinline": merged}
    if _linking:
        return _linking.helper(function, options, allocates)
    compiled = numba.jit(**options)(function)
    compiled.py_func = function  # under NUMBA_DISABLE_JIT, numba returns the bare function
    return compiled


def inline(function: Function) -> Function:
    """Compile a small helper, which is merged into its caller."""
    return _helper(function, merged=True, allocates=False)


def helper(function: Function) -> Function:
    """Compile a larger helper once, however many places call it."""
    return _helper(function, merged=False, allocates=False)


def allocating(function: Function) -> Function:
    """Compile a helper that creates arrays, and so belongs outside the innermost loops."""
    return _helper(function, merged=False, allocates=True)


def formula(function: Function) -> Function:
    """Compile a function of a built-in problem. It must not raise or write to its argument."""
    compiled = _helper(function, merged=True, allocates=True)
    compiled.source_digest = source_digest(function.__code__.co_filename)
    return compiled


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    key = source_digest(function.__code__.co_filename)
    options = _OPTIONS | (_linking.KERNEL_OPTIONS if _linking else {})
    return cached(numba.jit, function, key, nogil=True, **options)


def cached(compiler: Callable[..., Any], function: Any, key: str, **options: Any) -> Any:
    """Compile `function` with a disk cache of its own for each `key`, if this numba allows."""
    if not _CAN_CACHE:
        return compiler(**options)(function)
    name = f"{function.__name__}_{digest(key, bool(_linking))}"
    return compile_cached(compiler, function, name, **options)
