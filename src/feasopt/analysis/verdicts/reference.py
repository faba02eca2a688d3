"""The stored reference runs, and whether a config's verdicts may rest on them."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from feasopt.analysis.published import papers
from feasopt.analysis.runs import drift, samples
from feasopt.analysis.runs.frames import read_csv
from feasopt.analysis.runs.samples import Pair, Samples
from feasopt.compiling.jit import Floats
from feasopt.input_errors import InputError

# What a verdict rests on. These are the values of the column `basis`.
REFERENCE_RUNS = "reference runs"
ABSENT = "own runs (there are no reference runs for it)"
OTHER_SETTINGS = "own runs (the reference runs have other settings)"
STALE = "own runs (the reference runs are out of date)"
FILES = ("runs.csv", "controls.csv", "rho.csv", "false_alarms.csv")
REMEDY = "restore it from git, or run `snakemake deep`"
RHO_NUMBERS = ["samples", "feasible", "tolerance"]
ALARM_NUMBERS = ["tables", "alarms", "cells", "outside"]


class Basis(NamedTuple):
    """The runs by which each published row is judged.

    Attributes:
        pools: By algorithm and problem, their final objectives. An infeasible run's is infinite.
        sources: By algorithm, whether they are the reference runs or the config's own.
    """

    pools: dict[Pair, Floats]
    sources: dict[str, str]


def read_numbers(path: Path, name: str, numbers: list[str], remedy: str) -> pd.DataFrame | None:
    """A stored frame with a column of names and these columns of numbers, if the file exists."""
    if not path.exists():
        return None
    frame = read_csv(path)
    for column in (name, *numbers):
        if column not in frame or frame[column].isna().any():
            raise InputError(f"{path}: the column `{column}` is missing or has gaps; {remedy}")
        if column != name and len(frame) and not pd.api.types.is_numeric_dtype(frame[column]):
            raise InputError(f"{path}: the column `{column}` has more than numbers; {remedy}")
    return frame


@dataclass(frozen=True)
class Reference:
    """What `snakemake deep` leaves in the folder `reference`."""

    runs: Samples = field(default_factory=dict)
    controls: Samples = field(default_factory=dict)  # under the name of the control
    rho: pd.DataFrame | None = None
    false_alarms: pd.DataFrame | None = None

    @classmethod
    def read(cls, folder: Path) -> "Reference":
        """Load the folder's files. Without `runs.csv`, there are no reference runs."""
        runs, controls, rho, false_alarms = (folder / name for name in FILES)
        if not runs.exists():
            return cls()
        return cls(
            samples.read(runs, REMEDY),
            samples.read(controls, REMEDY) if controls.exists() else {},
            read_numbers(rho, "problem", RHO_NUMBERS, REMEDY),
            read_numbers(false_alarms, "algorithm", ALARM_NUMBERS, REMEDY),
        )

    def _basis_of(self, own: Samples) -> str:
        """Whether the stored runs can judge the algorithm that made these runs, and if not, why."""
        if any(pair not in self.runs for pair in own):
            return ABSENT
        if any(self.runs[pair].settings != sample.settings for pair, sample in own.items()):
            return OTHER_SETTINGS
        for pair, sample in own.items():
            seeds = drift.repeated_seeds(pair[0], sample, self.runs[pair])
            if drift.first_difference(sample, self.runs[pair], seeds):
                return STALE
        return REFERENCE_RUNS

    def choose(self, own: Samples) -> Basis:
        """Use the stored runs if the settings and the shared seeds agree, and otherwise `own`."""
        basis = Basis({}, {})
        for algorithm in papers.RUNS:
            rows = [(algorithm, problem) for problem in papers.rows_of(algorithm)]
            if ran := {pair: own[pair] for pair in rows if pair in own}:
                basis.sources[algorithm] = self._basis_of(ran)
                source = self.runs if basis.sources[algorithm] == REFERENCE_RUNS else ran
                basis.pools.update({pair: source[pair].objectives for pair in ran})
        return basis

    def choose_rho(self, own: pd.DataFrame) -> tuple[pd.DataFrame, str]:
        """The counts by which the published ρ is judged, stored or `own`, and which they are."""
        own = own[own.problem.isin(papers.problems_in(papers.PROBLEMS_TABLE))]
        if self.rho is None or not own.problem.isin(self.rho.problem).all():
            return own, ABSENT
        stored = self.rho.set_index("problem").loc[own.problem].reset_index()
        if list(stored.tolerance) != list(own.tolerance):
            return own, OTHER_SETTINGS
        return (own, STALE) if drift.shares_differ(own, stored) else (stored, REFERENCE_RUNS)
