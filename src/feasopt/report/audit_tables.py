"""What can be said of the printed tables by reading them: faults, recounts, and the ledger."""

from feasopt.analysis import audit, findings, published, validation
from feasopt.analysis.evidence import Evidence
from feasopt.report.markup import NOTHING, whole
from feasopt.report.outcome import subject
from feasopt.report.paper_tables import NOT_RUN
from feasopt.report.table import Table


def ledger(evidence: Evidence) -> Table:
    rows = [
        [
            subject(evidence, entry.algorithm),
            entry.listed,
            entry.finding,
            entry.cause,
            entry.tried or NOTHING,
        ]
        for entry in evidence.ledger.entries
    ]
    headings = ["Subject", "Cells", "Direction", "Cause", "Tried"]
    return Table("The ledger of known discrepancies.", headings, rows, align="lplpp")


def faults(evidence: Evidence) -> Table:
    rows = [
        [subject(evidence, cell[0]), *cell[1:], published.figures()[cell], reason]
        for cell, reason in validation.published_faults().items()
    ]
    headings = ["Subject", "Problem", "Cell", "Published", "Why it cannot be right"]
    return Table("Published cells that need no run to be ruled out.", headings, rows, align="lllrp")


def deviations(evidence: Evidence) -> Table:
    cells = findings.deviations(evidence).set_index("problem")
    verdicts = cells.conjectured_verdict.dropna().astype(str).str.removeprefix("replication ")
    rows = [
        [
            *(row.problem, row.published, f"{round(row.low, 5):.4g}", f"{round(row.high, 5):.4g}"),
            *(
                whole(row.runs_needed),
                *(("no", "yes")[fit] for fit in (row.fits, row.fits_rescaled)),
            ),
            verdicts.get(row.problem, NOTHING),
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


def claims(evidence: Evidence) -> Table:
    def recounted(claimed: list[str], found: list[str] | None) -> str:
        if found is None:
            return NOT_RUN
        changes = [f"+{name}" for name in found if name not in claimed]
        changes += [f"−{name}" for name in claimed if name not in found]
        return f"{len(found)} ({' '.join(changes)})" if changes else str(len(found))

    rows = [
        [
            *(evidence.plan.label(claim.rival), f"{claim.relation} {claim.statistic}"),
            len(claim.claimed),
            *(
                recounted(claim.claimed, found)
                for found in (claim.from_published, claim.from_replicated)
            ),
        ]
        for claim in evidence.claims.itertuples()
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
