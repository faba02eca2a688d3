"""The papers' claims, how each is tested, and the answer that the runs give."""

from collections.abc import Callable

from feasopt.analysis import findings, published
from feasopt.analysis.evidence import Evidence
from feasopt.analysis.findings import BAD_RUN, variant
from feasopt.analysis.validation import CONSISTENT
from feasopt.report.markup import listing, p_is
from feasopt.report.outcome import NOT_JUDGED
from feasopt.report.table import Table

NOT_RUN = "Not tested: the runs that it needs were not made."
MATTERS = 0.1  # a difference in the share of successful runs, several times its standard error


def _word(held: int, of: int) -> str:
    return "Yes." if held == of else "In part." if held else "No."


def _reaches_the_optimum(evidence: Evidence) -> str:
    runs = evidence.runs.query("algorithm == 'chde'")
    solved = (runs.error <= 1e-4).groupby(runs.problem).any()[published.rows_of("chde")]
    return f"{_word(solved.sum(), len(solved))} Some run does on {solved.sum()} of {len(solved)}."


def _chde_is_competitive(evidence: Evidence) -> str:
    records = {
        name.upper(): findings.record(evidence, "chde", name, published.rows_of(name))
        for name in ("hm", "sr", "aschea")
    }
    held = sum(wins >= losses for wins, _, losses in records.values())
    scores = (f"{wins}:{losses} against {name}" for name, (wins, _, losses) in records.items())
    return f"{_word(held, len(records))} It scores {listing(scores)}."


def _sr_is_more_robust(evidence: Evidence) -> str:
    bad, typical = (findings.smaller_error(evidence, "sr", "chde", q) for q in (BAD_RUN, 0.5))
    return (
        f"{_word(bad[0] > bad[1], 1)} SR's bad run is the better one on {bad[0]} problems and "
        f"CHDE's on {bad[1]}. For the median run it is {typical[0]} and {typical[1]}."
    )


def _insensitive(evidence: Evidence) -> str:
    rows = evidence.study("chde_fixed")
    if rows is None or (fixed := rows.success.filter(regex=r"^F = [\d.]+$")).empty:
        return NOT_RUN
    return (
        f"{_word(fixed.max() - fixed.min() < MATTERS, 1)} With {fixed.idxmin()}, "
        f"{fixed.min():.0%} of runs succeed; with {fixed.idxmax()}, {fixed.max():.0%}. "
        "A run keeps the F that it drew."
    )


def _selection_pressure(evidence: Evidence) -> str:
    faithful, redrawn = (
        variant(evidence, "chde_readings", name) for name in ("faithful", "F and CR per generation")
    )
    if faithful is None or redrawn is None:
        return NOT_RUN
    word = "Not mainly." if 1 - redrawn.success < (1 - faithful.success) / 2 else "Undecided."
    return (
        f"{word} Under the same selection, failed runs go from {1 - faithful.success:.0%} to "
        f"{1 - redrawn.success:.0%}. We did not vary the selection itself."
    )


def _replacement_is_faster(evidence: Evidence) -> str:
    if (row := variant(evidence, "replacement_fixed", "generational")) is None:
        return NOT_RUN
    word = "Yes." if row.effort_low > 1 else "No." if row.effort_high < 1 else "Undecided."
    return (
        f"{word} Without it a success takes {row.effort:.2f} times the evaluations (95% interval "
        f"{row.effort_low:.2f} to {row.effort_high:.2f})."
    )


def _ses_is_competitive(evidence: Evidence) -> str:
    own, every = (
        findings.record(evidence, "ses", "sr", published.rows_of(name)) for name in ("ses", "sr")
    )
    return (
        f"{_word(own[0] >= own[2], 1)} It scores {own[0]}:{own[2]} on the problems of its paper, "
        f"and {every[0]}:{every[2]} on all {len(published.rows_of('sr'))}."
    )


def _ses_is_best(evidence: Evidence) -> str:
    if not (records := findings.ses_against_the_others(evidence)):
        return NOT_RUN
    held = sum(wins > losses for wins, _, losses in records.values())
    label = evidence.plan.label
    scores = (f"{wins}:{losses} against {label(n)}" for n, (wins, _, losses) in records.items())
    return f"{_word(held, len(records))} It scores {listing(scores).removesuffix('.')}."


def _ses_needs_no_parameter(evidence: Evidence) -> str:
    if (textbook := variant(evidence, "ses_readings", "c = 0.817")) is None:
        return NOT_RUN
    if textbook.verdict == CONSISTENT:
        return f"Yes. The textbook c = 0.817 gives its table ({p_is(textbook.p_value)})."
    return (
        "In part. The rules add none, but the table needs a tuned c that the paper omits: the "
        f"textbook 0.817 misses {textbook.outside:.0f} of {textbook.cells:.0f} figures "
        f"(chance: {textbook.expected:.1f})."
    )


# The claim, where it is made, our test, and what words the answer.
CLAIMS: list[tuple[str, str, str, Callable[[Evidence], str]]] = [
    (
        "CHDE reaches the optimum on all 13 problems.",
        "CHDE §6",
        "The best of 30 runs, to within 0.0001.",
        _reaches_the_optimum,
    ),
    (
        "CHDE is competitive with HM, SR and ASCHEA.",
        "CHDE §6, §7",
        "Rank tests of the final error, at one budget and tolerance.",
        _chde_is_competitive,
    ),
    (
        "SR is more robust than CHDE.",
        "CHDE §6",
        "The error of a bad run: the one that 1 run in 20 exceeds.",
        _sr_is_more_robust,
    ),
    (
        "Drawing F and CR at random makes CHDE insensitive to them.",
        "CHDE §5",
        "Runs with F fixed at values within its stated range.",
        _insensitive,
    ),
    (
        "CHDE's premature convergence comes from selection pressure.",
        "CHDE §6",
        "Keep the selection, but draw F and CR anew in each generation.",
        _selection_pressure,
    ),
    (
        "Replacing a parent at once speeds up convergence.",
        "CHDE §4",
        "Evaluations to success with and without it, at fixed F and CR.",
        _replacement_is_faster,
    ),
    (
        "SES is competitive with SR.",
        "SES §1",
        "Rank tests of the final error, at one budget and tolerance.",
        _ses_is_competitive,
    ),
    (
        "SES is the best of five evolution strategies.",
        "SES §1",
        "Rank tests against four untuned strategies; the (μ,λ) two are our inference.",
        _ses_is_best,
    ),
    (
        "SES needs no extra parameter.",
        "SES §1",
        "The test of its table, for several step-size factors c.",
        _ses_needs_no_parameter,
    ),
]


def answers(evidence: Evidence) -> Table:
    judged = evidence.is_replication
    rows = [[*words, answer(evidence) if judged else "Not judged."] for *words, answer in CLAIMS]
    note = (
        "A score a:b counts the problems won and lost by a significant margin. A win is not "
        "counted where our rival's mean is worse than its published one allows. A run succeeds if "
        "it ends within 0.0001 of the best known value."
    )
    return Table(
        "The papers' claims, and what our runs say of each.",
        ["Claim", "Where", "Our test", "Answer"],
        rows,
        note if judged else NOT_JUDGED,
        align="plpp",
    )
