import numpy as np
import pandas as pd
import pytest
from support import ROOT

from feasopt.analysis.verdicts import controls, judge, ranges, stalls
from feasopt.analysis.verdicts.judge import (
    BETTER,
    CONSISTENT,
    IMPOSSIBLE,
    TOO_FEW,
    WORSE,
    Validation,
)
from feasopt.analysis.verdicts.reference import REFERENCE_RUNS, Reference

LIKE_SR = np.concatenate([[24.307], np.linspace(24.32, 24.42, 28), [24.642]])  # on g07


def judged(objectives, algorithm="sr", problem="g07"):
    return Validation(
        {(algorithm, problem): np.asarray(objectives)}, None, {algorithm: REFERENCE_RUNS}
    )


def cells_of(objectives, algorithm="sr", problem="g07"):
    names = {"algorithm": algorithm, "problem": problem, "feasible": np.isfinite(objectives)}
    runs = pd.DataFrame({"objective": objectives, **names})
    return judged(objectives, algorithm, problem).cells(runs).set_index("statistic")


@pytest.mark.parametrize(
    ("objectives", "verdict"),
    [(LIKE_SR, CONSISTENT), (LIKE_SR + 0.5, WORSE), (np.full(30, 24.3063), BETTER)],
)
def test_verdicts_have_a_direction(objectives, verdict):
    found = cells_of(objectives).verdict
    assert found["mean"] == verdict and found["median"] == "not published"


def test_better_means_larger_where_the_papers_maximise():
    mean = cells_of(np.linspace(-0.8036, -0.8026, 30), problem="g02").loc["mean"]
    assert (mean.verdict, mean.replicated) == (BETTER, pytest.approx(0.8031, rel=1e-12))
    assert float(mean.published) < mean.low < 0.8031 < mean.high and mean.percentile < 2.5


def test_an_unreached_best_is_said_although_few_runs_cannot_reject_it():
    best = cells_of(LIKE_SR + 0.01).loc["best"]
    assert best.verdict == CONSISTENT and not best.best_reached


def test_infeasible_runs_are_left_out_and_none_feasible_is_worse():
    mixed = cells_of(np.append(LIKE_SR, np.inf)).loc["best"]
    assert (mixed.replicated, mixed.runs, mixed.feasible_runs) == (24.307, 31, 30)
    assert cells_of(np.full(30, np.inf)).verdict["best"] == WORSE


def test_an_impossible_deviation_stays_so_and_is_tested_as_conjectured():
    pool = np.random.default_rng(0).normal(size=1000)
    for deviation, verdict in [(176.761, BETTER), (176.761 * 2**0.5, CONSISTENT)]:
        std = cells_of(deviation * pool, "chde").loc["std"]
        assert (std.verdict, std.conjectured_verdict) == (IMPOSSIBLE, verdict)


@pytest.mark.parametrize(("count", "verdict"), [(5100, CONSISTENT), (4000, WORSE), (6000, BETTER)])
def test_rho_is_a_binomial_count_and_descriptors_are_counted_apart(count, verdict):
    rho = pd.DataFrame({"problem": ["g09"], "samples": 10**6, "feasible": count})
    runs = pd.DataFrame(columns=["algorithm", "problem"])
    cells = Validation({}, rho, {"problem": REFERENCE_RUNS}).cells(runs, rho)
    assert cells.set_index("statistic").verdict["rho"] == verdict
    assert list(judge.tally(cells).loc["problem", ["cells", "descriptors"]]) == [1, 6]


def test_three_runs_reject_no_table():
    (table,) = judged(LIKE_SR[:3] + 9).tables().itertuples()
    assert (table.verdict, table.p_value) == (TOO_FEW, 1)


@pytest.fixture(scope="module")
def reference():
    return Reference.read(ROOT / "reference")


