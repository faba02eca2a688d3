"""A file of any format, or a data frame, is loaded as a `Grid`."""

from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from feasopt.check.reading.formats import separators, workbook
from feasopt.check.reading.formats.encoding import decode
from feasopt.check.reading.formats.grid import (
    SAMPLE_ROWS,
    WIDEST_CELL,
    Expected,
    FormatError,
    Grid,
    NumberedRows,
)
from feasopt.input_errors import InputError

Source: TypeAlias = pd.DataFrame | str | Path
FRAME_HEADER = 0  # the line number of the labels of a data frame's columns
_CELLS_PER_MEGABYTE = 110_000  # the limit of a data frame or a workbook


def _frame_cell_text(cell: Any) -> str:
    """Write a cell of a data frame. A float shows only the digits that it needs, so 15.0 is 15."""
    return cell if isinstance(cell, str) else str(cell).removesuffix(".0")


def _frame_rows(frame: pd.DataFrame, expected: Expected) -> NumberedRows:
    """Give the labels of a data frame's columns, and then its rows with their index."""
    if frame.size > (limit := expected.megabytes * _CELLS_PER_MEGABYTE):
        raise InputError(f"{expected.noun} has more cells than the limit of {limit:,}")
    if frame.index.name or not pd.api.types.is_integer_dtype(frame.index):
        names = [name or "" for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    for level in range(frame.columns.nlevels):
        labels = map(str, frame.columns.get_level_values(level))
        yield FRAME_HEADER, ["" if label.startswith("Unnamed: ") else label for label in labels]
    columns = (
        [
            "" if missing else _frame_cell_text(cell)
            for cell, missing in zip(column.to_numpy(), column.isna(), strict=True)
        ]
        for _, column in frame.items()
    )
    yield from enumerate(map(list, zip(*columns, strict=True)), 1)


def _workbook_rows(raw: bytes, grid: Grid, expected: Expected) -> NumberedRows:
    """Give the rows of the first visible sheet that fits, and note in the grid what is left."""
    most_cells = expected.megabytes * _CELLS_PER_MEGABYTE
    sheets = workbook.visible_sheets(raw, grid.name, expected.digits_as_shown, most_cells)
    fitting = [title for title, rows in sheets.items() if expected.fits(rows[:SAMPLE_ROWS])]
    chosen = next(iter(fitting or sheets), "")
    if len(sheets) > 1:
        grid.notes.append(f"{grid.name}: of {len(sheets)} sheets, only {chosen!r} was read")
        grid.unread += [f"sheet {title!r}" for title in fitting[1:]]
    return enumerate(sheets.get(chosen, []), 1)


def _file_rows(grid: Grid, expected: Expected, encoding: str | None) -> NumberedRows:
    """Give the rows of the file that the grid names, whether it is a workbook or text."""
    limit = expected.megabytes * 10**6
    try:
        with Path(grid.name).open("rb") as file:
            raw = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{grid.name}: {error.strerror}") from None
    if len(raw) > limit:
        raise InputError(
            f"{grid.name} is larger than the limit of {expected.megabytes} MB for {expected.noun}"
        )
    if raw.startswith(b"PK\x03\x04"):
        grid.line_noun = "row"
        return _workbook_rows(raw, grid, expected)
    text = decode(raw, grid.name, encoding, grid.notes)
    return separators.split_rows(text.replace("\0", ""), expected)


def load_grid(source: Source, expected: Expected, encoding: str | None) -> Grid:
    """Read a file or a data frame into rows of text, or refuse it with the cause."""
    try:
        if isinstance(source, pd.DataFrame):
            grid = Grid(expected.noun, expected.example, "row")
            rows = _frame_rows(source, expected)
        else:
            grid = Grid(str(source), expected.example)
            rows = _file_rows(grid, expected, encoding)
        for line, cells in rows:
            if max(map(len, cells), default=0) > WIDEST_CELL:
                raise FormatError(f"line {line} has a cell of more than {WIDEST_CELL:,} characters")
            if any(cells := [cell.strip() for cell in cells]):
                grid.rows.append(cells)
                grid.line_numbers.append(line)
    except FormatError as error:
        raise InputError(f"{grid.name}: {error}") from None
    if not grid.rows:
        raise InputError(f"{grid.name} is empty")
    return grid
