"""From a record per run to long tables with a row per run, or per checkpoint of the runs.

Each batch is gathered into parts of its own, so that a table waits only for the runs it shows.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from feasopt.analysis.runs import ranking
from feasopt.analysis.runs.frames import read_parts, write_csv, write_part
from feasopt.engine.run import CHECKPOINTS, TARGET_ERRORS
from feasopt.experiment import constraints, records
from feasopt.experiment.plan import Batch
from feasopt.experiment.records import RhoRecord, RunRecord, hit_column

TABLES = ("runs", "runs_on_equal_terms", "convergence")  # each has a part for every pair
HITS = [hit_column(error) for error in TARGET_ERRORS]
QUARTILES = ["lower", "median", "upper"]
_LEAST_COLUMNS = ["algorithm", "problem", "seed", "key", "objective", "feasible", "error"]
_LEAST_COLUMNS += ["evaluations", *HITS]

Files = Iterable[str | Path]


def read_records(files: Files) -> list[RunRecord]:
    """Load run records, and refuse any that is not the run which its path names."""
    loaded = []
    for file in map(Path, files):
        algorithm, problem, key = file.parts[-4:-1]
        identity = {"algorithm": algorithm, "problem": problem, "key": key, "seed": int(file.stem)}
        loaded.append(records.read(RunRecord, file, **identity))
    return loaded


def _of_batch(batch: Batch, loaded: Iterable[RunRecord]) -> list[RunRecord]:
    """The batch's own records, in the order of its seeds."""
    by_seed = {record.seed: record for record in loaded if record.key == batch.key}
    return [by_seed[seed] for seed in batch.seeds]


def _optimum(batch: Batch, loaded: Iterable[RunRecord]) -> float:
    """The value from which errors are measured: the best known, else the best of these runs."""
    if batch.problem_entry.problem.best_known is not None:
        return batch.problem_entry.problem._best_known_at(batch.settings.tolerance)
    found = (run.objective for run in loaded if run.feasible and run.problem == batch.problem)
    return min(found, default=math.nan)


def _row(batch: Batch, record: RunRecord, optimum: float) -> dict[str, Any]:
    """One run's row of `runs.csv`, with its error from this optimum."""
    columns = list(records.as_row(record).items())
    error = record.objective - optimum if record.feasible else math.inf
    columns.insert([name for name, _ in columns].index("key"), ("error", error))
    row = ({"study": batch.study, "variant": batch.variant} if batch.study else {}) | dict(columns)
    if batch.problem_entry.problem.best_known is None:
        # The run had no targets, so they are read off its trace.
        for target in TARGET_ERRORS:
            reached = (at for at, f in record.trace.items() if f - optimum <= target)
            row[hit_column(target)] = next(reached, None)
    return row


def _with_whole_hits(frame: pd.DataFrame) -> pd.DataFrame:
    """The frame with its counts of evaluations as integers, which may be missing."""
    return frame.astype({name: "Int64" for name in HITS if name in frame})


def runs(batches: Sequence[Batch], files: Files) -> pd.DataFrame:
    """A row per run of these batches, from these records.

    Where a problem has no best known value, all the records on it help to define its optimum.
    """
    loaded, rows = read_records(files), []
    for batch in batches:
        optimum = _optimum(batch, loaded)
        rows += [_row(batch, record, optimum) for record in _of_batch(batch, loaded)]
    return _with_whole_hits(pd.DataFrame(rows or {name: [] for name in _LEAST_COLUMNS}))


def _at_checkpoints(batch: Batch, traces: list[dict[int, float]]) -> pd.DataFrame:
    """The value of each of these traces (a row) at each checkpoint (a column)."""
    values = pd.DataFrame(traces)
    budget = batch.settings.max_evaluations
    checkpoints = sorted({*values.columns, *CHECKPOINTS[budget > CHECKPOINTS].tolist(), budget})
    values = values.reindex(columns=checkpoints).ffill(axis=1)  # a run may end early
    return values.fillna(np.inf)  # or even before its first evaluation


def _errors(batch: Batch, own: list[RunRecord], optimum: float) -> pd.DataFrame:
    """The error of each of these runs (a row) at each checkpoint (a column)."""
    traces = _at_checkpoints(batch, [record.trace for record in own])
    return (traces - optimum).mask(np.isinf(traces), np.inf)


def errors(batch: Batch, files: Files) -> pd.DataFrame:
    """The error of each run (a row) at each checkpoint (a column). Infeasible is infinite."""
    loaded = read_records(files)
    return _errors(batch, _of_batch(batch, loaded), _optimum(batch, loaded))


