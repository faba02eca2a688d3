"""The tables of the two papers, in their layout and signs, from our runs."""

import math
from collections.abc import Sequence
from dataclasses import replace

from scipy import stats

from feasopt.analysis import comparison, published, structure
from feasopt.analysis.evidence import OTHER_STRATEGIES, Evidence
from feasopt.analysis.published import PROBLEM, STATISTICS
from feasopt.report.markup import NOTHING, decimal, listing
from feasopt.report.table import Heading, Table

OPTIMAL = ("Optimal", "(published)")
TITLES = {"best": "Best", "mean": "Mean", "median": "Median", "worst": "Worst", "std": "St. Dev."}
THREE = ("best", "mean", "worst")
NOT_RUN = "not run"


def _value(evidence: Evidence, algorithm: str, problem: str, statistic: str) -> str:
    if algorithm not in evidence.plan.algorithms:
        return NOT_RUN
    return decimal(evidence.summary.loc[(algorithm, problem), statistic])


def _feasible(evidence: Evidence, algorithm: str, problem: str) -> str:
    counts = evidence.summary.loc[(algorithm, problem)]
    return f"{counts.feasible:.0f} of {counts.runs:.0f}"


def _some_infeasible(evidence: Evidence, algorithm: str, problems: Sequence[str]) -> list[str]:
    runs = evidence.runs
    failed = set(runs.problem[(runs.algorithm == algorithm) & ~runs.feasible])
    return [problem for problem in problems if problem in failed]


def _protocol(evidence: Evidence, algorithms: Sequence[str], problems: Sequence[str]) -> str:
    """The note under a table: how many runs, how many were feasible, and which way is better."""
    sentences = []
    for algorithm in (name for name in algorithms if name in evidence.plan.algorithms):
        batches = [batch for batch in evidence.plan.main if batch.algorithm == algorithm]
        runs, budget = len(batches[0].seeds), max(b.settings.max_evaluations for b in batches)
        partial = "".join(
            f"; {problem}: {_feasible(evidence, algorithm, problem)} feasible"
            for problem in _some_infeasible(evidence, algorithm, problems)
        )
        label, plural = evidence.plan.label(algorithm), "s" * (runs > 1)
        sentences.append(f"{label}: {runs} run{plural} of up to {budget:,} evaluations{partial}.")
    maximised = [problem for problem in problems if published.sign(problem) < 0]
    sentences.append("Statistics cover feasible runs only.")
    return " ".join([*sentences, *([f"Maximised: {listing(maximised)}."] if maximised else [])])


def _statistics_table(
    evidence: Evidence,
    source: str,
    caption: str,
    algorithms: Sequence[str],
    columns: Sequence[tuple[Heading, str, str]],
) -> Table:
    """A row per problem, and for each of `columns` (heading, algorithm, statistic)."""
    problems, label = evidence.problems_in(source), evidence.plan.label
    partial = [name for name in algorithms if _some_infeasible(evidence, name, problems)]
    rows = [
        [
            problem,
            published.figures(source)[PROBLEM, problem, "optimal"],
            *(_value(evidence, name, problem, statistic) for _, name, statistic in columns),
            *(_feasible(evidence, name, problem) for name in partial),
        ]
        for problem in problems
    ]
    headings = [heading for heading, _, _ in columns]
    headings += [("Feasible", label(name)) for name in partial]
    note = _protocol(evidence, algorithms, problems)
    return Table(caption, ["Problem", OPTIMAL, *headings], rows, note)


def chde_table1(evidence: Evidence) -> Table:
    rows = []
    for problem in evidence.problems_in("chde_table1"):
        sampled = evidence.rho.set_index("problem").loc[problem]
        test = stats.binomtest(int(sampled.feasible), int(sampled.samples))
        shares = [f"{100 * share:.4f}%" for share in (test.statistic, *test.proportion_ci())]
        n, kind, *counts = structure.describe(problem).values()
        rows.append([problem, n, kind, *shares, *counts])
    interval: list[Heading] = [("95% interval", "from"), ("95% interval", "to")]
    return Table(
        "CHDE Table 1, replicated: the problems and their feasible share ρ.",
        ["Problem", "n", "Type of function", "ρ", *interval, "LI", "NI", "LE", "NE"],
        rows,
        f"ρ is from {evidence.plan.config.rho_samples:,} uniform points, at CHDE's tolerances, "
        "with an exact (Clopper–Pearson) interval. LI, NI, LE and NE count linear and nonlinear "
        "inequalities and equalities, found by probing each definition.",
        align="lrl",
    )


def chde_table2(evidence: Evidence) -> Table:
    caption = "CHDE Table 2, replicated: the statistics of CHDE."
    columns = [(TITLES[statistic], "chde", statistic) for statistic in STATISTICS]
    return _statistics_table(evidence, "chde_table2", caption, ["chde"], columns)


def _weakness(evidence: Evidence, rival: str) -> str:
    """A warning where our rival is weaker than the one that the paper quotes."""
    means = [
        f"{problem} ({ours:.6g} against {published.figures()[rival, problem, 'mean']})"
        for problem in evidence.weaker_than_published(rival)
        if math.isfinite(ours := evidence.summary.loc[(rival, problem), "mean"])
    ]
    return (
        f" Our {evidence.plan.label(rival)} has a worse mean than the published one on "
        f"{listing(means)}, so a win over it there is no support for the paper."
    ) * bool(means)


def duel(evidence: Evidence, source: str, own: str, rival: str) -> Table:
    """CHDE Tables 3 to 5 and SES Table 1."""
    label, (paper, number) = evidence.plan.label, source.split("_table")
    caption = (
        f"{paper.upper()} Table {number}, replicated: {label(own)} against {label(rival)}, "
        "both run here."
    )
    columns = [
        ((f"{TITLES[statistic]} Result", label(name)), name, statistic)
        for statistic in THREE
        for name in (own, rival)
    ]
    table = _statistics_table(evidence, source, caption, [own, rival], columns)
    return replace(table, note=table.note + _weakness(evidence, rival))


def ses_five_way(evidence: Evidence) -> Table:
    names, problems = ["ses", *OTHER_STRATEGIES], evidence.problems_in("ses_table1")
    rows = [
        [problem, statistic, *(_value(evidence, name, problem, statistic) for name in names)]
        for problem in problems
        for statistic in THREE
    ]
    records = (comparison.record(evidence.strategy_duels, "ses", name) for name in names[1:])
    rows.append(["SES", "W/D/L", NOTHING, *("/".join(map(str, record)) for record in records)])
    return Table(
        "The five evolution strategies that the SES paper compared but had no room to print.",
        ["Problem", "Statistic", *map(evidence.plan.label, names)],
        rows,
        "W/D/L: the problems on which SES wins, draws and loses against that column "
        "(Mann–Whitney, Holm-corrected at 5%). The paper says five types and, in the text that we "
        "had, names three; the two (μ,λ) types are our inference. "
        f"{_protocol(evidence, names, problems)}",
        align="ll",
    )


def statistics(evidence: Evidence) -> Table:
    rows = [
        [
            problem,
            evidence.plan.label(name),
            *(_value(evidence, name, problem, statistic) for statistic in STATISTICS),
            _feasible(evidence, name, problem),
        ]
        for problem in evidence.plan.problems
        for name in evidence.plan.algorithms
    ]
    return Table(
        "Every algorithm on every problem, each under its own budget and tolerance.",
        ["Problem", "Algorithm", *TITLES.values(), "Feasible"],
        rows,
        _protocol(evidence, [], list(evidence.plan.problems)),
        align="ll",
    )
