"""The papers' claims, how each is tested, and the answer that the runs give."""

from collections.abc import Iterator

import pandas as pd

from feasopt.analysis.published import claims, papers
from feasopt.analysis.runs import comparison
from feasopt.analysis.runs.comparison import BAD_RUN, OTHER_STRATEGIES
from feasopt.analysis.runs.summary import summarise
from feasopt.analysis.verdicts.reference import Basis
from feasopt.analysis.verdicts.studies import variant
from feasopt.experiment.originals import RIVALS
from feasopt.experiment.plan import Plan, pick
from feasopt.report import needs
from feasopt.report.markup import listing, percent
from feasopt.report.products import ARTICLE, PAGE, Product, built, table
from feasopt.report.table import Table
from feasopt.report.text import thesis
from feasopt.report.text.findings import NO_FINDINGS, Studies, is_replication

NOT_RUN = "Not tested: the runs that it needs were not made."
MATTERS = 0.1  # a difference in the share of successful runs, several times its standard error


def declared(plan: Plan) -> Iterator[Product]:
    """The table of the papers' claims."""
    content = built(
        answers,
        plan=plan,
        tests=needs.tests(plan),
        chde=needs.runs(plan, ["chde"], papers.rows_of("chde")),
        strategies=needs.runs(plan, ["ses", *OTHER_STRATEGIES], papers.rows_of("ses")),
        scores=needs.scores(plan),
        basis=needs.basis(plan, ["chde", "sr"]),
        studies=needs.studies(plan),
        handlers=thesis.stored(plan),
    )
    yield table(plan, "answers", content, PAGE, ARTICLE)


def _word(held: int, of: int) -> str:
    """ "Yes.", "In part." or "No.", for a claim of which so many parts hold."""
    return "Yes." if held == of else "In part." if held else "No."


def _reaches_the_optimum(runs: pd.DataFrame) -> str:
    """Answer whether some run of CHDE reaches the optimum on every problem."""
    solved = (runs.error <= 1e-4).groupby(runs.problem).any()[papers.rows_of("chde")]
    return (
        f"{_word(solved.sum(), len(solved))} Some run does on {solved.sum()} of the {len(solved)}."
    )


def _chde_is_competitive(plan: Plan, runs: pd.DataFrame, scores: needs.Scores) -> str:
    """Answer whether our CHDE keeps up with the quoted figures, and with our SR."""
    summary, counts = summarise(runs), {}
    for statistic in ("best", "mean"):
        found = [
            relation
            for rival in RIVALS
            for relation in claims.relations(summary, rival, statistic, "quoted").values()
        ]
        counts[statistic] = len(found) - found.count(claims.WORSE), len(found)
    wins, _, losses = scores("chde", "sr", papers.rows_of("sr"))
    held = [2 * as_good >= of for as_good, of in counts.values()] + [wins >= losses]
    best, mean = (f"{as_good} of {of}" for as_good, of in counts.values())
    return (
        f"{_word(sum(held), len(held))} Our best matches or beats the quoted one in {best} cases, "
        f"and our mean in {mean}. Against our SR, CHDE wins {wins} problems and loses {losses}."
    )


def _chde_needs_no_parameter() -> str:
    """Answer whether CHDE has extra parameters. That is read off its pseudocode."""
    return "Yes. The rules have none; it takes only DE's population, F and CR."


def _chde_is_cheap(plan: Plan) -> str:
    """Answer whether CHDE's budget is smaller than its rivals'."""
    budgets = {
        name: max(batch.settings.max_evaluations for batch in pick(plan.main, [name]))
        for name in ("chde", *RIVALS)
    }
    ratios = listing(
        f"{budgets['chde'] / budgets[name]:.0%} of {plan.label(name)}'s" for name in RIVALS
    )
    held = sum(budgets["chde"] < budgets[name] for name in RIVALS)
    return f"{_word(held, len(RIVALS))} Its budget is {ratios}. We did not compare running times."


