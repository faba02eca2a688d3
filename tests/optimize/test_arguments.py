"""The arguments of `minimize`, for those who come from scipy."""

import pickle

import numba
import numpy as np
import pytest
from scipy.optimize import Bounds, NonlinearConstraint

from feasopt import Problem, minimize
from feasopt.engine.pointers import compiled_pointer_for

SQUARE = [(-2, 2)] * 2


def sphere(x, shift=0):
    return x @ x + shift


def solve(*arguments, **options):
    return minimize(*arguments, **{"algorithm": "chde", "max_evaluations": 200, **options})


@pytest.mark.slow
def test_every_way_to_write_the_call_is_the_same_run():
    problem, budget = Problem(sphere, SQUARE, args=3), {"max_evaluations": 200}
    results = [
        minimize(problem, "chde", **budget),
        minimize(problem=problem, algorithm="chde", **budget),
        minimize(sphere, "chde", bounds=SQUARE, args=(3,), **budget),
        minimize(sphere, SQUARE, (3,), algorithm="chde", **budget),
        minimize(sphere, SQUARE, "chde", args=(3,), **budget),
    ]
    assert len({result.fun for result in results}) == 1 and 3 < results[0].fun < 3.1


def test_constraints_beside_a_bare_objective():
    parts = {"inequalities": lambda x: 1 - x[0], "equalities": lambda x: x[1] - 0.5}
    result = minimize(sphere, SQUARE, **parts, max_evaluations=3000)
    assert result.success and result.fun == pytest.approx(1.25, abs=1e-3)


@pytest.mark.parametrize("kind", [np.int64, np.uint64, np.array])
def test_a_large_numpy_seed_keeps_its_last_bit(kind):
    given, same, other = (solve("g07", seed=s) for s in (kind(2**53 + 1), 2**53 + 1, 2**53))
    assert given.seed == 2**53 + 1 and given.x.tolist() == same.x.tolist() != other.x.tolist()


@pytest.mark.parametrize("source", [None, np.random.default_rng(1), np.random.RandomState(1)])
def test_a_drawn_seed_repeats_the_run(source):
    first, second = solve("g07", seed=source), solve("g07", seed=source)
    assert solve("g07", seed=first.seed).x.tolist() == first.x.tolist() != second.x.tolist()


def test_equal_generators_give_equal_runs():
    assert len({solve("g07", seed=np.random.default_rng(5)).fun for _ in range(2)}) == 1


@pytest.mark.slow
def test_a_compiled_function_stays_compiled_and_sees_whole_numbers():
    def cost(x):
        if x[0] != round(x[0]):
            raise ValueError("not whole")
        return (x[0] - 0.6) ** 2 + (x[1] - 0.6) ** 2

    plain, fast = (Problem(f, SQUARE, integrality=[1, 0]) for f in (cost, numba.njit(cost)))
    assert compiled_pointer_for(fast, 0)
    assert solve(plain).x.tolist() == solve(fast).x.tolist() == pytest.approx([1, 0.6], abs=0.2)


def test_integrality_beside_a_problem_leaves_the_problem_as_it_was():
    problem = Problem(lambda x: x[0], [(0.5, 3)])
    assert solve(problem, integrality=True).fun == 1 > solve(problem).fun


def test_a_search_keeps_the_keywords_that_it_declares():
    seen = {}

    def search(run, args=0, x0="mine", callback=1.5, progress=0, popsize=3):
        seen.update(args=args, x0=x0, callback=callback, progress=progress, popsize=popsize)
        run.evaluate([1, 1])

    given = {"args": 5, "x0": "corner", "callback": 2.5, "progress": 2, "popsize": 4}
    result = minimize(sphere, search, bounds=SQUARE, **given)
    assert seen == given and (result.fun, result.nfev) == (2, 1)
    assert "ended with evaluations to spare" in result.message


@pytest.mark.parametrize(("bounds", "least"), [(None, 0), (Bounds(1, np.inf), 3)])
def test_x0_tells_the_number_of_variables_where_the_bounds_do_not(bounds, least):
    result = minimize(sphere, bounds=bounds, x0=[2, 3, 4], max_evaluations=100)
    assert result.x.size == 3 and result.fun == pytest.approx(least, abs=1e-9)


