"""The reviewer's page: one file that works offline."""

import base64
import platform
import shlex
import subprocess
from importlib.metadata import version
from typing import Any

import pandas as pd

from feasopt.analysis import published
from feasopt.analysis.evidence import Evidence
from feasopt.analysis.summary import feasible_objectives
from feasopt.analysis.validation import BETTER, NOT_PUBLISHED, TOO_FEW, VERDICTS, WORSE
from feasopt.experiment.plan import Batch
from feasopt.report import answers, comparison_tables, outcome, validation_tables
from feasopt.report.markup import NOTHING, render
from feasopt.report.outcome import subject
from feasopt.report.validation_tables import shown, shown_range

_LIBRARIES = ("feasopt", "numpy", "numba", "scipy", "pandas", "matplotlib", "snakemake")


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


def _provenance(evidence: Evidence) -> dict[str, str]:
    commit = _git("rev-parse", "--verify", "--quiet", "HEAD")
    edited = _git("status", "--porcelain", "--", "src", "config", "workflow", "Snakefile")
    return {
        "Commit": commit + " with local edits" * bool(edited) if commit else "not a git checkout",
        "Platform": f"{platform.platform()}, Python {platform.python_version()}",
        "Versions": ", ".join(f"{name} {version(name)}" for name in _LIBRARIES),
        "Config": evidence.plan.config.model_dump_json(indent=1),
    }


def _runs(evidence: Evidence) -> dict[str, Any]:
    groups, described = evidence.runs.groupby(["algorithm", "problem"]), {}
    for batch in evidence.plan.main:
        runs = groups.get_group((batch.algorithm, batch.problem))
        runs = runs.sort_values(["violation", "objective"], kind="stable")
        described[f"{batch.algorithm}/{batch.problem}"] = {
            "seeds": list(map(str, runs.seed)),  # from the best run; the feasible ones come first
            "values": (published.sign(batch.problem) * feasible_objectives(runs)).tolist(),
            "command": command(batch),
        }
    return described


def _cell(evidence: Evidence, row: Any) -> dict[str, Any]:
    printed, ours = shown(row)
    entry = evidence.ledger.cells.get((row.algorithm, row.problem, row.statistic))
    if entry is None and row.verdict in (BETTER, WORSE):
        entry = evidence.ledger.tables.get(row.algorithm)
    span, judged = shown_range(row), pd.notna(row.basis)
    facts = {
        "Published": printed,
        "Replicated": ours,
        "Range of a faithful paper": span or None,
        "Percentile of the published value": row.percentile,
        "p-value": row.p_value,
        "Judged by": f"{row.basis_runs:,.0f} {row.basis}" if judged else None,
        "Times √2 (a conjecture)": f"{row.conjectured}: {row.conjectured_verdict}"
        if pd.notna(row.conjectured)
        else None,
        "Relative difference": row.relative_difference,
        "Share of our runs at least as good": row.share_as_good,
        "Note": row.note,
        "Ledger": entry and f"{entry.finding}: {entry.cause}",
    }
    facts["Tried"] = (entry and entry.tried) or None
    on_the_axis = row.statistic in published.STATISTICS[:4] and published.is_number(printed)
    return {
        "title": f"{subject(evidence, row.algorithm)}, {row.problem}, {row.statistic}",
        "verdict": row.verdict,
        "text": ours,
        "published": "" if printed == NOTHING else printed,
        "range": span,
        "facts": [(name, str(value)) for name, value in facts.items() if pd.notna(value)],
        "mark": float(printed) if on_the_axis else None,
    }


def _sentence(evidence: Evidence, test: Any) -> str:
    counts = "Too few runs to test the table" if test.verdict == TOO_FEW else outcome.outside(test)
    return f"{counts}.{validation_tables.basis_note(evidence, [test.Index])}"


def page(evidence: Evidence) -> str:
    verdicts = evidence.verdicts
    cells = {
        f"{row.algorithm}/{row.problem}/{row.statistic}": _cell(evidence, row)
        for row in verdicts.itertuples()
    }
    grids = [
        {
            "name": name,
            "label": subject(evidence, name),
            "problems": group.problem.unique(),
            "statistics": group.statistic.unique(),
            "published": (group.verdict != NOT_PUBLISHED).any(),
        }
        for name, group in verdicts.groupby("algorithm", sort=False)
    ]
    figures, tests = evidence.plan.config.output / "figures", evidence.table_tests
    return render(
        "report.html.j2",
        evidence=evidence,
        findings=outcome.headline(evidence),
        sentences={test.Index: _sentence(evidence, test) for test in tests.itertuples()},
        answers=answers.answers(evidence),
        tests=[validation_tables.table_tests(evidence), validation_tables.controls(evidence)],
        grids=sorted(
            grids, key=lambda grid: (not grid["published"], grid["name"] == published.PROBLEM)
        ),
        verdicts=VERDICTS,
        cells=cells,
        runs=_runs(evidence),
        tables=[comparison_tables.success(evidence), comparison_tables.running_time(evidence)],
        images={
            name: base64.b64encode((figures / f"{name}.png").read_bytes()).decode()
            for name in ("validation", "overview")
        },
        provenance=_provenance(evidence),
    )