def _sr_is_more_robust(errors: pd.DataFrame) -> str:
    """Answer whether SR's bad runs end closer to the optimum than CHDE's."""
    bad, typical = (comparison.smaller_error(errors, "sr", "chde", q) for q in (BAD_RUN, 0.5))
    return (
        f"{_word(bad[0] > bad[1], 1)} SR's bad runs end closer to the optimum on {bad[0]} of the "
        f"{len(errors)} problems, and CHDE's on {bad[1] or 'none'}. The median run favours SR on "
        f"{typical[0]} and CHDE on {typical[1]}."
    )


def _insensitive(studies: Studies) -> str:
    """Answer whether CHDE's success depends on F."""
    rows = studies.get("chde_fixed")
    if rows is None or (fixed := rows.success.filter(regex=r"^F = [\d.]+$")).empty:
        return NOT_RUN
    return (
        f"{_word(1 + (fixed.max() - fixed.min() < MATTERS), 2)} No value has to be picked, but a "
        f"run keeps the F that it drew. With {fixed.idxmin()}, {fixed.min():.0%} of runs succeed; "
        f"with {fixed.idxmax()}, {fixed.max():.0%}."
    )


def _selection_pressure(handlers: thesis.Thesis | None, studies: Studies) -> str:
    """Say what a milder selection does to CHDE's failures, and what a change elsewhere does."""
    if handlers is None:
        return NOT_RUN
    answer = thesis.selection_pressure(handlers)
    if (redrawn := variant(studies, "chde_readings", "F and CR per generation")) is not None:
        failed = thesis.share(1 - redrawn.success)
        answer += f" Under the rules, new F and CR in each generation leave {failed} on the former."
    return answer


def _replacement_is_faster(studies: Studies) -> str:
    """Answer whether replacing a parent at once makes CHDE faster."""
    if (row := variant(studies, "replacement_fixed", "generational")) is None:
        return NOT_RUN
    word = "Yes." if row.effort_low > 1 else "No." if row.effort_high < 1 else "Undecided."
    return (
        f"{word} Without it a success takes {row.effort:.2f} times the evaluations (95% interval "
        f"{row.effort_low:.2f} to {row.effort_high:.2f})."
    )


def _ses_is_competitive(scores: needs.Scores) -> str:
    """Count SES's wins against SR. There is no verdict, since our SES may not be the paper's."""
    wins, _, losses = scores("ses", "sr", papers.rows_of("ses"))
    printed = claims.printed_score("ses", "sr", "ses_table1")
    return (
        f"Undecided, since we cannot tell whether our fitted SES is theirs. Ours wins {wins} "
        f"problems and loses {losses}; the published means win {printed[0]} and lose {printed[1]}."
    )


def _ses_is_best(plan: Plan, runs: pd.DataFrame) -> str:
    """Count SES's wins against the other strategies. Their assumed settings allow no verdict."""
    if not (records := comparison.ses_against_the_others(runs)):
        return NOT_RUN
    counts = listing(
        f"{wins} to {losses} against {plan.label(name)}"
        for name, (wins, _, losses) in records.items()
    )
    return f"Undecided. Our SES's wins to its losses are {counts.removesuffix('.')}."


def _ses_needs_no_parameter(studies: Studies) -> str:
    """Answer whether SES has extra parameters, and say how much its usual ones matter."""
    usual = variant(studies, "ses_readings", "c = 0.817")
    answer = "Yes. The first step σ0 and the factor c are such parameters."
    if usual is None or pd.isna(usual.largest_gap):
        return answer
    return (
        f"{answer} The paper omits them, and they matter: with c = 0.817 our means miss its "
        f"own by up to {percent(usual.largest_gap)}."
    )


