"""A published table, laid out from its frame with a row per cell. Cells are taken from it by name.

Table 1 gives ρ, the feasible share of each problem's box. We sample it twice: with as many points
as the paper, and with many more for the reference sample, against which the paper's is tested.
"""

import math
from typing import Any, NamedTuple

import pandas as pd
import scipy

from feasopt.analysis.published import audit, papers, structure
from feasopt.analysis.published.papers import PROBLEM, Cell
from feasopt.analysis.runs.summary import STATISTICS
from feasopt.analysis.verdicts.cells import NOT_RUN
from feasopt.analysis.verdicts.judge import IMPOSSIBLE
from feasopt.experiment.originals import is_second_hand
from feasopt.experiment.plan import Plan
from feasopt.report import wording
from feasopt.report.markup import NOTHING, decimal
from feasopt.report.table import Heading, Table
from feasopt.report.wording import TITLES, mark

OPTIMAL = ("Optimal", "(published)")
_DESCRIPTIONS: dict[str, Heading] = {"n": "n", "type": "Type of function"}
_COUNTS: dict[str, Heading] = {name: name for name in structure.FACTS if name not in _DESCRIPTIONS}


class Column(NamedTuple):
    """A column of a published table of results."""

    heading: Heading
    algorithm: str
    statistic: str


def by_name(cells: pd.DataFrame) -> dict[Cell, Any]:
    """Each row of a frame of cells, under its algorithm, problem and statistic."""
    return {(cell.algorithm, cell.problem, cell.statistic): cell for cell in cells.itertuples()}


def columns_of(plan: Plan, table: str) -> list[Column]:
    """The columns of results, in the paper's order and under its headings."""
    names, printed = papers.algorithms_in(table), {cell[2] for cell in papers.figures(table)}
    statistics = [statistic for statistic in STATISTICS if statistic in printed]
    if len(names) == 1:
        return [Column(TITLES[statistic], names[0], statistic) for statistic in statistics]
    return [
        Column((f"{TITLES[statistic]} Result", plan.label(name)), name, statistic)
        for statistic in statistics
        for name in names
    ]


def is_marked(table: str) -> bool:
    """Whether a table shows our verdicts. One with a rival that we rebuilt second-hand does not."""
    return not any(map(is_second_hand, papers.algorithms_in(table)))


def caption(plan: Plan, table: str) -> str:
    """What a table shows, and which table of which paper it is."""
    paper, number = papers.place_of(table)
    shown = "The problems and their feasible share ρ"
    if table != papers.PROBLEMS_TABLE:
        shown = "Results of " + " against ".join(map(plan.label, papers.algorithms_in(table)))
    return f"{shown}: Table {number} of the {paper} paper."


def _run_counts(cells: pd.DataFrame) -> pd.DataFrame:
    """By algorithm and problem, how many `runs` were made and how many ended `feasible`."""
    ran = cells[cells.runs.notna()].rename(columns={"feasible_runs": "feasible"})
    return ran.groupby(["algorithm", "problem"])[["runs", "feasible"]].first()


def _feasible_columns(plan: Plan, table: str, cells: pd.DataFrame, problem: str) -> dict[Any, str]:
    """The count of feasible runs, for each algorithm that lacks some anywhere in the table."""
    counts = _run_counts(cells)
    return {
        ("Feasible", plan.label(name)): wording.feasible_runs(counts, name, problem)
        for name in papers.algorithms_in(table)
        if wording.partly_infeasible(counts, name)
    }


def note_on_our_runs(plan: Plan, table: str, cells: pd.DataFrame) -> str:
    """How our figures in that table were obtained."""
    if table == papers.PROBLEMS_TABLE:
        return (
            f"Our ρ is the feasible share of {plan.config.rho_samples:,} uniform points, at CHDE's "
            "tolerances, with its exact confidence interval. n counts the variables, and LI, NI, "
            "LE and NE the linear and nonlinear inequalities and equalities."
        )
    problems = list(cells.problem.unique())
    return wording.protocol(plan, _run_counts(cells), papers.algorithms_in(table), problems)


_INTERVAL: list[Heading] = [("95% interval", "from"), ("95% interval", "to")]


def _share(rho: Any) -> dict[Heading, str]:
    """Our ρ, and its exact confidence interval."""
    ends = scipy.stats.binomtest(int(rho.feasible_runs), int(rho.runs)).proportion_ci()
    interval = {heading: f"{100 * end:.4f}%" for heading, end in zip(_INTERVAL, ends, strict=True)}
    return {"ρ": f"{float(rho.ours):.4f}%", **interval}


def ours_alone(plan: Plan, table: str, cells: pd.DataFrame) -> Table:
    """The paper's own layout, with our figures in place of the published ones."""
    named, rows = by_name(cells), []
    if table == papers.PROBLEMS_TABLE:
        headings = ["Problem", *_DESCRIPTIONS.values(), "ρ", *_INTERVAL, *_COUNTS.values()]
        for problem in cells.problem.unique():
            facts = _DESCRIPTIONS | _COUNTS
            row = {heading: named[PROBLEM, problem, fact].ours for fact, heading in facts.items()}
            rows.append({"Problem": problem, **row, **_share(named[PROBLEM, problem, "rho"])})
        align = "lrl"
    else:
        columns = columns_of(plan, table)
        headings = ["Problem", OPTIMAL, *(column.heading for column in columns)]
        for problem in cells.problem.unique():
            row = {"Problem": problem, OPTIMAL: named[PROBLEM, problem, "optimal"].published}
            for column in columns:
                cell = named[column.algorithm, problem, column.statistic]
                row[column.heading] = (
                    NOT_RUN if cell.verdict == NOT_RUN else decimal(float(cell.ours))
                )
            rows.append(row | _feasible_columns(plan, table, cells, problem))
        align = "l"
    note = note_on_our_runs(plan, table, cells)
    return Table.by_heading(caption(plan, table), headings, rows, note=note, align=align)


