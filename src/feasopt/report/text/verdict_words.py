"""The one set of words in which a reader meets a verdict. The CSV files keep strings of their own.

Each `test` is a row of `table_tests.csv`, or of a study's summary. A `part` is "best" or "typical",
and is left empty for the table as a whole.
"""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.verdicts import judge
from feasopt.analysis.verdicts.judge import BORDERLINE, TOO_FEW
from feasopt.analysis.verdicts.table_test import MOST_REVERSALS
from feasopt.experiment.plan import Plan
from feasopt.report.markup import NOTHING, listing, p_is, p_text, percent

# For a table or a part of one, together with `BORDERLINE` and `TOO_FEW`.
PASSES, REJECTED, NOT_JUDGED = "passes", "rejected", "not judged"
# For one published figure.
INSIDE, OURS_BETTER, OURS_WORSE = "inside", "ours better", "ours worse"
IMPOSSIBLE, NOT_TESTED = "impossible", "not tested"

# From the strings of the CSV files' column `verdict` to those words.
TABLE_WORDS = {
    judge.CONSISTENT: PASSES,
    judge.BETTER: REJECTED,
    judge.WORSE: REJECTED,
    judge.TOO_FEW: TOO_FEW,
}
CELL_WORDS = {
    judge.CONSISTENT: INSIDE,
    judge.BETTER: OURS_BETTER,
    judge.WORSE: OURS_WORSE,
    judge.IMPOSSIBLE: IMPOSSIBLE,
    judge.NOT_PUBLISHED: NOT_TESTED,
}

SECOND_HAND = "second-hand rebuild"
BORDERLINE_MEANS = (
    "A verdict is borderline if other seeds could reverse it, that is, if more than "
    f"{100 * MOST_REVERSALS:g} % of the resamples of the runs do."
)


def _column(test: Any, part: str, column: str) -> Any:
    """A column of the test of the whole table, or of one part of it."""
    return getattr(test, f"{part}_{column}" if part else column)


def of_cell(verdict: str) -> str:
    """The word for one published figure, given its verdict as the CSV files write it."""
    return CELL_WORDS[verdict]


def of_variant(test: Any, part: str = "") -> str:
    """What the test says of our own runs: "passes", "borderline", "rejected" or "too few runs".

    That is the word for a variant in a study, where it is the variant that is on trial.
    """
    if _column(test, part, "firmness") == BORDERLINE:
        return BORDERLINE
    return TABLE_WORDS[_column(test, part, "verdict")]


def in_a_word(test: Any, part: str = "") -> str:
    """The verdict on the published figures, which a second-hand rebuild leaves "not judged"."""
    word = of_variant(test, part)
    return NOT_JUDGED if word != TOO_FEW and getattr(test, "second_hand", False) else word


def why_not_judged(test: Any, part: str = "") -> str:
    """The reason that stands beside "not judged". It is empty for any other verdict."""
    if in_a_word(test, part) != NOT_JUDGED:
        return ""
    if of_variant(test, part) == REJECTED:
        return f"our {SECOND_HAND} misses the quoted figures"
    return f"ours is a {SECOND_HAND}"


def on_rebuilds(plan: Plan, tests: Iterable[Any]) -> str:
    """For a note: whose figures are not judged, and why. Each sentence starts with a space."""
    labels: dict[str, list[str]] = {}
    for test in tests:
        if reason := why_not_judged(test):
            labels.setdefault(reason, []).append(plan.label(test.Index))
    return "".join(
        f" The rivals {listing(own)} are {NOT_JUDGED}: {reason}."
        if len(own) > 1
        else f" The rival {own[0]} is {NOT_JUDGED}: {reason}."
        for reason, own in labels.items()
    )


def caveat(test: Any) -> str:
    """The word that stands beside the verdict if we rebuilt the algorithm second-hand."""
    return "second-hand" if test.second_hand else ""


def largest_gap(test: Any) -> str:
    """The largest gap between a published mean and ours, and its problem: "70 % on g07"."""
    found = pd.notna(test.largest_gap)
    return f"{percent(test.largest_gap)} on {test.largest_gap_on}" if found else NOTHING


def p_interval(test: Any, part: str = "") -> str:
    """The range of p-values that other seeds of ours would give, 95 times in 100."""
    low, high = (p_text(_column(test, part, end)) for end in ("p_low", "p_high"))
    return high if low == high else f"{low} to {high}".replace("< 0.0001", "0")


def evidence(test: Any, part: str = "") -> str:
    """The p-value, with its interval where other seeds might reverse the verdict."""
    text = p_is(_column(test, part, "p_value"))
    if of_variant(test, part) == BORDERLINE and pd.notna(_column(test, part, "p_low")):
        text += f", 95 % interval {p_interval(test, part)}"
    return text


def in_short(test: Any) -> str:
    """The verdict as the end of a sentence that starts with "The table"."""
    word = in_a_word(test)
    if word == NOT_JUDGED:
        return f"is {word}, since {why_not_judged(test)}"
    return word if word == PASSES else f"is {word}"


def of_part(test: Any, part: str) -> str:
    """The verdict and its p-value, as they follow "The bests" or "The typical results"."""
    word = in_a_word(test, part)
    return f"{'pass their test' if word == PASSES else f'are {word}'} ({evidence(test, part)})"


def as_a_whole(plan: Plan, test: Any) -> str:
    """The sentences that go with all that is published for one algorithm, or for the problems."""
    if in_a_word(test) == TOO_FEW:
        return "There are too few runs to test the table as a whole."
    if test.Index == PROBLEM:
        what, verdict = "shares", f"As a whole, the table {in_short(test)} ({evidence(test)})."
    elif in_a_word(test) == NOT_JUDGED:
        what = f"means of {plan.label(test.Index)}"
        verdict = f"Its table {in_short(test)} ({evidence(test)})."
    else:
        what = f"means of {plan.label(test.Index)}"
        best, typical = of_part(test, "best"), of_part(test, "typical")
        verdict = f"Its bests {best}, and its typical results {typical}."
    if pd.isna(test.largest_gap):
        return verdict
    ours = f"those of our {test.basis_runs:,.0f} {'points' if test.Index == PROBLEM else 'runs'}"
    return f"The published {what} differ from {ours} by up to {largest_gap(test)}. {verdict}"
