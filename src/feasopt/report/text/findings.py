"""The findings in plain sentences, for the README, the page and the article's abstract."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from feasopt.analysis.published import audit, papers
from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.verdicts import judge
from feasopt.analysis.verdicts.judge import (
    CONSISTENT,
)
from feasopt.analysis.verdicts.reference import POOL
from feasopt.analysis.verdicts.studies import confirmed_reading
from feasopt.experiment.plan import Plan
from feasopt.files import write_text
from feasopt.report import needs
from feasopt.report.entry import (
    Entry,
    Need,
    built,
)
from feasopt.report.markup import (
    listing,
    markdown,
    p_is,
)

Finding = tuple[str, str]  # the answer in a few words, and the sentences that back it
NOT_JUDGED = "These runs say nothing about the papers."
NARROW = 0.2  # a table with a smaller p-value passes its test only narrowly
_BLOCK = re.compile(r"(?<=<!-- outcome -->\n).*?(?=<!-- /outcome -->)", flags=re.DOTALL)


def entry(plan: Plan) -> Entry:
    """It also refreshes README.md, which is no output: Snakemake would delete it first."""

    def save(load: Callable[[], list[Finding]], files: Sequence[Path]) -> None:
        lines = "".join(f"- **{markdown(lead)}** {markdown(text)}\n" for lead, text in load())
        refresh_readme(plan.config.output / "README.md", lines)
        write_text(files[0], lines)

    return Entry("outcome", "readme", [plan.results / "outcome.md"], needed(plan), save)


def needed(plan: Plan) -> Need:
    return built(
        headline,
        plan=plan,
        tests=needs.tests(plan),
        verdicts=needs.verdicts(plan, ["chde"]),
        scores=needs.scores(plan),
        studies=needs.studies(plan),
    )


def subject(plan: Plan, algorithm: str) -> str:
    return "CHDE Table 1" if algorithm == PROBLEM else plan.label(algorithm)


def outside(test: Any) -> str:
    """Of a row of the table tests or of a study."""
    verb = "lies outside its" if test.outside == 1 else "lie outside their"
    return (
        f"{test.outside:.0f} of {test.cells:.0f} tested figures {verb} range, where "
        f"chance would put {test.expected:.1f} ({p_is(test.p_value)} for the table)"
    )


def is_replication(plan: Plan, tests: pd.DataFrame) -> bool:
    """Whether these results speak of the papers. If not, no report states a finding."""
    every_table = {*tests.index} == {*papers.SUBJECTS} and tests.complete.all()
    return bool(plan.at_papers_settings and every_table and (tests.basis == POOL).all())


def why_not_judged(plan: Plan, tests: pd.DataFrame) -> str:
    if not plan.at_papers_settings:
        return "Their seeds, budget, tolerance or parameters are not the papers'."
    if (tests.basis == POOL).all():
        return "They cover only some of the papers' algorithms and problems."
    return "The stored reference runs are missing or out of date; `snakemake deep` makes them."


def _replicates(name: str, test: Any) -> str:
    return {
        (True, True): f"{name}'s best and typical results both replicate",
        (True, False): f"{name}'s best results replicate, but its typical results do not",
        (False, True): f"{name}'s typical results replicate, but its best results do not",
        (False, False): f"Neither {name}'s best nor its typical results replicate",
    }[test.best_verdict == CONSISTENT, test.typical_verdict == CONSISTENT]


def _chde(test: Any, counts: Any) -> Finding:
    text = f"We reach {counts.reached:.0f} of its {counts.bests:.0f} published bests. "
    text += f"In its table, {outside(test)}."
    if test.verdict != CONSISTENT:
        side, count = max([("better", test.better), ("worse", test.worse)], key=lambda s: s[1])
        which = "all of them" if count == test.outside else f"{count} of them"
        text += f" In {which} the algorithm as described does {side} than its paper reports."
    return f"{_replicates('CHDE', test)}.", text


def _cause(faithful: Any, studies: Mapping[str, pd.DataFrame]) -> Finding | None:
    reading = confirmed_reading(studies)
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
        f"conjecture: it is the best of {len(studies['chde_readings'])} readings tried.",
    )


def _ses(test: Any, c: float, wins: int, losses: int) -> Finding:
    narrowly = "narrowly and " * bool(test.verdict == CONSISTENT and test.p_value < NARROW)
    return (
        f"{_replicates('SES', test)}, {narrowly}after calibration.",
        f"The paper omits its step-size factor, and we chose {c} to fit. Then {outside(test)}. "
        f"Against stochastic ranking (SR), the rival it claims to match, SES wins {wins} and "
        f"loses {losses} of its {len(papers.rows_of('ses'))} problems.",
    )


def _faults(plan: Plan) -> Finding:
    faults = list(audit.published_faults())
    deviations = sum(statistic == "std" for _, _, statistic in faults)
    counts = sum(algorithm == PROBLEM for algorithm, _, _ in faults)
    quoted = dict.fromkeys(
        f"{plan.label(algorithm)} on {problem}"
        for algorithm, problem, statistic in faults
        if algorithm != PROBLEM and statistic != "std"
    )
    return (
        f"{len(faults)} printed cells of the CHDE paper cannot be right.",
        f"They are {deviations} of its {len(papers.rows_of('chde'))} standard deviations, "
        f"{counts} counts of constraints, and {len(faults) - deviations - counts} figures quoted "
        f"for {listing(quoted)}.",
    )


def headline(
    plan: Plan,
    tests: pd.DataFrame,
    verdicts: pd.DataFrame,
    scores: needs.Scores,
    studies: Mapping[str, pd.DataFrame],
) -> list[Finding]:
    if not is_replication(plan, tests):
        return [(NOT_JUDGED, why_not_judged(plan, tests))]
    wins, _, losses = scores("ses", "sr", papers.rows_of("ses"))
    found = (
        _chde(tests.loc["chde"], judge.tally(verdicts).loc["chde"]),
        _cause(tests.loc["chde"], studies),
        _ses(tests.loc["ses"], plan.parameters("ses").c, wins, losses),
        _faults(plan),
    )
    return [finding for finding in found if finding]


def refresh_readme(path: Path, lines: str) -> None:
    """Replace what stands between the two markers, if there is such a file."""
    if path.exists():
        old = path.read_text(encoding="utf-8")
        if (new := _BLOCK.sub(lambda _: lines, old)) != old:
            write_text(path, new)
