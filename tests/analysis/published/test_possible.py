"""The bounds hold for all real numbers, and real numbers reach them."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
import scipy

from feasopt.analysis.published import audit, papers, possible
from feasopt.analysis.published.printed import Interval, Row
from feasopt.analysis.runs.summary import statistics

LOCATIONS = ("best", "worst", "median", "mean")


def exact(runs, **values):
    return Row(runs, {name: Interval(v - 1e-9, v + 1e-9) for name, v in values.items()})


def test_the_smallest_deviation_of_a_worked_case():
    row = exact(5, best=0, mean=3, median=1, worst=10)  # best done by 0, 1, 1, 3, 10
    assert possible.smallest_deviation(row) == pytest.approx(np.std([0, 1, 1, 3, 10], ddof=1))


@pytest.mark.parametrize("m", [2, 3, 4, 5, 6])
def test_the_bounds_are_those_of_a_search_of_all_samples_on_a_grid(m):
    grid = np.array(list(itertools.combinations_with_replacement(range(13), m)), float).T
    every, rng = statistics(grid), np.random.default_rng(m)
    for sample in rng.choice(np.flatnonzero(every["median"] % 1 == 0), 30):  # a median on the grid
        names = ["best", "worst", *(name for name in LOCATIONS[2:] if rng.random() < 0.7)]
        alike = np.all([np.isclose(every[name], every[name][sample]) for name in names], axis=0)
        row, found = exact(m, **{name: every[name][sample] for name in names}), every["std"][alike]
        least, most = possible.smallest_deviation(row), possible.greatest_deviation(row)
        assert least - 1e-6 <= found.min() <= np.sqrt(least**2 + 0.4)  # the grid's own coarseness
        assert most + 1e-6 >= found.max() >= 0.96 * most - 1e-6


def test_the_bounds_of_unranked_and_of_bounded_numbers_are_reached():
    row = replace(exact(5, best=4, median=0, worst=2, mean=4), ranked=False)
    least = np.std([4, 0, 2, 7, 7])
    assert possible.deviation_range(row) == pytest.approx((least, np.inf))
    row = replace(exact(5, mean=2), within=Interval(1, np.inf))
    assert possible.deviation_range(row).high == pytest.approx(np.std([1, 1, 1, 1, 6], ddof=1))


def thirty_numbers_with(best, median, mean, worst):
    """Sets of 30 numbers that have these statistics, and are spread as little or as much as can be.

    Besides the two ends and the two middle numbers, 13 lie on each side. For the least spread they
    keep as near to one level as their side allows. For the most, all but one are at a limit.
    """

    def around(level):
        lower, upper = np.clip(level, best, median), np.clip(level, median, worst)
        return np.array([best, *[lower] * 13, median, median, *[upper] * 13, worst])

    yield around(scipy.optimize.brentq(lambda level: around(level).mean() - mean, best, worst))
    for gap in np.linspace(0, min(median - best, worst - median), 41):
        below, above = median - gap, median + gap
        for low, high in itertools.product(range(1, 15), repeat=2):
            numbers = np.repeat([best, below, above, worst], [low, 15 - low, 15 - high, high])
            for free, limits in ((low, (best, below)), (29 - high, (above, worst))):
                moved = numbers + (np.arange(30) == free) * (30 * mean - numbers.sum())
                if free not in (14, 15) and limits[0] <= moved[free] <= limits[1]:
                    yield moved


@pytest.mark.parametrize("problem", ["g02", "g03", "g05", "g07", "g09", "g10", "g13"])
def test_the_bounds_on_a_published_deviation_are_reached_by_real_sets_of_30_numbers(problem):
    row = papers.row(papers.figures(), "chde", problem)
    printed = {name: row.values[name].middle for name in ("best", "median", "mean", "worst")}
    sets = np.array(list(thirty_numbers_with(**printed))).T
    for name, value in printed.items():
        assert statistics(sets)[name] == pytest.approx(value, rel=1e-9)
    stated = audit.deviations().set_index("problem").loc[problem]
    assert stated.low <= sets.std(axis=0).min() <= 1.02 * stated.low
    assert 0.98 * stated.high <= sets.std(axis=0, ddof=1).max() <= stated.high


def test_one_factor_would_make_all_of_chdes_deviations_possible():
    assert audit.common_factor() == pytest.approx((1.303, 1.416), abs=5e-4)


def test_a_coarse_mean_does_not_drown_fine_ends():
    ends = {"best": Interval(5e4, 5e4), "worst": Interval(5e4 + 2e-6, 5e4 + 2e-6)}
    row = Row(50, ends | {"mean": Interval(4e4, 6e4)})
    assert possible.greatest_deviation(row) == pytest.approx(1e-6 * np.sqrt(50 / 49), rel=1e-4)


def test_many_runs():
    row = exact(50_000, best=0, worst=1)
    assert possible.smallest_deviation(row) == pytest.approx(np.sqrt(0.5 / 49_999))
    assert possible.greatest_deviation(row) == pytest.approx(0.5, rel=1e-4)


@pytest.mark.parametrize(
    ("row", "statistic", "reason"),
    [
        (exact(30, best=2, worst=1, mean=1.5), "worst", "better than the best"),
        (exact(30, best=1, median=3, worst=2), "median", "worse than the worst"),
        (exact(5, best=0, median=9, worst=10, mean=5), "mean", "a mean from 5.6 to 7.6"),
        (exact(30, best=1, mean=0.5), "mean", "that best have a mean of at least 1"),
        (exact(30, median=0, mean=1, std=0.9), "std", "a deviation of at least"),
        (exact(4, best=0, mean=1, std=2.1), "std", "to 2"),
        (exact(3, best=0, worst=2, mean=1, std=1.1), "std", "from 0.8165 to 1"),
        (exact(2, best=0, worst=2, median=1.5), "median", "a median from 1 to 1"),
        (exact(2, median=1, mean=2), "mean", "that median have a mean from 1 to 1"),
        (exact(1, best=1, mean=2), "mean", "only one value"),
        (exact(1, std=1), "std", "no deviation"),
        (exact(30, std=-1), "std", "never negative"),
    ],
)
def test_each_kind_of_fault_is_found_and_explained(row, statistic, reason):
    faults = {name: allowed for name, (allowed, fits) in possible.ranges(row).items() if not fits}
    assert list(faults) == [statistic]
    assert reason in possible.reason(row, statistic, faults[statistic], 1)
