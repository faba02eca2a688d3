"""Helpers, linked into their callers or compiled plainly, and the digests that key the cache."""

import inspect
import pickle
import runpy
import subprocess
import sys

import numba
import numpy as np
import pytest
from support import ROOT

from feasopt import Problem, get_problem, minimize
from feasopt.algorithms import NAMES, get_algorithm
from feasopt.algorithms.hm import short_cuts
from feasopt.compiling import fingerprint, jit
from feasopt.compiling.jit import helper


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


def test_the_locked_numba_takes_the_short_cut():
    if f"numba=={numba.__version__}\n" not in (ROOT / "requirements.lock").read_text():
        pytest.skip("this is not the locked numba")
    assert isinstance(affine, jit._linking.Helper)


LATER_NUMBA = """
import sys, numba

numba.__version__ = "0.680.0"
compile_with = numba.jit

def documented_options_only(**options):
    assert set(options) <= {"nopython", "nogil", "cache", "error_model", "forceinline"}, options
    return compile_with(**options)

numba.jit = documented_options_only
from feasopt import minimize

assert "feasopt.compiling.linking" not in sys.modules
result = minimize("g11", "chde", seed=1, max_evaluations=3000)
print((result.x.tolist(), result.trace))
"""


@pytest.mark.slow
def test_a_later_numba_compiles_the_plain_way_to_the_same_bits():
    printed = subprocess.check_output([sys.executable, "-c", LATER_NUMBA], text=True)
    result = minimize("g11", "chde", seed=1, max_evaluations=3000)
    assert printed.strip() == repr((result.x.tolist(), result.trace))


@pytest.mark.parametrize("no_jit", [0, 1])
def test_the_plain_way_is_taken_when_the_short_cut_cannot_be_imported(monkeypatch, no_jit):
    monkeypatch.delitem(sys.modules, "feasopt.compiling.linking", raising=False)
    monkeypatch.delattr("numba.core.codegen.JITCodeLibrary", raising=False)
    monkeypatch.setattr(numba.config, "DISABLE_JIT", no_jit)
    plain = runpy.run_path(jit.__file__)
    compiled = plain["helper"](affine.py_func)
    assert type(compiled) is type(numba.njit(affine.py_func))
    assert compiled(1) == compiled.py_func(1) == plain["kernel"](affine.py_func)(1, 2, 3) == 5


@jit.formula
def as_an_array(x):
    return x - 1


def test_hm_does_without_its_sweep_if_a_formula_returns_no_tuple():
    problem = Problem(lambda x: -x[0], [(0, 2)], as_an_array)
    assert short_cuts.address(short_cuts.sweep, problem, 21) == 0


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
