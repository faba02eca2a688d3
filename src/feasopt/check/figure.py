"""The figure of ranges: those that the runs give or, without runs, those that are possible."""

import textwrap
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from feasopt.analysis.runs.summary import STATISTICS
from feasopt.analysis.verdicts.judge import IMPOSSIBLE
from feasopt.check.outcome import DIFFERENT, Outcome
from feasopt.input_errors import InputError
from feasopt.report.figures import style, validation

MOST_PROBLEMS = 300
_POSSIBLE_CAPTION = (
    "Where each figure lies in the range that its row allows. A red one cannot be right.\n"
    "A figure is not drawn if its row does not bound it on both sides."
)
_TESTED_CAPTION = (
    "Percentile of the printed figure. Right of the band it is worse than the runs allow; left of "
    "it, better.\nPast a dotted line it lies beyond every run, and is grey if the runs are too few "
    "to call that rare."
)


def _draw_possible_ranges(axes: Axes, cells: pd.DataFrame, problems: list[str]) -> list[str]:
    """Draw where each figure lies in its possible range, and give the statistics drawn."""
    # Rounding may put a possible figure outside its range, and then it is moved in.
    cells = cells.assign(impossible=cells.verdict.isin([IMPOSSIBLE, DIFFERENT]))
    for end in ("possible_low", "possible_high"):  # the table's own runs allow one value
        cells[end] = cells[end].mask(cells.verdict == DIFFERENT, cells.recomputed)
    width, value = cells.possible_high - cells.possible_low, cells.published.astype(float)
    inside = ((value - cells.possible_low) / width).fillna(0.5)
    outside = np.where(value < cells.possible_low, np.fmin(inside, 0) - 0.03, inside.clip(1) + 0.03)
    cells["place"] = np.where(cells.impossible, outside.clip(-0.4, 1.4), inside.clip(0, 1))
    cells = cells[np.isfinite(width) | cells.impossible]
    axes.axvspan(0, 1, color="0.92", linewidth=0)
    for row in range(1, len(problems)):
        axes.axhline(row - 0.5, color="white", linewidth=0.8)
    drawn = [name for name in STATISTICS if name in {*cells.statistic}]
    for (statistic, impossible), group in cells.groupby(["statistic", "impossible"]):
        shift = 0.76 * ((drawn.index(statistic) + 0.5) / len(drawn) - 0.5)
        colour, marker = style.VERMILION if impossible else "0.55", validation.MARKERS[statistic]
        rows = group.problem.map(problems.index) + shift
        axes.plot(group.place, rows, marker, c=colour, ms=3.8, mew=0)
    axes.set_xticks([0, 1], ["least possible", "greatest possible"])
    axes.set_xlim(-0.45, 1.45)
    return drawn


def _draw(outcome: Outcome, problems: list[str]) -> Figure:
    """Draw a line of the figure for each problem, under the outcome's answer."""
    figure = Figure(figsize=(style.WIDTH, 1.7 + 0.25 * len(problems)), dpi=150)
    axes, tested = figure.subplots(), outcome.cells[outcome.cells.p_value.notna()]
    if tested.empty:
        drawn, band = _draw_possible_ranges(axes, outcome.cells, problems), "possible"
    else:
        validation.cells_panel(axes, tested, problems)
        drawn = [name for name in STATISTICS if name in {*tested.statistic}]
        band = "range: 95 in 100 tables made of these runs"
    wrong = outcome.cells[outcome.cells.verdict.isin([IMPOSSIBLE, DIFFERENT])]
    faulty = wrong.groupby("problem").statistic.agg(", ".join)
    labels = [
        style.literal(name if len(name) <= 30 else f"{name[:29]}…")
        + (f" (wrong {faulty[name]})" if name in faulty.index else "")
        for name in problems
    ]
    axes.set_yticks(range(len(problems)), labels)
    axes.set_ylim(len(problems) - 0.5, -0.5)
    axes.set_title(textwrap.fill(outcome.answer, 70))
    figure.supxlabel(_POSSIBLE_CAPTION if tested.empty else _TESTED_CAPTION, fontsize=8)
    validation.legend(figure, drawn, band)
    return figure


def save(outcome: Outcome, path: Path) -> None:
    """Write the figure of ranges in the format of the path's suffix."""
    problems = list(outcome.cells.problem.unique())
    if len(problems) > MOST_PROBLEMS:
        raise InputError(f"a figure holds up to {MOST_PROBLEMS} problems; write a .csv instead")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script the font lacks
        style.save(lambda: _draw(outcome, problems), [path])
