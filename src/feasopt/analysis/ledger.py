"""The discrepancies that are known, each with its direction and its cause."""

from itertools import product
from pathlib import Path

from pydantic import Field, field_validator

from feasopt.analysis import published
from feasopt.analysis.published import Cell
from feasopt.analysis.validation import BETTER, IMPOSSIBLE, WORSE
from feasopt.checks import Checked, InputError, checked, known
from feasopt.experiment.config import Names
from feasopt.files import read_yaml

DIRECTIONS = {"better": BETTER, "worse": WORSE, "impossible": IMPOSSIBLE}


class Entry(Checked):
    algorithm: str
    cells: dict[str, Names]  # problem: statistics
    direction: str
    intermittent: bool = False  # 30 runs reject it on some seeds only
    cause: str = Field(min_length=1)
    tried: str = ""

    @field_validator("direction")
    @classmethod
    def _is_known(cls, given: str) -> str:
        return known(given, DIRECTIONS, "direction")

    @property
    def verdict(self) -> str:
        return DIRECTIONS[self.direction]

    @property
    def finding(self) -> str:
        return self.direction + " on some seeds" * self.intermittent

    @property
    def listed(self) -> str:
        return "; ".join(f"{problem} {', '.join(names)}" for problem, names in self.cells.items())


class _File(Checked):
    discrepancies: list[Entry] = Field(default=[])


def read_ledger(path: Path) -> dict[Cell, Entry]:
    ledger: dict[Cell, Entry] = {}
    for entry in checked(_File, read_yaml(path), str(path)).discrepancies:
        for problem, statistics in entry.cells.items():
            for cell in product([entry.algorithm], [problem], statistics):
                if cell not in published.figures():
                    raise InputError(f"{path}: the papers print no cell {' '.join(cell)}")
                if cell in ledger:
                    raise InputError(f"{path}: {' '.join(cell)} is listed twice")
                ledger[cell] = entry
    return ledger
