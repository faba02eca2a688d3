"""A header is read from its words, even if it is wrapped over several lines or has merged cells."""

from collections import Counter
from itertools import accumulate, takewhile

from feasopt.check.reading import headings, numbers
from feasopt.check.reading.headings import Role
from feasopt.check.reading.layout import recognising
from feasopt.check.reading.layout.columns import (
    Column,
    Header,
    first_repetition,
    grouped_by,
    statistic_columns,
)
from feasopt.check.reading.layout.recognising import Cells, only_cell
from feasopt.check.reading.layout.upright import UprightTable
from feasopt.check.reading.markup import one_line


def _filled(labels: Cells) -> list[str]:
    """Repeat each label in the empty cells after it, as a merged cell spans them."""
    return list(accumulate(labels, lambda last, label: label or last, initial=""))[1:]


def _spread_over_subheadings(header: Cells, below: Cells) -> list[str]:
    """Repeat a merged heading, such as "Best", above each of the algorithms named under it."""
    repeats = max(Counter(filter(None, below)).values(), default=0)
    if numbers.any_figures(below) or repeats < 2:
        return list(header)
    # A heading with nothing under it is merged downwards, and not to the right.
    spanning = [own if label or not own else " " for own, label in zip(header, below, strict=True)]
    cells = zip(header, map(str.strip, _filled(spanning)), below, strict=True)
    spread = [own or (merged if label else "") for own, merged, label in cells]
    return spread if len(statistic_columns(spread)) > len(statistic_columns(header)) else [*header]


def _is_wrapped_text(grouped: list[Column]) -> bool:
    """Tell whether seeming names of groups, such as "value" and "dev", continue headings."""
    sizes = Counter(column.group for column in grouped for _ in column.statistics)
    return min(sizes.values()) < 2 and all(map(headings.has_only_heading_words, sizes))


def _find_group_row(table: UprightTable, top: int, header: Cells, is_joined: bool) -> int | None:
    """Find the row, above or just below the header, that tells apart its repeated statistics.

    Until the header `is_joined` with its wrapped pieces, a row of such pieces names no groups.
    """
    rows, columns = table.rows, statistic_columns(header)
    if not first_repetition(columns):
        return None
    candidates = sorted(range(top), key=lambda k: (-headings.problem_likeness(rows[k][0]), -k))
    if top + 1 < len(rows) and not numbers.any_figures(rows[top + 1]):
        candidates.append(top + 1)
    for k in candidates:
        grouped = grouped_by(columns, rows[k], table.is_turned)
        if grouped and (is_joined or not _is_wrapped_text(grouped)):
            return k
    return None


def _continuation_rows(table: UprightTable, top: int, group_row: int | None) -> list[int]:
    """Find the rows around the header whose cells stand in their columns and may continue it."""
    if table.is_turned:
        return []

    def is_in_columns(k: int) -> bool:
        printed, header = (table.grid.rows[table.grid_rows[row]] for row in (k, top))
        return len(printed) == len(header) or (not printed[0] and len(printed) < len(header))

    above = takewhile(lambda k: not numbers.any_figures(table.rows[k]), reversed(range(top)))
    found = list(filter(is_in_columns, above))
    for k, row in enumerate(table.rows[top + 1 :], top + 1):
        starts_as_header = not row[0] or headings.has_only_heading_words(row[0]) or k == group_row
        is_title = only_cell(row) and not headings.has_only_heading_words(only_cell(row))
        if numbers.any_figures(row) or is_title or not (starts_as_header and is_in_columns(k)):
            break
        found.append(k)
    return found


def _joined(heading: str, piece: str, is_below: bool) -> str:
    """Join a heading with the piece above or below it, if that piece is a part of it."""
    whole = f"{heading} {piece}" if is_below else f"{piece} {heading}"
    own, other = headings.statistics(heading).names, headings.statistics(piece).names
    if own and headings.names_other_quantity(piece):
        return whole
    if role := headings.count_role(heading):
        if not is_below and {*headings.words(piece)} <= headings.FILLERS:  # as under "Results"
            return heading
        if role == Role.RUNS:  # any word may say which runs, as "Failed" does
            return whole
    if not headings.has_only_heading_words(piece):
        return heading
    if own and other:
        # "Mean" above "(Std)" is a pair and above "deviation" neither, but "Best (min)" is a best.
        is_pair = is_below and headings.statistics(whole).names
        return whole if is_pair or headings.words(whole) == ["mean", "deviation"] else heading
    if other and not headings.names_other_quantity(heading):
        return piece if is_below else heading  # as under a merged "Profit"
    if own and not is_below:
        return heading
    return heading if headings.is_corner(heading) and not headings.is_corner(whole) else whole


def _spread_other_quantities(above: Cells, header: Cells) -> list[str]:
    """Repeat a merged label such as "Time (s)" above each of the statistics that it spans."""
    spread, merged = [], ""
    for label, heading in zip(above, header, strict=True):
        if label or not headings.is_plain_statistic(heading):
            spans = headings.is_plain_statistic(heading) and "known" not in headings.words(label)
            merged = label if spans and headings.names_other_quantity(label) else ""
        spread.append(label or merged)
    return spread


