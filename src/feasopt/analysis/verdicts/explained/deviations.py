"""The test of a printed deviation, given the mean, median and worst of its row.

A deviation alone says little about its divisor, because a few stalled runs can change it tenfold.
The rest of its row pins those runs down. So it is held against the simulated rows that are most
like the printed one, and a linear fit among them takes out what still differs.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from feasopt.analysis.published.printed import Row
from feasopt.analysis.verdicts.controls import printed_like
from feasopt.analysis.verdicts.pool import Pool
from feasopt.analysis.verdicts.ranges import LEVEL, Simulated, Tails
from feasopt.analysis.verdicts.table_test import TYPICAL, CellTest
from feasopt.compiling.jit import Floats

SIMULATED_ROWS, NEAREST_ROWS = 40_000, 200
ROWS_PER_SPLIT = 5  # so many true rows are taken out of a pool at once, and share a simulation


class Predicted(NamedTuple):
    """A printed row, and the deviations that rows like it have with the usual divisor."""

    row: Row
    deviations: Floats

    def with_divisor(self, divisor: int) -> Simulated:
        """The prediction of the row's deviation, if its authors used this divisor."""
        values = self.deviations * math.sqrt((self.row.runs - 1) / divisor)
        return Simulated(values, values, least=1 / (values.size + 1))

    def tails(self, divisor: int) -> Tails:
        """The p-values of the printed deviation under this divisor."""
        return self.with_divisor(divisor).tails(self.row.values["std"])


def _rank(value: float, ordered: Floats) -> float:
    """The rank that a value would have among these, which is the middle one of any ties."""
    return (np.searchsorted(ordered, value) + np.searchsorted(ordered, value, "right") + 1) / 2


def predict(pool: Pool, rows: Sequence[Row], rng: np.random.Generator) -> list[Predicted]:
    """For each of these rows on one problem, deviations that runs like the pool's would give it.

    They are those of the nearest simulated rows, moved to the row's own mean, median and worst.
    Distance is measured in ranks, so that neither a figure's scale nor its long tail counts.
    """
    figures = pool.figures(rng.integers(pool.objectives.size, size=(rows[0].runs, SIMULATED_ROWS)))
    simulated = np.array([rows[0].as_printed(name, figures[name]).middle for name in TYPICAL])
    ranks, ordered = scipy.stats.rankdata(simulated, axis=1), np.sort(simulated)
    predicted = []
    for row in rows:
        printed = np.array([row.values[name].middle for name in TYPICAL])
        own_ranks = [_rank(*pair) for pair in zip(printed, ordered, strict=True)]
        distances = np.square(ranks.T - own_ranks).sum(axis=1)
        nearest = np.flatnonzero(distances <= np.partition(distances, NEAREST_ROWS)[NEAREST_ROWS])
        nearest = nearest[np.argsort(distances[nearest], kind="stable")[:NEAREST_ROWS]]
        offsets, found = simulated[:, nearest].T - printed, figures["std"][nearest]
        slopes = np.linalg.lstsq(offsets - offsets.mean(axis=0), found - found.mean())[0]
        predicted.append(Predicted(row, (found - offsets @ slopes).clip(min=0)))
    return predicted


def true_rows(pool: Pool, like: Row, rng: np.random.Generator, count: int) -> list[Predicted]:
    """So many rows that are printed of runs from the pool, each predicted from the other runs."""
    found: list[Predicted] = []
    while len(found) < count:
        taken, rest = np.split(rng.permutation(pool.objectives.size), [ROWS_PER_SPLIT * like.runs])
        rows = [printed_like(like, pool, places) for places in np.split(taken, ROWS_PER_SPLIT)]
        found += predict(pool.at(rest), rows, rng)
    return found[:count]


def judge(
    own: Predicted, divisor: int, by_chance: Floats, others: Sequence[Predicted] = ()
) -> CellTest:
    """Test a printed deviation, if its authors used this divisor.

    Args:
        own: The row, with what the pool predicts for it.
        by_chance: The p-values of true rows. They are small more often than they should be, since
            a pool lacks the rarest runs, so the test of a table takes its null from them.
        others: The row, with what resamples of the pool predict.
    """
    return CellTest(
        own.tails(divisor),
        own.with_divisor(divisor).interval(),
        float(np.mean(by_chance < LEVEL)),
        -np.log(own.tails(divisor).two_sided),
        -np.log(by_chance),
        -np.log([each.tails(divisor).two_sided for each in others or [own]]),
    )
