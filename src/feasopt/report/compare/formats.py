"""What the tables of a comparison share: their numbers, their sentences and their three files."""

import math
import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from feasopt.analysis.runs.frames import as_csv
from feasopt.analysis.runs.summary import sign
from feasopt.experiment.plan import Plan
from feasopt.report import wording
from feasopt.report.markup import NOTHING, listing
from feasopt.report.table import Table

Texts = tuple[str, str, str]  # a table as LaTeX, CSV and Markdown


def number(value: float, digits: int, with_exponent: int | None = None) -> str:
    """A number with so many digits, or `with_exponent` digits if it is very small or very large.

    Where many digits are wanted, a number below 10¹² keeps its whole part, so that the runs on a
    problem with a large constant term do not all look alike.
    """
    if not math.isfinite(value):
        return "∞" if value == math.inf else NOTHING
    if value == 0:
        return "0"
    if 10 ** (digits - 1) <= abs(value) < (1e12 if digits > 3 else 1e5):
        return f"{value:.0f}"
    text = f"{value:#.{digits}g}".removesuffix(".")
    return f"{value:.{(with_exponent or digits) - 1}e}" if "e" in text else text


def terms(plan: Plan) -> str:
    """The sentence that states the runs, the budget and the tolerance."""
    count = len(plan.for_compare[0].seeds)
    runs = "1 run" if count == 1 else f"{count:,} runs"
    return (
        f"Each has {runs} of at most {plan.common_budget:,} "
        f"evaluations per problem, at a tolerance of {plan.common_tolerance:g} on equalities."
    )


def best_known(plan: Plan, problem: str) -> float:
    """A problem's best known objective at the common tolerance, or NaN if there is none."""
    return plan.problems[problem].problem._best_known_at(plan.common_tolerance)


def maximised(plan: Plan) -> str:
    """A sentence that names the maximised problems, if there are any."""
    names = [plan.problem_label(name) for name in plan.problems if sign(name, plan.negated) < 0]
    return f" Maximised, and shown with that sign: {listing(names)}." if names else ""


def _scope(output: Path) -> str:
    """What sets this comparison's LaTeX labels apart from another's: its output folder."""
    typed = output.name and not output.is_absolute()
    return re.sub(r"[^A-Za-z0-9_/.-]", "-", output.as_posix() if typed else output.resolve().name)


def texts(plan: Plan, name: str, table: Table, numbers: pd.DataFrame, *parts: Table) -> Texts:
    """A table in its three formats. The CSV has plain `numbers`; LaTeX has the `parts`, if any."""

    def text(table: Table, file: str) -> str:
        table = replace(table, caption=f"{table.caption} {terms(plan)}")
        table = wording.as_configured(plan, table, plan.algorithms)
        return table.text_for(Path("compare", file), _scope(plan.config.output))

    latex = "".join(
        text(part, f"{name}{f'_{k}' if k > 1 else ''}.tex")
        for k, part in enumerate(parts or [table], 1)
    )
    settings = {"max_evaluations": plan.common_budget, "tolerance": plan.common_tolerance}
    return latex, as_csv(numbers.assign(**settings)), text(table, f"{name}.md")