def _whole_headings(
    table: UprightTable, top: int, header: Cells, rows: list[int], group_row: int | None
) -> list[str]:
    """Join each heading with its pieces in those rows. The row of groups only fills the gaps."""
    whole = list(header)
    for k in sorted(rows, key=lambda k: abs(k - top)):
        pieces = table.rows[k] if k > top else _spread_other_quantities(table.rows[k], header)
        is_title = only_cell(table.rows[k]) and not headings.has_only_heading_words(pieces[0])
        for column, piece in enumerate(pieces):
            if not piece or numbers.means_no_result(piece) or (column == 0 and is_title):
                continue
            if k == group_row:
                whole[column] = whole[column] or table.rows[k][column]
            elif header[column]:
                whole[column] = _joined(whole[column], piece, k > top)
            else:
                ends = (whole[column], piece) if k > top else (piece, whole[column])
                whole[column] = " ".join(ends).strip()
    # If hardly a statistic is left, the other quantity, such as time, is the table's own.
    has_merged_title = any(only_cell(table.rows[k]) for k in rows if k < top)
    least = min(2, len(statistic_columns(header))) if has_merged_title else 1
    if len(statistic_columns(whole)) < least:
        pairs = zip(header, whole, strict=True)
        return [own if headings.statistics(own).names else joined for own, joined in pairs]
    return whole


def _refuse_stacked_statistics(table: UprightTable, top: int, continuation: list[int]) -> None:
    """Refuse a column that is headed by two statistics, whose figures take turns line by line."""
    body = [row for row in table.rows[top + 1 :] if numbers.any_figures(row)]
    if [bool(row[0]) for row in body[:2]] != [True, False]:
        return
    for k in continuation:
        for column, pieces in enumerate(zip(table.rows[top], table.rows[k], strict=True)):
            names = {headings.statistics(piece).names for piece in pieces}
            if len(names) == 2 and all(map(headings.is_plain_statistic, pieces)):
                cause = f"{pieces[0]!r} and {pieces[1]!r} share a column; give each its own"
                raise table.header_refusal(top, column, cause)


def _refuse_doubtful_statistics(table: UprightTable, top: int, header: Cells) -> None:
    """Refuse a heading such as "Mean gap" or "Mean best" if no other column has its statistic."""
    read = {name for column in statistic_columns(header) for name in column.statistics}
    for k, heading in enumerate(header):
        names = headings.statistics(heading).names
        names = names or headings.statistics(heading.casefold().replace(" best", "")).names
        if unread := {*names} - read:
            cause = (
                f"{one_line(heading)!r} may be of another quantity; "
                f"call it {min(unread)!r} if it is the objective's and remove it if not"
            )
            raise table.header_refusal(top, k, cause)


def _with_violations_apart(columns: list[Column]) -> list[Column]:
    """Where the groups are `f` and `v`, make the second one violations and the first no group."""
    groups = {column.group for column in columns}
    violations = set(filter(headings.is_violation_symbol, groups))
    if len(groups) != 2 or len(violations) != 1:
        return columns
    return [
        Column(column.position, Role.VIOLATION, f"{column.heading} {column.group}")
        if column.group in violations
        else column._replace(group="")
        for column in columns
    ]


def _side_role(heading: str, is_row_label: bool) -> Role:
    """Give the role of a heading that is no statistic. Competitions label violations `c`, `v`."""
    is_violation = heading == "c" or (heading != "CV" and headings.is_violation_symbol(heading))
    if is_row_label and is_violation:
        return Role.VIOLATION
    return headings.count_role(heading) or Role.UNKNOWN


def read_header(table: UprightTable) -> Header:
    """Work out from the headings what each column holds, or refuse the header with the cause."""
    rows = table.rows
    if (top := recognising.find_header(rows)) is None:
        raise table.header_refusal(0, 0, "no header names the problems; add one")
    header = _spread_over_subheadings(rows[top], rows[top + 1] if rows[top + 1 :] else rows[top])
    group_row = _find_group_row(table, top, header, is_joined=False)
    continuation = _continuation_rows(table, top, group_row)
    if group_row is not None and not table.is_turned:
        continuation = sorted({*continuation, group_row})
    _refuse_stacked_statistics(table, top, continuation)
    header = _whole_headings(table, top, header, continuation, group_row)
    _refuse_doubtful_statistics(table, top, header)
    columns = statistic_columns(header)
    if group_row is None:
        group_row = _find_group_row(table, top, header, is_joined=True)
    if group_row is not None:
        columns = grouped_by(columns, rows[group_row], table.is_turned) or columns
    if repetition := first_repetition(columns):
        first, second, name = repetition
        places = " and ".join(table.column_place(own.position) for own in (first, second))
        cause = (
            f"{places} both hold the {name}, and no label tells them apart; "
            "name each one's algorithm, budget or problem beside it"
        )
        raise table.header_refusal(top, second.position, cause)
    known = {column.position: column for column in _with_violations_apart(columns)}
    corner = [] if group_row is None else rows[group_row][: columns[0].position]
    last = max([top, *continuation, group_row or 0])
    return Header(
        [
            known.get(k) or Column(k, _side_role(heading, table.is_turned), heading)
            for k, heading in enumerate(header)
        ],
        first_body_row=last + 1,
        rows=rows[: last + 1],
        group_row=group_row,
        group_heading=next(filter(None, corner), ""),
    )
