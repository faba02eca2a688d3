"""Which algorithm does better on each problem: the tests and ranks of the target `compare`.

Each function takes runs at one budget and tolerance, with equally many of every algorithm.
"""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd
import scipy

from feasopt.analysis.runs.comparison import ERROR_FLOOR, LEVEL, holm
from feasopt.analysis.runs.summary import rounded
from feasopt.compiling.jit import Floats

DIGITS = 8  # objectives that agree to so many digits are equal
MOST_EXACT = 8  # up to so many runs of each algorithm, the test counts every permutation
BETTER, SAME, WORSE, TOO_FEW = "better", "same", "worse", "too few runs"
TEST_COLUMNS = ["problem", "algorithm", "against", "p_value", "outcome", "p_uncorrected", "chance"]

Optima = Mapping[str, float | None]  # by problem, the best known objective


def level_of(objective: float, optimum: float | None) -> float:
    """An objective without the noise that should not decide a comparison.

    Near an optimum of zero no digits agree, so there all that lies within 1e-8 is zero.
    """
    return 0.0 if optimum == 0 and abs(objective) < ERROR_FLOOR else rounded(objective, DIGITS)


def _scores(runs: pd.DataFrame, optimum: float | None) -> Floats:
    """What the runs are ranked by. The infeasible ones tie for last."""
    pairs = zip(runs.objective, runs.feasible, strict=True)
    return np.array([level_of(value, optimum) if ok else math.inf for value, ok in pairs])


def _mann_whitney(first: Floats, second: Floats) -> tuple[float, float]:
    """The two-sided p-value, and the chance that a run of the first beats one of the second."""
    ranks = scipy.stats.rankdata([*first, *second])
    first, second = ranks[: len(first)], ranks[len(first) :]
    chance = float(second.mean() - (len(second) + 1) / 2) / len(first)  # U, as a share of all pairs
    if len(first) < 2 or np.ptp(ranks) == 0:
        return 1.0, chance
    every_order = scipy.stats.PermutationMethod(n_resamples=np.inf)
    method = every_order if len(first) <= MOST_EXACT else "asymptotic"
    return float(scipy.stats.mannwhitneyu(first, second, method=method).pvalue), chance


def can_succeed(runs: int, tests: int) -> bool:
    """Whether so many runs of each algorithm could give a win, among so many corrected tests."""
    return _mann_whitney(np.zeros(runs), np.ones(runs))[0] * tests < LEVEL


def first_against_the_others(runs: pd.DataFrame, optima: Optima) -> pd.DataFrame:
    """A Mann–Whitney test for each problem and each further algorithm, Holm-corrected together."""
    rows = []
    for problem, on_problem in runs.groupby("problem", sort=False):
        groups = on_problem.groupby("algorithm", sort=False)
        (first, ours), *others = ((name, _scores(own, optima[problem])) for name, own in groups)
        rows += [(problem, first, name, *_mann_whitney(ours, theirs)) for name, theirs in others]
    tests = pd.DataFrame(rows, columns=[*TEST_COLUMNS[:3], "p_uncorrected", "chance"])
    tests["p_value"] = holm(tests.p_uncorrected.to_numpy(dtype=float))
    side = np.where(tests.chance > 0.5, BETTER, WORSE)
    tests["outcome"] = np.where(tests.p_value < LEVEL, side, SAME)
    if not can_succeed(runs.seed.nunique(), len(tests)):
        tests["outcome"] = TOO_FEW
    return tests[TEST_COLUMNS]


def ranks(runs: pd.DataFrame, optima: Optima) -> pd.DataFrame:
    """Each algorithm's rank (a column) on each problem (a row), where 1 is the best.

    More feasible runs come first, and among equally many the lower mean. Ties share their ranks.
    """
    rows = {}
    for problem, on_problem in runs.groupby("problem", sort=False):
        keys = {}
        for name, own in on_problem.groupby("algorithm", sort=False):
            feasible = own.objective[own.feasible]
            mean = level_of(feasible.mean(), optima[problem]) if len(feasible) else math.inf
            keys[name] = -len(feasible), mean
        order = sorted(keys.values())
        rows[problem] = {
            name: order.index(key) + (order.count(key) + 1) / 2 for name, key in keys.items()
        }
    return pd.DataFrame.from_dict(rows, orient="index")
