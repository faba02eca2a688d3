"""The findings in plain sentences, for the README, the page and the article's abstract."""

import re
from pathlib import Path
from typing import Any

from feasopt.analysis import findings, published, validation
from feasopt.analysis.evidence import Evidence
from feasopt.analysis.published import PROBLEM
from feasopt.analysis.reference import POOL
from feasopt.analysis.validation import CONSISTENT
from feasopt.files import write_text
from feasopt.report.markup import listing, markdown, p_is

Finding = tuple[str, str]  # the answer in a few words, and the sentences that back it
NOT_JUDGED = "These runs say nothing about the papers."
NARROW = 0.2  # a table with a smaller p-value passes its test only narrowly
_BLOCK = re.compile(r"(?<=<!-- outcome -->\n).*?(?=<!-- /outcome -->)", flags=re.DOTALL)


def subject(evidence: Evidence, algorithm: str) -> str:
    return "CHDE Table 1" if algorithm == PROBLEM else evidence.plan.label(algorithm)


def outside(test: Any) -> str:
    """Of a row of the table tests or of a study."""
    verb = "lies outside its" if test.outside == 1 else "lie outside their"
    return (
        f"{test.outside:.0f} of {test.cells:.0f} tested figures {verb} range, where "
        f"chance would put {test.expected:.1f} ({p_is(test.p_value)} for the table)"
    )


def why_not_judged(evidence: Evidence) -> str:
    if not evidence.at_papers_settings:
        return "Their seeds, budget, tolerance or parameters are not the papers'."
    if (evidence.table_tests.basis == POOL).all():
        return "They cover only some of the papers' algorithms and problems."
    return "The stored reference runs are missing or out of date; `snakemake deep` makes them."


def _replicates(name: str, test: Any) -> str:
    return {
        (True, True): f"{name}'s best and typical results both replicate",
        (True, False): f"{name}'s best results replicate, but its typical results do not",
        (False, True): f"{name}'s typical results replicate, but its best results do not",
        (False, False): f"Neither {name}'s best nor its typical results replicate",
    }[test.best_verdict == CONSISTENT, test.typical_verdict == CONSISTENT]


def _chde(evidence: Evidence) -> Finding:
    test, counts = evidence.table_tests.loc["chde"], evidence.tally.loc["chde"]
    text = f"We reach {counts.reached:.0f} of its {counts.bests:.0f} published bests. "
    text += f"In its table, {outside(test)}."
    if test.verdict != CONSISTENT:
        side, count = max([("better", test.better), ("worse", test.worse)], key=lambda s: s[1])
        which = "all of them" if count == test.outside else f"{count} of them"
        text += f" In {which} the algorithm as described does {side} than its paper reports."
    return f"{_replicates('CHDE', test)}.", text


def _cause(evidence: Evidence) -> Finding | None:
    reading, faithful = findings.confirmed_reading(evidence), evidence.table_tests.loc["chde"]
    if faithful.verdict == CONSISTENT or reading is None or reading.verdict != CONSISTENT:
        return None
    fits = "narrowly fits" if reading.p_value < NARROW else "fits"
    described = {
        "F and CR from 0": "a program that drew its two random parameters, F and CR, from 0 "
        "upwards and not from the stated 0.3 and 0.8"
    }.get(reading.name, f"the variant “{reading.name}”")
    return (
        "The likely cause is a slip in the original program.",
        f"The table {fits} {described} ({p_is(reading.p_value)} on fresh seeds). This is a "
        f"conjecture: it is the best of {len(evidence.study('chde_readings'))} readings tried.",  # type: ignore[arg-type]
    )


def _ses(evidence: Evidence) -> Finding:
    test, c = evidence.table_tests.loc["ses"], evidence.plan.parameters("ses").c
    wins, _, losses = findings.record(evidence, "ses", "sr", published.rows_of("ses"))
    narrowly = "narrowly and " * bool(test.verdict == CONSISTENT and test.p_value < NARROW)
    return (
        f"{_replicates('SES', test)}, {narrowly}after calibration.",
        f"The paper omits its step-size factor, and we chose {c} to fit. Then {outside(test)}. "
        f"Against stochastic ranking (SR), the rival it claims to match, SES wins {wins} and "
        f"loses {losses} of its {len(published.rows_of('ses'))} problems.",
    )


def _faults(evidence: Evidence) -> Finding:
    faults = list(validation.published_faults())
    deviations = sum(statistic == "std" for _, _, statistic in faults)
    counts = sum(algorithm == PROBLEM for algorithm, _, _ in faults)
    quoted = dict.fromkeys(
        f"{evidence.plan.label(algorithm)} on {problem}"
        for algorithm, problem, statistic in faults
        if algorithm != PROBLEM and statistic != "std"
    )
    return (
        f"{len(faults)} printed cells of the CHDE paper cannot be right.",
        f"They are {deviations} of its {len(published.rows_of('chde'))} standard deviations, "
        f"{counts} counts of constraints, and {len(faults) - deviations - counts} figures quoted "
        f"for {listing(quoted)}.",
    )


def headline(evidence: Evidence) -> list[Finding]:
    if not evidence.is_replication:
        return [(NOT_JUDGED, why_not_judged(evidence))]
    found = _chde(evidence), _cause(evidence), _ses(evidence), _faults(evidence)
    return [finding for finding in found if finding]


def as_markdown(evidence: Evidence) -> str:
    return "".join(
        f"- **{markdown(lead)}** {markdown(text)}\n" for lead, text in headline(evidence)
    )


def refresh_readme(path: Path, lines: str) -> None:
    """Replace what stands between the two markers, if there is such a file."""
    if path.exists():
        old = path.read_text(encoding="utf-8")
        if (new := _BLOCK.sub(lambda _: lines, old)) != old:
            write_text(path, new)
