"""The findings that are known: published tables that fail their test, and impossible cells."""

from dataclasses import dataclass
from pathlib import Path

from pydantic import Field, field_validator

from feasopt.analysis.published import papers, structure
from feasopt.analysis.published.papers import Cell
from feasopt.analysis.runs.summary import STATISTICS
from feasopt.analysis.verdicts.judge import BETTER, IMPOSSIBLE, WORSE
from feasopt.experiment.config import Names, refuse_duplicates
from feasopt.file_io import read_yaml
from feasopt.input_errors import Checked, InputError, checked, known
from feasopt.problems import NAMES

DIRECTIONS = {"better": BETTER, "worse": WORSE, "impossible": IMPOSSIBLE}
_STATISTICS = (*STATISTICS, *structure.FACTS, "rho", "optimal")


class KnownFinding(Checked):
    """One entry of `config/ledger.yaml`: a table or some cells that fail, and why."""

    algorithm: str
    cells: dict[str, Names] = Field(default={})  # problem: statistics. None: the whole table
    direction: str
    intermittent: bool = False  # the test rejects it on some seeds only
    cause: str = Field(min_length=1)
    tried: str = ""

    @field_validator("algorithm")
    @classmethod
    def _has_a_table(cls, given: str) -> str:
        return known(given, papers.SUBJECTS, "algorithm")

    @field_validator("cells")
    @classmethod
    def _are_named_rightly(cls, given: dict[str, list[str]]) -> dict[str, list[str]]:
        problems = [known(problem, NAMES, "problem") for problem in given]
        refuse_duplicates(problems, "problem")
        rows = ([known(name, _STATISTICS, "statistic") for name in row] for row in given.values())
        return dict(zip(problems, rows, strict=True))

    @field_validator("direction")
    @classmethod
    def _is_known(cls, given: str) -> str:
        return known(given, DIRECTIONS, "direction")

    @property
    def verdict(self) -> str:
        """The verdict that the entry expects."""
        return DIRECTIONS[self.direction]

    @property
    def finding(self) -> str:
        """Its direction, as the CSV of the known findings has it."""
        return f"{self.direction} on some seeds" if self.intermittent else self.direction

    @property
    def listed(self) -> str:
        """The cells that it is about, in words."""
        rows = (f"{problem} {', '.join(names)}" for problem, names in self.cells.items())
        return "; ".join(rows) or "the table as a whole"


class _File(Checked):
    """The keys of `config/ledger.yaml`."""

    discrepancies: list[KnownFinding] = Field(default=[])


@dataclass(frozen=True)
class Ledger:
    """The known findings: in their order, and by the cell or the table that each is about."""

    entries: list[KnownFinding]
    cells: dict[Cell, KnownFinding]
    tables: dict[str, KnownFinding]

    @property
    def judges_cells_only(self) -> bool:
        """Whether it is from release 1.0, which listed single cells and had no test of a table."""
        return not self.tables and any(entry.verdict != IMPOSSIBLE for entry in self.entries)


def read_ledger(path: Path) -> Ledger:
    """Load the known findings, and refuse any that names no published figure or repeats another."""
    ledger = Ledger(checked(_File, read_yaml(path), str(path)).discrepancies, {}, {})
    for entry in ledger.entries:
        cells = [(entry.algorithm, p, name) for p, names in entry.cells.items() for name in names]
        for cell in cells:
            if cell not in papers.figures():
                raise InputError(f"{path}: the papers print no cell {' '.join(cell)}")
            if cell in ledger.cells:
                raise InputError(f"{path}: {' '.join(cell)} is listed twice")
            ledger.cells[cell] = entry
        if not cells:
            if entry.verdict == IMPOSSIBLE:
                raise InputError(f"{path}: say which `cells` of {entry.algorithm} are impossible")
            if ledger.tables.setdefault(entry.algorithm, entry) is not entry:
                raise InputError(f"{path}: the table of {entry.algorithm} is listed twice")
    return ledger
