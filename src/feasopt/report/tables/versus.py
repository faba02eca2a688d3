"""All that is published for one algorithm beside its replication, cell by cell."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from feasopt.analysis.published import papers, structure
from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.runs.summary import STATISTICS
from feasopt.analysis.verdicts.judge import BETTER, BORDERLINE, WORSE
from feasopt.experiment.originals import RIVALS, is_second_hand
from feasopt.experiment.plan import Plan
from feasopt.report import needs
from feasopt.report.markup import NOTHING, decimal, listing
from feasopt.report.products import PAPERS, Product, built, table
from feasopt.report.table import Reworded, Table
from feasopt.report.text.verdict_words import BORDERLINE_MEANS, as_a_whole
from feasopt.report.wording import LEGEND, TITLES, basis_note, mark, subject, why_unmarked


def declared(plan: Plan) -> Iterator[Product]:
    """A table for each published algorithm, and one for the problems."""
    for name in papers.SUBJECTS:
        verdicts, tests = needs.verdicts(plan, [name]), needs.tests(plan, [name])
        content = built(versus, plan=plan, algorithm=name, verdicts=verdicts, tests=tests)
        title = "problems" if name == PROBLEM else name
        places = [] if name in RIVALS else [PAPERS]
        yield table(plan, f"versus_{title}", content, *places)


def shown(cell: Any) -> tuple[str, str]:
    """A row of the verdicts as (published, replicated) text."""
    printed = NOTHING if pd.isna(cell.published) or cell.published == "-" else cell.published
    if cell.statistic in structure.FACTS:
        return printed, str(cell.replicated).removesuffix(".0")
    if cell.statistic == "rho":
        return printed, f"{float(cell.replicated):.4f}%"
    return printed, decimal(float(cell.replicated))


def _published(cell: Any, is_marked: bool) -> str:
    """A published figure with its mark, which only the CSV has if the table is not marked."""
    printed = shown(cell)[0]
    return printed + mark(cell) if is_marked else Reworded(printed, printed + mark(cell))


def _beyond(verdicts: pd.DataFrame) -> str:
    """A sentence that names the marked figures which lie beyond every one of our runs."""
    cells = verdicts[verdicts.verdict.isin([BETTER, WORSE]) & verdicts.beyond_runs.eq(True)]
    cells = cells[cells.statistic != "std"]
    if cells.empty:
        return ""
    names = (f"the {name} on {listing(own.problem)}" for name, own in cells.groupby("statistic"))
    return f" Outside and also beyond every one of our runs: {'; '.join(names)}."


def versus(plan: Plan, algorithm: str, verdicts: pd.DataFrame, tests: pd.DataFrame) -> Table:
    """All that is published for one algorithm, with our figure under each."""
    printed = {cell for cell, text in papers.figures().items() if text not in ("NA", "-")}
    order = [*structure.FACTS, "rho"] if algorithm == PROBLEM else STATISTICS
    columns = [name for name in order if any(c[::2] == (algorithm, name) for c in printed)]
    is_marked, rows = not is_second_hand(algorithm), []
    for problem, group in verdicts.groupby("problem"):
        cells = {cell.statistic: cell for cell in group.itertuples()}
        theirs = [_published(cells[name], is_marked) for name in columns]
        ours = [shown(cells[name])[1] for name in columns]
        rows += [[problem, "published", *theirs], [problem, "replicated", *ours]]
    partial = verdicts[(verdicts.statistic == "best") & (verdicts.feasible_runs < verdicts.runs)]
    counts = "".join(
        f" {cell.problem}: {cell.feasible_runs:.0f} of {cell.runs:.0f} feasible."
        for cell in partial.itertuples()
    )
    whole = "".join(f" {as_a_whole(plan, test)}" for test in tests.itertuples())
    if tests.filter(like="firmness").eq(BORDERLINE).any(axis=None):
        whole += f" {BORDERLINE_MEANS}"
    legend = LEGEND + _beyond(verdicts) if is_marked else why_unmarked(plan, [algorithm])
    return Table(
        f"{subject(plan, algorithm)}: published and replicated, side by side.",
        ["Problem", "Source", *({**TITLES, "rho": "ρ"}.get(name, name) for name in columns)],
        rows,
        legend + counts + whole + basis_note(plan, tests),
        align="ll",
        keys=2,
    )
