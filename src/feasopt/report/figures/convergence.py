"""The error against evaluations: of single runs, and as a median with its interquartile band."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from feasopt.analysis.published import audit, papers
from feasopt.analysis.runs import gathering
from feasopt.analysis.runs.comparison import ERROR_FLOOR, OTHER_STRATEGIES
from feasopt.analysis.runs.gathering import Files
from feasopt.experiment.originals import ORIGINALS, PAPERS_OWN, RIVALS
from feasopt.experiment.plan import Plan, pick
from feasopt.report import needs, products
from feasopt.report.figures import style
from feasopt.report.products import ARTICLE, PAGE, Product, built

READING = (
    "Lines are medians, bands interquartile ranges. "
    "Top strip: still infeasible. Bottom strip: error under 1e-8."
)
_FLOOR = round(math.log10(ERROR_FLOOR))
_PUBLISHED: dict[str, dict[str, Any]] = {
    "worst": {"color": style.VERMILION, "linestyle": "-", "linewidth": 1.1},
    "mean": {"color": style.VERMILION, "linestyle": style.DASHED, "linewidth": 1.1},
}


def declared(plan: Plan) -> Iterator[Product]:
    errors, runs = needs.single_runs(plan, "chde"), needs.runs(plan, ["chde"])
    content = built(chde_runs, plan=plan, errors=errors, runs=runs)
    yield products.figure(plan, "chde_runs", content, PAGE, ARTICLE)
    every = list(plan.algorithms)
    five = every if len(every) <= 5 else [name for name in every if name in ORIGINALS] or every[:5]
    two = [name for name in every if name in PAPERS_OWN]
    for name, names, places in (("overview_papers", two, [PAGE, ARTICLE]), ("overview", five, [])):
        content = built(overview, plan=plan, names=names, curves=needs.curves(plan, names))
        yield products.figure(plan, name, content, *places)


def write_plot(plan: Plan, problem: str, curves: Files, outputs: Files) -> None:
    """Draw every algorithm's convergence on one problem, from the gathered curves."""
    style.save(lambda: convergence(plan, problem, gathering.joined(curves)), outputs)


class _Decades:
    """Axes of errors in decades, between a strip for the infeasible and one for the solved."""

    def __init__(self, axes: Axes, errors: Any, budget: int) -> None:
        self.top = top = math.ceil(math.log10(errors[np.isfinite(errors)].max(initial=1)))
        self.strip = strip = 0.13 * (top - _FLOOR)
        for edge, depth in ((top, strip), (_FLOOR, -strip)):
            axes.axhspan(edge, edge + depth, color="0.92", lw=0, zorder=0)
        step = max(2, math.ceil((top - _FLOOR) / 5))
        decades = range(_FLOOR + step, top, step)
        axes.set_yticks(
            [_FLOOR - strip / 2, *decades, top + strip / 2],
            [f"<1e{_FLOOR}", *(f"1e{decade}" if decade else "1" for decade in decades), "infeas."],
        )
        last = math.log10(max(10, budget))
        first = 2 if last > 4 else 0
        counts = range(math.floor(last), first - 1, -2 if last > 3 else -1)
        axes.set_xticks(counts, [f"1e{decade}" for decade in counts])
        axes.set(xlim=(first, last), ylim=(_FLOOR - strip, top + strip))

    def place(self, errors: Any, lane: Any = 0.5) -> Any:
        """`lane` is how deep into a strip a line runs, from 0 to 1."""
        strips = [self.top + lane * self.strip, _FLOOR - lane * self.strip]
        within = np.log10(np.maximum(errors, ERROR_FLOOR))
        return np.select([np.isinf(errors), errors < ERROR_FLOOR], strips, within)


def _budget(plan: Plan, names: Collection[str]) -> int:
    return max(batch.settings.max_evaluations for batch in pick(plan.main, names))


def _medians(axes: Axes, plan: Plan, curves: pd.DataFrame, names: Sequence[str]) -> None:
    quartiles = ["lower", "median", "upper"]
    scale = _Decades(axes, curves[quartiles].to_numpy(), _budget(plan, {*curves.algorithm}))
    for k, name in enumerate(names, 1):
        curve, look = curves[curves.algorithm == name], style.line(name, list(plan.algorithms))
        lower, median, upper = scale.place(curve[quartiles].to_numpy().T, k / (len(names) + 1))
        counts = np.log10(curve.evaluations.to_numpy())
        axes.fill_between(counts, lower, upper, color=look["color"], alpha=0.14, lw=0)
        axes.plot(counts, median, label=style.literal(plan.label(name)), **look)


