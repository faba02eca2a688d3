"""Recounting the lists in section 6 of the CHDE paper, such as "a better best in nine problems"."""

import math
from collections import Counter
from collections.abc import Collection

import pandas as pd

from feasopt.analysis.published import papers
from feasopt.analysis.published.papers import last_digit
from feasopt.analysis.runs.summary import sign
from feasopt.experiment.originals import is_number, is_second_hand

BETTER, SIMILAR, WORSE = "better", "similar", "worse"  # CHDE's figure, against a rival's
# What a recount makes of one entry of a list, that is, of one problem that the list names.
STANDS = "stands"
UNDERSTATED = "understated"  # the paper says similar, and CHDE is better
TOO_CLOSE = "too close to call"  # the paper says better, and by our rule the two are similar
UNTESTED = "untested"  # it would rest on a rival that we rebuilt second-hand
REFUTED = "refuted"  # CHDE is worse
OUTCOMES = (STANDS, UNDERSTATED, TOO_CLOSE, UNTESTED, REFUTED)
# Whose figures a recount compares; `relations` explains each.
SIDES = ("published", "quoted", "replicated")


def _relation(chde: float, rival: float, resolution: float) -> str:
    """How CHDE's objective compares with a rival's. Closer than `resolution` is "similar"."""
    if math.isnan(chde) or math.isnan(rival):  # no feasible run loses, as in the paper's count
        return WORSE if math.isnan(chde) else BETTER
    if abs(chde - rival) < resolution * (1 - 1e-6):
        return SIMILAR
    return BETTER if chde < rival else WORSE


def relations(summary: pd.DataFrame, rival: str, statistic: str, sides: str) -> dict[str, str]:
    """By problem, whether that statistic of CHDE is better than the rival's, similar or worse.

    `sides` says whose figures are compared: "published" for the paper's on both sides, "quoted" for
    our CHDE against the paper's rival, and "replicated" for our runs on both sides.

    Two figures are similar if they differ by less than the last digit of the coarser printed one.
    Problems are left out where the paper marks the rival "NA", or where `summary` lacks the runs.
    """
    ours = {"published": [], "quoted": ["chde"], "replicated": ["chde", rival]}[sides]
    found = {}
    for problem in papers.problems_in("chde_table2"):
        texts = {name: papers.figures()[name, problem, statistic] for name in ("chde", rival)}
        if texts[rival] == "NA" or any((name, problem) not in summary.index for name in ours):
            continue
        values = {name: float(t) if is_number(t) else math.nan for name, t in texts.items()}
        values[rival] = math.copysign(values[rival], values["chde"])  # ASCHEA's g04 lacks its sign
        values |= {name: summary.loc[(name, problem), statistic] for name in ours}
        resolution = max(last_digit(text) for text in texts.values() if is_number(text))
        chde, other = (sign(problem) * value for value in values.values())
        found[problem] = _relation(chde, other, resolution)
    return found


def _outcome(claimed: str, found: str) -> str:
    """What becomes of an entry that claims one relation, where a recount finds another."""
    if found == claimed:
        return STANDS
    return {BETTER: UNDERSTATED, SIMILAR: TOO_CLOSE, WORSE: REFUTED}[found]


def recount(summary: pd.DataFrame, weakened: Collection[tuple[str, str]] = ()) -> pd.DataFrame:
    """A row for each of the paper's lists: the problems that it names, and what each recount finds.

    Args:
        summary: The statistics of our runs, by algorithm and problem.
        weakened: The pairs of rival and problem on which our rival is worse than the published
            one. A win over our own runs is not counted there.

    Returns:
        Besides `claimed`, two columns for each of `SIDES`, which are None if runs are missing.
        `from_…` lists the problems that have the claimed relation, and `outcomes_…` gives one of
        `OUTCOMES` for each problem that the paper names.
    """
    rows = []
    for claim in papers.claims().itertuples():
        row = {name: getattr(claim, name) for name in ("rival", "statistic", "relation")}
        row["claimed"] = claim.problems.split()
        found = {name: relations(summary, claim.rival, claim.statistic, name) for name in SIDES}
        for name, own in found.items():
            row[f"from_{name}"] = row[f"outcomes_{name}"] = None
            if own.keys() != found["published"].keys():
                continue
            listed = [problem for problem in own if own[problem] == claim.relation]
            outcomes = {p: _outcome(claim.relation, own[p]) for p in row["claimed"]}
            if name == "replicated" and claim.relation == BETTER:
                withheld = [problem for problem in listed if (claim.rival, problem) in weakened]
                listed = [problem for problem in listed if problem not in withheld]
                outcomes |= {problem: UNTESTED for problem in withheld if problem in outcomes}
            if name == "replicated" and is_second_hand(claim.rival):
                outcomes = dict.fromkeys(outcomes, UNTESTED)
            row[f"from_{name}"], row[f"outcomes_{name}"] = listed, outcomes
        rows.append(row)
    return pd.DataFrame(rows)


def count_outcomes(lists: pd.DataFrame, sides: str) -> Counter[str] | None:
    """How many entries of all the lists have each outcome, with `sides` as in `relations`.

    It is None if runs are missing.
    """
    outcomes = lists[f"outcomes_{sides}"]
    if outcomes.isna().any():
        return None
    return Counter(outcome for own in outcomes for outcome in own.values())


def upheld(lists: pd.DataFrame, column: str) -> int:
    """How many of the problems that the lists name are also in that column of `recount`.

    Users' copies of the article's templates from before 1.3 call it.
    """
    return sum(len({*a} & {*b}) for a, b in zip(lists.claimed, lists[column], strict=True))


def printed_score(own: str, rival: str, table: str) -> tuple[int, int]:
    """On how many problems of a published table `own` has the better mean, and the worse."""
    printed = papers.figures(table)
    gaps = [
        sign(name) * (float(printed[own, name, "mean"]) - float(printed[rival, name, "mean"]))
        for name in papers.problems_in(table)
    ]
    return sum(gap < 0 for gap in gaps), sum(gap > 0 for gap in gaps)
