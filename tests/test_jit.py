"""Helpers that are linked into their callers, and the digests that key the cache."""

import inspect
import pickle
import sys

import numba
import numpy as np
import pytest

from feasopt import fingerprint, get_problem
from feasopt.algorithms import NAMES, get_algorithm
from feasopt.jit import helper


@helper
def affine(x, slope=2, offset=3):
    if slope == 0:
        raise ValueError("flat")
    return slope * x + offset


def test_a_helper_is_called_from_compiled_code_as_from_python():
    calls = numba.njit(lambda slope: (affine(1), affine(1, offset=5), affine(1, slope)))
    assert calls(4) == (5, 7, 7) == (affine(1), affine(1, offset=5), affine(1, 4))
    with pytest.raises(ValueError, match="flat"):
        calls(0)


def test_a_built_in_problem_can_be_pickled():
    problem = pickle.loads(pickle.dumps(get_problem("g11")))
    assert problem.functions[0](np.array([2.0, 4.0])) == 13


def reached_from(function, seen):
    """The function, and each function or method of this package that it names, at any depth."""
    if inspect.isclass(function):
        for method in filter(inspect.isfunction, vars(function).values()):
            reached_from(method, seen)
    function = getattr(function, "py_func", getattr(function, "_defn", function))
    ours = inspect.isfunction(function) and function.__module__.startswith("feasopt.")
    if ours and function not in seen:
        seen.add(function)
        for name in function.__code__.co_names:
            reached_from(function.__globals__.get(name), seen)
    return seen


@pytest.mark.parametrize("name", NAMES)
def test_the_digest_covers_every_file_that_a_search_calls_into(name):
    algorithm = get_algorithm(name)
    used = {sys.modules[f.__module__].__file__ for f in reached_from(algorithm.search, set())}
    assert len(used) > 2 and used <= set(map(str, fingerprint.source_files(algorithm.source)))


@pytest.mark.parametrize("line", ["from feasopt.algorithms.hm import search", "from .own import x"])
def test_the_digest_follows_packages_and_relative_imports(tmp_path, line):
    (tmp_path / "own.py").write_text("import feasopt.algorithms.hm")
    (tmp_path / "mine.py").write_text(line)
    files = fingerprint.source_files(tmp_path / "mine.py")
    assert fingerprint.PACKAGE / "algorithms" / "hm" / "boundary.py" in files
