"""One test for a whole published table, which is stronger evidence than its cells one by one.

A table's score is Fisher's combination, the sum of −log p over its cells. The cells of a row depend
on each other, so the null distribution is simulated a row at a time: the paper's runs are put in
with ours, and as many are taken out again to give a simulated row. A *pool* is the final
objectives of our runs on one problem.

As a rule, a table is taken to cover its feasible runs. Given the runs' violations, it is taken to
cover all of them, with its best, median and worst ranked by the three feasibility rules.
"""

import zlib
from bisect import bisect_left
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import scipy

from feasopt.analysis.published.papers import RHO_SAMPLES
from feasopt.analysis.published.printed import Interval, Row
from feasopt.analysis.runs.summary import rounded
from feasopt.analysis.verdicts import ranges
from feasopt.analysis.verdicts.pool import Pool
from feasopt.analysis.verdicts.ranges import LEVEL, Prediction, Tails
from feasopt.compiling.jit import Array, Floats

FEWEST_SIMULATED_ROWS, SIMULATED_TABLES = 500, 100_000
OTHER_POOLS = 400  # resamples of our runs, which show what other seeds would have given
FEWEST_RUNS = 8  # per problem; with fewer, nothing is rejected
MOST_SAMPLES = 900 * RHO_SAMPLES  # numpy draws from no larger urn, and our ρ is by then exact
MOST_REVERSALS = 0.05  # a verdict is firm if no larger share of other pools would reverse it
# Deviations stay out: only CHDE's table has them, and most of those are impossible as printed.
BESTS, TYPICAL = ("best",), ("mean", "median", "worst")
SCORED = (*BESTS, *TYPICAL, "rho")


class CellTest(NamedTuple):
    """The test of one published figure, with all that the test of its table needs."""

    tails: Tails  # of the published figure
    interval: Interval  # its 95 % prediction interval
    chance_outside: float  # below the level where runs tie, as a tie counts for the paper
    score: float
    simulated: Floats  # the scores of this cell in the rows that chance gives
    resampled: Floats  # its scores against other pools
    beyond: bool = False  # the figure is worse, or better, than every run of the pool

    @property
    def outside(self) -> bool:
        """Whether the figure lies outside its prediction interval."""
        return bool(self.tails.two_sided < LEVEL)

    @property
    def side(self) -> int:
        """1 if our runs are the better ones, else −1."""
        return 1 if self.tails.better < self.tails.worse else -1


RowTest = Mapping[str, CellTest]  # by statistic


@dataclass(frozen=True)
class TableTest:
    """The test of all of a table's figures together."""

    cells: int
    better: int  # cells outside their range, with the replication on the better side
    worse: int
    expected: float  # cells that chance alone would put outside
    score: float
    p_value: float
    p_low: float  # the central 95 % of the p-values that other pools give
    p_high: float
    rejected_share: float  # of those pools
    leans_better: bool  # most cells outside, or else most of the score, are on the better side

    @property
    def outside(self) -> int:
        """How many figures lie outside their prediction intervals."""
        return self.better + self.worse

    @property
    def rejected(self) -> bool:
        """Whether the p-value is below the level of 5 %."""
        return self.p_value < LEVEL

    @property
    def firm(self) -> bool:
        """Whether nearly all resamples of our runs give the same verdict."""
        return round(abs(self.rejected - self.rejected_share), 9) <= MOST_REVERSALS


def generator(name: str) -> np.random.Generator:
    """A random generator that is seeded by this name, so that every verdict repeats."""
    return np.random.default_rng(zlib.crc32(name.encode()))


