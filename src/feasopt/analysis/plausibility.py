"""Could a published statistic have come from the paper's number of runs of our implementation?

Each test returns two one-sided p-values. Everything here minimises. `docs/validation.md` gives the
reasoning.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from feasopt.analysis.published import Interval, Row
from feasopt.jit import Floats


class Tails(NamedTuple):
    """A small `better` is evidence that the replication is better; a small `worse`, worse."""

    better: float
    worse: float

    @property
    def two_sided(self) -> float:
        return min(1.0, 2 * min(self))


NO_EVIDENCE = Tails(1.0, 1.0)


def order_statistic(ours: Floats, value: Interval, ranks: tuple[int, int], runs: int) -> Tails:
    """Exact and distribution-free, for a value that lies between two of the paper's sorted runs.

    If all runs come from one distribution, the number of ours below the paper's r-th best is
    beta-binomial(ours, r, runs − r + 1). Ties and rounding always count in the paper's favour.
    """
    lowest, highest = ranks
    surely_below, maybe_below = np.sum(ours < value.low), np.sum(ours <= value.high)
    return Tails(
        float(stats.betabinom.sf(surely_below - 1, ours.size, highest, runs - highest + 1)),
        float(stats.betabinom.cdf(maybe_below, ours.size, lowest, runs - lowest + 1)),
    )


def permutation(ours: Floats, theirs: Floats, statistic: Callable[..., Any]) -> Tails:
    """A seeded permutation test that draws until each tail has 30 cases, or 200,000 times.

    scipy's own cannot stop early, which makes it far slower over hundreds of cells.
    """

    def difference(pooled: Floats) -> Floats:
        return statistic(pooled[..., : ours.size], axis=-1) - statistic(
            pooled[..., ours.size :], axis=-1
        )

    # Centred, or a large objective would drown the differences.
    pooled = np.append(ours, theirs) - np.median(ours)
    rng, slack = np.random.default_rng(0), 1e-12 * np.ptp(pooled)
    counts, draws = np.ones(2), 1  # the observed split is one case of each tail
    while counts.min() < 30 and draws < 200_000:
        gaps = difference(rng.permuted(np.tile(pooled, (2000, 1)), axis=1)) - difference(pooled)
        counts += np.sum(gaps <= slack), np.sum(gaps >= -slack)
        draws += gaps.size
    return Tails(*(counts / draws).tolist())


def widest_sample(row: Row, mean: float) -> Floats:
    """The most spread-out runs with the published best and worst, and this mean.

    With no worst published, one run may be as bad as it takes.
    """
    best = min(row.values["best"].low, mean)
    surplus = row.runs * (mean - best)
    reach = max(row.values["worst"].high, mean) - best if "worst" in row.values else surplus
    return best + np.clip(surplus - reach * np.arange(row.runs), 0, reach)


def mean(ours: Floats, row: Row) -> Tails:
    """The paper's runs are lost, so the test assumes those that are hardest to tell from ours."""
    target = row.values["mean"].nearest(ours.mean())
    if ours.size < 2 or target == ours.mean():
        return NO_EVIDENCE
    return permutation(ours, widest_sample(row, target), np.mean)


def deviation(ours: Floats, row: Row) -> Tails:
    """Against runs with the published extremes and mean, and about the published deviation.

    They are shaped like real ones: one at the worst, some at one level between, the rest at the
    best. Runs that print as that best are ties, or rounding alone would tell the two sides apart.
    """
    if ours.size < 2 or (target := row.values["std"].nearest(ours.std(ddof=1))) == ours.std(ddof=1):
        return NO_EVIDENCE
    m, best = row.runs, row.values["best"]
    reach = max(row.values["worst"].middle - best.high, 0)
    rest = np.clip(m * (row.values["mean"].middle - best.high) - reach, 0, (m - 2) * reach)
    candidates = [
        np.repeat([0, rest / k, reach], [m - 1 - k, k, 1])
        for k in range(1, m - 1)
        if rest <= k * reach
    ]
    theirs = min(candidates, key=lambda sample: abs(sample.std(ddof=1) - target))
    tied = (best.low <= ours) & (ours <= best.high)
    return permutation(np.where(tied, 0, ours - best.high), theirs, np.std)


def of_statistic(statistic: str, ours: Floats, row: Row, attempted: int) -> Tails:
    """`ours` holds the feasible ones among our `attempted` runs."""
    m = row.runs
    if not ours.size:  # the paper prints a value, so it had feasible runs
        return shares(0, attempted, m, m)
    if statistic == "mean":
        return mean(ours, row)
    if statistic == "std":
        return deviation(ours, row)
    ranks = {"best": (1, 1), "median": ((m + 1) // 2, m // 2 + 1), "worst": (m, m)}
    return order_statistic(ours, row.values[statistic], ranks[statistic], m)


def shares(ours: int, our_trials: int, theirs: int, their_trials: int) -> Tails:
    """Fisher's exact test on two binomial counts. The larger share counts as better."""
    counts = [[ours, our_trials - ours], [theirs, their_trials - theirs]]
    return Tails(*(stats.fisher_exact(counts, side).pvalue for side in ("greater", "less")))
