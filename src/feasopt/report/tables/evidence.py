"""The tables that hold the figures which the findings quote."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from feasopt.analysis.published import papers
from feasopt.analysis.verdicts.judge import TOO_FEW
from feasopt.experiment.plan import Plan
from feasopt.report import needs, wording
from feasopt.report.markup import NOTHING, p_text, percent, significant
from feasopt.report.products import ARTICLE, PAGE, Product, built, table
from feasopt.report.six_tables.layout import like_published
from feasopt.report.table import Heading, Table
from feasopt.report.text import verdict_words
from feasopt.report.text.findings import Studies
from feasopt.report.text.verdict_words import REJECTED, SECOND_HAND, in_a_word

_OUR_VERSION = {"chde": "as described", "ses": "c fitted", "sr": "authors' program"}
_GAP = "A gap is the difference from the reference runs, as a share of the published figure."


def declared(plan: Plan) -> Iterator[Product]:
    """The tables of this module."""
    content = built(summary, plan=plan, tests=needs.tests(plan, papers.RUNS))
    yield table(plan, "summary", content, PAGE, ARTICLE)
    content = built(chde_typical, plan=plan, cells=needs.cells(plan, ["chde_table2"]))
    yield table(plan, "chde_typical", content, PAGE, ARTICLE)
    content = built(ses_means, plan=plan, verdicts=needs.verdicts(plan, ["ses"]))
    yield table(plan, "ses_means", content, PAGE, ARTICLE)
    yield table(plan, "ses_fit", built(ses_fit, studies=needs.studies(plan)), PAGE, ARTICLE)


def _verdict(test: Any, part: str) -> str:
    word = in_a_word(test, part)
    return "we miss them" if word == REJECTED and test.second_hand else word


def summary(plan: Plan, tests: pd.DataFrame) -> Table:
    """A row per algorithm: the size of the differences, and the tests of its published results."""
    rows = []
    for test in tests.itertuples():
        row = [plan.label(test.Index)]
        row.append(SECOND_HAND if test.second_hand else _OUR_VERSION.get(test.Index, ""))
        row += [f"{test.basis_runs:,}", percent(test.largest_gap)]
        row += [f"{test.outside} of {test.cells}", f"{test.expected:.1f}"]
        for part in ("best", "typical"):
            is_tested = getattr(test, f"{part}_verdict") != TOO_FEW
            row.append(p_text(getattr(test, f"{part}_p_value")) if is_tested else NOTHING)
            row.append(_verdict(test, part))
        rows.append(row)
    doubts = "".join(
        f" For {plan.label(test.Index)}'s typical results, other seeds of ours give p from "
        f"{verdict_words.p_interval(test, 'typical')}."
        for test in tests.itertuples()
        if in_a_word(test, "typical") == "borderline"
    )
    return Table(
        "The published results of each algorithm against our reference runs.",
        [
            *("Results of", "Our version", ("Reference", "runs"), ("Largest gap", "of a mean")),
            *(("Figures outside", "found"), ("Figures outside", "by chance")),
            *(("Bests", "p"), ("Bests", "verdict")),
            *(("Typical results", "p"), ("Typical results", "verdict")),
        ],
        rows,
        f"{_GAP} Figures are outside their 95 % prediction interval. Typical results are the "
        "means, medians and worsts. Deviations and impossible figures are not tested. A verdict is "
        f"borderline if other seeds of ours could reverse it.{doubts} Where a second-hand rebuild "
        f"misses the quoted figures, the failure is ours.{wording.basis_note(plan, tests)}",
        align="llrrrrrlrl",
    )


def _beside(cell: Any, ours: Any) -> list[str]:
    """A published figure with its mark, then ours from the few runs and the many, the gap and p."""
    values = (like_published(cell.published, float(value)) for value in (ours, cell.basis_value))
    return [cell.published + wording.mark(cell), *values, percent(cell.gap), p_text(cell.p_value)]


def _headings_beside(group: str, cells: pd.DataFrame) -> list[Heading]:
    many = f"{cells.basis_runs.max():,.0f} reference" if len(cells) else "reference"
    return [(group, title) for title in ("published", wording.our_runs(cells), many, "gap", "p")]


def chde_typical(plan: Plan, cells: pd.DataFrame) -> Table:
    """CHDE's published medians and means, beside those of both sets of our runs."""
    tested = cells[cells.statistic.isin(["median", "mean"]) & cells.basis_runs.notna()]
    by_statistic = [tested[tested.statistic == name] for name in ("median", "mean")]
    rows = [
        [median.problem, *_beside(median, median.ours), *_beside(mean, mean.ours)]
        for median, mean in zip(*(own.itertuples() for own in by_statistic), strict=True)
    ]
    medians, means = (sum(bool(wording.mark(c)) for c in own.itertuples()) for own in by_statistic)
    return Table(
        "CHDE's published medians and means, against both sets of our runs.",
        ["Problem", *_headings_beside("Median", tested), *_headings_beside("Mean", tested)],
        rows,
        f"{wording.LEGEND} Of the {len(rows)} medians, {medians} are marked, and of the means, "
        f"{means}. {_GAP} A few stalled runs can set a mean, but not a median."
        + wording.basis_note(plan, tested),
    )


def ses_means(plan: Plan, verdicts: pd.DataFrame) -> Table:
    """SES's published means beside ours, and how far each lies from the optimum."""
    means = verdicts[(verdicts.statistic == "mean") & verdicts.gap.notna()]
    rows = [
        [
            *(cell.problem, *_beside(cell, cell.replicated)),
            *(significant(error, 3) for error in (cell.published_error, cell.basis_error)),
        ]
        for cell in means.itertuples()
    ]
    errors = [("Error of the mean", title) for title in ("published", "reference")]
    return Table(
        "SES's published means, against both sets of our runs.",
        ["Problem", *_headings_beside("Mean", means), *errors],
        rows,
        f"{wording.LEGEND} {_GAP} It depends on the objective's offset. An error, which is the "
        f"distance from the best known value, does not.{wording.basis_note(plan, means)}",
    )


def ses_fit(studies: Studies) -> Table:
    """From the stored study: which readings of SES's open parameters its table rejects."""
    found = list(studies["ses_readings"].itertuples()) if "ses_readings" in studies else []
    rows = [
        [
            *(row.Index, verdict_words.largest_gap(row), f"{row.outside:.0f} of {row.cells:.0f}"),
            *(p_text(row.p_value), in_a_word(row)),
        ]
        for row in found
    ]
    note = "The study has not been run; `snakemake studies` runs it."
    if found:
        note = (
            f"Each variant has {found[0].seeds:,} runs per problem, on seeds apart from the "
            "reference runs', and differs from the first only as named. The test here is of the "
            "whole table, on other and fewer runs, so the first p is not the reference runs'."
        )
    return Table(
        "How narrow the fit of SES is: its published table against variants of our SES.",
        ["Variant", "Largest gap of a mean", "Figures outside", "p", "Verdict"],
        rows,
        note,
        align="lrrrl",
    )
