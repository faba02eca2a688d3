"""What the local stage adds, and what it must not take away."""

import runpy
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import ROOT, Spy

from feasopt import Problem, get_problem, minimize
from feasopt.algorithms.chde_sqp.neighbourhood import shortest_step

AWKWARD = runpy.run_path(str(ROOT / "benchmarks/awkward.py"))["AWKWARD"]
VESSEL = AWKWARD["mixed-integer"]


@pytest.mark.parametrize("name", ["g03", "g04", "g05", "g06", "g07", "g09", "g10", "g11"])
def test_a_smooth_problem_takes_few_evaluations_and_ends_strictly_feasible(name):
    result = minimize(name, max_evaluations=3000)
    assert result.violation == 0 and result.fun <= get_problem(name).best_known + 1e-4
    assert result.nfev == 3000


@pytest.mark.parametrize(("kind", "budget"), [("rugged", 40_000), ("stepped", 5000)])
@pytest.mark.slow
def test_the_global_stage_solves_what_has_no_useful_slope(kind, budget):
    case = AWKWARD[kind]

    def solved(best):
        return best.feasible and best.fun <= case.target

    problem = Problem(case.objective, case.bounds, case.inequalities)
    assert solved(minimize(problem, max_evaluations=budget, callback=solved))


def test_the_units_of_variables_objective_and_constraints_do_not_matter():
    units = np.array([1e-6, 1, 1e5, 1e3])
    result = minimize(
        lambda x: 1e-9 * VESSEL.objective(x / units),
        np.array(VESSEL.bounds) * units[:, None],
        inequalities=lambda x: np.multiply(VESSEL.inequalities(x / units), [1e-7, 1e6, 1e3]),
        max_evaluations=2000,
    )
    assert result.feasible and result.fun == pytest.approx(5885.33277e-9, rel=1e-7)


@pytest.mark.parametrize("integrality", [None, VESSEL.integrality])
def test_every_probe_counts_and_none_repeats_the_one_before(integrality):
    spy = Spy(VESSEL.objective, VESSEL.bounds, VESSEL.inequalities)
    result = minimize(spy.problem, max_evaluations=1500, integrality=integrality)
    assert len(spy.objective_at) == len(spy.constraints_at) == result.nfev == 1500
    assert np.diff(spy.points, axis=0).any(axis=1).all()


@pytest.mark.parametrize(("variables", "most"), [(2, 1_500), (50, 50_000)])
@pytest.mark.slow
def test_without_a_budget_it_stops_when_further_starts_agree(variables, most):
    """With many variables, each search is dear and fewer need agree."""
    weights = np.arange(1, variables + 1)
    result = minimize(
        lambda x: weights @ x**2, [(-5, 5)] * variables, inequalities=lambda x: 1 - x.sum()
    )
    assert result.feasible and result.fun == pytest.approx(1 / np.sum(1 / weights), rel=1e-7)
    assert result.nfev < most and "Further starts" in result.message


def test_it_stops_on_a_plateau_and_where_nothing_is_feasible():
    for inequality in (-1.0, 1.0):
        result = minimize(Problem(lambda x: 0.0, [(0, 1)], lambda x, g=inequality: g))
        assert "populations have ended" in result.message and result.feasible == (inequality < 0)


def test_threads_give_the_serial_results():
    def solve(seed):
        return minimize("g07", seed=seed, max_evaluations=600).x.tolist()

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(solve, range(8))) == list(map(solve, range(8)))


def test_the_shortest_step_reaches_the_corner_or_says_that_there_is_none():
    rows = np.array([[1.0, 0.0], [0.0, 2.0], [1.0, 1.0]])
    assert shortest_step(rows, np.array([3.0, 2.0, -9.0])) == pytest.approx([-3, -1])
    assert shortest_step(np.array([[1.0], [-1.0]]), np.array([1.0, 1.0])) is None
