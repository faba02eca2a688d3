"""The points that the runs found: the table `compare/best_points`, and `compare/runs.csv`."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from feasopt.analysis.runs import ranking
from feasopt.analysis.runs.summary import sign
from feasopt.experiment.archive import parameter_columns
from feasopt.experiment.plan import Plan
from feasopt.report.compare import formats
from feasopt.report.compare.formats import Texts, number
from feasopt.report.table import Table

_POINTS_ACROSS = 4  # LaTeX gets a table of its own for each so many algorithms


def _numbered(runs: pd.DataFrame, letter: str) -> list[str]:
    """The columns of the variables (x), the inequalities (g) or the equalities (h), in order."""
    return sorted(runs.filter(regex=rf"^{letter}\d+$"), key=lambda name: int(name[1:]))


def _point(run: Mapping[str, Any], variables: list[str], constraints: list[str]) -> dict[str, str]:
    """One run's column of the table of best points, by the name of each row."""
    cells = {name: number(run[name], 10, with_exponent=6) for name in variables}
    cells["f(x)"] = number(run["objective"], 10, with_exponent=6)
    cells |= {f"{name}(x)": number(run[name], 3) for name in constraints}
    return cells | {"violation": number(run["violation"], 3), "seed": str(run["seed"])}


def best_points(plan: Plan, runs: pd.DataFrame) -> Texts:
    """Each algorithm's best point in a column, with its objective and each constraint's value."""
    groups = runs.groupby(["problem", "algorithm"], sort=False)
    best = pd.concat(own.iloc[[ranking.best_run(own)]] for _, own in groups)
    columns = ["algorithm", "problem", "seed", "objective", "violation", "feasible"]
    best = best[columns + [name for letter in "xgh" for name in _numbered(best, letter)]]
    best["objective"] *= [sign(name, plan.negated) for name in best.problem]
    rows = []
    for problem, own in best.groupby("problem", sort=False):
        variables = _numbered(own, "x")[: plan.problems[problem].problem.lower.size]
        present = own.dropna(axis="columns", how="all")
        constraints = _numbered(present, "g") + _numbered(present, "h")
        points = [_point(run, variables, constraints) for run in own.to_dict("records")]
        rows += [[problem, name, *(point[name] for point in points)] for name in points[0]]
    note = (
        "A point is feasible if its violation is 0: each g(x) is at most 0, and each h(x) is "
        "within the tolerance of 0. Rounding x may put a point just outside a constraint; the CSV "
        f"has every digit.{formats.maximised(plan)}"
    )
    headings = ["Problem", "", *map(plan.label, plan.algorithms)]
    table = Table("The best point of each algorithm.", headings, rows, note, align="ll", sections=1)
    count = math.ceil(len(plan.algorithms) / _POINTS_ACROSS)
    shares = np.array_split(range(2, len(headings)), count)
    parts = (table.with_columns([0, 1, *own]) for own in shares)
    return formats.texts(plan, "best_points", table, best, *parts)


def every_run(plan: Plan, runs: pd.DataFrame) -> pd.DataFrame:
    """A row per run: the columns of `results/runs.csv`, then its settings, then its best point."""
    settings = pd.DataFrame(
        [
            {"key": batch.key, "max_evaluations": batch.settings.max_evaluations}
            | parameter_columns(batch.described["parameters"])
            for batch in plan.for_compare
        ],
        dtype=object,  # else a blank cell would turn a column's whole numbers into floats
    ).set_index("key")
    rows = runs.drop(columns=[name for letter in "xgh" for name in _numbered(runs, letter)])
    return rows.join(settings, on="key").join(runs[_numbered(runs, "x")])
