"""The rows of one table, turned if need be so that its statistics run along a header."""

from dataclasses import dataclass

from feasopt.check.reading import headings, numbers
from feasopt.check.reading.formats.grid import Grid
from feasopt.check.reading.layout import recognising
from feasopt.check.reading.layout.recognising import LABEL_COLUMNS, Cells, only_cell, transposed
from feasopt.check.reading.markup import one_line
from feasopt.input_errors import InputError

COLUMNS_REMEDY = "say what each column is with --columns, as in problem,best,-,mean,std"
SECOND_TABLE = "a second table starts here, so the file holds two; check one at a time"
_LINES_ABOVE_HEADER = 2  # that may belong to it


@dataclass
class UprightTable:
    """A rectangle of cells with a column per statistic, and the way back to the grid's rows."""

    grid: Grid
    grid_rows: list[int]  # the rows of the grid that it was made from
    is_turned: bool

    def __post_init__(self) -> None:
        columns = transposed([self.grid.rows[k] for k in self.grid_rows])
        self.rows = columns if self.is_turned else transposed(columns)

    def grid_row(self, row: int, column: int) -> int:
        """Give the row of the grid that holds a cell."""
        return self.grid_rows[column if self.is_turned else row]

    def place(self, row: int, column: int) -> str:
        """Name the file and the line that hold a cell."""
        return self.grid.place(self.grid_row(row, column))

    def column_place(self, column: int) -> str:
        """Say where a column stands in the file: "column 3", or "line 3" if it was turned."""
        return self.grid.line(self.grid_rows[column]) if self.is_turned else f"column {column + 1}"

    def header_refusal(self, row: int, column: int, cause: str) -> InputError:
        """Make an error about a heading, which also points to --columns."""
        return self.grid.refusal(self.grid_row(row, column), f"{cause}, or {COLUMNS_REMEDY}")


def _meanings(header: Cells) -> list[object]:
    """Give what each heading means, so that two headers can be compared."""
    return [(headings.statistics(cell).names, headings.count_role(cell)) for cell in header if cell]


def _refuse_second_header(grid: Grid, top: int) -> None:
    """Refuse a grid in which figures part its header from another one with other columns."""
    rows = grid.rows
    with_figures = [k for k, row in enumerate(rows) if numbers.any_figures(row)]
    own_lines = rows[max(top - _LINES_ABOVE_HEADER, 0) : top + 1] + rows[top + 1 : top + 2]
    for k in (k - 1 for k in with_figures if k and not numbers.any_figures(rows[k - 1])):
        plain = sum(map(headings.is_plain_statistic, rows[k]))
        is_header = plain and not only_cell(rows[k]) and 2 * plain >= min(len(rows[k]), 4)
        if not is_header or _meanings(rows[k]) == _meanings(rows[top]):
            continue
        if k > top and rows[k] in own_lines:
            continue
        if any(min(k, top) < between < max(k, top) for between in with_figures):
            raise grid.refusal(max(k, top), SECOND_TABLE)


def _rows_under_header(grid: Grid) -> tuple[int, list[int]]:
    """Find the header and the rows of a table whose statistics are columns."""
    rows = grid.rows
    if (top := recognising.find_header(rows)) is None:
        first = next((k for k, row in enumerate(rows) if numbers.any_figures(row)), 0)
        cause = "no header names a best, median, mean, worst or standard deviation"
        raise grid.refusal(max(first - 1, 0), f"{cause}; add one, or {COLUMNS_REMEDY}")
    _refuse_second_header(grid, top)
    body = [row for row in rows[top + 1 :] if numbers.any_figures(row)]
    if headings.statistics(rows[top][0]).names and all(
        len(row) == len(rows[top]) + 1 and not numbers.is_figure(row[0]) for row in body
    ):
        rows[top].insert(0, "")  # the names have no heading
    return top, list(range(max(top - _LINES_ABOVE_HEADER, 0), len(rows)))


def _without_repeated_header(grid: Grid, top: int, below: list[int]) -> list[int]:
    """Drop the rows that repeat the names above the figures, and refuse a row of other names."""
    header, kept = grid.rows[top], []
    for k in below:
        row = grid.rows[k]
        names = [cell for cell in row[1:] if cell]
        are_names = all(cell[0].isalpha() and not numbers.is_result(cell) for cell in names)
        is_corner = row[0] == header[0] or len(row) + 1 == len(header)
        has_figures_below = k < below[-1] and numbers.any_figures(grid.rows[k + 1])
        if row == header:
            continue
        if are_names and is_corner and has_figures_below and len({*names}) == len(names) > 1:
            raise grid.refusal(k, SECOND_TABLE)
        kept.append(k)
    return kept


def _rows_beside_labels(grid: Grid) -> tuple[int, list[int]]:
    """Find the row of names and the other rows of a table whose statistics are rows."""
    rows = grid.rows
    first = next(
        k
        for k, row in enumerate(rows)
        if numbers.any_figures(row) and recognising.header_score(row[:LABEL_COLUMNS]).statistics
    )
    size = len(rows[first])
    above = [k for k in range(first) if any(rows[k][1:]) and len(rows[k]) >= size - 1]
    above = [k for k in above if not any(rows[k][size:])] or above  # a title has more words
    for k in above:
        if len(rows[k]) < size:
            rows[k].insert(0, "")
    below = [
        k
        for k in range(first, len(rows))
        if any(rows[k][1:])
        if len(rows[k]) <= size or any(map(headings.is_understood, rows[k][:LABEL_COLUMNS]))
    ]
    if not above:
        return first, below
    return above[0], above + _without_repeated_header(grid, above[-1], below)


def upright(grid: Grid) -> UprightTable:
    """Find a grid's table. A row with more or fewer cells than the header is refused."""
    rows, is_turned = grid.rows, recognising.statistics_are_rows(grid.rows)
    top, kept = _rows_beside_labels(grid) if is_turned else _rows_under_header(grid)
    kept = [k for k in kept if k <= top or not headings.is_caption(rows[k][0])]
    width = max(k for k, cell in enumerate(rows[top], 1) if cell)
    for k in kept:
        is_uneven = len(rows[k]) < width or any(rows[k][len(rows[top]) :])
        has_counts = is_turned and any(map(numbers.FRACTION.fullmatch, rows[k]))
        if is_uneven and k > top and (has_counts or numbers.any_figures(rows[k])):
            raise grid.refusal(
                k,
                f"the row of {one_line(rows[k][0])!r} has {len(rows[k])} cells, but the header has "
                f"{len(rows[top])}; write a dash for no result, and quote a cell that holds the "
                f"separator; if the header is at fault, {COLUMNS_REMEDY}",
            )
    return UprightTable(grid, kept, is_turned)
