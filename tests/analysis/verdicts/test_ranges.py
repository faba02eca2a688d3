from itertools import combinations

import numpy as np
import pytest

from feasopt.analysis.published.printed import Interval
from feasopt.analysis.runs.summary import STATISTICS, statistics
from feasopt.analysis.verdicts import ranges


@pytest.mark.parametrize(("statistic", "rank"), [("best", 1), ("median", 2), ("worst", 3)])
def test_order_statistic_tails_match_a_full_enumeration(statistic, rank):
    below = np.array([theirs[rank - 1] - (rank - 1) for theirs in combinations(range(8), 3)])
    for k in range(6):
        tails = ranges.tails(statistic, np.arange(5) - k + 0.5, Interval(0, 0), 3)
        assert tails == pytest.approx((np.mean(below >= k), np.mean(below <= k)))


@pytest.mark.parametrize("statistic", STATISTICS)
def test_ties_are_no_evidence(statistic):
    value = Interval(0, 1e-6) if statistic == "std" else Interval(1, 1)
    tails = ranges.tails(statistic, np.ones(30), value, 30)
    assert tails == pytest.approx((1, 1)) and tails.percentile == 50


@pytest.mark.parametrize("size", [30, 3000])
def test_the_range_of_a_mean_allows_for_the_size_of_the_pool(size):
    pool = np.random.default_rng(0).normal(size=size)
    reach = 1.96 * pool.std() * np.sqrt(1 / 30 + 1 / size)
    expected = pool.mean() - reach, pool.mean() + reach
    assert ranges.faithful_range("mean", pool, 30) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("statistic", STATISTICS)
def test_a_value_is_rejected_exactly_when_it_is_outside_the_range(statistic):
    pool = np.random.default_rng(1).lognormal(size=1200)
    low, high = ranges.faithful_range(statistic, pool, 30)
    for value, inside in [(low, True), (high, True), (low - 1e-9, False), (high + 1e-9, False)]:
        tails = ranges.tails(statistic, pool, Interval(value, value), 30)
        assert (tails.two_sided >= 0.05) == (2.5 <= round(tails.percentile, 9) <= 97.5) == inside


@pytest.mark.parametrize("statistic", STATISTICS)
def test_the_range_holds_95_in_100_faithful_papers(statistic):
    source = np.random.default_rng(2)
    low, high = ranges.faithful_range(statistic, source.exponential(size=20_000), 30)
    figures = statistics(source.exponential(size=(30, 4000)))[statistic]
    assert 0.93 < np.mean((low <= figures) & (figures <= high)) < 0.98


def test_a_small_pool_cannot_bound_the_worst_or_prove_a_mean_very_rare():
    pool = np.linspace(0, 1, 100)
    assert ranges.faithful_range("worst", pool, 30).high == np.inf
    assert ranges.tails("mean", pool, Interval(99, 99), 30).better == 1 / 131
