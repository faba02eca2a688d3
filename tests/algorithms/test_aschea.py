import numpy as np
import pytest

from feasopt import Problem, minimize
from feasopt.algorithms.aschea.penalties import Penalties, penalise
from feasopt.algorithms.aschea.segregation import niches, select_survivors
from feasopt.algorithms.aschea.variation import pick_mate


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


def test_clearing_agrees_with_plain_distances():
    x, chosen = np.random.default_rng(0).uniform(0, 10, (300, 11)), np.empty(70, np.int64)
    spacing = niches(np.zeros(11), np.full(11, 10.0), 70, 300)
    cleared = select_survivors(x, np.ones(300, bool), np.arange(300), 0, 0.9, 2, spacing, chosen)
    expected = []
    for i in range(300):
        if len(expected) < 70 and (np.linalg.norm(x[expected] - x[i], axis=1) < 9).sum() < 2:
            expected.append(i)
    assert chosen.tolist() == expected and cleared == expected[-1] + 1 - 70 > 0


def test_seduction_pairs_a_feasible_parent_with_an_infeasible_one(rng):
    feasible = np.array([True, True, False])
    assert {pick_mate(rng, feasible, 0, True) for _ in range(50)} == {2}
    assert {pick_mate(rng, feasible, 0, False) for _ in range(50)} == {0, 1, 2}


def test_each_constraint_has_its_own_coefficient_and_slack():
    scores = np.array([[-1, 2.0], [0.25, 1.5], [1, 1]])
    fitness, feasible = np.empty(2), np.empty(2, bool)
    penalise(
        scores, Penalties(np.array([10, 100.0]), np.array([0, 0.5]), np.zeros(2)), fitness, feasible
    )
    assert fitness.tolist() == [1, 121] and feasible.tolist() == [True, False]


def test_an_undefined_objective_counts_as_the_worst_defined_one():
    scores = np.array([[-1, -1, 2, 3, np.inf], [1, 5, np.inf, np.inf, np.inf]])
    fitness, feasible = np.empty(5), np.empty(5, bool)
    penalise(scores, Penalties(np.array([10.0]), np.zeros(1), np.zeros(1)), fitness, feasible)
    assert fitness.tolist() == [1, 5, 25, 35, np.inf] and feasible.tolist() == [1, 1, 0, 0, 0]


def test_the_violation_guides_where_the_objective_is_undefined():
    ball = Problem(lambda x: np.nan if x @ x > 1 else x.sum(), [(-2, 2)] * 12, lambda x: x @ x - 1)
    assert minimize(ball, "aschea", max_evaluations=30_000).feasible


def test_each_equality_shrinks_to_its_own_tolerance():
    both = Problem(lambda x: -x.sum(), [(-1, 1)] * 2, equalities=lambda x: x)
    result = minimize(
        both, "aschea", max_evaluations=15_000, tolerance=[0.4, 0.1], tolerance_factor=1.2
    )
    assert result.feasible and result.x == pytest.approx([0.4, 0.1], abs=0.01)


def test_feasibility_is_judged_at_the_stated_tolerance_not_the_current_one():
    assert not minimize("g13", "aschea", max_evaluations=20_000, tolerance_factor=1).feasible


def test_the_shrinking_tolerance_and_adaptive_penalty_reach_the_optimum():
    result = minimize("g11", "aschea", seed=0)
    assert result.feasible and result.fun == pytest.approx(0.75, abs=0.005)  # the published 0.75
