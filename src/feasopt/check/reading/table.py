"""Finding the problems, the statistics and the figures in a printed table."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import accumulate, zip_longest
from typing import NamedTuple

from feasopt.check.reading import grid, headings, numbers
from feasopt.check.reading.grid import Grid, Source
from feasopt.check.reading.markup import tidy
from feasopt.input_errors import InputError

MOST_ROWS = 5000
Cells = Sequence[str]


@dataclass
class Entry:
    """What a table prints for one problem. `min` and `max` may stand for the best and the worst."""

    problem: str
    algorithm: str  # empty unless the table names any
    place: str
    label: str = ""  # the problem, with whatever tells it from the other entries
    figures: dict[str, Decimal] = field(default_factory=dict)
    violated: dict[str, int] = field(default_factory=dict)  # the 2 of `1.5(2)`, by statistic
    tallies: dict[str, str] = field(default_factory=dict)  # such as a success rate, by heading


class Table(NamedTuple):
    entries: list[Entry]
    remarks: list[str]  # what was assumed
    notes: list[str]  # what was passed over


class _Cell(NamedTuple):
    entry: Entry
    statistic: str
    row: int  # in the source
    text: str


class _Column(NamedTuple):
    number: int
    statistics: tuple[str, ...]
    group: str  # tells apart the columns of one statistic


def _merit(cells: Cells) -> tuple[int, float]:
    """As a header: the number of statistics that it names, and how little else it says."""
    named = [headings.statistics(cell) for cell in cells if cell]
    plain = sum(bool(names) and not rest for names, rest in named)
    if len(named) < 2 and (len(cells) < 2 or not plain):
        return 0, 0
    return len({name for names, _ in named for name in names}), plain / len(named)


def _has_figures(cells: Cells) -> bool:
    return any(map(numbers.holds_figures, cells))


def _is_read(labels: Cells) -> bool:
    return any(headings.statistics(label)[0] or headings.tally(label) for label in labels)


def _header(rows: Sequence[Cells]) -> int | None:
    merits = [_merit(row) for row in rows]
    best = max(merits, default=(0, 0))
    return merits.index(best) if best[0] else None


def _transposed(rows: Sequence[Cells]) -> list[list[str]]:
    return list(map(list, zip_longest(*rows, fillvalue="")))


def _sideways(rows: Sequence[Cells]) -> bool:
    """Whether the statistics are rows. A header has no figures, and such a row has some."""
    across = max((_merit(row)[0] for row in rows if not _has_figures(row[1:])), default=0)
    labels = _transposed([row[:4] for row in rows if _has_figures(row)])
    if across:  # then a name such as Max-Cut is that of a problem
        labels = [[cell for cell in own if not headings.statistics(cell)[1]] for own in labels]
    return max((_merit(["", *column])[0] for column in labels), default=0) > across


def _bare_pairs(rows: Sequence[Cells]) -> tuple[int, list[str]] | None:
    """Where cells such as `1.2 ± 0.3` start under no statistic's name, and the header they lack."""
    paired = [
        [bool(numbers.pair(cell) and not numbers.counted(cell)) for cell in row] for row in rows
    ]
    first = next((k for k, row in enumerate(paired) if any(row[1:])), 0)
    heads = [cell for row in rows[:first] if sum(map(bool, row)) > 1 for cell in row]
    if not heads or _sideways(rows) or any(headings.statistics(cell)[0] for cell in heads):
        return None
    while first > 1 and all(map(numbers.is_nothing, rows[first - 1][1:])):
        first -= 1
    return first, ["Mean ± SD" * any(own) for own in zip_longest(*paired[first:])]


def _has_header(rows: Sequence[Cells]) -> bool:
    rows = [row for row in rows if len(row) > 1]
    return _header(rows) is not None or _sideways(rows) or _bare_pairs(rows) is not None


_LAYOUT = "a header such as 'problem,best,mean,worst,std' above rows such as 'F1,1.0,1.5,3.0,0.4'"
_KIND = grid.Kind("the table", 1, _LAYOUT, _has_header, as_shown=True)


