"""Comparing algorithms on equal terms: success, expected running time, ECDF and wins."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd

from feasopt.analysis.runs.mann_whitney import RankTest, mann_whitney
from feasopt.analysis.runs.ranking import LEVEL, rank_tests
from feasopt.analysis.runs.samples import Pair
from feasopt.compiling.jit import Floats
from feasopt.engine.run import TARGET_ERRORS
from feasopt.experiment.plan import Batch
from feasopt.experiment.records import hit_column

SUCCESS = 1e-4  # a feasible point this close to the best known value
ERROR_FLOOR = 1e-8  # errors below this are not told apart in figures and gaps
RESAMPLES = 2_000
BAD_RUN = 0.95  # the quantile of the error that measures robustness
OTHER_STRATEGIES = ("es_plus", "es_plus_corr", "es_comma", "es_comma_corr")


def time_to_success(runs: pd.DataFrame) -> pd.Series:
    """The evaluations that each run needed to succeed, which are infinite if it never did."""
    return runs[hit_column(SUCCESS)].astype(float).fillna(np.inf)


def performance(runs: pd.DataFrame, by: str = "algorithm") -> pd.DataFrame:
    """By `by` and problem: the runs, the successes, and the expected running time `ert`.

    That is all the evaluations spent, those of failed runs too, per success.
    """
    time = time_to_success(runs)
    parts = runs.assign(success=np.isfinite(time), spent=np.minimum(time, runs.evaluations))
    table = parts.groupby([by, "problem"], sort=False).agg(
        runs=("success", "size"), successes=("success", "sum"), spent=("spent", "sum")
    )
    return table.assign(ert=table.spent / table.successes)


def cec_measures(runs: pd.DataFrame) -> pd.DataFrame:
    """A row per problem and algorithm, with the measures of CEC 2006 and the mean evaluations.

    The success performance is the mean time of the successful runs, divided by the success rate.
    Unlike the expected running time, it does not depend on how long the failed runs went on.
    """
    time = runs[hit_column(SUCCESS)].astype(float)
    groups = runs.assign(time=time, success=time.notna()).groupby(
        ["problem", "algorithm"], sort=False
    )
    rate = groups.success.mean()
    columns = {"feasible_rate": groups.feasible.mean(), "success_rate": rate}
    columns |= {"success_performance": groups.time.mean() / rate}
    return pd.DataFrame(columns | {"evaluations": groups.evaluations.mean()}).reset_index()


def resampled_ert(runs: pd.DataFrame) -> Floats:
    """The expected running time of these runs, and then that of each bootstrap resample."""
    time = time_to_success(runs).to_numpy()
    spent = np.minimum(time, runs.evaluations.to_numpy())
    rng = np.random.default_rng(int(spent.sum()))  # so other runs are resampled independently
    picks = np.vstack([np.arange(time.size), rng.integers(time.size, size=(RESAMPLES, time.size))])
    with np.errstate(divide="ignore"):
        return spent[picks].sum(axis=1) / np.isfinite(time)[picks].sum(axis=1)


def central(resampled: Floats) -> tuple[float, float]:
    """The central 95 % of these bootstrap values."""
    shares = [LEVEL / 2, 1 - LEVEL / 2]
    low, high = np.nanquantile(resampled, shares, method="inverted_cdf").tolist()
    return low, high


def overall(table: pd.DataFrame) -> pd.DataFrame:
    """Sum up `performance` over the problems. The time is a geometric mean."""
    return table.groupby(level=0, sort=False).agg(
        runs=("runs", "sum"),
        successes=("successes", "sum"),
        ert=("ert", lambda times: float(np.exp(np.log(times).mean()))),
    )


def ecdf(runs: pd.DataFrame, budgets: Floats) -> Floats:
    """The share of (run, target) pairs reached within each budget."""
    hits = runs[[hit_column(error) for error in TARGET_ERRORS]].astype(float).fillna(np.inf)
    return np.searchsorted(np.sort(hits.to_numpy().ravel()), budgets, side="right") / hits.size


def sooner_success(first: pd.DataFrame, second: pd.DataFrame) -> RankTest:
    """Test whether one set of runs tends to succeed after fewer evaluations than the other."""
    return mann_whitney(time_to_success(first).to_numpy(), time_to_success(second).to_numpy())


def wins_draws_losses(
    table: pd.DataFrame, first: str, second: str, weakened: Collection[Pair] = ()
) -> tuple[int, int, int]:
    """Count the problems that `first` wins, draws and loses against `second` in `rank_tests`.

    A win over a (rival, problem) that is `weakened` is not counted.
    """
    forward = table[(table["first"] == first) & (table.second == second)]
    backward = table[(table["first"] == second) & (table.second == first)]
    problems = [*forward.problem, *backward.problem]
    outcomes = [*forward.outcome, *-backward.outcome]
    wins = sum(
        o == 1 and (second, p) not in weakened for p, o in zip(problems, outcomes, strict=True)
    )
    return wins, outcomes.count(0), outcomes.count(-1)


def ses_against_the_others(runs: pd.DataFrame) -> dict[str, tuple[int, int, int]]:
    """SES's wins, draws and losses against each of the other four strategies that was run."""
    table = rank_tests(runs, [("ses", other) for other in OTHER_STRATEGIES])
    return {name: wins_draws_losses(table, "ses", name) for name in table.second.unique()}


def robustness(pools: Mapping[Pair, Floats], batches: Sequence[Batch]) -> pd.DataFrame:
    """Per problem, the error of a typical and of a bad run: columns (algorithm, quantile)."""
    errors: dict[tuple[str, float], dict[str, float]] = {}
    for batch in (batch for batch in batches if (batch.algorithm, batch.problem) in pools):
        optimum = batch.problem_entry.problem._best_known_at(batch.settings.tolerance)
        error = pools[batch.algorithm, batch.problem] - optimum
        for share in (0.5, BAD_RUN):
            value = np.quantile(error, share, method="inverted_cdf")
            errors.setdefault((batch.algorithm, share), {})[batch.problem] = max(value, SUCCESS)
    return pd.DataFrame(errors)


def smaller_error(errors: pd.DataFrame, first: str, second: str, share: float) -> tuple[int, int]:
    """On how many problems each of the two has the smaller error at a quantile of `robustness`."""
    ours, theirs = errors[first, share], errors[second, share]
    return int((ours < theirs).sum()), int((theirs < ours).sum())


def times_with_intervals(runs: pd.DataFrame) -> pd.DataFrame:
    """One algorithm's `performance` on each problem, with a 95 % interval for its time."""
    intervals = {name: central(resampled_ert(own)[1:]) for name, own in runs.groupby("problem")}
    ends = pd.DataFrame.from_dict(intervals, orient="index", columns=["low", "high"])
    return performance(runs).droplevel(0).join(ends).astype(float)
