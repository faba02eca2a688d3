"""A reading of how CHDE's Table 2 was made: its stored numbers, and the tables that show them."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import pandas as pd

from feasopt.analysis.published import papers
from feasopt.analysis.runs.frames import as_part, read_part
from feasopt.analysis.runs.summary import STATISTICS
from feasopt.analysis.verdicts.explained import checks, reading
from feasopt.analysis.verdicts.explained.results import Results
from feasopt.analysis.verdicts.reference import Reference
from feasopt.experiment.plan import Plan
from feasopt.report import needs, wording
from feasopt.report.figures.explained import what_fits
from feasopt.report.markup import p_text, percent
from feasopt.report.products import (
    ARTICLE,
    BESIDE_NUMBERS,
    PAGE,
    Need,
    Product,
    built,
    figure,
    numbers,
    table,
)
from feasopt.report.table import Heading, Table
from feasopt.report.tables.studies import runs_of
from feasopt.report.text import explanation
from feasopt.report.text.verdict_words import BORDERLINE_MEANS, of_variant

FEWEST_SEEDS = 300  # of the study; with fewer, its narrower ranges have hardly any runs
COLUMNS = ["problem", "statistic", "published", "low", "high", "p_value", "verdict", "predicted"]
COLUMNS += ["infeasible_share"]
_NOT_RUN = f"The study {reading.STUDY} has not been run; `snakemake studies` runs it."
_ABOUT = {
    "steps": "the test of the table at each step",
    "divisors": "the test of the deviations under each divisor",
    "cells": "each published figure at each step",
    "lower_ends": "the test of the table for other lower ends of F and CR",
    "alternatives": "the test of the table against other ranges and altered algorithms",
    "false_alarms": "how often the test rejects true tables",
}


def _covers_the_table(plan: Plan, study: str) -> bool:
    """Whether the config has this study, with each variant on just the published problems."""
    own = plan.study_config.studies.get(study)
    return bool(own and not own.only_on and sorted(own.problems) == papers.rows_of("chde"))


def _as_parts(runs: pd.DataFrame, altered: pd.DataFrame | None, reference: Reference) -> Any:
    """Test the reading, and return the text of a part for each frame of the results."""
    pairs = [("chde", problem) for problem in papers.rows_of("chde")]
    described = {
        pair[1]: reference.runs[pair].objectives for pair in pairs if pair in reference.runs
    }
    first = runs[runs.variant == runs.variant.iloc[0]]
    return tuple(map(as_part, Results.of(first, altered, described)))


def stored_numbers(plan: Plan) -> Iterator[Product]:
    """For the target `studies`: the test of the reading, if the config's study can bear it."""
    if not (plan.at_papers_settings and _covers_the_table(plan, reading.STUDY)):
        return
    if plan.study_config.studies[reading.STUDY].seeds < FEWEST_SEEDS:
        return
    has_controls = _covers_the_table(plan, checks.CONTROL_STUDY)
    content = built(
        _as_parts,
        runs=runs_of(plan, reading.STUDY),
        altered=runs_of(plan, checks.CONTROL_STUDY) if has_controls else None,
        reference=needs.reference(plan),
    )
    parts = {name: plan.results / f"verdicts/explained/{name}.csv" for name in Results._fields}
    yield Product("explained", "judge_chde_explained", list(parts.values()), content)
    for name, part in parts.items():
        frame = Need(partial(read_part, part), [part], content.batches)
        about = f"The reading of CHDE Table 2: {_ABOUT[name]}."
        yield numbers(plan, explanation.STORED[name], frame, about)


def declared(plan: Plan) -> Iterator[Product]:
    """For the default target: the tables and the figure that lay out the stored numbers."""
    results = explanation.stored(plan)
    yield table(plan, "chde_explained_steps", built(steps, results=results), PAGE, ARTICLE)
    content = built(each_figure, results=results)
    yield table(plan, "chde_explained", content, PAGE, ARTICLE, formats=BESIDE_NUMBERS)
    about = "Each figure of CHDE Table 2, beside what the reading of that table predicts."
    yield numbers(plan, "chde_explained", built(in_numbers, results=results), about)
    yield table(plan, "chde_explained_checks", built(alternatives, results=results), PAGE, ARTICLE)
    content = built(what_fits, results=results)
    about = "Which lower ends of F and CR, and which divisors, fit CHDE's published table."
    yield figure(plan, "chde_explained", content, PAGE, ARTICLE, about=about)


def _test(test: Any) -> list[str]:
    """The cells of one test: the figures outside, those expected there, p and the verdict."""
    outside = f"{test.outside} of {test.cells}"
    return [outside, f"{test.expected:.1f}", p_text(test.p_value), of_variant(test)]


