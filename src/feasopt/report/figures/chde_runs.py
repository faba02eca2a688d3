"""Every run of CHDE, coloured by the F that it drew, beside the published mean and worst."""

from collections.abc import Iterator, Mapping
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
from feasopt.experiment.plan import Plan
from feasopt.report import needs, products
from feasopt.report.figures import convergence, style
from feasopt.report.figures.error_axes import ErrorAxes, first_shown
from feasopt.report.products import ARTICLE, Product, built

PUBLISHED_LINES: dict[str, dict[str, Any]] = {
    "worst": {"color": style.VERMILION, "linestyle": "-", "linewidth": 1.1},
    "mean": {"color": style.VERMILION, "linestyle": style.DASHED, "linewidth": 1.1},
}


def declared(plan: Plan) -> Iterator[Product]:
    """The sheet with a panel for each problem."""
    errors, runs = needs.single_runs(plan, "chde"), needs.runs(plan, ["chde"])
    content = built(chde_runs, plan=plan, errors=errors, runs=runs)
    about = "Every run of CHDE, beside the published mean and worst."
    yield products.figure(plan, "chde_runs", content, ARTICLE, about=about)


def _published_errors(problem: str) -> dict[str, float]:
    """How far the published mean and worst lie from the optimum, if the paper has the problem."""
    if problem not in papers.rows_of("chde"):
        return {}
    row, optimum = papers.row(papers.figures(), "chde", problem), audit.best_known("chde", problem)
    return {name: row.values[name].nearest(optimum) - optimum for name in PUBLISHED_LINES}


def colours_of_f(plan: Plan) -> ScalarMappable:
    """The colour scale over the range from which a run draws its F."""
    parameters = plan.parameters("chde")
    return ScalarMappable(Normalize(parameters.f_min, parameters.f_max), "viridis")


def draw_runs(
    axes: Axes, plan: Plan, problem: str, errors: pd.DataFrame, runs: pd.DataFrame
) -> None:
    """Draw one problem's runs. `errors` has a row per run, and a column per checkpoint."""
    budget, published = int(errors.columns.max()), _published_errors(problem)
    errors = errors.loc[:, first_shown(budget) :]
    scale = ErrorAxes(axes, np.append(errors, [*published.values()]), budget, labels=4)
    own = runs[(runs.algorithm == "chde") & (runs.problem == problem)]
    factors = own.reindex(columns=["F"]).F.to_numpy(float)
    lanes = np.linspace(0.15, 0.85, len(errors))[factors.argsort().argsort(), None]
    counts = np.log10(errors.columns)
    lines = [np.column_stack([counts, heights]) for heights in scale.place(errors.values, lanes)]
    shades = colours_of_f(plan).to_rgba(np.nan_to_num(factors, nan=plan.parameters("chde").f_min))
    axes.add_collection(LineCollection(lines, colors=shades, linewidths=0.6), autolim=False)
    for name, error in published.items():
        axes.axhline(scale.place(np.array(error)).item(), **PUBLISHED_LINES[name])


def chde_runs(plan: Plan, errors: Mapping[str, pd.DataFrame], runs: pd.DataFrame) -> Figure:
    """The runs on every problem, on one sheet."""
    if not errors:
        return style.empty("CHDE was not run.")
    title = (
        "Each line is one of our runs of CHDE. A run that stalls levels off above the bottom strip."
    )
    figure, panels, blank = convergence.sheet(plan, title)
    for problem, axes in panels.items():
        draw_runs(axes, plan, problem, errors[problem], runs)
    keys = [
        Line2D([], [], label=f"published\n{name}", **look) for name, look in PUBLISHED_LINES.items()
    ]
    blank[0].legend(handles=keys, loc="center", handlelength=2).set_in_layout(False)
    bar = blank[1].inset_axes((0.05, 0.1, 0.12, 0.8))
    figure.colorbar(colours_of_f(plan), cax=bar, label="scale factor F\nthat the run drew")
    return figure
