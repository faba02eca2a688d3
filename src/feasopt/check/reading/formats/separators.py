"""Text is split into cells by whichever separator suits it best."""

import csv
import io
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import islice

from feasopt.check.reading import markup, numbers
from feasopt.check.reading.formats import latex
from feasopt.check.reading.formats.aligned import aligned_rows
from feasopt.check.reading.formats.grid import (
    SAMPLE_ROWS,
    WIDEST_CELL,
    Expected,
    FormatError,
    NumberedRows,
)
from feasopt.check.reading.formats.pasted import pasted_rows

_END_MARK = "\ue000"  # no text has it, so it shows whether the last quote was closed
_RULE = re.compile(r"```\w*|sep=.?|[-=+:| \t]+")
# Spaces find figures in any text, so they must find this many times as many to be chosen.
_ALIGNED_HANDICAP, _PASTED_HANDICAP = 1.5, 3.0


def _delimited_rows(text: str, separator: str) -> NumberedRows:
    """Split text as CSV with the given separator."""
    lines = io.StringIO(f"{text}\n{_END_MARK}")
    reader, line = csv.reader(lines, delimiter=separator, skipinitialspace=True), 1
    try:
        for cells in reader:
            if cells != [_END_MARK]:
                if cells and cells[-1].endswith(_END_MARK):
                    raise FormatError(f"a quote in line {line} is never closed")
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise FormatError(error) from None


def _markdown_rows(text: str) -> NumberedRows:
    """Split text at its vertical bars, and remove the markup of each cell."""
    for line, row in enumerate(text.split("\n"), 1):
        cells = re.split(r"(?<!\\)\|", markup.one_line(row).removeprefix("|").removesuffix("|"))
        yield line, [markup.without_markup(cell).replace(r"\|", "|") for cell in cells]


def split_rows(text: str, expected: Expected) -> NumberedRows:
    """Split text by the separator whose rows are as expected, and which gives the most figures."""
    text = markup.COLOUR_CODE.sub("", text)
    text = "\n".join(
        "" if _RULE.fullmatch(line.strip()) else line for line in re.split("\r\n?|\n", text)
    )
    sample = "\n".join(line[:2000] for line in text.split("\n", SAMPLE_ROWS)[:SAMPLE_ROWS])
    if "&" in sample and re.search(r"\\\\|\\tabularnewline", sample):
        return latex.latex_rows(text)
    at_spaces = partial(pasted_rows, width=expected.width)
    handicaps = {aligned_rows: _ALIGNED_HANDICAP, at_spaces: _PASTED_HANDICAP}
    splitters: list[Callable[[str], NumberedRows]] = [
        *(partial(_delimited_rows, separator=separator) for separator in "\t;,&"),
        *(_markdown_rows, aligned_rows, at_spaces),
    ]

    def score_on_sample(splitter: Callable[[str], NumberedRows]) -> tuple[bool, float]:
        rows = []
        with suppress(FormatError):  # the sample may end inside a quote
            for _, cells in islice(splitter(sample), SAMPLE_ROWS):
                rows.append([cell[:WIDEST_CELL].strip() for cell in cells])
        figures = sum(numbers.holds_figures(cell) for row in rows for cell in row)
        return expected.fits([row for row in rows if any(row)]), figures / handicaps.get(
            splitter, 1
        )

    # The lines after the sample may not be aligned, and then `aligned_rows` gives nothing.
    return max(splitters, key=score_on_sample)(text) or at_spaces(text)
