"""The figure of the field benchmark."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from feasopt.experiment.field.design import GROUPS, LABELS
from feasopt.report.figures import style


def title(group: str) -> str:
    """What the table and the figure call a group of problems."""
    if group.startswith("coco-"):
        return f"COCO, {group.removeprefix('coco-')} variables"
    return group.replace("-", "–")


def ecdf(runs: pd.DataFrame) -> Figure:
    """For each group of problems, the share of runs that each solver solves within each budget."""
    figure = Figure(figsize=(style.WIDTH, 4.6))
    panels = figure.subplots(2, 3, sharey=True)
    for axes, group in zip(panels.flat, GROUPS, strict=True):
        for solver, own in runs[runs.group == group].groupby("solver", sort=False):
            times = np.sort(own.evaluations.dropna().to_numpy(float))
            shares = np.append(np.arange(times.size + 1), times.size) / len(own)
            look = style.line(solver, []) | {"marker": "o", "markersize": 3}
            budgets = [1, *times, own.budget.max()]
            axes.step(budgets, shares, where="post", label=LABELS[solver], markevery=[-1], **look)
        axes.set(xscale="log", ylim=(-0.02, 1.02), title=title(group))
        axes.set_xlim(left=5)
        axes.grid(color="0.92")
    figure.supxlabel("evaluations; a dot marks the end of a solver's budget", fontsize=8)
    figure.supylabel("share of runs solved", fontsize=8)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=6)
    return figure
