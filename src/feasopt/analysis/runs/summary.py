"""The papers' statistics, over the feasible runs only."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from feasopt import problems
from feasopt.compiling.jit import Floats

STATISTICS = ("best", "mean", "median", "worst", "std")
ROUNDING = 1e-14  # a relative difference this small is an accident of floating-point arithmetic


def sign(problem: str, negated: Collection[str] = ()) -> int:
    """The factor between the shown sign and ours: −1 if the papers maximise or it is `negated`."""
    if problem in negated:
        return -1
    return -1 if problem in problems.NAMES and problems.get_problem(problem).maximised else 1


def rounded(value: float, digits: int = 3) -> float:
    """Round to so many significant digits."""
    return float(f"{value:.{digits}g}")


def without_noise(deviation: Any, size: Any) -> Any:
    """The deviation, or 0 if it is only floating-point noise in numbers of that size."""
    return deviation * (deviation > ROUNDING * abs(size))


def statistics(objectives: Floats) -> dict[str, Any]:
    """The best, mean, median, worst and deviation of these objectives, or of each column of them.

    Smaller is better, and the deviation divides by n − 1. Too few runs give NaN.
    """
    if not objectives.size:
        return dict.fromkeys(STATISTICS, np.nan)
    best = objectives.min(axis=0)
    deviation = objectives.std(axis=0, ddof=1) if len(objectives) > 1 else np.nan
    return {
        "best": best,
        "mean": objectives.mean(axis=0),
        "median": np.median(objectives, axis=0),
        "worst": objectives.max(axis=0),
        "std": without_noise(deviation, best),
    }


def feasible_objectives(runs: pd.DataFrame) -> Floats:
    """The final objectives of those runs that ended feasible."""
    return runs.objective[runs.feasible].to_numpy(dtype=float)


def in_papers_sign(
    value: float, problem: str, statistic: str, negated: Collection[str] = ()
) -> float:
    """A statistic of ours in the sign in which the papers, or the config's author, print it."""
    return value if statistic == "std" else value * sign(problem, negated)


def summarise(
    runs: pd.DataFrame, by: str = "algorithm", negated: Collection[str] = ()
) -> pd.DataFrame:
    """The statistics in the papers' sign and the counts of runs, indexed by `by` and problem."""
    rows = {}
    for (name, problem), group in runs.groupby([by, "problem"], sort=False):
        values = statistics(feasible_objectives(group))
        rows[name, problem] = {
            **{key: in_papers_sign(value, problem, key, negated) for key, value in values.items()},
            "runs": len(group),
            "feasible": int(group.feasible.sum()),
        }
    return pd.DataFrame.from_dict(rows, orient="index")
