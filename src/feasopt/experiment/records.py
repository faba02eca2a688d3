"""Making, writing and reading the JSON record of a job. `docs/workflow.md` gives the format."""

import json
import math
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from feasopt.core.result import Result
from feasopt.engine.run import TARGET_ERRORS
from feasopt.experiment.plan import Batch, Plan
from feasopt.experiment.rho import count_feasible
from feasopt.experiment.user_code import files, in_worker
from feasopt.file_io import write_text
from feasopt.input_errors import InputError

FORMAT = 1


class Record(BaseModel):
    """The fields that every record has. `key` is a digest of its settings and source."""

    # Strict JSON has no infinity, so those numbers are written as the strings "Infinity" and "NaN".
    model_config = ConfigDict(extra="forbid", ser_json_inf_nan="strings", defer_build=True)

    format: int
    problem: str
    key: str


class RunRecord(Record):
    """The settings and the result of one run."""

    algorithm: str
    seed: int
    parameters: dict[str, Any]
    max_evaluations: int
    tolerance: float
    x: list[float]
    objective: float
    violation: float
    feasible: bool
    evaluations: int
    constraint_calls: int
    drawn: dict[str, float]
    trace: dict[int, float]
    hits: dict[float, int]
    violation_trace: dict[int, float] = {}  # empty in records from before release 1.4


class RhoRecord(Record):
    """How many of so many random points of a problem's box were feasible."""

    samples: int
    feasible: int
    tolerance: float


def _solve(batch: Batch, seed: int) -> Result:
    """Make a run in this thread if all its code is built in, and otherwise in a worker."""
    algorithm_entry, problem_entry, settings = (
        batch.algorithm_entry,
        batch.problem_entry,
        batch.settings,
    )
    if not batch.has_user_code:
        return algorithm_entry.algorithm.solve(problem_entry.problem, settings, seed)
    return files.run(
        f"{batch.algorithm} on {batch.problem}, seed {seed}",
        in_worker.solve,
        algorithm_entry.file or algorithm_entry.argument,
        algorithm_entry.algorithm.name,
        problem_entry.file or problem_entry.argument,
        replace(settings, parameters=dict(settings.parameters)),
        seed,
    )


def perform(batch: Batch, seed: int) -> RunRecord:
    """Make the batch's run with this seed, and return its record."""
    result = _solve(batch, seed)
    return RunRecord(
        format=FORMAT,
        algorithm=batch.algorithm,
        problem=batch.problem,
        key=batch.key,
        seed=seed,
        **batch.described,
        x=result.x.tolist(),
        objective=result.fun,
        violation=result.violation,
        feasible=result.feasible,
        evaluations=result.nfev,
        constraint_calls=result.constraint_calls,
        drawn=result.drawn,
        trace=result.trace,
        hits=result.hits,
        violation_trace=result.violation_trace,
    )


def measure_rho(plan: Plan, problem: str, key: str = "") -> RhoRecord:
    """Sample how much of a problem's box is feasible, and return the record.

    `key` is that of the record wanted. It tells the long sampling of `deep` from the usual one.
    """
    deep = key == plan.rho_record(problem, deep=True).stem
    samples, tolerance = plan.rho_samples(deep), plan.rho_tolerance(problem)
    problem_entry, seed = plan.problems[problem], plan.config.base_seed
    if problem_entry.file:
        job = f"the sampling of {problem}"
        count = files.run(
            job, in_worker.count_feasible, problem_entry.file, samples, tolerance, seed
        )
    else:
        count = count_feasible(problem_entry.problem, samples, tolerance, seed)
    return RhoRecord(
        format=FORMAT,
        problem=problem,
        key=plan.rho_record(problem, deep).stem,
        samples=samples,
        feasible=count,
        tolerance=tolerance,
    )


def hit_column(error: float) -> str:
    """Name the column that holds the evaluations which a run needed to get within this error."""
    return f"evaluations_to_{error:.0e}"


MAIN_COLUMNS = "algorithm", "problem", "seed", "objective", "violation", "feasible", "evaluations"
_COLUMNS = *MAIN_COLUMNS, "constraint_calls", "tolerance", "key"
_HIT_COLUMNS = {error: hit_column(error) for error in TARGET_ERRORS.tolist()}
PROGRESS = {f"objective_after_{count}": count for count in (1_000, 10_000, 100_000)}


def objective_after(record: RunRecord, evaluations: int) -> float:
    """Return the best feasible objective after so many evaluations, or infinity if there was none.

    A run that ended earlier gives its final value.
    """
    return record.trace.get(min(evaluations, record.evaluations), math.nan)


def as_row(record: RunRecord) -> dict[str, Any]:
    """Return the run's row of `runs.csv`, without the columns that depend on other runs."""
    return {
        **{name: getattr(record, name) for name in _COLUMNS},
        **{column: record.hits.get(error) for error, column in _HIT_COLUMNS.items()},
        **record.drawn,
        **{column: objective_after(record, count) for column, count in PROGRESS.items()},
    }


def write(record: Record, path: str | Path) -> None:
    """Write a record as one line of JSON."""
    write_text(path, record.model_dump_json() + "\n")


Kind = TypeVar("Kind", bound=Record)


def read(kind: type[Kind], path: str | Path, **expected: object) -> Kind:
    """Load a record, and refuse it unless it is whole and its fields are the `expected` ones."""

    def refuse(cause: str) -> InputError:
        return InputError(f"{path} {cause}. Delete it and run snakemake again.")

    try:
        content = json.loads(Path(path).read_bytes())
    except ValueError:
        raise refuse("is cut short or is not JSON") from None
    version = content.get("format") if isinstance(content, dict) else None
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"{path} has format {version}; this feasopt reads up to {FORMAT}. Upgrade."
        )
    try:
        record = kind.model_validate(content)
    except ValidationError as error:
        field = ".".join(map(str, error.errors()[0]["loc"])) or "content"
        raise refuse(f"is not a record of feasopt (bad {field})") from None
    for name, value in {"format": FORMAT, **expected}.items():
        if getattr(record, name) != value:
            raise refuse(f"belongs elsewhere: its {name} is {getattr(record, name)}, not {value}")
    return record
