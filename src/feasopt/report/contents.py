"""The tables of the default target, and the index of the folder that holds them."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from feasopt.analysis import published
from feasopt.analysis.evidence import Evidence
from feasopt.report import (
    answers,
    audit_tables,
    comparison_tables,
    outcome,
    paper_tables,
    validation_tables,
)
from feasopt.report.markup import markdown
from feasopt.report.table import Table

SECTIONS: dict[str, dict[str, Callable[[Evidence], Table]]] = {
    "The papers' six tables, from our runs": {
        "chde_table1": paper_tables.chde_table1,
        "chde_table2": paper_tables.chde_table2,
        **{
            source: partial(paper_tables.duel, source=source, own=own, rival=rival)
            for source, own, rival in [
                ("chde_table3", "chde", "hm"),
                ("chde_table4", "chde", "sr"),
                ("chde_table5", "chde", "aschea"),
                ("ses_table1", "ses", "sr"),
            ]
        },
    },
    "Do the papers hold?": {
        "answers": answers.answers,
        "table_tests": validation_tables.table_tests,
        "controls": validation_tables.controls,
        "outcome": lambda evidence: validation_tables.outcome(
            evidence.tally, partial(outcome.subject, evidence), "The verdicts on the cells, in sum."
        ),
        "outside": validation_tables.outside,
        "ledger": audit_tables.ledger,
        "audit": audit_tables.faults,
        "audit_deviations": audit_tables.deviations,
        "claims": audit_tables.claims,
    },
    "Published and replicated, side by side": {
        **{
            f"versus_{name}": partial(validation_tables.versus, algorithm=name)
            for name in published.RUNS
        },
        "versus_problems": partial(validation_tables.versus, algorithm=published.PROBLEM),
    },
    "The algorithms compared": {
        "statistics": paper_tables.statistics,
        "ses_five_way": paper_tables.ses_five_way,
        "success": comparison_tables.success,
        "running_time": comparison_tables.running_time,
        "pairwise": comparison_tables.pairwise,
        "robustness": comparison_tables.robustness,
        "replacement": comparison_tables.replacement,
        "chde_plus": comparison_tables.chde_plus,
        "parameters": comparison_tables.parameters,
    },
}
_DATA = {
    "validation.csv": "Every cell: published and replicated value, range and verdict.",
    "table_tests.csv": "The test of each published table.",
    "controls.csv": "The test of each impostor.",
    "studies/numbers.csv": "Every variant of every study.",
}
_STORED = {"studies": "Studies", "deep": "Reference runs", "field": "Against other solvers"}


def _section(title: str, captions: Mapping[str, str]) -> str:
    rows = (
        f"| [{file.removesuffix('.md')}]({file}) | {text} |\n" for file, text in captions.items()
    )
    return f"\n## {title}\n\n| table | what it shows |\n|---|---|\n{''.join(rows)}" * bool(captions)


def _caption(path: Path) -> str:
    """A table in Markdown starts with its caption."""
    return path.read_text(encoding="utf-8").partition("\n")[0].strip("*")


def index(folder: Path) -> str:
    """The tables of other targets follow those of the default, if they are there."""
    paths = {title: [folder / f"{name}.md" for name in names] for title, names in SECTIONS.items()}
    paths |= {title: sorted((folder / name).glob("*.md")) for name, title in _STORED.items()}
    parts = [
        _section(title, {path.relative_to(folder).as_posix(): _caption(path) for path in files})
        for title, files in paths.items()
    ]
    data = {name: markdown(text) for name, text in _DATA.items() if (folder / name).exists()}
    return (
        "# The tables\n\nThe workflow generates all of them. Most also come as `.csv` and `.tex`.\n"
        f"{''.join(parts)}{_section('Plain numbers', data)}"
    )
