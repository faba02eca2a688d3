"""A file or a data frame, as rows of text."""

import csv
import io
import json
import re
from bisect import bisect
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice, pairwise
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from feasopt.check.reading import headings, markup, numbers, workbook
from feasopt.input_errors import InputError

Source: TypeAlias = pd.DataFrame | str | Path
Rows = Iterable[tuple[int, list[str]]]  # each with its line
WIDEST_CELL = 1000
_SAMPLE = 100  # rows, by which the separator is chosen
_RAW = "[\udc80-\udcff]"  # a byte that is not UTF-8
_END = "\ue000"  # no text has it, so it shows whether the last quote was closed
_RULE = re.compile(r"```\w*|sep=.?|[-=+:| \t]+")


class Kind(NamedTuple):
    """What a file should hold."""

    role: str  # what messages call it
    megabytes: int
    layout: str  # one that works, for a message that refuses another
    fits: Callable[[list[list[str]]], bool]  # whether rows that are split so have a header
    as_shown: bool  # a workbook's numbers are read to the digits that it shows


@dataclass
class Grid:
    """No row is empty. `notes` gathers what a reader should know of how it was read."""

    name: str
    layout: str
    unit: str = "line"
    rows: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def place(self, row: int) -> str:
        return f"{self.name}, {self.unit} {self.lines[row]}"

    def refusal(self, row: int, cause: str, cell: str = "") -> InputError:
        place = ", ".join(filter(None, [self.place(row), cell]))
        shown = markup.tidy(" | ".join(self.rows[row])).strip("| ")
        shown = shown if len(shown) <= 100 else f"{shown[:99]}…"
        return InputError(
            f"{place}: {cause}. The {self.unit} reads {shown!r}. "
            f"A layout that works is {self.layout}."
        )


def _western(raw: str) -> str:
    return raw.encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _decoded(raw: bytes, path: Path, encoding: str | None, notes: list[str]) -> str:
    """UTF-8, 16 or 32, else `encoding`, else Windows' Western code page if the text looks it."""
    if raw.startswith((b"\xd0\xcf\x11\xe0", b"%PDF", b"\x89PNG", b"\x1f\x8b")):
        raise InputError(f"{path} is not a text file; save it as CSV or xlsx, or paste it into one")
    try:
        text = raw.decode(json.detect_encoding(raw), errors="surrogateescape")
        if not re.search(_RAW, text):
            return text
        if encoding:
            return raw.decode(encoding)
    except (UnicodeError, LookupError) as error:
        raise InputError(f"{path} cannot be read as text: {error}") from None
    for run in re.finditer(f"{_RAW}+", text):
        letters = re.sub("[±×·µ–—†‡\xa0‘’“”]", "", _western(run[0]))
        in_word = re.search("[a-zA-Z]", text[max(run.start() - 1, 0) : run.end() + 1])
        if letters and not (in_word and re.fullmatch("[À-ÿ]{1,2}", letters)):
            line = len(text[: run.end()].splitlines())
            raise InputError(
                f"{path}, line {line}: the text is not UTF-8; save it as UTF-8, "
                "or name its encoding with --encoding, such as cp1251 or gbk"
            )
    notes.append(f"{path} is not UTF-8 and was read as cp1252; --encoding names another")
    return re.sub(f"{_RAW}+", lambda run: _western(run[0]), text)


def _delimited(text: str, separator: str) -> Rows:
    lines = io.StringIO(f"{text}\n{_END}")
    reader, line = csv.reader(lines, delimiter=separator, skipinitialspace=True), 1
    for cells in reader:
        if cells != [_END]:
            if cells and cells[-1].endswith(_END):
                raise csv.Error(f"a quote in line {line} is never closed")
            yield line, cells
        line = reader.line_num + 1


def _markdown(text: str) -> Rows:
    for line, row in enumerate(text.split("\n"), 1):
        cells = re.split(r"(?<!\\)\|", markup.tidy(row).removeprefix("|").removesuffix("|"))
        yield line, [markup.unmarked(cell).replace(r"\|", "|") for cell in cells]


