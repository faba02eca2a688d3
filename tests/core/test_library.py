"""`Problem` and `minimize` as their users meet them."""

import os
import signal
import subprocess
import sys
import threading
from importlib import metadata

import numba
import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

import feasopt
from feasopt import Problem, get_problem, minimize
from feasopt.engine.pointers import compiled_pointer

BOX = [(0, 1), (0, 2)]


def objective(x):
    return x[0] * x[0] + x[1] * x[1]


compiled_objective = numba.njit(objective)


@pytest.mark.slow
@pytest.mark.parametrize(
    "constraint",
    [
        lambda x: 1 - x[0] - x[1],
        lambda x: (1 - x[0] - x[1], -1),
        lambda x: [1 - x[0] - x[1], -1.0],
        lambda x: np.array([1 - x[0] - x[1]]),
    ],
    ids=["scalar", "mixed tuple", "list", "array"],
)
def test_compiled_and_plain_functions_give_the_same_bits(constraint):
    compiled = compiled_objective, numba.njit(constraint)
    assert compiled_pointer(compiled[0], 2, True) and compiled_pointer(compiled[1], 2, False)
    slow, fast = (
        minimize(Problem(f, BOX, g), "chde", max_evaluations=3000)
        for f, g in ((objective, constraint), compiled)
    )
    assert (slow.x == fast.x).all() and fast.fun == pytest.approx(0.5, abs=1e-3)


@pytest.mark.slow
def test_a_compiled_functions_exception_arrives_as_itself():
    @numba.njit
    def picky(x):
        if x[0] > 0.5:
            raise ZeroDivisionError("too far")
        return x[0]

    with pytest.raises(ZeroDivisionError, match="too far"):
        minimize(Problem(picky, BOX), "chde")


@pytest.mark.parametrize("wrap", [lambda f: f, numba.njit], ids=["plain", "compiled"])
@pytest.mark.slow
def test_a_function_that_writes_to_x_harms_nothing(wrap):
    def vandal(x):
        value = x[0]
        x[:] = 99.0
        return value

    result = minimize(Problem(wrap(vandal), BOX), "chde", max_evaluations=500)
    assert result.x[0] == result.fun


def test_a_function_may_itself_call_minimize():
    def outer(x):
        return minimize(Problem(lambda y: y[0] + x[0], [(1, 1)]), "ses", max_evaluations=2).fun

    assert minimize(Problem(outer, [(2, 2)]), "ses", max_evaluations=3).fun == 3


@pytest.mark.slow
@pytest.mark.parametrize(
    "problem", [get_problem("g02"), Problem(objective, BOX)], ids=["compiled", "plain"]
)
@pytest.mark.parametrize("algorithm", ["chde", "hm"])
def test_ctrl_c_ends_a_run_that_would_take_hours(problem, algorithm):
    minimize(problem, algorithm, max_evaluations=1)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        for _ in range(4):
            with pytest.raises(KeyboardInterrupt):
                threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
                minimize(problem, algorithm, max_evaluations=10**10)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, previous)


@pytest.mark.slow
@pytest.mark.parametrize(
    "constraints",
    [
        LinearConstraint([[1, 1]], 1, np.inf),
        LinearConstraint(sparse.csr_array([[1, 1], [1, -1]]), [1, 0], [3, 0]),
        [NonlinearConstraint(lambda x: -x.sum(), -np.inf, -1), Bounds(0.1, 5)],
        NonlinearConstraint(lambda x: [x.sum(), x.sum()], 1, 1),
    ],
)
def test_scipys_constraints(constraints):
    bounds = Bounds([0, 0], [1, 2])
    for result in (
        minimize(objective, bounds=bounds, constraints=constraints, max_evaluations=3000),
        minimize(Problem(objective, bounds, constraints), max_evaluations=3000),
    ):
        assert result.feasible and result.x == pytest.approx([0.5, 0.5], abs=2e-3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Problem(objective, [(1, 0)]), r"bounds\[0\] = \(1.0, 0.0\).*exceeds"),
        (lambda: Problem(objective, [(0, 1), (0, np.nan)]), r"bounds\[1\] = \(0, nan\).*None"),
        (lambda: Problem(objective, [(np.inf, None)]), r"\(inf, None\) hold no finite number"),
        (lambda: Problem(objective, (0, 1)), "pair per variable"),
        (lambda: Problem(objective, [(0, 1)] * 10_001), "the limit is"),
        (lambda: Problem([objective, objective], BOX), "one function"),
        (lambda: Problem(objective, BOX, constraints={"type": "eq"}), "LinearConstraint"),
        (lambda: Problem(objective, BOX, LinearConstraint([[1]], 0, 1)), "1 columns for 2"),
        (lambda: get_problem("g06").evaluate([1]), "2 variables"),
        (lambda: get_problem("g6"), "did you mean 'g06'"),
        (lambda: minimize("g06", "chdee"), "did you mean 'chde'"),
        (lambda: minimize("g06", "chde", populaton=9), "did you mean 'population'"),
        (lambda: minimize("g06", "chde", population=3), "population.*4, got 3"),
        (lambda: minimize("g06", "chde", repair="clipp"), "did you mean 'clip'"),
        (lambda: minimize("g06", "chde", f_min=1), "f_min = 1.0 exceeds"),
        (lambda: minimize("g06", "chde_plus", cr_max=0.1), "cr_min = 0.8 exceeds"),
        (lambda: minimize("g06", "sr", parents=201), "exceeds children"),
        (lambda: minimize("g06", seed=-1), "seed"),
        (lambda: minimize("g06", seed=1.5), "seed"),
        (lambda: minimize("g06", max_evaluations=0), "max_evaluations"),
        (lambda: minimize("g06", tolerance=np.nan), "tolerance"),
        (lambda: minimize("g06", bounds=BOX), "has its own"),
        (lambda: minimize(Problem(lambda x: None, BOX)), "real numbers, got None"),
        (lambda: minimize(Problem(lambda x: 1j, BOX)), "real numbers"),
        (lambda: minimize(Problem(lambda x: x, BOX)), "one number"),
        (lambda: minimize(Problem(numba.njit(lambda x: np.ones(99)), BOX)), "one number"),
        (lambda: minimize(Problem(objective, BOX, lambda x: x[0] > 1)), "real numbers"),
        (lambda: minimize(Problem(objective, BOX, lambda x: np.ones(10_001))), "the limit is"),
        (lambda: minimize("g06", lambda run: run.evaluate([0, 0])), "not a point of the box"),
        (lambda: minimize("g06", lambda run: None), "without calling"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_version_is_the_installed_one_and_need_not_exist(monkeypatch):
    installed = metadata.version
    assert feasopt.__version__ == installed("feasopt") and not hasattr(feasopt, "version")
    monkeypatch.setattr(metadata, "version", lambda name: installed(f"no-such-{name}"))
    assert feasopt.__version__ == "0+unknown"


@pytest.mark.slow
def test_the_optimisers_load_no_reporting_library():
    code = (
        "import sys, feasopt; feasopt.minimize('g06', 'chde', max_evaluations=9);"
        "assert not {'pandas', 'matplotlib', 'snakemake'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
