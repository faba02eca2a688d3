"""Text as it is pasted from a PDF: single spaces part the cells, and empty cells are lost."""

import re

from feasopt.check.reading import headings, numbers
from feasopt.check.reading.formats.grid import NumberedRows

_STARTS_A_HEADING = {"st", "stand", "standard", "sample", "runs", "function", "f"}
_ENDS_A_HEADING = {"known", "time", "rank", "rate", "perf", "performance"}


def _continues_cell(cell: str, word: str) -> bool:
    """Tell whether a word belongs to the cell before it, as in "St. Dev." or `1 × 10^3`."""
    if re.search(r"[±×]$|\d[eE]$|\(\w*$", cell) or re.match(r"[±×(]|[eE][-+−]\d+$", word):
        return True
    if word in ("+", "=", "≈") and numbers.split_pair(cell):
        return True
    if numbers.holds_figures(cell) or not headings.words(word):
        return False
    joined = f"{cell} {word}"
    if word.casefold().rstrip(".") in _ENDS_A_HEADING or headings.may_name_problems(joined):
        return True
    if headings.count_role(cell) and word.casefold() in ("runs", "ratio", "solutions"):
        return True
    if re.fullmatch(r"(number|no\.?|#) (of|(of )?runs)", joined, re.I):
        return True
    if {*headings.words(cell)} & {"st", "stand", "standard", "std"} and word[:3].lower() == "dev":
        return True
    named = headings.statistics(cell)
    is_filler = headings.words(word)[0] in headings.FILLERS - _STARTS_A_HEADING
    return bool(named.names) and headings.statistics(joined) == named and is_filler


def split_at_spaces(line: str) -> list[str]:
    """Split a line into cells at each space that lies within no heading, figure or quotes."""
    cells: list[str] = []
    for word in re.findall(r'"[^"]*"|[^ \t]+' if " " in line else r"\S+", line):
        if cells and _continues_cell(cells[-1], word):
            cells[-1] += f" {word}"
        else:
            cells.append(word.strip('"'))
    return cells


def _labels_a_row(cell: str) -> bool:
    """Tell whether a cell says what the figures of its row are, and so is no part of a name."""
    counts_some_runs = headings.count_role(cell) not in (None, headings.Role.RUNS)
    return headings.is_plain_statistic(cell) or counts_some_runs  # "runs" may end "Failed runs"


def _is_one_label(cells: list[str], next_cells: list[str]) -> bool:
    """Tell whether a line is a name such as "Pressure vessel" or "D = 10", and not a header."""
    if len(cells) > 2 and cells[1] == "=":
        return not numbers.any_figures(cells[:1] + cells[3:])
    too_few_for_a_header = len(cells) < sum(map(numbers.holds_figures, next_cells))
    return too_few_for_a_header and not any(
        numbers.is_value(cell) or _labels_a_row(cell) for cell in cells
    )


def _join_words_of_name(cells: list[str], header_width: int) -> list[str]:
    """Join the first words of a row into one name, if the row has more cells than its header."""
    first_result = next(k for k, cell in enumerate(cells) if numbers.is_value(cell))
    size = len(cells) - header_width + 1
    if not (header_width and 1 < size <= first_result):
        return cells
    if _labels_a_row(cells[size - 1]):
        size -= 1
    return [" ".join(cells[:size]), *cells[size:]]


def _restore_empty_first_cells(rows: list[list[str]]) -> list[list[str]]:
    """Pad the rows that lack a problem's name, where it stands in only one row of its block."""
    widths_with_name = {
        len(row)
        for row in rows
        if len(row) > 2 and _labels_a_row(row[1]) and numbers.holds_figures(row[2])
    }

    def lacks_name(row: list[str]) -> bool:
        if len(row) + 1 not in widths_with_name:
            return False
        has_one_label = not numbers.is_value(row[0]) and numbers.is_value(row[1])
        return has_one_label or _labels_a_row(row[0])

    return [["", *row] if lacks_name(row) else row for row in rows]


def pasted_rows(text: str, width: int = 0) -> NumberedRows:
    """Split text at its spaces, and keep the words of each heading and each name together.

    `width` is the number of columns. If it is 0, the header tells it.
    """
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    split = [split_at_spaces(line) for _, line in lines]
    rows, header_width = [], 0
    for (_, line), cells, next_cells in zip(lines, split, [*split[1:], []], strict=False):
        if headings.is_caption(line) or _is_one_label(cells, next_cells):
            rows.append([line])
        elif any(map(numbers.is_value, cells)):
            rows.append(_join_words_of_name(cells, width or header_width))
        else:
            rows.append(cells)
            if len(cells) > 1:
                header_width = len(cells)
    return list(zip((number for number, _ in lines), _restore_empty_first_cells(rows), strict=True))