def _continues(cell: str, word: str) -> bool:
    """Whether a space lies inside a cell: of a heading, of `1 ± 2` or of `1 × 10^3`."""
    if re.search(r"[±×]$|\d[eE]$|\(\w*$", cell) or re.match(r"[±×(]|[eE][-+−]\d+$", word):
        return True
    if word in ("+", "=", "≈") and numbers.pair(cell):
        return True
    if numbers.holds_figures(cell) or not headings.words(word):
        return False
    own, joined = headings.statistics(cell), headings.statistics(f"{cell} {word}")
    if word.casefold().rstrip(".") in _CLOSE or headings.names_problems(f"{cell} {word}"):
        return True
    if headings.tally(cell) and word.casefold() in ("runs", "ratio"):
        return True
    if {*headings.words(cell)} & {"st", "stand", "standard", "std"} and word[:3].lower() == "dev":
        return True
    return bool(own[0]) and joined == own and headings.words(word)[0] in headings.FILLERS - _OPEN


_OPEN = {"st", "stand", "standard", "sample", "runs", "function", "f"}  # these start a heading
_CLOSE = {"known", "time", "rank", "rate", "perf", "performance"}  # and these end one


def _aligned(text: str) -> Rows:
    """Cells that two spaces part. If some rows have fewer, their place in the line must tell."""
    lines = [list(re.finditer(r"\S+(?:[^\S\t]\S+)*", row)) for row in text.split("\n")]
    rows = [[cell[0] for cell in line] for line in lines]
    if len(widths := {len(row) for row in rows if row[1:]}) < 2:
        return enumerate(rows, 1)
    body = {k for k, row in enumerate(rows) if row[1:] and any(map(numbers.holds_figures, row))}
    columns: list[list[int]] = []
    for start, end in sorted(cell.span() for k in body for cell in lines[k]):
        if not columns or start > columns[-1][1]:
            columns.append([start, end])
        columns[-1][1] = max(columns[-1][1], end)
    if "\t" in text or not 1 < len(columns) <= max(widths):
        return []
    gaps = [(left[1] + right[0]) / 2 for left, right in pairwise(columns)]
    for k, line in enumerate(lines):
        cells = {bisect(gaps, sum(cell.span()) / 2): cell[0] for cell in line}
        if len(cells) < len(line) and k in body:
            return []
        if len(cells) == len(line) > 1:
            rows[k] = [cells.get(column, "") for column in range(len(columns))]
    return enumerate(rows, 1)


def _is_statistic(cell: str) -> bool:
    names, rest = headings.statistics(cell)
    return bool((names and not rest) or headings.tally(cell))


def _spaced(text: str) -> Rows:
    """As pasted from a PDF, which drops empty cells and does not mark the end of a name."""
    rows, width = [], 0
    for row in text.split("\n"):
        cells: list[str] = []
        for word in re.findall(r'"[^"]*"|[^ \t]+' if " " in row else r"\S+", row):
            if cells and _continues(cells[-1], word):
                cells[-1] += f" {word}"
            else:
                cells.append(word.strip('"'))
        results = [numbers.holds_figures(cell) or numbers.is_nothing(cell) for cell in cells]
        if headings.is_caption(row):
            cells = [row]
        elif not any(results):
            width = len(cells) or width
        elif width and 1 < (name := len(cells) - width + 1) <= results.index(True):
            name -= _is_statistic(cells[name - 1])
            cells[:name] = [" ".join(cells[:name])]
        rows.append(cells)
    # Where each problem has a row per statistic, only one of those rows holds its name.
    named = {
        len(row)
        for row in rows
        if row[2:] and _is_statistic(row[1]) and numbers.holds_figures(row[2])
    }
    for line, cells in enumerate(rows, 1):
        yield line, [""] * (len(cells) + 1 in named and _is_statistic(cells[0])) + cells


