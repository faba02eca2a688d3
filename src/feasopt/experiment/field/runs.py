"""Running one job of the benchmark. It changes the warning filters, so a worker does it."""

import json
import warnings
from contextlib import suppress
from typing import Any

import numpy as np

from feasopt.experiment.field import problems
from feasopt.experiment.field.counting import CountedProblem, SolverStopped
from feasopt.experiment.field.design import BenchmarkJob
from feasopt.experiment.field.solvers import SOLVERS
from feasopt.file_io import write_text


def evaluations_to_solve(
    solver: str, problem: problems.FieldProblem, budget: int, seed: int
) -> int | None:
    """Return the evaluations that one run needs to reach the target, or None if it does not."""
    counted = CountedProblem(problem, budget)
    np.random.seed(seed % 2**32)  # for what pycma draws from numpy's global generator
    with suppress(SolverStopped), warnings.catch_warnings(action="ignore"):
        SOLVERS[solver](counted, seed)
    return counted.evaluations if counted.solved else None


def write_results(job: BenchmarkJob, path: str) -> None:
    """Make all the runs of a job, and write a row for each as JSON."""
    rows: list[dict[str, Any]] = []
    for number in job.numbers:
        problem = (
            problems.coco(number, job.variables) if job.variables else problems.cec2006(number)
        )
        for seed in job.seeds:
            # Within a group, COCO's problems share their box; they should not share their starts.
            evaluations = evaluations_to_solve(job.solver, problem, job.budget, 100 * seed + number)
            rows.append(
                {
                    "group": job.group,
                    "problem": problem.name,
                    "variables": problem.lower.size,
                    "solver": job.solver,
                    "seed": seed,
                    "budget": job.budget,
                    "solved": evaluations is not None,
                    "evaluations": evaluations,
                }
            )
    write_text(path, json.dumps(rows))
