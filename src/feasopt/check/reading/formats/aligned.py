"""Text whose columns are lined up with spaces, so that a cell's place in its line has a meaning."""

import re
from bisect import bisect
from itertools import pairwise
from typing import NamedTuple

from feasopt.check.reading import headings, numbers
from feasopt.check.reading.formats.grid import NumberedRows


class _Cell(NamedTuple):
    """A piece of a line, with the positions of its first character and of the one after it."""

    text: str
    start: int
    end: int


def _cells(line: str) -> list[_Cell]:
    """Split a line wherever two spaces or a tab stand."""
    return [_Cell(found[0], *found.span()) for found in re.finditer(r"\S+(?:[^\S\t]\S+)*", line)]


def _body_lines(lines: list[list[_Cell]]) -> list[int]:
    """Find the lines of figures, and the lines of other digits, such as `0,0,1`, among them."""
    body: list[int] = []
    for k, line in enumerate(lines):
        texts = [cell.text for cell in line]
        has_digits = body and any(re.fullmatch(r"[\d,()\[\] ]+", text) for text in texts)
        if len(line) > 1 and (has_digits or numbers.any_figures(texts)):
            body.append(k)
    return body


def _split_crowded_cells(line: list[_Cell], fullest_line: list[_Cell]) -> list[_Cell]:
    """Split a cell such as `Median 8.47` if the fullest line has two cells in its place."""
    gaps = [range(left.end, right.start) for left, right in pairwise(fullest_line)]
    cells = []
    for cell in line:
        for space in [cell.start + found.start() for found in re.finditer(" ", cell.text)]:
            before, after = cell.text[: space - cell.start], cell.text[space - cell.start + 1 :]
            spans_gap = any(
                space in gap and cell.start < gap.start and gap.stop < cell.end for gap in gaps
            )
            if spans_gap and numbers.holds_figures(after) and not numbers.holds_figures(cell.text):
                cells.append(_Cell(before, cell.start, space))
                cell = _Cell(after, space + 1, cell.end)
        cells.append(cell)
    return cells


def _columns(body: list[list[_Cell]]) -> list[list[_Cell]]:
    """Gather the cells that stand above each other, from left to right."""
    columns: list[list[_Cell]] = []
    end = -1
    for cell in sorted((cell for line in body for cell in line), key=lambda cell: cell.start):
        if cell.start > end:
            columns.append([])
        columns[-1].append(cell)
        end = max(end, cell.end)
    return columns


def _column_borders(body: list[list[_Cell]], most_cells: int) -> list[float]:
    """Find the middle of each gap between columns. There are none if the lines are ragged."""
    columns = _columns(body)
    figures = [sum(numbers.holds_figures(cell.text) for cell in column) for column in columns]
    # The labels on the left may be staggered, but from the figures on the columns must be few.
    labels = next((k for k, count in enumerate(figures) if count > max(figures) / 2), 0)
    if len(columns) - labels + min(labels, 1) > most_cells:
        return []
    return [
        (max(cell.end for cell in left) + right[0].start) / 2 for left, right in pairwise(columns)
    ]


def _placed(line: list[_Cell], borders: list[float]) -> list[str] | None:
    """Put each cell in the column that holds its middle, or give None if two would share one."""
    texts = {bisect(borders, (cell.start + cell.end) / 2): cell.text for cell in line}
    if len(texts) < len(line):
        return None
    return [texts.get(column, "") for column in range(len(borders) + 1)]


def _split_crowded_headings(line: list[_Cell]) -> list[_Cell]:
    """Split each cell, such as `Best Median`, whose words are all statistics."""
    cells = []
    for cell in line:
        words = [
            _Cell(found[0], cell.start + found.start(), cell.start + found.end())
            for found in re.finditer(r"\S+", cell.text)
        ]
        are_statistics = all(headings.is_plain_statistic(word.text) for word in words)
        cells += words if are_statistics and not headings.statistics(cell.text).names else [cell]
    return cells


def _wrapped_words(lines: list[list[_Cell]], body: list[int]) -> set[int]:
    """Find the lines above the figures that hold only a piece of one heading, such as `Rate`."""
    alone = [k for k in range(body[-1]) if len(lines[k]) == 1]
    has_sections = any(k > body[0] for k in alone)
    return {
        k
        for k in alone
        if k < body[0] and not headings.is_caption(text := lines[k][0].text)
        if headings.has_only_heading_words(text) or not (has_sections or " " in text)
    }


def aligned_rows(text: str) -> NumberedRows:
    """Split text where two spaces stand. If some lines have fewer cells, place them by position.

    This gives no rows if such lines are not aligned.
    """
    lines = [_cells(line) for line in text.split("\n")]
    as_split = list(enumerate(([cell.text for cell in line] for line in lines), 1))
    widths = {len(line) for line in lines if len(line) > 1}
    unplaced = as_split if len(widths) < 2 else []
    body = _body_lines(lines)
    if "\t" in text or not body:
        return unplaced
    wrapped, in_body = _wrapped_words(lines, body), set(body)
    if len(widths) < 2 and not wrapped:
        return as_split
    fullest = max((lines[k] for k in body), key=len)
    for k in body:
        if len(lines[k]) < len(fullest):
            lines[k] = _split_crowded_cells(lines[k], fullest)
    if not (borders := _column_borders([lines[k] for k in body], max(widths))):
        return unplaced
    rows = []
    for k, line in enumerate(lines):
        cells = None
        if k in in_body:
            if (cells := _placed(line, borders)) is None:
                return unplaced
        elif len(line) > 1 or k in wrapped:
            cells = _placed(_split_crowded_headings(line), borders) or _placed(line, borders)
        rows.append((k + 1, cells or [cell.text for cell in line]))
    return rows
