"""The findings in plain sentences, for the README, the web page and the article.

Every figure that they quote stands in a table of the article.
"""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from feasopt.analysis.published import audit, papers
from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.verdicts import studies as stored_studies
from feasopt.analysis.verdicts.allowance import WithoutAllowance, without_allowance
from feasopt.analysis.verdicts.judge import BETTER, CONSISTENT
from feasopt.analysis.verdicts.ranges import LEVEL
from feasopt.analysis.verdicts.reference import REFERENCE_RUNS
from feasopt.analysis.verdicts.table_test import TYPICAL
from feasopt.experiment.originals import PAPERS_OWN
from feasopt.experiment.plan import Plan
from feasopt.report import needs
from feasopt.report.markup import listing, p_is, percent
from feasopt.report.products import Need, built
from feasopt.report.six_tables.layout import reference_share
from feasopt.report.text import explanation, thesis
from feasopt.report.text.verdict_words import PASSES, REJECTED, in_a_word, of_part

Finding = tuple[str, str]  # the answer in a few words, and the sentences that back it
Studies = Mapping[str, pd.DataFrame]
NO_FINDINGS = "These runs say nothing about the papers."
G13_LOCAL_OPTIMUM = 0.438  # the objective there, when equalities are met within 0.001
CLEAR = 0.01  # the p-value below which we say that the published runs stall where ours do not


def ses_without_allowance(plan: Plan) -> Need:
    """The p-values of SES's table if its figures get no allowance for single precision."""
    return built(lambda basis: without_allowance(basis.pools), basis=needs.basis(plan, ["ses"]))


def needed(plan: Plan) -> Need:
    """The list of findings, for a product that quotes them."""
    return built(
        headline,
        plan=plan,
        tests=needs.tests(plan),
        cells=needs.cells(plan, ["chde_table2"]),
        strict=ses_without_allowance(plan),
        cause=explanation.needed(plan),
        penalty=thesis.needed(plan),
    )


def is_replication(plan: Plan, tests: pd.DataFrame) -> bool:
    """Whether these results speak of the papers. If not, no report states a finding."""
    every_table = {*tests.index} == {*papers.SUBJECTS} and tests.complete.all()
    return bool(plan.at_papers_settings and every_table and (tests.basis == REFERENCE_RUNS).all())


def why_no_findings(plan: Plan, tests: pd.DataFrame) -> str:
    """The sentence that says why these results do not speak of the papers."""
    if not plan.at_papers_settings:
        return "Their seeds, budget, tolerance or parameters are not the papers'."
    if (tests.basis == REFERENCE_RUNS).all():
        return "They cover only some of the papers' algorithms and problems."
    return "The stored reference runs are missing or out of date; `snakemake deep` makes them."


def typical_results(name: str, test: Any) -> str:
    """The verdict on the means, medians and worsts that are published for CHDE or SES.

    A borderline verdict reads the same on whichever side of the level its p-value fell.
    """
    printed = {statistic for algorithm, _, statistic in papers.figures() if algorithm == name}
    results = f"{name.upper()}'s {listing(s for s in TYPICAL if s in printed)} results"
    word = in_a_word(test, "typical")
    if word == REJECTED:
        side = "better" if test.typical_verdict == BETTER else "worse"
        return f"{results} are {word}: ours are {side}."
    return f"{results} {'pass' if word == PASSES else f'are {word}'}."


def worse_medians(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells of those published medians of CHDE that are worse than our runs allow."""
    medians = cells[(cells.algorithm == "chde") & (cells.statistic == "median")]
    return medians[medians.verdict == BETTER]


def is_local_optimum(cell: Any) -> bool:
    """Whether our reference runs' figure in this cell is the local optimum of g13."""
    return bool(cell.problem == "g13" and abs(cell.basis_value - G13_LOCAL_OPTIMUM) < 1e-3)


def _bests(tests: pd.DataFrame) -> Finding:
    """The finding on the best results of both papers."""
    if all(in_a_word(tests.loc[name], "best") == PASSES for name in PAPERS_OWN):
        lead = "The best results of both papers replicate."
        return lead, "They pass: our runs could have given them."
    chde, ses = (of_part(tests.loc[name], "best") for name in PAPERS_OWN)
    return "The papers' best results are in doubt.", f"CHDE's {chde}, and SES's {ses}."


def _chde(test: Any, cells: pd.DataFrame) -> Finding:
    """The finding on CHDE's typical results, which rests on its medians, and on its deviations."""
    text = (
        f"On {len(worse_medians(cells))} of {len(papers.rows_of('chde'))} problems its median is "
        f"worse than chance allows, and on {faulty_rows()['std']} its standard deviation is "
        "impossibly small."
    )
    return typical_results("chde", test), text


def chosen_factor(plan: Plan, studies: Studies) -> Any:
    """The stored study's row for our own value of SES's c, or None if it has none."""
    name = f"chosen: c = {plan.parameters('ses').c:g}"
    return stored_studies.variant(studies, "ses_readings", name)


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


def needs_allowance(test: Any, strict: WithoutAllowance) -> bool:
    """Whether both parts of a table escape rejection only by the allowance for single precision."""
    return bool(max(strict) < LEVEL <= min(test.best_p_value, test.typical_p_value))


def _ses(test: Any, strict: WithoutAllowance) -> Finding:
    """The finding on SES's typical results, and on what its verdicts rest on."""
    chance = {PASSES: "which chance explains", REJECTED: "which chance does not explain"}.get(
        in_a_word(test, "typical"), "at the edge of what chance explains"
    )
    text = (
        f"Its means differ from ours by up to {percent(test.largest_gap)}, {chance} "
        f"({p_is(test.typical_p_value)}). Both verdicts on SES rest on a fitted parameter"
    )
    if needs_allowance(test, strict):
        text += " and an allowance for single precision"
    return typical_results("ses", test), f"{text}."


def faulty_rows() -> dict[str, int]:
    """How many rows have an impossible deviation, count of constraints or quoted figure."""
    kinds = {
        (name, problem): "counts" if name == PROBLEM else "quoted" if cell != "std" else "std"
        for name, problem, cell in audit.published_faults()
    }
    return {kind: list(kinds.values()).count(kind) for kind in ("std", "counts", "quoted")}


def headline(
    plan: Plan,
    tests: pd.DataFrame,
    cells: pd.DataFrame,
    strict: WithoutAllowance,
    cause: list[Finding],
    penalty: list[Finding],
) -> list[Finding]:
    """The findings in the order of the article, or the reason why there are none."""
    if not is_replication(plan, tests):
        return [(NO_FINDINGS, why_no_findings(plan, tests))]
    tables = _bests(tests), _ses(tests.loc["ses"], strict), _chde(tests.loc["chde"], cells)
    return [*tables, *cause, *penalty]


def shares_outside(shares: pd.DataFrame) -> list[str]:
    """A sentence, after a space, on each of these feasible shares that is outside its interval."""
    return [
        f" On {cell.problem} the paper has {cell.published}, and our reference sample "
        f"{reference_share(cell)}."
        for cell in shares[shares.verdict != CONSISTENT].itertuples()
    ]


def feasible_shares(verdicts: pd.DataFrame) -> str:
    """The finding on the feasible shares ρ of Table 1, in a sentence or two."""
    shares = verdicts[verdicts.statistic == "rho"]
    odd = shares_outside(shares)
    inside = f"{len(shares) - len(odd)} of the {len(shares)} feasible shares"
    return f"{inside} lie inside their interval.{''.join(odd)}"