def _problems_beside(plan: Plan, table: str, cells: pd.DataFrame) -> Table:
    """Table 1: a row per problem, with the published ρ beside those of both our samples."""
    named, rows = by_name(cells), []
    published, reference = ("ρ", "published"), ("ρ", "reference")
    sample = [("ρ in our sample", title) for title in ("found", "from", "to")]
    for problem in cells.problem.unique():
        row: dict[Heading, str] = {"Problem": problem}
        for fact, heading in (_DESCRIPTIONS | _COUNTS).items():
            cell = named[PROBLEM, problem, fact]
            row[heading] = cell.ours
            if cell.verdict == IMPOSSIBLE:
                row[heading] += f" ({audit.as_count(cell.published)}†)"
        rho = named[PROBLEM, problem, "rho"]
        row[published], row[reference] = rho.published + mark(rho), reference_share(rho)
        rows.append(row | dict(zip(sample, _share(rho).values(), strict=True)))
    points = max(cells.basis_runs.dropna(), default=0)
    note = (
        f"{note_on_our_runs(plan, table, cells)} The paper agrees with ours except where its "
        "figure follows in brackets (†). The published ρ is tested against the reference sample "
        f"of {points:,.0f} points. An arrow marks one that lies outside its 95 % prediction "
        "interval; the reference share is larger (↑) or smaller (↓)."
        f"{wording.basis_note(plan, cells)}"
    )
    return Table.by_heading(
        caption(plan, table),
        ["Problem", *_DESCRIPTIONS.values(), published, reference, *sample, *_COUNTS.values()],
        rows,
        note=note,
        align="lrl",
        ours=ours_alone(plan, table, cells),
    )


def reference_share(rho: Any) -> str:
    """The ρ of the reference sample, with one decimal more than the paper prints."""
    return f"{rho.basis_value:.5f}%"


def _like_published(published: str, value: float) -> str:
    """Our figure with as many decimals as the published one, but seven digits at least."""
    whole = len(f"{abs(value):.0f}") if math.isfinite(value) else 0
    return decimal(value, min(6, max(len(published.partition(".")[2]), 7 - whole)))


def _legend(plan: Plan, table: str, cells: pd.DataFrame) -> str:
    """What the marks of a table of results mean and rest on, or why it has none."""
    if not is_marked(table):
        return wording.why_unmarked(plan, papers.algorithms_in(table))
    marks = wording.LEGEND + wording.count_of_marks(plan, cells)
    return marks + wording.runs_behind_marks(plan, cells) + wording.basis_note(plan, cells)


def _results_beside(plan: Plan, table: str, cells: pd.DataFrame) -> Table:
    """Per problem, a row of published figures and one of ours.

    The table of a single algorithm has room for a third, with the prediction intervals.
    """
    named, columns, rows = by_name(cells), columns_of(plan, table), []
    has_intervals = len(papers.algorithms_in(table)) == 1
    for problem in cells.problem.unique():
        optimal = named[PROBLEM, problem, "optimal"].published
        theirs: dict[Heading, str] = {"Problem": problem, "Source": "published", OPTIMAL: optimal}
        ours: dict[Heading, str] = {"Source": wording.our_runs(cells)}
        intervals: dict[Heading, str] = {"Source": "interval"}
        for column in columns:
            cell = named[column.algorithm, problem, column.statistic]
            printed = NOTHING if cell.published == "-" else cell.published
            theirs[column.heading] = printed + (mark(cell) if is_marked(table) else "")
            was_run = cell.verdict != NOT_RUN
            ours[column.heading] = (
                _like_published(printed, float(cell.ours)) if was_run else NOT_RUN
            )
            if column.statistic != "std":
                digits = max(5, len(f"{abs(float(optimal)):.0f}") + 1)  # at least one decimal
                intervals[column.heading] = wording.prediction_interval(cell, digits)
        rows += [theirs, ours, intervals] if has_intervals else [theirs, ours]
    note = _legend(plan, table, cells)
    if has_intervals:
        note += (
            " Each problem's third line has the intervals. A published figure is inside if any "
            "value that rounds or cuts off to it is. Deviations get no arrow."
        )
    note += f" {note_on_our_runs(plan, table, cells)}"
    return Table.by_heading(
        caption(plan, table),
        ["Problem", "Source", OPTIMAL, *(column.heading for column in columns)],
        rows,
        note=note,
        align="ll",
        ours=ours_alone(plan, table, cells),
        keys=2,
    )


def side_by_side(plan: Plan, table: str, cells: pd.DataFrame) -> Table:
    """Each published figure beside ours."""
    lay_out = _problems_beside if table == papers.PROBLEMS_TABLE else _results_beside
    return lay_out(plan, table, cells)
