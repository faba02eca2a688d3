"""The comparison on equal terms, the extension's table, and the parameters in use."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
import scipy

from feasopt.analysis.published import papers
from feasopt.analysis.runs import comparison, ranking
from feasopt.analysis.runs.comparison import BAD_RUN
from feasopt.analysis.runs.summary import rounded
from feasopt.analysis.verdicts.reference import Basis
from feasopt.experiment.plan import Plan
from feasopt.report import needs
from feasopt.report.markup import NOTHING, whole
from feasopt.report.products import ANY_LENGTH, PAGE, Product, built, table
from feasopt.report.table import Table


def declared(plan: Plan) -> Iterator[Product]:
    """The tables that compare the algorithms, and the one of their parameters."""
    runs = needs.equal_runs(plan)
    yield table(plan, "success", built(success, plan=plan, runs=runs), PAGE)
    yield table(plan, "running_time", built(running_time, plan=plan, runs=runs), PAGE)
    yield table(plan, "pairwise", built(pairwise, plan=plan, runs=runs))
    content = built(robustness, plan=plan, basis=needs.basis(plan, ["chde", "sr"]))
    yield table(plan, "robustness", content)
    content = built(replacement, plan=plan, runs=needs.equal_runs(plan, ["chde", "de"]))
    yield table(plan, "replacement", content)
    content = built(chde_plus, plan=plan, runs=needs.equal_runs(plan, ["chde_plus"]))
    yield table(plan, "chde_plus", content)
    yield table(plan, "parameters", built(parameters, plan=plan), formats=ANY_LENGTH)


def _terms(plan: Plan) -> str:
    """The note that states the common budget and tolerance, and what counts as success."""
    return (
        f"All at {plan.common_budget:,} evaluations and tolerance {plan.common_tolerance:g}. "
        f"Success is a feasible point within {comparison.SUCCESS:g} of the best known value."
    )


def _by_problem(
    plan: Plan,
    runs: pd.DataFrame,
    caption: str,
    cell: Callable[[Any], str],
    last: str,
    note: str = "",
) -> Table:
    """A table with a row per algorithm and a column per problem, and a `last` one for all.

    `cell` turns a row of `comparison.performance` into text.
    """
    each = comparison.performance(runs)
    overall = comparison.overall(each)
    rows = [
        [
            plan.label(name),
            *(cell(each.loc[(name, problem)]) for problem in plan.problems),
            cell(overall.loc[name]),
        ]
        for name in plan.algorithms
    ]
    return Table(
        caption, ["Algorithm", *plan.problems, last], rows, f"{_terms(plan)} {note}".strip()
    )


def success(plan: Plan, runs: pd.DataFrame) -> Table:
    """The share of each algorithm's runs that succeed on each problem."""

    def percent(row: Any) -> str:
        share = 100 * row.successes / row.runs
        return f"{share:.1f}" if 99 < share < 100 else f"{share:.0f}"

    return _by_problem(plan, runs, "Successful runs, in per cent.", percent, "All")


def running_time(plan: Plan, runs: pd.DataFrame) -> Table:
    """Each algorithm's expected evaluations to success on each problem."""

    def thousands(row: Any) -> str:
        return f"{row.ert / 1000:.1f}" if row.ert < 99_950 else whole(row.ert / 1000)

    caption = "Expected evaluations to success, in thousands, counting the runs that failed."
    return _by_problem(
        plan, runs, caption, thousands, "GM", "GM: geometric mean. A dash: no success."
    )


def pairwise(plan: Plan, runs: pd.DataFrame) -> Table:
    """How many problems each algorithm wins and loses against each other one."""
    names, tests = list(plan.algorithms), ranking.rank_tests(runs)
    rows = [
        [
            f"{k} {plan.label(name)}",
            *(
                "{0}:{2}".format(*comparison.wins_draws_losses(tests, name, other))
                if other != name
                else NOTHING
                for other in names
            ),
        ]
        for k, name in enumerate(names, 1)
    ]
    return Table(
        "Problems won : lost by the row against the column, on the final error.",
        ["Algorithm", *(str(k) for k in range(1, len(names) + 1))],
        rows,
        f"{_terms(plan)} Exact Mann–Whitney tests, Holm-corrected together at 5%. Infeasible "
        f"runs rank last, by their violation. {ranking.TIES_IN_WORDS}.",
    )


