"""The words, marks and notes that several tables and texts share."""

import math
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.runs.summary import rounded, sign
from feasopt.analysis.verdicts.judge import BETTER, CONSISTENT, IMPOSSIBLE, WORSE
from feasopt.analysis.verdicts.reference import REFERENCE_RUNS
from feasopt.experiment.originals import is_second_hand
from feasopt.experiment.plan import Plan, pick
from feasopt.report.markup import listing, tex_of
from feasopt.report.table import Table

TITLES = {"best": "Best", "mean": "Mean", "median": "Median", "worst": "Worst", "std": "St. Dev."}
MARKS = {BETTER: " ↑", WORSE: " ↓", IMPOSSIBLE: " †"}
LEGEND = (
    "An arrow marks a published figure that lies outside the 95 % prediction interval of our "
    "reference runs; those runs are better than it (↑) or worse (↓). A dagger (†) marks one that "
    "cannot be right."
)


def subject(plan: Plan, algorithm: str) -> str:
    """What a reader calls the figures that are published for an algorithm, or for the problems."""
    return "CHDE Table 1" if algorithm == PROBLEM else plan.label(algorithm)


def _change(plan: Plan, name: str) -> str:
    """How the config changes one algorithm, such as "CHDE has population = 20"; else nothing."""
    if not (changed := plan.changed_parameters(name)):
        return ""
    settings = listing(f"{key} = {value}" for key, value in changed.items())
    if name in plan.config.variants:
        return f"{plan.label(name)} is {plan.algorithms[name].algorithm.label} with {settings}"
    return f"{plan.label(name)} has {settings}"


def as_configured(plan: Plan, table: Table, algorithms: Iterable[str]) -> Table:
    """A table with the config's labels for problems, and its changes to these algorithms named."""

    def labelled(cell: Any) -> Any:
        return plan.problem_label(cell) if isinstance(cell, str) and cell in plan.problems else cell

    used = set(algorithms)
    changes = "; ".join(
        filter(None, (_change(plan, name) for name in plan.algorithms if name in used))
    )
    note = f"{table.note} Changed parameters: {changes}.".strip() if changes else table.note
    rows = [list(map(labelled, row)) for row in table.rows]
    return replace(table, headings=list(map(labelled, table.headings)), rows=rows, note=note)


def unprintable_letters(plan: Plan) -> str:
    """One line that names the labels' letters which LaTeX lacks, or nothing if it has them all."""
    text = unicodedata.normalize("NFC", "".join(plan.config.labels.values()))
    if not (lacking := [letter for letter in dict.fromkeys(text) if not tex_of(letter)]):
        return ""
    return (
        f"warning: labels: LaTeX's fonts lack {listing(lacking)}. The LaTeX tables show such a "
        "letter as its code, and the figures may show it as a box."
    )


def mark(cell: Any) -> str:
    """What follows a published figure: an arrow, a dagger or nothing.

    A deviation gets no arrow, because the test of a table leaves the deviations out.
    """
    if cell.statistic == "std" and cell.verdict != IMPOSSIBLE:
        return ""
    return MARKS.get(cell.verdict, "")


def why_unmarked(plan: Plan, algorithms: Iterable[str]) -> str:
    """The sentence that says why a table with a second-hand rebuild has no marks."""
    rebuilt = listing(plan.label(name) for name in algorithms if is_second_hand(name))
    return (
        f"Our {rebuilt} is a second-hand rebuild, so a difference is no evidence against the "
        "published figures. They are not judged, and we mark none."
    )


def count_of_marks(plan: Plan, cells: pd.DataFrame) -> str:
    """A sentence that says how many of each algorithm's published figures have each mark."""
    counts = []
    for name, own in cells[cells.runs.notna()].groupby("algorithm", sort=False):
        marks = [mark(cell) for cell in own.itertuples()]
        found = [f"{marks.count(each)}{each}" for each in MARKS.values() if each in marks]
        counts.append(f"{subject(plan, name)} has {listing(found)}")
    return f" Marks: {'; '.join(counts)}." if counts else ""


def _digits_to_agree(cell: Any, usual: int) -> int:
    """The digits at which the rounded interval agrees with the verdict on the figure."""
    for digits in (*range(usual, 13), *range(usual - 1, 2, -1)):
        numbers = cell.low, float(cell.published.removesuffix("%")), cell.high
        low, published, high = (rounded(number, digits) for number in numbers)
        if (low <= published <= high) == (cell.verdict == CONSISTENT):
            return digits
    return usual


def prediction_interval(cell: Any, digits: int = 7) -> str:
    """A cell's 95 % prediction interval in words, such as "24.3 to 24.9"; empty if it has none."""
    if pd.isna(cell.low):
        return ""
    digits, unit = _digits_to_agree(cell, digits), "%" if cell.statistic == "rho" else ""
    low, high = (f"{end:.{digits}g}{unit}" for end in (cell.low, cell.high))
    if math.isinf(cell.low) or math.isinf(cell.high):
        return f"{high} or less" if math.isinf(cell.low) else f"{low} or more"
    return low if low == high else f"{low} to {high}"


def our_runs(cells: pd.DataFrame) -> str:
    """What a table calls the config's own runs, such as "our 30 runs"."""
    counts = cells.runs.dropna().unique()
    if len(counts) != 1:
        return "our runs"
    return "our run" if counts[0] == 1 else f"our {counts[0]:,.0f} runs"


def runs_behind_marks(plan: Plan, cells: pd.DataFrame) -> str:
    """A sentence that says how many reference runs each algorithm's figures were held against."""
    sizes = cells[cells.basis == REFERENCE_RUNS].groupby("algorithm", sort=False).basis_runs.first()
    each = (f"{size:,.0f} of {plan.label(name)}" for name, size in sizes.items())
    return f" Reference runs per problem: {listing(each)}." if len(sizes) else ""


def basis_note(plan: Plan, judged: pd.DataFrame) -> str:
    """Sentences on those of these cells or tests that do not rest on the reference runs."""
    bases = judged.groupby("algorithm", sort=False).basis.first().dropna()
    bases = bases[bases != REFERENCE_RUNS]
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
            f"; {plan.problem_label(problem)}: {feasible_runs(counts, algorithm, problem)} feasible"
            for problem in partly_infeasible(counts, algorithm)
        )
        made = "1 run" if runs == 1 else f"{runs} runs"
        sentences.append(
            f"{plan.label(algorithm)}: {made} of up to {budget:,} evaluations{partial}."
        )
    sentences.append("Statistics cover feasible runs only.")
    if maximised := [plan.problem_label(name) for name in problems if sign(name, plan.negated) < 0]:
        sentences.append(f"Maximised: {listing(maximised)}.")
    return " ".join(sentences)
