"""The reviewer's page: one file that works offline."""

import base64
import platform
import subprocess
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from feasopt.analysis.gate.ledger import Ledger
from feasopt.analysis.published import papers
from feasopt.analysis.runs.comparison import OTHER_STRATEGIES
from feasopt.analysis.verdicts.judge import VERDICTS
from feasopt.experiment.plan import Plan, pick
from feasopt.report import needs
from feasopt.report.figures import validation
from feasopt.report.markup import listing, render
from feasopt.report.products import PAGE, FigureProduct, Need, Product, built
from feasopt.report.table import Table
from feasopt.report.tables.verdicts import cells as all_cells
from feasopt.report.text import findings, page_cells, page_tables, verdict_words
from feasopt.report.wording import TITLES, subject

_LIBRARIES = ("feasopt", "numpy", "numba", "scipy", "pandas", "matplotlib", "snakemake")
_LEFT_OUT = ("gaps", "verdicts")  # the page's other tables say the same


def product(
    plan: Plan,
    listed: Sequence[Product],
    plots: Mapping[str, Product],
    panels: Mapping[str, Product],
) -> Product:
    """Declare the page, which shows those of the `listed` products that ask for it.

    It also shows its own `plots`, by problem, and `panels`, by the subject of a published table.
    """
    own = [each for each in listed if PAGE in each.shown_in and each.name not in _LEFT_OUT]
    figures = {each.name: each for each in own if isinstance(each, FigureProduct)}
    tables = {each.name: each.content for each in own if not isinstance(each, FigureProduct)}
    content = built(
        page,
        plan=plan,
        headline=findings.needed(plan),
        verdicts=all_cells(plan).read(),
        six=needs.cells(plan),
        tests=needs.tests(plan),
        runs=needs.runs(plan),
        ledger=needs.ledger(plan),
        tables=built(dict, **tables),
        images=_embedded(figures),
        plots=_embedded(plots),
        panels=_embedded(panels),
    )
    return Product("report", "page", [plan.results / "report.html"], content)


def _embedded(figures: Mapping[str, Product]) -> Need:
    """The PNG of each of these figures, encoded for the page."""

    def encoded(path: Path) -> str:
        return base64.b64encode(path.read_bytes()).decode()

    return built(dict, **{name: figure.read(encoded) for name, figure in figures.items()})


def _git(*arguments: str) -> str:
    """What a git command prints, or nothing if there is no git."""
    try:
        return subprocess.run(["git", *arguments], capture_output=True, text=True).stdout.strip()
    except OSError:
        return ""


def _provenance(plan: Plan) -> dict[str, str]:
    """The commit, platform, versions and config that made the page."""
    commit = _git("rev-parse", "--verify", "--quiet", "HEAD")
    edited = _git("status", "--porcelain", "--", "src", "config", "workflow", "Snakefile")
    if commit and edited:
        commit += " with local edits"
    return {
        "Commit": commit or "not a git checkout",
        "Platform": f"{platform.platform()}, Python {platform.python_version()}",
        "Versions": ", ".join(f"{name} {version(name)}" for name in _LIBRARIES),
        "Config": plan.config.model_dump_json(indent=1),
    }


def _two_tolerances(plan: Plan) -> str:
    """Where CHDE's own tolerance for equalities is not that of the comparison, if anywhere."""
    problems: dict[float, list[str]] = {}
    for batch in pick(plan.main, ["chde"]):
        if (tolerance := batch.settings.tolerance) != plan.common_tolerance:
            problems.setdefault(tolerance, []).append(plan.problem_label(batch.problem))
    if not problems:
        return ""
    own = "; ".join(f"{tolerance:g} on {listing(names)}" for tolerance, names in problems.items())
    return (
        "An equality counts as met within a tolerance, and two are in use. The six tables, and the "
        f"claim that {plan.label('chde')} reaches the optimum, use that of its paper: {own}. The "
        f"comparison of all algorithms uses {plan.common_tolerance:g} on every problem. So a "
        "problem can be solved in the one and never in the other."
    )


def page(
    plan: Plan,
    headline: Sequence[findings.Finding],
    verdicts: pd.DataFrame,
    six: pd.DataFrame,
    tests: pd.DataFrame,
    runs: pd.DataFrame,
    ledger: Ledger,
    tables: dict[str, Table],
    images: Mapping[str, str],
    plots: Mapping[str, str],
    panels: Mapping[str, str],
) -> str:
    """The page's HTML. `images` are the declared figures, and the rest its own plots."""
    judged = findings.is_replication(plan, tests)
    grids = [
        page_tables.laid_out(plan, source, six[six.table == source], tests, judged)
        for source in papers.TABLES
    ]
    tested = {*validation.tested_cells(verdicts).algorithm}
    return render(
        "report.html.j2",
        judged=judged,
        findings=headline,
        six=grids,
        tables=tables,
        labels={name: plan.label(name) for name in plan.algorithms},
        problems=list(plan.problems),
        titles=TITLES,
        verdicts=VERDICTS,
        words=verdict_words.CELL_WORDS,
        tolerances=_two_tolerances(plan),
        summaries={name: entry.algorithm.summary for name, entry in plan.algorithms.items()},
        has_strategies=bool({*OTHER_STRATEGIES} & {*plan.algorithms}),
        cells=page_cells.of_cells(plan, ledger, verdicts, six),
        runs=page_cells.of_runs(plan, runs),
        images=images,
        plots={plan.problem_label(name): plot for name, plot in plots.items()},
        panels={subject(plan, name): plot for name, plot in panels.items() if name in tested},
        problem_labels={name: plan.problem_label(name) for name in plan.problems},
        provenance=_provenance(plan),
    )
