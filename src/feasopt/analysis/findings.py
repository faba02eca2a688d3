"""Single results that the article's prose turns on."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from feasopt.analysis import comparison, published
from feasopt.analysis.evidence import OTHER_STRATEGIES, Evidence
from feasopt.analysis.validation import IMPOSSIBLE, NOT_PUBLISHED, leaning_of_means

SMALL_F = 0.5


def unreached_bests(evidence: Evidence, algorithm: str) -> list[str]:
    cells = evidence.verdicts
    cells = cells[(cells.algorithm == algorithm) & (cells.statistic == "best")]
    cells = cells[~cells.verdict.isin([NOT_PUBLISHED, IMPOSSIBLE])]
    return list(cells.problem[~cells.best_reached.astype(bool)])


def sign_test_of_means(evidence: Evidence, algorithm: str) -> dict[str, Any]:
    """No single mean need be far off for all of them to lean one way."""
    cells = evidence.verdicts
    better, worse = leaning_of_means(cells[cells.algorithm == algorithm])
    p_value = stats.binomtest(better, better + worse).pvalue if better + worse else 1.0
    return {"better": better, "worse": worse, "p_value": p_value}


def upheld(claims: pd.DataFrame, recount: str) -> int:
    """How many of the problems that the claims name are also in that recount."""
    return sum(len({*a} & {*b}) for a, b in zip(claims.claimed, claims[recount], strict=True))


def success_by_f(evidence: Evidence) -> dict[str, float] | None:
    """CHDE's share of successful runs with a small and with a large F, if it drew both."""
    runs = evidence.runs[evidence.runs.algorithm == "chde"]
    if runs.empty:
        return None
    shares = np.isfinite(comparison.time_to_success(runs)).groupby(runs.F < SMALL_F).mean()
    return {"small": shares[True], "large": shares[False]} if len(shares) == 2 else None


def ses_against_the_others(evidence: Evidence) -> dict[str, tuple[int, int, int]]:
    ran = [name for name in OTHER_STRATEGIES if name in set(evidence.strategy_duels.second)]
    return {name: comparison.record(evidence.strategy_duels, "ses", name) for name in ran}


def replacement_speed(evidence: Evidence) -> dict[str, int] | None:
    """The problems on which CHDE succeeds significantly sooner than DE, and later."""
    if evidence.replacement_duels.empty:
        return None
    wins, _, losses = comparison.record(evidence.replacement_duels, "chde", "de")
    return {"wins": wins, "losses": losses}


def ranking(evidence: Evidence) -> pd.DataFrame:
    """The algorithms on equal terms, by falling share of successful runs."""
    table = comparison.overall(evidence.performance)
    table["share"] = table.successes / table.runs
    return table.sort_values("share", ascending=False, kind="stable")


def slower_than_the_winner(evidence: Evidence) -> list[str] | None:
    """Where CHDE+ needs more evaluations than are published for εDE; None without such problems."""
    times = evidence.performance.loc["chde_plus"].join(published.cec2006(), how="inner")
    return list(times.index[times.ert > times.epsilon_de]) if len(times) else None
