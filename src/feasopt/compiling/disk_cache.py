"""numba's disk cache, made to survive damaged files and a full disk.

numba trusts its files: one that is cut short raises in every later run, and garbled machine code
crashes or computes something else. So each function's files get a *seal*, a checksum in a file
beside them, and files that do not match it are removed before numba reads them.

There is no lock. A process that looks between another's writing and sealing removes sound files,
which costs a compilation and nothing else.

All this rests on two things that numba does not document: it names the files after the function,
and a dispatcher compiles through its method `compile`. `behaves_as_expected` tries both.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from numba.core.errors import NumbaError
from numba.extending import is_jitted

from feasopt.input_errors import InputError


class _Files:
    """The index, the machine code and the seal of one function."""

    def __init__(self, folder: str, name: str) -> None:
        self._folder, self._pattern = Path(folder), f"*{name}*.nb[ic]"
        self._seal = self._folder / f"{name}.seal"

    def _paths(self) -> list[Path]:
        return sorted(self._folder.glob(self._pattern))

    def _checksum(self) -> bytes:
        lines = (f"{hashlib.sha256(p.read_bytes()).hexdigest()}  {p.name}\n" for p in self._paths())
        return "".join(lines).encode()

    def are_sealed(self) -> bool:
        """Whether the files match the checksum that was stored beside them."""
        try:
            return self._seal.read_bytes() == self._checksum()
        except OSError:
            return False

    def _remove(self) -> None:
        """Remove all the files, since an index that stayed could name the wrong machine code."""
        for path in self._paths():
            try:
                path.unlink(missing_ok=True)
            except OSError as error:
                raise InputError(
                    f"numba's cache file {path} may be damaged, and cannot be removed "
                    f"({error.strerror}). Delete it, or set NUMBA_CACHE_DIR to a folder of your own"
                ) from None
        with suppress(OSError):
            self._seal.unlink()

    def guard(self, attempt: Callable[[], Any], *fallbacks: Callable[[], Any]) -> Any:
        """Call `attempt`, which loads or compiles and saves. If the cache fails, try the next."""
        if not self.are_sealed():
            self._remove()
        try:
            compiled = attempt()
        except NumbaError:  # the function is at fault
            raise
        except Exception:
            self._remove()
            if not fallbacks:
                raise
            return self.guard(*fallbacks)
        with suppress(OSError):
            if not self.are_sealed() and (checksum := self._checksum()):
                self._seal.write_bytes(checksum)
        return compiled


def compile_cached(compiler: Callable[..., Any], original: Any, name: str, **options: Any) -> Any:
    """Compile a function with a sealed disk cache, which it shares with others of the same `name`.

    `compiler` is `numba.jit`, or `numba.cfunc` with its signature.
    """
    function = FunctionType(original.__code__, original.__globals__)
    function.__qualname__ = name

    def build(cache: bool) -> Any:
        return compiler(cache=cache, **options)(function)

    try:
        probe = numba.njit(cache=True)(function)  # compiles nothing
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        return build(False)
    if not is_jitted(probe):  # NUMBA_DISABLE_JIT
        return build(False)
    files = _Files(probe.stats.cache_path, name)
    if compiler is not numba.jit:  # a cfunc is compiled at once
        return files.guard(partial(build, True), partial(build, False))

    dispatcher = build(True)
    unguarded = dispatcher.compile

    def guarded(signature: Any) -> Any:
        # One attempt may fail to load, and one to save. The dispatcher keeps what it could not
        # save, so the next attempt finds that in memory.
        return files.guard(*[partial(unguarded, signature)] * 3)

    dispatcher.compile = guarded
    return dispatcher


def behaves_as_expected() -> bool:
    """Whether sealing works with this numba, as tried on a small function."""
    name = f"trial_{numba.__version__}"
    with suppress(Exception):
        (trial := compile_cached(numba.jit, lambda: 0, name))()
        return _Files(trial.stats.cache_path, name).are_sealed()
    return False
