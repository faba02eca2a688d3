"""The table of constraint handlers, which the default target lays out from stored counts."""

from collections.abc import Iterator

import pandas as pd

from feasopt.analysis.runs import handlers
from feasopt.experiment.plan import Plan
from feasopt.report import needs
from feasopt.report.figures.penalty import penalty
from feasopt.report.markup import NOTHING, listing
from feasopt.report.products import (
    ARTICLE,
    BESIDE_NUMBERS,
    PAGE,
    Product,
    built,
    figure,
    numbers,
    table,
)
from feasopt.report.table import Heading, Table
from feasopt.report.tables.studies import runs_of

CAPTION = "The same algorithms under the three rules, and under other ways to handle constraints."


def stored_counts(plan: Plan) -> Iterator[Product]:
    """The counts of every study that compares handlers, in one file."""
    parts = {
        name: built(
            handlers.counts,
            batches=plan.study(name),
            runs=runs_of(plan, name),
            figure_only=study.figure_only,
        )
        for name, study in plan.study_config.studies.items()
        if study.compares_handlers
    }

    def every(**frames: pd.DataFrame) -> pd.DataFrame:
        return pd.concat(frames.values()).assign(at_papers_settings=plan.at_papers_settings)

    if parts:
        yield numbers(plan, "studies/handler_counts", built(every, **parts))


def declared(plan: Plan) -> Iterator[Product]:
    """The table, its numbers by problem, and the figure of success against the penalty."""
    counts = needs.handler_counts(plan)
    content = built(summary, plan=plan, counts=counts)
    yield table(plan, "handlers", content, PAGE, ARTICLE, formats=BESIDE_NUMBERS)
    yield numbers(plan, "handlers", counts, "Each constraint handler on each problem.")
    content = built(penalty, plan=plan, counts=counts)
    about = "Success against the size of a static penalty, beside that of the three rules."
    yield figure(plan, "penalty", content, PAGE, ARTICLE, about=about)


def _span(rows: pd.DataFrame) -> str:
    """These rows' problems in few characters, such as "g01–g13"."""
    names = sorted(rows.problem.unique())
    if len(names) <= 2:
        return listing(names)
    in_a_row = [f"g{k:02}" for k in range(1, 25) if names[0] <= f"g{k:02}" <= names[-1]]
    return f"{names[0]}–{names[-1]}" if names == in_a_row else f"{len(names)} problems"


def _cells(rows: pd.DataFrame) -> list[object]:
    """One variant's cells for one group of problems."""
    if rows.empty:
        return [NOTHING] * 5
    own = handlers.totals(rows)
    is_rules = rows.chance.eq(0.5).all() and rows.handler.eq("rules").all()
    tested = ["", ""] if is_rules else [len(own.won), len(own.lost)]
    return [f"{100 * own.feasible:.0f} %", f"{100 * own.success:.0f} %", own.solved, *tested]


def summary(plan: Plan, counts: pd.DataFrame) -> Table:
    """A row per algorithm and handler, with the papers' problems apart from the others."""
    if counts.empty:
        note = "The study has not been run; `snakemake studies` runs it."
        return Table(CAPTION, ["Algorithm", "Handler"], [], note)
    groups = [own for _, own in counts.groupby(~handlers.is_papers_problem(counts))]
    titles = "feasible", "success", "solved", "won", "lost"
    headings: list[Heading] = [(_span(group), title) for group in groups for title in titles]
    rows = []
    for _, study in counts[counts.in_table].groupby("study", sort=False):
        label = plan.label(study.algorithm.iloc[0])
        for variant, own in study.groupby("variant", sort=False):
            parts = (own[own.problem.isin(group.problem)] for group in groups)
            rows.append([label, variant, *(cell for part in parts for cell in _cells(part))])
            label = ""
    note = (
        f"{listing(counts.runs.unique())} runs per problem. An algorithm's rows share their "
        "seeds, budget and tolerances. Feasible and success are shares of the runs; a run succeeds "
        "if it finds a feasible point within 0.0001 of the best known value, and a problem is "
        "solved if some run does. Won and lost count problems against the rules, by a rank test of "
        "the final results, Holm-corrected within a row."
    )
    if "g20" in {*counts.problem}:
        note += " No feasible point of g20 is known."
    return Table(CAPTION, ["Algorithm", "Handler", *headings], rows, note, align="ll", keys=2)
