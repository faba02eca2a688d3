"""The words, marks and notes that several tables and texts share."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.runs.summary import sign
from feasopt.analysis.verdicts.judge import BETTER, IMPOSSIBLE, WORSE
from feasopt.analysis.verdicts.reference import POOL
from feasopt.experiment.plan import Plan, pick
from feasopt.report.markup import listing

TITLES = {"best": "Best", "mean": "Mean", "median": "Median", "worst": "Worst", "std": "St. Dev."}
MARKS = {BETTER: " ↑", WORSE: " ↓", IMPOSSIBLE: " †"}
LEGEND = (
    "An arrow: the published figure lies outside the 95 % prediction interval of our reference "
    "runs, and those are better (↑) or worse (↓). †: it cannot be right."
)


def subject(plan: Plan, algorithm: str) -> str:
    """What a reader calls the figures that are published for an algorithm, or for the problems."""
    return "CHDE Table 1" if algorithm == PROBLEM else plan.label(algorithm)


def marked(cell: Any, published: str, ours: str) -> tuple[str, str]:
    """A dagger goes with the published figure, and an arrow with ours."""
    mark = MARKS.get(cell.verdict, "")
    return (published + mark, ours) if cell.verdict == IMPOSSIBLE else (published, ours + mark)


def basis_note(plan: Plan, judged: pd.DataFrame) -> str:
    """Sentences on those of these cells or tests that do not rest on the reference runs."""
    bases = judged.groupby("algorithm", sort=False).basis.first().dropna()
    bases = bases[bases != POOL]
    return "".join(
        f" Verdicts on {listing(subject(plan, name) for name in group.index)} rest on this "
        f"config's {basis}."
        for basis, group in bases.groupby(bases)
    )


# Below, `counts` has the columns `runs` and `feasible`, and is indexed by algorithm and problem.


def feasible_runs(counts: pd.DataFrame, algorithm: str, problem: str) -> str:
    """How many runs ended feasible, as in "28 of 30"."""
    own = counts.loc[(algorithm, problem)]
    return f"{own.feasible:.0f} of {own.runs:.0f}"


def partly_infeasible(counts: pd.DataFrame, algorithm: str) -> list[str]:
    """The problems on which some run of the algorithm ended infeasible."""
    failed = (row.Index for row in counts.itertuples() if row.feasible < row.runs)
    return sorted(problem for name, problem in failed if name == algorithm)


def protocol(
    plan: Plan, counts: pd.DataFrame, algorithms: Sequence[str], problems: Sequence[str]
) -> str:
    """The note under a table: how many runs, how many were feasible, and which way is better."""
    sentences = []
    for algorithm in (name for name in algorithms if name in plan.algorithms):
        batches = pick(plan.main, [algorithm])
        runs, budget = len(batches[0].seeds), max(b.settings.max_evaluations for b in batches)
        partial = "".join(
            f"; {problem}: {feasible_runs(counts, algorithm, problem)} feasible"
            for problem in partly_infeasible(counts, algorithm)
        )
        made = "1 run" if runs == 1 else f"{runs} runs"
        sentences.append(
            f"{plan.label(algorithm)}: {made} of up to {budget:,} evaluations{partial}."
        )
    sentences.append("Statistics cover feasible runs only.")
    if maximised := [problem for problem in problems if sign(problem) < 0]:
        sentences.append(f"Maximised: {listing(maximised)}.")
    return " ".join(sentences)
