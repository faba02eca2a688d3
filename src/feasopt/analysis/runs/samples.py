"""Runs reduced to what the tests need, and the format in which they are committed.

Two files have that format: the baseline, with the few runs that the tables show, and the reference
runs, which are many more. Each has a row per algorithm and problem. A cell lists one number per
run, in the order of the seeds. A baseline from release 1.0 has the first three columns only.
"""

import csv
import math
import platform
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from feasopt.compiling.fingerprint import digest
from feasopt.compiling.jit import Floats
from feasopt.experiment.plan import Batch
from feasopt.experiment.records import PROGRESS
from feasopt.file_io import read_text, write_text
from feasopt.input_errors import InputError

MEASURES = ("objectives", "evaluations", *PROGRESS)
Pair = tuple[str, str]  # algorithm, problem


@dataclass(frozen=True)
class Sample:
    """The runs of one algorithm on one problem. Without a feasible point an objective is inf."""

    measures: Mapping[str, Floats]
    seeds: list[int] = field(default_factory=list)
    settings: str = ""  # a digest of the parameters, the budget and the tolerance
    maths: str = ""  # the `maths_probe` of the platform that made them

    @property
    def objectives(self) -> Floats:
        """The final objective of each run."""
        return self.measures["objectives"]

    def of_seeds(self, seeds: Iterable[int]) -> "Sample":
        """The sample with only those of these seeds that it has, in their order."""
        place = {seed: k for k, seed in enumerate(self.seeds)}
        kept = [seed for seed in seeds if seed in place]
        rows = [place[seed] for seed in kept]
        measures = {name: values[rows] for name, values in self.measures.items()}
        return Sample(measures, kept, self.settings, self.maths)


Samples = dict[Pair, Sample]


def pools_of(samples: Samples) -> dict[Pair, Floats]:
    """Each sample's final objectives."""
    return {pair: sample.objectives for pair, sample in samples.items()}


@cache
def maths_probe() -> str:
    """A digest of this platform's C maths library. Runs repeat to the bit where it is the same."""
    points = np.random.Generator(np.random.SFC64(0)).random(20_000).tolist()
    functions = math.sin, math.cos, math.exp, math.log, math.log1p, lambda x: x**2.5
    values = [function(scale * x) for function in functions for scale in (1, 60) for x in points]
    return f"{platform.machine().lower()}-{digest(np.array(values).tobytes())}"


def settings_digest(batch: Batch) -> str:
    """A digest of a batch's parameters, budget and tolerance."""
    return f"s{digest(batch.described)}"  # the letter keeps a spreadsheet from seeing a number


def to_eight_digits(values: Iterable[float]) -> Floats:
    """Round to eight digits, so that a difference in the last bit does not show."""
    return np.array([float(f"{value:.8g}") for value in values])


def objectives(runs: pd.DataFrame) -> Floats:
    """The final objective of each of these runs, which is infinite for an infeasible one."""
    return runs.objective.where(runs.feasible, np.inf).to_numpy(dtype=float)


def from_runs(runs: pd.DataFrame, batches: Iterable[Batch]) -> Samples:
    """Split a frame with a row per run into a sample for each batch, that is, each setting.

    A batch of an altered algorithm goes by the name of that alteration.
    """
    places, samples = {run: k for k, run in enumerate(zip(runs.key, runs.seed, strict=True))}, {}
    columns = {"objectives": objectives(runs), "evaluations": runs.evaluations.to_numpy(float)}
    columns |= {name: to_eight_digits(runs.get(name, ())) for name in PROGRESS}
    for batch in batches:
        if any((batch.key, seed) not in places for seed in batch.seeds):
            raise InputError(f"some runs of {batch.algorithm} on {batch.problem} were not gathered")
        own = [places[batch.key, seed] for seed in batch.seeds]
        measures = {name: values[own] for name, values in columns.items()}
        samples[batch.variant or batch.algorithm, batch.problem] = Sample(
            measures, list(batch.seeds), settings_digest(batch), maths_probe()
        )
    return samples


def as_runs(sample: Sample, batch: Batch) -> pd.DataFrame:
    """The batch's stored runs, with those columns of `runs.csv` that a sample keeps."""
    own = sample.of_seeds(batch.seeds)
    names = {"algorithm": batch.algorithm, "problem": batch.problem, "key": batch.key}
    runs = pd.DataFrame({**names, "seed": own.seeds, **own.measures})
    runs = runs.rename(columns={"objectives": "objective"})
    return runs.assign(feasible=np.isfinite(runs.objective))


def as_text(samples: Samples) -> str:
    """The samples in the format of the baseline and the reference runs."""

    def listed(values: Iterable[float]) -> str:
        return " ".join(repr(value).removesuffix(".0") for value in values)

    lines = [("algorithm", "problem", *MEASURES, "seeds", "settings", "maths")]
    for pair, sample in samples.items():
        measures = (listed(sample.measures[name].tolist()) for name in MEASURES)
        lines.append((*pair, *measures, listed(sample.seeds), sample.settings, sample.maths))
    return "".join(",".join(line) + "\n" for line in lines)


def write(samples: Samples, path: Path) -> None:
    """Write the samples to a file, in that format."""
    write_text(path, as_text(samples))


def _rows(path: Path) -> Iterable[tuple[int, dict[str, str]]]:
    """Yield a stored file's rows with their line numbers, even if a spreadsheet has saved it."""
    lines = read_text(path, errors="replace").splitlines(keepends=True)
    start = next((k for k, line in enumerate(lines) if "objectives" in line.lower()), None)
    if start is None:
        raise InputError(f"{path} has no column `objectives`")
    csv.field_size_limit(max(csv.field_size_limit(), *map(len, lines)))
    delimiter = max(",;\t|", key=lines[start].count)
    reader = csv.reader(lines[start:], delimiter=delimiter, skipinitialspace=True)
    names = [name.strip().lower() for name in next(reader)]
    for number, cells in enumerate(reader, start + 2):
        if any(map(str.strip, cells)):
            yield number, dict(zip(names, map(str.strip, cells), strict=False))


def _sample(row: Mapping[str, str]) -> Sample:
    """Parse one row of a stored file."""
    for name in ("algorithm", "problem", "objectives"):
        if not row.get(name):
            raise ValueError(f"`{name}` is missing")
    measures = {name: np.array(row[name].split(), float) for name in MEASURES if row.get(name)}
    seeds = [int(seed) for seed in row.get("seeds", "").split()]
    if len({len(seeds), *map(len, measures.values())} - {0}) > 1:
        raise ValueError("its cells list different numbers of runs")
    return Sample(measures, seeds, row.get("settings", ""), row.get("maths", ""))


def read(path: Path, remedy: str) -> Samples:
    """Load a baseline or reference runs. The message of any error ends with `remedy`."""
    samples = {}
    try:
        for number, row in _rows(path):
            try:
                sample, pair = _sample(row), (row["algorithm"].lower(), row["problem"].lower())
                if pair in samples:
                    raise ValueError(f"{' '.join(pair)} is listed twice")
            except ValueError as error:
                raise InputError(f"{path}, line {number}: {error}") from None
            samples[pair] = sample
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}; {remedy}") from None
    except InputError as error:
        raise InputError(f"{error}; {remedy}") from None
    return samples
