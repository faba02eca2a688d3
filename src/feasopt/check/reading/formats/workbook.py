"""The visible sheets of an xlsx workbook, as rows of text."""

import io
import operator
import re
import warnings
from typing import Any

from feasopt.input_errors import InputError

_COMPARISONS = {"<": operator.lt, "<=": operator.le, "=": operator.eq}
_COMPARISONS |= {">": operator.gt, ">=": operator.ge, "<>": operator.ne}


def _format_section(number_format: str, value: float) -> str:
    """Choose the section of a format, such as `0.0;-0.000` or `[<1]0.0E+00;0`, for a value."""
    sections = re.sub(r'"[^"]*"|[\\_*].', "", number_format).split(";")
    conditions = [re.search(r"\[([<>]=?|<>|=)(-?\d*\.?\d+(?:E[-+]?\d+)?)\]", s) for s in sections]
    if any(conditions):
        for section, condition in zip(sections, conditions, strict=True):
            if not condition or _COMPARISONS[condition[1]](value, float(condition[2])):
                return section
        return ""
    position = 0 if value > 0 else 1 if value < 0 else 2
    return sections[position] if position < len(sections) else sections[0]


def _shown_number(value: float, number_format: str) -> str:
    """Write a number with the decimals, the exponent and the per cent sign of its format."""
    section = re.sub(r"\[[^\]]*\]", "", _format_section(number_format, value))
    if not (digits := re.search(r"[0#](?:\.([0#?]*))?([Ee][-+]0+)?(?![0#,.])", section)):
        return str(value).removesuffix(".0")
    decimals = digits[1] or ""
    notation = "E" if digits[2] else "%" if "%" in section else "f"
    text = f"{value:.{len(decimals)}{notation}}"
    optional = len(decimals) - len(decimals.rstrip("#?"))  # these places show no trailing zero
    return re.sub(rf"\.?0{{1,{optional}}}(?=E|%|$)", "", text, count=1) if optional else text


def _cell_text(cell: Any, digits_as_shown: bool) -> str:
    """Write a cell as text: a number to the digits that it shows, or else in full."""
    if isinstance(cell.value, bool) or not isinstance(cell.value, int | float):
        return "" if cell.value is None else str(cell.value)
    return _shown_number(cell.value, cell.number_format if digits_as_shown else "General")


def visible_sheets(
    raw: bytes, name: str, digits_as_shown: bool, most_cells: int
) -> dict[str, list[list[str]]]:
    """Give the rows of each sheet that is neither hidden nor empty, by its title.

    A formula gives the value that was last saved, and a merged cell stands in its first place.
    """
    try:
        import openpyxl
    except ImportError:
        remedy = "run `pip install openpyxl`, or save it as CSV"
        raise InputError(f"{name} is a workbook, which needs openpyxl; {remedy}") from None
    sheets: dict[str, list[list[str]]] = {}
    cells_left = most_cells
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and charts that it leaves out
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
            for sheet in (sheet for sheet in book.worksheets if sheet.sheet_state == "visible"):
                sheet.reset_dimensions()  # some programs state them wrongly
                rows = sheets[sheet.title] = []
                for row in sheet.iter_rows():
                    if (cells_left := cells_left - len(row)) < 0:
                        raise InputError(f"{name} has more cells than the limit of {most_cells:,}")
                    rows.append([_cell_text(cell, digits_as_shown) for cell in row])
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        cause = f"is not a text file, nor an xlsx workbook that can be read ({error})"
        raise InputError(f"{name} {cause}; save it as CSV") from None
    for rows in sheets.values():
        width = max(map(len, rows), default=0)
        for row in filter(any, rows):
            row.extend([""] * (width - len(row)))
    return {title: rows for title, rows in sheets.items() if any(map(any, rows))}
