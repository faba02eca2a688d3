"""All that is published for one algorithm beside its replication, cell by cell."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from feasopt.analysis.published import papers, structure
from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.runs.summary import STATISTICS, rounded
from feasopt.analysis.verdicts.judge import BETTER, CONSISTENT, WORSE
from feasopt.experiment.originals import RIVALS
from feasopt.experiment.plan import Plan
from feasopt.report import needs
from feasopt.report.markup import NOTHING, decimal, listing
from feasopt.report.products import PAPERS, Product, built, table
from feasopt.report.table import Table
from feasopt.report.text.findings import as_a_whole
from feasopt.report.wording import LEGEND, TITLES, basis_note, marked, subject


def declared(plan: Plan) -> Iterator[Product]:
    for name in papers.SUBJECTS:
        verdicts, tests = needs.verdicts(plan, [name]), needs.tests(plan, [name])
        content = built(versus, plan=plan, algorithm=name, verdicts=verdicts, tests=tests)
        title = "problems" if name == PROBLEM else name
        yield table(plan, f"versus_{title}", content, *[PAPERS] * (name not in RIVALS))


def _digits_to_agree(cell: Any) -> int:
    """So many that the printed interval holds the published figure just if it is consistent."""
    for digits in (*range(7, 13), *range(6, 2, -1)):
        numbers = cell.low, float(cell.published.removesuffix("%")), cell.high
        low, published, high = (rounded(number, digits) for number in numbers)
        if (low <= published <= high) == (cell.verdict == CONSISTENT):
            return digits
    return 7


def shown_range(cell: Any) -> str:
    """Of a row of the verdicts; empty if it has none."""
    if pd.isna(cell.low):
        return ""
    digits, unit = _digits_to_agree(cell), "%" * (cell.statistic == "rho")
    low, high = (f"{end:.{digits}g}{unit}" for end in (cell.low, cell.high))
    if math.isinf(cell.low) or math.isinf(cell.high):
        return f"{high} or less" if math.isinf(cell.low) else f"{low} or more"
    return low if low == high else f"{low} to {high}"


def shown(cell: Any) -> tuple[str, str]:
    """A row of the verdicts as (published, replicated) text."""
    printed = NOTHING if pd.isna(cell.published) or cell.published == "-" else cell.published
    if cell.statistic in structure.FACTS:
        return printed, str(cell.replicated).removesuffix(".0")
    if cell.statistic == "rho":
        return printed, f"{float(cell.replicated):.4f}%"
    return printed, decimal(float(cell.replicated))


def _beyond(verdicts: pd.DataFrame) -> str:
    cells = verdicts[verdicts.verdict.isin([BETTER, WORSE]) & verdicts.beyond_runs.eq(True)]
    names = (f"the {name} on {listing(own.problem)}" for name, own in cells.groupby("statistic"))
    return f" Outside and also beyond every one of our runs: {'; '.join(names)}." * bool(len(cells))


def versus(plan: Plan, algorithm: str, verdicts: pd.DataFrame, tests: pd.DataFrame) -> Table:
    printed = {cell for cell, text in papers.figures().items() if text not in ("NA", "-")}
    order = [*structure.FACTS, "rho"] if algorithm == PROBLEM else STATISTICS
    columns = [name for name in order if any(c[::2] == (algorithm, name) for c in printed)]
    rows = []
    for problem, group in verdicts.groupby("problem"):
        cells = {cell.statistic: cell for cell in group.itertuples()}
        theirs, ours = zip(*(marked(cells[c], *shown(cells[c])) for c in columns), strict=True)
        rows += [[problem, "published", *theirs], [problem, "replicated", *ours]]
    partial = verdicts[(verdicts.statistic == "best") & (verdicts.feasible_runs < verdicts.runs)]
    counts = "".join(
        f" {cell.problem}: {cell.feasible_runs:.0f} of {cell.runs:.0f} feasible."
        for cell in partial.itertuples()
    )
    whole = "".join(f" {as_a_whole(plan, test)}" for test in tests.itertuples())
    return Table(
        f"{subject(plan, algorithm)}: published and replicated, side by side.",
        ["Problem", "Source", *({**TITLES, "rho": "ρ"}.get(name, name) for name in columns)],
        rows,
        LEGEND + _beyond(verdicts) + counts + whole + basis_note(plan, tests),
        align="ll",
    )
