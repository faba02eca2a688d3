"""The rows of text that every format is turned into, and the errors that point into them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from feasopt.check.reading.markup import one_line
from feasopt.input_errors import InputError

NumberedRows = Iterable[tuple[int, list[str]]]  # each row with the line on which it starts
WIDEST_CELL = 1000
SAMPLE_ROWS = 100  # that are looked at to choose a separator or a sheet


class FormatError(Exception):
    """A file breaks the rules of its format. The message lacks only the name of the file."""


class Expected(NamedTuple):
    """What a file is expected to hold: a table, or runs."""

    noun: str  # what messages call it
    megabytes: int
    example: str  # a layout that works, for a message that refuses another
    fits: Callable[[list[list[str]]], bool]  # whether rows that were split in some way look right
    digits_as_shown: bool  # whether a workbook's numbers are read to the digits that it shows
    width: int = 0  # the number of columns, if the user has stated it


@dataclass
class Grid:
    """The rows of a file that are not empty, and where each of them stands."""

    name: str
    example: str
    line_noun: str = "line"  # a workbook and a data frame have "rows"
    rows: list[list[str]] = field(default_factory=list)
    line_numbers: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # on what was passed over in reading it
    unread: list[str] = field(default_factory=list)  # figures left unread, as in "sheet 'B'"

    def keep(self, rows: list[int]) -> None:
        """Drop every row but these."""
        self.rows = [self.rows[k] for k in rows]
        self.line_numbers = [self.line_numbers[k] for k in rows]

    def line(self, row: int) -> str:
        """Say where a row stands in the file, as in "line 3"."""
        return f"{self.line_noun} {self.line_numbers[row]}"

    def place(self, row: int) -> str:
        """Name the file and the line of a row."""
        return f"{self.name}, {self.line(row)}"

    def refusal(self, row: int, cause: str, cell: str = "") -> InputError:
        """Make an error that gives the place, the cause, the row as read and a working layout."""
        place = f"{self.place(row)}, {cell}" if cell else self.place(row)
        shown = one_line(" | ".join(self.rows[row])).strip("| ")
        if len(shown) > 100:
            shown = f"{shown[:99]}…"
        return InputError(
            f"{place}: {cause}. The {self.line_noun} reads {shown!r}. "
            f"A layout that works is {self.example}."
        )
