"""The list of all products that are declared. Each module declares its own."""

from collections.abc import Callable, Iterable
from functools import cache

from feasopt.experiment.plan import Plan
from feasopt.report import checksums, compare
from feasopt.report.figures import chde_runs, convergence, ecdf, for_page, validation
from feasopt.report.products import Product
from feasopt.report.tables import (
    answers,
    audit,
    comparison,
    deep,
    evidence,
    explained,
    field,
    handlers,
    replicated,
    studies,
    verdicts,
    versus,
)
from feasopt.report.text import article, index, page, readme

Declare = Callable[[Plan], Iterable[Product]]

# By target, the sections of the index of tables, and what declares the products of each.
# `text/index.py` names the tables that it moves from there to its first section or its last.
SECTIONS: dict[str, dict[str, list[Declare]]] = {
    "all": {
        "Figures": [chde_runs.declared, convergence.declared, validation.declared, ecdf.declared],
        "How far do our results lie from the published ones?": [evidence.declared, versus.declared],
        "Why do CHDE's typical results differ?": [explained.declared],
        "Do the papers' claims hold?": [answers.declared, handlers.declared],
        "What do the verdicts rest on?": [verdicts.declared],
        "Do the papers agree with their own figures?": [audit.declared],
        "How do the algorithms compare?": [replicated.declared, comparison.declared],
    },
    "studies": {
        "What do other settings and readings change?": [
            studies.declared,
            explained.stored_numbers,
            handlers.stored_counts,
        ]
    },
    "deep": {"How often does the test reject a true table?": [deep.declared]},
    "field": {"How does our extension compare with other solvers?": [field.declared]},
}


class Contents:
    """The declared products under one config.

    Attributes:
        of: By target, its tables and figures.
        compared: The products of the target `compare`, which no other product shows.
        products: By the name of its rule, each of those, each plot of the web page, and each
            text that quotes them.
    """

    def __init__(self, plan: Plan) -> None:
        sections = {
            title: [product for declare in modules for product in declare(plan)]
            for titles in SECTIONS.values()
            for title, modules in titles.items()
        }
        self.of = {
            target: [product for title in titles for product in sections[title]]
            for target, titles in SECTIONS.items()
        }
        for target in checksums.STORED_TARGETS:
            self.of[target].append(checksums.product(plan, target, self.of[target]))
        listed = [product for products in self.of.values() for product in products]
        problems, subjects = for_page.by_problem(plan), for_page.by_subject(plan)
        self._page_plots = [*problems.values(), *subjects.values()]
        texts = [
            index.of_tables(plan, sections, self.of),
            index.of_figures(plan, self.of),
            readme.product(plan),
            page.product(plan, listed, problems, subjects),
            article.product(plan),
        ]
        self.compared = list(compare.declared(plan))
        every = *listed, *self._page_plots, *texts, *self.compared
        self.products = {product.rule: product for product in every}

    def shown_in(self, *places: str) -> list[Product]:
        """The default target's products that are shown in any of these places."""
        every = *self.of["all"], *self._page_plots
        return [product for product in every if {*places} & {*product.shown_in}]


@cache
def contents(plan: Plan) -> Contents:
    """The products under this plan. They are worked out once."""
    return Contents(plan)


def make(plan: Plan, rule: str) -> None:
    """Write the files of the product that has this rule."""
    contents(plan).products[rule].make()
