"""How soon each algorithm gets how close, on equal terms."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from feasopt.analysis.runs import comparison
from feasopt.experiment.plan import Plan
from feasopt.report import needs, products
from feasopt.report.figures import style
from feasopt.report.products import Product, built


def declared(plan: Plan) -> Iterator[Product]:
    """The figure of the share of targets reached."""
    content = built(ecdf, plan=plan, runs=needs.equal_runs(plan))
    about = "How soon each algorithm gets how close to the optimum, on equal terms."
    yield products.figure(plan, "ecdf", content, about=about)


def _shares_reached(plan: Plan, runs: pd.DataFrame, size: tuple[float, float]) -> Figure:
    """The figure without its legend. The lines come in the order of their final shares."""
    figure = Figure(figsize=size)
    axes, budgets = figure.subplots(), np.geomspace(1, max(plan.common_budget, 10), 200)
    shares = {name: comparison.ecdf(own, budgets) for name, own in runs.groupby("algorithm")}
    for name in sorted(shares, key=lambda name: -shares[name][-1]):
        look = style.line(name, list(plan.algorithms))
        axes.plot(budgets, shares[name], label=style.in_legend(plan.label(name)), **look)
    axes.set(xscale="log", xlim=(10 if budgets[-1] > 100 else 1, budgets[-1]), ylim=(0, 1))
    axes.set(xlabel="evaluations", ylabel="share of (run, target) pairs reached")
    axes.set_title("Targets: errors of 100, 10, …, 10⁻⁸ on every problem", fontsize=8)
    axes.grid(color="0.92")
    return figure


def ecdf(plan: Plan, runs: pd.DataFrame) -> Figure:
    """For each algorithm, the share of the error targets that its runs reach in each budget."""
    figure = _shares_reached(plan, runs, (style.WIDTH, 3.2))
    figure.legend(loc="outside right center", title="by final share")
    return figure


def for_a_thesis(plan: Plan, runs: pd.DataFrame) -> Figure:
    """The same figure, as wide as a line of text."""
    height = 3 + style.legend_height(len(plan.algorithms))
    figure = _shares_reached(plan, runs, (style.ARTICLE_WIDTH, height))
    figure.legend(loc="outside lower center", ncols=style.LEGEND_COLUMNS)
    return figure
