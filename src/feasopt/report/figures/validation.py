"""The verdicts at a glance."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import scipy
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.verdicts.judge import BETTER, CONSISTENT, WORSE
from feasopt.analysis.verdicts.ranges import LEVEL
from feasopt.compiling.jit import Floats
from feasopt.experiment.originals import is_second_hand
from feasopt.experiment.plan import Plan
from feasopt.report import needs, products
from feasopt.report.figures import style
from feasopt.report.markup import listing
from feasopt.report.products import ARTICLE, Product, built
from feasopt.report.text.verdict_words import NOT_JUDGED, SECOND_HAND, in_a_word, of_cell
from feasopt.report.wording import subject

MARKERS = {"best": "^", "mean": "o", "median": "s", "worst": "v", "std": "D", "rho": "o"}
_COLOURS = {CONSISTENT: "0.55", BETTER: style.BLUE, WORSE: style.VERMILION}
_EDGE = 0.001  # tails smaller than this are drawn at it
_BEYOND = 4.3  # the middle of the strips for figures that lie beyond all of our runs


def declared(plan: Plan) -> Iterator[Product]:
    """The figure of all cells against their intervals."""
    content = built(validation, plan=plan, verdicts=needs.verdicts(plan), tests=needs.tests(plan))
    about = "Where each published figure lies against its prediction interval."
    yield products.figure(plan, "validation", content, ARTICLE, about=about)


def _place(cells: pd.DataFrame) -> Floats:
    """The percentile on a normal scale, turned so that a worse figure lies to the right."""
    side = cells.leaning.map({BETTER: 1.0, WORSE: -1.0}).fillna(0)
    within = scipy.stats.norm.isf(np.maximum(cells.p_value / 2, _EDGE))
    return side * np.where(cells.beyond_runs.astype(bool), _BEYOND, within)


def cells_panel(axes: Axes, cells: pd.DataFrame, problems: list[str]) -> None:
    """Draw one table's cells against the band of their intervals, with a row per problem."""
    edge = scipy.stats.norm.isf(LEVEL / 2)
    axes.axvspan(-edge, edge, color="0.92", linewidth=0)
    for side in (-1, 1):
        axes.axvline(side * (_BEYOND - 0.6), color="0.6", linewidth=0.6, linestyle=(0, (1, 3)))
    for row in range(1, len(problems)):
        axes.axhline(row - 0.5, color="white", linewidth=0.8)
    present = [name for name in MARKERS if name in set(cells.statistic)]
    for (statistic, verdict), group in cells.groupby(["statistic", "verdict"]):
        rows = group.problem.map(problems.index)
        rows += 0.76 * ((present.index(statistic) + 0.5) / len(present) - 0.5)
        size = 2.6 if verdict == CONSISTENT else 3.8
        axes.plot(_place(group), rows, MARKERS[statistic], c=_COLOURS[verdict], ms=size, mew=0)
    axes.set_xticks([-edge, edge], ["2.5", "97.5"], fontsize=7)
    axes.set_xlim(-_BEYOND - 0.5, _BEYOND + 0.5)
    axes.tick_params(axis="y", length=0)
    axes.spines[["left"]].set_visible(False)


def legend(figure: Figure, statistics: list[str], band: str, *colours: Patch) -> None:
    """Explain the band, the marker of each statistic and the colours, above the panels."""
    marks = [
        Line2D([], [], marker=MARKERS[name], color="0.4", linestyle="", markersize=4, label=name)
        for name in statistics
    ]
    handles = [Patch(color="0.92", label=band), *marks, *colours]
    look = {"ncols": len(handles), "handlelength": 1.2, "columnspacing": 1, "handletextpad": 0.4}
    figure.legend(handles=handles, loc="outside upper center", **look)


def tested_cells(verdicts: pd.DataFrame) -> pd.DataFrame:
    """The cells that we judge.

    With few runs, a figure can lie beyond them all and yet inside its interval. It is then drawn at
    its percentile, so that the grey marks are those within the band.
    """
    is_judged = ~verdicts.algorithm.map(is_second_hand).astype(bool)
    cells = verdicts[is_judged & verdicts.p_value.notna() & (verdicts.statistic != "std")]
    return cells.assign(beyond_runs=cells.beyond_runs.astype(bool) & (cells.verdict != CONSISTENT))


def panel_name(plan: Plan, test: Any) -> str:
    """The title of the panel of one published table."""
    return style.literal("Share ρ" if test.Index == PROBLEM else subject(plan, test.Index))


def panel_verdict(test: Any) -> list[str]:
    """The three short lines under that title."""
    count = f"{test.outside} of {test.cells} outside"
    return [count, f"({test.expected:.1f} by chance)", f"as a whole: {in_a_word(test)}"]


def validation(plan: Plan, verdicts: pd.DataFrame, tests: pd.DataFrame) -> Figure:
    """A mark per tested cell: where the published value falls among those that our runs predict."""
    tested = tested_cells(verdicts)
    if tested.empty:
        return style.empty("The papers print nothing for these algorithms and problems.")
    problems = sorted(tested.problem.unique())
    rebuilt, tests = tests.index[tests.second_hand], tests[~tests.second_hand]
    figure = Figure(figsize=(style.WIDTH, 1.6 + 0.17 * len(problems)))
    panels = figure.subplots(
        1, len(tests), sharey=True, squeeze=False, gridspec_kw={"wspace": 0.1}
    )[0]
    for axes, test in zip(panels, tests.itertuples(), strict=True):
        cells_panel(axes, tested[tested.algorithm == test.Index], problems)
        axes.set_title(panel_name(plan, test), fontweight="bold", pad=32)
        axes.annotate(
            "\n".join(panel_verdict(test)),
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
    caption = (
        "Percentile of the published figure, counted from the best, and for ρ from the largest.\n"
        "Past a dotted line it also lies beyond every one of our runs."
    )
    if len(rebuilt):
        caption += f"\n{NOT_JUDGED.capitalize()}, since ours is a {SECOND_HAND}: "
        caption += f"{style.literal(listing(map(plan.label, rebuilt)))}."
    figure.supxlabel(caption, fontsize=8)
    colours = (Patch(color=_COLOURS[side], label=of_cell(side)) for side in (BETTER, WORSE))
    legend(figure, ["best", "mean", "median", "worst"], "95 % prediction interval", *colours)
    return figure
