"""The error against evaluations: median and interquartile band over the runs."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from feasopt.analysis.runs.comparison import ERROR_FLOOR, OTHER_STRATEGIES
from feasopt.experiment.plan import Plan
from feasopt.report import entry, needs
from feasopt.report.entry import (
    PAGE,
    Entry,
    built,
)
from feasopt.report.figures import style

IN_THE_TABLES = ("chde", "ses", "sr", "hm", "aschea")
READING = (
    "Lines are medians, bands interquartile ranges. "
    "Top strip: still infeasible. Bottom strip: error under 1e-8."
)


def declared(plan: Plan) -> Iterator[Entry]:
    for problem in plan.problems:
        curves = needs.curves(plan, problems=[problem])
        content = built(convergence, plan=plan, problem=problem, curves=curves)
        yield entry.figure(plan, f"convergence_{problem}", content)
    curves = needs.curves(plan, _in_overview(plan))
    yield entry.figure(plan, "overview", built(overview, plan=plan, curves=curves), PAGE)


def _in_overview(plan: Plan) -> list[str]:
    names = list(plan.algorithms)
    return names if len(names) <= 5 else [n for n in names if n in IN_THE_TABLES] or names[:5]


def _panel(axes: Axes, plan: Plan, curves: pd.DataFrame, names: Sequence[str]) -> None:
    """Drawn in decades, so that the two strips have room for a lane per algorithm."""
    errors = curves[["lower", "median", "upper"]].to_numpy()
    floor = round(math.log10(ERROR_FLOOR))
    top = math.ceil(math.log10(errors[np.isfinite(errors)].max(initial=1)))
    strip = 0.13 * (top - floor)
    for k, name in enumerate(names):
        curve, lane = curves[curves.algorithm == name], strip * (k + 1) / (len(names) + 1)
        lower, median, upper = (
            np.select(
                [np.isinf(error), error < ERROR_FLOOR],
                [top + lane, floor - lane],
                np.log10(error.clip(lower=ERROR_FLOOR)),
            )
            for error in (curve.lower, curve["median"], curve.upper)
        )
        look = style.line(name, list(plan.algorithms))
        axes.fill_between(curve.evaluations, lower, upper, color=look["color"], alpha=0.14, lw=0)
        axes.plot(curve.evaluations, median, label=style.literal(plan.label(name)), **look)
    for edge, depth in ((top, strip), (floor, -strip)):
        axes.axhspan(edge, edge + depth, color="0.92", lw=0, zorder=0)
    step = max(2, math.ceil((top - floor) / 5))
    decades = range(floor + step, top, step)
    axes.set_yticks(
        [floor - strip / 2, *decades, top + strip / 2],
        [f"$<10^{{{floor}}}$", *(f"$10^{{{decade}}}$" for decade in decades), "infeas."],
    )
    last = max(10, *(batch.settings.max_evaluations for batch in plan.main))
    axes.set(xscale="log", xlim=(10 if last > 100 else 1, last), ylim=(floor - strip, top + strip))
    axes.xaxis.set_major_locator(LogLocator(numticks=4))
    axes.xaxis.set_minor_locator(NullLocator())


def _families(names: Sequence[str]) -> list[list[str]]:
    """At most five lines to a panel."""
    rivals = [name for name in names if name in IN_THE_TABLES[2:]]
    strategies = [name for name in names if name in OTHER_STRATEGIES]
    rest = [name for name in names if name not in rivals + strategies]
    if len(names) <= 5:
        return [list(names)]
    chunks = [rest[start : start + 5] for start in range(0, len(rest), 5)]
    return [family for family in (*chunks, rivals, strategies) if family]


def _reference(plan: Plan, problem: str) -> str:
    known = plan.problems[problem].problem.best_known is not None
    return "error to the best known value" if known else "error to the best value found"


def convergence(plan: Plan, problem: str, curves: pd.DataFrame) -> Figure:
    families = _families(list(plan.algorithms))
    figure = Figure(figsize=(style.WIDTH, 3.9))
    panels = figure.subplots(1, len(families), sharey=True, squeeze=False)[0]
    for axes, names in zip(panels, families, strict=True):
        _panel(axes, plan, curves, names)
        axes.set_xlabel("evaluations")
        axes.legend(
            loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=3 if len(families) == 1 else 1
        )
    panels[0].set_ylabel(_reference(plan, problem))
    figure.suptitle(f"{problem}. {READING}", fontsize=8)
    return figure


def overview(plan: Plan, curves: pd.DataFrame) -> Figure:
    """Every problem on one page, for the algorithms of the papers' tables."""
    names = _in_overview(plan)
    columns = min(4, len(plan.problems) + 1)
    rows = math.ceil((len(plan.problems) + 1) / columns)
    figure = Figure(figsize=(style.WIDTH, 0.6 + 1.65 * rows))
    panels = list(figure.subplots(rows, columns, squeeze=False).flat)
    for axes, problem in zip(panels, plan.problems, strict=False):
        _panel(axes, plan, curves[curves.problem == problem], names)
        axes.set_title(problem)
    spare = panels[len(plan.problems) :]
    for axes in spare:
        axes.set_axis_off()
    handles = panels[0].get_legend_handles_labels()
    spare[0].legend(*handles, loc="center left").set_in_layout(False)
    figure.suptitle(READING, fontsize=8)
    figure.supxlabel("evaluations", fontsize=8)
    figure.supylabel("error to the best known value", fontsize=8)
    return figure