def _refuse_unsplit_rows(source: Grid) -> None:
    """A row with another separator than the table's would pass for a caption."""
    first = next((k for k, row in enumerate(source.rows) if _has_figures(row)), len(source.rows))
    for k, (text, *rest) in enumerate(source.rows[first:], first):
        parts = [] if any(rest) else re.findall(r"[^\s,;|&]+", text)
        if sum(map(numbers.is_figure, parts)) > max(len(parts) / 2, 1):
            raise source.refusal(k, f"{text[:40]!r} lacks the other rows' separator")


def _filled(labels: Cells) -> list[str]:
    """A label that spans several cells stands in the first."""
    return list(accumulate(labels, lambda last, label: label or last, initial=""))[1:]


class _Sheet:
    """A table, turned so that its statistics run along a header."""

    def __init__(self, source: Grid) -> None:
        self.source, self.sideways = source, _sideways(source.rows)
        self.kept = self._even_rows()
        rows = [source.rows[k] for k in self.kept]
        self.rows = _transposed(rows if self.sideways else _transposed(rows))
        if (top := _header(self.rows)) is None:
            raise source.refusal(self.kept[0], "no header names the problems")
        self.top, self.start = top, top + 1
        self.header = self.rows[top]
        self.columns, self.group_heading = self._columns()
        self.tallies = self._tallies()

    def _even_rows(self) -> list[int]:
        """The table's own rows. If one had more or fewer cells, a figure could be misplaced."""
        rows = self.source.rows
        if self.sideways:
            named = [k for k, row in enumerate(rows) if _has_figures(row) and _merit(row[:4])[0]]
            size = len(rows[named[0]])
            above = [k for k in range(named[0]) if any(rows[k][1:])]
            wide = [k for k in above if len(rows[k]) >= size - 1]
            wide = [k for k in wide if not any(rows[k][size:])] or wide  # a title has more words
            top = (wide or named)[0]
            for k in wide:
                rows[k][:0] = [""] * (len(rows[k]) < size)
            below = [k for k in range(named[0], len(rows)) if any(rows[k][1:])]
            kept = [*wide, *(k for k in below if len(rows[k]) <= size or _is_read(rows[k][:4]))]
        else:
            if (found := _header(rows)) is None:
                first = next((k for k, row in enumerate(rows) if _has_figures(row)), 0)
                cause = "no header names a best, median, mean, worst or standard deviation"
                raise self.source.refusal(max(first - 1, 0), cause)
            top, body = found, [row for row in rows[found + 1 :] if _has_figures(row)]
            if headings.statistics(rows[top][0])[0] and all(
                len(row) == len(rows[top]) + 1 and not numbers.is_figure(row[0]) for row in body
            ):
                rows[top].insert(0, "")  # the names have no heading
            kept = list(range(max(top - 1, 0), len(rows)))
        width = max(k for k, cell in enumerate(rows[top], 1) if cell)
        kept = [k for k in kept if k <= top or not headings.is_caption(rows[k][0])]
        for k in kept:
            uneven = len(rows[k]) < width or any(rows[k][len(rows[top]) :])
            if uneven and k > top and _has_figures(rows[k]):
                raise self.source.refusal(
                    k,
                    f"the row of {tidy(rows[k][0])!r} has {len(rows[k])} cells, but the header has "
                    f"{len(rows[top])}; write a dash for no result, and quote a cell that holds "
                    "the separator",
                )
        return kept

    def origin(self, row: int, column: int) -> int:
        """The row of the source that holds this cell."""
        return self.kept[column if self.sideways else row]

    def place(self, row: int, column: int) -> str:
        return self.source.place(self.origin(row, column))

    def _columns(self) -> tuple[list[_Column], str]:
        """With the heading of their groups, which a row above or below the header may name."""
        header, below = self.header, [*self.rows, []][self.start]
        labels = Counter(label for label in below if label)
        if not _has_figures(below) and max(labels.values(), default=0) > 1:
            spans = zip(header, _filled(header), below, strict=True)
            spread = [own or (wide if label else "") for own, wide, label in spans]
            header = spread if len(_named(spread)) > len(_named(header)) else header
        self.header, columns = header, _named(header)
        read = {name for column in columns for name in column.statistics}
        for k, heading in enumerate(header):
            if unread := {*headings.statistics(heading)[0]} - read:
                raise self.source.refusal(
                    self.origin(self.top, k),
                    f"{tidy(heading)!r} may be of another quantity; "
                    f"call it {min(unread)!r} if it is the objective's, and remove it if not",
                )
        if (twice := _repeated(columns)) is None:
            return columns, ""
        nearest = self.rows[: self.top][::-1]
        for row in sorted(nearest, key=lambda row: -headings.names_problems(row[0])) + (
            [] if _has_figures(below) else [below]
        ):
            if row and (grouped := _grouped(columns, row)):
                self.start += row is below
                if not self.sideways:
                    self.header = [own or other for own, other in zip(header, row, strict=True)]
                return grouped, row[0]
        raise self.source.refusal(
            self.origin(self.top, twice.number),
            f"{header[twice.number]!r} is there twice; "
            "keep one, or name each one's algorithm or problem beside it",
        )

    def _tallies(self) -> list[tuple[int, str, str]]:
        """The columns that count runs, each with its group and the heading of the first such."""
        groups = list(dict.fromkeys(column.group for column in self.columns))
        used, kinds = {column.number for column in self.columns}, defaultdict(list)
        for number, heading in enumerate(self.header):
            if number not in used and (kind := headings.tally(heading)):
                kinds[kind].append(number)
        return [
            (number, groups[k // each], tidy(self.header[own[k % each]]))
            for own in kinds.values()
            if (each := len(own) // len(groups)) * len(groups) == len(own)
            for k, number in enumerate(own)
        ]

    def entries(self, cells: list[_Cell]) -> Iterator[Entry]:
        """Adds each figure to `cells`."""
        body = [k for k in range(self.start, len(self.rows)) if self._holds_results(k)]
        names, methods = self._labels(body)
        if self.sideways:
            kinds = headings.names_algorithms, headings.names_budgets
            groups_are_problems = not any(kind(self.group_heading) for kind in kinds)
        else:
            groups_are_problems = names is None and methods is not None
        name = ""
        for k in body:
            row, own = self.rows[k], dict[str, Entry]()
            method = "" if methods is None else tidy(row[methods])
            name = "" if names is None else tidy(row[names]) or (name if method else "")
            if headings.names_no_problem(name):
                self.source.notes.append(f"{self.place(k, 0)}: {name!r} is no problem; left out")
                continue
            for number, statistics, group in self.columns:
                pair = name, f"{method} {group}".strip()
                if group and groups_are_problems:
                    pair = group, method or name
                entry = own.setdefault(group, Entry(*pair, self.place(k, number)))
                if numbers.is_nothing(text := row[number]):
                    continue
                if statistics[-1] not in ("mean", "std") and (marked := numbers.counted(text)):
                    text, entry.violated[statistics[0]] = marked
                texts = (numbers.pair(text) if statistics[1:] else None) or [text]
                for statistic, text in zip(statistics, texts, strict=False):
                    cells.append(_Cell(entry, statistic, self.origin(k, number), text))
            for number, group, heading in self.tallies:
                own[group].tallies[heading] = row[number]
            yield from own.values()

    def _holds_results(self, k: int) -> bool:
        """Not so a caption, a row of units, or the header again."""
        texts = [self.rows[k][column.number] for column in self.columns]
        named = [headings.statistics(text)[0] for text in texts]
        if all(named):
            if named != [column.statistics for column in self.columns]:
                cause = "a second table starts; check one at a time"
                raise self.source.refusal(self.origin(k, 0), cause)
            return False
        if any(character.isdigit() for text in texts for character in text):
            return True
        if all(map(numbers.is_nothing, texts)):
            return any(texts) and not all(map(numbers.is_nothing, self.rows[k]))
        self.source.notes.append(f"{self.place(k, 0)}: {texts[0]!r} is no figure; left out")
        return False

    def _labels(self, body: list[int]) -> tuple[int | None, int | None]:
        """The columns that name the problem and the algorithm."""
        used = {column[0] for column in (*self.columns, *self.tallies)}
        texts = {
            number: [self.rows[k][number] for k in body if self.rows[k][number]]
            for number in range(len(self.header))
            if number not in used
        }
        others = [number for number in texts if texts[number]]
        methods = next((k for k in others if headings.names_algorithms(self.header[k])), None)

        def merit(k: int) -> tuple[int, int, int]:
            named = sum(not numbers.holds_figures(text) for text in {*texts[k]})
            return (
                headings.names_problems(self.header[k]),
                named,
                k if self.sideways and k < min(used) else -k,
            )

        names = max((k for k in others if k != methods), key=merit, default=None)
        if names is not None and merit(names)[:2] == (0, 0) and names > min(used):
            names = None
        if unread := [self.header[k] for k in others if k not in (names, methods)]:
            listed = ", ".join(repr(tidy(heading)) for heading in unread[:8])
            more = ", ..." * (len(unread) > 8)
            self.source.notes.append(f"{self.source.name}: not read as a statistic: {listed}{more}")
        return names, methods


def _named(header: Cells) -> list[_Column]:
    """The columns of statistics. Headings with further words count if they form a set."""
    every = [_Column(k, *headings.statistics(cell)) for k, cell in enumerate(header)]
    sizes = Counter(column.group for column in every for _ in column.statistics)
    groups = {group for group, size in sizes.items() if size > 1 or len(sizes) == 1}
    if sizes[""] > 1 or not groups:
        groups = {""}
    elif len(groups) == 1:  # in "Best gap, Mean gap, SD", the last is of the same quantity
        every = [
            c._replace(group=c.group or min(groups)) if c.statistics == ("std",) else c
            for c in every
        ]
    return [
        column._replace(group=column.group * (len(groups) > 1))
        for column in every
        if column.statistics and column.group in groups
    ]


def _repeated(columns: list[_Column]) -> _Column | None:
    seen: set[tuple[str, str]] = set()
    for column in columns:
        if seen & (own := {(name, column.group) for name in column.statistics}):
            return column
        seen |= own
    return None


def _is_corner(cell: str) -> bool:
    kinds = headings.names_problems, headings.names_algorithms, headings.names_budgets
    return any(kind(cell) for kind in kinds)


def _grouped(columns: list[_Column], row: Cells) -> list[_Column] | None:
    """By the labels in `row`: one for each column, or one for each round of the statistics."""
    labels = [tidy(row[column.number]) for column in columns]
    if not all(labels):
        rounds: list[dict[tuple[str, ...], int]] = []
        for column in columns:
            if not rounds or column.statistics in rounds[-1]:
                rounds.append({})
            rounds[-1][column.statistics] = column.number
        names = [{tidy(row[k]) for k in own.values()} - {""} for own in rounds]
        if any(len(own) != 1 for own in names):  # they stand elsewhere, but in the same order
            names = [{tidy(c)} for k, c in enumerate(row) if c and (k or not _is_corner(c))]
        if len(names) != len(rounds):
            return None
        labels = [min(name) for name, own in zip(names, rounds, strict=True) for _ in own]
    grouped = [column._replace(group=label) for column, label in zip(columns, labels, strict=True)]
    return None if _repeated(grouped) else grouped


def read(source: Source, encoding: str | None, decimal: str | None) -> Table:
    text, remarks = grid.read(source, _KIND, encoding), []
    size = len(text.rows), max(map(len, text.rows))
    if max(size) > MOST_ROWS or size[0] * size[1] > 20 * MOST_ROWS:
        limit = f"{MOST_ROWS:,} rows or columns and {20 * MOST_ROWS:,} cells"
        raise InputError(f"{text.name} is larger than the limit of {limit}")
    _refuse_unsplit_rows(text)
    if bare := _bare_pairs(text.rows):
        first, header = bare
        names = [""] * (len(header) - len(text.rows[first - 1])) + text.rows[first - 1]
        header = [own or name for own, name in zip_longest(header, names, fillvalue="")]
        text.rows[:first], text.lines[:first] = (names, header), [text.lines[first - 1]] * 2
        remarks.append("A cell with two figures was read as a mean and a standard deviation.")
    cells: list[_Cell] = []
    entries = list(_Sheet(text).entries(cells))
    if not cells:
        raise text.refusal(len(text.rows) - 1, "there is a header, but no figure under it")

    def refusal(k: int, cause: str) -> InputError:
        entry, statistic, row, _ = cells[k]
        return text.refusal(row, cause, f"{statistic} of {entry.problem or 'a problem'}")

    values = numbers.read([cell.text for cell in cells], decimal, refusal)
    for cell, value in zip(cells, values, strict=True):
        cell.entry.figures[cell.statistic] = value
    return Table(entries, remarks, text.notes)
