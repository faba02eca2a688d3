"""The target `field`: the tables of the field benchmark."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from feasopt.analysis.runs import field
from feasopt.experiment.field.design import GROUPS, LABELS, OURS
from feasopt.experiment.plan import Plan
from feasopt.report.figures.field import ecdf, title
from feasopt.report.products import (
    BESIDE_NUMBERS,
    Need,
    Product,
    built,
    figure,
    numbers,
    table,
)
from feasopt.report.table import Table


def declared(plan: Plan) -> Iterator[Product]:
    """The benchmark's plain numbers, its table and its figure."""
    files = [plan.results / f"field/{group}/{name}.json" for group in GROUPS for name in LABELS]
    runs = Need(lambda: field.read_runs(files), files)
    totals = built(field.summary, runs=runs)
    yield numbers(plan, "field/runs", runs)
    yield numbers(plan, "field/peer_wins", built(field.peer_wins, runs=runs))
    yield numbers(plan, "field/summary", totals)
    yield table(plan, "field/summary", built(solvers, summary=totals), formats=BESIDE_NUMBERS)
    about = "The share of runs that our extension and other solvers solve, against the evaluations."
    yield figure(plan, "field/ecdf", built(ecdf, runs=runs), about=about)


def _row(row: Any) -> list[str]:
    """The table's row for one solver on one group of problems."""
    return [
        title(row.group) if row.solver == OURS else "",
        LABELS[row.solver],
        f"{row.budget:,}",
        f"{row.solved} of {row.runs}",
        "" if row.solver == OURS else str(row.ours_solved),
        "–" if pd.isna(row.evaluations) else f"{row.evaluations:,}",
    ]


def solvers(summary: pd.DataFrame) -> Table:
    """How many runs each solver solved in each group of problems, and at what cost."""
    ours = LABELS[OURS]
    return Table(
        f"{ours}, an extension that is in neither paper, beside other solvers.",
        ["Problems", "Solver", "Budget", "Runs solved", f"{ours} on equal terms", "Evaluations"],
        [_row(row) for row in summary.itertuples()],
        "A run is solved by a feasible point within 0.0001 of the best known value, or on COCO "
        "within 0.000001 of the optimum. Slow solvers have a smaller budget or fewer runs; on "
        f"equal terms is how many of those same runs {ours} solved within that budget. Evaluations "
        "is the geometric mean, over the problems that a solver solved, of the evaluations spent "
        "per solved run, so it flatters a solver that solves only the easy ones.",
        align="ll",
    )
