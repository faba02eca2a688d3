"""The papers' claims, how each is tested, and the answer that the runs give."""

from collections.abc import Iterator, Mapping

import pandas as pd

from feasopt.analysis.published import claims, papers
from feasopt.analysis.runs import comparison
from feasopt.analysis.runs.comparison import BAD_RUN, OTHER_STRATEGIES
from feasopt.analysis.verdicts.reference import Basis
from feasopt.analysis.verdicts.studies import variant
from feasopt.experiment.plan import Plan
from feasopt.report import needs
from feasopt.report.entry import (
    ARTICLE,
    PAGE,
    Entry,
    built,
    table,
)
from feasopt.report.markup import (
    listing,
)
from feasopt.report.table import Table
from feasopt.report.text.findings import NOT_JUDGED, in_a_word, is_replication

Studies = Mapping[str, pd.DataFrame]
NOT_RUN = "Not tested: the runs that it needs were not made."
MATTERS = 0.1  # a difference in the share of successful runs, several times its standard error


def declared(plan: Plan) -> Iterator[Entry]:
    content = built(
        answers,
        plan=plan,
        tests=needs.tests(plan),
        chde=needs.runs(plan, ["chde"], papers.rows_of("chde")),
        strategies=needs.runs(plan, ["ses", *OTHER_STRATEGIES], papers.rows_of("ses")),
        scores=needs.scores(plan),
        basis=needs.basis(plan, ["chde", "sr"]),
        studies=needs.studies(plan),
    )
    yield table(plan, "answers", content, PAGE, ARTICLE)


def _word(held: int, of: int) -> str:
    return "Yes." if held == of else "In part." if held else "No."


def _reaches_the_optimum(runs: pd.DataFrame) -> str:
    solved = (runs.error <= 1e-4).groupby(runs.problem).any()[papers.rows_of("chde")]
    return f"{_word(solved.sum(), len(solved))} Some run does on {solved.sum()} of {len(solved)}."


def _chde_is_competitive(scores: needs.Scores) -> str:
    records = {
        name.upper(): scores("chde", name, papers.rows_of(name)) for name in ("hm", "sr", "aschea")
    }
    held = sum(wins >= losses for wins, _, losses in records.values())
    counts = (f"{wins}:{losses} against {name}" for name, (wins, _, losses) in records.items())
    return f"{_word(held, len(records))} It scores {listing(counts)}."


def _sr_is_more_robust(errors: pd.DataFrame) -> str:
    bad, typical = (comparison.smaller_error(errors, "sr", "chde", q) for q in (BAD_RUN, 0.5))
    return (
        f"{_word(bad[0] > bad[1], 1)} SR's bad run is the better one on {bad[0]} problems and "
        f"CHDE's on {bad[1]}. For the median run it is {typical[0]} and {typical[1]}."
    )


def _insensitive(studies: Studies) -> str:
    rows = studies.get("chde_fixed")
    if rows is None or (fixed := rows.success.filter(regex=r"^F = [\d.]+$")).empty:
        return NOT_RUN
    return (
        f"{_word(1 + (fixed.max() - fixed.min() < MATTERS), 2)} No value has to be picked, but a "
        f"run keeps the F that it drew. With {fixed.idxmin()}, {fixed.min():.0%} of runs succeed; "
        f"with {fixed.idxmax()}, {fixed.max():.0%}."
    )


def _selection_pressure(studies: Studies) -> str:
    faithful, redrawn = (
        variant(studies, "chde_readings", name) for name in ("faithful", "F and CR per generation")
    )
    if faithful is None or redrawn is None:
        return NOT_RUN
    return (
        f"Undecided. Under the same selection, failed runs go from {1 - faithful.success:.0%} to "
        f"{1 - redrawn.success:.0%}. We did not vary the selection itself."
    )


