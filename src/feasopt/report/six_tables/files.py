"""The files on the way from the runs to a published table, for the rules and for their readers."""

from pathlib import Path

from feasopt.analysis.published import papers
from feasopt.analysis.published.papers import PROBLEM
from feasopt.experiment.plan import Batch, Plan, pick


def judged_batches(plan: Plan, algorithm: str, table: str = "") -> list[Batch]:
    """The algorithm's batches that have a row in this published table, or in any."""
    problems = papers.problems_in(table) if table else papers.problems_of(algorithm)
    return pick(plan.main, [algorithm], problems)


def gathered_runs(plan: Plan, algorithm: str, table: str = "") -> list[Path]:
    """The files with the gathered runs of the batches that `judged_batches` names."""
    return [plan.part("runs", batch) for batch in judged_batches(plan, algorithm, table)]


def rho_records(plan: Plan, deep: bool = False) -> list[Path]:
    """The records of ρ for those problems of the config that the papers describe."""
    described = papers.problems_of(PROBLEM)
    return [plan.rho_record(name, deep) for name in plan.problems if name in described]


def cell_verdicts(plan: Plan, subject: str) -> Path:
    """The file with the verdict on each figure that is published for this subject."""
    return plan.results / "verdicts" / subject / "cells.csv"


def table_verdict(plan: Plan, subject: str) -> Path:
    """The file with the test of all of that subject's figures together."""
    return plan.results / "verdicts" / subject / "test.csv"


def verdicts_behind(plan: Plan, table: str) -> dict[str, Path]:
    """By subject, the file of verdicts from which a table takes its cells.

    If the table has only some of an algorithm's rows, those are judged apart, so that it waits for
    no run that it does not show.
    """
    if table == papers.PROBLEMS_TABLE:
        return {PROBLEM: cell_verdicts(plan, PROBLEM)}
    files = {}
    for name in (name for name in papers.algorithms_in(table) if name in plan.algorithms):
        files[name] = cell_verdicts(plan, name)
        if len(judged_batches(plan, name, table)) < len(judged_batches(plan, name)):
            files[name] = files[name].with_stem(table)
    return files


def cells(plan: Plan, table: str) -> Path:
    """The file with the table's tidy frame."""
    return plan.results / "cells" / f"{table}.csv"


def formats(plan: Plan, table: str) -> dict[str, Path]:
    """The files that a reader sees. `ours` is the paper's own layout, with our figures alone."""
    folder = plan.config.output / "tables"
    beside = {suffix: folder / f"{table}.{suffix}" for suffix in ("tex", "csv", "md")}
    return beside | {"ours": folder / "ours" / f"{table}.tex"}
