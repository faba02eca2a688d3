"""The findings in Markdown, and their place in the README."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from feasopt.analysis.published import papers
from feasopt.analysis.published.papers import PROBLEM
from feasopt.experiment.plan import Plan
from feasopt.file_io import write_text
from feasopt.report import needs
from feasopt.report.markup import markdown, percent
from feasopt.report.products import Product, built
from feasopt.report.text import findings, verdict_words
from feasopt.report.text.findings import Finding
from feasopt.report.text.verdict_words import REJECTED

_BLOCK = re.compile(r"(?<=<!-- outcome -->\n).*?(?=<!-- /outcome -->)", flags=re.DOTALL)


@dataclass(frozen=True, eq=False)
class _Outcome(Product):
    """The findings in Markdown, which are also put into the README.

    The README cannot be an output of the rule, because Snakemake would delete it first.
    """

    readme: Path = Path()

    def make(self) -> None:
        """Write the file, and bring the README up to date."""
        super().make()
        if self.readme.exists():
            old, lines = (file.read_text(encoding="utf-8") for file in (self.readme, *self.files))
            if (new := with_outcome(old, lines)) != old:
                write_text(self.readme, new)


def product(plan: Plan) -> Product:
    """Declare `results/outcome.md`."""
    content = built(
        outcome,
        plan=plan,
        headline=findings.needed(plan),
        tests=needs.tests(plan),
        shares=needs.verdicts(plan, [PROBLEM]),
    )
    file, readme = plan.results / "outcome.md", plan.config.output / "README.md"
    return _Outcome("outcome", "readme", [file], content, readme=readme)


def _about_results(label: str, test: Any) -> str:
    """One algorithm's published results against our reference runs, in a sentence or two."""
    if test.second_hand and verdict_words.of_variant(test) == REJECTED:
        return verdict_words.not_reproduced(label)
    return (
        f"{label}'s means differ by up to {percent(test.largest_gap)} from those of our "
        f"{test.basis_runs:,.0f} reference runs, and {test.outside} of its {test.cells} figures "
        f"lie outside their interval. Its table {verdict_words.in_short(test)}."
    )


def outcome(
    plan: Plan, headline: Sequence[Finding], tests: pd.DataFrame, shares: pd.DataFrame
) -> str:
    """The findings as a Markdown list, and a table with a row for each published table."""
    text = "".join(f"- **{markdown(lead)}** {markdown(text)}\n" for lead, text in headline)
    if not findings.is_replication(plan, tests):
        return text
    lines, told = ["| table | shows | published against ours |", "|---|---|---|"], set()
    for table in papers.TABLES:
        if table == papers.PROBLEMS_TABLE:
            shows, found = "the problems", findings.feasible_shares(shares)
        else:
            names = papers.algorithms_in(table)
            name = next((name for name in names if name not in told), names[0])
            told.add(name)
            shows = " against ".join(map(plan.label, names))
            found = _about_results(plan.label(name), tests.loc[name])
        link = "[{} Table {}](tables/{}.md)".format(*papers.place_of(table), table)
        lines.append(f"| {link} | {markdown(shows)} | {markdown(found)} |")
    return "\n".join([text, *lines, ""])


def leads_in(outcome: str) -> list[str]:
    """The short answers, which that Markdown has in bold, as plain text."""
    bold = re.findall(r"^- \*\*(.*?)\*\*", outcome, flags=re.MULTILINE)
    return [re.sub(r"\\(.)", r"\1", lead) for lead in bold]


def has_outcome(readme: Path) -> bool:
    """Whether a README has the two comments between which the findings go."""
    return _BLOCK.search(readme.read_text(encoding="utf-8")) is not None


def with_outcome(readme: str, lines: str) -> str:
    """The text of a README, with these lines between those two comments."""
    return _BLOCK.sub(lambda _: lines, readme)