def _replacement_is_faster(studies: Studies) -> str:
    if (row := variant(studies, "replacement_fixed", "generational")) is None:
        return NOT_RUN
    word = "Yes." if row.effort_low > 1 else "No." if row.effort_high < 1 else "Undecided."
    return (
        f"{word} Without it a success takes {row.effort:.2f} times the evaluations (95% interval "
        f"{row.effort_low:.2f} to {row.effort_high:.2f})."
    )


def _ses_is_competitive(scores: needs.Scores) -> str:
    """The paper does not claim to win, so the question is whether we find what it printed."""
    wins, _, losses = scores("ses", "sr", papers.rows_of("ses"))
    printed = claims.printed_score("ses", "sr", "ses_table1")
    same_side = (wins > losses) == (printed[0] > printed[1])
    return (
        f"{'As printed.' if same_side else 'Not as printed.'} Our runs score {wins}:{losses} "
        f"against SR, and the paper's own means, taken at face value, {printed[0]}:{printed[1]}."
    )


def _ses_is_best(plan: Plan, runs: pd.DataFrame) -> str:
    if not (records := comparison.ses_against_the_others(runs)):
        return NOT_RUN
    held = sum(wins > losses for wins, _, losses in records.values())
    label = plan.label
    scores = (f"{wins}:{losses} against {label(n)}" for n, (wins, _, losses) in records.items())
    return f"{_word(held, len(records))} It scores {listing(scores).removesuffix('.')}."


def _ses_needs_no_parameter(studies: Studies) -> str:
    """The answer is read off the paper's figure. The runs show what its table rests on."""
    tried = {name: variant(studies, "ses_readings", name) for name in ("c = 0.817", "σ0 = 1")}
    rejected = [
        name for name, row in tried.items() if row is not None and in_a_word(row) == "rejected"
    ]
    caveat = (
        f" The paper omits their values, and its table is rejected at {' and at '.join(rejected)}."
    )
    return "Yes. The first step σ0 and the factor c are such parameters." + caveat * bool(rejected)


# The claim, where it is made, and our test.
CLAIMS: list[tuple[str, str, str]] = [
    (
        "CHDE “could reach the global optimum” on all 13 problems.",
        "CHDE §6",
        "The best of 30 runs, to within 0.0001.",
    ),
    (
        "CHDE's results are “competitive” with those of HM, SR and ASCHEA.",
        "CHDE §6, §7",
        "Rank tests of the final error, at one budget and tolerance.",
    ),
    (
        "The paper concedes that SR is “more robust” than CHDE.",
        "CHDE §6",
        "The error of a bad run: the one that 1 run in 20 exceeds.",
    ),
    (
        "F and CR are drawn at random so that there is “no sensitivity” to them.",
        "CHDE §5",
        "Runs with F fixed at values within its stated range.",
    ),
    (
        "CHDE's premature convergence “seems” to come from selection pressure.",
        "CHDE §6",
        "Keep the selection, but draw F and CR anew in each generation.",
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
        "Reading its Figure 1, and testing its table under other settings.",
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
) -> Table:
    judged = is_replication(plan, tests)
    found = ["Not judged."] * len(CLAIMS)
    if judged:
        found = [
            _reaches_the_optimum(chde),
            _chde_is_competitive(scores),
            _sr_is_more_robust(comparison.robustness(basis.pools, plan.main)),
            _insensitive(studies),
            _selection_pressure(studies),
            _replacement_is_faster(studies),
            _ses_is_competitive(scores),
            _ses_is_best(plan, strategies),
            _ses_needs_no_parameter(studies),
        ]
    rows = [[*words, answer] for words, answer in zip(CLAIMS, found, strict=True)]
    note = (
        "A score a:b counts the problems won and lost by a significant margin. A win is not "
        "counted where our rival's mean is worse than its published one allows. A run succeeds if "
        "it ends within 0.0001 of the best known value. The quoted words are the papers' own."
    )
    return Table(
        "The papers' claims, and what our runs say of each.",
        ["Claim", "Where", "Our test", "Answer"],
        rows,
        note if judged else NOT_JUDGED,
        align="plpp",
    )
