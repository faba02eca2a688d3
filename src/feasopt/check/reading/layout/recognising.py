"""Where the header of a grid is, and whether its statistics are columns or rows."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from feasopt.check.reading import headings, numbers

Cells = Sequence[str]
LABEL_COLUMNS = 4  # where statistics are rows, their labels stand within this many columns


class HeaderScore(NamedTuple):
    """How much a row of cells looks like a header. Greater is better."""

    statistics: int  # how many it names
    plain_share: float  # of its cells, which name a statistic and nothing else


def header_score(cells: Cells) -> HeaderScore:
    """Score a row as a header. A title, which has only one cell, scores nothing."""
    texts = [cell for cell in cells if cell]
    plain = sum(map(headings.is_plain_statistic, texts))
    if len(texts) < 2 and (len(cells) < 2 or not plain):
        return HeaderScore(0, 0)
    names = {name for text in texts for name in headings.statistics(text).names}
    return HeaderScore(len(names), plain / len(texts))


def find_header(rows: Sequence[Cells]) -> int | None:
    """Give the position of the row that is most like a header, or None if no row is."""
    scores = [header_score(row) for row in rows]
    best = max(scores, default=HeaderScore(0, 0))
    return scores.index(best) if best.statistics else None


def transposed(rows: Sequence[Cells]) -> list[list[str]]:
    """Turn rows into columns, and pad the short ones with empty cells."""
    return list(map(list, zip_longest(*rows, fillvalue="")))


def only_cell(row: Cells) -> str:
    """Give the text of a row that has just one, such as a title. Any other row gives ""."""
    texts = [cell for cell in row if cell]
    return texts[0] if len(texts) == 1 else ""


def statistics_across(rows: Sequence[Cells]) -> int:
    """Count the statistics that the best header names, among the rows without figures."""
    headers = (row for row in rows if not numbers.any_figures(row[1:]))
    return max((header_score(row).statistics for row in headers), default=0)


def statistics_down(rows: Sequence[Cells]) -> int:
    """Count the statistics that one column of labels names, beside rows of figures."""
    columns = transposed([row[:LABEL_COLUMNS] for row in rows if numbers.any_figures(row)])
    if statistics_across(rows):  # then a name such as Max-Cut is that of a problem
        columns = [list(filter(headings.is_plain_statistic, column)) for column in columns]
    return max((header_score(["", *column]).statistics for column in columns), default=0)


def statistics_are_rows(rows: Sequence[Cells]) -> bool:
    """Tell whether more statistics are named down the side of a grid than across its top."""
    return statistics_down(rows) > statistics_across(rows)
