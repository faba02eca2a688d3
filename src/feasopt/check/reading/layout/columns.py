"""What each column of a table holds, and which algorithm, budget or problem it belongs to."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from feasopt.check.reading import headings
from feasopt.check.reading.headings import Role
from feasopt.check.reading.layout.recognising import Cells
from feasopt.check.reading.markup import one_line


class Column(NamedTuple):
    """One column of an upright table."""

    position: int
    role: Role
    heading: str
    statistics: tuple[str, ...] = ()  # one, or the two of "Mean ± SD"
    group: str = ""  # tells apart the columns of one statistic, as an algorithm's name does


@dataclass
class Header:
    """The meaning of an upright table's columns, and the rows that gave it."""

    columns: list[Column]
    first_body_row: int
    rows: list[list[str]] = field(default_factory=list)  # as printed; a long table repeats them
    group_row: int | None = None  # the row that names the groups
    group_heading: str = ""  # what stands in the corner of that row, such as "Algorithm"
    is_stated: bool = False  # by the user, so that no column's role is guessed


def statistic_columns(header: Cells) -> list[Column]:
    """Find the columns of statistics. Headings with further words count if they form a set."""
    columns = [
        Column(k, Role.STATISTIC, heading, *headings.statistics(heading))
        for k, heading in enumerate(header)
        if headings.statistics(heading).names
    ]
    sizes = Counter(column.group for column in columns for _ in column.statistics)
    groups = {group for group, size in sizes.items() if size > 1 or len(sizes) == 1}
    if sizes[""] > 1 or not groups:
        groups = {""}
    elif len(groups) == 1:  # in "Best gap, Mean gap, SD", the last is of the same quantity
        columns = [
            own._replace(group=own.group or min(groups)) if own.statistics == ("std",) else own
            for own in columns
        ]
    columns = [column for column in columns if column.group in groups]
    return columns if len(groups) > 1 else [column._replace(group="") for column in columns]


def first_repetition(columns: Sequence[Column]) -> tuple[Column, Column, str] | None:
    """Find two columns of one group that hold the same statistic, and give its name with them."""
    seen: dict[tuple[str, str], Column] = {}
    for column in columns:
        for name in column.statistics:
            if (earlier := seen.setdefault((name, column.group), column)) is not column:
                return earlier, column, name
    return None


def _blocks(columns: Sequence[Column]) -> list[list[Column]]:
    """Split the columns wherever a statistic comes round again."""
    blocks: list[list[Column]] = []
    for column in columns:
        if not blocks or any(column.statistics == own.statistics for own in blocks[-1]):
            blocks.append([])
        blocks[-1].append(column)
    return blocks


def _possible_block_names(
    blocks: list[list[Column]], row: Cells, may_be_in_pieces: bool
) -> Iterator[list[str]]:
    """Give each way to find the names of the blocks in a row, the likeliest first."""
    at_own_columns = [{one_line(row[own.position]) for own in block} - {""} for block in blocks]
    if all(len(names) == 1 for names in at_own_columns):
        yield [min(names) for names in at_own_columns]
    # The names may stand elsewhere, but in the same order.
    start = max(blocks[0][0].position, 1)
    before = [cell for cell in row[:start] if not headings.is_corner(cell)]
    yield [one_line(cell) for cell in [*before, *row[start:]] if cell]
    if may_be_in_pieces:
        borders = pairwise([*(block[0].position for block in blocks), len(row)])
        yield [name for start, end in borders if (name := one_line(" ".join(row[start:end])))]


def grouped_by(
    columns: Sequence[Column], row: Cells, may_be_in_pieces: bool = False
) -> list[Column] | None:
    """Name each column's group from a row that has a label per column, or one per block of them.

    With `may_be_in_pieces`, a label may be spread along its block. This gives None if the labels
    do not tell apart the columns of each statistic.
    """
    if all(row[column.position] for column in columns):
        grouped = [column._replace(group=one_line(row[column.position])) for column in columns]
        if not first_repetition(grouped):
            return grouped
        if not may_be_in_pieces:
            return None
    blocks = _blocks(columns)
    for names in _possible_block_names(blocks, row, may_be_in_pieces):
        if len(names) == len(blocks):
            pairs = zip(names, blocks, strict=True)
            grouped = [column._replace(group=name) for name, block in pairs for column in block]
            if not first_repetition(grouped):
                return grouped
    return None
