"""The list of all that the workflow makes from its runs. Each module declares its own entries."""

from collections.abc import Callable, Iterable
from functools import cache

from feasopt.analysis.published.papers import SUBJECTS
from feasopt.experiment.plan import Plan
from feasopt.report import needs
from feasopt.report.entry import Entry
from feasopt.report.figures import convergence, ecdf, validation
from feasopt.report.tables import (
    answers,
    audit,
    comparison,
    deep,
    field,
    replicated,
    six,
    studies,
    verdicts,
    versus,
)
from feasopt.report.text import article, findings, index, page

Declare = Callable[[Plan], Iterable[Entry]]

# By target, the sections of the index of tables, and what declares the entries of each.
SECTIONS: dict[str, dict[str, list[Declare]]] = {
    "all": {
        "The papers' six tables, published beside ours": [six.declared],
        "Figures": [convergence.declared, validation.declared, ecdf.declared],
        "Do the papers hold?": [answers.declared, verdicts.declared, audit.declared],
        "Published beside ours, by algorithm": [versus.declared],
        "The algorithms compared": [replicated.declared, comparison.declared],
    },
    "studies": {"Studies": [studies.declared]},
    "deep": {"Reference runs": [deep.declared]},
    "field": {"Against other solvers": [field.declared]},
}


class Contents:
    """The entries under one config.

    Attributes:
        of: By target, its tables and figures.
        entries: By the name of its rule, each of those and each step before or after them.
    """

    def __init__(self, plan: Plan) -> None:
        sections = {
            title: [entry for declare in modules for entry in declare(plan)]
            for titles in SECTIONS.values()
            for title, modules in titles.items()
        }
        self.of = {
            target: [entry for title in titles for entry in sections[title]]
            for target, titles in SECTIONS.items()
        }
        listed = [entry for entries in sections.values() for entry in entries]
        self.judgements = [needs.judgement(plan, subject) for subject in SUBJECTS]
        texts = [
            index.entry(plan, sections, self.of),
            findings.entry(plan),
            page.entry(plan, listed),
            article.entry(plan),
        ]
        self.entries = {entry.rule: entry for entry in (*self.judgements, *listed, *texts)}

    def shown_in(self, *places: str) -> list[Entry]:
        """Of the default target's entries."""
        return [entry for entry in self.of["all"] if {*places} & {*entry.shown_in}]


@cache
def contents(plan: Plan) -> Contents:
    return Contents(plan)


def make(plan: Plan, rule: str) -> None:
    contents(plan).entries[rule].make()
