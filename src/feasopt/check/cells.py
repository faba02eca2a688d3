"""The frame of an outcome, which has a row for each printed figure."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import pandas as pd

from feasopt.analysis.verdicts import judge
from feasopt.analysis.verdicts.table_test import RowTest
from feasopt.check.judging.own_runs import RecomputedRow
from feasopt.check.judging.rows import InterpretedRow
from feasopt.check.outcome import COLUMNS, DIFFERENT, POSSIBLE, RECOMPUTED


def _describe_difference(figure: Decimal, value: float) -> str:
    """Say how far a printed figure is from the value that the table's own runs give."""
    gap = float(figure) - value
    size = f"{100 * abs(gap / value):.3g} %" if abs(gap) < 9 * abs(value) else f"{abs(gap):.3g}"
    digits = min(max(len(figure.as_tuple().digits), 3) + 1, 12)
    side = "higher" if gap > 0 else "lower"
    return f"the runs give {value:.{digits}g}; the printed figure is {size} {side}"


def _cell(
    row: InterpretedRow, statistic: str, tests: RowTest, recomputed: RecomputedRow | None
) -> dict[str, Any]:
    """Give the verdict on one figure and the numbers behind it, by the name of their column."""
    figure, sign = row.figures[statistic], 1 if statistic == "std" else row.sign
    least, most = sorted(float(f"{sign * end:.15g}") for end in row.allowed[statistic][0])
    cell: dict[str, Any] = {
        "problem": row.label,
        "statistic": statistic,
        "published": str(figure).lower(),
        "verdict": POSSIBLE,
        "reason": "",
        "runs": row.runs,
    }
    judged = {}
    if test := tests.get(statistic):
        judged = judge.cell_columns(test, sign, sign < 0)
    if reason := row.faults.get(statistic):
        judged = {end: judged.get(end) for end in ("low", "high")}
        cell |= {"verdict": judge.IMPOSSIBLE, "reason": reason}
    if recomputed:
        cell["recomputed"] = value = recomputed.values[statistic]
        if statistic in recomputed.missed:
            cell["verdict"] = judge.IMPOSSIBLE if reason else DIFFERENT
            cell["reason"] = _describe_difference(figure, value)
        else:
            cell |= {"verdict": RECOMPUTED, "reason": ""}
    return {**cell, **judged, "possible_low": least, "possible_high": most}


def cell_frame(
    rows: Sequence[InterpretedRow],
    tests: Mapping[int, RowTest],
    recomputed: Mapping[int, RecomputedRow],
) -> pd.DataFrame:
    """List every figure with its verdict. The mappings are by the position of a row."""
    cells = [
        _cell(row, statistic, tests.get(k, {}), recomputed.get(k))
        for k, row in enumerate(rows)
        for statistic in row.figures
    ]
    return pd.DataFrame(cells, columns=COLUMNS)
