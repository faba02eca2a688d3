"""Unusual ways to label the statistics are rewritten, in the grid, as the usual ones."""

from collections.abc import Callable, Sequence
from itertools import zip_longest

from feasopt.check.reading import headings, numbers
from feasopt.check.reading.formats.grid import Grid
from feasopt.check.reading.layout import recognising
from feasopt.check.reading.layout.recognising import LABEL_COLUMNS, Cells, only_cell


def _statistics_of_ordinals(labels: Cells, runs: int) -> dict[str, str]:
    """Give the statistic that each label such as "13th" stands for, if they span all the runs."""
    ranks = {label: rank for label in labels if (rank := headings.ordinal(label))}
    if not ranks or min(ranks.values()) != 1 or max(ranks.values()) != runs:
        return {}
    named = {name for label in labels for name in headings.statistics(label).names}
    if named & {"best", "worst", "min", "max"}:
        return {}
    statistics = {runs: "worst", 1: "best"}
    if runs % 2 and "median" not in named:  # of an even number, no one run is the median
        statistics.setdefault((runs + 1) // 2, "median")
    return {label: statistics[rank] for label, rank in ranks.items() if rank in statistics}


def name_ordinals(grid: Grid, runs: int) -> list[str]:
    """Rewrite 1st, 13th and 25th of 25 runs as best, median and worst, and give a remark on it."""
    headers = [row for row in grid.rows if not numbers.any_figures(row)]
    meanings: dict[str, str] = {}
    for row in headers:
        meanings |= _statistics_of_ordinals(row, runs)
    relabelled = headers
    if not meanings and not recognising.statistics_across(grid.rows):
        labels = [label for row in grid.rows for label in row[:LABEL_COLUMNS]]
        meanings, relabelled = _statistics_of_ordinals(labels, runs), grid.rows
    if not meanings:
        return []
    for row in relabelled:
        row[:] = [meanings.get(cell, cell) for cell in row]
    said = ", ".join(f"{label} as the {name}" for label, name in meanings.items())
    return [f"Ranks were read as statistics: {said}."]


def _symbol_position(row: Cells, is_symbol: Callable[[str], bool]) -> int | None:
    """Find the label `f`, or else the label `v`, that stands before a row's results."""
    for k, cell in enumerate(row[: min(LABEL_COLUMNS, len(row) - 1)]):
        if cell and not numbers.holds_figures(cell) and is_symbol(cell):
            return k if numbers.any_figures(row[k + 1 :]) else None
    return None


def _take_statistic(rows: Sequence[list[str]]) -> str:
    """Remove the first label that names a statistic from these rows, and give it."""
    for row in rows:
        for k, cell in enumerate(row if only_cell(row) else row[:LABEL_COLUMNS]):
            if headings.is_plain_statistic(cell):
                row[k] = ""
                return cell
    return ""


def _align_labels(rows: list[list[str]], results: int) -> None:
    """Drop the empty labels before each row's results, and pad all rows to the same length."""
    full = [row for row in rows if len(row) >= results and any(row[-results:])]
    full = [row for row in full if len(row) > results or not numbers.any_figures(row)]
    labels = [[cell for cell in row[:-results] if cell] for row in full]
    width = max(len(own) for row, own in zip(full, labels, strict=True) if numbers.any_figures(row))
    for row, own in zip(full, labels, strict=True):
        padding = [""] * (width - len(own))
        own = padding + own if numbers.any_figures(row) else (own + padding)[:width]
        row[:-results] = own


def name_objective_and_violation_rows(grid: Grid) -> None:
    """Where each statistic has a row `f` and a row `v`, label them "Best" and "Best violation".

    The statistic may stand in either row, or in a line of its own between or above them.
    """
    rows, results = grid.rows, 0
    for k, row in enumerate(rows[:-1]):
        if (objective := _symbol_position(row, headings.is_objective_symbol)) is None:
            continue
        last = min(k + 2 if only_cell(rows[k + 1]) else k + 1, len(rows) - 1)
        if (violation := _symbol_position(rows[last], headings.is_violation_symbol)) is None:
            continue
        above = [rows[k - 1]] if k and only_cell(rows[k - 1]) else []
        if statistic := _take_statistic([*rows[k : last + 1], *above]):
            row[objective], rows[last][violation] = statistic, f"{statistic} violation"
            results = len(row) - objective - 1
    if results:
        _align_labels(rows, results)
        grid.keep([k for k, row in enumerate(rows) if any(row)])


def move_block_titles_into_a_column(grid: Grid) -> None:
    """Where statistics are rows, move each block's title into a new first column."""
    rows = grid.rows
    labelled = {
        k: names
        for k, row in enumerate(rows)
        if numbers.any_figures(row)
        if (names := {headings.statistics(cell).names for cell in row[:LABEL_COLUMNS]} - {()})
    }
    starts = [k for k, names in labelled.items() if names == labelled[min(labelled)]]
    titles = {k: only_cell(rows[k - 1]) if k else "" for k in starts}
    if len(starts) < 2 or not all(titles.values()):
        return
    for k, row in enumerate(rows):
        if not only_cell(row):
            is_corner = k < starts[0] and headings.names_budgets(row[0])
            row.insert(1 if is_corner else 0, titles.get(k, ""))
    grid.keep([k for k in range(len(rows)) if k + 1 not in titles])


def join_columns_of_budgets(grid: Grid) -> None:
    """Where statistics are rows, join the staggered labels under a heading such as "FES"."""
    labelled = (row[:LABEL_COLUMNS] for row in grid.rows if numbers.any_figures(row))
    places = (
        k for row in labelled for k, cell in enumerate(row) if headings.is_plain_statistic(cell)
    )
    if (width := min(places, default=0)) < 2:
        return
    rows = [row for row in grid.rows if len(row) > width + 1]
    corners = (row[:width] for row in rows if not numbers.any_figures(row))
    if any(headings.names_budgets(only_cell(corner)) for corner in corners):
        for row in rows:
            row[:width] = [" ".join(filter(None, row[:width]))]


def add_header_of_pairs(grid: Grid) -> list[str]:
    """Head cells such as `1.2 ± 0.3` with "Mean ± SD" if no statistic is named; give a remark."""
    rows = grid.rows
    are_pairs = [
        [bool(numbers.split_pair(cell) and not numbers.split_violations(cell)) for cell in row]
        for row in rows
    ]
    first = next((k for k, row in enumerate(are_pairs) if any(row[1:])), 0)
    above = [cell for row in rows[:first] if not only_cell(row) for cell in row]
    if not above or any(headings.statistics(cell).names for cell in above):
        return []
    if recognising.statistics_are_rows(rows):
        return []
    while first > 1 and all(map(numbers.means_no_result, rows[first - 1][1:])):
        first -= 1
    holds_pairs = [any(column) for column in zip_longest(*are_pairs[first:])]
    names = [""] * (len(holds_pairs) - len(rows[first - 1])) + rows[first - 1]
    header = ["Mean ± SD" if pairs else name for pairs, name in zip_longest(holds_pairs, names)]
    rows[first - 1 : first] = names, header
    grid.line_numbers.insert(first, grid.line_numbers[first - 1])
    return ["A cell with two figures was read as a mean and a standard deviation."]


def relabel(grid: Grid, runs: int) -> list[str]:
    """Rewrite every unusual label in the grid, and give remarks on what that assumed."""
    remarks = name_ordinals(grid, runs)
    name_objective_and_violation_rows(grid)
    if recognising.statistics_are_rows(grid.rows):
        join_columns_of_budgets(grid)
        move_block_titles_into_a_column(grid)
    return remarks + add_header_of_pairs(grid)
