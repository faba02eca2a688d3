"""The tables that hold the figures which the findings quote."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from feasopt.analysis.published import papers
from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.verdicts.judge import BORDERLINE, TOO_FEW
from feasopt.experiment.originals import PAPERS_OWN
from feasopt.experiment.plan import Plan
from feasopt.report import needs, wording
from feasopt.report.markup import NOTHING, p_text, percent, significant
from feasopt.report.products import ARTICLE, PAGE, Product, built, table
from feasopt.report.six_tables.layout import OPTIMAL, by_name
from feasopt.report.table import Heading, Reworded, Table
from feasopt.report.text import verdict_words
from feasopt.report.text.findings import Studies
from feasopt.report.text.verdict_words import (
    BORDERLINE_MEANS,
    REJECTED,
    SECOND_HAND,
    in_a_word,
    of_variant,
)

_OUR_VERSION = {"chde": "as described", "ses": "c fitted", "sr": "authors' program"}
_TWO_SETS = (
    "Ours are from our first runs, and then from the reference runs, which the "
    "gap and the p-value refer to."
)
_SIDES = "the reference runs are better (↑) or worse (↓)."
_GAP = "A gap is the difference from the reference runs, as a share of the published figure."


def declared(plan: Plan) -> Iterator[Product]:
    """The summary of the tests, the tables of medians and means, and that of SES's fit."""
    content = built(summary, plan=plan, tests=needs.tests(plan, papers.RUNS))
    yield table(plan, "summary", content, PAGE, ARTICLE)
    content = built(chde_medians, plan=plan, cells=needs.cells(plan, ["chde_table2"]))
    yield table(plan, "chde_medians", content, PAGE, ARTICLE)
    for name in PAPERS_OWN:
        content = built(means, plan=plan, name=name, verdicts=needs.verdicts(plan, [name]))
        yield table(plan, f"{name}_means", content, PAGE, ARTICLE)
    yield table(plan, "ses_fit", built(ses_fit, studies=needs.studies(plan)), PAGE, ARTICLE)


def _verdict(test: Any, part: str) -> str:
    """The verdict on the bests or the typical results. The CSV has what our runs do to them."""
    found = of_variant(test, part)
    is_missed = found == REJECTED and test.second_hand
    return Reworded(in_a_word(test, part), "we miss them" if is_missed else found)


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
        if in_a_word(test, "typical") == BORDERLINE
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
        "means, medians and worsts. Deviations and impossible figures are not tested. "
        f"{BORDERLINE_MEANS}{doubts}{verdict_words.on_rebuilds(plan, tests.itertuples())}"
        f"{wording.basis_note(plan, tests)}",
        align="llrrrrrlrl",
    )


def _beside(cell: Any, ours: Any) -> list[str]:
    """A published figure with its mark, then ours from the few runs and the many, the gap and p."""
    values = (f"{float(value):#.7g}".replace("nan", NOTHING) for value in (ours, cell.basis_value))
    return [cell.published + wording.mark(cell), *values, percent(cell.gap), p_text(cell.p_value)]


def _headings_beside(group: str, cells: pd.DataFrame) -> list[Heading]:
    """The headings of the columns that `_beside` fills."""
    few, many = (max(cells[name].dropna(), default=0) for name in ("runs", "basis_runs"))
    titles = "published", f"our {few:,.0f}", f"our {many:,.0f}", "gap", "p"
    return [(group, title) for title in titles]


def chde_medians(plan: Plan, cells: pd.DataFrame) -> Table:
    """CHDE's published medians, beside those of both sets of our runs."""
    medians, named = cells[(cells.statistic == "median") & cells.basis_runs.notna()], by_name(cells)
    rows = [
        [cell.problem, named[PROBLEM, cell.problem, "optimal"].published, *_beside(cell, cell.ours)]
        for cell in medians.itertuples()
    ]
    marked = sum(bool(wording.mark(cell)) for cell in medians.itertuples())
    return Table(
        f"The published medians of {plan.label('chde')}, against both sets of our runs.",
        ["Problem", OPTIMAL, *_headings_beside("Median", medians)],
        rows,
        f"{_TWO_SETS} {_GAP} An arrow marks the {marked} of the {len(rows)} published medians that "
        f"lie outside their 95 % prediction interval; {_SIDES}{wording.basis_note(plan, medians)}",
    )


def means(plan: Plan, name: str, verdicts: pd.DataFrame) -> Table:
    """One algorithm's published means beside ours, and how far each lies from the optimum."""
    own = verdicts[(verdicts.statistic == "mean") & verdicts.gap.notna()]
    rows = [
        [
            *(cell.problem, *_beside(cell, cell.replicated)),
            *(significant(error, 3) for error in (cell.published_error, cell.basis_error)),
        ]
        for cell in own.itertuples()
    ]
    errors = [("Error of the mean", title) for title in ("published", "reference")]
    return Table(
        f"The published means of {plan.label(name)}, against both sets of our runs.",
        ["Problem", *_headings_beside("Mean", own), *errors],
        rows,
        f"{_TWO_SETS} {_GAP} It depends on the objective's offset. An error, which is the distance "
        "from the best known value, does not. An arrow marks a published mean outside its 95 % "
        f"prediction interval; {_SIDES}{wording.basis_note(plan, own)}",
    )


def ses_fit(studies: Studies) -> Table:
    """From the stored study: which readings of SES's open parameters its table rejects."""
    found = list(studies["ses_readings"].itertuples()) if "ses_readings" in studies else []
    rows = [
        [
            *(row.Index, verdict_words.largest_gap(row), f"{row.outside:.0f} of {row.cells:.0f}"),
            *(p_text(row.p_value), of_variant(row)),
        ]
        for row in found
    ]
    note = "The study has not been run; `snakemake studies` runs it."
    if found:
        note = (
            f"Each variant has {found[0].seeds:,} runs per problem, on seeds apart from the "
            "reference runs', and differs from the first only as named. Each p is of the "
            "whole table against those runs, so the first differs from those of the reference "
            "runs. A verdict is on the variant."
        )
    return Table(
        "How narrow the fit of SES is: its published table against variants of our SES.",
        ["Variant", "Largest gap of a mean", "Figures outside", "p", "Verdict"],
        rows,
        note,
        align="lrrrl",
    )
