"""The three rules against other ways of handling constraints, on the same seeds."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from feasopt import problems
from feasopt.analysis.runs import ranking
from feasopt.analysis.runs.comparison import time_to_success
from feasopt.analysis.runs.frames import read_csv
from feasopt.experiment.plan import Batch

COLUMNS = [
    *("algorithm", "handler", "penalty", "problem", "runs", "feasible", "successes"),
    *("only_this_succeeds", "only_rules_succeed"),  # counts of seeds
    *("chance", "p_value", "p_adjusted", "outcome"),  # of the rank test against the rules
    *("study", "variant", "in_table", "max_evaluations", "tolerance"),
]


def counts(batches: Sequence[Batch], runs: pd.DataFrame, figure_only: list[str]) -> pd.DataFrame:
    """A row for each batch of a study, held against the first variant on the same problem.

    The rank tests of one variant are corrected together.
    """
    runs = runs.assign(success=np.isfinite(time_to_success(runs))).set_index("seed")
    groups, rows = dict(list(runs.groupby(["variant", "problem"]))), []
    for batch in batches:
        own, rules = groups[batch.variant, batch.problem], groups[batches[0].variant, batch.problem]
        parameters = batch.settings.parameters
        rows.append(
            {
                "algorithm": batch.algorithm,
                "handler": parameters.handler.name.lower(),
                "penalty": parameters.penalty,
                "problem": batch.problem,
                "runs": len(own),
                "feasible": own.feasible.sum(),
                "successes": own.success.sum(),
                "only_this_succeeds": (own.success & ~rules.success).sum(),
                "only_rules_succeed": (rules.success & ~own.success).sum(),
                **ranking.rank_test(own, rules)._asdict(),
                "study": batch.study,
                "variant": batch.variant,
                "in_table": batch.variant not in figure_only,
                "max_evaluations": batch.settings.max_evaluations,
                "tolerance": batch.settings.tolerance,
            }
        )
    variants = pd.DataFrame(rows).groupby("variant", sort=False)
    table = pd.concat(ranking.with_outcomes(own) for _, own in variants)
    for column in ("chance", "p_value", "p_adjusted"):
        table[column] = table[column].map(lambda value: float(f"{value:.4g}"))
    return table[COLUMNS]


def read_counts(path: Path) -> pd.DataFrame:
    """The stored `counts` of all studies. There are no rows if none was run."""
    return read_csv(path) if path.exists() else pd.DataFrame(columns=COLUMNS)


class Totals(NamedTuple):
    """What one variant achieves on several problems.

    Attributes:
        feasible, success: Shares of its runs.
        solved: The problems on which some run succeeds.
        won, lost: The problems on which the rank test finds it better or worse than the rules.
        gain: Its share of successful runs less that of the rules.
        gain_low, gain_high: The 95 % interval of that, over other seeds on these same problems.
    """

    feasible: float
    success: float
    solved: int
    won: list[str]
    lost: list[str]
    gain: float
    gain_low: float
    gain_high: float


def totals(rows: pd.DataFrame) -> Totals:
    """Sum up one variant's rows of `counts`. The interval pairs the runs that share a seed."""
    gains = (rows.only_this_succeeds - rows.only_rules_succeed) / rows.runs
    differing = (rows.only_this_succeeds + rows.only_rules_succeed) / rows.runs
    standard_error = np.sqrt(((differing - gains**2) / (rows.runs - 1)).sum()) / len(rows)
    margin = scipy.stats.norm.isf(ranking.LEVEL / 2) * standard_error
    return Totals(
        feasible=rows.feasible.sum() / rows.runs.sum(),
        success=rows.successes.sum() / rows.runs.sum(),
        solved=int((rows.successes > 0).sum()),
        won=list(rows.problem[rows.outcome > 0]),
        lost=list(rows.problem[rows.outcome < 0]),
        gain=gains.mean(),
        gain_low=gains.mean() - margin,
        gain_high=gains.mean() + margin,
    )


def is_papers_problem(rows: pd.DataFrame) -> pd.Series:
    """Whether each row is on one of the 13 problems that the papers' methods were shaped on."""
    return rows.problem.isin(problems.NAMES)


def won_by_some_penalty(rows: pd.DataFrame) -> list[str]:
    """The problems on which some static penalty beats the rules, in one study's rows.

    The penalty is picked after the fact, so the tests of all penalties are corrected together.
    """
    tests = ranking.with_outcomes(rows[rows.handler == "static"])
    return sorted({*tests.problem[tests.outcome > 0]})
