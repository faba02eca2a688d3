"""One test for a whole published table, which is stronger evidence than its cells one by one.

A table's score is the sum of −log p over its cells. The cells of a row depend on each other, so
the score that chance gives is found by letting our own runs pose as the paper, a row at a time.
"""

import zlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from feasopt.analysis.published.papers import RHO_SAMPLES, Interval, Row
from feasopt.analysis.runs.summary import statistics
from feasopt.analysis.verdicts import ranges
from feasopt.analysis.verdicts.ranges import DEALS, LEVEL, QUICK_DEALS, Tails
from feasopt.jit import Floats

POSED_ROWS, POSED_TABLES = 500, 100_000
# Deviations stay out: only CHDE's table has them, and most of those are impossible as printed.
BESTS, TYPICAL = ("best",), ("mean", "median", "worst")
SCORED = (*BESTS, *TYPICAL, "rho")


class CellTest(NamedTuple):
    tails: Tails  # of the published figure
    faithful: Interval  # where a faithful paper's figure would fall
    chance_outside: float  # below the level where runs tie, as a tie counts for the paper
    score: float
    posed: Floats  # the scores of this cell in the rows that our own runs pose as

    @property
    def outside(self) -> bool:
        return bool(self.tails.two_sided < LEVEL)


RowTest = Mapping[str, CellTest]  # by statistic


@dataclass(frozen=True)
class TableTest:
    cells: int
    better: int  # cells outside their range, with the replication on the better side
    worse: int
    expected: float  # cells that chance alone would put outside
    score: float
    p_value: float

    @property
    def outside(self) -> int:
        return self.better + self.worse


def generator(name: str) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(name.encode()))


def _posing(pool: Floats, runs: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Columns of a paper's runs, and of the rest.

    The pool's quantiles are read at `runs` more places than it has runs. So the rest is as large
    as the pool that judges the real paper, and a pool no larger than the paper can pose too.
    """
    places = np.linspace(0, pool.size - 1, pool.size + runs)
    stretched = np.interp(places, np.arange(pool.size), np.sort(pool))
    shuffled = rng.permuted(np.tile(stretched, (POSED_ROWS, 1)), axis=1).T
    return shuffled[:runs], np.ascontiguousarray(shuffled[runs:])


def _scores(
    tails: Mapping[str, Tails], row: Mapping[str, Interval], pools: Floats
) -> dict[str, Any]:
    """−log p per cell, but for the mean of a paper that had a run worse than any in the pool.

    That one run can set the mean, so the mean is then no more surprising than the worst.
    """
    tails = dict(tails)
    if {"mean", "worst"} <= tails.keys():
        unseen = row["worst"].low > pools.max(axis=0)
        better = np.maximum(tails["mean"].better, unseen * tails["worst"].better)
        tails["mean"] = Tails(better, tails["mean"].worse)
    return {statistic: -np.log(own.two_sided) for statistic, own in tails.items()}


def judge_row(objectives: Floats, row: Row, name: str) -> RowTest:
    """An infeasible run has an infinite objective. `name` seeds the posing."""
    pool, m = objectives[np.isfinite(objectives)], row.runs
    if not pool.size:  # the paper prints figures, so it had feasible runs
        never = Tails(1.0, ranges.least_tail(objectives.size, m))
        scores = -np.log(never.two_sided), np.zeros(POSED_ROWS)
        return dict.fromkeys(row.values, CellTest(never, Interval(np.nan, np.nan), 0.0, *scores))
    papers, rests = _posing(pool, m, generator(name))
    figures = statistics(papers)
    printed = {s: row.as_printed(s, figures[s]) for s in row.values}
    real = {s: ranges.tails(s, pool, value, m) for s, value in row.values.items()}
    posed = {s: ranges.tails(s, rests, value, m, QUICK_DEALS) for s, value in printed.items()}
    score, posed_scores = _scores(real, row.values, pool), _scores(posed, printed, rests)
    return {
        s: CellTest(
            real[s],
            ranges.faithful_range(s, pool, m),
            float(np.mean(posed[s].two_sided < LEVEL)),
            score[s],
            posed_scores[s],
        )
        for s in row.values
    }


def judge_rho(feasible: int, samples: int, percent: float, name: str) -> RowTest:
    """The paper's count of feasible points is binomial. A larger share counts as better."""
    rng = generator(name)
    counts = rng.binomial(RHO_SAMPLES, rng.beta(feasible + 0.5, samples - feasible + 0.5, DEALS))
    theirs = np.append(round(percent / 100 * RHO_SAMPLES), counts[:POSED_ROWS])
    tails = ranges.tails_among(-counts[:, None], Interval(-theirs, -theirs), 1 / DEALS)
    faithful = ranges.range_among(100 * counts / RHO_SAMPLES)
    scores, chance = -np.log(tails.two_sided), float(np.mean(tails.two_sided[1:] < LEVEL))
    real = Tails(tails.better[0], tails.worse[0])
    return {"rho": CellTest(real, faithful, chance, scores[0], scores[1:])}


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
    score = float(sum(cell.score for cell in cells))
    sides = [cell.tails.better < cell.tails.worse for cell in cells if cell.outside]
    return TableTest(
        cells=len(cells),
        better=sides.count(True),
        worse=sides.count(False),
        expected=round(sum(cell.chance_outside for cell in cells), 1),
        score=round(abs(score), 1),
        p_value=float(f"{(np.sum(posed >= score - 1e-9) + 1) / (tables + 1):.3g}"),
    )
