"""Our own statistics, in the papers' layout and signs."""

from collections.abc import Iterator, Sequence

import pandas as pd
import scipy

from feasopt.analysis.published import papers, structure
from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.runs import comparison
from feasopt.analysis.runs.comparison import OTHER_STRATEGIES
from feasopt.analysis.runs.summary import STATISTICS, sign, summarise
from feasopt.experiment.originals import SHOWN_IN
from feasopt.experiment.plan import Plan, pick
from feasopt.report import needs
from feasopt.report.entry import ANY_LENGTH, Entry, built, table
from feasopt.report.markup import NOTHING, decimal, listing
from feasopt.report.table import Heading, Table

OPTIMAL = ("Optimal", "(published)")
TITLES = {"best": "Best", "mean": "Mean", "median": "Median", "worst": "Worst", "std": "St. Dev."}
THREE = ("best", "mean", "worst")
NOT_RUN = "not run"


def declared(plan: Plan) -> Iterator[Entry]:
    content = built(statistics, plan=plan, runs=needs.runs(plan))
    yield table(plan, "statistics", content, kinds=ANY_LENGTH)
    runs = needs.runs(plan, ["ses", *OTHER_STRATEGIES], problems_in(plan, "ses_table1"))
    yield table(plan, "ses_five_way", built(ses_five_way, plan=plan, runs=runs))


def problems_in(plan: Plan, source: str) -> list[str]:
    """The problems of a published table that this config runs."""
    return [name for name in papers.problems_in(source) if name in plan.problems]


def columns_of(plan: Plan, source: str) -> list[tuple[Heading, str, str]]:
    """Of a published table of results: each column's heading, algorithm and statistic."""
    names = SHOWN_IN[source]
    if len(names) == 1:
        return [(TITLES[statistic], names[0], statistic) for statistic in STATISTICS]
    return [((f"{TITLES[s]} Result", plan.label(name)), name, s) for s in THREE for name in names]


def _value(summary: pd.DataFrame, algorithm: str, problem: str, statistic: str) -> str:
    ran = (algorithm, problem) in summary.index
    return decimal(summary.loc[(algorithm, problem), statistic]) if ran else NOT_RUN


def _feasible(summary: pd.DataFrame, algorithm: str, problem: str) -> str:
    counts = summary.loc[(algorithm, problem)]
    return f"{counts.feasible:.0f} of {counts.runs:.0f}"


def _some_infeasible(summary: pd.DataFrame, algorithm: str) -> list[str]:
    failed = (row.Index for row in summary.itertuples() if row.feasible < row.runs)
    return sorted(problem for name, problem in failed if name == algorithm)


def _protocol(
    plan: Plan, summary: pd.DataFrame, algorithms: Sequence[str], problems: Sequence[str]
) -> str:
    """The note under a table: how many runs, how many were feasible, and which way is better."""
    sentences = []
    for algorithm in (name for name in algorithms if name in plan.algorithms):
        batches = pick(plan.main, [algorithm])
        runs, budget = len(batches[0].seeds), max(b.settings.max_evaluations for b in batches)
        partial = "".join(
            f"; {problem}: {_feasible(summary, algorithm, problem)} feasible"
            for problem in _some_infeasible(summary, algorithm)
        )
        label, plural = plan.label(algorithm), "s" * (runs > 1)
        sentences.append(f"{label}: {runs} run{plural} of up to {budget:,} evaluations{partial}.")
    maximised = [problem for problem in problems if sign(problem) < 0]
    sentences.append("Statistics cover feasible runs only.")
    return " ".join([*sentences, *([f"Maximised: {listing(maximised)}."] if maximised else [])])


def results(plan: Plan, source: str, runs: pd.DataFrame) -> Table:
    """A published table of results, from our runs alone."""
    summary, problems, columns = (
        summarise(runs),
        problems_in(plan, source),
        columns_of(plan, source),
    )
    partial = [name for name in SHOWN_IN[source] if _some_infeasible(summary, name)]
    rows = [
        [
            problem,
            papers.figures(source)[PROBLEM, problem, "optimal"],
            *(_value(summary, name, problem, statistic) for _, name, statistic in columns),
            *(_feasible(summary, name, problem) for name in partial),
        ]
        for problem in problems
    ]
    headings = [heading for heading, _, _ in columns]
    headings += [("Feasible", plan.label(name)) for name in partial]
    paper, number = source.upper().split("_TABLE")
    shown = " against ".join(map(plan.label, SHOWN_IN[source]))
    return Table(
        f"Results of {shown}: Table {number} of the {paper} paper.",
        ["Problem", OPTIMAL, *headings],
        rows,
        _protocol(plan, summary, SHOWN_IN[source], problems),
    )


def descriptions(plan: Plan, rho: pd.DataFrame) -> Table:
    rows = []
    for sampled in rho.sort_values("problem").itertuples():
        test = scipy.stats.binomtest(int(sampled.feasible), int(sampled.samples))
        shares = [f"{100 * share:.4f}%" for share in (test.statistic, *test.proportion_ci())]
        n, kind, *counts = structure.describe(sampled.problem).values()
        rows.append([sampled.problem, n, kind, *shares, *counts])
    interval: list[Heading] = [("95% interval", "from"), ("95% interval", "to")]
    return Table(
        "The problems and their feasible share ρ: Table 1 of the CHDE paper.",
        ["Problem", "n", "Type of function", "ρ", *interval, "LI", "NI", "LE", "NE"],
        rows,
        f"Our ρ is the feasible share of {plan.config.rho_samples:,} uniform points, at CHDE's "
        "tolerances, with its exact confidence interval. n counts the variables, and LI, NI, LE "
        "and NE the linear and nonlinear inequalities and equalities.",
        align="lrl",
    )


def ses_five_way(plan: Plan, runs: pd.DataFrame) -> Table:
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
        f"{_protocol(plan, summary, names, problems)}",
        align="ll",
    )


def statistics(plan: Plan, runs: pd.DataFrame) -> Table:
    summary = summarise(runs)
    rows = [
        [
            problem,
            plan.label(name),
            *(_value(summary, name, problem, statistic) for statistic in STATISTICS),
            _feasible(summary, name, problem),
        ]
        for problem in plan.problems
        for name in plan.algorithms
    ]
    return Table(
        "Every algorithm on every problem, each under its own budget and tolerance.",
        ["Problem", "Algorithm", *TITLES.values(), "Feasible"],
        rows,
        _protocol(plan, summary, [], list(plan.problems)),
        align="ll",
    )
