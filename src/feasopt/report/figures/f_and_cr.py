"""CHDE's success against the F and CR that a run drew."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from feasopt.analysis.runs import comparison
from feasopt.report.figures import style


def _success_map(axes: Axes, runs: pd.DataFrame, rows: pd.Series, label: str) -> None:
    """Draw the share of successful runs, with F across and these `rows` down."""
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


def f_and_cr(runs: pd.DataFrame | None) -> Figure:
    """Success against F, by problem and by CR, from the first variant of a study of CHDE."""
    if runs is None:
        return style.empty("No study runs CHDE.")
    runs = runs[runs.variant == runs.variant.iloc[0]]
    figure = Figure(figsize=(style.WIDTH, 3.0))
    left, right = figure.subplots(1, 2)
    _success_map(left, runs, runs.problem, "Successful runs, by problem")
    edges = np.linspace(0.8, 1, 5)
    labels = [f"{low:.2f}–{low + 0.05:.2f}" for low in edges[:-1]]
    _success_map(right, runs, pd.cut(runs.CR, edges, labels=labels), "By CR, all problems together")
    right.set_ylabel("CR")
    return figure