_TEST: list[Heading] = [
    ("Figures outside", "found"),
    ("Figures outside", "by chance"),
    "p",
    "Verdict",
]
_STEPS = {  # the ranges of F and CR, and the runs that are reported
    reading.DESCRIBED: ("as stated", "the feasible ones"),
    reading.FEASIBLE_ONLY: ("from 0 to 1", "the feasible ones"),
    reading.BY_OBJECTIVE: ("from 0 to 1", "all, ranked by objective"),
    reading.BY_RULES: ("from 0 to 1", "all, ranked by the rules"),
}


def steps(results: Results | None) -> Table:
    """The test of the published table, with the parts of the reading added one at a time."""
    rows, note = [], _NOT_RUN
    if results:
        for test in results.steps.itertuples():
            rows.append([*_STEPS[test.step], "all but the deviations", *_test(test)])
        for divisor in (reading.USUAL_DIVISOR, reading.NEIGHBOURING_DIVISOR, reading.DIVISOR):
            tested = f"deviations, divisor {divisor}"
            rows.append([*_STEPS[reading.BY_RULES], tested, *_test(results.divisor(divisor))])
        note = (
            f"The reading has {results.step(reading.BY_RULES).runs:,} runs per problem, on seeds "
            "that played no part in finding it. Figures are outside their 95 % prediction "
            "interval. A deviation is predicted from its row's mean, median and worst; g12's 0 is "
            f"left out. {BORDERLINE_MEANS}"
        )
    caption = (
        "CHDE's published table against our reading of it, with the parts added one at a time."
    )
    headings: list[Heading] = ["F and CR", "Runs reported", "Figures tested", *_TEST]
    return Table(caption, headings, rows, note, align="lllrrrl", keys=3)


def in_numbers(results: Results | None) -> pd.DataFrame:
    """A row per published figure, with what the whole reading predicts for it."""
    if results is None:
        return pd.DataFrame(columns=COLUMNS)
    cells = results.cells_of(reading.BY_RULES)
    order = cells.statistic.map(STATISTICS.index)
    return cells.assign(order=order).sort_values(["problem", "order"])[COLUMNS]


def each_figure(results: Results | None) -> Table:
    """The same as a table. Its lines are too many for a page, so a problem's make a section."""
    rows = [
        [
            *(cell.problem, percent(cell.infeasible_share), wording.TITLES[cell.statistic]),
            cell.published + wording.MARKS.get(cell.verdict, ""),
            f"{cell.predicted:.{4 if cell.statistic == 'std' else 7}g}",
            wording.prediction_interval(cell, 4 if cell.statistic == "std" else 7),
            p_text(cell.p_value),
        ]
        for cell in in_numbers(results).itertuples()
    ]
    note = (
        "In the reading, F and CR are drawn from 0 to 1, all runs are reported and ranked by the "
        f"three rules, and a deviation has the divisor {reading.DIVISOR}. It was found after "
        "seeing the table. Predicted is the median over simulated tables; for a deviation, over "
        "those with nearly the row's mean, median and worst. An infeasible run can lie beyond "
        "the optimum. An arrow marks a published figure outside its interval; our runs are better "
        "(↑) or worse (↓), and a smaller deviation counts as better."
    )
    return Table(
        "Each figure of CHDE's published table, beside what our reading of it predicts.",
        ["Problem", "Infeasible runs", "Figure", "Published", "Predicted", "95 % interval", "p"],
        rows,
        note if results else _NOT_RUN,
        align="lrl",
        sections=2 if results else 0,
    )


def alternatives(results: Results | None) -> Table:
    """What the test rejects when it ranks by the rules, and how often it rejects true tables."""
    rows, note = [], _NOT_RUN
    if results:
        rows = [
            [test.variant, test.differs_in, f"{test.runs:,}", *_test(test)]
            for test in results.alternatives.itertuples()
        ]
        alarms = next(results.false_alarms.itertuples())
        usual, wrong = map(results.divisor, (reading.USUAL_DIVISOR, reading.DIVISOR))
        note = (
            "Each differs only as named from CHDE with F and CR from 0 to 1. Other ranges take "
            "those runs of the study whose F and CR lie in them. Of "
            f"{alarms.tables} true tables, made of runs that were taken out of the study, the test "
            f"rejects {alarms.alarms} at the 5 % level. Of {reading.TRUE_TABLES} with the divisor "
            f"{usual.divisor}, the test of the deviations rejects {usual.true_tables_rejected:.0f} "
            f"if it assumes that divisor, and {wrong.true_tables_rejected:.0f} if it assumes "
            f"{wrong.divisor}."
        )
    caption = "CHDE's published table against other runs, with all runs ranked by the rules."
    return Table(caption, ["Our runs", "Differs in", "Runs", *_TEST], rows, note, align="llrrrrl")
