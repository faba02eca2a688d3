"""The verdicts at a glance, the ECDF over targets, and CHDE's success against F and CR."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from scipy import stats

from feasopt.analysis import comparison
from feasopt.analysis.evidence import Evidence
from feasopt.analysis.plausibility import LEVEL
from feasopt.analysis.published import PROBLEM
from feasopt.analysis.validation import BETTER, CONSISTENT, WORSE
from feasopt.jit import Floats
from feasopt.report import style
from feasopt.report.outcome import subject

_MARKERS = {"best": "^", "mean": "o", "median": "s", "worst": "v", "std": "D", "rho": "o"}
_COLOURS = {CONSISTENT: "0.55", BETTER: style.BLUE, WORSE: style.VERMILION}
_EDGE = 0.001  # tails smaller than this are drawn at it


def _empty(message: str) -> Figure:
    figure = Figure(figsize=(style.WIDTH, 0.6))
    figure.text(0.5, 0.5, message, ha="center", va="center")
    return figure


def _place(cells: pd.DataFrame) -> Floats:
    """The percentile on a normal scale, turned so that a worse figure lies to the right."""
    side = cells.leaning.map({BETTER: 1.0, WORSE: -1.0}).fillna(0)
    return side * stats.norm.isf(np.maximum(cells.p_value / 2, _EDGE))


def _cells_panel(axes: Axes, cells: pd.DataFrame, problems: list[str]) -> None:
    edge = stats.norm.isf(LEVEL / 2)
    axes.axvspan(-edge, edge, color="0.92", linewidth=0)
    for row in range(1, len(problems)):
        axes.axhline(row - 0.5, color="white", linewidth=0.8)
    present = [name for name in _MARKERS if name in set(cells.statistic)]
    for (statistic, verdict), group in cells.groupby(["statistic", "verdict"]):
        rows = group.problem.map(problems.index)
        rows += 0.76 * ((present.index(statistic) + 0.5) / len(present) - 0.5)
        size = 2.6 if verdict == CONSISTENT else 3.8
        axes.plot(_place(group), rows, _MARKERS[statistic], c=_COLOURS[verdict], ms=size, mew=0)
    axes.set_xticks([-edge, edge], ["2.5", "97.5"], fontsize=7)
    axes.set_xlim(-3.5, 3.5)
    axes.tick_params(axis="y", length=0)
    axes.spines[["left"]].set_visible(False)


def validation(evidence: Evidence) -> Figure:
    """A mark per tested cell: where the published value falls among those of faithful papers."""
    tested = evidence.verdicts[evidence.verdicts.p_value.notna()]
    tested = tested[tested.statistic != "std"]
    if tested.empty:
        return _empty("The papers print nothing for these algorithms and problems.")
    problems, tests = sorted(tested.problem.unique()), evidence.table_tests
    figure = Figure(figsize=(style.WIDTH, 1.45 + 0.2 * len(problems)))
    panels = figure.subplots(1, len(tests), sharey=True, squeeze=False)[0]
    for axes, test in zip(panels, tests.itertuples(), strict=True):
        _cells_panel(axes, tested[tested.algorithm == test.Index], problems)
        name = "Share ρ" if test.Index == PROBLEM else subject(evidence, test.Index)
        axes.set_title(style.literal(name), fontweight="bold", pad=22)
        counts = f"{test.outside} of {test.cells} outside\n({test.expected:.1f} by chance)"
        axes.annotate(
            counts,
            (0.5, 1),
            (0, 2),
            "axes fraction",
            "offset points",
            ha="center",
            va="bottom",
            size=7,
        )
    panels[0].set_yticks(range(len(problems)), problems)
    panels[0].set_ylim(len(problems) - 0.5, -0.5)
    figure.supxlabel(
        "Percentile of the published figure. Right of a band it is worse than our runs allow; "
        "left of it, better.",
        fontsize=8,
    )
    marks = [
        Line2D([], [], marker=_MARKERS[name], color="0.4", linestyle="", markersize=4, label=name)
        for name in ("best", "mean", "median", "worst")
    ]
    band = Patch(color="0.92", label="our range: where 95% of faithful papers fall")
    figure.legend(handles=[band, *marks], loc="outside upper center", ncols=5, handlelength=1.2)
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