def _stand_in_for_papers_runs(ranked: Pool, row: Row) -> Pool:
    """Guess the paper's single runs: our quantiles, with the printed best and worst at the ends.

    The ends matter, since one stray run can set a mean. Without a printed worst, the mean implies
    it.
    """
    m, printed = row.runs, row.values
    shares = (np.arange(m) + 0.5) / m
    if ranked.by_rules:  # an objective belongs to its violation, so whole runs are picked
        runs, violations = ranked.at((shares * ranked.objectives.size).astype(int))
    else:
        runs, violations = np.quantile(ranked.objectives, shares), None
    for statistic, end in (("best", 0), ("worst", -1)):
        if statistic in printed:
            runs[end] = printed[statistic].nearest(runs[end])
    if "mean" in printed:
        excess = m * (printed["mean"].nearest(runs.mean()) - runs.mean())
        statistic, end = ("worst", -1) if excess > 0 else ("best", 0)
        if statistic not in printed:
            runs[end] += excess
    return Pool(runs, violations)


@lru_cache(maxsize=4)
def _shuffles(size: int, count: int) -> Array:
    """So many random orders of `size` runs, with a column for each."""
    places = np.tile(np.arange(size), (count, 1))
    rng = generator("posing")  # the name is a seed, so another would move the committed p-values
    return np.ascontiguousarray(rng.permuted(places, axis=1).T)


def _predict_and_score(
    row: Mapping[str, Interval], pools: Floats, runs: int, draws: int, by_rules: bool
) -> tuple[dict[str, Prediction], dict[str, Tails], dict[str, Any]]:
    """Return each figure's prediction, its p-values, and its score, which is −log p.

    A run that is worse than any in the pool can set the paper's mean. So for its score, the mean
    may count that run as no worse than the pool's worst.
    """
    predicted = {s: ranges.predict(s, pools, runs, draws, by_rules) for s in row}
    tails = {s: predicted[s].tails(value) for s, value in row.items()}
    scored = dict(tails)
    if {"mean", "worst"} <= row.keys():
        stray = np.maximum(row["worst"].low - pools.max(axis=0), 0) / runs
        scored["mean"] = predicted["mean"].tails(row["mean"]._replace(low=row["mean"].low - stray))
    return predicted, tails, {s: -np.log(own.two_sided) for s, own in scored.items()}


def judge_row(
    objectives: Floats, row: Row, name: str, resample: bool = True, violations: Floats | None = None
) -> RowTest:
    """Test each figure of a published row against our runs' objectives, in any order.

    An infeasible run has an infinite objective, and is left out. With `violations` it has its own
    objective, and all runs are ranked by the rules. `name` seeds the simulation, so that rows with
    other names are independent. Without `resample`, the result is rougher and says nothing of what
    other seeds would give.
    """
    rng, m = generator(name), row.runs
    ranked = Pool.of(objectives, violations)
    pool, size, by_rules = ranked.shuffled(rng), ranked.objectives.size, ranked.by_rules
    if not size:  # the paper prints figures, so it had feasible runs
        never = Tails(1.0, ranges.least_tail(objectives.size, m))
        score = -np.log(never.two_sided)
        fixed = score, np.zeros(1), np.array([score])
        return dict.fromkeys(row.values, CellTest(never, Interval(np.nan, np.nan), 0.0, *fixed))

    draws = ranges.draws_for(size, m)
    few = draws // 16  # enough for simulated rows: noise leaves their p-values uniform
    predicted, real, scores = _predict_and_score(
        row.values, pool.columns(np.arange(size)), m, draws if resample else 4 * few, by_rules
    )
    together = pool.joined(_stand_in_for_papers_runs(ranked, row)).shuffled(rng)
    count = max(FEWEST_SIMULATED_ROWS, min(size, 2_000) if resample else 0)
    papers, rests = np.split(_shuffles(size + m, count), [m])
    figures = together.figures(papers)
    printed = {s: row.as_printed(s, figures[s]) for s in row.values}
    simulated, simulated_scores = _predict_and_score(
        printed, together.columns(rests), m, few, by_rules
    )[1:]
    other_scores = {s: np.array([score]) for s, score in scores.items()}
    if resample:
        others = pool.columns(ranges.resampled_pools(size, OTHER_POOLS))
        scored = row.without(["std"]).values
        other_scores |= _predict_and_score(scored, others, m, draws, by_rules)[2]
    least, most = pool.objectives.min(), pool.objectives.max()
    return {
        s: CellTest(
            real[s],
            predicted[s].interval(),
            float(np.mean(simulated[s].two_sided < LEVEL)),
            scores[s],
            simulated_scores[s],
            other_scores[s],
            s != "std" and bool(value.low > most or value.high < least),
        )
        for s, value in row.values.items()
    }


