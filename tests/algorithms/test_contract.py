"""What every algorithm promises, a user's own included."""

import math

import numpy as np
import pytest
from every_algorithm import ALGORITHMS
from support import Spy

from feasopt import Problem, get_problem, minimize

BOX = [(-1, 2), (0.5, 0.75), (-30, 40)]

pytestmark = pytest.mark.slow


def sphere(x):
    return float(x @ x)


def half_space(x):
    return [1 - x[0] - x[1]]


@pytest.fixture(params=ALGORITHMS)
def name(request):
    return request.param


@pytest.fixture
def solve(name):
    extra = {"reference_samples": 2000} if name == "hm" else {}

    def solve(problem, budget=900, **options):
        return minimize(problem, ALGORITHMS[name], max_evaluations=budget, **options, **extra)

    return solve


def test_stays_in_the_box(solve):
    spy = Spy(lambda x: -x.sum(), BOX, half_space)  # the optimum is a corner
    solve(spy.problem, 2500)
    points = np.array(spy.objective_at + spy.constraints_at)
    assert (points >= spy.problem.lower).all() and (points <= spy.problem.upper).all()


@pytest.mark.parametrize("budget", [1, 2, 59, 61, 101, 457, 1003])
def test_spends_exactly_the_budget_by_an_outside_count(solve, name, budget):
    spy = Spy(sphere, BOX, half_space)
    result = solve(spy.problem, budget)
    counted = spy.objective_at if name == "hm" else spy.constraints_at
    assert result.nfev == len(counted) == budget >= len(spy.objective_at)
    assert result.constraint_calls == len(spy.constraints_at)


def test_reports_the_best_point_it_saw(solve):
    spy = Spy(sphere, BOX, half_space)
    result = solve(spy.problem)
    assert result.fun == min(sphere(x) for x in spy.objective_at if half_space(x)[0] <= 0)
    assert list(result.trace.values()) == sorted(result.trace.values(), reverse=True)
    assert result.trace[result.nfev] == result.fun


@pytest.mark.parametrize("problem", ["g05", "g06", "g09", "g11"])
def test_reported_values_are_those_of_the_reported_point(solve, problem):
    result = solve(problem, tolerance=1e-4)
    f, g, h = get_problem(problem).evaluate(result.x)
    assert result.fun == f
    assert result.violation == pytest.approx(np.maximum([*g, *abs(h) - 1e-4], 0).sum(), rel=1e-12)
    assert result.feasible == ((g <= 0).all() and (abs(h) <= 1e-4).all())
    assert result.maxcv == max(0, *g, *abs(h))


@pytest.mark.parametrize(
    ("bound", "quoted"),
    [((0, None), "0, None"), ((-math.inf, 2.5), "-inf, 2.5"), ((-1e308, 1e308), "-1e+308, 1e+308")],
)
def test_an_algorithm_that_needs_a_box_says_so(solve, name, bound, quoted):
    problem = Problem(lambda x: abs(x - 1).max(), [(0, 1), bound])
    if name == "chde_sqp":
        assert solve(problem).fun < 1e-3
    else:
        with pytest.raises(ValueError, match="needs a box") as caught:
            solve(problem)
        assert f"bounds[1] = ({quoted})" in str(caught.value)


@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf])
def test_an_undefined_objective_never_wins(solve, bad):
    result = solve(Problem(lambda x: bad if x[0] < 1 else sphere(x), BOX, half_space))
    assert result.feasible and result.x[0] >= 1 and math.isfinite(result.fun)


@pytest.mark.parametrize("bad", [math.nan, math.inf])
@pytest.mark.parametrize("kind", ["inequalities", "equalities"])
def test_an_undefined_constraint_never_wins(solve, kind, bad):
    result = solve(Problem(sphere, BOX, **{kind: lambda x: [0, bad if x[0] < 1 else 0]}))
    assert result.feasible and result.x[0] >= 1


def test_an_infeasible_point_beats_a_feasible_nan(solve, name):
    result = solve(Problem(lambda x: math.nan if x[0] <= 0 else 1.0, BOX, lambda x: x[0]))
    assert not result.feasible
    assert name == "hm" or result.fun == 1  # HM evaluates feasible points only


def test_maxcv_is_the_largest_violation_with_no_tolerance_taken_off(solve):
    def maxcv(g, h):
        return solve(Problem(sphere, BOX, lambda x: g, lambda x: h), 9, tolerance=0.5).maxcv

    assert [maxcv([-7, 0], -0.25), maxcv([1, 2], 1.5), maxcv(1, [0, -3])] == [0.25, 2, 3]
    assert maxcv(math.nan, 0) == math.inf


def test_nowhere_defined_is_not_feasible(solve):
    assert not solve(Problem(lambda x: math.nan, BOX)).feasible


def test_a_tiny_violation_is_not_feasible(solve):
    assert not solve(Problem(sphere, BOX, lambda x: 1e-200)).feasible


def test_contradictory_constraints_give_the_least_violating_point(solve):
    spy = Spy(sphere, [(-3, 3)], lambda x: [2 * (x[0] + 1), (1 - x[0]) ** 3])
    result = solve(spy.problem)
    seen = [max(2 * (x + 1), 0) + max((1 - x) ** 3, 0) for (x,) in spy.points]
    assert not result.feasible and result.violation == pytest.approx(min(seen))


@pytest.mark.parametrize("seed", [0, 1, 2**40])
def test_the_seed_decides_every_bit(solve, seed):
    first, again, other = (solve("g09", seed=s) for s in (seed, seed, seed + 1))
    assert first.x.tobytes() == again.x.tobytes() != other.x.tobytes()
    assert first.trace == again.trace


@pytest.mark.parametrize(
    ("problem", "optimum"),
    [
        (Problem(sphere, [(2, 2), (-1, 1)]), 4),
        (Problem(sphere, [(2, 2)], lambda x: []), 4),
        (Problem(sphere, [(-1, 3)], lambda x: 1 - x[0]), 1),
        (Problem(sphere, [(2, 2), (-1, 1)], lambda x: 0.5 - x[1]), 4.25),
    ],
    ids=["fixed variable", "a single point", "one variable", "fixed and constrained"],
)
def test_problems_as_people_write_them(solve, problem, optimum):
    result = solve(problem, 6000)
    assert result.feasible and result.fun == pytest.approx(optimum, abs=0.05)


def test_a_users_exception_arrives_as_itself_and_ends_the_run(solve):
    error, calls = KeyError("mine"), []

    def objective(x):
        calls.append(x)
        if len(calls) == 3:
            raise error
        return 0.0

    with pytest.raises(KeyError) as caught:
        solve(Problem(objective, BOX))
    assert caught.value is error and len(calls) == 3


def test_a_changing_constraint_count_is_refused(solve):
    with pytest.raises(ValueError, match="number of constraints changed"):
        solve(Problem(sphere, BOX, lambda x: [-1.0] * (1 if x[0] < 0.5 else 900)))
