"""Prediction intervals: where would a paper's figure fall if its runs were like a pool of ours?

Everything here minimises. `pools` may have a column per pool, so that hundreds are judged in one
call. `docs/validation.md` gives the reasoning.
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
import scipy

from feasopt.analysis.published.printed import Interval
from feasopt.analysis.runs.summary import ROUNDING, without_noise
from feasopt.compiling.jit import Array, Floats

LEVEL = 0.05  # an interval holds the central 95 % of what such papers print
DEALS_PER_RUN = 16  # the noise of dealing then stays well below that of the pool, whatever its size
SHUFFLES = 50  # a single pool is dealt from in so many orders


class Tails(NamedTuple):
    """A small `better` is evidence that the replication is better; a small `worse`, worse.

    They are the shares of such papers whose figure is at least as bad, and at least as good, as the
    printed one. So ties and rounding count in the paper's favour.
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
    return 1 / (pool_size + runs + 1)


def deals_for(pool_size: int, runs: int) -> int:
    return DEALS_PER_RUN * min(max(pool_size + runs, 100), 2_000)


@cache
def _tails_by_count(statistic: str, pool_size: int, runs: int) -> Tails:
    """For the best, median or worst, by how many of the pool's runs lie below it.

    If all runs come from one distribution, the number of ours below the paper's r-th best is
    beta-binomial(pool_size, r, runs − r + 1), whatever that distribution is.
    """
    ranks = {"best": (1, 1), "median": ((runs + 1) // 2, runs // 2 + 1), "worst": (runs, runs)}
    lower, upper = (
        scipy.stats.betabinom.pmf(np.arange(pool_size + 1), pool_size, rank, runs - rank + 1)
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
    return scipy.sparse.csr_array(
        (np.full(deals * runs, 1 / runs), places), shape=(deals, pool_size)
    )


def _widened(value: Interval, pools: Floats) -> Interval:
    """A difference at the level of rounding is a tie."""
    noise = ROUNDING * abs(pools.min())
    return Interval(value.low - noise, value.high + noise)


@dataclass(frozen=True)
class Ranked:
    """The exact prediction of a best, a median or a worst."""

    pools: Floats
    by_count: Tails

    def tails(self, value: Interval) -> Tails:
        low, high = _widened(value, self.pools)
        surely, maybe = (self.pools < low).sum(axis=0), (self.pools <= high).sum(axis=0)
        return Tails(self.by_count.better[surely], self.by_count.worse[maybe])

    def interval(self) -> Interval:
        """The values that `tails` does not reject. An end is infinite if the pool is too small."""
        counts = np.flatnonzero(self.by_count.two_sided >= LEVEL)
        edges = np.concatenate([[-math.inf], np.sort(self.pools), [math.inf]])
        return Interval(edges[counts[0]], edges[counts[-1] + 1])


@dataclass(frozen=True)
class Dealt:
    """The simulated prediction of a mean or a deviation, with a row of `figures` per deal."""

    pools: Floats
    figures: Floats
    least: float

    def tails(self, value: Interval) -> Tails:
        low, high = _widened(value, self.pools)
        shares = (self.figures >= low).mean(axis=0), (self.figures <= high).mean(axis=0)
        return Tails(*(np.maximum(share, self.least) for share in shares))

    def interval(self) -> Interval:
        if self.least >= LEVEL / 2:
            return Interval(-math.inf, math.inf)
        edge = math.ceil(len(self.figures) * LEVEL / 2)
        ordered = np.sort(self.figures)
        return Interval(ordered[edge - 1], ordered[-edge])


def predict(statistic: str, pools: Floats, runs: int, deals: int = 0) -> Ranked | Dealt:
    """That statistic of so many further runs. By default the deals suit the pool's size."""
    size, columns = len(pools), pools
    if statistic not in ("mean", "std"):
        return Ranked(pools, _tails_by_count(statistic, size, runs))
    if pools.ndim == 1:
        columns = np.random.default_rng(0).permuted(np.tile(pools[:, None], SHUFFLES), axis=0)
    hands, origin = _hands(size, runs, deals or deals_for(size, runs)), pools.min()
    shifted = columns - origin  # or a large objective would drown the differences
    figures = hands @ shifted
    if statistic == "mean":
        figures += origin
    else:
        variance = (hands @ shifted**2 - figures**2).clip(min=0) * runs / (runs - 1)
        figures = without_noise(np.sqrt(variance), origin)
    return Dealt(pools, figures.reshape(-1, *pools.shape[1:]), least_tail(size, runs))
