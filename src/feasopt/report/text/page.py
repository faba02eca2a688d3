"""The reviewer's page: one file that works offline."""

import base64
import platform
import shlex
import subprocess
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from feasopt.analysis.gate.ledger import Ledger
from feasopt.analysis.published import papers, structure
from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.runs.summary import STATISTICS, feasible_objectives, sign
from feasopt.analysis.verdicts.judge import BETTER, VERDICTS, WORSE
from feasopt.experiment.originals import is_number
from feasopt.experiment.plan import Batch, Plan
from feasopt.report import needs
from feasopt.report.markup import NOTHING, percent, render
from feasopt.report.products import PAGE, Product, built
from feasopt.report.six_tables import layout
from feasopt.report.table import Table
from feasopt.report.tables.verdicts import cells as all_cells
from feasopt.report.tables.versus import shown, shown_range
from feasopt.report.text import findings
from feasopt.report.wording import TITLES, subject

_LIBRARIES = ("feasopt", "numpy", "numba", "scipy", "pandas", "matplotlib", "snakemake")


def product(plan: Plan, listed: Sequence[Product]) -> Product:
    own = {entry.name: entry for entry in listed if PAGE in entry.shown_in}
    drawn = [name for name, entry in own.items() if entry.files[-1].suffix == ".png"]
    content = built(
        page,
        plan=plan,
        headline=findings.needed(plan),
        verdicts=all_cells(plan).read(),
        six=needs.cells(plan),
        tests=needs.tests(plan),
        runs=needs.runs(plan),
        ledger=needs.ledger(plan),
        tables=built(dict, **{name: own[name].content for name in own if name not in drawn}),
        images=built(dict, **{name: own[name].read(_embedded) for name in drawn}),
    )
    return Product("report", "page", [plan.results / "report.html"], content)


def _embedded(path: Path) -> str:
    return base64.b64encode(path.read_bytes()).decode()


def command(batch: Batch) -> str:
    """Repeats a run of this batch, given its seed, without the config file that asked for it."""
    settings, defaults = batch.described, batch.method.algorithm.defaults.model_dump(mode="json")
    words = ["feasopt", "run", batch.method.argument, batch.task.argument]
    words += ["--max-evaluations", str(settings["max_evaluations"])]
    words += ["--tolerance", repr(settings["tolerance"])]
    for name, value in settings["parameters"].items():
        words += ["--set", f"{name}={value}"] * (value != defaults[name])
    return shlex.join([*words, "--seed"])


def _git(*arguments: str) -> str:
    try:
        return subprocess.run(["git", *arguments], capture_output=True, text=True).stdout.strip()
    except OSError:
        return ""


def _provenance(plan: Plan) -> dict[str, str]:
    commit = _git("rev-parse", "--verify", "--quiet", "HEAD")
    edited = _git("status", "--porcelain", "--", "src", "config", "workflow", "Snakefile")
    return {
        "Commit": commit + " with local edits" * bool(edited) if commit else "not a git checkout",
        "Platform": f"{platform.platform()}, Python {platform.python_version()}",
        "Versions": ", ".join(f"{name} {version(name)}" for name in _LIBRARIES),
        "Config": plan.config.model_dump_json(indent=1),
    }


def _runs(plan: Plan, every: pd.DataFrame) -> dict[str, Any]:
    ranked = every.sort_values(["violation", "objective"], kind="stable")
    groups = ranked.groupby(["algorithm", "problem"])[["seed", "objective", "feasible"]]
    described = {}
    for batch in plan.main:
        runs = groups.get_group((batch.algorithm, batch.problem))
        described[f"{batch.algorithm}/{batch.problem}"] = {
            "seeds": list(map(str, runs.seed)),  # from the best run; the feasible ones come first
            "values": (sign(batch.problem) * feasible_objectives(runs)).tolist(),
            "command": command(batch),
        }
    return described


def _cell(plan: Plan, ledger: Ledger, row: Any) -> dict[str, Any]:
    printed, ours = shown(row)
    entry = ledger.cells.get((row.algorithm, row.problem, row.statistic))
    if entry is None and row.verdict in (BETTER, WORSE):
        entry = ledger.tables.get(row.algorithm)
    span, judged = shown_range(row), pd.notna(row.basis)
    facts = {
        "Published": printed,
        "Replicated": ours,
        "95 % prediction interval": span or None,
        "Percentile of the published value": row.percentile,
        "p-value": row.p_value,
        "Beyond every one of our runs": "yes" if row.beyond_runs is True else None,
        "Judged by": f"{row.basis_runs:,.0f} {row.basis}" if judged else None,
        "Times √2 (a conjecture)": f"{row.conjectured}: {row.conjectured_verdict}"
        if pd.notna(row.conjectured)
        else None,
        "Our reference runs give": row.basis_value,
        "Gap, as a share of the published value": percent(row.gap) if row.gap >= 0 else None,
        "Share of our runs at least as good": row.share_as_good,
        "Note": row.note,
        "Known cause": entry and f"{entry.finding}: {entry.cause}",
    }
    facts["Tried"] = (entry and entry.tried) or None
    on_the_axis = row.statistic in STATISTICS[:4] and is_number(printed)
    return {
        "title": f"{subject(plan, row.algorithm)}, {row.problem}, {row.statistic}",
        "verdict": row.verdict,
        "text": ours,
        "published": "" if printed == NOTHING else printed,
        "facts": [(name, str(value)) for name, value in facts.items() if pd.notna(value)],
        "mark": float(printed) if on_the_axis else None,
    }


def _grid(plan: Plan, source: str, cells: pd.DataFrame, tests: pd.DataFrame) -> dict[str, Any]:
    """One of the six tables, as the names of its cells."""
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
        "verdicts": [findings.as_a_whole(plan, test) for test in judged],
        "note": layout.note_on_our_runs(plan, source, cells),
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
) -> str:
    cells = {
        f"{row.algorithm}/{row.problem}/{row.statistic}": _cell(plan, ledger, row)
        for row in verdicts.itertuples()
    }
    judged = findings.is_replication(plan, tests)
    grids = [_grid(plan, source, six[six.table == source], tests) for source in papers.TABLES]
    if judged:
        grids[0]["verdicts"] = [findings.feasible_shares(verdicts)]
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
        cells=cells,
        runs=_runs(plan, runs),
        images=images,
        provenance=_provenance(plan),
    )