# The claim, where it is made, and our test.
CLAIMS: list[tuple[str, str, str]] = [
    (
        "With the rules, CHDE “does not require a penalty function”.",
        "CHDE §7",
        "The same runs under static, dynamic and death penalties.",
    ),
    (
        "A penalty requires “careful fine tuning”.",
        "CHDE §1",
        "A static penalty, with its factor R at each power of ten.",
    ),
    (
        "CHDE “could reach the global optimum” on all 13 problems.",
        "CHDE §6",
        "The best of 30 runs, to within 0.0001.",
    ),
    (
        "CHDE's results are “competitive” with those of HM, SR and ASCHEA.",
        "CHDE §6, §7",
        "Our 30 runs against the quoted figures, and rank tests against our SR.",
    ),
    (
        "CHDE needs no “extra parameters” beyond those of differential evolution.",
        "CHDE §6, §7",
        "Reading its Figure 2.",
    ),
    (
        "CHDE has a “low computational cost”.",
        "CHDE §6, §7",
        "The paper's own measure, the number of evaluations.",
    ),
    (
        "The paper concedes that SR is “more robust” than CHDE.",
        "CHDE §6",
        "The 95th percentile of the final error, in the reference runs.",
    ),
    (
        "F and CR are drawn at random so that there is “no sensitivity” to them.",
        "CHDE §5",
        "Runs with F fixed at values within its stated range.",
    ),
    (
        "CHDE's premature convergence “seems” to come from selection pressure.",
        "CHDE §6",
        "Selections that let infeasible points survive.",
    ),
    (
        "A parent is replaced at once “to accelerate” convergence.",
        "CHDE §4",
        "Evaluations to success with and without it, at fixed F and CR.",
    ),
    (
        "SES's results are “very competitive” with SR's.",
        "SES §1",
        "Rank tests of the final error, beside the paper's own printed means.",
    ),
    (
        "SES had the “best overall performance” of five evolution strategies.",
        "SES §1",
        "Rank tests against the other four, whose settings we had to assume.",
    ),
    (
        "SES needs no parameter “besides those used with an evolution strategy”.",
        "SES §1",
        "Reading its Figure 1, and running it with other values.",
    ),
]


def answers(
    plan: Plan,
    tests: pd.DataFrame,
    chde: pd.DataFrame,
    strategies: pd.DataFrame,
    scores: needs.Scores,
    basis: Basis,
    studies: Studies,
    handlers: thesis.Thesis | None,
) -> Table:
    """A row for each claim of the papers, with our test and its answer."""
    judged = is_replication(plan, tests)
    found = ["Not judged."] * len(CLAIMS)
    if judged:
        found = [
            thesis.penalty_is_unnecessary(handlers) if handlers else NOT_RUN,
            thesis.penalty_needs_tuning(handlers) if handlers else NOT_RUN,
            _reaches_the_optimum(chde),
            _chde_is_competitive(plan, chde, scores),
            _chde_needs_no_parameter(),
            _chde_is_cheap(plan),
            _sr_is_more_robust(comparison.robustness(basis.pools, plan.main)),
            _insensitive(studies),
            _selection_pressure(handlers, studies),
            _replacement_is_faster(studies),
            _ses_is_competitive(scores),
            _ses_is_best(plan, strategies),
            _ses_needs_no_parameter(studies),
        ]
    rows = [[*words, answer] for words, answer in zip(CLAIMS, found, strict=True)]
    note = (
        "A problem is won or lost if a Mann–Whitney test of 30 runs on each side says so, "
        "Holm-corrected. Our own HM and ASCHEA are not used. The figures on penalties, selection, "
        "F, CR and c are from studies on other seeds. A run succeeds if it ends within 0.0001 of "
        "the best known value. The quoted words are the papers' own."
    )
    return Table(
        "The papers' claims, and what our runs say of each.",
        ["Claim", "Where", "Our test", "Answer"],
        rows,
        note if judged else NO_FINDINGS,
        align="plpp",
    )
