"""A damaged or unwritable cache of compiled code costs a compilation, and nothing else."""

import errno
import os
import runpy
import struct
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numba
import pytest

from feasopt.compiling import jit
from feasopt.compiling.jit import cached
from feasopt.input_errors import InputError

CONSTANT = 1234.5678


def shifted(x):
    return x + CONSTANT


def kernel():
    """Each is as new as in another process: all that it shares with the last is on the disk."""
    compiled = cached(numba.jit, shifted, "key")
    return compiled(1.0), bool(compiled.stats.cache_hits)


def cfunc():
    compiled = cached(partial(numba.cfunc, "float64(float64)"), shifted, "key")
    return compiled.ctypes(1.0), bool(compiled.cache_hits)


COMPILED, LOADED = (1 + CONSTANT, False), (1 + CONSTANT, True)
both_kinds = pytest.mark.parametrize("use", [kernel, cfunc])


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))


def damage(folder, suffix, change):
    (path,) = folder.rglob(f"*{suffix}")
    before = path.read_bytes()
    assert change(before) != before
    path.write_bytes(change(before))


def halved(data):
    return data[: len(data) // 2]


def with_another_constant(data):
    """numba loads this without complaint."""
    return data.replace(struct.pack("d", CONSTANT), struct.pack("d", 0.5))


def fail_with(number):
    def fail(*_, **__):
        raise OSError(number, os.strerror(number))

    return fail


@both_kinds
@pytest.mark.parametrize(
    ("suffix", "change"),
    [
        (".nbi", halved),
        (".nbi", lambda data: b""),
        (".nbc", halved),
        (".nbc", lambda data: bytes(len(data))),
        (".nbc", with_another_constant),
    ],
)
def test_a_damaged_file_is_compiled_again_and_repaired(tmp_path, use, suffix, change):
    assert use() == COMPILED
    damage(tmp_path, suffix, change)
    assert [use(), use()] == [COMPILED, LOADED]


@both_kinds
def test_a_file_that_was_damaged_before_it_was_sealed(tmp_path, monkeypatch, use):
    with monkeypatch.context() as patch:
        replace = os.replace
        patch.setattr(os, "replace", lambda new, old: (os.truncate(new, 20), replace(new, old)))
        assert use() == COMPILED
    assert use() == COMPILED
    use()
    assert use() == LOADED


@both_kinds
def test_a_full_disk_does_not_end_the_run(tmp_path, monkeypatch, use):
    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", fail_with(errno.ENOSPC))
        assert use() == COMPILED
    assert [use(), use()] == [COMPILED, LOADED]


@both_kinds
def test_threads_meet_the_same_damaged_file(tmp_path, use):
    use()
    damage(tmp_path, ".nbc", halved)
    together = threading.Barrier(4)
    with ThreadPoolExecutor(4) as pool:
        values = list(pool.map(lambda _: (together.wait(), use()[0])[1], range(4)))
    assert values == [1 + CONSTANT] * 4
    use()
    assert use() == LOADED


def test_a_damaged_file_that_cannot_be_removed_is_named(tmp_path, monkeypatch):
    kernel()
    damage(tmp_path, ".nbc", halved)
    monkeypatch.setattr(Path, "unlink", fail_with(errno.EPERM))
    with pytest.raises(InputError, match=r"shifted.*\.nbc may be damaged.*NUMBA_CACHE_DIR"):
        kernel()


def names_files_by_line(patch):
    patch.setattr("numba.core.caching.CacheImpl.get_filename_base", lambda *_: "line")


def bypasses_compile(patch):
    compile = numba.core.dispatcher.Dispatcher.compile
    patch.setattr(
        numba.core.dispatcher.Dispatcher,
        "_compile_for_args",
        lambda self, *values: compile(self, tuple(map(numba.typeof, values))),
    )


@pytest.mark.parametrize("change", [None, names_files_by_line, bypasses_compile])
def test_a_later_numba_has_a_cache_only_if_it_can_be_guarded(monkeypatch, change):
    monkeypatch.setattr(numba, "__version__", "0.680.0")
    if change:
        change(monkeypatch)
    cached = runpy.run_path(jit.__file__)["cached"]
    for key, constant, is_stored in [("a", 1, False), ("b", 2, False), ("a", 1, not change)]:
        template = type(shifted)(shifted.__code__, globals() | {"CONSTANT": constant})
        compiled = cached(numba.jit, template, key)
        assert (compiled(1), bool(compiled.stats.cache_hits)) == (1 + constant, is_stored)
