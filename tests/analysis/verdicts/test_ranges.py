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
        tails = ranges.predict(statistic, np.arange(5) - k + 0.5, 3).tails(Interval(0, 0))
        assert tails == pytest.approx((np.mean(below >= k), np.mean(below <= k)))


@pytest.mark.parametrize("statistic", STATISTICS)
def test_ties_are_no_evidence(statistic):
    value = Interval(0, 1e-6) if statistic == "std" else Interval(1, 1)
    tails = ranges.predict(statistic, np.ones(30), 30).tails(value)
    assert tails == pytest.approx((1, 1)) and tails.percentile == 50


@pytest.mark.parametrize("size", [30, 3000])
def test_the_range_of_a_mean_allows_for_the_size_of_the_pool(size):
    pool = np.random.default_rng(0).normal(size=size)
    reach = 1.96 * pool.std() * np.sqrt(1 / 30 + 1 / size)
    expected = pool.mean() - reach, pool.mean() + reach
    assert ranges.predict("mean", pool, 30).interval() == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("statistic", STATISTICS)
def test_a_value_is_rejected_exactly_when_it_is_outside_the_range(statistic):
    pool = np.random.default_rng(1).lognormal(size=1200)
    predicted = ranges.predict(statistic, pool, 30)
    low, high = predicted.interval()
    for value, inside in [(low, True), (high, True), (low - 1e-9, False), (high + 1e-9, False)]:
        tails = predicted.tails(Interval(value, value))
        assert (tails.two_sided >= 0.05) == (2.5 <= round(tails.percentile, 9) <= 97.5) == inside


@pytest.mark.parametrize("statistic", STATISTICS)
def test_the_range_holds_95_in_100_faithful_papers(statistic):
    source = np.random.default_rng(2)
    low, high = ranges.predict(statistic, source.exponential(size=20_000), 30).interval()
    figures = statistics(source.exponential(size=(30, 4000)))[statistic]
    assert 0.93 < np.mean((low <= figures) & (figures <= high)) < 0.98


def test_a_small_pool_cannot_bound_the_worst_or_prove_a_mean_very_rare():
    pool = np.linspace(0, 1, 100)
    assert ranges.predict("worst", pool, 30).interval().high == np.inf
    assert ranges.predict("mean", pool, 30).tails(Interval(99, 99)).better == 1 / 131


def test_only_the_pool_limits_how_rare_a_mean_can_be_called():
    predicted = ranges.predict("mean", np.linspace(0, 1, 5000), 30)
    assert predicted.tails(Interval(99, 99)).better == 1 / 5031


@pytest.mark.parametrize("statistic", STATISTICS)
def test_a_difference_in_the_last_bits_is_none(statistic):
    optimum = -0.09582504141803586
    pool = optimum + np.spacing(optimum) * np.random.default_rng(3).integers(2, 5, 1200)
    value = 3.26e-17 if statistic == "std" else optimum
    predicted = ranges.predict(statistic, pool, 30)
    assert predicted.tails(Interval(value, value)).two_sided == 1
    assert statistic != "std" or (predicted.interval() == (0, 0) and not statistics(pool)["std"])
