"""Summaries of the field benchmark. An unsolved run has no `evaluations`, and costs its budget."""

import json
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from feasopt.experiment.field.design import OURS


def read_runs(paths: Iterable[Path]) -> pd.DataFrame:
    """Load the benchmark's files as a frame with a row per run."""
    rows = [row for path in paths for row in json.loads(path.read_text(encoding="utf-8"))]
    return pd.DataFrame(rows).astype({"evaluations": "Int64"})


def _by_problem(runs: pd.DataFrame) -> pd.DataFrame:
    """Totals per problem and solver. `expected` is all the evaluations spent, per run solved."""
    runs = runs.assign(spent=runs.evaluations.fillna(runs.budget).astype(float))
    totals = runs.groupby(["group", "problem", "solver"], sort=False).agg(
        runs=("solved", "size"), solved=("solved", "sum"), spent=("spent", "sum")
    )
    return totals.assign(expected=totals.spent / totals.solved.replace(0, np.nan)).reset_index()


def summary(runs: pd.DataFrame) -> pd.DataFrame:
    """A row per group and solver.

    `evaluations` is the geometric mean of the expected evaluations over the problems solved.
    `ours_solved` counts what `chde_sqp` solved of the same runs, within the same budget.
    """
    keys, cell = ["group", "problem", "seed"], ["group", "solver"]
    ours = runs[runs.solver == OURS].set_index(keys).evaluations.astype(float).rename("ours")
    paired = runs.join(ours, on=keys).assign(ours=lambda rows: rows.ours <= rows.budget)
    table = paired.groupby(cell, sort=False).agg(
        problems=("problem", "nunique"),
        runs=("solved", "size"),
        solved=("solved", "sum"),
        budget=("budget", "max"),
        ours_solved=("ours", "sum"),
    )
    logs = np.log(_by_problem(runs).set_index(cell).expected).groupby(cell).mean()
    return table.assign(evaluations=np.exp(logs).round().astype("Int64")).reset_index()


def peer_wins(runs: pd.DataFrame) -> pd.DataFrame:
    """The problems on which a peer succeeds more often than ours, or as often but sooner."""
    table = _by_problem(runs).assign(share=lambda rows: rows.solved / rows.runs)
    ours = table[table.solver == OURS].set_index(["group", "problem"])[["share", "expected"]]
    table = table.join(ours.add_prefix("our_"), on=["group", "problem"])
    more = table.share > table.our_share
    sooner = (table.share == table.our_share) & (table.expected < table.our_expected)
    table = table.assign(how=np.where(more, "solves more", "sooner"))[more | sooner]
    columns = ["group", "problem", "solver", "how", "share", "our_share"]
    expected = table[["expected", "our_expected"]].round().astype("Int64")
    return table[columns].join(expected)
