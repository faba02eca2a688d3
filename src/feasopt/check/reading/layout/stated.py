"""The user says what each column is, so that the header need not be understood."""

from collections.abc import Sequence

from feasopt.check.reading import headings, numbers
from feasopt.check.reading.formats.grid import Grid
from feasopt.check.reading.headings import Role
from feasopt.check.reading.layout import recognising
from feasopt.check.reading.layout.columns import Column, Header, first_repetition
from feasopt.check.reading.layout.recognising import Cells, only_cell
from feasopt.check.reading.layout.upright import UprightTable
from feasopt.check.wording import quantity
from feasopt.input_errors import InputError

_STATISTICS = {name: (name,) for name in ("best", "median", "mean", "worst", "std", "min", "max")}
_PAIRS = dict.fromkeys(["mean+std", "mean±std"], ("mean", "std"))
_ROLES = {role.value: role for role in Role if role not in (Role.STATISTIC, Role.UNKNOWN)}


def _parse_column(position: int, text: str) -> Column:
    """Read one item of the list, such as `mean` or `DE:mean`."""
    group, _, word = (part.strip() for part in text.rpartition(":"))
    if statistics := (_STATISTICS | _PAIRS).get(word.lower()):
        return Column(position, Role.STATISTIC, word, statistics, group)
    if word.lower() not in _ROLES:
        words = ", ".join([*_STATISTICS, "mean+std", *_ROLES])
        raise InputError(f"--columns has {word!r}, which is none of these: {words}")
    return Column(position, _ROLES[word.lower()], word, (), group)


def parse_columns(stated: str | Sequence[str]) -> list[Column]:
    """Read the value of --columns, which is a list or a text with commas."""
    items = stated.split(",") if isinstance(stated, str) else stated
    if not isinstance(items, Sequence) or not all(isinstance(item, str) for item in items):
        raise InputError(f"`columns` must be a list of words, or one text, got {stated!r}")
    columns = [_parse_column(position, item) for position, item in enumerate(items)]
    groups = {column.group for column in columns if column.statistics}
    if not groups:
        raise InputError("--columns names no best, median, mean, worst or std")
    if repetition := first_repetition(columns):
        name = repetition[2]
        raise InputError(
            f"--columns has {name} twice; put each one's algorithm before it, as in DE:{name}"
        )
    for role in (Role.PROBLEM, Role.ALGORITHM):
        if sum(column.role == role for column in columns) > 1:
            raise InputError(f"--columns has {role} twice; write - for one of them")
    if strays := [column for column in columns if column.group not in {"", *groups}]:
        raise InputError(f"--columns names no statistic of {strays[0].group!r}")
    return columns


def _has_width(row: Cells, columns: Sequence[Column]) -> bool:
    """Tell whether a row has a cell for each column, and only empty ones after them."""
    return len(row) >= len(columns) and not any(row[len(columns) :])


def fits_columns(row: Cells, columns: Sequence[Column]) -> bool:
    """Tell whether a row has a cell for each column, and results where the statistics are."""
    if not _has_width(row, columns):
        return False
    texts = [row[column.position] for column in columns if column.statistics]
    return all(map(numbers.is_result, texts)) and numbers.any_figures(texts)


def _is_heading_row(row: Cells, columns: Sequence[Column]) -> bool:
    """Tell whether a row above the figures is a header or a title, and not misprinted."""
    texts = [row[column.position] for column in columns if column.statistics]
    if any(map(headings.is_plain_statistic, texts)) or (row[0] and headings.is_corner(row[0])):
        return True
    return not numbers.any_figures(texts) and not all(map(numbers.means_no_result, texts))


def _upright(grid: Grid, columns: Sequence[Column]) -> UprightTable:
    """Take the grid's rows, and turn them if its own labels show that the statistics are rows."""
    rows = grid.rows
    kept = [k for k, row in enumerate(rows) if not headings.is_caption(row[0])]
    is_turned = recognising.statistics_down(rows) > max(recognising.statistics_across(rows), 1)
    if is_turned:
        kept = [k for k in kept if not only_cell(rows[k])]
        if len(kept) != len(columns):
            raise InputError(
                f"{grid.name}: the statistics are rows, so --columns must name all {len(kept)} "
                f"rows from the top, but it names {len(columns)}"
            )
        width = max(len(rows[k]) for k in kept)
        if len(rows[kept[0]]) == width - 1:
            rows[kept[0]].insert(0, "")  # the labels have no heading
        if short := [k for k in kept if len(rows[k]) < width]:
            raise grid.refusal(short[0], f"the row has fewer cells than the {width} of another")
        return UprightTable(grid, kept, is_turned)
    fitting = [k for k in kept if fits_columns(rows[k], columns)]
    for k in kept:
        is_in_body = fitting and k > fitting[0] and numbers.any_figures(rows[k])
        if (is_in_body or numbers.are_mostly_figures(rows[k])) and not _has_width(rows[k], columns):
            cells = quantity(len(rows[k]), "cell")
            raise grid.refusal(k, f"the row has {cells}, but --columns names {len(columns)}")
    if not fitting:
        first = next((k for k in kept if numbers.any_figures(rows[k])), 0)
        cause = f"no row has {len(columns)} cells with figures where --columns puts the statistics"
        raise grid.refusal(first, cause)
    return UprightTable(grid, kept, is_turned)


def stated_table(grid: Grid, columns: Sequence[Column], labels: int) -> tuple[UprightTable, Header]:
    """Lay the stated columns over a grid, whose first `labels` rows are known to be no results."""
    table = _upright(grid, columns)
    rows = table.rows
    start = next((k for k, row in enumerate(rows) if fits_columns(row, columns)), len(rows))
    while start < len(rows) and (start < labels or headings.is_corner(rows[start][0])):
        start += 1
    while start > labels and not _is_heading_row(rows[start - 1], columns):
        printed = grid.rows[table.grid_row(start - 1, 0)]
        if not (table.is_turned or only_cell(printed) or _has_width(printed, columns)):
            break
        start -= 1
    return table, Header(list(columns), start, rows[:start], is_stated=True)
