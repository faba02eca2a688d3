import math
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from feasopt.analysis import calibration, comparison, gate, plausibility, published
from feasopt.analysis.collect import hit_column
from feasopt.analysis.ledger import Entry, read_ledger
from feasopt.analysis.published import Interval
from feasopt.analysis.validation import BETTER, CONSISTENT, IMPOSSIBLE, WORSE, validate
from feasopt.checks import InputError

LIKE_SR = np.concatenate([[24.307], np.linspace(24.32, 24.42, 28), [24.642]])  # on g07


def runs_of(objectives, algorithm="sr", feasible=True):
    columns = {"algorithm": algorithm, "problem": "g07", "feasible": feasible}
    return pd.DataFrame({"objective": objectives, **columns})


def verdicts_of(runs):
    return validate(runs).set_index("statistic").verdict.to_dict()


@pytest.mark.parametrize("rank", [1, 2, 4])
def test_order_statistic_tails_match_a_full_enumeration(rank):
    below = [theirs[rank - 1] - (rank - 1) for theirs in combinations(range(9), 4)]
    for k in range(6):
        tails = plausibility.order_statistic(
            np.arange(5) - k + 0.5, Interval(0, 0), (rank, rank), 4
        )
        assert tails == pytest.approx(
            (np.mean(np.array(below) >= k), np.mean(np.array(below) <= k))
        )


def test_the_permutation_test_agrees_with_scipys_exact_one():
    ours, theirs = np.array([0, 0, 1, 2, 2, 7.0]), np.array([0, 3, 3, 4, 90.0])
    exact = [
        stats.permutation_test((ours, theirs), lambda a, b: a.mean() - b.mean(), alternative=side)
        for side in ("less", "greater")
    ]
    tails = plausibility.permutation(ours, theirs, np.mean)
    assert tails == pytest.approx([test.pvalue for test in exact], abs=0.025)


def test_ties_are_no_evidence():
    assert plausibility.order_statistic(np.ones(30), Interval(1, 1), (30, 30), 30) == (1, 1)


@pytest.mark.parametrize(
    ("objectives", "verdict"),
    [(LIKE_SR, CONSISTENT), (LIKE_SR + 0.5, WORSE), (np.full(30, 24.3063), BETTER)],
)
def test_verdicts_have_a_direction(objectives, verdict):
    found = verdicts_of(runs_of(objectives))
    assert found["mean"] == verdict and found["median"] == "not published"


def test_better_means_larger_where_the_papers_maximise():
    verdicts = validate(runs_of(np.full(30, -0.8036)).assign(problem="g02")).set_index("statistic")
    assert (verdicts.verdict["mean"], verdicts.replicated["mean"]) == (BETTER, 0.8036)


def test_one_failure_in_the_paper_and_none_here_is_no_alarm():
    printed = {"best": "24.306", "mean": "57.639", "worst": "1024.306"}
    row = published.row({("sr", "g07", k): v for k, v in printed.items()}, "sr", "g07")
    assert plausibility.mean(np.full(30, 24.3062), row).two_sided > 0.3


@pytest.mark.parametrize("failed", [[1024.3], [1024.3, 800.0]])
def test_nor_does_the_deviation_of_a_few_failures_raise_one(failed):
    theirs = np.append(np.full(30 - len(failed), 24.3062), failed)
    row = published.row(calibration.posing_as_published(runs_of(theirs, "chde")), "chde", "g07")
    assert plausibility.deviation(np.full(30, 24.3062), row).two_sided > 0.3


def test_an_unreached_best_is_said_although_no_test_can_reject_it():
    best = validate(runs_of(LIKE_SR + 0.01)).set_index("statistic").loc["best"]
    assert best.verdict == CONSISTENT and not best.best_reached


def test_infeasible_runs_are_left_out_and_none_feasible_is_worse():
    mixed = validate(runs_of([*LIKE_SR, -99], feasible=[True] * 30 + [False])).iloc[0]
    assert (mixed.replicated, mixed.runs, mixed.feasible_runs) == (24.307, 31, 30)
    assert verdicts_of(runs_of(LIKE_SR, feasible=False))["best"] == WORSE


