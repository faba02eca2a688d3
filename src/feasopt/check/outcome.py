"""What a check found, as data and in words."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from feasopt.analysis.verdicts import judge
from feasopt.analysis.verdicts.judge import BETTER, CONSISTENT, IMPOSSIBLE, WORSE
from feasopt.analysis.verdicts.table_test import SCORED, TableTest
from feasopt.report.markup import listing, p_is

POSSIBLE = "possible"  # and not held against runs
COLUMNS = [
    *("problem", "statistic", "published", "verdict", "reason", "possible_low", "possible_high"),
    *("low", "high", "p_value", "percentile", "leaning", "beyond_runs"),
]
_WORDS = {CONSISTENT: "inside", BETTER: "OUTSIDE: the runs are better", POSSIBLE: "not tested"}
_WORDS |= {WORSE: "OUTSIDE: the runs are worse", IMPOSSIBLE: "IMPOSSIBLE"}


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _aligned(rows: list[list[str]]) -> str:
    widths = [min(max(map(len, column)), 40) for column in zip(*rows, strict=True)]
    lines = (map(str.ljust, row, widths) for row in rows)
    return "\n".join(("  " + "  ".join(line)).rstrip() for line in lines)


def _range(cell: Any) -> str:
    """To two more digits than the figure has."""
    if pd.isna(cell.low):
        return "" if cell.verdict in (POSSIBLE, IMPOSSIBLE) else "no run is feasible"
    shown = cell.published.partition("e")[0].replace(".", "").lstrip("-0")
    low, high = (f"{end + 0:.{min(max(len(shown) + 2, 4), 12)}g}" for end in (cell.low, cell.high))
    if math.isinf(cell.low):
        return "any value" if math.isinf(cell.high) else f"up to {high}"
    return f"from {low}" if math.isinf(cell.high) else f"{low} to {high}"


@dataclass(frozen=True, eq=False)
class Outcome:
    """`str` gives the report that the command prints.

    Attributes:
        cells: A row per printed figure; `docs/check.md` explains the columns.
        runs: How many runs each row of the table summarises.
        compared: Whether there were runs to hold the table against.
        test: That of the whole table, with `p_value`, `rejected`, `firm` and `rejected_share`.
            It is None without runs, or if they are too few to tell.
        remarks: What was inferred, and which rows and runs found no partner.
        notes: What was passed over in reading the input.
    """

    cells: pd.DataFrame
    runs: int
    compared: bool
    test: TableTest | None
    remarks: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def impossible(self) -> pd.DataFrame:
        return self.cells[self.cells.verdict == IMPOSSIBLE]

    @property
    def sound(self) -> bool:
        """No figure is impossible, and no runs reject the table."""
        return self.impossible.empty and not (self.test and self.test.rejected)

    @property
    def answer(self) -> str:
        """In one sentence."""
        figures, runs = _count(len(self.cells), "figure"), _count(self.runs, "run")
        alone = f"{runs} can give the table's {figures}"
        if faults := len(self.impossible):
            alone = f"{faults} of the table's {figures} cannot come from {runs}"
        word = "Sound" if self.sound else "Not sound"
        if not self.compared:
            return f"{word}: {alone}."
        if self.test is None:
            left = self.cells[self.cells.verdict != IMPOSSIBLE].statistic.isin(SCORED).any()
            cause = "there are too few runs" if left else "it has no best, mean, median or worst"
            word = "Undecided" if self.sound else word
            return f"{word}: {alone}, but {cause} to tell whether these runs could have given it."
        test = self.test
        link = "and" if bool(faults) == test.rejected else "but"
        verb = "reject" if test.rejected else "do not reject"
        word += ", but borderline" * (not test.firm and not faults)
        firmness = judge.FIRM if test.firm else judge.BORDERLINE
        return f"{word}: {alone}, {link} these runs {verb} it ({p_is(test.p_value)}, {firmness})."

    def _of_the_test(self, test: TableTest) -> str:
        side = "better" if test.leans_better else "worse"
        return (
            f"The test of the whole table counts {_count(test.cells, 'figure')}, "
            "and no deviation or impossible figure.\n"
            f"Outside their range: {test.outside}, where chance would put {test.expected}."
            + f" The runs are mostly {side} than the table."
            * test.rejected
            + f"\nThe verdict is {judge.FIRM if test.firm else judge.BORDERLINE}: as many runs "
            f"with other seeds would reject the table {100 * test.rejected_share:.0f} times in 100."
        )

    def __str__(self) -> str:
        parts, cells = [self.answer], self.cells
        if not self.impossible.empty:
            rows = self.impossible[["problem", "statistic", "published", "reason"]]
            parts.append("These figures cannot be right:\n" + _aligned(rows.to_numpy().tolist()))
        if self.test:
            parts.append(self._of_the_test(self.test))
        if cells.verdict.isin([CONSISTENT, BETTER, WORSE]).any():
            listed = [
                [cell.problem, cell.statistic, cell.published, _range(cell), _WORDS[cell.verdict]]
                for cell in cells.itertuples()
            ]
            parts.append(
                f"A range holds 95 in 100 tables made of {_count(self.runs, 'run')} like these. "
                "An end is open if the runs are too few to set it.\n"
                + _aligned([["problem", "statistic", "printed", "range", ""], *listed])
            )
        read = dict.fromkeys(cells.statistic)
        problems = _count(cells.problem.nunique(), "problem")
        closing = [f"The table gives the {listing(read)} of {problems}.", *self.remarks]
        if read.keys() <= {"mean", "std"} or len(read) == 1:
            closing.append(
                "By themselves these hardly constrain each other; only runs can test them."
            )
        return "\n\n".join([*parts, "\n".join(closing)])
