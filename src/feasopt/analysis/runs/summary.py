"""The papers' statistics, over the feasible runs only."""

from typing import Any

import numpy as np
import pandas as pd

from feasopt import problems
from feasopt.compiling.jit import Floats

STATISTICS = ("best", "mean", "median", "worst", "std")
ROUNDING = 1e-14  # a relative difference this small is an accident of floating-point arithmetic


def sign(problem: str) -> int:
    """Multiplying by this turns the papers' sign into ours, and back."""
    return -1 if problem in problems.NAMES and problems.get_problem(problem).maximised else 1


def rounded(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")


def without_noise(deviation: Any, size: Any) -> Any:
    """Numbers of that size which differ only by rounding have no deviation."""
    return deviation * (deviation > ROUNDING * abs(size))


def statistics(objectives: Floats) -> dict[str, Any]:
    """Of each column, as a minimisation. The deviation divides by n − 1. Too few runs give NaN."""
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
    return runs.objective[runs.feasible].to_numpy(dtype=float)


def in_papers_sign(value: float, problem: str, statistic: str) -> float:
    return value if statistic == "std" else value * sign(problem)


def summarise(runs: pd.DataFrame, by: str = "algorithm") -> pd.DataFrame:
    """Indexed by (`by`, problem), in the papers' sign."""
    rows = {}
    for (name, problem), group in runs.groupby([by, "problem"], sort=False):
        values = statistics(feasible_objectives(group))
        rows[name, problem] = {
            **{key: in_papers_sign(value, problem, key) for key, value in values.items()},
            "runs": len(group),
            "feasible": int(group.feasible.sum()),
        }
    return pd.DataFrame.from_dict(rows, orient="index")