def _quartiles(values: pd.DataFrame, prefix: str = "") -> dict[str, Any]:
    """The quartiles of each column of these values, by the name of their column in a curve."""
    lower, upper = np.quantile(values, [0.25, 0.75], axis=0, method="inverted_cdf")
    found = lower, np.median(values, axis=0), upper
    return {prefix + name: each for name, each in zip(QUARTILES, found, strict=True)}


def _curve(batch: Batch, own: list[RunRecord], optimum: float) -> pd.DataFrame:
    """A batch's rows of `convergence.csv`, with the quartiles of its runs at each checkpoint.

    `lower`, `median` and `upper` are errors of the runs that end feasible, like the tables'
    statistics. With `error_` and `violation_` before them they cover all runs: such an error is
    infinite where that violation is positive. Old records leave the violations blank.
    """
    errors = _errors(batch, own, optimum)
    ends_feasible = np.isfinite(errors.iloc[:, -1])
    violations = _at_checkpoints(batch, [record.violation_trace for record in own])
    if any(record.trace and not record.violation_trace for record in own):
        violations = errors * np.nan
    return pd.DataFrame(
        {"algorithm": batch.algorithm, "problem": batch.problem, "evaluations": errors.columns}
        | _quartiles(errors[ends_feasible] if ends_feasible.any() else errors)
        | {"runs": len(errors), "feasible_runs": ends_feasible.sum()}
        | _quartiles(errors, "error_")
        | _quartiles(violations, "violation_")
    )


def gather_pair(batch: Batch, files: Files, runs_part: str | Path, curve_part: str | Path) -> None:
    """Write a batch's parts of `runs.csv` and of `convergence.csv`, from these records."""
    loaded = read_records(files)
    own, optimum = _of_batch(batch, loaded), _optimum(batch, loaded)
    write_part(pd.DataFrame([_row(batch, run, optimum) for run in own], dtype=object), runs_part)
    write_part(_curve(batch, own, optimum), curve_part)


def _violation_after(record: RunRecord, evaluations: int) -> float:
    """The best point's violation after so many evaluations; NaN if an old record cannot tell."""
    if evaluations >= record.evaluations:
        return record.violation
    return record.violation_trace.get(evaluations, math.nan)


def gather_on_equal_terms(batch: Batch, budget: int, files: Files, part: str | Path) -> None:
    """Write a batch's part of `runs_on_equal_terms.csv`: each run as it stood at `budget`."""
    loaded, rows = read_records(files), []
    optimum = _optimum(batch, loaded)
    for record in _of_batch(batch, loaded):
        row, objective = _row(batch, record, optimum), records.objective_after(record, budget)
        rows.append(
            {name: row[name] for name in ("algorithm", "problem", "seed")}
            | {"objective": objective}
            | {"error": objective - optimum if objective < math.inf else math.inf}
            | {"evaluations": budget}
            | {name: row[name] if (row[name] or math.inf) <= budget else None for name in HITS}
            | {"violation": _violation_after(record, budget), "feasible": objective < math.inf}
        )
    write_part(pd.DataFrame(rows, dtype=object), part)


def gather_comparison(
    batches: Sequence[Batch], files: Files, runs_part: str | Path, curves_part: str | Path
) -> None:
    """Write the runs of all these batches on one problem, with their points, and their curves.

    The best run of each batch also gets the values of the constraints.
    """
    loaded, rows, curves = read_records(files), [], []
    for batch in batches:
        own, optimum = _of_batch(batch, loaded), _optimum(batch, loaded)
        own_rows = [
            _row(batch, record, optimum) | {f"x{k}": value for k, value in enumerate(record.x, 1)}
            for record in own
        ]
        best = ranking.best_run(pd.DataFrame(own_rows))
        own_rows[best] |= constraints.at_best_point(batch.problem_entry, own[best])
        rows += own_rows
        curves.append(_curve(batch, own, optimum))
    write_part(pd.DataFrame(rows, dtype=object), runs_part)
    write_part(pd.concat(curves), curves_part)


def joined(parts: Files) -> pd.DataFrame:
    """Gathered parts as one long table."""
    return _with_whole_hits(read_parts(parts, _LEAST_COLUMNS))


def rho(files: Files) -> pd.DataFrame:
    """A row per problem, from these records of the sampling of ρ."""
    loaded = [
        records.read(RhoRecord, path, problem=path.parent.name, key=path.stem)
        for path in map(Path, files)
    ]
    columns = [name for name in RhoRecord.model_fields if name != "format"]
    return pd.DataFrame([record.model_dump() for record in loaded], columns=columns)


def collect(inputs: Mapping[str, Files], outputs: Mapping[str, str | Path]) -> None:
    """Join each list of inputs into the output of the same name. `rho` has records, not parts."""
    for name, output in outputs.items():
        write_csv(rho(inputs[name]) if name == "rho" else joined(inputs[name]), output)
