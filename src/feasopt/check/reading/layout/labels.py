"""Which columns and rows name the problems, and which name the algorithms or the budgets."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from feasopt.check.reading import headings, numbers
from feasopt.check.reading.headings import Role
from feasopt.check.reading.layout.columns import Column, Header
from feasopt.check.reading.layout.upright import UprightTable
from feasopt.check.reading.markup import one_line


class LabelColumns(NamedTuple):
    """The positions of the columns that hold names. Each is None if the table has no such one."""

    problems: int | None
    algorithms: int | None  # or the budgets
    quantities: int | None = None  # `f` and `v`, where a problem has a row for each
    are_budgets: bool = False


class RowName(NamedTuple):
    """The problem and the algorithm or budget that a row is of. Either may be empty."""

    problem: str
    algorithm: str


def _is_name(text: str) -> bool:
    """Tell whether a cell is a name, and not a figure, a count such as 4/30, or a dash."""
    is_count = re.fullmatch(r"\d+ ?(/|of|out of) ?\d+( ?\(.*\))?", text)
    return not (numbers.is_result(text) or is_count or re.fullmatch(r"\W+", text))


def _repeats(texts: Sequence[str]) -> bool:
    """Tell whether any text comes more than once."""
    return len({*texts}) < len(texts)


def _has_both_symbols(texts: Sequence[str]) -> bool:
    """Tell whether a column holds the labels `f` and `v`, and nothing else."""
    if len(labels := {*texts}) != 2:
        return False
    tests = headings.is_objective_symbol, headings.is_violation_symbol
    return all(any(map(is_symbol, labels)) for is_symbol in tests)


def find_label_columns(table: UprightTable, header: Header, body: list[int]) -> LabelColumns:
    """Choose the columns of names among those that hold no statistic and no count."""
    if header.is_stated:
        positions = {column.role: column.position for column in header.columns}
        return LabelColumns(positions.get(Role.PROBLEM), positions.get(Role.ALGORITHM))
    titles = {own.position: own.heading for own in header.columns if own.role == Role.UNKNOWN}
    texts = {k: own for k in titles if (own := [*filter(None, (table.rows[r][k] for r in body))])}
    first_known = min(own.position for own in header.columns if own.role != Role.UNKNOWN)
    first_statistic = min(own.position for own in header.columns if own.statistics)
    algorithms = next((k for k in texts if headings.names_algorithms(titles[k])), None)
    quantities = next((k for k in texts if _has_both_symbols(texts[k])), None)

    def score_as_problems(k: int) -> tuple[int, int, int]:
        nearness = k if table.is_turned and k < first_known else -k
        return headings.problem_likeness(titles[k]), sum(map(_is_name, {*texts[k]})), nearness

    def may_hold_problems(k: int) -> bool:
        """Tell whether a column has names, or whole numbers that stand where names would."""
        has_names = any(map(_is_name, texts[k])) and not numbers.are_mostly_figures(texts[k])
        if has_names or headings.names_problems(titles[k]):
            return True
        is_needed = k < first_known and (algorithms is None or _repeats(texts[algorithms]))
        leads = table.is_turned or (k == 0 and not headings.has_only_heading_words(titles[k]))
        is_index = headings.may_name_problems(titles[k]) or (is_needed and (leads or not titles[k]))
        figures = filter(numbers.holds_figures, texts[k])
        return is_index and all(re.fullmatch(r"\d+([.,]0?)?", text) for text in figures)

    others = [k for k in texts if k not in (algorithms, quantities)]
    problems = max(filter(may_hold_problems, others), key=score_as_problems, default=None)
    if algorithms is None and problems is not None:
        has_rows_of_one_problem = _repeats(texts[problems]) or len(texts[problems]) < len(body)
        for k in others:
            is_budget = k != problems and k < first_statistic and headings.names_budgets(titles[k])
            if is_budget and has_rows_of_one_problem and len({*texts[k]}) > 1:
                return LabelColumns(problems, k, quantities, are_budgets=True)
    return LabelColumns(problems, algorithms, quantities)


def may_be_counts(column: Column, texts: Sequence[str]) -> bool:
    """Tell whether the column that was taken for the problems' names may also count runs."""
    texts = list(dict.fromkeys(filter(None, texts)))
    if column.role != Role.UNKNOWN:
        return False
    if any(re.search(r"\d/\d+\)$", text) for text in texts):  # as in "beam (4/30)"
        return True
    if headings.may_name_problems(column.heading):
        return False
    if all(text.isdecimal() for text in texts):
        rises = all(int(first) < int(second) for first, second in pairwise(texts))
        return not (rises and (len(texts) > 3 or int(texts[0]) <= 1))
    return not any(map(_is_name, texts))


def row_names(table: UprightTable, labels: LabelColumns, body: list[int]) -> dict[int, RowName]:
    """Name each row of the body. A name that is printed once for several rows goes to them all."""
    names, last = {}, RowName("", "")
    for k in body:
        row = table.rows[k]
        problem = "" if labels.problems is None else one_line(row[labels.problems])
        algorithm = "" if labels.algorithms is None else one_line(row[labels.algorithms])
        if problem and not algorithm and labels.are_budgets:
            algorithm = last.algorithm
        last = names[k] = RowName(problem or (last.problem if algorithm else ""), algorithm)
    return names


def with_section_titles(
    names: dict[int, RowName], titles: Mapping[int, str], heading: str
) -> dict[int, RowName] | None:
    """Complete the rows' names with the title that each stands under, or give None if not needed.

    A title names the problem of rows that name only algorithms. Where the same problems return
    under each title, it names their algorithm or budget. `heading` is that of the rows' names.
    """
    if not all(k in titles for k in names):
        return None
    if not any(name.problem for name in names.values()):
        return {k: name._replace(problem=titles[k]) for k, name in names.items()}
    titled = {(titles[k], name) for k, name in names.items()}
    if len({*names.values()}) == len(titled):
        return None
    has_digits = any(re.search(r"\d", name.problem) for name in names.values())
    are_problems = has_digits or headings.may_name_problems(heading)
    if are_problems or any(name.algorithm for name in names.values()):
        return {
            k: RowName(n.problem, f"{n.algorithm} {titles[k]}".strip()) for k, n in names.items()
        }
    if all(map(headings.names_budgets, titles.values())):
        return {k: RowName(name.problem, titles[k]) for k, name in names.items()}
    return {k: RowName(titles[k], name.problem) for k, name in names.items()}
