"""Recounting the lists in section 6 of the CHDE paper, such as "a better best in nine problems"."""

import math
from collections.abc import Collection

import pandas as pd

from feasopt.analysis.published import papers
from feasopt.analysis.published.papers import last_digit
from feasopt.analysis.runs.summary import sign
from feasopt.experiment.originals import is_number


def _relation(chde: float, rival: float, resolution: float) -> str:
    """Within the last digit of the coarser of the two printed cells is "similar"."""
    if math.isnan(chde) or math.isnan(rival):  # no feasible run loses, as in the paper's count
        return "worse" if math.isnan(chde) else "better"
    if abs(chde - rival) < resolution * (1 - 1e-6):
        return "similar"
    return "better" if chde < rival else "worse"


def recount(summary: pd.DataFrame, weakened: Collection[tuple[str, str]] = ()) -> pd.DataFrame:
    """Per claim: the problems it names, those the published figures give, and those ours give.

    A problem where the paper marks the rival "NA" is left out. Ours is None if not all were run.
    Ours counts no win over a (rival, problem) that is `weakened`.
    """
    printed, rows = papers.figures(), []
    for claim in papers.claims().itertuples():
        pair, theirs, ours, complete = ("chde", claim.rival), [], [], True
        for problem in papers.problems_in("chde_table2"):
            texts = [printed[name, problem, claim.statistic] for name in pair]
            if texts[1] == "NA":
                continue
            resolution = max(last_digit(text) for text in texts if is_number(text))
            chde, rival = (sign(problem) * float(t) if is_number(t) else math.nan for t in texts)
            if _relation(chde, math.copysign(rival, chde), resolution) == claim.relation:
                theirs.append(problem)  # copysign mends ASCHEA's lost sign on g04
            if all((name, problem) in summary.index for name in pair):
                chde, rival = (
                    sign(problem) * summary.loc[(n, problem), claim.statistic] for n in pair
                )
                relation = _relation(chde, rival, resolution)
                hollow = relation == "better" and (claim.rival, problem) in weakened
                ours += [problem] * (relation == claim.relation and not hollow)
            else:
                complete = False
        names = claim.rival, claim.statistic, claim.relation
        rows.append((*names, claim.problems.split(), theirs, ours if complete else None))
    columns = ["rival", "statistic", "relation", "claimed", "from_published", "from_replicated"]
    return pd.DataFrame(rows, columns=columns)


def upheld(claims: pd.DataFrame, recount: str) -> int:
    """How many of the problems that the claims name are also in that column of `recount`."""
    return sum(len({*a} & {*b}) for a, b in zip(claims.claimed, claims[recount], strict=True))


def printed_score(own: str, rival: str, source: str) -> tuple[int, int]:
    """On how many problems of a published table `own` has the better mean, and the worse."""
    printed = papers.figures(source)
    gaps = [
        sign(name) * (float(printed[own, name, "mean"]) - float(printed[rival, name, "mean"]))
        for name in papers.problems_in(source)
    ]
    return sum(gap < 0 for gap in gaps), sum(gap > 0 for gap in gaps)
