"""How runs are ordered and tested. Every table that names a winner goes through here.

Runs are ordered by the feasibility rules: the feasible ones by their objective, and after them the
others by their violation. A frame of runs needs the columns `objective` and `feasible`. Without
`violation` its infeasible runs tie, and without `error` its optimum is taken not to be zero.
"""

import math
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from feasopt.analysis.runs.mann_whitney import (
    RankTest,
    chance_of_winning,
    least_p_value,
    mann_whitney,
)
from feasopt.compiling.jit import Floats

LEVEL = 0.05
TIE = 1e-8  # values this close tie; below 1 it is a share of their size
NOISE = 1e-12  # values tie too if they differ by this share of their size
TIES_IN_WORDS = "Values tie if they agree to 8 decimals and 8 digits, or to 12 digits"
BETTER, SAME, WORSE, TOO_FEW = "better", "same", "worse", "too few runs"


class Standing(NamedTuple):
    """What a run is ordered by: its objective if it is feasible, and else its violation."""

    infeasible: bool
    value: float


def standings(runs: pd.DataFrame) -> list[Standing]:
    """The standing of each run. An undefined violation counts as infinite."""
    feasible = runs.feasible.to_numpy(dtype=bool)
    violations = runs.violation.to_numpy(dtype=float) if "violation" in runs else math.inf
    values = np.where(feasible, runs.objective.to_numpy(dtype=float), np.fmin(violations, math.inf))
    return list(map(Standing, (~feasible).tolist(), values.tolist()))


def standing_of(statistic: Callable[[Floats], float], runs: pd.DataFrame) -> Standing:
    """The standing of the best, median, mean or worst of all these runs, feasible or not."""
    infeasible, values = map(np.array, zip(*standings(runs), strict=True))
    if (violation := statistic(np.where(infeasible, values, 0))) > 0:
        return Standing(True, violation)
    return Standing(False, statistic(np.where(infeasible, math.inf, values)))


def best_run(runs: pd.DataFrame) -> int:
    """The position of the best of these runs, and of the first if several are equal."""
    entries = standings(runs)
    return entries.index(min(entries))


def optimum_is_zero(runs: pd.DataFrame) -> bool:
    """Whether the errors of these runs, which are on one problem, are measured from zero."""
    if "error" not in runs:
        return False
    errors = runs.error.to_numpy(dtype=float)
    known = np.isfinite(errors)
    return bool(known.any() and (errors == runs.objective.to_numpy(dtype=float))[known].all())


def tie(better: Standing, worse: Standing, zero_optimum: bool) -> bool:
    """The rule for ties. Near an optimum of zero no digits agree, so decimals alone count there."""
    if better.infeasible != worse.infeasible or math.isinf(worse.value):
        return better == worse
    size = abs(better.value)
    scale = 1.0 if zero_optimum and not better.infeasible else min(size, 1.0)
    return worse.value - better.value <= max(TIE * scale, NOISE * size)


def places(entries: Sequence[Standing], zero_optimum: bool = False) -> Floats:
    """The place of each standing among these, from 0 for the best.

    A place is shared by its best standing and all that tie with that one. Nothing is rounded, so
    two close values are not parted by lying on either side of a round number.
    """
    found, leaders = np.zeros(len(entries)), list[Standing]()
    for k in sorted(range(len(entries)), key=entries.__getitem__):
        if not leaders or not tie(leaders[-1], entries[k], zero_optimum):
            leaders.append(entries[k])
        found[k] = len(leaders) - 1
    return found


def _places_of_both(first: pd.DataFrame, second: pd.DataFrame) -> tuple[Floats, Floats]:
    """The places of two sets of runs on one problem, among the runs of both."""
    zero_optimum = optimum_is_zero(first) or optimum_is_zero(second)
    pooled = places([*standings(first), *standings(second)], zero_optimum)
    return pooled[: len(first)], pooled[len(first) :]


def rank_test(first: pd.DataFrame, second: pd.DataFrame) -> RankTest:
    """Test two sets of runs on one problem. A `chance` above 0.5 favours the first."""
    return mann_whitney(*_places_of_both(first, second))


