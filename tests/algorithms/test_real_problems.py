"""Every algorithm, a user's own included, on the awkward problems that people really have."""

import math

import numpy as np
import pytest
from every_algorithm import ALGORITHMS
from scipy.optimize import NonlinearConstraint
from support import Spy

from feasopt import Problem, minimize

SQUARE = [(-2, 2)] * 2

pytestmark = pytest.mark.slow


def sphere(x):
    return float(x @ x)


@pytest.fixture(params=ALGORITHMS)
def name(request):
    return request.param


@pytest.fixture
def solve(name):
    return lambda problem, budget=600, **options: minimize(
        problem, ALGORITHMS[name], max_evaluations=budget, **options
    )


@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf])
def test_the_violation_guides_where_the_objective_is_undefined(solve, name, bad):
    def ball(outside):  # 2e-14 of the box
        box = [(-2, 2)] * 20
        return Problem(lambda x: x.sum() if x @ x <= 1 else outside, box, lambda x: x @ x - 1)

    def feasible(best):
        return best.feasible

    if name in ("aschea", "chde_sqp"):  # these weigh the objective's size against the violation
        result = solve(ball(bad), 10**5, callback=feasible)
        assert result.feasible and result.fun == result.x.sum()
    else:
        undefined, flat = (solve(ball(outside), 1500, callback=feasible) for outside in (bad, 9.0))
        assert undefined.violation == flat.violation < math.inf


def test_keep_feasible_spares_the_objective_and_costs_one_call_per_point(solve, name):
    calls = []

    def objective(x):
        assert x @ x <= 1
        return x.sum()

    def rows(x):
        calls.append(x)
        return [x @ x, 0]

    disc = NonlinearConstraint(rows, [-np.inf, 0], [1, 0], keep_feasible=True)
    result = solve(Problem(objective, SQUARE, constraints=disc))
    assert result.feasible and result.fun < -1
    assert name == "hm" or len(calls) == result.nfev  # HM's decoder calls constraints alone


@pytest.mark.parametrize("budget", [1, 300])
def test_the_starting_point_is_evaluated_first(solve, budget):
    spy = Spy(lambda x: float(x[0] != 0.25), SQUARE, lambda x: x[1])
    result = solve(spy.problem, budget, x0=[0.25, -1])
    assert spy.objective_at[0].tolist() == [0.25, -1] and result.fun == 0
    assert result.nfev <= budget


def test_the_search_goes_on_from_the_starting_point(solve, name):
    if name == "custom":
        pytest.skip("a user's search decides that for itself")
    spies = Spy(sphere, SQUARE), Spy(sphere, SQUARE)
    for spy, x0 in zip(spies, ([0.1, 0.1], [-0.1, -0.1]), strict=True):
        solve(spy.problem, 1500, x0=x0)
    assert spies[0].points[2:].tolist() != spies[1].points[2:].tolist()


def test_functions_see_whole_numbers_within_fractional_bounds(solve):
    spy = Spy(lambda x: x[1] - x[0], [(-1.5, 2.7), (0.5, 1), (3, 3)], lambda x: 0.6 - x[1])
    result = solve(spy.problem, integrality=[True, False, True], x0=[-1.5, 0.7, 3])
    points = np.array(spy.objective_at + spy.constraints_at)
    assert set(points[:, 0]) <= {-1, 0, 1, 2} and set(points[:, 2]) == {3}
    assert result.feasible and result.x[0] == 2 and result.fun == result.x[1] - 2


def test_each_equality_has_its_own_tolerance(solve):
    problem = Problem(np.sum, SQUARE, equalities=lambda x: x - 1)
    result = solve(problem, 3000, tolerance=[0.9, 0.3])
    assert result.feasible and result.x[0] >= 0.1 - 1e-15 and result.x[1] >= 0.7 - 1e-15
    assert result.fun == pytest.approx(0.8, abs=0.15)


def test_a_callback_sees_the_best_so_far_and_changes_nothing(solve):
    seen = []
    watched, alone = solve("g09", 3000, callback=seen.append), solve("g09", 3000)
    assert watched.x.tolist() == alone.x.tolist() == seen[-1].x.tolist()
    gaps = np.diff([0, *(best.nfev for best in seen)])
    assert gaps.min() > 0 and gaps.max() <= 200
    ranks = [(best.violation, best.fun) for best in seen]
    assert ranks == sorted(ranks, reverse=True)


@pytest.mark.parametrize("ending", [lambda: np.True_, lambda: next(iter(()))], ids=["true", "stop"])
def test_a_callback_ends_the_run(solve, ending):
    spy, seen = Spy(sphere, SQUARE), []
    result = solve(spy.problem, 10**6, callback=lambda best: seen.append(best) or ending())
    assert len(seen) == 1 and result.nfev == seen[0].nfev == len(spy.objective_at)
    assert result.success and result.fun == seen[0].fun and "callback" in result.message


@pytest.mark.parametrize("failing", ["objective", "constraint"])
def test_an_exception_carries_the_best_point_that_was_fully_evaluated(solve, failing):
    seen = []

    def fail_in(role):
        if role == failing and len(seen) == 7:
            raise KeyError(role)

    def objective(x):
        fail_in("objective")
        seen.append(sphere(x))
        return seen[-1]

    with pytest.raises(KeyError) as caught:
        solve(Problem(objective, SQUARE, lambda x: fail_in("constraint") or -1.0))
    best = caught.value.best_so_far
    assert best.fun == sphere(best.x) == min(seen)


def test_an_impossible_problem_costs_little_and_is_explained(solve, name):
    spy = Spy(sphere, SQUARE, lambda x: [-1, 3 + x[0]])
    result = solve(spy.problem, 100)
    assert len(spy.constraints_at) <= 101 and not result.success
    assert f"inequalities[1] by {3 + result.x[0]:.3g}." in result.message
    assert name != "hm" or ("reference" in result.message and "budget" in result.message)
