"""Published beside replicated, the verdicts in sum, and the audit."""

import math
from collections.abc import Callable
from typing import Any

import pandas as pd

from feasopt.analysis import audit, published, structure, validation
from feasopt.analysis.evidence import Evidence
from feasopt.analysis.published import PROBLEM, STATISTICS
from feasopt.analysis.validation import BETTER, CONSISTENT, IMPOSSIBLE, WORSE
from feasopt.report.markup import NOTHING, decimal, whole
from feasopt.report.paper_tables import NOT_RUN, TITLES
from feasopt.report.table import Table

MARKS = {BETTER: " ↑", WORSE: " ↓", IMPOSSIBLE: " †"}
LEGEND = f"↑ {BETTER}, ↓ {WORSE}, † published value {IMPOSSIBLE}; unmarked is consistent."


def subject(evidence: Evidence, algorithm: str) -> str:
    return "CHDE Table 1" if algorithm == PROBLEM else evidence.plan.label(algorithm)


def shown(cell: Any) -> tuple[str, str]:
    """A row of the verdicts as (published, replicated) text."""
    printed = NOTHING if pd.isna(cell.published) or cell.published == "-" else cell.published
    if cell.statistic in structure.FACTS:
        return printed, str(cell.replicated).removesuffix(".0")
    if cell.statistic == "rho":
        return printed, f"{float(cell.replicated):.4f}%"
    return printed, decimal(float(cell.replicated))


def versus(evidence: Evidence, algorithm: str) -> Table:
    printed = {cell for cell, text in published.figures().items() if text not in ("NA", "-")}
    order = [*structure.FACTS, "rho"] if algorithm == PROBLEM else STATISTICS
    columns = [name for name in order if any(c[::2] == (algorithm, name) for c in printed)]
    verdicts, rows = evidence.verdicts[evidence.verdicts.algorithm == algorithm], []
    for problem, group in verdicts.groupby("problem"):
        if any(cell[:2] == (algorithm, problem) for cell in published.figures()):
            cells = {cell.statistic: cell for cell in group.itertuples()}
            theirs, ours = [], []
            for cell in map(cells.__getitem__, columns):
                mark, texts = MARKS.get(cell.verdict, ""), shown(cell)
                theirs.append(texts[0] + mark * (cell.verdict == IMPOSSIBLE))
                ours.append(texts[1] + mark * (cell.verdict != IMPOSSIBLE))
            rows += [[problem, "published", *theirs], [problem, "replicated", *ours]]
    partial = verdicts[(verdicts.statistic == "best") & (verdicts.feasible_runs < verdicts.runs)]
    counts = "".join(
        f" {cell.problem}: {cell.feasible_runs:.0f} of {cell.runs:.0f} feasible."
        for cell in partial.itertuples()
        if any(row[0] == cell.problem for row in rows)
    )
    return Table(
        f"{subject(evidence, algorithm)}: published and replicated, side by side.",
        ["Problem", "Source", *({**TITLES, "rho": "ρ"}.get(name, name) for name in columns)],
        rows,
        LEGEND + counts,
        align="ll",
    )


def outcome(tally: pd.DataFrame, name_of: Callable[[str], str], caption: str) -> Table:
    rows = [
        [
            name_of(name),
            counts.cells,
            f"{counts[CONSISTENT]} ({counts[CONSISTENT] / counts.cells:.0%})",
            *counts[[BETTER, WORSE, IMPOSSIBLE]],
            f"{counts.reached} of {counts.bests}" if counts.bests else NOTHING,
        ]
        for name, counts in tally.iterrows()
    ]
    return Table(
        caption,
        [
            *("Subject", ("Published", "cells"), "Consistent"),
            *(("Replication", "better"), ("Replication", "worse")),
            *("Impossible", ("Published best", "reached")),
        ],
        rows,
        "Consistent means that the runs do not contradict the cell, not that they prove it.",
    )


def ledger(evidence: Evidence) -> Table:
    rows = [
        [
            subject(evidence, entry.algorithm),
            entry.listed,
            entry.finding,
            entry.cause,
            entry.tried or NOTHING,
        ]
        for entry in evidence.ledger_entries
    ]
    headings = ["Subject", "Cells", "Direction", "Cause", "Tried"]
    return Table("The ledger of known discrepancies.", headings, rows, align="lplpp")


def faults(evidence: Evidence) -> Table:
    rows = [
        [subject(evidence, cell[0]), *cell[1:], published.figures()[cell], reason]
        for cell, reason in validation.published_faults().items()
    ]
    headings = ["Subject", "Problem", "Cell", "Published", "Why it cannot be right"]
    return Table("Published cells that need no run to be ruled out.", headings, rows, align="lllrp")


def deviations(evidence: Evidence) -> Table:
    rows = [
        [
            *(row.problem, row.published, f"{round(row.low, 5):.4g}", f"{round(row.high, 5):.4g}"),
            *(
                whole(row.runs_needed),
                *(("no", "yes")[fit] for fit in (row.fits, row.fits_rescaled)),
            ),
        ]
        for row in audit.deviations().itertuples()
    ]
    return Table(
        "The standard deviations of CHDE Table 2, against what the rest of each row allows.",
        [
            *("Problem", "Published", ("30 runs allow", "from"), ("30 runs allow", "to")),
            *("Runs needed", ("Fits", "as printed"), ("Fits", "times √2")),
        ],
        rows,
        "Runs needed: the fewest for which Samuelson's inequality admits the published mean, worst "
        "and deviation. Dividing by 60 in place of 30 would shrink a deviation by √2. A printed "
        "value may have been cut off, not rounded.",
    )


def claims(evidence: Evidence) -> Table:
    def recounted(claimed: list[str], found: list[str] | None) -> str:
        if found is None:
            return NOT_RUN
        changes = [f"+{name}" for name in found if name not in claimed]
        changes += [f"−{name}" for name in claimed if name not in found]
        return f"{len(found)} ({' '.join(changes)})" if changes else str(len(found))

    rows = [
        [
            *(evidence.plan.label(claim.rival), f"{claim.relation} {claim.statistic}"),
            len(claim.claimed),
            *(
                recounted(claim.claimed, found)
                for found in (claim.from_published, claim.from_replicated)
            ),
        ]
        for claim in evidence.claims.itertuples()
    ]
    return Table(
        "The claims in section 6 of the CHDE paper, recounted.",
        [
            "Against",
            "CHDE has a",
            "Claimed",
            ("Recounted from", "published"),
            ("Recounted from", "replicated"),
        ],
        rows,
        "Counts of problems, with those gained and lost against the paper's list. Two values are "
        "similar if they differ by less than the last digit of the coarser published one. CHDE's "
        "looser tolerance lets it do better on g03, g11 and g13.",
        align="llrll",
    )


def calibration(trials: pd.DataFrame, level: float) -> Table:
    tested, small = trials.cells.sum(), trials.below_five_percent.sum()
    row = [len(trials), trials.cells.max(), (trials.alarms > 0).sum(), f"{level:.0%}"]
    return Table(
        "False alarms of the gate when our own runs pose as the published tables.",
        [
            "Trials",
            "Cells per trial",
            "Trials with an alarm",
            "Stated level",
            "Cells with p < 0.05",
        ],
        [[*row, f"{small / tested if tested else math.nan:.1%}"]],
        "Each trial deals the deep runs into three disjoint sets of 30: a paper, a baseline and a "
        "replication. The ledger is empty.",
        align="r",
    )
