"""Published beside replicated, the verdicts in sum, and the tests of the test."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from feasopt.analysis import published, structure
from feasopt.analysis.evidence import Evidence
from feasopt.analysis.plausibility import LEVEL
from feasopt.analysis.published import PROBLEM, STATISTICS
from feasopt.analysis.reference import POOL
from feasopt.analysis.validation import BETTER, CONSISTENT, IMPOSSIBLE, TOO_FEW, WORSE
from feasopt.experiment.controls import CONTROLS
from feasopt.report.markup import NOTHING, decimal, listing, p_text
from feasopt.report.outcome import subject
from feasopt.report.paper_tables import TITLES
from feasopt.report.table import Table

MARKS = {BETTER: " ↑", WORSE: " ↓", IMPOSSIBLE: " †"}
RANGE = "A cell's range is where 95% of faithful papers would put that figure."
LEGEND = (
    f"{RANGE} ↑ and ↓: the published value is outside it, and our runs are better or worse. "
    "†: the published value cannot be right."
)


def basis_note(evidence: Evidence, names: Iterable[str]) -> str:
    """Says so wherever a verdict does not rest on the reference runs."""
    bases = evidence.table_tests.basis
    bases = bases[bases.index.isin(list(names)) & (bases != POOL)]
    return "".join(
        f" Verdicts on {listing(subject(evidence, name) for name in group.index)} rest on this "
        f"config's {basis}."
        for basis, group in bases.groupby(bases)
    )


def shown_range(cell: Any) -> str:
    """Of a row of the verdicts; empty if it has none."""
    if pd.isna(cell.low):
        return ""
    low, high = (f"{end:.7g}" + "%" * (cell.statistic == "rho") for end in (cell.low, cell.high))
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
        LEGEND + counts + basis_note(evidence, [algorithm]),
        align="ll",
    )


def outside(evidence: Evidence) -> Table:
    cells = evidence.verdicts[evidence.verdicts.verdict.isin([BETTER, WORSE])]
    rows = [
        [
            *(subject(evidence, cell.algorithm), cell.problem, cell.statistic, *shown(cell)),
            *(shown_range(cell) or NOTHING, p_text(cell.p_value), cell.verdict),
        ]
        for cell in cells.itertuples()
    ]
    return Table(
        "The published cells that lie outside their range.",
        ["Subject", "Problem", "Cell", "Published", "Replicated", "Range", "p", "Verdict"],
        rows,
        f"{RANGE} Chance alone would put {evidence.tally.expected.sum():.1f} cells here.",
        align="lllrrrrl",
    )


def outcome(tally: pd.DataFrame, name_of: Callable[[str], str], caption: str) -> Table:
    rows = [
        [
            name_of(name),
            counts["cells"],
            f"{counts[CONSISTENT]} ({counts[CONSISTENT] / counts['cells']:.0%})",
            *(counts[BETTER], counts[WORSE], f"{counts['expected']:.1f}", counts[IMPOSSIBLE]),
            *(
                f"{counts[part]} of {counts[whole]}" if counts[whole] else NOTHING
                for part, whole in (("reached", "bests"), ("descriptors_right", "descriptors"))
            ),
        ]
        for name, counts in tally.to_dict("index").items()
    ]
    return Table(
        caption,
        [
            *("Subject", ("Published", "cells"), "Consistent"),
            *(("Replication", "better"), ("Replication", "worse"), ("Outside", "by chance")),
            *("Impossible", ("Published best", "reached"), ("Descriptors", "right")),
        ],
        rows,
        "A cell is consistent if it lies within its range. Descriptors (the number of variables, "
        "the type and the counts of constraints) are checked, not tested, and are not among the "
        "cells. CHDE's deviations are counted here, though the table test leaves them out.",
    )


def table_tests(evidence: Evidence) -> Table:
    def p_value(value: float, verdict: str) -> str:
        return NOTHING if verdict == TOO_FEW else p_text(value)

    rows = [
        [
            *(subject(evidence, test.Index), f"{test.basis_runs:,}", test.cells),
            *(test.better, test.worse, f"{test.expected:.1f}"),
            p_value(test.p_value, test.verdict),
            p_value(test.best_p_value, test.best_verdict),
            p_value(test.typical_p_value, test.typical_verdict),
            test.verdict,
        ]
        for test in evidence.table_tests.itertuples()
    ]
    return Table(
        "One test per published table.",
        [
            *("Table", ("Our", "runs"), ("Tested", "cells")),
            *(("Cells outside", name) for name in ("better", "worse", "by chance")),
            *(("p", name) for name in ("table", "bests", "typical")),
            "Verdict",
        ],
        rows,
        "Better and worse are said of our runs. Typical results are the means, medians and worsts. "
        "Deviations and impossible cells are left out. CHDE Table 1 is tested on its shares ρ, "
        f"and our runs there are sampled points.{basis_note(evidence, evidence.table_tests.index)}",
        align="lrrrrrrrrl",
    )


def controls(evidence: Evidence) -> Table:
    found = evidence.controls
    tables = list(found.published.unique())
    p_values = {(row.runs, row.published): row.p_value for row in found.itertuples()}
    names = [name for name in (*published.RUNS, *CONTROLS) if name in {*found.runs}]
    rows = [
        [
            impostor(evidence, name),
            *(p_text(p_values.get((name, table), math.nan)) for table in tables),
        ]
        for name in names
    ]
    if (rates := found.groupby("published").false_alarm_rate.first().dropna()).size:
        shares = (f"{rates[table]:.1%}" if table in rates else NOTHING for table in tables)
        rows.append(["False alarms at the 5% level", *shares])
    return Table(
        "Controls: the p-value of a published table, held against runs that did not make it.",
        ["Runs", *(("Published table of", evidence.plan.label(name)) for name in tables)],
        rows,
        "Problems on which the two algorithms use different tolerances are left out. False alarms "
        "are among tables that an algorithm's own runs pose as." + basis_note(evidence, tables),
    )


def impostor(evidence: Evidence, name: str) -> str:
    return CONTROLS[name].label if name in CONTROLS else evidence.plan.label(name)


def calibration(alarms: pd.DataFrame, name_of: Callable[[str], str]) -> Table:
    rows = [
        [
            *(name, row.tables, row.cells // row.tables, row.alarms),
            *(f"{LEVEL:.0%}", f"{row.outside / row.cells:.1%}"),
        ]
        for name, row in [
            *((name_of(row.algorithm), row) for row in alarms.itertuples()),
            *[("All", alarms.sum(numeric_only=True))] * (len(alarms) > 1),
        ]
    ]
    return Table(
        "False alarms of the table test when our own runs pose as the published tables.",
        [
            *("Table", "Trials", "Cells per trial", "Trials with an alarm"),
            *("Stated level", "Cells with p < 0.05"),
        ],
        rows,
        "Each trial takes the paper's number of runs out of the reference runs, rounds their "
        "statistics as the paper does, and tests that table against the remaining runs.",
    )
