"""The rows under a header are turned into a `PrintedRow` for each problem and algorithm."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from feasopt.check.reading import headings, numbers
from feasopt.check.reading.headings import Role
from feasopt.check.reading.layout import labels
from feasopt.check.reading.layout.columns import Column, Header, grouped_by
from feasopt.check.reading.layout.labels import LabelColumns, RowName
from feasopt.check.reading.layout.recognising import Cells, only_cell
from feasopt.check.reading.layout.upright import SECOND_TABLE, UprightTable
from feasopt.check.reading.markup import one_line
from feasopt.check.reading.printed import PrintedRow, PrintedTable, SideColumn

_NOT_SIDE_COLUMNS = Role.STATISTIC, Role.PROBLEM, Role.ALGORITHM, Role.SKIPPED


class FigureCell(NamedTuple):
    """The text of one figure, which is read as a number once all of them are known."""

    row: PrintedRow
    statistic: str
    grid_row: int
    text: str


@dataclass
class _Body:
    """The rows that hold results, and what the rows between them say of each."""

    rows: list[int] = field(default_factory=list)
    titles: dict[int, str] = field(default_factory=dict)  # of the section that a row is in
    group_names: dict[int, dict[str, str]] = field(default_factory=dict)  # if renamed above it


def _renamed_groups(row: Cells, header: Header) -> dict[str, str] | None:
    """Give each group's new name, if a row names the groups anew for the rows below it."""
    columns = [column for column in header.columns if column.statistics]
    if header.group_row is None or row[0] != header.rows[header.group_row][0]:
        return None
    if numbers.any_figures(row[column.position] for column in columns):
        return None
    if not (renamed := grouped_by(columns, row)):
        return None
    pairs = {(old.group, new.group) for old, new in zip(columns, renamed, strict=True)}
    is_one_to_one = len(pairs) == len(dict(pairs)) == len({new for _, new in pairs})
    return dict(pairs) if is_one_to_one and all(new[0].isalnum() for _, new in pairs) else None


def _is_other_header(row: Cells, texts: Cells, header: Header) -> bool:
    """Tell whether a row among the results heads other columns. `texts` are under statistics."""
    named = [headings.statistics(text).names for text in texts]
    if all(named):
        return named != [column.statistics for column in header.columns if column.statistics]
    if any(map(numbers.is_result, texts)) or not all(re.search(r"[^\W\d]", t) for t in texts):
        return False
    all_differ = len({*texts}) == len(texts)
    is_corner = any(row[0] == own[0] for own in header.rows)
    return headings.is_corner(row[0]) or (all_differ and len(texts) > (1 if is_corner else 2))


def _is_title(row: Cells, texts: Cells) -> bool:
    """Tell whether a row only titles the rows below it. `texts` are its cells under statistics."""
    text = "".join(texts)
    return bool(only_cell(row)) and (
        not text or (text[0].isalpha() and not numbers.is_result(text))
    )


def _find_body(table: UprightTable, header: Header, notes: list[str]) -> _Body:
    """Tell the rows of results from titles, units and repeated headers, and refuse a new header."""
    body, title, group_names = _Body(), "", {}
    positions = [column.position for column in header.columns if column.statistics]
    first_title = next(filter(None, map(only_cell, reversed(header.rows))), "")
    last = max((k for k, row in enumerate(table.rows) if numbers.any_figures(row)), default=0)
    for k, row in enumerate(table.rows[header.first_body_row :], header.first_body_row):
        texts = [row[position] for position in positions]
        if not table.is_turned and (renamed := _renamed_groups(row, header)):
            group_names = renamed
        elif row in header.rows:
            if title and first_title and not body.titles:  # each section has its own header
                body.titles = dict.fromkeys(body.rows, first_title)
        elif _is_title(row, texts):
            title = one_line(only_cell(row))
        elif body.rows and k < last and _is_other_header(row, texts, header):
            if table.is_turned:
                continue
            raise table.grid.refusal(table.grid_row(k, 0), SECOND_TABLE)
        elif all(headings.statistics(text).names for text in texts):
            continue
        elif any(character.isdigit() for text in texts for character in text):
            body.rows.append(k)
        elif not all(map(numbers.means_no_result, texts)):
            notes.append(f"{table.place(k, 0)}: {texts[0]!r} is no figure; left out")
        elif any(texts) and not all(map(numbers.means_no_result, row)):
            body.rows.append(k)
        if body.rows[-1:] == [k]:
            body.group_names[k] = group_names
            if title:
                body.titles[k] = title
    return body


def _side_column(table: UprightTable, column: Column, role: Role) -> SideColumn:
    """Describe a column beside the statistics, by its heading or else by its place."""
    heading = one_line(column.heading)
    return SideColumn(
        role, heading, repr(heading) if heading else table.column_place(column.position)
    )


