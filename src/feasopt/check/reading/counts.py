"""What the columns beside the statistics say, or may say, of the number of runs in each row."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from feasopt.check.reading import headings, numbers
from feasopt.check.reading.headings import Role
from feasopt.check.reading.markup import plain
from feasopt.check.reading.printed import PrintedRow, PrintedTable, SideColumn

# The numbers of runs that a rounded rate may stand for, the nearest first.
PossibleCounts = tuple[int, ...]

# The number that starts a cell, as in "4 runs", "(16%)" and "n = 4".
_LEADING_NUMBER = re.compile(r"\W*?(?:\w+ ?= ?)?(\.?\d[\d.,]*+(?:e[-+]?\d+)?+(?: ?%)?)(?!\w)", re.I)


class CountColumn(NamedTuple):
    """A column that is read as counts of runs."""

    name: str  # what messages call it
    counts: list[PossibleCounts]  # for each row; empty where it prints none


class RunCounts(NamedTuple):
    """All that a table says of its runs. Each list has an item for each of its rows."""

    totals: list[int]  # how many runs were made
    totals_name: str  # of the column that gives them, if any
    subsets: dict[str, CountColumn]  # the "feasible" and the "successful" runs
    unread: list[CountColumn]  # each way in which a column that was not understood may count runs


def _cell_counts(text: str, full_scale: int, runs: int) -> PossibleCounts:
    """Give the numbers of runs that a cell fits, if `full_scale` stands for all of them."""
    if fraction := numbers.FRACTION.fullmatch(plain(text)):
        part, whole = map(int, fraction.groups())
        return (part,) if part <= whole == runs else ()
    text = (numbers.split_pair(text) or [text])[0]
    if (figure := numbers.small_value(text)) is None or figure < 0:
        return ()
    if (full_scale := 100 if "%" in text else full_scale) < figure:
        return ()
    exact, unit = float(figure) * runs / full_scale, 0.0
    if 0 < figure < full_scale:
        unit = 10.0 ** min(int(figure.as_tuple().exponent), 0) * runs / full_scale
    least, most = math.ceil(exact - unit / 2 - 1e-9), math.floor(exact + unit * 0.999 + 1e-9)
    if least > most:
        return ()
    return tuple(dict.fromkeys([min(max(round(exact), least), most), least, most]))


def _readings(
    heading: str, texts: Sequence[str], totals: Sequence[int]
) -> Iterator[list[PossibleCounts]]:
    """Read a column as counts, shares and percentages, as far as they fit, the likeliest first."""
    is_rate = {*headings.words(heading)} & headings.RATES
    are_shares = all(re.fullmatch(r"[01][.,]\d+|\D*", text) for text in texts)
    scales = [1, 100, None] if is_rate or are_shares else [None, 1, 100]
    for scale in [100] if "%" in heading else scales:
        pairs = zip(texts, totals, strict=True)
        counts = [_cell_counts(text, scale or runs, runs) for text, runs in pairs]
        if all(own or not text[:1].isdigit() for own, text in zip(counts, texts, strict=True)):
            yield counts


def _whole_number(text: str, most: int) -> int | None:
    """Read a cell such as `4` or `4/30` as a number of runs up to `most`, or else give None."""
    fraction = numbers.FRACTION.fullmatch(plain(text))
    value = numbers.small_value(fraction[1] if fraction else text)
    if value is None or "%" in text or not 0 <= value <= most or value % 1:
        return None
    return int(value)


def _stated_totals(texts: Sequence[str], runs: int, most: int) -> list[int] | None:
    """Read a column of numbers of runs, unless a cell is no such number or all exceed `runs`."""
    stated = {
        text: _whole_number(text, most) for text in texts if not numbers.means_no_result(text)
    }
    if None in stated.values() or min(filter(None, stated.values()), default=most + 1) > runs:
        return None
    return [stated.get(text) or runs for text in texts]


def _possible_counts(
    column: SideColumn, texts: Sequence[str], totals: Sequence[int], most: int
) -> Iterator[list[PossibleCounts]]:
    """Give every way in which a column that was not understood may count each row's runs."""
    if headings.is_never_a_count(column.heading):
        return
    if all(numbers.split_violations(text) or numbers.means_no_result(text) for text in texts):
        # Cells such as 1.5(2) may count violated constraints, and then no run need be feasible.
        yield [(0,) if numbers.split_violations(text) else () for text in texts]
    if any(numbers.is_figure(text) and plain(text).startswith("-") for text in texts):
        return
    matches = (
        numbers.FRACTION.search(text) or _LEADING_NUMBER.match(text) for text in map(plain, texts)
    )
    texts = [found[1] if found else "" for found in matches]
    for counts in _readings(column.heading.replace("%", ""), texts, totals):
        if any(map(any, counts)):
            yield counts
        # It may count the runs that failed, but hardly all of them unless some row has none.
        least = 0 if (0,) in counts else 1
        pairs = zip(counts, totals, strict=True)
        yield [tuple(runs - k for k in own if runs - k >= least) for own, runs in pairs]
    stated = [_whole_number(text, most) for text in texts]
    if column.role == Role.RUNS or any(k == runs for k, runs in zip(stated, totals, strict=True)):
        yield [(k,) if k else () for k in stated]  # which may be more runs than the user said


