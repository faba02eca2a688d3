"""Are the stored reference runs still those that `snakemake deep` made?

A checksum of each row shows any changed number. Checksums could be forged, so on the platform that
made the runs a few of them are also made again.
"""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from feasopt.analysis.runs import drift, samples
from feasopt.analysis.runs.frames import read_csv
from feasopt.analysis.runs.samples import Sample, Samples
from feasopt.analysis.verdicts.reference import ALARM_NUMBERS, FILES, REMEDY, RHO_NUMBERS, Reference
from feasopt.compiling.fingerprint import digest
from feasopt.experiment import records
from feasopt.experiment.config import Config
from feasopt.experiment.plan import Batch, Plan
from feasopt.search_path import candidates

CHECKSUMS = "checksums.csv"
_SLACK = 1e-6  # the best known values are themselves known only to this share


def _checksum(*values: object) -> str:
    return f"c{digest(*values)}"  # the letter keeps a spreadsheet from seeing a number


def _sample_checksums(stored: Samples) -> dict[str, str]:
    """A checksum of each algorithm's runs on each problem."""
    return {
        " ".join(pair): _checksum(
            {name: values.tolist() for name, values in sample.measures.items()},
            *(sample.seeds, sample.settings, sample.maths),
        )
        for pair, sample in stored.items()
    }


def _frame_checksums(frame: pd.DataFrame | None, name: str, numbers: list[str]) -> dict[str, str]:
    """A checksum of these columns of numbers, for each value of the column `name`."""
    groups = [] if frame is None else frame.groupby(name, sort=False)
    return {row: _checksum(own[numbers].to_numpy(float).tolist()) for row, own in groups}


def checksums(reference: Reference) -> pd.DataFrame:
    """A checksum for each row of each file. It covers the numbers, and not how they are spelt."""
    by_file = (
        _sample_checksums(reference.runs),
        _sample_checksums(reference.controls),
        _frame_checksums(reference.rho, "problem", RHO_NUMBERS),
        _frame_checksums(reference.false_alarms, "algorithm", ALARM_NUMBERS),
    )
    rows = [
        (file, row, checksum)
        for file, own in zip(FILES, by_file, strict=True)
        for row, checksum in own.items()
    ]
    return pd.DataFrame(rows, columns=["file", "row", "checksum"])


def with_settings_keys(rho: pd.DataFrame, seed: int) -> pd.DataFrame:
    """The counts of ρ as they are stored: `key` names their settings and not the source."""
    settings = zip(rho.problem, rho.samples.tolist(), rho.tolerance.tolist(), strict=True)
    return rho.assign(key=[f"s{digest(*each, seed)}" for each in settings])


def predates_checksums(folder: Path, reference: Reference) -> bool:
    """Releases before 1.3 stored no checksums. Their keys of ρ lack the leading letter."""
    keys = [] if reference.rho is None else reference.rho.get("key", ["s"])
    return not (folder / CHECKSUMS).exists() and not any(str(key).startswith("s") for key in keys)


def missing_files(plan: Plan) -> list[str]:
    """A line for each file that the folder of reference runs lacks.

    A config may name a folder that holds none, in order to be judged by its own runs.
    """
    named = plan.config.reference
    places = plan.config.output / named, *candidates(named)
    used = [p for p in places if any((p / name).exists() for name in (*FILES, CHECKSUMS))]
    if not used and named != Config().reference:
        return []
    paths = ((used[0] if used else named) / name for name in FILES)
    return [f"{path} is missing; {REMEDY}" for path in paths if not path.exists()]


def changed_rows(folder: Path, reference: Reference) -> list[str]:
    """A line for each row whose numbers are not those that its checksum was taken of."""

    def by_row(frame: pd.DataFrame) -> dict[tuple[str, str], str]:
        rows = frame.reindex(columns=["file", "row", "checksum"]).astype(str).itertuples()
        return {(each.file, each.row): each.checksum for each in rows}

    if predates_checksums(folder, reference):
        return []
    if not (folder / CHECKSUMS).exists():
        return [f"{folder / CHECKSUMS} is missing; {REMEDY}"]
    now, before = by_row(checksums(reference)), by_row(read_csv(folder / CHECKSUMS))
    return [
        f"{folder / file}: the row {row} is not as `snakemake deep` left it; {REMEDY}"
        for file, row in now | before
        if now.get((file, row)) != before.get((file, row))
    ]


def _at_stored_settings(
    batches: Iterable[Batch], stored: Samples
) -> Iterator[tuple[Batch, Sample]]:
    """Yield each batch that has stored runs with the same settings, and those runs."""
    for batch in batches:
        sample = stored.get((batch.variant or batch.algorithm, batch.problem))
        if sample and sample.settings == samples.settings_digest(batch):
            yield batch, sample


def runs_below_the_optimum(plan: Plan, reference: Reference) -> Iterator[str]:
    """A line for each row with such a run. The optima are known only at the papers' tolerances."""
    if plan.config.tolerance is not None:
        return
    for batch, sample in _at_stored_settings(plan.main, reference.runs):
        optimum = batch.problem_entry.problem._best_known_at(batch.settings.tolerance)
        if (best := sample.objectives.min()) < optimum - _SLACK * abs(optimum):
            yield f"{batch.algorithm} {batch.problem}: a run ends at {best}, below the optimum"


def _seeds_to_repeat(sample: Sample, reported: Iterable[int]) -> list[int]:
    """Of the runs beyond the reported seeds: the worst, and one that the row's content picks."""
    further = sample.of_seeds(sorted({*sample.seeds} - {*reported}))
    if not further.seeds:
        return []
    picked = zlib.crc32(further.objectives.tobytes()) % len(further.seeds)
    return sorted({further.seeds[int(np.argmax(further.objectives))], further.seeds[picked]})


def repeat_some(plan: Plan, reference: Reference) -> tuple[int, list[str]]:
    """Make a few of the stored runs again, if this platform can repeat them to the bit.

    Returns:
        How many runs were made, and a line for each row in which one came out differently.
    """
    chosen = [
        (replace(batch, seeds=_seeds_to_repeat(sample, batch.seeds)), sample)
        for batch, sample in _at_stored_settings(plan.main, reference.runs)
    ] + [
        (replace(batch, seeds=_seeds_to_repeat(sample, ())), sample)
        for batch, sample in _at_stored_settings(plan.controls, reference.controls)
    ]
    count, differences = 0, []
    for batch, stored in chosen:
        if batch.seeds and stored.maths == samples.maths_probe():
            made = pd.DataFrame(records.as_row(records.perform(batch, s)) for s in batch.seeds)
            ((pair, now),) = samples.from_runs(made, [batch]).items()
            count += len(now.seeds)
            if difference := drift.first_difference(now, stored, now.seeds):
                differences.append(f"{' '.join(pair)}, made again: {difference}")
    return count, differences
