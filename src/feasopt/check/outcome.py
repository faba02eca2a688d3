"""What a check found, as data and in words."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from feasopt.analysis.verdicts import judge
from feasopt.analysis.verdicts.judge import BETTER, IMPOSSIBLE, WORSE
from feasopt.analysis.verdicts.ranges import LEVEL
from feasopt.analysis.verdicts.table_test import SCORED, TableTest
from feasopt.check.wording import quantity, short_list
from feasopt.report.markup import p_is
from feasopt.report.text.verdict_words import BORDERLINE_MEANS

POSSIBLE = "possible"  # and not held against runs
RECOMPUTED, DIFFERENT = "recomputed", "not from its runs"
COLUMNS = [
    *("problem", "statistic", "published", "verdict", "reason", "possible_low", "possible_high"),
    *("low", "high", "p_value", "percentile", "leaning", "beyond_runs", "runs", "recomputed"),
]
MOST_FINDINGS = 10  # that a report lists
# Between these p-values, the first words of an answer also warn of a borderline verdict.
_NEAR_THE_LEVEL = LEVEL / 5, LEVEL * 4


def _list_findings(title: str, rows: list[list[str]], most: int) -> str:
    """Lay out the first findings in columns under a title, and count the rest."""
    widths = [min(max(map(len, column)), 40) for column in zip(*rows[:most], strict=True)]
    lines = [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows[:most]]
    if len(rows) > most:
        lines.append(f"  and {len(rows) - most:,} more, which --output cells.csv lists")
    return "\n".join([title, *lines])


def _distance_and_range(cell: Any) -> tuple[float, list[str]]:
    """Give how far a figure lies outside its prediction interval, and its line in the report."""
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


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """What a check found. It prints, and shows in a notebook, as the command's report.

    Attributes:
        cells: A row per printed figure; `docs/check.md` explains the columns.
        runs: How many runs each row of the table summarises.
        compared: Whether there were runs to hold the table against.
        test: That of the whole table, with `p_value` and `rejected`. `rejected_share` is how often
            other seeds would reject it, and it is `firm` unless it is borderline.
            It is None without runs, with the table's own, or if they are too few to tell.
        remarks: What was inferred, and which rows and runs found no partner.
        notes: What was passed over in reading the input.
        testable: Whether any figure could have been found impossible.
        unread: The columns, lines and sheets of the table that were not understood.
    """

    cells: pd.DataFrame
    runs: int
    compared: bool
    test: TableTest | None
    remarks: tuple[str, ...]
    notes: tuple[str, ...]
    testable: bool = True
    unread: tuple[str, ...] = ()

    @property
    def impossible(self) -> pd.DataFrame:
        """The cells whose figure no runs at all can give."""
        return self.cells[self.cells.verdict == IMPOSSIBLE]

    @property
    def _wrong(self) -> pd.DataFrame:
        """The cells whose figure is impossible, or is not what the table's own runs give."""
        return self.cells[self.cells.verdict.isin([IMPOSSIBLE, DIFFERENT])]

    @property
    def sound(self) -> bool:
        """Whether no figure is wrong, and no runs reject the table."""
        return self._wrong.empty and not (self.test and self.test.rejected)

    def _verdict_without_test(self) -> str:
        """Say what the table shows by itself or beside its own runs, as a clause."""
        figures, runs = quantity(len(self.cells), "figure"), quantity(self.runs, "run")
        if (self.cells.runs != self.runs).any():
            runs = f"up to {quantity(max(self.runs, int(self.cells.runs.max())), 'run')}"
        own, wrong = int(self.cells.recomputed.count()), len(self._wrong)
        if differing := int(self._wrong.recomputed.count()):
            clause = f"the table's own runs do not give {differing} of its {figures}"
            if wrong > differing:
                clause += f", and {wrong - differing} more cannot come from {runs}"
            return clause
        if wrong:
            return f"{wrong:,} of the table's {figures} cannot come from {runs}"
        if own:
            share, rest = "all", ""
            if own < len(self.cells):
                share, rest = f"{own:,}", ", and no other is impossible"
            return f"these runs give {share} of the table's {figures} to the printed digits{rest}"
        if self.testable:
            return f"{runs} can give the table's {figures}"
        return f"nothing in the table's {figures} could have failed by itself"

    @property
    def answer(self) -> str:
        """The verdict in one sentence, which also names whatever was left unread."""
        if not self.unread:
            return f"{self._verdict()}."
        verb = "was" if len(self.unread) == 1 else "were"
        return f"{self._verdict()}; {short_list(self.unread, 8)} {verb} not read."

    def _verdict(self) -> str:
        """Say whether the table is sound and why, without a full stop."""
        word, alone, test = (
            "Sound" if self.sound else "Not sound",
            self._verdict_without_test(),
            self.test,
        )
        if test:
            link = "and" if self._wrong.empty != test.rejected else "but"
            verb = "reject" if test.rejected else "do not reject"
            firmness = judge.FIRM if test.firm else judge.BORDERLINE
            is_near = _NEAR_THE_LEVEL[0] < test.p_value < _NEAR_THE_LEVEL[1]
            if is_near and not test.firm and self._wrong.empty:
                word += ", but borderline"
            return (
                f"{word}: {alone}, {link} these runs {verb} it, with {test.outside} of "
                f"{quantity(test.cells, 'figure')} outside their range where chance would put "
                f"{test.expected} ({p_is(test.p_value)}, {firmness})"
            )
        if self.cells.recomputed.count() or (self.testable and not self.compared):
            return f"{word}: {alone}"
        if not self.compared:
            return f"Undecided: {alone}; give --lower-bound (0 for errors) or --against runs"
        left = self.cells[self.cells.verdict != IMPOSSIBLE].statistic.isin(SCORED).any()
        cause = "too few runs are comparable" if left else "it has no best, mean, median or worst"
        word = "Undecided" if self.sound else word
        return f"{word}: {alone}, but {cause} to tell whether these runs could have given it"

    def __str__(self) -> str:
        parts = [self.answer]
        wrong = self._wrong[["problem", "statistic", "published", "reason"]].to_numpy().tolist()
        outside = self.cells[self.cells.verdict.isin([BETTER, WORSE])].itertuples()
        furthest = [
            row for _, row in sorted(map(_distance_and_range, outside), key=lambda own: -own[0])
        ]
        most = MOST_FINDINGS // 2 if wrong and furthest else MOST_FINDINGS
        if wrong:
            parts.append(_list_findings("These figures cannot be right:", wrong, most))
        if furthest:
            title = "These figures lie outside their 95 % prediction interval, the furthest first:"
            parts.append(_list_findings(title, furthest, most))
        remarks = list(self.remarks)
        if self.test and (wrong or (self.cells.statistic == "std").any()):
            remarks.append("The test of the whole table counts no deviation or impossible figure.")
        if self.test and not self.test.firm:
            remarks.append(BORDERLINE_MEANS)
        return "\n\n".join([*parts, "\n".join(remarks)])

    def __repr__(self) -> str:
        return str(self)
