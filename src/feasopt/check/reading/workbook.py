"""The sheets of an xlsx workbook, as rows of text."""

import io
import re
import warnings
from typing import Any

from feasopt.input_errors import InputError


def _text(cell: Any, as_shown: bool) -> str:
    """Of a number's format, only the decimals, the exponent and a per cent sign matter."""
    if isinstance(cell.value, bool) or not isinstance(cell.value, int | float):
        return "" if cell.value is None else str(cell.value)
    style = re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].', "", cell.number_format).partition(";")[0]
    if not as_shown or not (digits := re.search(r"[0#](?:\.([0#?]*))?(E[-+]0+)?(?![0#,.])", style)):
        return str(cell.value).removesuffix(".0")
    notation = "E" if digits[2] else "%" if "%" in style else "f"
    return f"{cell.value:.{len(digits[1] or '')}{notation}}"


def sheets(raw: bytes, name: str, as_shown: bool, most_cells: int) -> dict[str, list[list[str]]]:
    """Those that are not empty, by title. A formula gives the value that was last saved."""
    try:
        import openpyxl
    except ImportError:
        remedy = "run `pip install openpyxl`, or save it as CSV"
        raise InputError(f"{name} is a workbook, which needs openpyxl; {remedy}") from None
    found: dict[str, list[list[str]]] = {}
    left = most_cells
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and charts that it leaves out
            for sheet in openpyxl.load_workbook(io.BytesIO(raw), True, data_only=True).worksheets:
                sheet.reset_dimensions()  # some programs state them wrongly
                rows = found[sheet.title] = []
                for row in sheet.iter_rows():
                    if (left := left - len(row)) < 0:
                        raise InputError(f"{name} has more cells than the limit of {most_cells:,}")
                    rows.append([_text(cell, as_shown) for cell in row])
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        cause = f"is not a text file, nor an xlsx workbook that can be read ({error})"
        raise InputError(f"{name} {cause}; save it as CSV") from None
    for rows in found.values():
        width = max(map(len, rows), default=0)
        for row in filter(any, rows):
            row.extend([""] * (width - len(row)))
    return {title: rows for title, rows in found.items() if any(map(any, rows))} or {"": []}
