"""What a check found, as data and in words."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from feasopt.analysis.verdicts import judge
from feasopt.analysis.verdicts.judge import BETTER, IMPOSSIBLE, WORSE
from feasopt.analysis.verdicts.ranges import LEVEL
from feasopt.analysis.verdicts.table_test import SCORED, TableTest
from feasopt.check.wording import count
from feasopt.report.markup import p_is

POSSIBLE = "possible"  # and not held against runs
RECOMPUTED, DIFFERENT = "recomputed", "not from its runs"
COLUMNS = [
    *("problem", "statistic", "published", "verdict", "reason", "possible_low", "possible_high"),
    *("low", "high", "p_value", "percentile", "leaning", "beyond_runs", "runs", "recomputed"),
]
SHOWN = 10  # findings in a report
_NEAR = LEVEL / 5, LEVEL * 4  # the p-values that can be called borderline


def _findings(title: str, rows: list[list[str]], most: int) -> str:
    widths = [min(max(map(len, column)), 40) for column in zip(*rows[:most], strict=True)]
    lines = [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows[:most]]
    more = [f"  and {len(rows) - most:,} more, which --output cells.csv lists"] * (len(rows) > most)
    return "\n".join([title, *lines, *more])


def _outside(cell: Any) -> tuple[float, list[str]]:
    """Its distance from its range, as a share of the figure, and that range to enough digits."""
    named, value = [cell.problem, cell.statistic, cell.published], float(cell.published)
    if pd.isna(cell.low):
        return math.inf, [*named, "no run is feasible"]
    gap = max(cell.low - value, value - cell.high)
    size = max(abs(value), abs(cell.low if value < cell.low else cell.high))
    digits = min(max(3, math.ceil(math.log10(size / gap))) + 2, 12) if gap > 0 else 12
    low, high = (f"{end + 0:.{digits}g}" for end in (cell.low, cell.high))
    span = {"-inf": f"at most {high}", high: low}.get(low) or f"{low} to {high}"
    span = f"at least {low}" if high == "inf" else span
    side = "better" if cell.verdict == BETTER else "worse"
    if cell.statistic == "std":  # which the test of the table does not count
        return -1.0, [*named, f"such runs give {span}"]
    return gap / size if size else 0.0, [*named, f"such runs give {span}, which is {side}"]


@dataclass(frozen=True, eq=False)
class Outcome:
    """`str` gives the report that the command prints.

    Attributes:
        cells: A row per printed figure; `docs/check.md` explains the columns.
        runs: How many runs each row of the table summarises.
        compared: Whether there were runs to hold the table against.
        test: That of the whole table, with `p_value`, `rejected`, `firm` and `rejected_share`.
            It is None without runs, with the table's own, or if they are too few to tell.
        remarks: What was inferred, and which rows and runs found no partner.
        notes: What was passed over in reading the input.
        testable: Whether any figure could have been found impossible.
    """

    cells: pd.DataFrame
    runs: int
    compared: bool
    test: TableTest | None
    remarks: tuple[str, ...]
    notes: tuple[str, ...]
    testable: bool = True

    @property
    def impossible(self) -> pd.DataFrame:
        return self.cells[self.cells.verdict == IMPOSSIBLE]

    @property
    def _wrong(self) -> pd.DataFrame:
        return self.cells[self.cells.verdict.isin([IMPOSSIBLE, DIFFERENT])]

    @property
    def sound(self) -> bool:
        """No figure is impossible or differs from its own runs, and no runs reject the table."""
        return self._wrong.empty and not (self.test and self.test.rejected)

    def _by_itself(self) -> str:
        figures, runs = count(len(self.cells), "figure"), count(self.runs, "run")
        runs = runs if (self.cells.runs == self.runs).all() else f"up to {runs}"
        own, wrong = int(self.cells.recomputed.count()), len(self._wrong)
        if differing := int(self._wrong.recomputed.count()):
            more = f", and {wrong - differing} more cannot come from {runs}" * (wrong > differing)
            return f"the table's own runs do not give {differing} of its {figures}{more}"
        if wrong:
            return f"{wrong:,} of the table's {figures} cannot come from {runs}"
        if own:
            share = "all" if own == len(self.cells) else f"{own:,}"
            rest = ", and no other is impossible" * (own < len(self.cells))
            return f"these runs give {share} of the table's {figures} to the printed digits{rest}"
        if self.testable:
            return f"{runs} can give the table's {figures}"
        return f"nothing in the table's {figures} could have failed by itself"

    @property
    def answer(self) -> str:
        """In one sentence."""
        word, alone, test = "Sound" if self.sound else "Not sound", self._by_itself(), self.test
        if test:
            link = "and" if self._wrong.empty != test.rejected else "but"
            verb = "reject" if test.rejected else "do not reject"
            close = not test.firm and _NEAR[0] < test.p_value < _NEAR[1]
            word += ", but borderline" * (close and self._wrong.empty)
            firmness = f", {judge.FIRM}" if test.firm else f", {judge.BORDERLINE}" * close
            return (
                f"{word}: {alone}, {link} these runs {verb} it, with {test.outside} of "
                f"{count(test.cells, 'figure')} outside their range where chance would put "
                f"{test.expected} ({p_is(test.p_value)}{firmness})."
            )
        if self.cells.recomputed.count() or (self.testable and not self.compared):
            return f"{word}: {alone}."
        if not self.compared:
            return f"Undecided: {alone}; give --lower-bound (0 for errors) or --against runs."
        left = self.cells[self.cells.verdict != IMPOSSIBLE].statistic.isin(SCORED).any()
        cause = "too few runs are comparable" if left else "it has no best, mean, median or worst"
        word = "Undecided" if self.sound else word
        return f"{word}: {alone}, but {cause} to tell whether these runs could have given it."

    def __str__(self) -> str:
        parts = [self.answer]
        wrong = self._wrong[["problem", "statistic", "published", "reason"]].to_numpy().tolist()
        outside = self.cells[self.cells.verdict.isin([BETTER, WORSE])].itertuples()
        furthest = [row for _, row in sorted(map(_outside, outside), key=lambda own: -own[0])]
        most = SHOWN // 2 if wrong and furthest else SHOWN
        if wrong:
            parts.append(_findings("These figures cannot be right:", wrong, most))
        if furthest:
            title = "These figures lie outside their 95 % prediction interval, the furthest first:"
            parts.append(_findings(title, furthest, most))
        left_out = self.test and (wrong or (self.cells.statistic == "std").any())
        scope = ["The test of the whole table counts no deviation or impossible figure."]
        return "\n\n".join([*parts, "\n".join([*self.remarks, *scope * bool(left_out)])])
