"""Each solver as a practitioner would call it, restarted until the referee ends the run."""

import itertools
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import Bounds, NonlinearConstraint, differential_evolution, minimize

from feasopt.algorithms.base import Algorithm
from feasopt.algorithms.chde_plus import chde_plus
from feasopt.algorithms.chde_sqp import chde_sqp
from feasopt.compiling.jit import Floats
from feasopt.core.problem import Problem
from feasopt.experiment.field.referee import TOLERANCE, Referee

MARGIN = 1e-8  # local solvers end a hair outside their constraints, so theirs are tightened
UNDEFINED = 1e20  # the peers are given this where the objective is not a number


def _objective(referee: Referee, x: Floats) -> float:
    return f if math.isfinite(f := referee(x).f) else UNDEFINED


def _ours(algorithm: Algorithm, referee: Referee, seed: int) -> None:
    task = referee.task
    problem = Problem(
        lambda x: referee(x).f,
        np.column_stack([task.lower, task.upper]),
        lambda x: referee(x).g,
        (lambda x: referee(x).h) if task.evaluate(task.lower)[2].size else None,
        name=task.name,
    )
    algorithm.solve(problem, algorithm.settings(problem, {}, referee.budget, TOLERANCE), seed)


def _local(method: str, options: dict[str, Any], referee: Referee, seed: int) -> None:
    """From one random point after another."""
    rng, task = np.random.default_rng(seed), referee.task
    while True:
        minimize(
            partial(_objective, referee),
            rng.uniform(task.lower, task.upper),
            method=method,
            bounds=Bounds(task.lower, task.upper),
            constraints={"type": "ineq", "fun": lambda x: -MARGIN - referee(x).c},
            options=options,
        )


def _scipy_de(referee: Referee, seed: int) -> None:
    """Its defaults, except that it converges fully in place of polishing with a slow solver."""
    rng, task = np.random.default_rng(seed), referee.task
    while True:
        differential_evolution(
            partial(_objective, referee),
            Bounds(task.lower, task.upper),
            constraints=NonlinearConstraint(lambda x: referee(x).c, -np.inf, 0),
            maxiter=referee.budget,
            tol=1e-12,
            polish=False,
            rng=rng,
        )


def _cma(referee: Referee, seed: int) -> None:
    """On the unit box with pycma's augmented Lagrangian; each restart doubles the population."""
    import cma

    rng, lower, n = np.random.default_rng(seed), referee.task.lower, referee.task.lower.size
    width = referee.task.upper - lower
    for restart in itertools.count():
        lagrangian = cma.ConstrainedFitnessAL(
            lambda u: _objective(referee, lower + u * width),
            lambda u: referee(lower + u * width).c.tolist(),
            logging=0,
            archives=(),
        )
        options = {"bounds": [0, 1], "popsize_factor": 2**restart, "tolx": 1e-13, "verbose": -9}
        options |= {"seed": math.nan, "randn": lambda *shape: rng.standard_normal(shape)}
        strategy = cma.CMAEvolutionStrategy(rng.random(n), 0.25, options | {"tolstagnation": 0})
        while not strategy.stop():
            points = strategy.ask()
            strategy.tell(points, [lagrangian(u) for u in points])
            lagrangian.update(strategy)


SOLVERS: dict[str, Callable[[Referee, int], None]] = {
    "chde_sqp": partial(_ours, chde_sqp),
    "chde_plus": partial(_ours, chde_plus),
    "slsqp": partial(_local, "SLSQP", {"ftol": 1e-12, "maxiter": 500}),
    "cobyla": partial(_local, "COBYLA", {"tol": 1e-10, "catol": MARGIN}),
    "scipy_de": _scipy_de,
    "cma": _cma,
}
