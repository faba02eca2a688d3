"""How large the differences are. A gap is a difference as a share of the published figure."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from feasopt.analysis.published import audit, papers
from feasopt.analysis.runs.comparison import ERROR_FLOOR
from feasopt.analysis.runs.samples import Pair
from feasopt.analysis.runs.summary import in_papers_sign, rounded, statistics
from feasopt.compiling.jit import Floats


def _expected(statistic: str, feasible: Floats, runs: int) -> float:
    """A statistic of our runs. For a best or a worst, it is the typical one among so many runs."""
    beaten = 0.5 ** (1 / runs)
    shares = {"best": 1 - beaten, "worst": beaten}
    if statistic in shares:
        return np.quantile(feasible, shares[statistic])
    return statistics(feasible)[statistic]


def of_cell(pair: Pair, statistic: str, pool: Floats) -> dict[str, float]:
    """Our value of one statistic, its gap from the published one, and the errors of both.

    A difference that the printed figure's rounding could explain counts as none.
    """
    if not (feasible := pool[np.isfinite(pool)]).size:
        return {}
    row = papers.row(papers.figures(), *pair)
    ours, theirs = _expected(statistic, feasible, row.runs), row.values[statistic]
    size, apart = abs(float(papers.figures()[*pair, statistic])), abs(theirs.nearest(ours) - ours)
    found = {
        "basis_value": rounded(in_papers_sign(ours, pair[1], statistic), 12),
        "gap": rounded(apart / size) if size else math.nan,
    }
    if statistic != "std":
        optimum = audit.best_known(*pair)
        for name, value in {"published": theirs.nearest(optimum), "basis": ours}.items():
            error = abs(value - optimum)
            found[f"{name}_error"] = rounded(error) if error > ERROR_FLOOR else 0.0
    return found


def largest(gaps: Mapping[str, float]) -> dict[str, Any]:
    """The largest of these gaps and its problem, as columns of `table_tests.csv`."""
    gap, problem = max(((g, p) for p, g in gaps.items() if g >= 0), default=(math.nan, ""))
    return {"largest_gap": gap, "largest_gap_on": problem}


def of_means(algorithm: str, pools: Mapping[str, Floats]) -> dict[str, Any]:
    """The largest gap of a published mean, leaving out those that cannot be right."""
    faults = audit.published_faults()
    sound = (name for name in papers.rows_of(algorithm) if (algorithm, name, "mean") not in faults)
    cells = {
        name: of_cell((algorithm, name), "mean", pools[name]) for name in sound if name in pools
    }
    return largest({name: cell["gap"] for name, cell in cells.items() if cell})