@pytest.mark.parametrize(("x0", "message"), [(None, "give bounds"), ([np.inf], "must be finite")])
def test_without_bounds_a_finite_x0_is_needed(x0, message):
    with pytest.raises(ValueError, match=message):
        minimize(sphere, x0=x0)


def test_a_search_is_told_the_starting_point():
    result = minimize(sphere, SQUARE, lambda run: run.evaluate(run.x0 / 2), x0=[2, 0])
    assert (result.fun, result.nfev) == (1, 2)


def test_the_message_names_the_worst_constraints_as_they_were_given():
    rows = NonlinearConstraint(lambda x: [0, 9, 3], [-1, -1, 0], [1, 1, 0])
    result = solve(sphere, SQUARE, inequalities=lambda x: [-1, 5, 1], constraints=rows)
    assert not result.success and result.message == (
        "The budget of 200 evaluations is spent. No feasible point was found. Violated most at x: "
        "constraints[0][1] by 8, inequalities[1] by 5, constraints[0][2] by 3."
    )


def test_the_message_names_what_is_undefined():
    assert "objective is undefined" in solve(lambda x: np.nan, SQUARE).message
    assert (
        "equalities[0] is undefined" in solve(sphere, SQUARE, equalities=lambda x: np.nan).message
    )


def test_a_result_survives_pickling_and_shows_its_message():
    result = solve(sphere, SQUARE, callback=lambda best: None)
    again = pickle.loads(pickle.dumps(result))
    assert repr(again) == repr(result) and again.trace == result.trace
    assert again.success and result.message in repr(result)


def test_a_callback_in_scipys_keyword_form():
    result = solve(sphere, SQUARE, callback=lambda *, intermediate_result: True)
    assert result.nfev < 200


def test_the_progress_bar_reaches_the_end_beside_a_callback(capsys):
    seen = []
    result = solve("g08", max_evaluations=1005, progress=True, callback=seen.append)
    assert "1005/1005" in capsys.readouterr().err and seen[-1].nfev == result.nfev
    solve("g08")
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("keyword", "advice"),
    [
        ("maxiter", "max_evaluations"),
        ("popsize", "with chde, use population"),
        ("mutation", "f_min and f_max"),
        ("tol", "callback"),
        ("workers", "one at a time"),
        ("vectorized", "one at a time"),
        ("method", "use algorithm"),
        ("rng", "use seed"),
    ],
)
def test_a_scipy_keyword_that_we_lack_gets_advice(keyword, advice):
    with pytest.raises(ValueError, match=f"{keyword} is not supported: .*{advice}"):
        solve(sphere, SQUARE, **{keyword: 1})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"x0": [0, 3]}, r"x0\[1\] = 3.0 is outside its bounds \(-2.0, 2.0\)"),
        ({"x0": [0, np.nan]}, "outside"),
        ({"x0": [0]}, "1 values for 2 variables"),
        ({"x0": "middle"}, "x0 must be real numbers"),
        ({"bounds": SQUARE}, "given twice; a starting point is x0="),
        ({"callback": lambda x, convergence: None}, "one argument"),
        ({"callback": True}, "one argument"),
        ({"seed": np.True_}, "seed"),
        ({"tolerance": [0.1]}, "more than the equalities"),
        ({"tolerance": [0.1] * 3, "equalities": lambda x: x}, "3 values for 2 equalities"),
        ({"tolerance": [0.1, -1], "equalities": lambda x: x}, "tolerance"),
        ({"max_evaluation": 5}, "did you mean 'max_evaluations'"),
    ],
)
def test_a_bad_argument_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        solve(sphere, SQUARE, **options)


@pytest.mark.parametrize("part", ["inequalities", "equalities", "args"])
def test_a_problem_takes_no_further_parts(part):
    with pytest.raises(ValueError, match="has its own"):
        solve("g06", **{part: sphere})