def replacement(plan: Plan, runs: pd.DataFrame) -> Table:
    """CHDE against the same algorithm without immediate replacement, by the time to success."""
    pair, each = ("chde", "de"), comparison.time_to_success(runs)
    times = each.groupby([runs.algorithm, runs.problem]).median()
    rows = [
        [
            test.problem,
            *(whole(times[name, test.problem]) for name in pair),
            *(f"{test.chance:.2f}", f"{test.p_value:.2g}", f"{test.p_adjusted:.2g}"),
        ]
        for test in ranking.rank_tests(runs, [pair], comparison.sooner_success).itertuples()
    ]
    medians = [("Median evaluations", plan.label(name)) for name in pair]
    return Table(
        "Does immediate replacement reach the optimum sooner?",
        ["Problem", *medians, ("Chance that", "CHDE is first"), ("p", "raw"), ("p", "Holm")],
        rows,
        f"{_terms(plan)} A dash: half of the runs or more fail. Exact Mann–Whitney tests.",
    )


def robustness(plan: Plan, basis: Basis) -> Table:
    """The error of a typical and of a bad run, for CHDE and SR."""

    def error(value: float) -> str:
        if value <= comparison.SUCCESS:
            return "solved"
        return "infeasible" if np.isinf(value) else f"{rounded(value):g}"  # 1100, not 1.1e+03

    errors = comparison.robustness(basis.pools, plan.main)
    shares = {0.5: "Median run", BAD_RUN: "Bad run"}
    columns = [(name, q) for q in shares for name in ("chde", "sr") if (name, q) in errors.columns]
    return Table(
        "Robustness: how far a typical and a bad run end from the best known value.",
        ["Problem", *((shares[q], plan.label(name)) for name, q in columns)],
        [[name, *map(error, row)] for name, row in errors[columns].dropna().iterrows() if columns],
        f"One run in 20 ends further off than the bad run. Solved: within {comparison.SUCCESS:g}. "
        "From the runs that judge the published tables, each at its paper's tolerance.",
    )


def chde_plus(plan: Plan, runs: pd.DataFrame) -> Table:
    """Our extension's evaluations to success, beside those published for CEC 2006."""
    rows: list[list[str]] = []
    if len(runs):
        own = comparison.times_with_intervals(runs).join(papers.cec2006())
        times = own[["ert", "epsilon_de", "best_entrant"]]
        for name, row in own.iterrows():
            ours, *theirs = map(whole, times.loc[name])
            interval = f"{whole(row.low)} to {whole(row.high)}"
            rows.append([name, f"{row.successes:.0f} of {row.runs:.0f}", ours, interval, *theirs])
        ours, *theirs = map(whole, scipy.stats.gmean(np.asarray(times), axis=0))
        total = f"{own.successes.sum():.0f} of {own.runs.sum():.0f}"
        rows.append(["All", total, ours, NOTHING, *theirs])
    return Table(
        "CHDE+, an extension that is in neither paper, beside the CEC 2006 competition.",
        [
            "Problem",
            *(("CHDE+ (extension)", name) for name in ("successes", "evaluations", "95% interval")),
            *(("Published evaluations", "εDE"), ("Published evaluations", "best entrant")),
        ],
        rows,
        f"{_terms(plan)} Our evaluations are expected ones, failures included, with a "
        "bootstrap interval; the published are means over successful runs. The last row has "
        "geometric means.",
    )


def parameters(plan: Plan) -> Table:
    """Each algorithm's parameters under this config."""
    settings = {batch.algorithm: batch.described["parameters"] for batch in plan.main}
    rows = [
        [plan.label(name), ", ".join(f"{key} = {value}" for key, value in values.items())]
        for name, values in settings.items()
    ]
    return Table("The parameters of each algorithm.", ["Algorithm", "Parameters"], rows, align="lp")
