"""Run records, gathered into long tables: a part for each batch, which `joined` puts together."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from feasopt.analysis.runs.frames import read_parts, write_csv
from feasopt.engine.run import TARGET_ERRORS
from feasopt.experiment import records
from feasopt.experiment.plan import Batch, Plan
from feasopt.experiment.records import RhoRecord, RunRecord, hit_column

TABLES = ("runs", "runs_on_equal_terms", "convergence")  # each has a part for every pair
HITS = [hit_column(error) for error in TARGET_ERRORS]
_LEAST_COLUMNS = ["algorithm", "problem", "seed", "key", "objective", "feasible", "error"]
_LEAST_COLUMNS += ["evaluations", *HITS]


def _stored(plan: Plan, batch: Batch) -> list[RunRecord]:
    return [records.read_run(plan, batch, seed) for seed in batch.seeds]


def _optimum(plan: Plan, batch: Batch, among: Sequence[Batch]) -> float:
    """From which errors are measured: the best known value, else the best that any run found."""
    if batch.task.problem.best_known is not None:
        return batch.task.problem._best_known_at(batch.settings.tolerance)
    found = (record for other in batch.yardsticks(among) for record in _stored(plan, other))
    return min((record.objective for record in found if record.feasible), default=math.nan)


def _row(batch: Batch, record: RunRecord, optimum: float) -> dict[str, Any]:
    columns = list(records.as_row(record).items())
    error = record.objective - optimum if record.feasible else math.inf
    columns.insert([name for name, _ in columns].index("key"), ("error", error))
    row = ({"study": batch.study, "variant": batch.variant} if batch.study else {}) | dict(columns)
    if batch.task.problem.best_known is None:  # the run had no target, so read them off its trace
        for target in TARGET_ERRORS:
            reached = (at for at, f in record.trace.items() if f - optimum <= target)
            row[hit_column(target)] = next(reached, None)
    return row


def _with_whole_hits(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.astype({name: "Int64" for name in HITS if name in frame})


def runs(plan: Plan, batches: Sequence[Batch], among: Sequence[Batch] = ()) -> pd.DataFrame:
    """A row per stored run. `among` has all the batches that may set their errors, if others do."""
    measured = ((batch, _optimum(plan, batch, among or batches)) for batch in batches)
    rows = [_row(b, run, optimum) for b, optimum in measured for run in _stored(plan, b)]
    return _with_whole_hits(pd.DataFrame(rows or {name: [] for name in _LEAST_COLUMNS}))


def _errors(batch: Batch, stored: list[RunRecord], optimum: float) -> pd.DataFrame:
    """A row per run and a column per checkpoint. Infeasible counts as infinite."""
    traces = pd.DataFrame([record.trace for record in stored])
    checkpoints = sorted({*traces.columns, batch.settings.max_evaluations})
    traces = traces.reindex(columns=checkpoints).ffill(axis=1)  # a run may end early
    return (traces - optimum).mask(np.isinf(traces), np.inf)


def errors(plan: Plan, batch: Batch) -> pd.DataFrame:
    """The error of each run of a batch as it went on, in the order of the seeds."""
    return _errors(batch, _stored(plan, batch), _optimum(plan, batch, plan.main))


def _quartiles(batch: Batch, errors: pd.DataFrame) -> pd.DataFrame:
    quartiles = np.quantile(errors, [0.25, 0.5, 0.75], axis=0, method="inverted_cdf")
    columns = dict(zip(["lower", "median", "upper"], quartiles, strict=True))
    names = {"algorithm": batch.algorithm, "problem": batch.problem}
    return pd.DataFrame({**names, "evaluations": errors.columns, **columns})


def gather_pair(plan: Plan, batch: Batch) -> None:
    """A batch's part of `runs.csv` and of `convergence.csv`."""
    stored, optimum = _stored(plan, batch), _optimum(plan, batch, plan.main)
    rows = [_row(batch, record, optimum) for record in stored]
    write_csv(pd.DataFrame(rows, dtype=object), plan.part("runs", batch))
    write_csv(_quartiles(batch, _errors(batch, stored, optimum)), plan.part("convergence", batch))


def gather_on_equal_terms(plan: Plan, batch: Batch) -> None:
    """A batch's part of `runs_on_equal_terms.csv`: each run as it stood at the common budget."""
    rows, budget, optimum = [], plan.common_budget, _optimum(plan, batch, plan.comparison)
    for record in _stored(plan, batch):
        row, objective = _row(batch, record, optimum), records.objective_after(record, budget)
        rows.append(
            {name: row[name] for name in ("algorithm", "problem", "seed")}
            | {"objective": objective}
            | {"error": objective - optimum if objective < math.inf else math.inf}
            | {"evaluations": budget}
            | {name: row[name] if (row[name] or math.inf) <= budget else None for name in HITS}
        )
    write_csv(pd.DataFrame(rows, dtype=object), plan.part("runs_on_equal_terms", batch))


def joined(parts: Iterable[Path]) -> pd.DataFrame:
    return _with_whole_hits(read_parts(parts, _LEAST_COLUMNS))


def rho(plan: Plan, problems: Iterable[str], deep: bool = False) -> pd.DataFrame:
    paths = {problem: plan.rho_record(problem, deep) for problem in problems}
    loaded = [
        records.read(RhoRecord, path, problem=name, key=path.stem) for name, path in paths.items()
    ]
    columns = [name for name in RhoRecord.model_fields if name != "format"]
    return pd.DataFrame([record.model_dump() for record in loaded], columns=columns)


def collect(plan: Plan) -> None:
    """The four long tables in the results folder."""
    for name in TABLES:
        parts = (plan.part(name, batch) for batch in plan.main)
        write_csv(joined(parts), plan.results / f"{name}.csv")
    write_csv(rho(plan, plan.problems), plan.results / "rho.csv")
