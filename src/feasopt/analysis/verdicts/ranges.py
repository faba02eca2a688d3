"""Prediction intervals: where would a paper's figure fall if its runs were like a pool of ours?

A *pool* is the final objectives of our feasible runs on one problem. Everything here minimises.
`pools` may have a column per pool, so that hundreds are judged in one call. A pool that is ranked
*by the rules* also holds the infeasible runs, and is in the order of the three feasibility rules.
`docs/validation.md` gives the reasoning.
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
DRAWS_PER_RUN = 16  # the simulation's noise then stays well below the pool's, whatever its size
SHUFFLES = 50  # draws from a single pool are repeated in so many orders


class Tails(NamedTuple):
    """The two one-sided p-values of a published figure.

    `better` is the share of papers with runs like ours whose figure is at least as bad as the
    printed one, so a small value says that our runs are better. `worse` is the share whose figure
    is at least as good. Ties and rounding so count in the paper's favour.
    """

    better: Any
    worse: Any

    @property
    def two_sided(self) -> Any:
        """The two-sided p-value."""
        return np.minimum(1.0, 2 * np.minimum(self.better, self.worse))

    @property
    def percentile(self) -> float:
        """The figure's percentile. Where ties allow several, it is the one nearest to 50."""
        return 100 * min(max(0.5, 1 - self.better), self.worse)


def least_tail(pool_size: int, runs: int) -> float:
    """The smallest one-sided p-value that a pool of this size can justify."""
    return 1 / (pool_size + runs + 1)


def draws_for(pool_size: int, runs: int) -> int:
    """How many sets of runs to simulate for a mean or a deviation, given the pool's size."""
    return DRAWS_PER_RUN * min(max(pool_size + runs, 100), 2_000)


