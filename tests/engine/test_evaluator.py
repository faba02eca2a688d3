"""`run.evaluate`, as a search in Python sees it."""

import copy
import math
import multiprocessing
import pickle
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.pool import ThreadPool

import numpy as np
import pytest

from feasopt import Problem, get_problem, minimize
from feasopt.engine.evaluator import ROWS_PER_CALL


def partly_undefined(x):
    return math.nan if x[0] < 0.5 else x @ x


PROBLEMS = {
    "compiled": get_problem("g08"),
    "with equalities": get_problem("g11"),
    "in Python": Problem(
        partly_undefined, [(0, 3), (-2, 2)], lambda x: 1 - x.sum(), integrality=[False, True]
    ),
}


def sampling(size, as_matrix, answers):
    def search(run):
        while True:
            points = run.rng.uniform(run.lower, run.upper, (size, run.lower.size))
            if as_matrix:
                answers.extend(zip(*run.evaluate(points), strict=True))
            else:
                answers.extend([run.evaluate(x) for x in points])

    return search


def summary(result):
    return result.x.tolist(), result.fun, result.violation, result.nfev, result.trace, result.hits


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("size", [1, 7, 2 * ROWS_PER_CALL + 1])
@pytest.mark.parametrize("stop_at", [math.inf, 555])
def test_a_matrix_counts_as_its_rows_in_turn_until_the_run_ends_within_it(problem, size, stop_at):
    def outcome(as_matrix):
        answers, reports = [], []

        def callback(best):
            reports.append(summary(best))
            return best.nfev >= stop_at

        search = sampling(size, as_matrix, answers)
        result = minimize(PROBLEMS[problem], search, max_evaluations=1_200, callback=callback)
        assert result.nfev == (1_200 if stop_at == math.inf else 564)
        return answers, reports, summary(result)

    assert outcome(as_matrix=True) == outcome(as_matrix=False)


def test_a_seeded_search_has_the_bits_that_it_had_in_release_1_2_2():
    result = minimize("g04", sampling(7, False, []), seed=3, max_evaluations=2_000)
    assert result.fun == -30099.03197641125


def test_a_matrix_may_come_in_any_layout_and_better_compares_its_rows():
    rows = np.array([[0.0, 1.0], [1.0, 0.0], [1.0, 2.0]])

    def search(run):
        for form in (rows, rows.tolist(), np.asfortranarray(rows), rows.astype(int)):
            objectives, violations = run.evaluate(form)
            assert (objectives.tolist(), violations.tolist()) == ([1, 1, 3], [1, 0, 0])
        wins = run.better(run.evaluate(rows), run.evaluate(rows[[2, 2, 0]]))
        assert wins.tolist() == [False, True, True]
        assert [each.size for each in run.evaluate(rows[:0])] == [0, 0]

    assert minimize(sum, [(0, 2)] * 2, search, inequalities=lambda x: 1 - x[0]).nfev == 18


@pytest.mark.parametrize(
    ("points", "message", "evaluated"),
    [
        ([[0.5, 0.5], [0.5, 1.5], [0, 0]], r"x = \[0.5 1.5\], which is not a point of the box", 2),
        ([0.5, math.nan], r"x = \[0.5 nan\], which is not a point of the box", 1),
        ([[0.5] * 3] * 2, r"shape \(2, 3\).* give 2 numbers", 1),
        (0.5, r"shape \(\)", 1),
    ],
)
def test_what_is_no_point_of_the_box_is_refused_after_the_rows_before_it(
    points, message, evaluated
):
    with pytest.raises(ValueError, match=message) as caught:
        minimize(sum, [(0, 1)] * 2, lambda run: run.evaluate(points), x0=[1, 1])
    assert caught.value.best_so_far.nfev == evaluated


def test_an_exception_in_one_row_ends_the_matrix_there():
    seen = []

    def objective(x):
        seen.append(x[0])
        return 1 / float(x[0])

    with pytest.raises(ZeroDivisionError) as caught:
        minimize(objective, [(0, 9)], lambda run: run.evaluate([[2], [4], [0], [8]]))
    assert seen == [2, 4, 0] and caught.value.best_so_far.fun == 0.25


