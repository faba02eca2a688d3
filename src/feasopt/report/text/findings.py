"""The findings in plain sentences, for the README, the web page and the article.

Every figure that they quote stands in a table of the article.
"""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from feasopt.analysis.published import audit, papers
from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.verdicts import studies as stored_studies
from feasopt.analysis.verdicts.judge import BETTER, BORDERLINE, CONSISTENT
from feasopt.analysis.verdicts.reference import REFERENCE_RUNS
from feasopt.experiment.originals import PAPERS_OWN
from feasopt.experiment.plan import Plan
from feasopt.report import needs
from feasopt.report.markup import listing, p_is, within
from feasopt.report.products import Need, built
from feasopt.report.six_tables.layout import by_name, reference_share
from feasopt.report.text.verdict_words import PASSES, REJECTED, in_a_word

Finding = tuple[str, str]  # the answer in a few words, and the sentences that back it
Studies = Mapping[str, pd.DataFrame]
NOT_JUDGED = "These runs say nothing about the papers."
CLOSE = 0.02  # the largest gap of the means below which we call a borderline table close
CLEAR = 0.01  # the p-value below which we say that the published runs stall where ours do not


def needed(plan: Plan) -> Need:
    """The list of findings, for a product that quotes them."""
    cells = needs.cells(plan, ["chde_table2"])
    return built(
        headline, plan=plan, tests=needs.tests(plan), cells=cells, studies=needs.studies(plan)
    )


def is_replication(plan: Plan, tests: pd.DataFrame) -> bool:
    """Whether these results speak of the papers. If not, no report states a finding."""
    every_table = {*tests.index} == {*papers.SUBJECTS} and tests.complete.all()
    return bool(plan.at_papers_settings and every_table and (tests.basis == REFERENCE_RUNS).all())


def why_not_judged(plan: Plan, tests: pd.DataFrame) -> str:
    """The sentence that says why these results do not speak of the papers."""
    if not plan.at_papers_settings:
        return "Their seeds, budget, tolerance or parameters are not the papers'."
    if (tests.basis == REFERENCE_RUNS).all():
        return "They cover only some of the papers' algorithms and problems."
    return "The stored reference runs are missing or out of date; `snakemake deep` makes them."


def typical_results(name: str, test: Any) -> str:
    """The verdict on an algorithm's means, medians and worsts, as a sentence.

    A borderline verdict reads the same on whichever side of the level its p-value fell.
    """
    side = "better" if test.typical_verdict == BETTER else "worse"
    words = {PASSES: "replicate", REJECTED: f"do not replicate: ours are {side}"}
    words[BORDERLINE] = "come close to ours" if test.largest_gap < CLOSE else "are borderline"
    return f"{name}'s typical results {words[in_a_word(test, 'typical')]}."


