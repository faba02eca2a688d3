"""The median error against the evaluations, with its interquartile band."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from feasopt.analysis.runs import gathering
from feasopt.analysis.runs.comparison import OTHER_STRATEGIES
from feasopt.analysis.runs.gathering import Files
from feasopt.experiment.originals import ORIGINALS, PAPERS_OWN, RIVALS
from feasopt.experiment.plan import Plan
from feasopt.report import needs, products
from feasopt.report.figures import style
from feasopt.report.figures.error_axes import ErrorAxes, first_shown
from feasopt.report.products import ARTICLE, PAGE, Product, built

READING = "Lines are medians and bands are interquartile ranges, of the runs that end feasible."
_QUARTILES = ["lower", "median", "upper"]
_MOST_LINES = 5  # in one panel

Looks = Mapping[str, Mapping[str, Any]]  # by algorithm, the colour and dashes of its line


def declared(plan: Plan) -> Iterator[Product]:
    """The two sheets with a panel for each problem."""
    every = list(plan.algorithms)
    published = [name for name in every if name in ORIGINALS]
    few = every if len(every) <= _MOST_LINES else published or every[:_MOST_LINES]
    two = [name for name in every if name in PAPERS_OWN]
    for name, names, places in (("overview_papers", two, [PAGE, ARTICLE]), ("overview", few, [])):
        content = built(overview, plan=plan, names=names, curves=needs.curves(plan, names))
        yield products.figure(plan, name, content, *places)


def write_plot(plan: Plan, problem: str, curves: Files, outputs: Files) -> None:
    """Draw every algorithm's convergence on one problem, from the gathered curves."""
    style.save(lambda: convergence(plan, problem, gathering.joined(curves)), outputs)


def usual_looks(plan: Plan, names: Collection[str]) -> Looks:
    """The lines that these algorithms have in all of the replication's figures."""
    return {name: style.line(name, list(plan.algorithms)) for name in names}


def draw_medians(
    axes: Axes, plan: Plan, curves: pd.DataFrame, looks: Looks, labels: int = 16
) -> None:
    """Draw the curves of the algorithms in `looks`, on axes that fit all of `curves`."""
    budget = int(curves.evaluations.max())
    curves = curves[curves.evaluations >= first_shown(budget)]
    scale = ErrorAxes(axes, curves[_QUARTILES].to_numpy(), budget, labels)
    for k, (name, look) in enumerate(looks.items(), 1):
        curve = curves[curves.algorithm == name]
        lower, median, upper = scale.place(curve[_QUARTILES].to_numpy().T, k / (len(looks) + 1))
        counts, label = np.log10(curve.evaluations.to_numpy()), plan.label(name)
        if labels >= 8 and (last := curve.iloc[-1]).feasible_runs < last.runs:
            label += f" ({last.feasible_runs} of {last.runs} feasible)"
        axes.fill_between(counts, lower, upper, color=look["color"], alpha=0.14, lw=0)
        axes.plot(counts, median, label=style.literal(label), **look)


def _families(names: Sequence[str]) -> list[list[str]]:
    """The algorithms of each panel, with those of one kind together."""
    if len(names) <= _MOST_LINES:
        return [list(names)]
    rivals = [name for name in names if name in RIVALS]
    strategies = [name for name in names if name in OTHER_STRATEGIES]
    rest = [name for name in names if name not in rivals + strategies]
    chunks = [rest[start : start + _MOST_LINES] for start in range(0, len(rest), _MOST_LINES)]
    return [family for family in (*chunks, rivals, strategies) if family]


def error_label(plan: Plan, problems: Collection[str]) -> str:
    """What the vertical axis is called for these problems."""
    known = all(plan.problems[name].problem.best_known is not None for name in problems)
    return "error to the best known value" if known else "error to the best value found"


def _panels(plan: Plan, problem: str, curves: pd.DataFrame, families: Sequence[Looks]) -> Figure:
    """One problem's plot, with a panel and a legend for each family of algorithms."""
    figure = Figure(figsize=(style.WIDTH, 3.9))
    panels = figure.subplots(1, len(families), sharey=True, squeeze=False)[0]
    for axes, looks in zip(panels, families, strict=True):
        draw_medians(axes, plan, curves, looks)
        axes.set_xlabel("evaluations")
        columns = 3 if len(families) == 1 else 1
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=columns)
    panels[0].set_ylabel(error_label(plan, [problem]))
    return figure


def convergence(plan: Plan, problem: str, curves: pd.DataFrame) -> Figure:
    """Every algorithm on one problem, each under its own budget and tolerance."""
    families = [usual_looks(plan, names) for names in _families(list(plan.algorithms))]
    figure = _panels(plan, problem, curves, families)
    figure.suptitle(style.literal(f"{plan.problem_label(problem)}. {READING}"), fontsize=8)
    return figure


def for_a_thesis(plan: Plan, problem: str, curves: pd.DataFrame) -> Figure:
    """The same plot with no sentence in it, and with lines that differ without colour."""
    names = list(plan.algorithms)
    count = math.ceil(len(names) / len(style.DISTINCT_LINES))
    families = [
        dict(zip(part.tolist(), style.DISTINCT_LINES, strict=False))
        for part in np.array_split(np.array(names), count)
    ]
    figure = _panels(plan, problem, curves, families)
    figure.suptitle(style.literal(plan.problem_label(problem)), fontsize=9)
    return figure


def sheet(plan: Plan, title: str) -> tuple[Figure, dict[str, Axes], list[Axes]]:
    """A figure, its panel for each problem, and at least two blank panels for the legends."""
    columns = min(5, len(plan.problems) + 2)
    rows = math.ceil((len(plan.problems) + 2) / columns)
    figure = Figure(figsize=(style.WIDTH, 0.5 + 1.25 * rows))
    panels = list(figure.subplots(rows, columns, squeeze=False).flat)
    for axes, problem in zip(panels, plan.problems, strict=False):
        axes.set_title(style.literal(plan.problem_label(problem)), pad=2)
        axes.tick_params(length=2, pad=1.5)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_label_coords(0, 0)  # it has none, and finding a place for one is slow
    for axes in panels[len(plan.problems) :]:
        axes.set_axis_off()
    figure.suptitle(title, fontsize=8)
    figure.supxlabel("evaluations", fontsize=8)
    figure.supylabel(error_label(plan, plan.problems), fontsize=8)
    return figure, dict(zip(plan.problems, panels, strict=False)), panels[len(plan.problems) :]


def overview(plan: Plan, names: Sequence[str], curves: pd.DataFrame) -> Figure:
    """These algorithms on every problem, on one sheet."""
    if not names:
        return style.empty("Neither SES nor CHDE was run.")
    figure, panels, blank = sheet(plan, READING)
    for problem, axes in panels.items():
        own = curves[curves.problem == problem]
        draw_medians(axes, plan, own, usual_looks(plan, names), labels=4)
    blank[0].legend(*axes.get_legend_handles_labels(), loc="center left").set_in_layout(False)
    return figure
