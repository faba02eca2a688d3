"""Run records, gathered into long tables."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from feasopt.engine.run import TARGET_ERRORS
from feasopt.experiment import records
from feasopt.experiment.plan import Batch, Plan
from feasopt.experiment.records import RhoRecord, RunRecord, hit_column
from feasopt.files import write_text

_TEXT = ["study", "variant", "algorithm", "problem", "key", "statistic", "published", "verdict"]
_TEXT += ["infeasible", "outside_cells", "not_always_solved"]


Load = Callable[[Batch], list[RunRecord]]


def write_csv(frame: pd.DataFrame, path: str | Path) -> None:
    write_text(path, frame.to_csv(index=False, lineterminator="\n"))


def read_csv(path: str | Path) -> pd.DataFrame:
    """Floats come back bit for bit (since pandas 3.1), and the papers' "NA" stays text."""
    return pd.read_csv(
        path,
        dtype=dict.fromkeys(_TEXT, str),
        keep_default_na=False,
        na_values=[""],
    )


def _from_disk(plan: Plan) -> Load:
    return lambda batch: [records.read_run(plan, batch, seed) for seed in batch.seeds]


def _loaded(load: Load, batches: Sequence[Batch]) -> Iterator[tuple[Batch, list[RunRecord], float]]:
    """Each batch with its records and the value from which its errors are measured.

    That is the best known value or, for a problem without one, the best that any run found.
    """
    unknown = sorted(
        (b for b in batches if b.task.problem.best_known is None), key=lambda b: b.problem
    )
    found = {
        problem: min((r.objective for b in group for r in load(b) if r.feasible), default=math.nan)
        for problem, group in groupby(unknown, key=lambda b: b.problem)
    }
    for batch in batches:
        known = batch.task.problem._best_known_at(batch.settings.tolerance)
        yield batch, load(batch), found.get(batch.problem, known)


def _row(batch: Batch, record: RunRecord, reference: float) -> dict[str, Any]:
    columns = list(records.as_row(record).items())
    error = record.objective - reference if record.feasible else math.inf
    columns.insert([name for name, _ in columns].index("key"), ("error", error))
    row = dict(columns)
    if batch.task.problem.best_known is None:  # the run had no target, so read them off its trace
        for target in TARGET_ERRORS:
            reached = (at for at, f in record.trace.items() if f - reference <= target)
            row[hit_column(target)] = next(reached, None)
    return row


def _frame(rows: list[dict[str, Any]]) -> pd.DataFrame:
    hits = [hit_column(error) for error in TARGET_ERRORS]
    return pd.DataFrame(rows).astype(dict.fromkeys(hits, "Int64"))


def _runs(load: Load, batches: Sequence[Batch]) -> pd.DataFrame:
    return _frame(
        [
            ({"study": batch.study, "variant": batch.variant} if batch.study else {})
            | _row(batch, record, reference)
            for batch, loaded, reference in _loaded(load, batches)
            for record in loaded
        ]
    )


def runs(plan: Plan, batches: Sequence[Batch]) -> pd.DataFrame:
    """A row per stored run."""
    return _runs(_from_disk(plan), batches)


def performed(batches: Sequence[Batch]) -> pd.DataFrame:
    """The same, from runs that are made now and not stored."""
    return _runs(lambda batch: [records.perform(batch, seed) for seed in batch.seeds], batches)


def _runs_on_equal_terms(plan: Plan, load: Load) -> pd.DataFrame:
    """A row per run, as it stood at the common budget."""
    rows, budget = [], plan.common_budget
    for batch, loaded, reference in _loaded(load, plan.comparison):
        for record in loaded:
            row = _row(batch, record, reference)
            objective = records.objective_after(record, budget)
            kept = {name: row[name] for name in ("algorithm", "problem", "seed")}
            error = objective - reference if objective < math.inf else math.inf
            hits = {
                name: row[name] if (row[name] or math.inf) <= budget else None
                for name in map(hit_column, TARGET_ERRORS)
            }
            rows.append(
                {**kept, "objective": objective, "error": error, "evaluations": budget, **hits}
            )
    return _frame(rows)


def _convergence(plan: Plan, load: Load) -> pd.DataFrame:
    """The quartiles over runs of the error at each checkpoint. Infeasible counts as infinite."""
    frames = []
    for batch, loaded, reference in _loaded(load, plan.main):
        traces = pd.DataFrame([record.trace for record in loaded])
        checkpoints = sorted({*traces.columns, batch.settings.max_evaluations})
        traces = traces.reindex(columns=checkpoints).ffill(axis=1)  # a run may end early
        errors = np.where(np.isinf(traces), np.inf, traces - reference)
        quartiles = np.quantile(errors, [0.25, 0.5, 0.75], axis=0, method="inverted_cdf")
        columns = dict(zip(["lower", "median", "upper"], quartiles, strict=True))
        names = {"algorithm": batch.algorithm, "problem": batch.problem}
        frames.append(pd.DataFrame({**names, "evaluations": traces.columns, **columns}))
    return pd.concat(frames)


def rho(plan: Plan, deep: bool = False) -> pd.DataFrame:
    paths = {problem: plan.rho_record(problem, deep) for problem in plan.problems}
    loaded = [
        records.read(RhoRecord, path, problem=name, key=path.stem) for name, path in paths.items()
    ]
    return pd.DataFrame([record.model_dump(exclude={"format"}) for record in loaded])


def default_tables(plan: Plan) -> dict[str, pd.DataFrame]:
    """The default target's four tables, by name. Each record is read once."""
    batches = {batch.key: batch for batch in plan.main + plan.comparison}
    stored = dict(zip(batches, map(_from_disk(plan), batches.values()), strict=True))

    def load(batch: Batch) -> list[RunRecord]:
        return stored[batch.key]

    return {
        "runs": _runs(load, plan.main),
        "runs_on_equal_terms": _runs_on_equal_terms(plan, load),
        "convergence": _convergence(plan, load),
        "rho": rho(plan),
    }
