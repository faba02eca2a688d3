"""Success against the static penalty R on each problem, with the three rules as a line across."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from feasopt.experiment.plan import Plan
from feasopt.report.figures import style

COLUMNS = 12
PENALTY: dict[str, Any] = {"color": style.BLACK, "linewidth": 0.9, "marker": "o", "markersize": 1.3}
RULES: dict[str, Any] = {"color": style.GREY, "linewidth": 1.0, "linestyle": (0, (2.5, 1))}
AHEAD: dict[str, Any] = {"color": style.BLUE, "alpha": 0.85, "linewidth": 0}
BEHIND: dict[str, Any] = {"color": style.ORANGE, "alpha": 0.45, "linewidth": 0}


def _panel(axes: Axes, rows: pd.DataFrame) -> None:
    """Draw one algorithm on one problem. The first of its rows is that of the rules."""
    shares = 100 * rows.successes / rows.runs
    static = rows[rows.handler == "static"].sort_values("penalty")
    powers, success, rules = np.log10(static.penalty), shares[static.index], shares.iloc[0]
    axes.fill_between(powers, success, rules, where=success > rules, interpolate=True, **AHEAD)
    axes.fill_between(powers, success, rules, where=success < rules, interpolate=True, **BEHIND)
    axes.plot(powers, success, **PENALTY)
    axes.axhline(rules, **RULES)


def penalty(plan: Plan, counts: pd.DataFrame) -> Figure:
    """A block of panels for each study that compares handlers, with a panel for each problem."""
    powers = np.log10(counts.penalty.dropna().to_numpy(dtype=float))
    if not powers.size:
        return style.empty("No study of static penalties has been run.")
    studies = [own for _, own in counts.groupby("study", sort=False)]
    columns = min(COLUMNS, max(own.problem.nunique() for own in studies))
    lines = [math.ceil(own.problem.nunique() / columns) for own in studies]
    figure = Figure(figsize=(style.WIDTH, 0.65 + 0.76 * sum(lines)))
    grid = figure.subplots(sum(lines), columns, squeeze=False)
    low, high = math.floor(powers.min()), math.ceil(powers.max())
    ticks = sorted({low, (low + high) // 2, high})
    for own, block in zip(studies, np.split(grid, np.cumsum(lines)[:-1]), strict=True):
        problems = list(own.groupby("problem", sort=False))
        for axes, (problem, rows) in zip(block.flat, problems, strict=False):
            _panel(axes, rows)
            axes.set_title(style.literal(plan.problem_label(problem)), size=7, pad=2)
            axes.set(
                xlim=(low - 0.6, high + 0.6), ylim=(-7, 107), xticks=ticks, yticks=[0, 50, 100]
            )
            axes.tick_params(labelsize=6.5, length=2, pad=1.5)
            axes.label_outer()
        for axes in block.flat[len(problems) :]:
            axes.set_axis_off()
        for axes in block[:, 0]:
            axes.set_ylabel(plan.label(own.algorithm.iloc[0]), weight="bold", labelpad=1)
    figure.supxlabel(r"$\log_{10} R$, where the penalised objective is $f + R \cdot v$", size=8)
    figure.supylabel("runs that succeed (%)", size=8)
    keys = [
        Line2D([], [], label="static penalty", **PENALTY),
        Line2D([], [], label="the three rules", **RULES),
        Patch(label="the penalty does worse", **BEHIND),
        Patch(label="the penalty does better", **AHEAD),
    ]
    figure.legend(handles=keys, loc="outside upper center", ncols=4, handlelength=2)
    return figure