@cache
def _chances_by_count(statistic: str, pool_size: int, runs: int) -> tuple[Floats, Floats]:
    """The chance of each number of our runs ranking before a paper's best, median or worst.

    If all runs come from one distribution, the number of ours before the paper's r-th best is
    beta-binomial(pool_size, r, runs − r + 1), whatever that distribution is. There is an array for
    each of a median's two middle runs; for a best or a worst, the two are the same.
    """
    ranks = {"best": (1, 1), "median": ((runs + 1) // 2, runs // 2 + 1), "worst": (runs, runs)}
    lower, upper = (
        scipy.stats.betabinom.pmf(np.arange(pool_size + 1), pool_size, rank, runs - rank + 1)
        for rank in ranks[statistic]
    )
    return lower, upper


@cache
def _tails_by_count(statistic: str, pool_size: int, runs: int) -> Tails:
    """The p-values of a best, median or worst, for each number of our runs below it."""
    lower, upper = _chances_by_count(statistic, pool_size, runs)
    return Tails(upper[::-1].cumsum()[::-1].clip(max=1), lower.cumsum().clip(max=1))


def from_urn(pool_size: int, runs: int, draws: int) -> Array:
    """Simulate further runs: a row for each draw, with the places of its runs in the pool.

    They come from Pólya's urn: a run that is drawn goes back with a copy of itself. That spreads
    them by as much as the pool, being finite, is itself uncertain.
    """
    rng, places = np.random.default_rng(0), np.zeros((draws, runs), int)
    for k in range(runs):
        ball = rng.integers(pool_size + k, size=draws)
        copied = places[np.arange(draws), (ball - pool_size).clip(min=0)]
        places[:, k] = np.where(ball < pool_size, ball, copied)
    return places


@lru_cache(maxsize=4)
def resampled_pools(pool_size: int, count: int) -> Array:
    """The places in the pool of so many resamples of it, with a column for each."""
    return np.ascontiguousarray(from_urn(pool_size, pool_size, count).T)


@lru_cache(maxsize=8)
def _weights(pool_size: int, runs: int, draws: int) -> Any:
    """A sparse matrix with a row per draw, whose product with a pool gives the draws' means."""
    places = np.repeat(np.arange(draws), runs), from_urn(pool_size, runs, draws).ravel()
    return scipy.sparse.csr_array(
        (np.full(draws * runs, 1 / runs), places), shape=(draws, pool_size)
    )


def _widened(value: Interval, pools: Floats) -> Interval:
    """A printed value's interval, widened so that floating-point noise counts as a tie."""
    noise = ROUNDING * abs(pools.min())
    return Interval(value.low - noise, value.high + noise)


@dataclass(frozen=True)
class Exact:
    """The exact prediction of a best, a median or a worst."""

    pools: Floats
    by_count: Tails

    def tails(self, value: Interval) -> Tails:
        """The p-values of a printed figure that stands for this interval."""
        low, high = _widened(value, self.pools)
        surely, maybe = (self.pools < low).sum(axis=0), (self.pools <= high).sum(axis=0)
        return Tails(self.by_count.better[surely], self.by_count.worse[maybe])

    def interval(self) -> Interval:
        """The values that `tails` does not reject. An end is infinite if the pool is too small."""
        counts = np.flatnonzero(self.by_count.two_sided >= LEVEL)
        edges = np.concatenate([[-math.inf], np.sort(self.pools), [math.inf]])
        return Interval(edges[counts[0]], edges[counts[-1] + 1])


@dataclass(frozen=True)
class ByRules:
    """The prediction of a best, a median or a worst, where runs are ranked by the rules.

    The paper's run falls between two neighbours in our ranking, and is taken to have the objective
    of one of them. Where the objectives rise with the rank, this gives the intervals of `Exact`.
    """

    pools: Floats
    lower: Floats  # the two arrays of `_chances_by_count`
    upper: Floats
    least: float  # the smallest p-value

    def tails(self, value: Interval) -> Tails:
        """The p-values of a printed figure that stands for this interval."""
        low, high = _widened(value, self.pools)
        better = self.upper[:-1] @ (self.pools >= low) + self.upper[-1]
        worse = self.lower[1:] @ (self.pools <= high) + self.lower[0]
        return Tails(np.clip(better, self.least, 1), np.clip(worse, self.least, 1))

    def interval(self) -> Interval:
        """The values that `tails` does not reject. An end is infinite if the pool is too small."""

        def end(values: Floats, chances: Floats) -> float:
            order = np.argsort(values)
            return values[order][np.searchsorted(chances[order].cumsum(), LEVEL / 2)]

        low = end(np.append(-math.inf, self.pools), self.lower)
        return Interval(low, -end(-np.append(self.pools, math.inf), self.upper))


@dataclass(frozen=True)
class Simulated:
    """The simulated prediction of a mean or a deviation, with a row of `values` per draw."""

    pools: Floats
    values: Floats
    least: float

    def tails(self, value: Interval) -> Tails:
        """The p-values of a printed figure that stands for this interval."""
        low, high = _widened(value, self.pools)
        shares = (self.values >= low).mean(axis=0), (self.values <= high).mean(axis=0)
        return Tails(*(np.maximum(share, self.least) for share in shares))

    def interval(self) -> Interval:
        """The central 95 % of the draws. It is unbounded if the pool is too small to reject any."""
        if self.least >= LEVEL / 2:
            return Interval(-math.inf, math.inf)
        edge = math.ceil(len(self.values) * LEVEL / 2)
        ordered = np.sort(self.values)
        return Interval(ordered[edge - 1], ordered[-edge])


Prediction = Exact | ByRules | Simulated


def predict(
    statistic: str, pools: Floats, runs: int, draws: int = 0, by_rules: bool = False
) -> Prediction:
    """Predict a statistic of so many further runs. By default, `draws` suits the pool's size."""
    size, columns = len(pools), pools
    if statistic not in ("mean", "std"):
        if by_rules:
            # An infeasible worst run can have any objective, even one below all of ours.
            least = least_tail(size, runs) if statistic == "worst" else 0.0
            return ByRules(pools, *_chances_by_count(statistic, size, runs), least)
        return Exact(pools, _tails_by_count(statistic, size, runs))
    if pools.ndim == 1:
        columns = np.random.default_rng(0).permuted(np.tile(pools[:, None], SHUFFLES), axis=0)
    weights, origin = _weights(size, runs, draws or draws_for(size, runs)), pools.min()
    shifted = columns - origin  # or a large objective would drown the differences
    values = weights @ shifted
    if statistic == "mean":
        values += origin
    else:
        variance = (weights @ shifted**2 - values**2).clip(min=0) * runs / (runs - 1)
        values = without_noise(np.sqrt(variance), origin)
    return Simulated(pools, values.reshape(-1, *pools.shape[1:]), least_tail(size, runs))
