"""What a table prints, once its layout is understood."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from feasopt.check.reading.headings import Role
from feasopt.check.wording import short_list


class SideColumn(NamedTuple):
    """A column beside the statistics: a count of runs, a violation, or one that is unknown."""

    role: Role
    heading: str
    name: str  # what messages call it: its heading in quotes, or else its place


@dataclass
class PrintedRow:
    """What a table prints for one algorithm on one problem."""

    problem: str
    algorithm: str  # or the budget; empty unless the table names any
    place: str  # the file and the line
    label: str = ""  # the problem, with whatever tells it from the other rows
    # By statistic. `min` and `max` may stand for the best and the worst.
    figures: dict[str, Decimal] = field(default_factory=dict)
    violated_constraints: dict[str, int] = field(default_factory=dict)  # the 2 of `1.5(2)`
    side_cells: dict[SideColumn, str] = field(default_factory=dict)


@dataclass
class PrintedTable:
    """The rows of a table, and what a reader should know of how they were found."""

    rows: list[PrintedRow] = field(default_factory=list)
    compares: str = "algorithm"  # or "budget": what tells apart the rows of one problem
    statistics_are_rows: bool = False
    remarks: list[str] = field(default_factory=list)  # on what was assumed
    notes: list[str] = field(default_factory=list)  # on what was passed over
    unread: list[str] = field(default_factory=list)  # columns, lines and sheets, by name

    def add_unread_columns(self, file: str, names: list[str]) -> None:
        """Record columns that were not understood, for the answer and for the notes."""
        if names:
            self.unread += names
            self.notes.append(f"{file}: not read as a statistic: {short_list(names, 8)}")
