"""The table and the figure of the field benchmark."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from feasopt.analysis import field
from feasopt.analysis.collect import write_csv
from feasopt.experiment.field.design import GROUPS, LABELS, OURS
from feasopt.report import style
from feasopt.report.table import Table


def _title(group: str) -> str:
    if group.startswith("coco-"):
        return f"COCO, {group.removeprefix('coco-')} variables"
    return group.replace("-", "–")


def _row(row: Any) -> list[str]:
    return [
        _title(row.group) if row.solver == OURS else "",
        LABELS[row.solver],
        f"{row.budget:,}",
        f"{row.solved} of {row.runs}",
        "" if row.solver == OURS else str(row.ours_solved),
        "–" if pd.isna(row.evaluations) else f"{row.evaluations:,}",
    ]


def table(summary: pd.DataFrame) -> Table:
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


def ecdf(runs: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(style.WIDTH, 4.6))
    panels = figure.subplots(2, 3, sharey=True)
    for axes, group in zip(panels.flat, GROUPS, strict=True):
        for solver, own in runs[runs.group == group].groupby("solver", sort=False):
            times = np.sort(own.evaluations.dropna().to_numpy(float))
            shares = np.append(np.arange(times.size + 1), times.size) / len(own)
            look = style.line(solver, []) | {"marker": "o", "markersize": 3}
            budgets = [1, *times, own.budget.max()]
            axes.step(budgets, shares, where="post", label=LABELS[solver], markevery=[-1], **look)
        axes.set(xscale="log", ylim=(-0.02, 1.02), title=_title(group))
        axes.set_xlim(left=5)
        axes.grid(color="0.92")
    figure.supxlabel("evaluations; a dot marks the end of a solver's budget", fontsize=8)
    figure.supylabel("share of runs solved", fontsize=8)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=6)
    return figure


def write_reports(heats: Iterable[str], output: Path) -> None:
    runs, tables = field.read_runs(heats), output / "tables/field"
    summary = field.summary(runs)
    write_csv(runs, tables / "runs.csv")
    write_csv(summary, tables / "summary.csv")
    write_csv(field.peer_wins(runs), tables / "peer_wins.csv")
    for kind in ("md", "tex"):
        table(summary).write(tables / f"summary.{kind}")
    style.save(partial(ecdf, runs), output / "figures/field/ecdf")
