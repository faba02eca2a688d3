"""The committed pool of reference runs, and whether a config's tables may rest on it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from feasopt.analysis.published import papers
from feasopt.analysis.runs import drift, samples
from feasopt.analysis.runs.frames import read_csv
from feasopt.analysis.runs.samples import Pair, Samples
from feasopt.compiling.jit import Floats

POOL = "reference runs"
ABSENT = "own runs (there are no reference runs for it)"
OTHER_SETTINGS = "own runs (the reference runs have other settings)"
STALE = "own runs (the reference runs are out of date)"
FILES = ("runs.csv", "controls.csv", "rho.csv", "false_alarms.csv")


class Basis(NamedTuple):
    """The runs by which each published row is judged, and per algorithm where they are from."""

    pools: dict[Pair, Floats]  # objectives; an infeasible run's is inf
    sources: dict[str, str]


@dataclass(frozen=True)
class Reference:
    """What `snakemake deep` leaves in the folder `reference`."""

    runs: Samples = field(default_factory=dict)
    controls: Samples = field(default_factory=dict)  # under the name of the control
    rho: pd.DataFrame | None = None
    false_alarms: pd.DataFrame | None = None

    @classmethod
    def read(cls, folder: Path) -> "Reference":
        runs, controls, *frames = (folder / name for name in FILES)
        if not runs.exists():
            return cls()
        remedy = "restore it from git, or run `snakemake deep`"
        return cls(
            samples.read(runs, remedy),
            samples.read(controls, remedy) if controls.exists() else {},
            *(read_csv(path) if path.exists() else None for path in frames),
        )

    def _basis_of(self, own: Samples) -> str:
        if any(pair not in self.runs for pair in own):
            return ABSENT
        if any(self.runs[pair].settings != sample.settings for pair, sample in own.items()):
            return OTHER_SETTINGS
        for pair, sample in own.items():
            seeds = drift.repeated_seeds(pair[0], sample, self.runs[pair])
            if drift.first_difference(sample, self.runs[pair], seeds):
                return STALE
        return POOL

    def choose(self, own: Samples) -> Basis:
        """The reference runs of each algorithm that `own` shows them to serve, else `own`."""
        basis = Basis({}, {})
        for algorithm in papers.RUNS:
            rows = [(algorithm, problem) for problem in papers.rows_of(algorithm)]
            if ran := {pair: own[pair] for pair in rows if pair in own}:
                basis.sources[algorithm] = self._basis_of(ran)
                source = self.runs if basis.sources[algorithm] == POOL else ran
                basis.pools.update({pair: source[pair].objectives for pair in ran})
        return basis

    def choose_rho(self, own: pd.DataFrame) -> tuple[pd.DataFrame, str]:
        """The same for ρ, of the problems that Table 1 has."""
        own = own[own.problem.isin(papers.problems_in("chde_table1"))]
        if self.rho is None or not own.problem.isin(self.rho.problem).all():
            return own, ABSENT
        stored = self.rho.set_index("problem").loc[own.problem].reset_index()
        if list(stored.tolerance) != list(own.tolerance):
            return own, OTHER_SETTINGS
        return (own, STALE) if drift.shares_differ(own, stored) else (stored, POOL)
