"""Where would a faithful paper's figure fall? The answer comes from a pool of our own runs.

Everything here minimises. A `pools` argument has a column per pool, so that hundreds of posed
papers are judged in one call. `docs/validation.md` gives the reasoning.
"""

import math
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse, stats

from feasopt.analysis.published.printed import Interval
from feasopt.compiling.jit import Array, Floats

LEVEL = 0.05  # a range holds the central 95 % of faithful papers
DEALS, QUICK_DEALS = 20_000, 1_000  # hands dealt for a published cell, and for a posed one


class Tails(NamedTuple):
    """A small `better` is evidence that the replication is better; a small `worse`, worse.

    They are the shares of faithful papers whose figure is at least as bad, and at least as good,
    as the printed one. So ties and rounding count in the paper's favour.
    """

    better: Any
    worse: Any

    @property
    def two_sided(self) -> Any:
        return np.minimum(1.0, 2 * np.minimum(self.better, self.worse))

    @property
    def percentile(self) -> float:
        """Of those that a tie leaves possible, the one nearest to the middle."""
        return 100 * min(max(0.5, 1 - self.better), self.worse)


def least_tail(pool_size: int, runs: int) -> float:
    """A figure beyond all that was dealt is rare, but the pool cannot show it to be any rarer."""
    return 1 / (min(pool_size + runs, QUICK_DEALS) + 1)


@cache
def _tails_by_count(statistic: str, pool_size: int, runs: int) -> Tails:
    """For the best, median or worst, by how many of the pool's runs lie below it.

    If all runs come from one distribution, the number of ours below the paper's r-th best is
    beta-binomial(pool_size, r, runs − r + 1), whatever that distribution is.
    """
    ranks = {"best": (1, 1), "median": ((runs + 1) // 2, runs // 2 + 1), "worst": (runs, runs)}
    lower, upper = (
        stats.betabinom.pmf(np.arange(pool_size + 1), pool_size, rank, runs - rank + 1)
        for rank in ranks[statistic]
    )
    return Tails(upper[::-1].cumsum()[::-1].clip(max=1), lower.cumsum().clip(max=1))


def _from_urn(pool_size: int, runs: int, deals: int) -> Array:
    """A row per deal, with the places in the pool of so many further runs.

    They come from Pólya's urn: a run that is dealt goes back with a copy of itself. That spreads
    them by as much as the pool, being finite, is itself uncertain.
    """
    rng, hands = np.random.default_rng(0), np.zeros((deals, runs), int)
    for k in range(runs):
        ball = rng.integers(pool_size + k, size=deals)
        copied = hands[np.arange(deals), (ball - pool_size).clip(min=0)]
        hands[:, k] = np.where(ball < pool_size, ball, copied)
    return hands


@lru_cache(maxsize=4)
def other_pools(pool_size: int, count: int) -> Array:
    """A column of places for each of so many pools, such as other seeds might have given."""
    return np.ascontiguousarray(_from_urn(pool_size, pool_size, count).T)


@lru_cache(maxsize=8)
def _hands(pool_size: int, runs: int, deals: int) -> Any:
    """A row per deal, with the weight that each run of the pool has in its mean."""
    places = np.repeat(np.arange(deals), runs), _from_urn(pool_size, runs, deals).ravel()
    return sparse.csr_array((np.full(deals * runs, 1 / runs), places), shape=(deals, pool_size))


def _dealt(statistic: str, pools: Floats, runs: int, deals: int) -> Floats:
    """The mean or the deviation of each hand, in a row per deal."""
    hands, origin = _hands(len(pools), runs, deals), pools.min()
    shifted = pools - origin  # or a large objective would drown the differences
    mean = hands @ shifted
    if statistic == "mean":
        return mean + origin
    return np.sqrt((hands @ shifted**2 - mean**2).clip(min=0) * runs / (runs - 1))


def tails_among(figures: Array, value: Interval, least: float) -> Tails:
    """From a row of figures per simulated paper."""
    shares = (figures >= value.low).mean(axis=0), (figures <= value.high).mean(axis=0)
    return Tails(*(np.maximum(share, least) for share in shares))


def range_among(figures: Floats) -> Interval:
    """What lies beyond it has a tail below half the level, by `tails_among`."""
    ordered, edge = np.sort(figures), math.ceil(len(figures) * LEVEL / 2)
    return Interval(ordered[edge - 1], ordered[-edge])


def tails(statistic: str, pools: Floats, value: Interval, runs: int, deals: int = DEALS) -> Tails:
    """How `value` stands among the figures of papers that made so many runs like the pool's."""
    if statistic in ("mean", "std"):
        figures = _dealt(statistic, pools, runs, deals)
        return tails_among(figures, value, least_tail(len(pools), runs))
    by_count = _tails_by_count(statistic, len(pools), runs)
    surely_below, maybe_below = (pools < value.low).sum(axis=0), (pools <= value.high).sum(axis=0)
    return Tails(by_count.better[surely_below], by_count.worse[maybe_below])


def faithful_range(statistic: str, pool: Floats, runs: int) -> Interval:
    """The values that `tails` does not reject. An end is infinite if the pool is too small."""
    if statistic in ("mean", "std"):
        if least_tail(len(pool), runs) >= LEVEL / 2:
            return Interval(-math.inf, math.inf)
        return range_among(_dealt(statistic, pool, runs, DEALS))
    counts = np.flatnonzero(_tails_by_count(statistic, len(pool), runs).two_sided >= LEVEL)
    edges = np.concatenate([[-math.inf], np.sort(pool), [math.inf]])
    return Interval(edges[counts[0]], edges[counts[-1] + 1])
