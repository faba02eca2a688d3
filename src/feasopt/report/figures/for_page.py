"""The web page's own plots. Each has one problem or one table, so that it fits a phone.

Each is a job, which starts as soon as its own runs are there.
"""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from feasopt.analysis.published import papers
from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.runs import gathering
from feasopt.experiment.originals import PAPERS_OWN, is_second_hand
from feasopt.experiment.plan import Plan
from feasopt.report import needs
from feasopt.report.figures import chde_runs, convergence, style, validation
from feasopt.report.products import PAGE, FigureProduct, Need, Product, built

_WIDTH = 3.3  # inches
_DPI = 180  # a phone has about two dots for each pixel of the page


def _plot(plan: Plan, name: str, content: Need) -> Product:
    """Declare a plot that only the page shows, and that is therefore not committed."""
    file = plan.results / f"gathered/plots/{name}.png"
    return FigureProduct(name, f"figures_page_{name}", [file], content, [PAGE])


def _errors_of_chde(plan: Plan, problem: str) -> Need | None:
    """The error of each run of CHDE on this problem at each checkpoint, if the config has CHDE."""
    if not (batch := plan.pairs.get(("chde", problem))):
        return None
    batches = batch.batches_defining_optimum(plan.main)
    records = plan.records(batches)
    return Need(lambda: gathering.errors(batch, records), list(map(Path, records)), batches)


def by_problem(plan: Plan) -> dict[str, Product]:
    """The convergence plot of each problem."""
    plotted = [name for name in plan.algorithms if name in PAPERS_OWN] or list(plan.algorithms)[:4]
    plots = {}
    for problem in plan.problems:
        content = built(
            one_problem,
            plan=plan,
            problem=problem,
            curves=needs.curves(plan, plotted, [problem]),
            errors=_errors_of_chde(plan, problem),
            runs=needs.runs(plan, ["chde"], [problem]),
        )
        plots[problem] = _plot(plan, f"convergence_{problem}", content)
    return plots


def by_subject(plan: Plan) -> dict[str, Product]:
    """The plot of the published figures of each algorithm that we judge, and that of ρ."""
    plots = {}
    for name in papers.SUBJECTS:
        if name in (PROBLEM, *plan.algorithms) and not is_second_hand(name):
            verdicts, tests = needs.verdicts(plan, [name]), needs.tests(plan, [name])
            content = built(one_table, plan=plan, verdicts=verdicts, tests=tests)
            plots[name] = _plot(plan, f"validation_{name}", content)
    return plots


def one_problem(
    plan: Plan, problem: str, curves: pd.DataFrame, errors: pd.DataFrame | None, runs: pd.DataFrame
) -> Figure:
    """The median runs on one problem, and under them the single runs of CHDE if there are any."""
    count = 1 if errors is None else 2
    figure = Figure(figsize=(_WIDTH, 0.7 + 1.45 * count), dpi=_DPI)
    panels = figure.subplots(count, squeeze=False)[:, 0]
    looks = convergence.usual_looks(plan, curves.algorithm.unique())
    convergence.draw_medians(panels[0], plan, curves, looks, labels=4).name_zone()
    panels[0].legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, borderpad=0)
    panels[0].set_ylabel("error of the median run")
    if errors is not None:
        chde_runs.draw_runs(panels[1], plan, problem, errors, runs)
        panels[1].set_ylabel("error of each run of CHDE")
        bar = panels[1].inset_axes((1.02, 0, 0.04, 1))
        figure.colorbar(chde_runs.colours_of_f(plan), cax=bar, label="F")
    panels[-1].set_xlabel("evaluations")
    figure.suptitle(style.literal(plan.problem_label(problem)), fontweight="bold")
    return figure


def one_table(plan: Plan, verdicts: pd.DataFrame, tests: pd.DataFrame) -> Figure:
    """One published table's cells against their prediction intervals."""
    cells = validation.tested_cells(verdicts)
    if cells.empty:
        return style.empty("The papers print nothing for these problems.")
    test, problems = next(tests.itertuples()), sorted(cells.problem.unique())
    figure = Figure(figsize=(_WIDTH, 1 + 0.17 * len(problems)), dpi=_DPI)
    axes = figure.subplots()
    validation.cells_panel(axes, cells, problems)
    axes.set_yticks(range(len(problems)), problems)
    first = "largest" if test.Index == PROBLEM else "best"
    axes.set(ylim=(len(problems) - 0.5, -0.5), xlabel=f"percentile, from the {first}")
    lines = validation.panel_verdict(test)
    axes.set_title(f"{' '.join(lines[:2])}\n{lines[2]}", fontsize=8)
    figure.suptitle(validation.panel_name(plan, test), fontweight="bold")
    return figure