def test_a_search_that_swallows_the_problems_exception_still_ends_with_it():
    def search(run):
        for _ in range(3):
            with suppress(Exception):
                run.evaluate([0])
        pytest.fail("the search went on")

    with pytest.raises(ZeroDivisionError):
        minimize(lambda x: 1 / float(x[0]), [(0, 1)], search)


@pytest.mark.parametrize("name", PROBLEMS)
def test_evaluate_full_gives_the_problems_own_values_and_counts_as_evaluate_does(name):
    problem = PROBLEMS[name]
    points = np.random.default_rng(1).uniform(problem.lower, problem.upper, (30, 2))
    expected, answers = [problem.evaluate(x) for x in points], []

    def search(run):
        answers.extend(run.evaluate_full(x) for x in points[:10])
        answers.extend(zip(*run.evaluate_full(points[10:]), strict=True))
        shapes = [each.shape for each in run.evaluate_full(points[:0])]
        assert shapes == [(0,), (0, expected[0][1].size), (0, expected[0][2].size)]
        run.evaluate_full(points)

    full = minimize(problem, search, max_evaluations=35)
    np.testing.assert_equal(answers, expected)
    plain = minimize(problem, lambda run: run.evaluate([*points, *points]), max_evaluations=35)
    assert summary(full) == summary(plain) and full.constraint_calls == 35


@pytest.mark.parametrize(("given", "band"), [(None, 1e-4), (0, 0), ([0.5, 0.25], [0.5, 0.25])])
def test_the_tolerance_is_the_band_that_the_violation_uses(given, band):
    def search(run):
        assert np.array_equal(run.tolerance, band)
        _, _, h = run.evaluate_full([1, 1])
        assert run.evaluate([1, 1])[1] == (h - run.tolerance).sum()

    assert minimize(sum, [(0, 1)] * 2, search, equalities=lambda x: x, tolerance=given).nfev == 2


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ThreadPool])
@pytest.mark.parametrize("full", [False, True])
def test_threads_get_the_values_of_their_own_points_and_keep_to_the_budget(pool, full):
    calls = []

    def slow(value):
        time.sleep(1e-4)  # lets another thread in
        return value

    def search(run):
        def check(x):
            if full:
                f, (g,), _ = run.evaluate_full(x)
                assert (f, g) == (x[0], 0.5 - x[0])
            else:
                assert run.evaluate(x) == (x[0], max(0.5 - x[0], 0))

        with pool(4) as threads:
            while True:
                list(threads.map(check, run.rng.random((30, 1))))

    problem = Problem(lambda x: calls.append(x) or slow(x[0]), [(0, 1)], lambda x: slow(0.5 - x[0]))
    result = minimize(problem, search, max_evaluations=100)
    assert result.nfev == len(calls) == 100 and result.fun >= 0.5


def test_a_run_takes_no_evaluation_once_its_search_has_returned():
    kept, calls = [], []

    def search(run):
        kept.append(run)
        run.evaluate([0])

    minimize(lambda x: calls.append(x) or 0.0, [(0, 1)], search)
    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(kept[0].evaluate, [0]).exception() and len(calls) == 1


def test_evaluating_in_a_forked_process_fails_the_run_even_if_the_search_ignores_that():
    def search(run):
        run.evaluate([0])
        child = multiprocessing.get_context("fork").Process(target=run.evaluate, args=[[1]])
        child.start()
        child.join()

    with pytest.raises(ValueError, match=r"forked process.* Call run.evaluate in the process"):
        minimize(sum, [(0, 1)], search)


def test_the_problems_own_functions_may_fork():
    def objective(x):
        with multiprocessing.get_context("fork").Pool(1) as pool:
            return pool.apply(sum, [x])

    assert minimize(objective, [(0, 9)], lambda run: run.evaluate([[3], [2]])).fun == 2


def test_a_copy_counts_on_the_same_run_and_a_pickle_is_refused():
    def search(run):
        copy.copy(run).evaluate([3])
        copy.deepcopy({"run": run})["run"].evaluate([2])
        copy.deepcopy(run.evaluate)([1])
        for part in (run, run.evaluate):
            with pytest.raises(ValueError, match="another process cannot count"):
                pickle.dumps(part)

    result = minimize(sum, [(0, 9)], search)
    assert (result.nfev, result.fun) == (3, 1)