@pytest.mark.slow
def test_the_reference_runs_reject_chde_as_described_and_not_sr(reference, monkeypatch):
    monkeypatch.setattr(ranges, "DRAWS_PER_RUN", 4)  # for speed; CI judges them in full
    pools = {p: s.objectives for p, s in reference.runs.items() if p[0] in ("chde", "sr")}
    tables = (
        Validation(pools, None, {"chde": REFERENCE_RUNS, "sr": REFERENCE_RUNS})
        .tables()
        .set_index("algorithm")
    )
    assert list(tables.loc["chde", ["best_verdict", "typical_verdict"]]) == [CONSISTENT, BETTER]
    assert tables.p_value["chde"] < 0.001 and tables.p_value["sr"] > 0.05
    assert list(tables.firmness) == ["firm", "borderline"] and {*tables.best_firmness} == {"firm"}
    assert sum(path.stat().st_size for path in (ROOT / "reference").iterdir()) < 3e6


def test_twelve_shares_replicate_and_that_of_g10_firmly_does_not(reference):
    validation = Validation({}, reference.rho, {"problem": REFERENCE_RUNS})
    cells = validation.cells(pd.DataFrame(columns=["algorithm", "problem"]), reference.rho)
    (odd,) = cells[(cells.statistic == "rho") & (cells.verdict != CONSISTENT)].itertuples()
    assert odd.problem == "g10" and odd.p_value == pytest.approx(3.4e-6, rel=0.02)
    (table,) = validation.tables().itertuples()
    assert table.p_value < 0.01 and (table.rejected_share, table.firmness) == (1, "firm")


@pytest.mark.slow
def test_ten_times_the_draws_give_the_same_verdict(reference, monkeypatch):
    """These rows are near the level, where a coarse simulation would show."""
    pools = {("sr", name): reference.runs["sr", name].objectives for name in ("g02", "g04", "g10")}
    (usual,) = Validation(pools, None, {"sr": REFERENCE_RUNS}).tables().itertuples()
    monkeypatch.setattr(ranges, "DRAWS_PER_RUN", 10 * ranges.DRAWS_PER_RUN)
    (fine,) = Validation(pools, None, {"sr": REFERENCE_RUNS}).tables().itertuples()
    assert 0.05 < fine.rejected_share < 0.95
    assert (usual.verdict, usual.firmness, usual.outside) == (fine.verdict, fine.firmness, 2)
    assert usual.p_value == pytest.approx(fine.p_value, rel=0.15)
    assert usual.rejected_share == pytest.approx(fine.rejected_share, abs=0.04)


def test_a_gap_comes_with_both_distances_from_the_optimum():
    mean = cells_of(np.full(30, 31.8), "chde").loc["mean"]
    assert (mean.gap, mean.published_error, mean.basis_error) == (0.696, 80.3, 7.49)
    rounding = cells_of(np.full(30, -6961.813876), "ses", "g06").loc["mean"]
    assert (rounding.gap, rounding.published_error) == (0, 0)


def test_impostors_are_rejected(reference):
    runs = {pair: sample for pair, sample in reference.runs.items() if pair[0] in ("ses", "sr")}
    found = controls.judge_controls(reference.choose(runs), reference)
    assert list(found.runs) == ["sr", "ses", "sr_tenth", "ses_c_0.99"] and found.rejected.all()


@pytest.mark.slow
def test_false_alarms_are_rare_with_ties_and_heavy_tails(reference):
    runs = {("chde", name): reference.runs["chde", name].objectives for name in ("g06", "g07")}
    (found,) = controls.false_alarms(runs, 40).itertuples()
    assert found.cells == 40 * 8 and found.alarms <= 5 and 0 < found.outside <= 0.05 * found.cells


def test_a_figure_beyond_every_run_is_marked_so():
    assert not cells_of(LIKE_SR).beyond_runs["worst"]
    worst = cells_of(LIKE_SR[:-1]).loc["worst"]
    assert worst.beyond_runs and worst.verdict == CONSISTENT  # 29 runs cannot call that rare


def test_the_row_of_g08_needs_two_stalled_runs():
    found = stalls.stalls(np.full(1200, -0.0958250414))
    assert found.at == pytest.approx([0.027188, 0.028471], abs=2e-6) and found.ours == 0
    assert (found.deviation, found.halved) == pytest.approx((0.01725, 0.01199), abs=1e-5)
    assert found.p_value == pytest.approx(30 * 29 / (1230 * 1229))
    assert stalls.stalls(np.repeat([-0.0958250414, -0.03], [1140, 60])).p_value > 0.3