def worse_medians(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells of those published medians of CHDE that are worse than our runs allow."""
    medians = cells[(cells.algorithm == "chde") & (cells.statistic == "median")]
    return medians[medians.verdict == BETTER]


def _chde(test: Any, cells: pd.DataFrame) -> Finding:
    """The finding on CHDE's typical results, which rests on its medians."""
    worse = worse_medians(cells)
    text = (
        f"On {len(worse)} of the {len(papers.rows_of('chde'))} problems, the published median is "
        f"worse than our {test.basis_runs:,.0f} reference runs allow."
    )
    if len(worse):
        cell = worse.loc[worse.gap.idxmax()]
        optimum = by_name(cells)[PROBLEM, cell.problem, "optimal"].published
        numbers = optimum, cell.published, cell.basis_value, cell.ours
        optimum, theirs, many, few = (f"{float(number):.3f}" for number in numbers)
        first = f"our first {cell.runs:.0f} runs"
        ours = f"{many}, as it is in {first}" if few == many else f"{many}, and {few} in {first}"
        text += f" On {cell.problem}, whose optimum is {optimum}, it is {theirs}; ours is {ours}."
    return typical_results("CHDE", test), text


def _bests(tests: pd.DataFrame) -> Finding:
    """The finding on the best results of both papers."""
    chde, ses = (p_is(tests.best_p_value[name]) for name in PAPERS_OWN)
    evidence = f"({chde} for CHDE, and {ses} for SES with its fitted step-size factor)"
    if all(in_a_word(tests.loc[name], "best") == PASSES for name in PAPERS_OWN):
        lead = "The best results of both papers replicate, so their main point stands."
        return lead, f"Our reference runs could well have given them {evidence}."
    return "The papers' best results are in doubt.", f"Not both pass their test {evidence}."


def neighbouring_factors(plan: Plan, studies: Studies) -> dict[str, Any]:
    """The stored study's rows for the values of SES's c that are next below and above ours."""
    rows = studies.get("ses_readings", pd.DataFrame(index=pd.Index([], dtype=str)))
    tried = rows.index.str.extract(r"^c = ([\d.]+)$", expand=False).dropna()
    ours = plan.parameters("ses").c
    below = max((c for c in tried if float(c) < ours), key=float, default=None)
    above = min((c for c in tried if float(c) > ours), key=float, default=None)
    return {
        c: stored_studies.variant(studies, "ses_readings", f"c = {c}") for c in (below, above) if c
    }


def _ses(plan: Plan, test: Any, studies: Studies) -> Finding:
    """The finding on SES's typical results, and on how narrow its fit is."""
    chance = {PASSES: "which chance explains", REJECTED: "which chance does not explain"}.get(
        in_a_word(test, "typical"), "at the edge of what chance explains"
    )
    text = (
        f"Its means lie {within(test.largest_gap)} of those of our {test.basis_runs:,.0f} "
        f"reference runs, {chance} ({p_is(test.typical_p_value)}). But we fitted the step-size "
        "factor c and assumed the first step size, which the paper omits."
    )
    neighbours = neighbouring_factors(plan, studies)
    if neighbours and all(in_a_word(row) == REJECTED for row in neighbours.values()):
        text += (
            f" The fit is narrow: next to our c = {plan.parameters('ses').c:g}, the test rejects "
            f"{listing(neighbours)}."
        )
    return typical_results("SES", test), text


def faulty_rows() -> dict[str, int]:
    """How many rows have an impossible deviation, count of constraints or quoted figure."""
    kinds = {
        (name, problem): "counts" if name == PROBLEM else "quoted" if cell != "std" else "std"
        for name, problem, cell in audit.published_faults()
    }
    return {kind: list(kinds.values()).count(kind) for kind in ("std", "counts", "quoted")}


def _deviations() -> Finding:
    """The finding on CHDE's impossible deviations."""
    factor = audit.common_factor()
    mended = "One common factor would mend them all, but we" if factor.low <= factor.high else "We"
    return (
        f"In {faulty_rows()['std']} of CHDE's {len(papers.rows_of('chde'))} rows, the printed "
        "deviation is too small for the row's other figures.",
        f"{mended} know no cause.",
    )


def headline(
    plan: Plan, tests: pd.DataFrame, cells: pd.DataFrame, studies: Studies
) -> list[Finding]:
    """The findings in the order of their weight, or the reason why there are none."""
    if not is_replication(plan, tests):
        return [(NOT_JUDGED, why_not_judged(plan, tests))]
    chde, ses = _chde(tests.loc["chde"], cells), _ses(plan, tests.loc["ses"], studies)
    return [chde, _bests(tests), ses, _deviations()]


def feasible_shares(verdicts: pd.DataFrame) -> str:
    """The finding on the feasible shares ρ of Table 1, in a sentence or two."""
    shares = verdicts[verdicts.statistic == "rho"]
    odd = [
        f" On {cell.problem} the paper has {cell.published}, and our reference sample "
        f"{reference_share(cell)}."
        for cell in shares[shares.verdict != CONSISTENT].itertuples()
    ]
    return f"{len(shares) - len(odd)} of the {len(shares)} feasible shares replicate.{''.join(odd)}"
