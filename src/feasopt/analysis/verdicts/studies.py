"""What each variant of a study achieves, and how it fares in the test of the published table."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from feasopt.analysis.published import papers
from feasopt.analysis.runs import comparison, samples
from feasopt.analysis.runs.frames import read_csv
from feasopt.analysis.runs.summary import sign
from feasopt.analysis.verdicts import gaps, judge, table_test
from feasopt.experiment.config import Study
from feasopt.experiment.originals import is_second_hand

# Summaries that earlier releases stored lack these columns.
_LATER = {"p_low": np.nan, "p_high": np.nan, "largest_gap": np.nan, "second_hand": False}


def _means(runs: pd.DataFrame) -> pd.Series:
    """The mean objective of the feasible runs, by problem."""
    return runs[runs.feasible].groupby("problem").objective.mean()


def _agreement(runs: pd.DataFrame) -> dict[str, Any]:
    """The columns that say how the published table fares against one variant's runs."""
    algorithm = runs.algorithm.iloc[0]
    pools = {problem: samples.objectives(own) for problem, own in runs.groupby("problem")}
    rows = judge.judge_rows(algorithm, pools)
    outside = [f"{p} {name}" for p, row in rows.items() for name in row if row[name].outside]
    ours, ahead, behind = _means(runs), 0, 0
    for problem in ours.index.intersection(list(rows)):
        if theirs := judge.scored_row(algorithm, problem).values.get("mean"):
            ahead += ours[problem] < theirs.low
            behind += ours[problem] > theirs.high
    return judge.as_columns(table_test.judge_table(rows.values()), runs.seed.nunique()) | {
        **gaps.of_means(algorithm, pools),
        "second_hand": is_second_hand(algorithm),
        "outside_cells": "; ".join(outside),
        "means_better": ahead,
        "means_worse": behind,
    }


def _effort(runs: pd.DataFrame, first: pd.DataFrame) -> dict[str, float]:
    """A variant's expected evaluations to success, as a multiple of the first variant's.

    It is a geometric mean over the problems that both solve, with a bootstrap interval.
    """
    times = [
        [comparison.resampled_ert(each) for each in (own, first[first.problem == problem])]
        for problem, own in runs[runs.problem.isin(first.problem)].groupby("problem")
    ]
    if not (solved := [pair for pair in times if np.isfinite(pair[0][0] + pair[1][0])]):
        return dict.fromkeys(["effort", "effort_low", "effort_high"], np.nan)
    with np.errstate(invalid="ignore"):  # a resample may hold no success on either side
        ours, theirs = np.log(solved).mean(axis=0)
        effort, *resampled = np.exp(ours - theirs)
    low, high = comparison.central(np.array(resampled))
    return {"effort": round(effort, 3), "effort_low": round(low, 3), "effort_high": round(high, 3)}


def _shares(by_problem: pd.Series) -> str:
    """Shares by problem as one text, such as "40% on g02; 7% on g13"."""
    return "; ".join(f"{share:.0%} on {problem}" for problem, share in by_problem.items())


def summary(name: str, study: Study, runs: pd.DataFrame) -> pd.DataFrame:
    """A study's results in plain numbers, with a row per variant."""
    rows, first = [], runs[runs.variant == next(iter(study.variants))]
    compared = study.against_published and runs.algorithm.iloc[0] in papers.RUNS
    for variant, own in runs.groupby("variant", sort=False):
        succeeded = np.isfinite(comparison.time_to_success(own))
        solved, lost = (share.groupby(own.problem).mean() for share in (succeeded, ~own.feasible))
        rows.append(
            {
                "study": name,
                "variant": variant,
                "seeds": study.seeds,
                "problems": own.problem.nunique(),
                "success": round(succeeded.mean(), 4),
                **_effort(own, first),
                "not_always_solved": _shares(solved[solved < 1]),
                "infeasible": _shares(lost[lost >= 0.01]),
                **(_agreement(own) if compared else {}),
                "failed_runs": int((~succeeded).sum()),
                "infeasible_runs": int((~own.feasible).sum()),
                "largest_failed_f": own.F[~succeeded].max() if "F" in own else np.nan,
                "means": "; ".join(f"{p} {sign(p) * v:.6g}" for p, v in _means(own).items()),
            }
        )
    return pd.DataFrame(rows)


def by_study(path: Path) -> dict[str, pd.DataFrame]:
    """The stored summaries that were made at the papers' settings, each indexed by variant."""
    if not path.exists():
        return {}
    rows = read_csv(path).query("at_papers_settings").set_index("variant")
    rows = rows.assign(**{name: value for name, value in _LATER.items() if name not in rows})
    return dict(list(rows.groupby("study")))


def variant(studies: Mapping[str, pd.DataFrame], study: str, name: str) -> Any:
    """The row of one variant in a stored study, or None if it is not there."""
    return studies[study].loc[name] if study in studies and name in studies[study].index else None


def closest_reading(studies: Mapping[str, pd.DataFrame]) -> Any:
    """How the variant of CHDE that fits its published table best fared on new seeds, or None."""
    if "chde_readings" not in studies:
        return None
    return variant(studies, "chde_confirmation", studies["chde_readings"].score.idxmin())
