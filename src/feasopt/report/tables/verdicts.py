"""The verdicts in sum: on the cells, on each published table, and on the controls.

A control holds a published table against runs that did not make it, and should be rejected.
"""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from feasopt.analysis.published import papers
from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.verdicts import judge
from feasopt.analysis.verdicts.controls import judge_controls
from feasopt.analysis.verdicts.judge import (
    BETTER,
    CONSISTENT,
    IMPOSSIBLE,
    TOO_FEW,
    WORSE,
)
from feasopt.experiment.controls import CONTROLS
from feasopt.experiment.originals import PAPERS_OWN, is_second_hand
from feasopt.experiment.plan import Plan
from feasopt.report import needs
from feasopt.report.markup import NOTHING, listing, p_text, percent, significant
from feasopt.report.products import (
    ANY_LENGTH,
    ARTICLE,
    BESIDE_NUMBERS,
    PAGE,
    PAPERS,
    Product,
    built,
    numbers,
    table,
)
from feasopt.report.table import Reworded, Table
from feasopt.report.tables.versus import shown
from feasopt.report.text.verdict_words import (
    BORDERLINE_MEANS,
    NOT_JUDGED,
    NOT_TESTED,
    SECOND_HAND,
    caveat,
    in_a_word,
    of_cell,
    of_variant,
    on_rebuilds,
    p_interval,
)
from feasopt.report.wording import basis_note, prediction_interval, subject

GAP = "A gap is the difference from our reference runs, as a share of the published figure."
DOUBT = (
    f"{GAP} The largest is that of a mean, or of a feasible share ρ. Cells are outside their 95 % "
    f"prediction interval. {BORDERLINE_MEANS} Typical results are the means, medians and worsts. "
    "Deviations and impossible cells are not tested."
)


def declared(plan: Plan) -> Iterator[Product]:
    """The tables of verdicts on cells, on whole tables and on the controls."""
    verdicts, tests = needs.verdicts(plan), needs.tests(plan)
    yield table(plan, "verdicts", built(in_words, plan=plan, tests=tests), PAGE)
    content = built(gaps, plan=plan, verdicts=needs.verdicts(plan, PAPERS_OWN))
    # Users' copies of the article's templates from before 1.3 show it.
    yield table(plan, "gaps", content, PAPERS, PAGE, ARTICLE)
    own, which = needs.tests(plan, [*PAPERS_OWN, PROBLEM]), "the papers' own results alone"
    yield table(plan, "verdicts_papers", built(in_words, plan=plan, tests=own, of=which), PAPERS)

    yield cells(plan)
    content = built(lambda tests: tests.reset_index(), tests=tests)
    yield numbers(plan, "table_tests", content, "The test of each published table.")
    content = built(table_tests, plan=plan, tests=tests)
    yield table(plan, "table_tests", content, formats=BESIDE_NUMBERS)
    yield (found := controls_in_numbers(plan))
    content = built(controls, plan=plan, found=found.read(), tests=needs.tests(plan, papers.RUNS))
    yield table(plan, "controls", content, PAGE, formats=BESIDE_NUMBERS)
    caption = "The verdicts on the cells, in sum."
    yield table(plan, "outcome", built(outcome, plan=plan, verdicts=verdicts, caption=caption))
    yield table(plan, "outside", built(outside, plan=plan, verdicts=verdicts), formats=ANY_LENGTH)


def cells(plan: Plan) -> Product:
    """Declare `validation.csv`, which has the verdict on every cell."""
    content = built(judge.with_unpublished, verdicts=needs.verdicts(plan), runs=needs.runs(plan))
    content = built(judge.to_twelve_digits, verdicts=content)
    about = "Every cell: published and replicated value, prediction interval, gap and verdict."
    return numbers(plan, "validation", content, about)


def controls_in_numbers(plan: Plan) -> Product:
    """Declare `controls.csv`, which has the test of each control."""
    content = built(judge_controls, basis=needs.basis(plan), reference=needs.reference(plan))
    return numbers(
        plan, "controls", content, "The test of each control: runs that did not make the table."
    )


