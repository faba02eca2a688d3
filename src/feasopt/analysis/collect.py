"""Run records, gathered into long tables."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from feasopt.engine.run import TARGET_ERRORS
from feasopt.experiment import records
from feasopt.experiment.plan import Batch, Plan
from feasopt.experiment.records import RhoRecord, RunRecord
from feasopt.files import write_text

_TEXT = ["study", "variant", "algorithm", "problem", "key", "statistic", "published", "verdict"]


def hit_column(error: float) -> str:
    return f"evaluations_to_{error:.0e}"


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


def _loaded(plan: Plan, batches: Sequence[Batch]) -> Iterator[tuple[Batch, list[RunRecord], float]]:
    """Each batch with its records and the value from which its errors are measured.

    That is the best known value or, for a problem without one, the best that any run found.
    """

    def load(batch: Batch) -> list[RunRecord]:
        return [records.read_run(plan, batch, seed) for seed in batch.seeds]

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
    hits: dict[float, Any] = record.hits
    if batch.task.problem.best_known is None:  # the run had no target, so read them off its trace
        hits = {
            error: next((at for at, f in record.trace.items() if f - reference <= error), None)
            for error in TARGET_ERRORS
        }
    return {
        "algorithm": record.algorithm,
        "problem": record.problem,
        "seed": record.seed,
        "objective": record.objective,
        "violation": record.violation,
        "feasible": record.feasible,
        "evaluations": record.evaluations,
        "constraint_calls": record.constraint_calls,
        "tolerance": record.tolerance,
        "error": record.objective - reference if record.feasible else math.inf,
        "key": record.key,
        **{hit_column(error): hits.get(error) for error in TARGET_ERRORS},
        **record.drawn,
    }


def _frame(rows: list[dict[str, Any]]) -> pd.DataFrame:
    hits = [hit_column(error) for error in TARGET_ERRORS]
    return pd.DataFrame(rows).astype(dict.fromkeys(hits, "Int64"))


def runs(plan: Plan, batches: Sequence[Batch]) -> pd.DataFrame:
    """A row per run."""
    return _frame(
        [
            ({"study": batch.study, "variant": batch.variant} if batch.study else {})
            | _row(batch, record, reference)
            for batch, loaded, reference in _loaded(plan, batches)
            for record in loaded
        ]
    )


def runs_on_equal_terms(plan: Plan) -> pd.DataFrame:
    """A row per run, as it stood at the common budget."""
    rows, budget = [], plan.common_budget
    for batch, loaded, reference in _loaded(plan, plan.comparison):
        for record in loaded:
            row = _row(batch, record, reference)
            objective = record.trace[min(budget, record.evaluations)]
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


def convergence(plan: Plan) -> pd.DataFrame:
    """The quartiles over runs of the error at each checkpoint. Infeasible counts as infinite."""
    frames = []
    for batch, loaded, reference in _loaded(plan, plan.main):
        traces = pd.DataFrame([record.trace for record in loaded])
        checkpoints = sorted({*traces.columns, batch.settings.max_evaluations})
        traces = traces.reindex(columns=checkpoints).ffill(axis=1)  # a run may end early
        errors = np.where(np.isinf(traces), np.inf, traces - reference)
        quartiles = np.quantile(errors, [0.25, 0.5, 0.75], axis=0, method="inverted_cdf")
        columns = dict(zip(["lower", "median", "upper"], quartiles, strict=True))
        names = {"algorithm": batch.algorithm, "problem": batch.problem}
        frames.append(pd.DataFrame({**names, "evaluations": traces.columns, **columns}))
    return pd.concat(frames)


def rho(plan: Plan) -> pd.DataFrame:
    paths = {problem: plan.rho_record(problem) for problem in plan.problems}
    loaded = [
        records.read(RhoRecord, path, problem=name, key=path.stem) for name, path in paths.items()
    ]
    return pd.DataFrame([record.model_dump(exclude={"format"}) for record in loaded])
