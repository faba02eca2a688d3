"""One test for a whole published table, which is stronger evidence than its cells one by one.

A table's score is the sum of −log p over its cells. The cells of a row depend on each other, so
the score that chance gives is found by letting our own runs pose as the paper, a row at a time.
"""

import zlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from feasopt.analysis import plausibility
from feasopt.analysis.plausibility import DEALS, LEVEL, QUICK_DEALS, Tails
from feasopt.analysis.published import RHO_SAMPLES, Interval, Row
from feasopt.analysis.summary import statistics
from feasopt.jit import Floats

POSED_ROWS, POSED_TABLES = 500, 100_000
# Deviations stay out: only CHDE's table has them, and most of those are impossible as printed.
BESTS, TYPICAL = ("best",), ("mean", "median", "worst")
SCORED = (*BESTS, *TYPICAL, "rho")


class CellTest(NamedTuple):
    tails: Tails  # of the published figure
    faithful: Interval  # where a faithful paper's figure would fall
    posed: Floats  # the p-values of this cell in the rows that our own runs pose as

    @property
    def outside(self) -> bool:
        return bool(self.tails.two_sided < LEVEL)

    @property
    def chance_outside(self) -> float:
        """Below the level where runs tie, since a tie counts in the paper's favour."""
        return float(np.mean(self.posed < LEVEL))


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


def judge_row(objectives: Floats, row: Row, name: str) -> RowTest:
    """An infeasible run has an infinite objective. `name` seeds the posing."""
    pool = objectives[np.isfinite(objectives)]
    if not pool.size:  # the paper prints figures, so it had feasible runs
        tails = Tails(1.0, plausibility.least_tail(objectives.size, row.runs))
        never = CellTest(tails, Interval(np.nan, np.nan), np.ones(POSED_ROWS))
        return dict.fromkeys(row.values, never)
    papers, rests = _posing(pool, row.runs, generator(name))
    figures, cells = statistics(papers), {}
    for statistic, value in row.values.items():
        printed = row.as_printed(statistic, figures[statistic])
        cells[statistic] = CellTest(
            plausibility.tails(statistic, pool, value, row.runs),
            plausibility.faithful_range(statistic, pool, row.runs),
            plausibility.tails(statistic, rests, printed, row.runs, QUICK_DEALS).two_sided,
        )
    return cells


def judge_rho(feasible: int, samples: int, percent: float, name: str) -> RowTest:
    """The paper's count of feasible points is binomial. A larger share counts as better."""
    rng = generator(name)
    counts = rng.binomial(RHO_SAMPLES, rng.beta(feasible + 0.5, samples - feasible + 0.5, DEALS))
    theirs = np.append(round(percent / 100 * RHO_SAMPLES), counts[:POSED_ROWS])
    tails = plausibility.tails_among(-counts[:, None], Interval(-theirs, -theirs), 1 / DEALS)
    faithful = plausibility.range_among(100 * counts / RHO_SAMPLES)
    return {"rho": CellTest(Tails(tails.better[0], tails.worse[0]), faithful, tails.two_sided[1:])}


def judge_table(
    rows: Collection[RowTest], scored: Collection[str] = SCORED, tables: int = POSED_TABLES
) -> TableTest:
    """The p-value is the share of posed tables that score as high as the published one."""
    rng, posed, cells = generator("table"), np.zeros(tables), []
    for row in rows:
        own = [cell for statistic, cell in row.items() if statistic in scored]
        if own:  # rows are independent, so any posed row goes with any other
            posed += rng.choice(-np.log([cell.posed for cell in own]).sum(axis=0), tables)
            cells += own
    score = float(-np.log([cell.tails.two_sided for cell in cells]).sum())
    sides = [cell.tails.better < cell.tails.worse for cell in cells if cell.outside]
    return TableTest(
        cells=len(cells),
        better=sides.count(True),
        worse=sides.count(False),
        expected=round(sum(cell.chance_outside for cell in cells), 1),
        score=round(abs(score), 1),
        p_value=float(f"{(np.sum(posed >= score - 1e-9) + 1) / (tables + 1):.3g}"),
    )