def _split(text: str, fits: Callable[[list[list[str]]], bool]) -> Rows:
    """By the separator that gives a header and the most figures. Spaces are the last resort."""
    text = "\n".join(
        "" if _RULE.fullmatch(line.strip()) else line for line in re.split("\r\n?|\n", text)
    )
    head = "\n".join(line[:2000] for line in text.split("\n", _SAMPLE)[:_SAMPLE])
    if "&" in head and re.search(r"\\\\|\\tabularnewline", head):
        return markup.latex_rows(text)
    ways: list[Callable[[str], Rows]] = [
        *(partial(_delimited, separator=mark) for mark in "\t;,&"),
        *(_markdown, _aligned, _spaced),
    ]

    def merit(way: Callable[[str], Rows]) -> tuple[bool, float]:
        rows = []
        try:
            for _, cells in islice(way(head), _SAMPLE):
                rows.append([cell[:WIDEST_CELL].strip() for cell in cells])
        except csv.Error:
            pass  # the sample may end inside a quote
        figures = sum(numbers.holds_figures(cell) for row in rows for cell in row)
        weight = 3 if way is _spaced else 1.5 if way is _aligned else 1
        return fits([row for row in rows if any(row)]), figures / weight

    return max(ways, key=merit)(text) or _spaced(text)  # later lines may be out of line


def _frame_rows(frame: pd.DataFrame) -> Iterator[tuple[int, list[str]]]:
    """A float shows only the digits that it needs, so 15.0 is read as 15."""

    def text(cell: Any) -> str:
        return cell if isinstance(cell, str) else str(cell).removesuffix(".0")

    if frame.index.name or not pd.api.types.is_integer_dtype(frame.index):
        names = [name or "" for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    for level in range(frame.columns.nlevels):
        labels = map(str, frame.columns.get_level_values(level))
        yield 0, ["" if label.startswith("Unnamed: ") else label for label in labels]
    columns = (
        ["" if gone else text(cell) for cell, gone in zip(own.to_numpy(), own.isna(), strict=True)]
        for _, own in frame.items()
    )
    yield from enumerate(map(list, zip(*columns, strict=True)), 1)


def read(source: Source, kind: Kind, encoding: str | None) -> Grid:
    """The limit of a data frame or a workbook is a cell for every ten bytes."""
    limit, role = kind.megabytes * 10**6, kind.role
    rows: Rows
    if isinstance(source, pd.DataFrame):
        if source.size > limit // 10:
            raise InputError(f"{role} has more cells than the limit of {limit // 10:,}")
        grid, rows = Grid(role, kind.layout, "row"), _frame_rows(source)
    else:
        grid = Grid(str(source), kind.layout)
        try:
            with Path(source).open("rb") as file:
                raw = file.read(limit + 1)
        except OSError as error:
            raise InputError(f"{source}: {error.strerror}") from None
        if len(raw) > limit:
            raise InputError(f"{source} is larger than the limit of {kind.megabytes} MB for {role}")
        if raw.startswith(b"PK\x03\x04"):
            sheets = workbook.sheets(raw, grid.name, kind.as_shown, limit // 10)
            title = max(sheets, key=lambda title: kind.fits(sheets[title][:_SAMPLE]))
            grid.unit, rows = "row", enumerate(sheets[title], 1)
            if len(sheets) > 1:
                grid.notes.append(f"{source}: of {len(sheets)} sheets, only {title!r} was read")
        else:
            text = _decoded(raw, Path(source), encoding, grid.notes)
            rows = _split(text.replace("\0", ""), kind.fits)
    try:
        for line, cells in rows:
            if max(map(len, cells), default=0) > WIDEST_CELL:
                raise csv.Error(f"line {line} has a cell of more than {WIDEST_CELL:,} characters")
            if any(cells := [cell.strip() for cell in cells]):
                grid.rows.append(cells)
                grid.lines.append(line)
    except csv.Error as error:
        raise InputError(f"{grid.name}: {error}") from None
    if not grid.rows:
        raise InputError(f"{grid.name} is empty")
    return grid
