"""The list of all products that are declared. Each module declares its own."""

from collections.abc import Callable, Iterable
from functools import cache

from feasopt.experiment.plan import Plan
from feasopt.report import checksums, compare
from feasopt.report.figures import chde_runs, convergence, ecdf, validation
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
SECTIONS: dict[str, dict[str, list[Declare]]] = {
    "all": {
        "Figures": [chde_runs.declared, convergence.declared, validation.declared, ecdf.declared],
        "Do the papers hold?": [
            evidence.declared,
            explained.declared,
            answers.declared,
            handlers.declared,
            verdicts.declared,
            audit.declared,
        ],
        "Published beside ours, by algorithm": [versus.declared],
        "The algorithms compared": [replicated.declared, comparison.declared],
    },
    "studies": {"Studies": [studies.declared, explained.stored_numbers, handlers.stored_counts]},
    "deep": {"Reference runs": [deep.declared]},
    "field": {"Against other solvers": [field.declared]},
}
STORED_TARGETS = ("studies", "deep", "field")  # the default target takes their files as they are


class Contents:
    """The declared products under one config.

    Attributes:
        of: By target, its tables and figures.
        compared: The products of the target `compare`, which no other product shows.
        products: By the name of its rule, each of those and each text that quotes them.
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
        for target in STORED_TARGETS:
            self.of[target].append(checksums.product(plan, target, self.of[target]))
        listed = [product for products in self.of.values() for product in products]
        texts = [
            index.product(plan, sections, self.of),
            readme.product(plan),
            page.product(plan, listed),
            article.product(plan),
        ]
        self.compared = list(compare.declared(plan))
        self.products = {product.rule: product for product in (*listed, *texts, *self.compared)}

    def shown_in(self, *places: str) -> list[Product]:
        """The default target's products that are shown in any of these places."""
        return [product for product in self.of["all"] if {*places} & {*product.shown_in}]


@cache
def contents(plan: Plan) -> Contents:
    """The products under this plan. They are worked out once."""
    return Contents(plan)


def make(plan: Plan, rule: str) -> None:
    """Write the files of the product that has this rule."""
    contents(plan).products[rule].make()