def test_an_impossible_cell_stays_so_whatever_we_find():
    assert verdicts_of(runs_of(LIKE_SR, "chde"))["std"] == IMPOSSIBLE


@pytest.mark.parametrize(("count", "verdict"), [(5100, CONSISTENT), (4000, WORSE)])
def test_rho_is_two_binomial_counts(count, verdict):
    rho = pd.DataFrame({"problem": ["g09"], "samples": 10**6, "feasible": count})
    assert validate(runs_of([]), rho).set_index("statistic").verdict["rho"] == verdict


def failures(objectives, listed=None, baseline=None, **more):
    runs, names = runs_of(objectives), ["mean", "worst"] if listed else []
    entry = Entry(algorithm="sr", cells={}, direction=listed or "worse", cause="unknown", **more)
    ledger = {("sr", "g07", name): entry for name in names}
    committed = gate.samples(runs_of(objectives if baseline is None else baseline))
    return "\n".join(gate.failures(validate(runs), runs, ledger, committed))


def test_the_gate_names_the_cell_both_values_and_the_p_value():
    assert not failures(LIKE_SR)
    assert "sr g07 mean: published 24.374, replicated 25.37" in failures(LIKE_SR + 1)
    assert "p = " in failures(LIKE_SR + 1)


def test_the_ledger_excuses_its_own_direction_only():
    assert not failures(LIKE_SR + 1, "worse")
    assert "the ledger does not say so" in failures(LIKE_SR + 1, "better")


def test_a_stale_ledger_entry_fails():
    assert "no longer holds" in failures(LIKE_SR, "worse")


def test_only_the_opposite_refutes_an_intermittent_entry():
    assert not failures(LIKE_SR, "worse", intermittent=True)
    assert "no longer holds" in failures(LIKE_SR - 0.07, "worse", intermittent=True)


def test_a_listed_cell_is_still_guarded():
    assert "worse than our committed" in failures(LIKE_SR + 2, "worse", baseline=LIKE_SR + 1)
    assert not failures(LIKE_SR + 1, "worse", baseline=LIKE_SR + 2)


def test_the_last_bit_is_no_step_back():
    optimum = np.full(30, 24.30620906818)
    assert "committed" not in failures(np.nextafter(optimum, 99), baseline=optimum)


def test_the_ledger_refuses_a_cell_that_no_paper_prints(tmp_path):
    entry = "{algorithm: sr, cells: {g07: median}, direction: worse, cause: none}"
    (tmp_path / "ledger.yaml").write_text(f"discrepancies: [{entry}]")
    with pytest.raises(InputError, match="no cell sr g07 median"):
        read_ledger(tmp_path / "ledger.yaml")


def test_false_alarms_are_rare_with_ties_and_heavy_tails():
    source = np.random.default_rng(0)
    objectives = 24.3062091 + source.lognormal(0, 3, 300) * (source.random(300) < 0.3)
    trials = calibration.false_alarms(runs_of(objectives, "chde"), 40)
    assert trials.cells.min() == 5 and trials.alarms.sum() == 0
    assert trials.below_five_percent.sum() <= 0.05 * trials.cells.sum()


def test_expected_running_time_counts_the_failures():
    runs = runs_of([0] * 3).assign(evaluations=1000, **{hit_column(1e-4): [100, 300, math.nan]})
    assert comparison.performance(runs).ert.item() == (100 + 300 + 1000) / 2


def test_holm():
    assert comparison.holm(np.array([0.04, 0.01, 0.03])) == pytest.approx([0.06, 0.03, 0.06])


def test_the_lower_score_wins_a_duel():
    runs = pd.concat(
        [runs_of(np.arange(10), "a"), runs_of([math.inf] * 10, "b")], ignore_index=True
    )
    table = comparison.duels(runs, runs.objective)
    assert (comparison.record(table, "a", "b"), comparison.record(table, "b", "a")) == (
        (1, 0, 0),
        (0, 0, 1),
    )
