"""One test for a whole published table, which is stronger evidence than its cells one by one.

A table's score is the sum of −log p over its cells. The cells of a row depend on each other, so
the score that chance gives is found a row at a time: the paper's runs are put in with ours, and as
many are taken out again to pose as the paper.
"""

import zlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from feasopt.analysis.published.papers import RHO_SAMPLES
from feasopt.analysis.published.printed import Interval, Row
from feasopt.analysis.runs.summary import statistics
from feasopt.analysis.verdicts import ranges
from feasopt.analysis.verdicts.ranges import DEALS, LEVEL, QUICK_DEALS, Tails
from feasopt.compiling.jit import Array, Floats

POSED_ROWS, POSED_TABLES, OTHER_POOLS = 500, 100_000, 400
FEWEST_RUNS = 8  # per problem; with fewer, nothing is rejected
MOST_REVERSALS = 0.05  # a verdict is firm if no larger share of other pools would reverse it
# Deviations stay out: only CHDE's table has them, and most of those are impossible as printed.
BESTS, TYPICAL = ("best",), ("mean", "median", "worst")
SCORED = (*BESTS, *TYPICAL, "rho")


class CellTest(NamedTuple):
    tails: Tails  # of the published figure
    faithful: Interval  # where a faithful paper's figure would fall
    chance_outside: float  # below the level where runs tie, as a tie counts for the paper
    score: float
    posed: Floats  # the scores of this cell in the rows that chance gives
    resampled: Floats  # its scores against other pools
    beyond: bool = False  # the figure is worse, or better, than every run of the pool

    @property
    def outside(self) -> bool:
        return bool(self.tails.two_sided < LEVEL)

    @property
    def side(self) -> int:
        """1 if our runs are the better ones, else −1."""
        return 1 if self.tails.better < self.tails.worse else -1


RowTest = Mapping[str, CellTest]  # by statistic


@dataclass(frozen=True)
class TableTest:
    cells: int
    better: int  # cells outside their range, with the replication on the better side
    worse: int
    expected: float  # cells that chance alone would put outside
    score: float
    p_value: float
    rejected_share: float  # of other pools
    leans_better: bool  # most cells outside, or else most of the score, are on the better side

    @property
    def outside(self) -> int:
        return self.better + self.worse

    @property
    def rejected(self) -> bool:
        return self.p_value < LEVEL

    @property
    def firm(self) -> bool:
        return round(abs(self.rejected - self.rejected_share), 9) <= MOST_REVERSALS


def generator(name: str) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(name.encode()))


def _papers_runs(pool: Floats, row: Row) -> Floats:
    """A stand-in for them: the pool's quantiles, but for the two ends, which the row reveals.

    The ends matter, since one stray run can set a mean. Without a printed worst, the mean
    implies it.
    """
    m, printed = row.runs, row.values
    runs = np.quantile(pool, (np.arange(m) + 0.5) / m)
    for statistic, end in (("best", 0), ("worst", -1)):
        if statistic in printed:
            runs[end] = printed[statistic].nearest(runs[end])
    if "mean" in printed:
        excess = m * (printed["mean"].nearest(runs.mean()) - runs.mean())
        statistic, end = ("worst", -1) if excess > 0 else ("best", 0)
        runs[end] += excess * (statistic not in printed)
    return runs


@lru_cache(maxsize=4)
def _shuffles(size: int) -> Array:
    places = np.tile(np.arange(size), (POSED_ROWS, 1))
    return np.ascontiguousarray(generator("posing").permuted(places, axis=1).T)


def _judged(
    row: Mapping[str, Interval], pools: Floats, runs: int, deals: int
) -> tuple[dict[str, Tails], dict[str, Any]]:
    """The tails of each cell, and its score, which is −log p.

    A run that is worse than any in the pool can set the paper's mean. So for its score, the mean
    may count that run as no worse than the pool's worst.
    """
    tails = {s: ranges.tails(s, pools, value, runs, deals) for s, value in row.items()}
    scored = dict(tails)
    if {"mean", "worst"} <= row.keys():
        stray = np.maximum(row["worst"].low - pools.max(axis=0), 0) / runs
        mean = Interval(row["mean"].low - stray, row["mean"].high)
        scored["mean"] = ranges.tails("mean", pools, mean, runs, deals)
    return tails, {statistic: -np.log(own.two_sided) for statistic, own in scored.items()}