def read_counts(table: PrintedTable, rows: Sequence[PrintedRow], runs: int, most: int) -> RunCounts:
    """Read the side columns of these rows, and add those that are no counts to `table.unread`.

    A row has `runs` runs unless the table gives another number, which may be up to `most`.
    """
    columns = dict.fromkeys(column for row in rows for column in row.side_cells)
    cells = {column: [row.side_cells.get(column, "") for row in rows] for column in columns}
    totals, totals_name = [runs] * len(rows), ""
    for column in (column for column in columns if column.role == Role.RUNS):
        if stated := _stated_totals(cells[column], runs, most):
            totals, totals_name = stated, column.name
            del cells[column]
            break
    subsets: dict[str, CountColumn] = {}
    unread = []
    for column, texts in cells.items():
        if column.role == Role.VIOLATION:
            continue
        if column.role != Role.UNKNOWN:
            if _add_subset(subsets, column, texts, totals, table.notes):
                continue
            table.unread.append(column.name)
        possible = _possible_counts(column, texts, totals, most)
        unread += [CountColumn(column.name, counts) for counts in possible]
    return RunCounts(totals, totals_name, subsets, unread)


def _add_subset(
    subsets: dict[str, CountColumn],
    column: SideColumn,
    texts: Sequence[str],
    totals: Sequence[int],
    notes: list[str],
) -> bool:
    """Add a column of feasible or successful runs, and tell whether all of it was understood."""
    counts: list[PossibleCounts] = [()] * len(texts)
    if column.role != Role.RUNS:
        counts = next(_readings(column.heading, texts, totals), counts)
    pairs = zip(texts, counts, strict=True)
    if misfits := [text for text, own in pairs if not (own or numbers.means_no_result(text))]:
        what = f"{misfits[0]!r} in {column.name}" if any(counts) else column.name
        notes.append(f"{what} is no count or share of {max(totals)} runs, and was not read")
    if not any(counts):
        return not misfits
    subset = column.role
    if subset == Role.INFEASIBLE:
        subset = Role.FEASIBLE
        counts = [tuple(runs - k for k in own) for own, runs in zip(counts, totals, strict=True)]
    first = subsets.setdefault(subset.value, CountColumn(column.name, counts))
    agrees = all({*a} & {*b} or not b for a, b in zip(first.counts, counts, strict=True))
    return agrees and not misfits


def has_infeasible_runs(row: PrintedRow, counts: dict[str, int], runs: int) -> bool | None:
    """Tell whether some of a row's runs were infeasible, or give None if the table does not say.

    `counts` has the row's numbers of "feasible" and "successful" runs, as far as they are printed.
    """
    if any(row.violated_constraints.values()) or counts.get(Role.FEASIBLE, runs) < runs:
        return True
    if runs in counts.values() or "worst" in row.violated_constraints:
        return False
    if row.violated_constraints and "worst" not in row.figures:
        return True  # a feasible best or median says nothing of the runs that are ranked after it
    violations = [text for own, text in row.side_cells.items() if own.role == Role.VIOLATION]
    return True if any(re.match("[^eE]*[1-9]", text) for text in violations) else None
