"""A published table, laid out from its tidy frame. Every cell is taken from there by name."""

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
from feasopt.report.wording import TITLES, marked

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


def caption(plan: Plan, table: str) -> str:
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
    named, rows = by_name(cells), []
    for problem in cells.problem.unique():
        row: dict[Heading, str] = {"Problem": problem}
        for fact, heading in (_DESCRIPTIONS | _COUNTS).items():
            cell = named[PROBLEM, problem, fact]
            row[heading] = cell.ours
            if cell.verdict == IMPOSSIBLE:
                row[heading] += f" ({audit.as_count(cell.published)}†)"
        rho = named[PROBLEM, problem, "rho"]
        share = _share(rho)
        row["ρ", "published"], row["ρ", "ours"] = marked(rho, rho.published, share.pop("ρ"))
        rows.append(row | share)
    note = (
        f"{note_on_our_runs(plan, table, cells)} The paper agrees with ours except where its "
        "figure follows in brackets (†). "
        "An arrow: its ρ lies outside the 95 % prediction interval of our reference sample, whose "
        f"share is larger (↑) or smaller (↓).{wording.basis_note(plan, cells)}"
    )
    headings = ["Problem", *_DESCRIPTIONS.values(), ("ρ", "published"), ("ρ", "ours"), *_INTERVAL]
    return Table.by_heading(
        caption(plan, table),
        [*headings, *_COUNTS.values()],
        rows,
        note=note,
        align="lrl",
        ours=ours_alone(plan, table, cells),
    )


def _like(published: str, value: float) -> str:
    """With the published figure's decimals, but at least seven digits and at most six decimals."""
    whole = len(f"{abs(value):.0f}") if math.isfinite(value) else 0
    return decimal(value, min(6, max(len(published.partition(".")[2]), 7 - whole)))


def _results_beside(plan: Plan, table: str, cells: pd.DataFrame) -> Table:
    named, columns, rows = by_name(cells), columns_of(plan, table), []
    for problem in cells.problem.unique():
        optimal = named[PROBLEM, problem, "optimal"].published
        theirs = {"Problem": problem, OPTIMAL: optimal, "Source": "published"}
        ours: dict[Heading, str] = {"Source": "ours"}
        for column in columns:
            cell = named[column.algorithm, problem, column.statistic]
            printed = NOTHING if cell.published == "-" else cell.published
            value = NOT_RUN if cell.verdict == NOT_RUN else _like(printed, float(cell.ours))
            theirs[column.heading], ours[column.heading] = marked(cell, printed, value)
        rows += [theirs, ours | _feasible_columns(plan, table, cells, problem)]
    caveats = "".join(
        f" Our {plan.label(name)} is a second-hand rebuild, so its arrows are no evidence against "
        "the published figures."
        for name in papers.algorithms_in(table)
        if is_second_hand(name)
    )
    note = f"{wording.LEGEND}{caveats} {note_on_our_runs(plan, table, cells)}"
    note += wording.basis_note(plan, cells)
    headings = ["Problem", OPTIMAL, "Source", *(column.heading for column in columns)]
    return Table.by_heading(
        caption(plan, table),
        headings,
        rows,
        note=note,
        align="lrl",
        ours=ours_alone(plan, table, cells),
    )


def side_by_side(plan: Plan, table: str, cells: pd.DataFrame) -> Table:
    """Each published figure beside ours."""
    lay_out = _problems_beside if table == papers.PROBLEMS_TABLE else _results_beside
    return lay_out(plan, table, cells)
