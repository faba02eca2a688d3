"""A table of plain text, and its three file formats."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, Self

from feasopt.report.markup import at_the_point, in_line, render, split_mark, spreadsheet, tex

Heading = str | tuple[str, str]  # a title, or (group, title)
_ALWAYS_FITS = 75  # characters that the line of LaTeX's `article` class holds in small type
_ROWS_OF_PROSE_THAT_FIT = 10  # on a page of the plain article class


class Reworded(str):
    """A cell or heading that reads one way, while the CSV keeps the text that scripts rely on."""

    in_csv: str

    def __new__(cls, text: str, in_csv: str) -> Self:
        """Take what a reader sees, and what the CSV has in its place."""
        reworded = super().__new__(cls, text)
        reworded.in_csv = in_csv
        return reworded


def _in_csv(cell: object) -> str:
    return cell.in_csv if isinstance(cell, Reworded) else str(cell)


@dataclass(frozen=True)
class Table:
    """A table of text, with a caption and a note, that can be written as LaTeX, Markdown or CSV."""

    caption: str
    headings: Sequence[Heading]
    rows: Sequence[Sequence[object]]
    note: str = ""
    align: str = "l"  # of the first columns: l, r, or p for running text; the rest are r
    ours: "Table | None" = None  # if published figures stand beside ours: ours alone, for the CSV
    keys: int = 1  # the first columns, which name a row, and are repeated if the table is folded
    # If above 0, LaTeX lets the table run over pages, and so many first columns become subheadings.
    sections: int = 0

    @classmethod
    def by_heading(
        cls,
        caption: str,
        headings: Iterable[Heading],
        rows: Sequence[Mapping[Any, object]],
        **rest: Any,
    ) -> Self:
        """A table from rows that name the heading of each cell, so that no cell can slip.

        A cell that a row lacks is blank. Headings that only the rows have come last.
        """
        every = list(dict.fromkeys([*headings, *(heading for row in rows for heading in row)]))
        return cls(caption, every, [[row.get(name, "") for name in every] for row in rows], **rest)

    @property
    def pairs(self) -> list[tuple[str, str]]:
        """Each heading as its group, which may be blank, and its title."""
        return [("", heading) if isinstance(heading, str) else heading for heading in self.headings]

    @property
    def titles(self) -> list[str]:
        """Each heading on one line."""
        return [" ".join(filter(None, pair)) for pair in self.pairs]

    @property
    def alignments(self) -> str:
        """A letter for each column, as in `align`."""
        return self.align.ljust(len(self.headings), "r")[: len(self.headings)]

    @property
    def groups(self) -> list[tuple[str, int, int]]:
        """Each run of columns under one group: its name, and its first and last column from 1."""
        runs = groupby(enumerate(self.pairs, 1), key=lambda column: column[1][0])
        spans = [(name, [number for number, _ in columns]) for name, columns in runs]
        return [(name, numbers[0], numbers[-1]) for name, numbers in spans]

    @property
    def width(self) -> int:
        """Roughly how many characters wide the table is."""
        columns = zip([title for _, title in self.pairs], *self.rows, strict=True)
        return sum(min(max(len(str(cell)) for cell in column), 40) + 2 for column in columns)

    @property
    def prose_widths(self) -> dict[int, float]:
        """Each column of running text, and its share of a line that holds about 100 characters."""
        columns = zip([title for _, title in self.pairs], *self.rows, strict=True)
        longest = dict(enumerate(max(len(str(cell)) for cell in column) for column in columns))
        prose = {k: longest.pop(k) for k, side in enumerate(self.alignments) if side == "p"}
        room = 0.96 - (sum(longest.values()) + 2 * len(self.headings)) / 100
        return {k: max(room, 0.3) * size / sum(prose.values()) for k, size in prose.items()}

    @property
    def tex_columns(self) -> str:
        """The argument of LaTeX's `tabular`. A column with marks gets room for them."""
        parts = []
        for k, side in enumerate(self.alignments.replace("p", "l")):
            is_last = k == len(self.headings) - 1
            if any(split_mark(row[k])[1] for row in self.rows):
                gap = "" if is_last else r"\hspace{2\tabcolsep}"
                parts.append(rf"{side}@{{\hspace{{0.7em}}{gap}}}")
            else:
                parts.append(side + "@{}" if is_last else side)
        return "@{}" + "".join(parts)

    @property
    def ends_of_groups(self) -> set[int]:
        """The rows, from 1, after which LaTeX leaves space: those that end a problem's lines."""
        firsts = [row[0] for row in self.rows]
        changes = {k for k in range(1, len(firsts)) if firsts[k] not in ("", firsts[k - 1])}
        return changes if self.prose_widths or 2 * len(changes) < len(firsts) else set()

    @property
    def halves(self) -> list["Table"]:
        """The two tables into which LaTeX folds this one if it is too wide; none if it is narrow.

        The fold is near the middle, and never within a group of columns unless there is only one.
        Running text makes a table too tall and not too wide, so a long one is folded between rows.
        """
        if self.prose_widths and len(self.rows) > _ROWS_OF_PROSE_THAT_FIT:
            middle = len(self.rows) // 2
            return [replace(self, rows=rows) for rows in (self.rows[:middle], self.rows[middle:])]
        count = len(self.headings)
        cuts = list(range(self.keys + 1, count))
        if self.width <= _ALWAYS_FITS or self.prose_widths or not cuts:
            return []
        groups = [group for group, _ in self.pairs]
        between_groups = [k for k in cuts if not groups[k] or groups[k] != groups[k - 1]]
        splits = (
            [
                self.with_columns(range(cut)),
                self.with_columns([*range(self.keys), *range(cut, count)]),
            ]
            for cut in between_groups or cuts
        )
        return min(splits, key=lambda pair: max(half.width for half in pair))

    def with_columns(self, columns: Sequence[int]) -> "Table":
        """The same table with only these columns, which are counted from 0."""
        return replace(
            self,
            headings=[self.headings[k] for k in columns],
            rows=[[row[k] for k in columns] for row in self.rows],
            align="".join(self.alignments[k] for k in columns),
        )

    @property
    def tex_rows(self) -> list[tuple[str, ...]]:
        """The rows, with each cell as LaTeX."""
        columns = zip(self.alignments, zip(*self.rows, strict=True), strict=False)
        points = self.ours is None  # else digits vary too much to line up
        texts = (in_line(own, points) if side == "r" else map(tex, own) for side, own in columns)
        return list(zip(*texts, strict=True))

    @property
    def body(self) -> "Table":
        """A table with `sections`, without the columns that become its subheadings."""
        return self.with_columns(range(self.sections, len(self.headings)))

    @property
    def subheadings(self) -> dict[int, str]:
        """The subheading of each section, such as "g06, optimum 1.5", by its first row from 0."""
        found = {}
        for k, row in enumerate(self.rows):
            if k == 0 or row[0] != self.rows[k - 1][0]:
                further = (f"{self.titles[j].lower()} {row[j]}" for j in range(1, self.sections))
                found[k] = ", ".join([str(row[0]), *further])
        return found

    @property
    def tex_sections(self) -> list[tuple[str, list[tuple[str, ...]]]]:
        """Each subheading with its rows as LaTeX. Decimal points line up within a section."""
        body, subheadings, sections = self.body, self.subheadings, []
        for start, end in pairwise([*subheadings, len(self.rows)]):
            columns = zip(body.alignments, zip(*body.rows[start:end], strict=True), strict=True)
            texts = (at_the_point(own) if side == "r" else map(tex, own) for side, own in columns)
            sections.append((subheadings[start], list(zip(*texts, strict=True))))
        return sections

    @property
    def halves_with_sections(self) -> list["Table"]:
        """The two tables into which LaTeX folds a table with sections, if it is too wide."""
        keys, count = self.sections + 1, len(self.headings)
        if count < keys + 2:
            return []
        cut = (keys + count + 1) // 2
        return [
            self.with_columns(range(cut)),
            self.with_columns([*range(keys), *range(cut, count)]),
        ]

    def as_csv(self) -> str:
        """The headings and rows as CSV, without the caption and the note."""
        out = io.StringIO()
        titles = [" ".join(filter(None, map(_in_csv, pair))) for pair in self.pairs]
        lines = ([spreadsheet(_in_csv(cell)) for cell in line] for line in [titles, *self.rows])
        csv.writer(out, lineterminator="\n").writerows(lines)
        return out.getvalue()

    def text_for(self, file: Path, scope: str = "") -> str:
        """The table in the format that the file's suffix names.

        A table with sections gets a second LaTeX label, which starts with `scope`, if one is given.
        """
        if file.suffix == ".csv":
            return self.as_csv()
        folder = file.parent.name
        label = f"{folder}/{file.stem}" if folder in ("ours", "compare") else file.stem
        kind = "long_table" if self.sections and file.suffix == ".tex" else "table"
        return render(f"{kind}{file.suffix}.j2", table=self, name=label, scope=scope)
