"""Comparing algorithms on equal terms: success, expected running time, ECDF and rank tests."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from feasopt.engine.run import TARGET_ERRORS
from feasopt.experiment.records import hit_column
from feasopt.jit import Floats

SUCCESS = 1e-4  # a feasible point this close to the best known value
ERROR_FLOOR = 1e-8  # errors below this are ties
LEVEL = 0.05
RESAMPLES = 2_000


def time_to_success(runs: pd.DataFrame) -> pd.Series:
    """Infinite for a run that never succeeds."""
    return runs[hit_column(SUCCESS)].astype(float).fillna(np.inf)


def final_error(runs: pd.DataFrame) -> pd.Series:
    return runs.error.clip(lower=ERROR_FLOOR).round(10)


def performance(runs: pd.DataFrame, by: str = "algorithm") -> pd.DataFrame:
    """Indexed by (`by`, problem). `ert` is all evaluations spent, failed runs too, per success."""
    time = time_to_success(runs)
    parts = runs.assign(success=np.isfinite(time), spent=np.minimum(time, runs.evaluations))
    table = parts.groupby([by, "problem"], sort=False).agg(
        runs=("success", "size"), successes=("success", "sum"), spent=("spent", "sum")
    )
    return table.assign(ert=table.spent / table.successes)


def resampled_ert(runs: pd.DataFrame) -> Floats:
    """The `ert` of these runs, then that of each bootstrap resample of them."""
    time = time_to_success(runs).to_numpy()
    spent = np.minimum(time, runs.evaluations.to_numpy())
    rng = np.random.default_rng(int(spent.sum()))  # so other runs are resampled independently
    picks = np.vstack([np.arange(time.size), rng.integers(time.size, size=(RESAMPLES, time.size))])
    with np.errstate(divide="ignore"):
        return spent[picks].sum(axis=1) / np.isfinite(time)[picks].sum(axis=1)


def central(resampled: Floats) -> tuple[float, float]:
    """The bootstrap's 95 % interval."""
    shares = [LEVEL / 2, 1 - LEVEL / 2]
    low, high = np.nanquantile(resampled, shares, method="inverted_cdf").tolist()
    return low, high


def overall(table: pd.DataFrame) -> pd.DataFrame:
    """`performance` over all problems. The geometric mean is infinite if one is never solved."""
    return table.groupby(level=0, sort=False).agg(
        runs=("runs", "sum"),
        successes=("successes", "sum"),
        solved=("successes", lambda counts: int((counts > 0).sum())),
        problems=("successes", "size"),
        ert=("ert", lambda times: float(np.exp(np.log(times).mean()))),
    )


def ecdf(runs: pd.DataFrame, budgets: Floats) -> Floats:
    """The share of (run, target) pairs reached within each budget."""
    hits = runs[[hit_column(error) for error in TARGET_ERRORS]].astype(float).fillna(np.inf)
    return np.searchsorted(np.sort(hits.to_numpy().ravel()), budgets, side="right") / hits.size


def holm(p_values: Floats) -> Floats:
    order = np.argsort(p_values, kind="stable")
    stepped = np.maximum.accumulate(p_values[order] * np.arange(p_values.size, 0, -1))
    return np.minimum(stepped, 1)[np.argsort(order)]


def duels(
    runs: pd.DataFrame, scores: pd.Series, pairs: Sequence[tuple[str, str]] | None = None
) -> pd.DataFrame:
    """Mann–Whitney tests per pair and problem, Holm-corrected together. The lower score wins.

    `chance` is the probability that a run of the first beats a run of the second, ties halved.
    """
    groups = scores.groupby([runs.algorithm, runs.problem], sort=False)
    samples, rows = {names: group.to_numpy() for names, group in groups}, []
    for first, second in combinations(runs.algorithm.unique(), 2) if pairs is None else pairs:
        for problem in runs.problem.unique():
            if (first, problem) in samples and (second, problem) in samples:
                a, b = samples[first, problem], samples[second, problem]
                chance, p_value = 0.5, 1.0
                if np.unique([*a, *b]).size > 1:
                    u, p_value = stats.mannwhitneyu(b, a, method="asymptotic")
                    chance = u / (a.size * b.size)
                rows.append((first, second, problem, chance, p_value))
    table = pd.DataFrame(rows, columns=["first", "second", "problem", "chance", "p_value"])
    adjusted = holm(table.p_value.to_numpy(dtype=float))
    outcome = np.where(adjusted < LEVEL, np.sign(table.chance.to_numpy(dtype=float) - 0.5), 0)
    return table.assign(p_adjusted=adjusted, outcome=outcome.astype(int))


def record(table: pd.DataFrame, first: str, second: str) -> tuple[int, int, int]:
    """The problems that `first` wins, draws and loses against `second`, from `duels`."""
    forward = table.outcome[(table["first"] == first) & (table.second == second)]
    backward = table.outcome[(table["first"] == second) & (table.second == first)]
    outcomes = [*forward, *-backward]
    return outcomes.count(1), outcomes.count(0), outcomes.count(-1)
