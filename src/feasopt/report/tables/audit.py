"""What can be said of the printed tables by reading them: faults, recounts, and known causes."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from feasopt.analysis.gate.ledger import KnownFinding, Ledger
from feasopt.analysis.published import audit, claims, papers
from feasopt.analysis.runs.summary import summarise
from feasopt.analysis.verdicts import judge
from feasopt.analysis.verdicts.cells import NOT_RUN
from feasopt.experiment.originals import RIVALS, is_second_hand
from feasopt.experiment.plan import Plan
from feasopt.report import needs
from feasopt.report.markup import NOTHING, listing, whole
from feasopt.report.products import ANY_LENGTH, ARTICLE, PAGE, Need, Product, built, table
from feasopt.report.table import Reworded, Table
from feasopt.report.text.verdict_words import NOT_JUDGED, REJECTED, of_cell
from feasopt.report.wording import subject


def declared(plan: Plan) -> Iterator[Product]:
    """The tables of known findings, of impossible figures, and of the recounted wins."""
    content = built(ledger, plan=plan, known=needs.ledger(plan))
    yield table(plan, "ledger", content, formats=ANY_LENGTH)
    yield table(plan, "audit", built(faults, plan=plan))
    content = built(deviations, verdicts=needs.verdicts(plan, ["chde"]))
    yield table(plan, "audit_deviations", content)
    yield table(plan, "recount", built(entries_by_outcome, lists=recounted(plan)), PAGE, ARTICLE)
    yield table(plan, "claims", built(each_list, plan=plan, lists=recounted(plan)))


def recounted(plan: Plan) -> Need:
    """Declare the frame that recounts the CHDE paper's lists of its wins and draws."""

    def count(runs: pd.DataFrame, cells: pd.DataFrame) -> pd.DataFrame:
        return claims.recount(summarise(runs), judge.weaker_than_published(cells))

    runs = needs.runs(plan, ["chde", *RIVALS], papers.problems_of("chde"))
    return built(count, runs=runs, cells=needs.verdicts(plan, RIVALS))


def _expected(entry: KnownFinding) -> str:
    """The verdict that a known finding expects, on its cells or on the whole table."""
    word = of_cell(entry.verdict)
    if entry.intermittent:
        word += " on some seeds"
    if entry.verdict != judge.IMPOSSIBLE and is_second_hand(entry.algorithm):
        word = f"{NOT_JUDGED} ({word})"
    elif not entry.cells:
        word = f"{REJECTED} ({word})"
    return Reworded(word, entry.finding)


def ledger(plan: Plan, known: Ledger) -> Table:
    """The known findings, with the cause of each and what we tried."""
    rows = [
        [
            subject(plan, entry.algorithm),
            entry.listed,
            _expected(entry),
            entry.cause,
            entry.tried or NOTHING,
        ]
        for entry in known.entries
    ]
    headings = ["Subject", "Cells", Reworded("Verdict", "Direction"), "Cause", "Tried"]
    return Table(
        "The known discrepancies, which `snakemake validate` expects.",
        headings,
        rows,
        align="lplpp",
    )


def faults(plan: Plan) -> Table:
    """The published cells that cannot be right, with the reason for each."""
    rows = [
        [subject(plan, cell[0]), *cell[1:], papers.figures()[cell], reason]
        for cell, reason in audit.published_faults().items()
    ]
    headings = ["Subject", "Problem", "Cell", "Published", "Why it cannot be right"]
    caption = "Published cells that need no run to be ruled out."
    note = "Only CHDE's number of runs is stated. Any other is our assumption."
    return Table(caption, headings, rows, note, align="lllrp")


