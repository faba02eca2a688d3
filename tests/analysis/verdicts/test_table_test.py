import numpy as np
import pytest
from scipy import stats

from feasopt.analysis.published import papers
from feasopt.analysis.runs.summary import statistics
from feasopt.analysis.verdicts import table_test


def judged(theirs, pools, left_out=("std",), resample=True):
    rows = []
    for k, (paper, pool) in enumerate(zip(theirs, pools, strict=True)):
        printed = {("sr", "g07", name): f"{v:.3f}" for name, v in statistics(paper).items()}
        row = papers.row(printed, "sr", "g07").without(left_out)
        rows.append(table_test.judge_row(pool, row, str(k), resample))
    return table_test.judge_table(rows, tables=5000)


@pytest.mark.parametrize("left_out", [["std"], ["std", "median", "worst"]])
def test_one_failure_in_the_paper_and_none_in_a_small_pool_is_no_alarm(left_out):
    paper, pool = np.append(np.full(29, 24.3062), 1024.3), np.full(30, 24.3062)
    assert judged([paper], [pool], left_out).p_value > 0.3


def test_a_table_shows_a_shift_that_is_too_small_for_its_cells():
    source = np.random.default_rng(3)
    theirs, pools = source.normal(size=(13, 30)), source.normal(size=(13, 200))
    assert not judged(theirs, pools).rejected
    assert judged(theirs + 0.3, pools).p_value < 0.01  # 1.5 standard errors of a mean


def test_the_order_of_the_runs_makes_no_difference():
    theirs, pools = np.random.default_rng(4).lognormal(size=(2, 3, 30))
    assert judged(theirs, pools) == judged(theirs, np.sort(pools))


@pytest.mark.parametrize(("shift", "firm"), [(0, True), (0.35, False), (0.8, True)])
@pytest.mark.slow
def test_the_rejected_share_is_what_fresh_pools_give(shift, firm):
    source, runs = np.random.default_rng(5), np.arange(0.5, 30) / 30
    theirs = np.tile(stats.norm.ppf(runs) + shift, (6, 1))
    tests = [judged(theirs, source.normal(size=(6, 300))) for _ in range(12)]
    rejected = np.mean([test.rejected for test in tests])
    assert np.mean([test.rejected_share for test in tests]) == pytest.approx(rejected, abs=0.2)
    assert (rejected in (0, 1)) == firm == (np.mean([test.firm for test in tests]) > 0.5)


@pytest.mark.parametrize(
    ("ours", "samples", "theirs"),
    [(548, 10**8, 20), (104, 10**8, 0), (0, 10**8, 0), (26_962_043, 10**8, 270_079), (1, 1000, 20)],
)
def test_the_p_value_of_rho_is_scipys_exact_one(ours, samples, theirs):
    cell = table_test.judge_rho(ours, samples, theirs / 10**4, "")["rho"]
    counts = [[theirs, 10**6 - theirs], [ours, samples - ours]]
    exact = [stats.fisher_exact(counts, side).pvalue for side in ("less", "greater")]
    assert cell.tails == pytest.approx(exact, rel=1e-6)
    assert cell.outside != (cell.interval.low <= theirs / 10**4 <= cell.interval.high)


def test_with_the_largest_sample_rho_is_binomial():
    cell = table_test.judge_rho(54_800, 10**10, 0.002, "")["rho"]
    exact = stats.binomtest(20, 10**6, 5.48e-6, alternative="greater").pvalue
    assert cell.tails.worse == pytest.approx(exact, rel=0.05)
