"""What can be said of the printed tables by reading them: faults, recounts, and known causes."""

from collections.abc import Iterator

import pandas as pd

from feasopt.analysis.gate.ledger import Ledger
from feasopt.analysis.published import audit, papers
from feasopt.analysis.published.claims import recount
from feasopt.analysis.runs.summary import summarise
from feasopt.analysis.verdicts import judge
from feasopt.analysis.verdicts.cells import NOT_RUN
from feasopt.experiment.originals import RIVALS
from feasopt.experiment.plan import Plan
from feasopt.report import needs
from feasopt.report.markup import NOTHING, whole
from feasopt.report.products import ANY_LENGTH, Need, Product, built, table
from feasopt.report.table import Table
from feasopt.report.wording import subject


def declared(plan: Plan) -> Iterator[Product]:
    content = built(ledger, plan=plan, known=needs.ledger(plan))
    yield table(plan, "ledger", content, formats=ANY_LENGTH)
    yield table(plan, "audit", built(faults, plan=plan))
    content = built(deviations, verdicts=needs.verdicts(plan, ["chde"]))
    yield table(plan, "audit_deviations", content)
    yield table(plan, "claims", built(claims, plan=plan, counts=recounted(plan)))


def recounted(plan: Plan) -> Need:
    """The claims in section 6 of the CHDE paper, with what the published figures and ours give."""

    def count(runs: pd.DataFrame, cells: pd.DataFrame) -> pd.DataFrame:
        return recount(summarise(runs), judge.weaker_than_published(cells))

    runs = needs.runs(plan, ["chde", *RIVALS], papers.problems_of("chde"))
    return built(count, runs=runs, cells=needs.verdicts(plan, RIVALS))


def ledger(plan: Plan, known: Ledger) -> Table:
    rows = [
        [
            subject(plan, entry.algorithm),
            entry.listed,
            entry.finding,
            entry.cause,
            entry.tried or NOTHING,
        ]
        for entry in known.entries
    ]
    headings = ["Subject", "Cells", "Direction", "Cause", "Tried"]
    return Table(
        "The known discrepancies, which `snakemake validate` expects.",
        headings,
        rows,
        align="lplpp",
    )


def faults(plan: Plan) -> Table:
    rows = [
        [subject(plan, cell[0]), *cell[1:], papers.figures()[cell], reason]
        for cell, reason in audit.published_faults().items()
    ]
    headings = ["Subject", "Problem", "Cell", "Published", "Why it cannot be right"]
    return Table("Published cells that need no run to be ruled out.", headings, rows, align="lllrp")


def deviations(verdicts: pd.DataFrame) -> Table:
    cells = verdicts[verdicts.statistic == "std"].set_index("problem")
    corrected = cells.conjectured_verdict.dropna().astype(str).str.removeprefix("replication ")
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
        "and deviation. The factor √2 is a conjecture: it is what dividing by 60 in place of 30 "
        "would take off a deviation. The last column is the verdict of our runs on the value so "
        "corrected. A printed value may have been cut off, not rounded.",
    )


def claims(plan: Plan, counts: pd.DataFrame) -> Table:
    def changed(claimed: list[str], found: list[str] | None) -> str:
        if found is None:
            return NOT_RUN
        changes = [f"+{name}" for name in found if name not in claimed]
        changes += [f"−{name}" for name in claimed if name not in found]
        return f"{len(found)} ({' '.join(changes)})" if changes else str(len(found))

    rows = [
        [
            *(plan.label(claim.rival), f"{claim.relation} {claim.statistic}"),
            len(claim.claimed),
            *(
                changed(claim.claimed, found)
                for found in (claim.from_published, claim.from_replicated)
            ),
        ]
        for claim in counts.itertuples()
    ]
    return Table(
        "The claims in section 6 of the CHDE paper, recounted.",
        [
            "Against",
            "CHDE has a",
            "Claimed",
            ("Recounted from", "published"),
            ("Recounted from", "replicated"),
        ],
        rows,
        "Counts of problems, with those gained and lost against the paper's list. Two values are "
        "similar if they differ by less than the last digit of the coarser published one. CHDE's "
        "looser tolerance lets it do better on g03, g11 and g13. In the last column, a win is "
        "left out where our rival's mean is worse than its published one allows.",
        align="llrll",
    )
