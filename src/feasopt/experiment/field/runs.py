"""Carrying out a heat. It changes the warning filters, so it belongs in a process of its own."""

import json
import warnings
from contextlib import suppress
from typing import Any

import numpy as np

from feasopt.experiment.field import tasks
from feasopt.experiment.field.design import Heat
from feasopt.experiment.field.referee import Over, Referee
from feasopt.experiment.field.solvers import SOLVERS
from feasopt.file_io import write_text


def evaluations_to_solve(solver: str, task: tasks.Task, budget: int, seed: int) -> int | None:
    referee = Referee(task, budget)
    np.random.seed(seed % 2**32)  # for what pycma draws from numpy's global generator
    with suppress(Over), warnings.catch_warnings(action="ignore"):
        SOLVERS[solver](referee, seed)
    return referee.evaluations if referee.solved else None


def write_heat(heat: Heat, path: str) -> None:
    rows: list[dict[str, Any]] = []
    for number in heat.numbers:
        task = tasks.coco(number, heat.variables) if heat.variables else tasks.cec2006(number)
        for seed in heat.seeds:
            # Within a group, COCO's problems share their box; they should not share their starts.
            evaluations = evaluations_to_solve(heat.solver, task, heat.budget, 100 * seed + number)
            rows.append(
                {
                    "group": heat.group,
                    "problem": task.name,
                    "variables": task.lower.size,
                    "solver": heat.solver,
                    "seed": seed,
                    "budget": heat.budget,
                    "solved": evaluations is not None,
                    "evaluations": evaluations,
                }
            )
    write_text(path, json.dumps(rows))
