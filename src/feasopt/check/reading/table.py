"""A printed table is read from a file or a data frame, or is refused with the cause."""

import re
from collections.abc import Sequence
from functools import partial

import pandas as pd

from feasopt.check.reading import headings, numbers
from feasopt.check.reading.formats.grid import Expected, Grid
from feasopt.check.reading.formats.loading import FRAME_HEADER, Source, load_grid
from feasopt.check.reading.layout import recognising, relabelling, stated
from feasopt.check.reading.layout.body import read_body
from feasopt.check.reading.layout.columns import Column, Header
from feasopt.check.reading.layout.header import read_header
from feasopt.check.reading.layout.upright import UprightTable, upright
from feasopt.check.reading.printed import PrintedTable
from feasopt.input_errors import InputError

MOST_ROWS = 5000  # of figures; the header, titles and captions are not counted
MOST_CELLS = 20 * MOST_ROWS
_MEGABYTES = 1
_EXAMPLE = "a header such as 'problem,best,mean,worst,std' above rows such as 'F1,1.0,1.5,3.0,0.4'"


def _has_header(rows: list[list[str]], runs: int) -> bool:
    """Tell whether rows that were split in some way name any statistic, across or down."""
    grid = Grid("", "", rows=[list(row) for row in rows], line_numbers=list(range(len(rows))))
    relabelling.relabel(grid, runs)
    rows = [row for row in grid.rows if len(row) > 1]
    return recognising.find_header(rows) is not None or recognising.statistics_are_rows(rows)


def _has_columns(rows: list[list[str]], columns: Sequence[Column]) -> bool:
    """Tell whether rows that were split in some way have the stated columns."""
    return any(stated.fits_columns(row, columns) for row in rows)


def _refuse_if_too_large(grid: Grid) -> None:
    """Refuse more rows or columns of figures than the limit, or too many cells in all."""
    width = max(map(len, grid.rows))
    # A table has no more titles and labels than rows of figures, apart from its header.
    if len(grid.rows) * width <= 2 * MOST_CELLS + 1000:
        counts = [sum(map(numbers.holds_figures, row)) for row in grid.rows]
        height = sum(count > 0 for count in counts)
        fits = height <= MOST_ROWS and width <= MOST_ROWS + recognising.LABEL_COLUMNS
        if fits and max(counts) <= MOST_ROWS and height * min(width, MOST_ROWS) <= MOST_CELLS:
            return
    limit = f"{MOST_ROWS:,} rows or columns and {MOST_CELLS:,} cells"
    raise InputError(f"{grid.name} is larger than the limit of {limit}")


def _refuse_unsplit_rows(grid: Grid) -> None:
    """Refuse a row with another separator than the table's, which would pass for a title."""
    first = next((k for k, row in enumerate(grid.rows) if numbers.any_figures(row)), len(grid.rows))
    for k, (text, *rest) in enumerate(grid.rows[first:], first):
        parts = [] if any(rest) else re.findall(r"[^\s,;|&]+", text)
        if sum(map(numbers.is_figure, parts)) > max(len(parts) / 2, 1):
            raise grid.refusal(k, f"{text[:40]!r} lacks the other rows' separator")


def _refuse_if_it_changes_a_heading(table: UprightTable, header: Header) -> None:
    """Refuse a stray piece of the header that could make a statistic another quantity.

    Pasted text does not show which heading it continues, and "Std error" is no deviation.
    """
    row = header.first_body_row
    for column in (column for column in header.columns if column.statistics):
        for word in " ".join(table.rows[row]).split():
            if not headings.statistics(joined := f"{column.heading} {word}").names:
                cause = (
                    f"{word!r} may continue a heading, and {joined!r} is another quantity; "
                    "put the header on one line"
                )
                raise table.header_refusal(row, 0, cause)


def _unread_lines(table: UprightTable, header: Header) -> list[str]:
    """Name the lines of figures outside the table, and a stray piece of the header."""
    grid, read, start = table.grid, set(table.grid_rows), header.first_body_row
    stray = []
    if not table.is_turned:
        read -= {table.grid_rows[k] for k in range(start - 1) if k != header.group_row}
        if not header.is_stated and headings.has_only_heading_words(" ".join(table.rows[start])):
            _refuse_if_it_changes_a_heading(table, header)
            stray.append(table.grid_rows[start])
    outside = [
        k
        for k, row in enumerate(grid.rows)
        if k not in read and numbers.are_mostly_figures(row) and not headings.is_caption(row[0])
    ]
    return [grid.line(k) for k in sorted(outside + stray)]


def read_table(
    source: Source,
    runs: int,
    columns: str | Sequence[str] | None,
    encoding: str | None,
    decimal: str | None,
) -> PrintedTable:
    """Find the problems, the statistics and the figures of a table of `runs` runs a row.

    `columns` says what each column is. Without it, the headings must tell.
    """
    stated_columns = [] if columns is None else stated.parse_columns(columns)
    fits = partial(_has_header, runs=runs)
    if stated_columns:
        fits = partial(_has_columns, columns=stated_columns)
    expected = Expected("the table", _MEGABYTES, _EXAMPLE, fits, True, len(stated_columns))
    grid = load_grid(source, expected, encoding)
    _refuse_if_too_large(grid)
    _refuse_unsplit_rows(grid)
    printed = PrintedTable(notes=grid.notes, unread=grid.unread)
    if stated_columns:
        labels = grid.line_numbers.count(FRAME_HEADER) if isinstance(source, pd.DataFrame) else 0
        table, header = stated.stated_table(grid, stated_columns, labels)
    else:
        printed.remarks = relabelling.relabel(grid, runs)
        table = upright(grid)
        header = read_header(table)
    printed.statistics_are_rows = table.is_turned
    if not (cells := read_body(table, header, printed)):
        raise grid.refusal(len(grid.rows) - 1, "there is a header, but no figure under it")
    printed.unread += _unread_lines(table, header)

    def refusal(k: int, cause: str) -> InputError:
        row, statistic, grid_row, _ = cells[k]
        return grid.refusal(grid_row, cause, f"{statistic} of {row.problem or 'a problem'}")

    values = numbers.read_figures([cell.text for cell in cells], decimal, refusal)
    for cell, value in zip(cells, values, strict=True):
        cell.row.figures[cell.statistic] = value
    return printed
