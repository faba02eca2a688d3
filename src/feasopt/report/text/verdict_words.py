"""How the prose words the test of a published table.

Each `test` is a row of `table_tests.csv`, or of a study's summary. A `part` is "best" or "typical",
and is left empty for the table as a whole.
"""

from typing import Any

import pandas as pd

from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.verdicts.judge import BORDERLINE, CONSISTENT, TOO_FEW
from feasopt.experiment.plan import Plan
from feasopt.report.markup import NOTHING, p_is, p_text, percent

PASSES, REJECTED, SECOND_HAND = "passes", "rejected", "second-hand rebuild"


def _column(test: Any, part: str, column: str) -> Any:
    """A column of the test of the whole table, or of one part of it."""
    return getattr(test, f"{part}_{column}" if part else column)


def in_a_word(test: Any, part: str = "") -> str:
    """The verdict as "passes", "rejected", "borderline" or "too few runs"."""
    if _column(test, part, "firmness") == BORDERLINE:
        return BORDERLINE
    return {CONSISTENT: PASSES, TOO_FEW: TOO_FEW}.get(_column(test, part, "verdict"), REJECTED)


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
    if in_a_word(test, part) == BORDERLINE and pd.notna(_column(test, part, "p_low")):
        text += f", 95 % interval {p_interval(test, part)}"
    return text


def in_short(test: Any) -> str:
    """The verdict as the end of a sentence that starts with "The table"."""
    word = in_a_word(test)
    if word == REJECTED and test.second_hand:
        return f"is one that our {SECOND_HAND} does not reproduce"
    return word if word == PASSES else f"is {word}"


def of_part(test: Any, part: str) -> str:
    """The verdict and its p-value, as they follow "The bests" or "The typical results"."""
    word = in_a_word(test, part)
    return f"{'pass their test' if word == PASSES else f'are {word}'} ({evidence(test, part)})"


def not_reproduced(label: str) -> str:
    """The sentence for a rival whose quoted figures our second-hand rebuild misses."""
    return (
        f"We could not consult {label}'s paper, and our {SECOND_HAND} does not reproduce its "
        "quoted figures."
    )


def as_a_whole(plan: Plan, test: Any) -> str:
    """The sentences that go with all that is published for one algorithm, or for the problems."""
    if in_a_word(test) == TOO_FEW:
        return "There are too few runs to test the table as a whole."
    if test.Index == PROBLEM:
        what, verdict = "shares", f"As a whole, the table {in_short(test)} ({evidence(test)})."
    elif test.second_hand and in_a_word(test) == REJECTED:
        return f"{not_reproduced(plan.label(test.Index))} That is no evidence against them."
    else:
        what = f"means of {plan.label(test.Index)}"
        best, typical = of_part(test, "best"), of_part(test, "typical")
        verdict = f"Its bests {best}, and its typical results {typical}."
    if pd.isna(test.largest_gap):
        return verdict
    ours = f"those of our {test.basis_runs:,.0f} {'points' if test.Index == PROBLEM else 'runs'}"
    return f"The published {what} differ from {ours} by up to {largest_gap(test)}. {verdict}"
