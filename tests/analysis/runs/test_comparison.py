import math

import numpy as np
import pandas as pd
import pytest

from feasopt.analysis.runs import comparison, ranking
from feasopt.experiment.records import hit_column


def runs_of(objectives, algorithm="sr"):
    return pd.DataFrame({"objective": objectives, "algorithm": algorithm, "problem": "g07"})


def test_expected_running_time_counts_the_failures():
    runs = runs_of([0] * 3).assign(evaluations=1000, **{hit_column(1e-4): [100, 300, math.nan]})
    assert comparison.performance(runs).ert.item() == (100 + 300 + 1000) / 2


def test_the_lower_score_wins_a_duel():
    runs = pd.concat(
        [runs_of(np.arange(10), "a"), runs_of([math.inf] * 10, "b")], ignore_index=True
    )
    table = ranking.rank_tests(runs.assign(feasible=runs.objective < math.inf))
    assert (
        comparison.wins_draws_losses(table, "a", "b"),
        comparison.wins_draws_losses(table, "b", "a"),
    ) == (
        (1, 0, 0),
        (0, 0, 1),
    )


def test_the_interval_of_an_expected_running_time_is_that_of_a_mean():
    times = np.random.default_rng(0).normal(1000, 100, 400).round()
    runs = runs_of([0] * 400).assign(evaluations=5000, **{hit_column(1e-4): times})
    ert, *resampled = comparison.resampled_ert(runs)
    assert ert == pytest.approx(times.mean())
    assert comparison.central(np.array(resampled)) == pytest.approx((ert - 9.8, ert + 9.8), abs=1.5)