def _families(names: Sequence[str]) -> list[list[str]]:
    """At most five lines to a panel."""
    rivals = [name for name in names if name in RIVALS]
    strategies = [name for name in names if name in OTHER_STRATEGIES]
    rest = [name for name in names if name not in rivals + strategies]
    if len(names) <= 5:
        return [list(names)]
    chunks = [rest[start : start + 5] for start in range(0, len(rest), 5)]
    return [family for family in (*chunks, rivals, strategies) if family]


def _error_label(plan: Plan, problems: Collection[str]) -> str:
    known = all(plan.problems[name].problem.best_known is not None for name in problems)
    return "error to the best known value" if known else "error to the best value found"


def convergence(plan: Plan, problem: str, curves: pd.DataFrame) -> Figure:
    families = _families(list(plan.algorithms))
    figure = Figure(figsize=(style.WIDTH, 3.9))
    panels = figure.subplots(1, len(families), sharey=True, squeeze=False)[0]
    for axes, names in zip(panels, families, strict=True):
        _medians(axes, plan, curves, names)
        axes.set_xlabel("evaluations")
        axes.legend(
            loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=3 if len(families) == 1 else 1
        )
    panels[0].set_ylabel(_error_label(plan, [problem]))
    figure.suptitle(f"{problem}. {READING}", fontsize=8)
    return figure


def _sheet(plan: Plan, title: str) -> tuple[Figure, dict[str, Axes], list[Axes]]:
    """A panel for each problem, and at least two blank ones for the legends."""
    columns = min(5, len(plan.problems) + 2)
    rows = math.ceil((len(plan.problems) + 2) / columns)
    figure = Figure(figsize=(style.WIDTH, 0.5 + 1.7 * rows))
    panels = list(figure.subplots(rows, columns, squeeze=False).flat)
    for axes, problem in zip(panels, plan.problems, strict=False):
        axes.set_title(problem, pad=2)
        axes.tick_params(length=2, pad=1.5)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_label_coords(0, 0)  # it has none, and finding a place for one is slow
    for axes in panels[len(plan.problems) :]:
        axes.set_axis_off()
    figure.suptitle(title, fontsize=8)
    figure.supxlabel("evaluations", fontsize=8)
    figure.supylabel(_error_label(plan, plan.problems), fontsize=8)
    return figure, dict(zip(plan.problems, panels, strict=False)), panels[len(plan.problems) :]


def overview(plan: Plan, names: Sequence[str], curves: pd.DataFrame) -> Figure:
    if not names:
        return style.empty("Neither SES nor CHDE was run.")
    figure, panels, blank = _sheet(plan, READING)
    for problem, axes in panels.items():
        _medians(axes, plan, curves[curves.problem == problem], names)
    blank[0].legend(*axes.get_legend_handles_labels(), loc="center left").set_in_layout(False)
    return figure


def _published_errors(problem: str) -> dict[str, float]:
    if problem not in papers.rows_of("chde"):
        return {}
    row, optimum = papers.row(papers.figures(), "chde", problem), audit.best_known("chde", problem)
    return {name: row.values[name].nearest(optimum) - optimum for name in _PUBLISHED}


def chde_runs(plan: Plan, errors: Mapping[str, pd.DataFrame], runs: pd.DataFrame) -> Figure:
    """Every run of CHDE, coloured by the F that it drew, beside the published mean and worst."""
    if not errors:
        return style.empty("CHDE was not run.")
    title = (
        "Each line is one of our runs of CHDE. A run that stalls levels off above the bottom strip."
    )
    (figure, panels, blank), drawn = _sheet(plan, title), plan.parameters("chde")
    colours = ScalarMappable(Normalize(drawn.f_min, drawn.f_max), "viridis")
    for problem, axes in panels.items():
        own, published = errors[problem], _published_errors(problem)
        scale = _Decades(axes, np.append(own, [*published.values()]), _budget(plan, ["chde"]))
        factors = runs[runs.problem == problem].reindex(columns=["F"]).F.to_numpy(float)
        lanes = np.linspace(0.15, 0.85, len(own))[factors.argsort().argsort(), None]
        lines = [
            np.column_stack([np.log10(own.columns), y]) for y in scale.place(own.values, lanes)
        ]
        shades = colours.to_rgba(np.nan_to_num(factors, nan=drawn.f_min))
        axes.add_collection(LineCollection(lines, colors=shades, linewidths=0.6), autolim=False)
        for name, error in published.items():
            axes.axhline(scale.place(np.array(error)).item(), **_PUBLISHED[name])
    keys = [Line2D([], [], label=f"published\n{name}", **_PUBLISHED[name]) for name in _PUBLISHED]
    blank[0].legend(handles=keys, loc="center", handlelength=2).set_in_layout(False)
    bar = blank[1].inset_axes((0.05, 0.1, 0.12, 0.8))
    figure.colorbar(colours, cax=bar, label="scale factor F\nthat the run drew")
    return figure
