"""Single results that the reports' prose turns on."""

from typing import Any

import numpy as np
import pandas as pd

from feasopt.analysis import comparison, published
from feasopt.analysis.evidence import OTHER_STRATEGIES, Evidence
from feasopt.analysis.validation import IMPOSSIBLE, NOT_PUBLISHED
from feasopt.problems import get_problem

BAD_RUN = 0.95  # the quantile of the error that measures robustness


def cell(evidence: Evidence, *name: str) -> Any:
    """The row of the verdicts for (algorithm, problem, statistic)."""
    return evidence.verdicts.set_index(["algorithm", "problem", "statistic"]).loc[name]


def unreached_bests(evidence: Evidence, algorithm: str) -> list[str]:
    cells = evidence.verdicts
    cells = cells[(cells.algorithm == algorithm) & (cells.statistic == "best")]
    cells = cells[~cells.verdict.isin([NOT_PUBLISHED, IMPOSSIBLE])]
    return list(cells.problem[~cells.best_reached.astype(bool)])


def upheld(claims: pd.DataFrame, recount: str) -> int:
    """How many of the problems that the claims name are also in that recount."""
    return sum(len({*a} & {*b}) for a, b in zip(claims.claimed, claims[recount], strict=True))


def record(evidence: Evidence, own: str, rival: str, problems: list[str]) -> tuple[int, int, int]:
    """Wins, draws and losses on equal terms. A win over a weakened rival is not counted."""
    duels = evidence.duels[evidence.duels.problem.isin(problems)]
    weak = duels.problem.isin(evidence.weaker_than_published(rival))
    _, draws, losses = comparison.record(duels, own, rival)
    return comparison.record(duels[~weak], own, rival)[0], draws, losses


def robustness(evidence: Evidence) -> pd.DataFrame:
    """Per problem, the error of a typical and of a bad run: columns (algorithm, quantile)."""
    tolerances = {(b.algorithm, b.problem): b.settings.tolerance for b in evidence.plan.main}
    errors: dict[tuple[str, float], dict[str, float]] = {}
    for (algorithm, problem), sample in evidence.basis[0].items():
        error = sample.objectives - get_problem(problem)._best_known_at(
            tolerances[algorithm, problem]
        )
        for share in (0.5, BAD_RUN):
            value = np.quantile(error, share, method="inverted_cdf")
            errors.setdefault((algorithm, share), {})[problem] = max(value, comparison.SUCCESS)
    return pd.DataFrame(errors)


def smaller_error(evidence: Evidence, first: str, second: str, share: float) -> tuple[int, int]:
    """On how many problems each of the two has the smaller error at that quantile."""
    errors = robustness(evidence)
    ours, theirs = errors[first, share], errors[second, share]
    return int((ours < theirs).sum()), int((theirs < ours).sum())


def ses_against_the_others(evidence: Evidence) -> dict[str, tuple[int, int, int]]:
    ran = [name for name in OTHER_STRATEGIES if name in set(evidence.strategy_duels.second)]
    return {name: comparison.record(evidence.strategy_duels, "ses", name) for name in ran}


def variant(evidence: Evidence, study: str, name: str) -> Any:
    """A row of a stored study, or None."""
    rows = evidence.study(study)
    return rows.loc[name] if rows is not None and name in rows.index else None


def confirmed_reading(evidence: Evidence) -> Any:
    """The reading of CHDE that fits its table best, as it fared on fresh seeds; or None."""
    readings = evidence.study("chde_readings")
    if readings is None:
        return None
    return variant(evidence, "chde_confirmation", readings.p_value.idxmax())


def deviations(evidence: Evidence) -> pd.DataFrame:
    """The verdicts on CHDE's standard deviations."""
    return evidence.verdicts.query("algorithm == 'chde' and statistic == 'std'")


def ranking(evidence: Evidence) -> pd.DataFrame:
    """The algorithms on equal terms, by falling share of successful runs."""
    table = comparison.overall(evidence.performance)
    table["share"] = table.successes / table.runs
    return table.sort_values("share", ascending=False, kind="stable")


def chde_plus_times(evidence: Evidence) -> pd.DataFrame:
    """Per problem: CHDE+'s `performance`, an interval for its `ert`, and the published times."""
    runs = evidence.equal_runs.query("algorithm == 'chde_plus'")
    intervals = {
        problem: comparison.central(comparison.resampled_ert(own)[1:])
        for problem, own in runs.groupby("problem")
    }
    ends = pd.DataFrame.from_dict(intervals, orient="index", columns=["low", "high"])
    return evidence.performance.loc["chde_plus"].join([ends, published.cec2006()]).astype(float)