def _side_columns(
    table: UprightTable, header: Header, columns: list[Column]
) -> dict[str, dict[SideColumn, int]]:
    """Give each group the positions of its side columns.

    Columns of one kind are dealt to the groups in order, if they come out even. Otherwise they
    go to every group, and are taken as unknown unless the user stated them or they give the
    number of runs before all the groups.
    """
    groups = list(dict.fromkeys(own.group for own in header.columns if own.statistics))
    positions: dict[str, dict[SideColumn, int]] = {group: {} for group in groups}

    def add(group: str, side: SideColumn, position: int) -> None:
        if side in positions[group]:  # two columns have one heading
            side = side._replace(name=f"{side.name} in {table.column_place(position)}")
        positions[group][side] = position

    first_statistic = min(own.position for own in header.columns if own.statistics)
    kinds = defaultdict(list)
    for column in columns:
        kinds[column.role, column.heading if column.role == Role.UNKNOWN else ""].append(column)
    for (role, _), own in kinds.items():
        each, left_over = divmod(len(own), len(groups))
        for k, column in enumerate(own):
            if not (left_over or header.is_stated):
                add(groups[k // each], _side_column(table, own[k % each], role), column.position)
                continue
            is_known = header.is_stated or (
                role == Role.RUNS and own[-1].position < first_statistic
            )
            side = _side_column(table, column, role if is_known else Role.UNKNOWN)
            for group in [column.group] if column.group else groups:
                add(group, side, column.position)
    return positions


def _groups_are_problems(table: UprightTable, header: Header, names: list[RowName]) -> bool:
    """Tell whether the groups of columns are problems, as against algorithms or budgets."""
    if table.is_turned and not header.is_stated:
        return not (headings.names_algorithms(header.group_heading) or _groups_are_budgets(header))
    return not any(name.problem for name in names) and any(name.algorithm for name in names)


def _groups_are_budgets(header: Header) -> bool:
    """Tell whether the groups of columns are budgets, by their heading or by their own labels."""
    groups = {column.group for column in header.columns if column.statistics}
    are_numbered = all(headings.names_budgets(own) and re.search(r"\d", own) for own in groups)
    return headings.names_budgets(header.group_heading) or are_numbered


def _figure_cells(row: PrintedRow, column: Column, text: str, grid_row: int) -> list[FigureCell]:
    """Split a cell into its figures, and keep a count of violated constraints in the row."""
    if numbers.means_no_result(text):
        return []
    if column.statistics[-1] not in ("mean", "std") and (marked := numbers.split_violations(text)):
        text, row.violated_constraints[column.statistics[0]] = marked
    pair = numbers.split_pair(text) if len(column.statistics) == 2 else None
    texts = zip(column.statistics, pair or [text], strict=False)
    return [FigureCell(row, statistic, grid_row, own) for statistic, own in texts]


def _remaining_columns(
    table: UprightTable, header: Header, label_columns: LabelColumns, body: list[int]
) -> tuple[list[Column], list[Column]]:
    """Give the columns that hold neither statistics nor names, and the names that may be counts."""
    remaining, doubtful = [], []
    for column in header.columns:
        texts = [table.rows[k][column.position] for k in body]
        if column.position == label_columns.problems:
            if labels.may_be_counts(column, texts):
                doubtful.append(column)
        elif column.position in (label_columns.algorithms, label_columns.quantities):
            continue
        elif column.role not in _NOT_SIDE_COLUMNS and (column.role != Role.UNKNOWN or any(texts)):
            remaining.append(column)
    return remaining, doubtful


def read_body(table: UprightTable, header: Header, printed: PrintedTable) -> list[FigureCell]:
    """Add the table's rows to `printed`, with what was left unread, and give their figures."""
    body = _find_body(table, header, printed.notes)
    if not body.rows:
        return []
    label_columns = labels.find_label_columns(table, header, body.rows)
    names = labels.row_names(table, label_columns, body.rows)
    heading = (
        "" if label_columns.problems is None else header.columns[label_columns.problems].heading
    )
    titled_names = labels.with_section_titles(names, body.titles, heading)
    titles_are_budgets = titled_names and all(map(headings.names_budgets, body.titles.values()))
    if label_columns.are_budgets or titles_are_budgets or _groups_are_budgets(header):
        printed.compares = "budget"
    names = titled_names or names
    groups_are_problems = _groups_are_problems(table, header, list(names.values()))

    remaining, doubtful = _remaining_columns(table, header, label_columns, body.rows)
    side_columns = _side_columns(table, header, remaining + doubtful)
    unread = [
        side.name
        for own in side_columns.values()
        for side, position in own.items()
        if side.role == Role.UNKNOWN and position != label_columns.problems
    ]
    printed.add_unread_columns(table.grid.name, unread)

    cells: list[FigureCell] = []
    statistic_columns = [column for column in header.columns if column.statistics]
    by_group: dict[str, PrintedRow] = {}
    for k, (problem, algorithm) in names.items():
        texts = table.rows[k]
        quantity = "" if label_columns.quantities is None else texts[label_columns.quantities]
        if quantity and headings.is_violation_symbol(quantity):  # of the runs in the row above
            for column in (column for column in statistic_columns if column.group in by_group):
                side = _side_column(table, column, Role.VIOLATION)
                by_group[column.group].side_cells[side] = texts[column.position]
            continue
        by_group = {}
        if headings.names_summary_row(problem):
            printed.notes.append(f"{table.place(k, 0)}: {problem!r} is no problem; left out")
            continue
        for column in statistic_columns:
            if column.group not in by_group:
                group = body.group_names[k].get(column.group, column.group)
                name = RowName(problem, f"{algorithm} {group}".strip())
                if group and groups_are_problems:
                    name = RowName(group, algorithm or problem)
                row = by_group[column.group] = PrintedRow(*name, table.place(k, column.position))
                row.side_cells = {
                    side: texts[at] for side, at in side_columns[column.group].items()
                }
            grid_row = table.grid_row(k, column.position)
            cells += _figure_cells(by_group[column.group], column, texts[column.position], grid_row)
        printed.rows += by_group.values()
    return cells
