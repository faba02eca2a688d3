"""Each form in which a `Problem` can be written means what its author meant."""

import math
import pickle

import numba
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from feasopt import Problem, minimize

SQUARE = [(-2, 2)] * 2
NAN = math.nan


def first(x):
    return x[0]


def values(problem, x=(1.0, 2.0)):
    f, g, h = problem.evaluate(x)
    return f, g.tolist(), h.tolist()


@pytest.mark.parametrize(
    ("returned", "read"),
    [
        (np.ma.masked, [NAN]),
        (np.ma.array([1, 2], mask=[False, True]), [1, NAN]),
        ([np.ma.masked, 3.0], [NAN, 3]),
        ((np.ma.array([1.0, 2.0], mask=[True, False]),), [NAN, 2]),
        (np.ma.array([1.0, 2.0]), [1, 2]),
        ([1, np.array([2.0, 3.0]), np.float32(4)], [1, 2, 3, 4]),
        (pd.Series([1, 2]), [1, 2]),
    ],
)
def test_masked_values_are_undefined(returned, read):
    np.testing.assert_array_equal(values(Problem(first, SQUARE, lambda x: returned))[1], read)


def test_a_masked_objective_never_wins():
    result = minimize(lambda x: 1 + np.ma.sqrt(x[0]), [(-1, 1)], "chde", max_evaluations=1500)
    assert result.fun == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize(
    "returned",
    [[True, 1.0], (1.0, np.False_), [[1.0], [True]], np.array([True, 1.0], dtype=object), True],
)
@pytest.mark.parametrize("role", ["inequalities", "equalities"])
def test_a_boolean_is_refused_with_advice(role, returned):
    with pytest.raises(ValueError, match=rf"{role} must return real numbers.*1 - x\[0\]"):
        values(Problem(first, SQUARE, **{role: lambda x: returned}))


@pytest.mark.slow
@pytest.mark.parametrize(
    "constraint", [lambda x: (x[0] >= 1, x[1]), lambda x: [x[0] >= 1, x[1]]], ids=["tuple", "list"]
)
def test_a_boolean_in_a_compiled_function_is_refused(constraint):
    compiled = numba.njit(constraint)
    for given in (compiled, [compiled, first]):
        with pytest.raises(ValueError, match="got a boolean"):
            minimize(Problem(first, SQUARE, given), "chde", max_evaluations=9)


def test_lists_of_functions_are_joined_in_order():
    problem = Problem(first, SQUARE, [first, lambda x: 10 * x], (lambda x: x[1],))
    assert values(problem) == (1, [1, 10, 20], [2])


def test_functions_may_share_the_array_that_they_return():
    out = np.zeros(1)

    def writing(value):
        return lambda x: (out.fill(value), out)[1]

    borrowed = NonlinearConstraint(writing(5), -np.inf, 0)
    problem = Problem(
        writing(1), SQUARE, [writing(2), writing(3)], writing(4), constraints=borrowed
    )
    earlier = problem.evaluate([0, 0])
    assert values(problem) == (1, [2, 3, 5], [4]) and earlier[2].tolist() == [4]


@pytest.mark.parametrize(
    "bounds",
    [
        [(0, None), (None, 2)],
        np.array([(0, np.inf), (-np.inf, 2)]),
        Bounds([0, -np.inf], [np.inf, 2]),
        Bounds([0, None], [None, 2]),
    ],
)
def test_an_open_end_is_none_or_infinite(bounds):
    problem = Problem(first, bounds)
    assert (problem.lower.tolist(), problem.upper.tolist()) == ([0, -np.inf], [np.inf, 2])


def test_scipys_ineq_is_met_where_it_is_positive():
    ineq = {"type": "ineq", "fun": lambda x, c: x - c, "args": (5,), "jac": None}
    problem = Problem(first, SQUARE, constraints=[ineq, {"type": "eq", "fun": first}])
    assert values(problem) == (1, [4, 3], [1])


@pytest.mark.parametrize("args", [(3, 4), [3, 4]])
def test_args_reach_the_objective_and_the_functions_that_need_them(args):
    needs, has_default = (lambda x, a, b: a + b), (lambda x, k=7: k)
    problem = Problem(lambda x, a, b: a * b, SQUARE, [needs, has_default], needs, args=args)
    assert values(problem) == (12, [7, 7], [7])


@pytest.mark.parametrize("args", [7, [3, 4], np.array([3, 4])])
def test_a_single_argument_needs_no_tuple(args):
    assert values(Problem(lambda x, a: np.sum(a), SQUARE, args=args))[0] == 7


@pytest.mark.parametrize("columns", [["lower", "upper"], ["lb", "ub"], [0, 1]])
def test_bounds_from_a_table(columns):
    problem = Problem(first, pd.DataFrame([[1, 2], [-3, 4]], index=["a", "b"], columns=columns))
    assert (problem.lower.tolist(), problem.upper.tolist()) == ([1, -3], [2, 4])


@pytest.mark.parametrize(
    "constraint",
    [
        NonlinearConstraint(lambda x: x, -np.inf, 0, keep_feasible=[True, False]),
        LinearConstraint(-np.eye(2), 0, np.inf, keep_feasible=[True, False]),
        LinearConstraint(np.eye(2), [-9, 0], [0, 0], keep_feasible=True),  # not its equality
        Bounds(-9, [0, 0], keep_feasible=[True, False]),
    ],
)
def test_keep_feasible_holds_row_by_row(constraint):
    problem = Problem(first, SQUARE, constraints=constraint)
    assert values(problem, [-1, 1])[0] == -1
    assert math.isnan(values(problem, [1, -1])[0])


def test_a_constraints_values_are_not_carried_over_to_the_next_evaluation():
    counter = iter(range(1, 9))
    mixed = NonlinearConstraint(lambda x: [next(counter)] * 2, [0, -np.inf], [0, 0])
    problem = Problem(first, SQUARE, constraints=mixed)
    assert [values(problem), values(problem)] == [(1, [1], [1]), (1, [2], [2])]


def test_a_problem_can_be_pickled():
    line = LinearConstraint([[1, 1]], 0, 5, keep_feasible=True)
    problem = Problem(first, SQUARE, [first, first], constraints=line, integrality=True)
    assert values(pickle.loads(pickle.dumps(problem)), [0.8, 2]) == (1, [1, 1, -3, -2], [])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"constraints": first}, "<= 0, the opposite of scipy's 'ineq'"),
        ({"constraints": {"type": "ineqq", "fun": first}}, "did you mean 'ineq'"),
        ({"constraints": {"type": "eq", "fun": first, "arg": 1}}, "did you mean 'args'"),
        ({"constraints": NonlinearConstraint(first, [0, 0], 1)}, "1 values for 2 limits"),
        ({"constraints": NonlinearConstraint(first, [0, 0], [1] * 3)}, "differ in length"),
        ({"inequalities": [first, 3]}, "a function of x or a list of them"),
        ({"integrality": [True] * 3}, "each of 2 variables"),
        ({"integrality": [0, 2]}, "true or false"),
        ({"integrality": True, "bounds": [(0, 1), (0.2, 0.8)]}, r"bounds\[1\].*no whole number"),
        ({"bounds": pd.DataFrame(np.zeros((2, 3)))}, "pair per variable"),
    ],
)
def test_a_bad_problem_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        values(Problem(first, **{"bounds": SQUARE, **options}))
