"""Where each run of a comparison ends, with a panel for each problem."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from feasopt.experiment.plan import Plan
from feasopt.report.figures import convergence, style
from feasopt.report.figures.error_axes import ErrorAxes

_MARKERS = "os^vDP<>X*ph"
_HALF_WIDTH = 0.3  # of the room that an algorithm's runs are spread over; neighbours are 1 apart


def _draw_runs(axes: Axes, plan: Plan, runs: pd.DataFrame) -> None:
    """Draw a mark for each run on one problem, and a bar at each algorithm's median."""
    scale = ErrorAxes(axes, runs.error.to_numpy(), None, 5, runs.violation.to_numpy())
    for k, (name, look) in enumerate(style.lines(list(plan.algorithms)).items()):
        own = runs[runs.algorithm == name]
        heights = scale.place(own.error.to_numpy(), violations=own.violation.to_numpy())
        axes.plot(
            k + np.linspace(-_HALF_WIDTH, _HALF_WIDTH, len(own) + 2)[1:-1],
            heights,
            _MARKERS[k % len(_MARKERS)],
            color=look["color"],
            markersize=3,
            markerfacecolor="none",
            markeredgewidth=0.6,
            clip_on=False,
            label=style.in_legend(plan.label(name)),
        )
        median = scale.place(np.median(own.error), violations=np.median(own.violation))
        axes.plot([k - 0.42, k + 0.42], [median, median], color=look["color"], linewidth=1)
    axes.set(xlim=(-0.6, len(plan.algorithms) - 0.4), xticks=[])
    axes.tick_params(length=2, pad=1.5)


def final_errors(plan: Plan, runs: pd.DataFrame) -> Figure:
    """Each run's final error, or its violation if it is infeasible."""
    count = len(plan.problems)
    columns = min(count, 2 if count == 4 else 3 if count <= 12 else 4)
    rows = math.ceil(count / columns)
    legend = style.legend_height(len(plan.algorithms))
    height = 0.2 + legend + rows * (2.0 if rows <= 2 else 1.5 if rows <= 4 else 1.08)
    figure = Figure(figsize=(style.ARTICLE_WIDTH, height))
    for k, problem in enumerate(plan.problems, 1):
        axes = figure.add_subplot(rows, columns, k)
        _draw_runs(axes, plan, runs[runs.problem == problem])
        axes.set_title(style.literal(plan.problem_label(problem)), pad=3)
    label = f"final {convergence.error_label(plan, plan.problems)}"
    figure.supylabel(
        label if runs.feasible.all() else f"{label};\nin the tint, violation", fontsize=8
    )
    keys = axes.get_legend_handles_labels()
    figure.legend(*keys, loc="outside lower center", ncols=style.LEGEND_COLUMNS, handlelength=1)
    return figure
