"""The findings in Markdown, and their place in the README."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from feasopt.analysis.published import papers
from feasopt.experiment.plan import Plan
from feasopt.file_io import write_text
from feasopt.report import needs
from feasopt.report.markup import listing, markdown
from feasopt.report.products import Product, built
from feasopt.report.text import findings, verdict_words
from feasopt.report.text.findings import Finding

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
    content = built(outcome, plan=plan, headline=findings.needed(plan), tests=needs.tests(plan))
    file, readme = plan.results / "outcome.md", plan.config.output / "README.md"
    return _Outcome("outcome", "readme", [file], content, readme=readme)


def _links() -> str:
    """A link to each of the papers' tables, in a sentence."""
    links: dict[str, list[str]] = {}
    for table in papers.TABLES:
        paper, number = papers.place_of(table)
        links.setdefault(paper, []).append(f"[{number}](tables/{table}.md)")
    each = (f"{paper} Table {', '.join(own)}" for paper, own in links.items())
    return f"Our figures stand beside the published ones in {listing(each)}."


def outcome(plan: Plan, headline: Sequence[Finding], tests: pd.DataFrame) -> str:
    """The findings as a Markdown list, then links to the tables, and whose are not judged."""
    text = "".join(f"- **{markdown(lead)}** {markdown(text)}\n" for lead, text in headline)
    if not findings.is_replication(plan, tests):
        return text
    return f"{text}\n{_links()}{markdown(verdict_words.on_rebuilds(plan, tests.itertuples()))}\n"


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
