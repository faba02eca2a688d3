"""The reviewer's page: one file that works offline."""

import base64
import platform
import subprocess
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from feasopt.analysis.gate.ledger import Ledger
from feasopt.analysis.published import papers, structure
from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.verdicts.judge import VERDICTS
from feasopt.experiment.plan import Plan
from feasopt.report import needs
from feasopt.report.figures import validation
from feasopt.report.markup import render
from feasopt.report.products import PAGE, FigureProduct, Need, Product, built
from feasopt.report.six_tables import layout
from feasopt.report.table import Table
from feasopt.report.tables.verdicts import cells as all_cells
from feasopt.report.text import findings, page_cells, verdict_words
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


def _grid(plan: Plan, source: str, cells: pd.DataFrame, tests: pd.DataFrame) -> dict[str, Any]:
    """What the template needs to lay out one of the six tables."""
    if source == papers.PROBLEMS_TABLE:
        names: Sequence[str] = [PROBLEM]
        columns = [(name.replace("rho", "ρ"), PROBLEM, name) for name in ("rho", *structure.FACTS)]
    else:
        names, titles = papers.algorithms_in(source), TITLES
        columns = [
            (f"{titles[statistic]}, {plan.label(name)}", name, statistic)
            for _, name, statistic in layout.columns_of(plan, source)
        ]
    judged = tests[tests.index.isin(names)].itertuples()
    return {
        "name": source,
        "caption": layout.caption(plan, source),
        "verdicts": [verdict_words.as_a_whole(plan, test) for test in judged],
        "note": layout.note_on_our_runs(plan, source, cells),
        "is_marked": layout.is_marked(source),
        "problems": list(cells.problem.unique()),
        "columns": columns,
    }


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
    grids = [_grid(plan, source, six[six.table == source], tests) for source in papers.TABLES]
    if judged:
        grids[0]["verdicts"] = [findings.feasible_shares(verdicts)]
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
        cells=page_cells.of_cells(plan, ledger, verdicts, six),
        runs=page_cells.of_runs(plan, runs),
        images=images,
        plots={plan.problem_label(name): plot for name, plot in plots.items()},
        panels={subject(plan, name): plot for name, plot in panels.items() if name in tested},
        problem_labels={name: plan.problem_label(name) for name in plan.problems},
        provenance=_provenance(plan),
    )