def gaps(plan: Plan, verdicts: pd.DataFrame) -> Table:
    """How far the published means and ours lie from the optimum, and from each other."""
    means = verdicts[(verdicts.statistic == "mean") & verdicts.gap.notna()]
    texts = {
        (cell.algorithm, cell.problem): [
            *(significant(error, 3) for error in (cell.published_error, cell.basis_error)),
            percent(cell.gap),
        ]
        for cell in means.itertuples()
    }
    rows = [
        [problem, *(t for name in PAPERS_OWN for t in texts.get((name, problem), [NOTHING] * 3))]
        for problem in sorted({*means.problem})
    ]
    titles = "published error", "our error", "gap"
    return Table(
        "How far the published means and ours lie from the optimum, and from each other.",
        ["Problem", *((plan.label(name), title) for name in PAPERS_OWN for title in titles)],
        rows,
        "An error is a mean's distance from the best known value. Our means are those of the "
        "reference runs. A gap is the difference between the two means, as a share of the "
        "published one. It depends on the objective's offset, and the errors do not."
        + basis_note(plan, means),
    )


def _of_rebuilds(plan: Plan, cells: pd.DataFrame) -> str:
    """The sentence on those of these cells that are held against a second-hand rebuild."""
    rebuilt = [plan.label(name) for name in cells.algorithm.unique() if is_second_hand(name)]
    if not rebuilt:
        return ""
    return (
        f" The figures of {listing(rebuilt)} are {NOT_JUDGED}: this only shows where our "
        f"{SECOND_HAND} misses them."
    )


def _cell_verdict(cell: Any) -> str:
    """The verdict on one published figure. If it gets none, its side follows in brackets."""
    word = of_cell(cell.verdict)
    if is_second_hand(cell.algorithm):
        word = f"{NOT_JUDGED} ({word})"
    elif cell.statistic == "std":
        word = f"{NOT_TESTED} ({word})"
    return Reworded(word, cell.verdict)


def outside(plan: Plan, verdicts: pd.DataFrame) -> Table:
    """The published cells that lie outside their prediction intervals."""
    cells = verdicts[verdicts.verdict.isin([BETTER, WORSE])]
    rows = [
        [
            *(subject(plan, cell.algorithm), cell.problem, cell.statistic, *shown(cell)),
            *(prediction_interval(cell) or NOTHING, p_text(cell.p_value), _cell_verdict(cell)),
            f"all {cell.basis_runs:,.0f}" if cell.beyond_runs else NOTHING,
            percent(cell.gap),
        ]
        for cell in cells.itertuples()
    ]
    return Table(
        "The published cells that lie outside their 95 % prediction interval.",
        [
            *("Subject", "Problem", "Cell", "Published", "Replicated"),
            *(Reworded("Interval", "Range"), "p", "Verdict", "Beyond our runs", "Gap"),
        ],
        rows,
        f"Chance alone would put {judge.tally(verdicts).expected.sum():.1f} cells here. Where a "
        "figure lies beyond all our runs, its p is only an upper bound, which their number sets. "
        f"A deviation is listed, though the test of a table leaves it out. {GAP}"
        + _of_rebuilds(plan, cells),
        align="lllrrrrl",
    )


def outcome(plan: Plan, verdicts: pd.DataFrame, caption: str) -> Table:
    """For each published table, how many of its cells have each verdict."""
    ours = Reworded("Ours", "Replication")
    rows = [
        [
            subject(plan, name),
            counts["cells"],
            f"{counts[CONSISTENT]} ({counts[CONSISTENT] / counts['cells']:.0%})",
            *(counts[BETTER], counts[WORSE], f"{counts['expected']:.1f}", counts[IMPOSSIBLE]),
            *(
                f"{counts[part]} of {counts[whole]}" if counts[whole] else NOTHING
                for part, whole in (("reached", "bests"), ("descriptors_right", "descriptors"))
            ),
        ]
        for name, counts in judge.tally(verdicts).to_dict("index").items()
    ]
    return Table(
        caption,
        [
            *("Subject", ("Published", "cells"), Reworded("Inside", "Consistent")),
            *((ours, "better"), (ours, "worse"), ("Outside", "by chance")),
            *("Impossible", ("Published best", "reached"), ("Descriptors", "right")),
        ],
        rows,
        "A cell is inside its 95 % prediction interval, or else ours is better or worse. "
        "Descriptors (the number of variables, the type and the counts of constraints) are not "
        "among the cells. CHDE's deviations are counted here, though the test of a table leaves "
        f"them out.{_of_rebuilds(plan, verdicts)}",
    )


