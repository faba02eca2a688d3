"""Which lower ends of F and CR, and which divisors, fit CHDE's published table."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from feasopt.analysis.verdicts.explained import reading
from feasopt.analysis.verdicts.explained.results import Results
from feasopt.analysis.verdicts.ranges import LEVEL
from feasopt.report.figures import style
from feasopt.report.markup import p_text

_SMALLEST_SHOWN = 1e-4


def _lower_ends(axes: Axes, tests: pd.DataFrame) -> None:
    """Draw the table's p-value for each pair of lower ends, and colour those that fit."""
    grid = tests.pivot_table(index="cr_min", columns="f_min", values="p_value")
    colours = ListedColormap(["#EEEEEE", style.BLUE])
    axes.pcolormesh(grid >= LEVEL, cmap=colours, vmin=0, vmax=1, edgecolors="white", linewidth=1)
    for (row, column), p_value in np.ndenumerate(grid.to_numpy()):
        colour = "white" if p_value >= LEVEL else "black"
        place = column + 0.5, row + 0.5
        axes.text(*place, p_text(p_value), ha="center", va="center", color=colour, size=7)
    axes.set_xticks(np.arange(grid.shape[1]) + 0.5, [f"{end:g}" for end in grid.columns])
    axes.set_yticks(np.arange(grid.shape[0]) + 0.5, [f"{end:g}" for end in grid.index])
    axes.set(xlabel="Lower end of F", ylabel="Lower end of CR")
    axes.set_title("p of the bests, means, medians and worsts")
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)


def _divisors(axes: Axes, tests: pd.DataFrame) -> None:
    """Draw the deviations' p-value against the divisor, with the range that other seeds give."""
    low, p_value, high = (
        tests[name].clip(_SMALLEST_SHOWN) for name in ("p_low", "p_value", "p_high")
    )
    axes.fill_between(tests.divisor, low, high, color=style.SKY, alpha=0.4, linewidth=0)
    axes.plot(tests.divisor, p_value, color=style.BLUE)
    axes.axhline(LEVEL, color=style.GREY, linestyle=style.DASHED, linewidth=0.8)
    axes.axvline(reading.DIVISOR, color=style.GREY, linestyle=style.DOTTED, linewidth=0.8)
    axes.set(yscale="log", ylim=(0.7 * _SMALLEST_SHOWN, 1), xlabel="Divisor of the sum of squares")
    axes.set_yticks(
        [_SMALLEST_SHOWN, 0.001, 0.01, LEVEL, 1], ["≤ 0.0001", "0.001", "0.01", "0.05", "1"]
    )
    axes.set_xticks([reading.USUAL_DIVISOR, *range(40, tests.divisor.max() + 1, 10)])
    axes.minorticks_off()
    axes.set_title("p of the deviations")


def what_fits(results: Results | None) -> Figure:
    """The p-values of the published table, by the lower ends of F and CR and by the divisor."""
    if results is None:
        return style.empty(f"The study {reading.STUDY} has not been run.")
    figure = Figure(figsize=(style.WIDTH, 1.9))
    left, right = figure.subplots(1, 2, width_ratios=[3, 2])
    _lower_ends(left, results.lower_ends)
    _divisors(right, results.divisors)
    return figure
