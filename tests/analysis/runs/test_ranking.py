"""The order of runs, the rule for ties and the ranks, on hand-made runs."""

import math

import numpy as np
import pandas as pd
import pytest

from feasopt.analysis.runs import ranking


def runs_of(objectives, violations=0.0, optimum=None):
    runs = pd.DataFrame({"objective": objectives, "violation": violations}, dtype=float)
    runs = runs.assign(feasible=runs.violation == 0, seed=runs.index)
    if optimum is not None:
        runs["error"] = (runs.objective - optimum).where(runs.feasible, math.inf)
    return runs


def named(problem="p", **runs):
    return pd.concat(own.assign(algorithm=name, problem=problem) for name, own in runs.items())


def test_runs_are_ordered_by_the_three_rules():
    runs = runs_of([5, 3, -9, -1, -20, math.nan], [0, 0, 2, 1e-30, math.inf, math.inf])
    assert ranking.places(ranking.standings(runs)).tolist() == [1, 0, 3, 2, 4, 4]


def test_of_infeasible_runs_the_less_violating_win_whatever_their_objective():
    assert ranking.rank_test(runs_of([9] * 5, 1), runs_of([0] * 5, 2)) == (2 / 252, 1)


@pytest.mark.parametrize(
    ("lower", "higher", "optimum", "tie"),
    [
        (5, 5 + 5e-9, 5, True),
        (5, 5 + 2e-8, 5, False),
        (5.000000004999, 5.000000005001, None, True),  # rounding would part these
        (-30665.5386, -30665.5385, None, False),  # a success and a failure on g04
        (1e9, 1e9 + 1, 1e9, False),
        (1e9, 1e9 + 1e-4, 1e9, True),
        (1e-12, 1.001e-12, None, False),
        (1e-30, 1e-10, 0, True),
        (1e-30, 1e-7, 0, False),
        (-4.75, -4.5, -4, False),  # both beat the best known value
    ],
)
def test_the_rule_for_ties(lower, higher, optimum, tie):
    first, second = (runs_of([value] * 3, optimum=optimum) for value in (lower, higher))
    assert ranking.rank_test(first, second).chance == (0.5 if tie else 1)


def test_a_chain_of_small_steps_is_not_one_tie():
    runs = runs_of(5 + 6e-9 * np.arange(4))
    assert ranking.places(ranking.standings(runs)).tolist() == [0, 0, 1, 1]


def test_holm():
    assert ranking.holm(np.array([0.04, 0.01, 0.03])) == pytest.approx([0.06, 0.03, 0.06])


def test_a_is_the_share_of_pairs_won_with_ties_halved():
    # Against 2, 3 and 4: 1 wins three pairs, 3 wins one and ties one, and 5 wins none.
    assert ranking.rank_test(runs_of([1, 3, 5, 5]), runs_of([2, 3, 4])).chance == 4.5 / 12


def test_ranks_follow_the_tests_and_not_the_mean_or_the_count_of_feasible_runs():
    runs = named(
        one_miss=runs_of([1] * 10, [0] * 9 + [1]),
        one_outlier=runs_of([2] * 9 + [1e6]),
        steady=runs_of([3] * 10),
        infeasible=runs_of([0] * 10, 0.5),
    )
    assert ranking.ranks(runs).loc["p"].tolist() == [1, 2, 3, 4]
    assert set(ranking.first_against_the_others(runs).outcome) == {"better"}


def test_friedmans_p_value():
    # With three algorithms p is exp(−χ²/2). The rank sums 5, 8 and 11 lie about 8, so χ² = 18/4.
    ranks = pd.DataFrame([[1, 2, 3], [1, 2, 3], [1, 3, 2], [2, 1, 3]])
    assert ranking.friedman(ranks) == pytest.approx(math.exp(-4.5 / 2))
    # The sums 2.5, 3.5 and 6 lie about 4, and the squared deviations of the ranks add up to 3.5.
    tied = pd.DataFrame([[1.5, 1.5, 3], [1, 2, 3]])
    assert ranking.friedman(tied) == pytest.approx(math.exp(-(2 * 6.5 / 3.5) / 2))
    assert ranking.friedman(pd.DataFrame([[2, 2, 2]] * 2)) == 1
    assert math.isnan(ranking.friedman(ranks[:1]))