def deviations(verdicts: pd.DataFrame) -> Table:
    """CHDE's printed standard deviations, against the range that the rest of each row allows."""
    cells, factor = (
        verdicts[verdicts.statistic == "std"].set_index("problem"),
        audit.common_factor(),
    )
    corrected = {
        problem: Reworded(of_cell(verdict), verdict.removeprefix("replication "))
        for problem, verdict in cells.conjectured_verdict.dropna().items()
    }
    rows = [
        [
            *(row.problem, row.published, f"{round(row.low, 5):.4g}", f"{round(row.high, 5):.4g}"),
            *(
                whole(row.runs_needed),
                *(("no", "yes")[fit] for fit in (row.fits, row.fits_rescaled)),
            ),
            corrected.get(row.problem, NOTHING),
        ]
        for row in audit.deviations().itertuples()
    ]
    return Table(
        "The standard deviations of CHDE Table 2, against what the rest of each row allows.",
        [
            *("Problem", "Published", ("30 runs allow", "from"), ("30 runs allow", "to")),
            *("Runs needed", ("Fits", "as printed"), ("Fits", "times √2")),
            ("Our runs, against", "times √2"),
        ],
        rows,
        "Runs needed: the fewest for which Samuelson's inequality admits the published mean, worst "
        f"and deviation. One common factor from {factor.low:.3f} to {factor.high:.3f} makes every "
        "deviation possible. That range and the limits hold only if the runs were ranked by "
        "objective; chde_explained tests a reading in which they were not. In any order, the "
        f"deviations of {listing(audit.too_small_in_any_order())} are too small. The last "
        "column is the verdict of CHDE as described on the value times √2, which a divisor of 58 "
        "would need. A printed value may have been cut off, not rounded.",
    )


_RULE = (
    "The paper does not define “similar”. We take it to mean closer than the last digit of the "
    "coarser published figure. Understated: the paper says similar, and CHDE is better. Too close "
    "to call: it says better, and by our rule the two are similar. Untested: it would rest on our "
    "second-hand HM or ASCHEA. Refuted: CHDE is worse. CHDE's looser tolerance helps it on g03, "
    "g11 and g13."
)


def entries_by_outcome(lists: pd.DataFrame) -> Table:
    """How many of the wins and draws that the CHDE paper lists stand, and why the rest do not."""
    compared = {
        "published": "The published CHDE with the quoted figures",
        "quoted": "Our CHDE with the quoted figures",
        "replicated": "Our CHDE with our rivals",
    }
    rows = []
    for recount, words in compared.items():
        counts = claims.count_outcomes(lists, recount)
        rows.append([words, *(counts[name] if counts else NOT_RUN for name in claims.OUTCOMES)])
    return Table(
        f"The {sum(map(len, lists.claimed))} entries of the CHDE paper's lists of wins and draws, "
        "recounted.",
        ["Comparing", *(name.capitalize() for name in claims.OUTCOMES)],
        rows,
        f"Ours are from our first runs, and not from the reference runs. {_RULE}",
    )


def each_list(plan: Plan, lists: pd.DataFrame) -> Table:
    """A row for each of the CHDE paper's lists of wins and draws, with its recounts."""

    def in_words(claim: Any, recount: str) -> str:
        found, outcomes = (getattr(claim, f"{kind}_{recount}") for kind in ("from", "outcomes"))
        if found is None:
            return NOT_RUN
        if {*outcomes.values()} == {claims.UNTESTED}:
            return claims.UNTESTED
        groups = {"also": [problem for problem in found if problem not in claim.claimed]}
        for problem, outcome in outcomes.items():
            if outcome != claims.STANDS:
                groups.setdefault(outcome, []).append(problem)
        remarks = "; ".join(f"{word} {' '.join(own)}" for word, own in groups.items() if own)
        return f"{len(found)} ({remarks})" if remarks else str(len(found))

    recounts = {"published": "published", "replicated": "replicated", "quoted": "ours and quoted"}
    rows = [
        [
            *(plan.label(claim.rival), f"{claim.relation} {claim.statistic}", len(claim.claimed)),
            *(in_words(claim, recount) for recount in recounts),
        ]
        for claim in lists.itertuples()
    ]
    return Table(
        "The claims in section 6 of the CHDE paper, recounted.",
        [
            *("Against", "CHDE has a", "Claimed"),
            *(("Recounted from", title) for title in recounts.values()),
        ],
        rows,
        "Counts of problems, with those that differ from the paper's list. The recounts use its "
        "own tables; our runs of CHDE and of the rival; and our CHDE with the rival's quoted "
        f"figures. {_RULE}",
        align="llrppp",
    )
