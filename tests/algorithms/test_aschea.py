import numpy as np
import pytest

from feasopt import minimize
from feasopt.algorithms.aschea.algorithm import pick_mate
from feasopt.algorithms.aschea.penalties import penalise
from feasopt.algorithms.aschea.segregation import niches, select_survivors


def survivors(x, feasible, reserved, radius):
    """Three of five candidates, which come best first."""
    chosen, spacing = np.empty(3, np.int64), niches(np.zeros(1), np.full(1, 10.0), 3, 5)
    x, feasible = np.array(x, float)[:, None], np.array(feasible, bool)
    select_survivors(x, feasible, np.arange(5), reserved, radius, 1, spacing, chosen)
    return chosen.tolist()


def test_places_are_reserved_for_the_feasible():
    assert survivors(range(5), [0, 0, 0, 1, 1], reserved=1, radius=0.0) == [3, 0, 1]


def test_clearing_passes_over_a_neighbour_unless_places_are_left():
    assert survivors([0, 0.5, 5, 5.5, 9], [1] * 5, reserved=0, radius=0.1) == [0, 2, 4]
    assert survivors([0, 0.5, 5, 5.5, 5.6], [1] * 5, reserved=0, radius=0.1) == [0, 2, 1]


def test_seduction_pairs_a_feasible_parent_with_an_infeasible_one(rng):
    feasible = np.array([True, True, False])
    assert {pick_mate(rng, feasible, 0, True) for _ in range(50)} == {2}
    assert {pick_mate(rng, feasible, 0, False) for _ in range(50)} == {0, 1, 2}


def test_each_constraint_has_its_own_coefficient_and_slack():
    values, fitness, feasible = np.array([[-1, 2.0], [0.25, 1.5]]), np.empty(2), np.empty(2, bool)
    penalise(np.ones(2), values, np.array([0, 0.5]), np.array([10, 100.0]), fitness, feasible)
    assert fitness.tolist() == [1, 121] and feasible.tolist() == [True, False]


def test_feasibility_is_judged_at_the_stated_tolerance_not_the_current_one():
    assert not minimize("g13", "aschea", max_evaluations=20_000, tolerance_factor=1).feasible


def test_the_shrinking_tolerance_and_adaptive_penalty_reach_the_optimum():
    result = minimize("g11", "aschea", seed=0)
    assert result.feasible and result.fun == pytest.approx(0.75, abs=0.005)  # the published 0.75
