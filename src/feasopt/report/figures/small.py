"""The web page's figures. Each has one problem or one table, so that it fits a phone."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from feasopt.experiment.plan import Plan
from feasopt.report.figures import chde_runs, convergence, style, validation

_WIDTH = 3.3  # inches


def one_problem(
    plan: Plan, problem: str, curves: pd.DataFrame, errors: pd.DataFrame | None, runs: pd.DataFrame
) -> Figure:
    """The median runs on one problem, and under them the single runs of CHDE if there are any."""
    count = 1 if errors is None else 2
    figure = Figure(figsize=(_WIDTH, 0.7 + 1.45 * count))
    panels = figure.subplots(count, squeeze=False)[:, 0]
    looks = convergence.usual_looks(plan, curves.algorithm.unique())
    convergence.draw_medians(panels[0], plan, curves, looks, labels=4).name_zone()
    panels[0].legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, borderpad=0)
    panels[0].set_ylabel("error of the median run")
    if errors is not None:
        chde_runs.draw_runs(panels[1], plan, problem, errors, runs)
        panels[1].set_ylabel("error of each run of CHDE")
        bar = panels[1].inset_axes((1.02, 0, 0.04, 1))
        figure.colorbar(chde_runs.colours_of_f(plan), cax=bar, label="F")
    panels[-1].set_xlabel("evaluations")
    figure.suptitle(style.literal(plan.problem_label(problem)), fontweight="bold")
    return figure


def one_table(plan: Plan, test: Any, cells: pd.DataFrame) -> Figure:
    """One published table's cells against their prediction intervals."""
    problems = sorted(cells.problem.unique())
    figure = Figure(figsize=(_WIDTH, 1 + 0.17 * len(problems)))
    axes = figure.subplots()
    validation.cells_panel(axes, cells, problems)
    axes.set_yticks(range(len(problems)), problems)
    axes.set(ylim=(len(problems) - 0.5, -0.5), xlabel="percentile of the published figure")
    lines = validation.panel_verdict(test)
    axes.set_title(f"{' '.join(lines[:2])}\n{' '.join(lines[2:])}", fontsize=8)
    figure.suptitle(validation.panel_name(plan, test), fontweight="bold")
    return figure
