"""The papers' six tables as the web page lays them out, and what it says above each."""

from typing import Any

import pandas as pd

from feasopt.analysis.published import papers, structure
from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.verdicts import gaps
from feasopt.analysis.verdicts.judge import IMPOSSIBLE
from feasopt.experiment.plan import Plan
from feasopt.report.six_tables import layout
from feasopt.report.text import findings, verdict_words
from feasopt.report.text.verdict_words import INSIDE, OURS_BETTER
from feasopt.report.wording import TITLES


def _on_shares(test: Any, cells: pd.DataFrame) -> str:
    """The verdicts on the feasible shares ρ: those on single ones, and then that on them all."""
    shares = cells[cells.statistic == "rho"]
    outside = findings.shares_outside(shares)
    named = "".join(outside)
    return (
        f"{len(shares) - len(outside)} of the {len(shares)} published shares are {INSIDE} their "
        f"prediction interval.{named} As a whole, the column of ρ {verdict_words.in_short(test)} "
        f"({verdict_words.evidence(test)}). For ρ, “{OURS_BETTER}” means that our share is larger."
    )


def _on_algorithm(plan: Plan, test: Any, cells: pd.DataFrame) -> str:
    """The largest gap within one table, and the verdict on all that is printed of an algorithm."""
    own = cells[cells.algorithm == test.Index]
    means = own[(own.statistic == "mean") & (own.verdict != IMPOSSIBLE)]
    largest = gaps.largest(dict(zip(means.problem, means.gap.astype(float), strict=True)))
    text = verdict_words.as_a_whole(plan, test._replace(**largest))
    tested = [name for name in papers.rows_of(test.Index) if name in plan.problems]
    if elsewhere := len({*tested} - {*own.problem}):
        text += f" Those tests cover {len(tested)} problems, of which this table lacks {elsewhere}."
    return text


def laid_out(
    plan: Plan, source: str, cells: pd.DataFrame, tests: pd.DataFrame, judged: bool
) -> dict[str, Any]:
    """What the template needs for one table. `judged` says whether the runs speak of the papers."""
    if source == papers.PROBLEMS_TABLE:
        columns = [(name.replace("rho", "ρ"), PROBLEM, name) for name in ("rho", *structure.FACTS)]
        verdicts = [
            _on_shares(test, cells) if judged else verdict_words.as_a_whole(plan, test)
            for test in tests[tests.index == PROBLEM].itertuples()
        ]
    else:
        columns = [
            (f"{TITLES[statistic]}, {plan.label(name)}", name, statistic)
            for _, name, statistic in layout.columns_of(plan, source)
            if name in plan.algorithms
        ]
        own = tests[tests.index.isin(papers.algorithms_in(source))]
        verdicts = [_on_algorithm(plan, test, cells) for test in own.itertuples()]
    return {
        "name": source,
        "caption": layout.caption(plan, source),
        "verdicts": verdicts,
        "note": layout.note_on_our_runs(plan, source, cells),
        "is_marked": layout.is_marked(source),
        "problems": list(cells.problem.unique()),
        "columns": columns,
    }
