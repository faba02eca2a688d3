"""The findings in plain sentences, for the README, the page and the article's abstract."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from feasopt.analysis.published import audit, papers
from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.verdicts import judge, stalls
from feasopt.analysis.verdicts.judge import (
    BORDERLINE,
    CONSISTENT,
    TOO_FEW,
)
from feasopt.analysis.verdicts.reference import POOL, Basis
from feasopt.analysis.verdicts.studies import variant
from feasopt.experiment.plan import Plan
from feasopt.file_io import write_text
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
CLEAR = 0.01  # the p-value below which we say that the published runs stall where ours do not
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
        basis=needs.basis(plan, ["chde"]),
        studies=needs.studies(plan),
    )


def subject(plan: Plan, algorithm: str) -> str:
    return "CHDE Table 1" if algorithm == PROBLEM else plan.label(algorithm)


def in_a_word(test: Any, part: str = "") -> str:
    """The verdict in a row of the table tests or of a study, or that on its "best" or "typical"."""
    verdict, firmness = (getattr(test, f"{part}_{n}".lstrip("_")) for n in ("verdict", "firmness"))
    if firmness == BORDERLINE:
        return BORDERLINE
    return {CONSISTENT: "passes", TOO_FEW: TOO_FEW}.get(verdict, "rejected")


def times(share: float) -> str:
    return f"{share * 100:.0f} times in 100"


def as_a_whole(test: Any) -> str:
    """The sentence that goes with a published table."""
    if (word := in_a_word(test)) == TOO_FEW:
        return "There are too few runs to test the table as a whole."
    doubt = f", and other seeds would reject it {times(test.rejected_share)}" * (word == BORDERLINE)
    verb = word if word == "passes" else f"is {word}"
    return f"The table as a whole {verb} ({p_is(test.p_value)}{doubt})."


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


def replicates(name: str, test: Any) -> str:
    """A borderline part reads the same on whichever side of the level its p-value fell."""
    best, typical = (in_a_word(test, part) for part in ("best", "typical"))
    words = {"passes": "replicate", "rejected": "do not replicate", BORDERLINE: "are borderline"}
    if best == typical:
        return f"{name}'s best and typical results {words[best]}."
    second = "do not" if (best, typical) == ("passes", "rejected") else words[typical]
    return f"{name}'s best results {words[best]}, but its typical results {second}."


def _chde(test: Any, counts: Any) -> Finding:
    text = (
        f"We reach {counts.reached:.0f} of its {counts.bests:.0f} published bests. Of the "
        f"{test.cells} figures tested, {test.outside} lie outside their range, where chance would "
        f"put {test.expected:.1f} ({p_is(test.p_value)})."
    )
    if in_a_word(test) == "rejected":
        side, count = max([("better", test.better), ("worse", test.worse)], key=lambda s: s[1])
        some = "all" if count == test.outside else count
        text += f" In {some} of them the algorithm as described does {side} than its paper reports."
    return replicates("CHDE", test), text


def _stalls(plan: Plan, found: stalls.Stalls, wider: Any) -> Finding | None:
    if found.p_value >= CLEAR:
        return None
    text = (
        f"On problem g08, the printed mean and worst show that at least {found.fewest} of its "
        f"{found.papers_runs} runs ended short of the optimum, against {found.ours} of our "
        f"{found.our_runs:,}."
    )
    if wider is not None and wider.failed_runs:
        limit = math.ceil(100 * wider.largest_failed_f) / 100
        text += (
            f" With wider ranges for its two parameters, {wider.failed_runs} of {wider.seeds:,} "
            f"runs stall, each with a scale factor F below {limit}; the paper states at least "
            f"{plan.parameters('chde').f_min}."
        )
    return (
        "The published runs of CHDE stall where ours do not.",
        f"{text} Why the published ones did is not known.",
    )


def _ses(test: Any, chosen: Any) -> Finding:
    return (
        replicates("SES", test),
        "The paper omits its first step size and the factor that adapts it, and any fit rests on "
        f"our choice of both ({chosen.initial_sigma:g} and {chosen.c}). With those, the typical "
        f"results give {p_is(test.typical_p_value)}, and other seeds would reject them "
        f"{times(test.typical_rejected_share)}.",
    )


def _other_borderline(plan: Plan, tests: pd.DataFrame) -> Finding | None:
    """Of a rival, as of the papers' own algorithms, we speak of its bests and its typical runs."""
    shares = {}
    for test in tests.drop(["chde", "ses", PROBLEM]).itertuples():
        name = "stochastic ranking (SR)" if test.Index == "sr" else plan.label(test.Index)
        for part in (part for part in ("best", "typical") if in_a_word(test, part) == BORDERLINE):
            share = getattr(test, f"{part}_rejected_share")
            shares[f"the {part} results quoted for the rival {name}"] = share
    if in_a_word(rho := tests.loc[PROBLEM]) == BORDERLINE:
        shares["the problems' printed feasible shares ρ"] = rho.rejected_share
    if not shares:
        return None
    doubts = ", and ".join(f"{what} {times(share)}" for what, share in shares.items())
    return "Not every other verdict is firm.", f"Other seeds would reject {doubts}."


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
    basis: Basis,
    studies: Mapping[str, pd.DataFrame],
) -> list[Finding]:
    if not is_replication(plan, tests):
        return [(NOT_JUDGED, why_not_judged(plan, tests))]
    wider = variant(studies, "chde_stalls", "F and CR from 0")
    found = (
        _chde(tests.loc["chde"], judge.tally(verdicts).loc["chde"]),
        _stalls(plan, stalls.stalls(basis.pools[stalls.PAIR]), wider),
        _ses(tests.loc["ses"], plan.parameters("ses")),
        _other_borderline(plan, tests),
        _faults(plan),
    )
    return [finding for finding in found if finding]


def refresh_readme(path: Path, lines: str) -> None:
    """Replace what stands between the two markers, if there is such a file."""
    if path.exists():
        old = path.read_text(encoding="utf-8")
        if (new := _BLOCK.sub(lambda _: lines, old)) != old:
            write_text(path, new)