def in_words(plan: Plan, tests: pd.DataFrame, of: str = "each published table") -> Table:
    """The verdict on each published table, with how sure it is."""

    def verdict(test: Any, part: str = "") -> str:
        return Reworded(in_a_word(test, part), of_variant(test, part))

    def row(test: Any) -> list[str]:
        doubt = [p_text(test.p_value), p_interval(test), f"{test.rejected_share:.0%}"]
        parts = (verdict(test, part) for part in ("best", "typical"))
        return [
            *(subject(plan, test.Index), percent(test.largest_gap)),
            *(f"{test.outside} of {test.cells}", f"{test.expected:.1f}"),
            *([NOTHING] * 3 if test.verdict == TOO_FEW else doubt),
            *(caveat(test), verdict(test)),
            *([NOTHING] * 2 if test.Index == PROBLEM else parts),
        ]

    return Table(
        f"The verdict on {of}.",
        [
            *(
                "Table",
                ("Largest", "gap"),
                ("Cells outside", "found"),
                ("Cells outside", "by chance"),
            ),
            *("p", ("Other seeds", "give p"), ("Other seeds", "reject")),
            ("Our", "rebuild"),
            *(("Verdict on", part) for part in ("the whole", "bests", "typical")),
        ],
        list(map(row, tests.itertuples())),
        f"{DOUBT} The p-value is that of the whole table; the table “summary” has those of the "
        f"bests and of the typical results.{on_rebuilds(plan, tests.itertuples())}"
        + basis_note(plan, tests),
        align="lrrrrrrllll",
    )


def table_tests(plan: Plan, tests: pd.DataFrame) -> Table:
    """Each table's p-values: of all cells, of the bests, and of the means, medians and worsts."""

    def p_value(value: float, verdict: str) -> str:
        return NOTHING if verdict == TOO_FEW else p_text(value)

    rows = [
        [
            *(subject(plan, test.Index), f"{test.basis_runs:,}", test.cells),
            *(test.better, test.worse),
            p_value(test.p_value, test.verdict),
            p_value(test.best_p_value, test.best_verdict),
            p_value(test.typical_p_value, test.typical_verdict),
            *(in_a_word(test), caveat(test), percent(test.largest_gap)),
        ]
        for test in tests.itertuples()
    ]
    return Table(
        "One test per published table.",
        [
            *("Table", ("Our", "runs"), ("Tested", "cells")),
            *(("Cells outside", of_cell(verdict)) for verdict in (BETTER, WORSE)),
            *(("p", name) for name in ("table", "bests", "typical")),
            *("Verdict", ("Our", "rebuild"), ("Largest", "gap")),
        ],
        rows,
        f"For ρ, our runs are sampled points. {DOUBT} P-values that rest on different numbers of "
        f"runs cannot be ranked.{on_rebuilds(plan, tests.itertuples())}{basis_note(plan, tests)}",
        align="lrrrrrrrll",
    )


def informative(found: pd.DataFrame, tests: pd.DataFrame) -> pd.DataFrame:
    """The controls that can show power, since the right runs do not reject their table."""
    return found[found.published.isin(tests.index[tests.verdict == CONSISTENT])]


def controls(plan: Plan, found: pd.DataFrame, tests: pd.DataFrame) -> Table:
    """The p-value of each published table against each control."""
    tables = list(found.published.unique())
    p_values = {(row.runs, row.published): row.p_value for row in found.itertuples()}
    names = [name for name in (*papers.RUNS, *CONTROLS) if name in {*found.runs}]
    rows = [
        [
            CONTROLS[name].label if name in CONTROLS else plan.label(name),
            *(p_text(p_values.get((name, table), math.nan)) for table in tables),
        ]
        for name in names
    ]
    if (rates := found.groupby("published").false_alarm_rate.first().dropna()).size:
        shares = (f"{rates[table]:.1%}" if table in rates else NOTHING for table in tables)
        rows.append(["False alarms at the 5% level", *shares])
    return Table(
        "Controls: the p-value of a published table, held against runs that did not make it.",
        ["Runs", *(("Published table of", plan.label(name)) for name in tables)],
        rows,
        f"Only the {len(informative(found, tests))} controls on tables that the matching algorithm "
        "does not reject say anything about the power of the test. SES with c = 0.99 may be its "
        "authors' own setting. "
        "Problems on which the two algorithms use different tolerances are left out. A false "
        "alarm is the rejection of a table that was made from the algorithm's own runs."
        + basis_note(plan, tests.loc[tables]),
    )
