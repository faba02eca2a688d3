"""The papers' statistics, over the feasible runs only."""

import numpy as np
import pandas as pd

from feasopt.analysis.published import STATISTICS, sign
from feasopt.jit import Floats


def statistics(objectives: Floats) -> dict[str, float]:
    """As a minimisation. The deviation divides by n − 1. NaN where there are too few runs."""
    if not objectives.size:
        return dict.fromkeys(STATISTICS, np.nan)
    return {
        "best": objectives.min(),
        "mean": objectives.mean(),
        "median": float(np.median(objectives)),
        "worst": objectives.max(),
        "std": objectives.std(ddof=1) if objectives.size > 1 else np.nan,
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
