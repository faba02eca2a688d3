"""The verdicts at a glance, the ECDF over targets, and CHDE's success against F and CR."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from feasopt.analysis import comparison
from feasopt.analysis.evidence import Evidence
from feasopt.analysis.validation import BETTER, CONSISTENT, IMPOSSIBLE, NOT_PUBLISHED, WORSE
from feasopt.report import style
from feasopt.report.validation_tables import subject

_SYMBOLS = {
    CONSISTENT: ("o", "0.65", 4),
    BETTER: ("^", style.BLUE, 7),
    WORSE: ("v", style.VERMILION, 7),
    IMPOSSIBLE: ("X", style.BLACK, 7),
    NOT_PUBLISHED: ("_", "0.75", 3),
}


def _symbol(verdict: str) -> dict[str, object]:
    marker, colour, size = _SYMBOLS[verdict]
    return {"marker": marker, "color": colour, "markersize": size, "linestyle": ""}


def _empty(message: str) -> Figure:
    figure = Figure(figsize=(style.WIDTH, 0.6))
    figure.text(0.5, 0.5, message, ha="center", va="center")
    return figure


def validation(evidence: Evidence) -> Figure:
    verdicts = evidence.verdicts
    printed = verdicts[verdicts.verdict != NOT_PUBLISHED]
    if printed.empty:
        return _empty("The papers print nothing for these algorithms and problems.")
    columns = {
        name: list(cells.statistic.unique())
        for name, cells in printed.groupby("algorithm", sort=False)
    }
    problems = sorted(printed.problem.unique())
    figure = Figure(figsize=(style.WIDTH, 1.3 + 0.19 * len(problems)))
    widths = [len(names) + 0.5 for names in columns.values()]
    panels = figure.subplots(1, len(columns), sharey=True, squeeze=False, width_ratios=widths)[0]
    for axes, (name, statistics) in zip(panels, columns.items(), strict=True):
        cells = verdicts[verdicts.statistic.isin(statistics) & verdicts.problem.isin(problems)]
        for verdict, group in cells[cells.algorithm == name].groupby("verdict"):
            places = group.statistic.map(statistics.index), group.problem.map(problems.index)
            axes.plot(*places, **_symbol(verdict))
        axes.set_xticks(range(len(statistics)), statistics, rotation=90)
        axes.set(title=style.literal(subject(evidence, name)), xlim=(-0.75, len(statistics) - 0.25))
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)
        axes.set_facecolor("0.97")
    panels[0].set_yticks(range(len(problems)), problems)
    panels[0].set_ylim(len(problems) - 0.5, -0.5)
    handles = [Line2D([], [], label=verdict, **_symbol(verdict)) for verdict in _SYMBOLS]  # type: ignore[arg-type]
    figure.legend(
        handles=handles, loc="outside lower center", ncols=5, handlelength=1, columnspacing=1.2
    )
    return figure


def ecdf(evidence: Evidence) -> Figure:
    plan, figure = evidence.plan, Figure(figsize=(style.WIDTH, 3.2))
    axes, budgets = figure.subplots(), np.geomspace(1, max(plan.common_budget, 10), 200)
    shares = {
        name: comparison.ecdf(runs, budgets)
        for name, runs in evidence.equal_runs.groupby("algorithm")
    }
    for name in sorted(shares, key=lambda name: -shares[name][-1]):
        look = style.line(name, list(plan.algorithms))
        axes.plot(budgets, shares[name], label=style.literal(plan.label(name)), **look)
    axes.set(xscale="log", xlim=(10 if budgets[-1] > 100 else 1, budgets[-1]), ylim=(0, 1))
    axes.set(xlabel="evaluations", ylabel="share of (run, target) pairs reached")
    axes.set_title("Targets: errors of 100, 10, …, 1e-8 on every problem", fontsize=8)
    axes.grid(color="0.92")
    figure.legend(loc="outside right center", title="by final share")
    return figure


def _success_map(axes: Axes, runs: pd.DataFrame, rows: pd.Series, label: str) -> None:
    bins = pd.cut(runs.F, np.linspace(0.3, 0.9, 7).round(1), include_lowest=True, labels=False)
    succeeded = np.isfinite(comparison.time_to_success(runs))
    shares = (
        succeeded.groupby([rows, bins], observed=True).mean().unstack().reindex(columns=range(6))
    )
    axes.imshow(shares, cmap="cividis", vmin=0, vmax=1, aspect="auto")
    for (i, j), share in np.ndenumerate(shares.to_numpy()):
        if not np.isnan(share):
            axes.text(
                j, i, f"{share:.0%}", ha="center", va="center", color="wk"[int(share > 0.5)], size=7
            )
    axes.set_xticks(np.arange(7) - 0.5, [f"0.{k}" for k in range(3, 10)])
    axes.set_yticks(range(len(shares)), shares.index)
    axes.set(xlabel="F", title=label)


def f_and_cr(runs: pd.DataFrame) -> Figure:
    """From the first variant of the first study of CHDE."""
    runs = runs[runs.algorithm == "chde"]
    if runs.empty:
        return _empty("No study runs CHDE.")
    runs = runs[(runs.study == runs.study.iloc[0]) & (runs.variant == runs.variant.iloc[0])]
    figure = Figure(figsize=(style.WIDTH, 3.0))
    left, right = figure.subplots(1, 2)
    _success_map(left, runs, runs.problem, "Successful runs, by problem")
    edges = np.linspace(0.8, 1, 5)
    labels = [f"{low:.2f}–{low + 0.05:.2f}" for low in edges[:-1]]
    _success_map(right, runs, pd.cut(runs.CR, edges, labels=labels), "By CR, all problems together")
    right.set_ylabel("CR")
    return figure
