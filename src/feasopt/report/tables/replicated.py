"""Our own statistics for the algorithms that the papers' six tables do not show."""

from collections.abc import Iterator

import pandas as pd

from feasopt.analysis.published import papers
from feasopt.analysis.runs import comparison
from feasopt.analysis.runs.comparison import OTHER_STRATEGIES
from feasopt.analysis.runs.summary import STATISTICS, summarise
from feasopt.analysis.verdicts.cells import NOT_RUN
from feasopt.experiment.plan import Plan
from feasopt.report import needs
from feasopt.report.markup import NOTHING, decimal
from feasopt.report.products import Product, built, table
from feasopt.report.table import Table
from feasopt.report.wording import TITLES, feasible_runs, protocol

THREE = ("best", "mean", "worst")


def declared(plan: Plan) -> Iterator[Product]:
    """The table of every algorithm's statistics, and that of the five evolution strategies."""
    content = built(statistics, plan=plan, runs=needs.runs(plan))
    yield table(plan, "statistics", content)
    runs = needs.runs(plan, ["ses", *OTHER_STRATEGIES], problems_in(plan, "ses_table1"))
    yield table(plan, "ses_five_way", built(ses_five_way, plan=plan, runs=runs))


def problems_in(plan: Plan, source: str) -> list[str]:
    """The problems of a published table that this config runs."""
    return [name for name in papers.problems_in(source) if name in plan.problems]


def _value(summary: pd.DataFrame, algorithm: str, problem: str, statistic: str) -> str:
    """One statistic as text, or "not run"."""
    ran = (algorithm, problem) in summary.index
    return decimal(summary.loc[(algorithm, problem), statistic]) if ran else NOT_RUN


def ses_five_way(plan: Plan, runs: pd.DataFrame) -> Table:
    """SES beside the four strategies that its paper says it beat."""
    names, problems, summary = (
        ["ses", *OTHER_STRATEGIES],
        problems_in(plan, "ses_table1"),
        summarise(runs),
    )
    rows = [
        [problem, statistic, *(_value(summary, name, problem, statistic) for name in names)]
        for problem in problems
        for statistic in THREE
    ]
    records = comparison.ses_against_the_others(runs)
    scores = ("/".join(map(str, records.get(name, (0, 0, 0)))) for name in OTHER_STRATEGIES)
    return Table(
        "The five evolution strategies that the SES paper compared but had no room to print.",
        ["Problem", "Statistic", *map(plan.label, names)],
        [*rows, ["SES", "W/D/L", NOTHING, *scores]],
        "W/D/L: the problems on which SES wins, draws and loses against that column "
        "(Mann–Whitney, Holm-corrected at 5%). The paper says five types and, in the text that we "
        "had, names three; the two (μ,λ) types are our inference. "
        f"{protocol(plan, summary, names, problems)}",
        align="ll",
        keys=2,
    )


def statistics(plan: Plan, runs: pd.DataFrame) -> Table:
    """The five statistics of every algorithm on every problem."""
    summary = summarise(runs, negated=plan.negated)
    rows = [
        [
            problem,
            plan.label(name),
            *(_value(summary, name, problem, statistic) for statistic in STATISTICS),
            feasible_runs(summary, name, problem),
        ]
        for problem in plan.problems
        for name in plan.algorithms
    ]
    return Table(
        "Every algorithm on every problem, each under its own budget and tolerance.",
        ["Problem", "Algorithm", *TITLES.values(), "Feasible"],
        rows,
        protocol(plan, summary, [], list(plan.problems)),
        align="ll",
        sections=1,
    )