def rank_test_of_every_digit(first: pd.DataFrame, second: pd.DataFrame) -> RankTest:
    """The same test without the rule for ties. It serves only to say what that rule hides."""
    _, pooled = np.unique([*standings(first), *standings(second)], axis=0, return_inverse=True)
    return mann_whitney(*np.split(pooled.ravel().astype(float), [len(first)]))


def holm(p_values: Floats) -> Floats:
    """Correct these p-values for their number, by Holm's method."""
    order = np.argsort(p_values, kind="stable")
    stepped = np.maximum.accumulate(p_values[order] * np.arange(p_values.size, 0, -1))
    return np.minimum(stepped, 1)[np.argsort(order)]


def with_outcomes(tests: pd.DataFrame) -> pd.DataFrame:
    """Correct a frame of `RankTest`s together, and add the columns `p_adjusted` and `outcome`.

    The outcome is 1 where the first sample wins, −1 where it loses and else 0.
    """
    adjusted = holm(tests.p_value.to_numpy(dtype=float))
    outcome = np.where(adjusted < LEVEL, np.sign(tests.chance.to_numpy(dtype=float) - 0.5), 0)
    return tests.assign(p_adjusted=adjusted, outcome=outcome.astype(int))


def rank_tests(
    runs: pd.DataFrame,
    pairs: Sequence[tuple[str, str]] | None = None,
    test: Callable[[pd.DataFrame, pd.DataFrame], RankTest] = rank_test,
) -> pd.DataFrame:
    """Test these pairs of algorithms, or all pairs, on each problem, and correct all together."""
    groups = dict(list(runs.groupby(["algorithm", "problem"], sort=False)))
    problems = runs.problem.unique()
    rows = [
        (first, second, problem, *test(groups[first, problem], groups[second, problem]))
        for first, second in (combinations(runs.algorithm.unique(), 2) if pairs is None else pairs)
        for problem in problems
        if (first, problem) in groups and (second, problem) in groups
    ]
    columns = ["first", "second", "problem", *RankTest._fields]
    return with_outcomes(pd.DataFrame(rows, columns=columns))


def first_against_the_others(
    runs: pd.DataFrame, test: Callable[[pd.DataFrame, pd.DataFrame], RankTest] = rank_test
) -> pd.DataFrame:
    """The rows of `compare/tests.csv`, where `p_value` is the corrected one."""
    first, *others = runs.algorithm.unique()
    tests = rank_tests(runs, [(first, other) for other in others], test)
    place = {problem: k for k, problem in enumerate(runs.problem.unique())}
    tests = tests.sort_values("problem", key=lambda names: names.map(place), kind="stable")
    can_succeed = least_p_value(runs.seed.nunique()) * len(tests) < LEVEL
    words = tests.outcome.map({1: BETTER, 0: SAME, -1: WORSE}) if can_succeed else TOO_FEW
    columns = {"problem": tests.problem, "algorithm": tests["first"], "against": tests.second}
    columns |= {"p_value": tests.p_adjusted, "outcome": words, "p_uncorrected": tests.p_value}
    return pd.DataFrame(columns | {"chance": tests.chance}).reset_index(drop=True)


def ranks(runs: pd.DataFrame) -> pd.DataFrame:
    """Each algorithm's rank (a column) on each problem (a row), where 1 is the best.

    Algorithms go by how many others they are ahead of in the tests' own measure, `chance`, whether
    significantly or not. Equal ones share their ranks.
    """
    leads = pd.DataFrame(0.0, index=runs.problem.unique(), columns=runs.algorithm.unique())
    for problem, on_problem in runs.groupby("problem"):
        for (first, ours), (second, theirs) in combinations(on_problem.groupby("algorithm"), 2):
            lead = np.sign(chance_of_winning(*_places_of_both(ours, theirs)) - 0.5)
            leads.loc[problem, first] += lead
            leads.loc[problem, second] -= lead
    return leads.rank(axis="columns", ascending=False)


def friedman(ranks: pd.DataFrame) -> float:
    """The p-value of Friedman's test of these ranks, by its χ² approximation with ties.

    It is NaN for fewer than three algorithms or two problems.
    """
    if len(ranks.columns) < 3 or len(ranks) < 2:
        return math.nan
    if (ranks.nunique(axis="columns") == 1).all():
        return 1.0
    return float(scipy.stats.friedmanchisquare(*ranks.to_numpy().T).pvalue)
