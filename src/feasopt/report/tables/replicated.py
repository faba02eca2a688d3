"""The tables of the two papers, in their layout and signs, from our runs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd
from scipy import stats

from feasopt.analysis.published import papers, structure
from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.runs import comparison
from feasopt.analysis.runs.comparison import OTHER_STRATEGIES
from feasopt.analysis.runs.summary import STATISTICS, sign, summarise
from feasopt.analysis.verdicts.judge import weaker_than_published
from feasopt.analysis.verdicts.reference import Basis
from feasopt.experiment.plan import Plan, pick
from feasopt.report import needs
from feasopt.report.entry import ANY_LENGTH, PAPERS, SIX_TABLES, Entry, built, table
from feasopt.report.markup import NOTHING, decimal, listing
from feasopt.report.table import Heading, Table

OPTIMAL = ("Optimal", "(published)")
TITLES = {"best": "Best", "mean": "Mean", "median": "Median", "worst": "Worst", "std": "St. Dev."}
THREE = ("best", "mean", "worst")
NOT_RUN = "not run"
DUELS = {
    "chde_table3": ("chde", "hm"),
    "chde_table4": ("chde", "sr"),
    "chde_table5": ("chde", "aschea"),
    "ses_table1": ("ses", "sr"),
}


def six_tables(plan: Plan) -> Iterator[Entry]:
    content = built(chde_table1, plan=plan, rho=needs.rho(plan))
    yield table(plan, "chde_table1", content, PAPERS, SIX_TABLES)
    content = built(chde_table2, plan=plan, runs=needs.runs(plan, ["chde"], _rows(plan)))
    yield table(plan, "chde_table2", content, PAPERS, SIX_TABLES)
    for name, pair in DUELS.items():
        rows = _rows(plan, name)
        runs, basis = needs.runs(plan, pair, rows), needs.basis(plan, pair[1:], rows)
        content = built(duel, plan=plan, source=name, runs=runs, basis=basis)
        yield table(plan, name, content, SIX_TABLES)


def further_tables(plan: Plan) -> Iterator[Entry]:
    content = built(statistics, plan=plan, runs=needs.runs(plan))
    yield table(plan, "statistics", content, kinds=ANY_LENGTH)
    runs = needs.runs(plan, ["ses", *OTHER_STRATEGIES], _rows(plan, "ses_table1"))
    yield table(plan, "ses_five_way", built(ses_five_way, plan=plan, runs=runs))


def _rows(plan: Plan, source: str = "chde_table2") -> list[str]:
    """The problems of a published table that this config runs."""
    return [name for name in papers.problems_in(source) if name in plan.problems]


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


def _statistics_table(
    plan: Plan,
    summary: pd.DataFrame,
    source: str,
    caption: str,
    columns: Sequence[tuple[Heading, str, str]],
) -> Table:
    """A row per problem, and for each of `columns` (heading, algorithm, statistic)."""
    problems, algorithms = _rows(plan, source), list(dict.fromkeys(name for _, name, _ in columns))
    partial = [name for name in algorithms if _some_infeasible(summary, name)]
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
    note = _protocol(plan, summary, algorithms, problems)
    return Table(caption, ["Problem", OPTIMAL, *headings], rows, note)


def chde_table1(plan: Plan, rho: pd.DataFrame) -> Table:
    rows = []
    for sampled in rho.sort_values("problem").itertuples():
        test = stats.binomtest(int(sampled.feasible), int(sampled.samples))
        shares = [f"{100 * share:.4f}%" for share in (test.statistic, *test.proportion_ci())]
        n, kind, *counts = structure.describe(sampled.problem).values()
        rows.append([sampled.problem, n, kind, *shares, *counts])
    interval: list[Heading] = [("95% interval", "from"), ("95% interval", "to")]
    return Table(
        "CHDE Table 1, replicated: the problems and their feasible share ρ.",
        ["Problem", "n", "Type of function", "ρ", *interval, "LI", "NI", "LE", "NE"],
        rows,
        f"ρ is from {plan.config.rho_samples:,} uniform points, at CHDE's tolerances, "
        "with an exact (Clopper–Pearson) interval. LI, NI, LE and NE count linear and nonlinear "
        "inequalities and equalities, found by probing each definition.",
        align="lrl",
    )


def chde_table2(plan: Plan, runs: pd.DataFrame) -> Table:
    caption = "CHDE Table 2, replicated: the statistics of CHDE."
    columns = [(TITLES[statistic], "chde", statistic) for statistic in STATISTICS]
    return _statistics_table(plan, summarise(runs), "chde_table2", caption, columns)


def _weakness(label: str, summary: pd.DataFrame, basis: Basis) -> str:
    """A warning where our rival is weaker than the one that the paper quotes."""
    means = [
        f"{pair[1]} ({ours:.6g} against {papers.figures()[*pair, 'mean']})"
        for pair in weaker_than_published(basis.pools)
        if math.isfinite(ours := summary.loc[pair, "mean"])
    ]
    return (
        f" Our {label} has a worse mean than the published one on "
        f"{listing(means)}, so a win over it there is no support for the paper."
    ) * bool(means)


def duel(plan: Plan, source: str, runs: pd.DataFrame, basis: Basis) -> Table:
    """CHDE Tables 3 to 5 and SES Table 1. `basis` is the rival's."""
    (own, rival), (paper, number) = DUELS[source], source.split("_table")
    caption = (
        f"{paper.upper()} Table {number}, replicated: {plan.label(own)} against "
        f"{plan.label(rival)}, both run here."
    )
    columns = [
        ((f"{TITLES[statistic]} Result", plan.label(name)), name, statistic)
        for statistic in THREE
        for name in (own, rival)
    ]
    summary = summarise(runs)
    both = _statistics_table(plan, summary, source, caption, columns)
    return replace(both, note=both.note + _weakness(plan.label(rival), summary, basis))


def ses_five_way(plan: Plan, runs: pd.DataFrame) -> Table:
    names, problems, summary = (
        ["ses", *OTHER_STRATEGIES],
        _rows(plan, "ses_table1"),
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
