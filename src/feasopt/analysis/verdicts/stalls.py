"""What one row of CHDE's table says about the runs behind it.

On g08 our runs of CHDE all reach the optimum, and the paper's mean and worst show that its own did
not. A run *stalls* if it ends short of the optimum.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy

from feasopt.analysis.published import audit, papers
from feasopt.analysis.runs.comparison import SUCCESS
from feasopt.analysis.runs.summary import sign
from feasopt.compiling.jit import Floats

PAIR = "chde", "g08"


class Stalls(NamedTuple):
    """The stalled runs that the published row implies, beside ours, in the paper's sign."""

    papers_runs: int
    fewest: int  # stalled runs that give the printed mean, none being worse than the printed worst
    at: list[float]  # where they would have ended: all but one at the printed worst
    deviation: float  # of those runs and the solved ones, with the usual divisor
    halved: float  # the same with the divisor 60; copies of the templates from before 1.3 quote it
    our_runs: int
    ours: int  # of them that stalled
    p_value: float  # of so many stalls falling to the paper, if both ran one algorithm (Fisher)


def stalls(pool: Floats) -> Stalls:
    """Work out the stalled runs behind the printed row, and count those among our objectives."""
    optimum, m = audit.best_known(*PAIR), papers.RUNS["chde"]
    mean, worst = (sign(PAIR[1]) * float(papers.figures()[*PAIR, s]) for s in ("mean", "worst"))
    shortfall = m * (mean - optimum)
    fewest = math.ceil(shortfall / (worst - optimum))
    stalled = [worst] * (fewest - 1) + [optimum + shortfall - (fewest - 1) * (worst - optimum)]
    squares = m * np.var([*stalled, *[optimum] * (m - fewest)])
    ours = int(np.sum(pool - optimum > SUCCESS))
    counts = [[fewest, m - fewest], [ours, pool.size - ours]]
    return Stalls(
        m,
        fewest,
        [sign(PAIR[1]) * value for value in stalled],
        math.sqrt(squares / (m - 1)),
        math.sqrt(squares / (2 * m)),
        pool.size,
        ours,
        float(scipy.stats.fisher_exact(counts, alternative="greater").pvalue),
    )