def judge_row(objectives: Floats, row: Row, name: str, resample: bool = True) -> RowTest:
    """An infeasible run has an infinite objective. The order of the runs makes no difference.

    Args:
        name: Seeds the shuffling, so that rows with other names are posed independently.
        resample: Without it, the pool itself stands for all other pools, which is quicker.
    """
    rng, m = generator(name), row.runs
    pool = rng.permutation(np.sort(objectives[np.isfinite(objectives)]))
    if not pool.size:  # the paper prints figures, so it had feasible runs
        never = Tails(1.0, ranges.least_tail(objectives.size, m))
        score = -np.log(never.two_sided)
        fixed = score, np.zeros(POSED_ROWS), np.array([score])
        return dict.fromkeys(row.values, CellTest(never, Interval(np.nan, np.nan), 0.0, *fixed))

    together = rng.permutation(np.append(pool, _papers_runs(pool, row)))
    papers, rests = np.split(together[_shuffles(together.size)], [m])
    figures = statistics(papers)
    printed = {s: row.as_printed(s, figures[s]) for s in row.values}
    others = pool[ranges.other_pools(pool.size, OTHER_POOLS)] if resample else pool[:, None]
    real, scores = _judged(row.values, pool, m, DEALS)
    posed, posed_scores = _judged(printed, rests, m, QUICK_DEALS)
    _, other_scores = _judged(row.values, others, m, QUICK_DEALS)
    return {
        s: CellTest(
            real[s],
            ranges.faithful_range(s, pool, m),
            float(np.mean(posed[s].two_sided < LEVEL)),
            scores[s],
            posed_scores[s],
            other_scores[s],
            s != "std" and bool(value.low > pool.max() or value.high < pool.min()),
        )
        for s, value in row.values.items()
    }


def judge_rho(feasible: int, samples: int, percent: float, name: str) -> RowTest:
    """The paper's count of feasible points is binomial. A larger share counts as better."""

    def counts(ours: Any) -> Any:
        """What the paper might count, given what we did."""
        return stats.betabinom(RHO_SAMPLES, ours + 0.5, samples - ours + 0.5)

    rng, theirs = generator(name), round(percent / 100 * RHO_SAMPLES)
    dealt = counts(feasible).rvs(DEALS, random_state=rng)
    papers = np.append(theirs, dealt[:POSED_ROWS])
    tails = ranges.tails_among(-dealt[:, None], Interval(-papers, -papers), 1 / DEALS)
    scores, chance = -np.log(tails.two_sided), float(np.mean(tails.two_sided[1:] < LEVEL))
    others = rng.binomial(samples, rng.beta(feasible + 0.5, samples - feasible + 0.5, OTHER_POOLS))
    again = counts(others).rvs((DEALS // 10, OTHER_POOLS), random_state=rng)
    other_tails = ranges.tails_among(-again, Interval(-theirs, -theirs), 1 / DEALS)
    real, faithful = Tails(tails.better[0], tails.worse[0]), 100 * dealt / RHO_SAMPLES
    resampled = -np.log(other_tails.two_sided)
    test = CellTest(real, ranges.range_among(faithful), chance, scores[0], scores[1:], resampled)
    return {"rho": test}


def judge_table(
    rows: Collection[RowTest], scored: Collection[str] = SCORED, tables: int = POSED_TABLES
) -> TableTest:
    """The p-value is the share of posed tables that score as high as the published one."""
    rng, posed, cells = generator("table"), np.zeros(tables), []
    for row in rows:
        own = [cell for statistic, cell in row.items() if statistic in scored]
        if own:  # rows are independent, so any posed row goes with any other
            posed += rng.choice(np.sum([cell.posed for cell in own], axis=0), tables)
            cells += own
    posed.sort()

    def p_value(score: Any) -> Any:
        return (tables - np.searchsorted(posed, score - 1e-9) + 1) / (tables + 1)

    score = float(sum(cell.score for cell in cells))
    sides = [cell.side for cell in cells if cell.outside]
    return TableTest(
        cells=len(cells),
        better=sides.count(1),
        worse=sides.count(-1),
        expected=round(sum(cell.chance_outside for cell in cells), 1),
        score=round(abs(score), 1),
        p_value=float(f"{p_value(score):.3g}"),
        rejected_share=float(np.mean(p_value(sum(cell.resampled for cell in cells)) < LEVEL)),
        leans_better=bool((sum(sides) or np.sum([cell.side * cell.score for cell in cells])) > 0),
    )
