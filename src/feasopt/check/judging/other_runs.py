"""A table is tested against runs that are not its own."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from feasopt.analysis.verdicts import table_test
from feasopt.analysis.verdicts.table_test import FEWEST_RUNS, SCORED, RowTest, TableTest
from feasopt.check.judging.rows import InterpretedRow
from feasopt.check.reading.runs import Runs
from feasopt.check.wording import sentence_about


class TestsAgainstRuns(NamedTuple):
    """The tests of the single rows and of the whole table."""

    by_row: dict[int, RowTest]  # by the position of the row
    whole_table: TableTest | None  # None if the runs are too few to tell
    remarks: list[str]  # on the rows and runs that were left out

    @property
    def rejected(self) -> bool:
        """Whether the runs reject the table."""
        return bool(self.whole_table and self.whole_table.rejected)


def _test_row(row: InterpretedRow, runs: Runs, name: str) -> RowTest:
    """Find where each figure of a row falls among tables that are made of these runs."""
    objectives = np.where(runs.feasible, runs.objectives * row.runs_factor * row.sign, np.inf)
    # One run has no deviation, and the squares of very large or small numbers are lost.
    size = np.abs(objectives[runs.feasible]).max(initial=0)
    has_deviation = row.runs > 1 and (size == 0 or 1e-140 < size < 1e140)
    intervals = row.intervals if has_deviation else row.intervals.without(["std"])
    with np.errstate(over="ignore", invalid="ignore"):
        return table_test.judge_row(objectives, intervals, name)


def _test_table(rows: Sequence[InterpretedRow], tests: Mapping[int, RowTest]) -> TableTest | None:
    """Test all possible figures at once. This gives None if the runs are too few to tell."""
    possible = [
        {name: cell for name, cell in test.items() if name not in rows[k].faults}
        for k, test in tests.items()
    ]
    scored = [cell for test in possible for name, cell in test.items() if name in SCORED]
    if not scored:
        return None
    test = table_test.judge_table(possible)
    all_open = all(cell.interval == (-math.inf, math.inf) for cell in scored)
    return None if all_open and not test.rejected else test


def judge_against_runs(
    rows: Sequence[InterpretedRow], names: Mapping[int, str]
) -> TestsAgainstRuns:
    """Test the rows at the positions in `names`, which gives the name of each one's runs."""
    too_few, with_infeasible, left_out, tests = [], [], [], {}
    for k in sorted(names, key=names.__getitem__):
        problem, runs = rows[k].printed.problem, rows[k].against
        assert runs is not None
        if runs.feasible.size < FEWEST_RUNS:
            too_few.append(f"{problem} ({runs.feasible.size})")
        elif not rows[k].ranked_by_objective:
            with_infeasible.append(problem)
        else:
            if failed := np.sum(~runs.feasible):
                left_out.append(f"{failed} of {runs.feasible.size} on {problem}")
            tests[k] = _test_row(rows[k], runs, names[k])
    remarks = [
        *sentence_about(
            too_few, f"There are too few runs to tell on {{}}: it takes {FEWEST_RUNS}."
        ),
        *sentence_about(
            with_infeasible,
            "The figures of {} include infeasible runs, so other runs cannot test them.",
        ),
        *sentence_about(left_out, "Runs that are infeasible or have no result are left out: {}."),
    ]
    return TestsAgainstRuns(tests, _test_table(rows, tests), remarks)
