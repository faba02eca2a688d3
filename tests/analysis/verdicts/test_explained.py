"""The test of a table whose runs are ranked by the rules, and the test of a divisor."""

from dataclasses import replace

import numpy as np
import pytest

from feasopt.analysis.published import audit, papers
from feasopt.analysis.published.printed import Interval
from feasopt.analysis.verdicts import ranges, table_test
from feasopt.analysis.verdicts.controls import printed_like
from feasopt.analysis.verdicts.explained import deviations
from feasopt.analysis.verdicts.pool import Pool

LIKE = papers.row(papers.figures(), "chde", "g05")  # for its 30 runs and its digits


def runs(source, size, infeasible=0.45):
    """Infeasible runs have lower objectives than feasible ones, so the two rankings differ."""
    fails = source.random(size) < infeasible
    return Pool(source.lognormal(size=size) - 5 * fails, source.random(size) * fails)


def printed(pool):
    return printed_like(LIKE, pool, np.arange(30))


def test_the_worst_by_the_rules_is_the_most_infeasible_and_the_mean_covers_all():
    pool = Pool(np.array([1.0, 7, 3, 5]), np.array([0.2, 0, 0.1, 0]))
    figures = pool.figures(np.arange(4))
    assert [figures[name] for name in ("best", "median", "worst", "mean")] == [5, 5, 1, 4]


@pytest.mark.parametrize("statistic", ["best", "median", "worst"])
def test_without_infeasible_runs_the_rules_predict_what_the_objectives_do(statistic):
    pool = np.sort(np.random.default_rng(1).normal(size=1500))
    usual, by_rules = (ranges.predict(statistic, pool, 30, by_rules=each) for each in (False, True))
    assert by_rules.interval() == usual.interval()
    for value in usual.interval():
        figure = Interval(value, value)
        assert by_rules.tails(figure) == pytest.approx(usual.tails(figure))


def test_the_interval_of_a_worst_by_the_rules_holds_95_of_100_fresh_ones():
    source = np.random.default_rng(2)
    pool = Pool.of(*runs(source, 20_000))
    low, high = ranges.predict("worst", pool.objectives, 30, by_rules=True).interval()
    worsts = runs(source, 120_000).figures(np.arange(120_000).reshape(30, -1))["worst"]
    assert np.mean((low <= worsts) & (worsts <= high)) == pytest.approx(0.95, abs=0.02)


def test_an_infeasible_worst_below_all_our_runs_is_rare_but_not_impossible():
    pool = Pool.of(*runs(np.random.default_rng(3), 300))
    tails = ranges.predict("worst", pool.objectives, 30, by_rules=True).tails(Interval(-9, -9))
    assert tails.worse == 1 / 331


def test_a_table_that_is_ranked_by_the_rules_passes_only_when_read_so():
    source = np.random.default_rng(4)
    rows = [(printed(runs(source, 30)).without(["std"]), runs(source, 200)) for _ in range(6)]

    def p_value(read):
        tests = [
            table_test.judge_row(own.objectives, row, str(k), False, own.violations)
            for k, (row, pool) in enumerate(rows)
            for own in [read(pool)]
        ]
        return table_test.judge_table(tests, tables=5000).p_value

    assert p_value(lambda pool: pool) > 0.05
    assert p_value(lambda pool: Pool(pool.objectives)) < 0.01
    assert p_value(lambda pool: pool._replace(objectives=pool.objectives + 1)) < 0.01


@pytest.mark.parametrize("used", [29, 60])
def test_the_divisor_that_was_used_is_told_from_the_other(used):
    source, rows = np.random.default_rng(5), []
    pool = runs(source, 600, infeasible=0.1)
    true = deviations.true_rows(pool, LIKE, source, 40)
    by_chance = np.array([each.tails(29).two_sided for each in true])
    for _ in range(8):
        row = printed(runs(source, 30, infeasible=0.1))
        deviation = row.as_printed("std", row.values["std"].middle * (29 / used) ** 0.5)
        rows.append(replace(row, values={**row.values, "std": deviation}))
    predicted = deviations.predict(pool, rows, source)
    for divisor in (29, 60):
        tests = [{"std": deviations.judge(each, divisor, by_chance)} for each in predicted]
        assert table_test.judge_table(tests, ["std"], 5000).rejected == (divisor != used)


def test_some_deviations_are_too_small_only_if_the_runs_were_ranked_by_objective():
    assert audit.too_small_in_any_order() == ["g02", "g04", "g06", "g07", "g09"]