def judge_rho(feasible: int, samples: int, percent: float, name: str) -> RowTest:
    """Test a printed ρ by Fisher's exact test of its count. A larger share counts as better."""

    def tails(theirs: Any, ours: Any) -> Tails:
        law, urn = scipy.stats.hypergeom, (RHO_SAMPLES + samples, theirs + ours, RHO_SAMPLES)
        return Tails(law.cdf(theirs, *urn), law.sf(theirs - 1, *urn))

    def score(own: Tails) -> Any:
        return -np.log(np.maximum(own.two_sided, np.finfo(float).tiny))

    if samples > MOST_SAMPLES:
        feasible, samples = round(feasible * MOST_SAMPLES / samples), MOST_SAMPLES
    rng, theirs = generator(name), round(percent / 100 * RHO_SAMPLES)
    real, total, every = tails(theirs, feasible), theirs + feasible, range(RHO_SAMPLES + 1)
    low = bisect_left(every, True, key=lambda count: tails(count, feasible).better >= LEVEL / 2)
    high = bisect_left(every, True, key=lambda count: tails(count, feasible).worse < LEVEL / 2) - 1
    drawn = rng.hypergeometric(total, RHO_SAMPLES + samples - total, RHO_SAMPLES, SIMULATED_TABLES)
    counts, places = np.unique(drawn, return_inverse=True)
    simulated = score(tails(counts, total - counts))[places]
    others = rng.binomial(samples, rng.beta(feasible + 0.5, samples - feasible + 0.5, OTHER_POOLS))
    interval = Interval(100 * low / RHO_SAMPLES, 100 * high / RHO_SAMPLES)
    chance = float(np.mean(simulated > -np.log(LEVEL)))
    return {
        "rho": CellTest(
            real, interval, chance, score(real), simulated, score(tails(theirs, others))
        )
    }


def judge_table(
    rows: Collection[RowTest], scored: Collection[str] = SCORED, tables: int = SIMULATED_TABLES
) -> TableTest:
    """Test the `scored` statistics of these rows together.

    The p-value is the share of simulated tables that score as high as the published one.
    """
    rng, simulated, cells = generator("table"), np.zeros(tables), []
    for row in rows:
        own = [cell for statistic, cell in row.items() if statistic in scored]
        if own:  # rows are independent, so any simulated row goes with any other
            simulated += rng.choice(np.sum([cell.simulated for cell in own], axis=0), tables)
            cells += own
    simulated.sort()

    def p_value(score: Any) -> Any:
        return (tables - np.searchsorted(simulated, score - 1e-9) + 1) / (tables + 1)

    score = float(sum(cell.score for cell in cells))
    sides = [cell.side for cell in cells if cell.outside]
    others = p_value(sum(cell.resampled for cell in cells))
    low, high = np.quantile(others, [LEVEL / 2, 1 - LEVEL / 2])
    return TableTest(
        cells=len(cells),
        better=sides.count(1),
        worse=sides.count(-1),
        expected=round(sum(cell.chance_outside for cell in cells), 1),
        score=round(abs(score), 1),
        p_value=rounded(p_value(score)),
        p_low=rounded(low, 2),
        p_high=rounded(high, 2),
        rejected_share=float(np.mean(others < LEVEL)),
        leans_better=bool((sum(sides) or np.sum([cell.side * cell.score for cell in cells])) > 0),
    )
