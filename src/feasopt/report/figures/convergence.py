"""The median run against the evaluations: its violation until it is feasible, then its error."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from feasopt.analysis.runs import gathering
from feasopt.analysis.runs.comparison import OTHER_STRATEGIES
from feasopt.analysis.runs.gathering import QUARTILES, Files
from feasopt.experiment.originals import ORIGINALS, PAPERS_OWN, RIVALS
from feasopt.experiment.plan import Plan
from feasopt.report import needs, products
from feasopt.report.figures import style
from feasopt.report.figures.error_axes import ErrorAxes, first_shown
from feasopt.report.products import ARTICLE, Product, built

READING = "Lines are medians and bands are interquartile ranges, of all runs."
_OLD_READING = (
    "Lines are medians and bands are interquartile ranges, of the runs that end feasible."
)
_TINT = " In the tint, the scale is the violation."
_ERRORS = [f"error_{name}" for name in QUARTILES]
_VIOLATIONS = [f"violation_{name}" for name in QUARTILES]
_MOST_LINES = 5  # in one panel

Looks = Mapping[str, Mapping[str, Any]]  # by algorithm, the colour and dashes of its line


def declared(plan: Plan) -> Iterator[Product]:
    """The two sheets with a panel for each problem."""
    every = list(plan.algorithms)
    published = [name for name in every if name in ORIGINALS]
    few = every if len(every) <= _MOST_LINES else published or every[:_MOST_LINES]
    two = [name for name in every if name in PAPERS_OWN]
    for name, names, places in (("overview_papers", two, [ARTICLE]), ("overview", few, [])):
        content = built(overview, plan=plan, names=names, curves=needs.curves(plan, names))
        labels = ", ".join(map(plan.label, names)) or "no algorithm"
        about = f"Convergence of {labels}, with a panel for each problem."
        yield products.figure(plan, name, content, *places, about=about)


def write_plot(plan: Plan, problem: str, curves: Files, outputs: Files) -> None:
    """Draw every algorithm's convergence on one problem, from the gathered curves."""
    style.save(lambda: convergence(plan, problem, gathering.joined(curves)), outputs)


def usual_looks(plan: Plan, names: Collection[str]) -> Looks:
    """The lines that these algorithms have in every figure of this config."""
    looks = style.lines(list(plan.algorithms))
    return {name: looks[name] for name in names}


def _reading(curves: pd.DataFrame) -> str:
    """The sentence that says which runs these curves cover."""
    return READING if curves.violation_median.notna().any() else _OLD_READING


def _drawn(curves: pd.DataFrame) -> tuple[Any, Any]:
    """The quartiles of the errors and of the violations, with a row for each quartile.

    Old records have no violations, so their curves cover only the runs that end feasible.
    """
    violations = curves[_VIOLATIONS].to_numpy(dtype=float)
    return np.where(np.isnan(violations), curves[QUARTILES], curves[_ERRORS]).T, violations.T


def draw_medians(
    axes: Axes, plan: Plan, curves: pd.DataFrame, looks: Looks, labels: int = 16
) -> ErrorAxes:
    """Draw the curves of the algorithms in `looks`, and return a scale that fits all `curves`."""
    budget = int(curves.evaluations.max())
    curves = curves[curves.evaluations >= first_shown(budget)]
    errors, violations = _drawn(curves)
    scale = ErrorAxes(axes, errors, budget, labels, violations)
    for k, (name, look) in enumerate(looks.items(), 1):
        curve = curves[own := (curves.algorithm == name).to_numpy()]
        lower, median, upper = scale.place(errors[:, own], k / (len(looks) + 1), violations[:, own])
        counts, label = np.log10(curve.evaluations.to_numpy()), plan.label(name)
        if labels >= 8 and (last := curve.iloc[-1]).feasible_runs < last.runs:
            label += f" ({last.feasible_runs} of {last.runs} feasible)"
        axes.fill_between(counts, lower, upper, color=look["color"], alpha=0.14, lw=0)
        axes.plot(counts, median, label=style.in_legend(label), **look)
    return scale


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
    known = [plan.problems[name].problem.best_known is not None for name in problems]
    if all(known):
        return "error to the best known value"
    return f"error to the best value {'known or found' if any(known) else 'found'}"


def _draw_panel(
    axes: Axes, plan: Plan, curves: pd.DataFrame, names: list[str], labels: int, columns: int
) -> None:
    """Draw these algorithms on one problem, with a legend of so many columns underneath."""
    draw_medians(axes, plan, curves, usual_looks(plan, names), labels).name_zone()
    axes.set_xlabel("evaluations")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=3.8, ncols=columns)


def _vertical_label(plan: Plan, problem: str, curves: pd.DataFrame) -> str:
    """What the vertical axis of one problem's plot is called."""
    errors, violations = _drawn(curves)
    has_only_violations = np.isinf(errors).all() and np.isfinite(violations).any()
    return "violation" if has_only_violations else error_label(plan, [problem])


def convergence(plan: Plan, problem: str, curves: pd.DataFrame) -> Figure:
    """Every algorithm on one problem, each under its own budget and tolerance."""
    figure, families = Figure(figsize=(style.WIDTH, 4.2)), _families(list(plan.algorithms))
    panels = figure.subplots(1, len(families), sharey=True, squeeze=False)[0]
    for axes, names in zip(panels, families, strict=True):
        _draw_panel(axes, plan, curves, names, labels=12, columns=3 if len(families) == 1 else 1)
    panels[0].set_ylabel(_vertical_label(plan, problem, curves))
    figure.suptitle(style.literal(f"{plan.problem_label(problem)}. {_reading(curves)}"), fontsize=8)
    return figure


def for_a_thesis(plan: Plan, problem: str, curves: pd.DataFrame) -> Figure:
    """The same plot with no sentence in it, as wide as a line of text and with panels stacked."""
    every = list(plan.algorithms)
    families = [every] if len(every) <= style.MOST_DISTINCT else _families(every)
    figure = Figure(figsize=(style.ARTICLE_WIDTH, 1.7 + 1.8 * len(families)))
    for k, names in enumerate(families, 1):
        axes, labels = figure.add_subplot(len(families), 1, k), 12 if len(families) == 1 else 8
        _draw_panel(axes, plan, curves, names, labels, style.LEGEND_COLUMNS)
    figure.supylabel(_vertical_label(plan, problem, curves), fontsize=8)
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
    is_tinted = (curves.violation_upper > 0).any()
    figure, panels, blank = sheet(plan, _reading(curves) + (_TINT if is_tinted else ""))
    for problem, axes in panels.items():
        own = curves[curves.problem == problem]
        draw_medians(axes, plan, own, usual_looks(plan, names), labels=4)
    blank[0].legend(*axes.get_legend_handles_labels(), loc="center left").set_in_layout(False)
    return figure
