"""How much the verdicts on a table owe to the allowance for single precision.

Where a paper's figures look like C floats, each stands for one more step of single precision on
either side. This module repeats the test without that step.
"""

from collections.abc import Mapping
from typing import NamedTuple

from feasopt.analysis.published import papers
from feasopt.analysis.runs.samples import Pair
from feasopt.analysis.verdicts import table_test
from feasopt.compiling.jit import Floats


class WithoutAllowance(NamedTuple):
    """The p-values of a table's bests and of its typical results, with its figures as printed."""

    best: float
    typical: float


def without_allowance(pools: Mapping[Pair, Floats]) -> WithoutAllowance:
    """Test the rows that are published for these runs of one algorithm, with no allowance."""
    rows = [
        table_test.judge_row(
            pool, papers.row(papers.figures(), *pair, allowance=False), pair[1], resample=False
        )
        for pair, pool in pools.items()
    ]
    best, typical = (
        table_test.judge_table(rows, part) for part in (table_test.BESTS, table_test.TYPICAL)
    )
    return WithoutAllowance(best.p_value, typical.p_value)
