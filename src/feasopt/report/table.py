"""A table of plain text, and its three file formats."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any, Self

from feasopt.report.markup import in_line, render, spreadsheet, tex

Heading = str | tuple[str, str]  # a title, or (group, title)


@dataclass(frozen=True)
class Table:
    caption: str
    headings: Sequence[Heading]
    rows: Sequence[Sequence[object]]
    note: str = ""
    align: str = "l"  # of the first columns: l, r, or p for running text; the rest are r
    ours: "Table | None" = None  # if published figures stand beside ours: ours alone, for the CSV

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
        return [("", heading) if isinstance(heading, str) else heading for heading in self.headings]

    @property
    def titles(self) -> list[str]:
        return [" ".join(filter(None, pair)) for pair in self.pairs]

    @property
    def alignments(self) -> str:
        return self.align.ljust(len(self.headings), "r")[: len(self.headings)]

    @property
    def groups(self) -> list[tuple[str, int, int]]:
        """Each run of columns under one group: its name, and its first and last column from 1."""
        runs = groupby(enumerate(self.pairs, 1), key=lambda column: column[1][0])
        spans = [(name, [number for number, _ in columns]) for name, columns in runs]
        return [(name, numbers[0], numbers[-1]) for name, numbers in spans]

    @property
    def width(self) -> int:
        """Roughly, in characters. Users' copies of the template pick a font size by it."""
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
    def tex_rows(self) -> list[tuple[str, ...]]:
        columns = zip(self.alignments, zip(*self.rows, strict=True), strict=False)
        points = self.ours is None  # published digits vary too much to line up
        texts = (in_line(own, points) if side == "r" else map(tex, own) for side, own in columns)
        return list(zip(*texts, strict=True))

    def as_csv(self) -> str:
        out = io.StringIO()
        lines = ([spreadsheet(str(cell)) for cell in line] for line in [self.titles, *self.rows])
        csv.writer(out, lineterminator="\n").writerows(lines)
        return out.getvalue()

    def text_for(self, file: Path) -> str:
        """The table in the format that the file's suffix names."""
        if file.suffix == ".csv":
            return self.as_csv()
        name = f"ours/{file.stem}" if file.parent.name == "ours" else file.stem  # LaTeX's label
        return render(f"table{file.suffix}.j2", table=self, name=name)
