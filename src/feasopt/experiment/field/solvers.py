"""Each solver as a practitioner would call it, restarted until `CountedProblem` stops it."""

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
from feasopt.experiment.field.counting import TOLERANCE, CountedProblem

MARGIN = 1e-8  # local solvers end a hair outside their constraints, so theirs are tightened
UNDEFINED = 1e20  # the peers are given this where the objective is not a number


def _objective(counted: CountedProblem, x: Floats) -> float:
    return f if math.isfinite(f := counted(x).f) else UNDEFINED


def _ours(algorithm: Algorithm, counted: CountedProblem, seed: int) -> None:
    """Run one of this package's algorithms."""
    problem = counted.problem
    ours = Problem(
        lambda x: counted(x).f,
        np.column_stack([problem.lower, problem.upper]),
        lambda x: counted(x).g,
        (lambda x: counted(x).h) if problem.evaluate(problem.lower)[2].size else None,
        name=problem.name,
    )
    algorithm.solve(ours, algorithm.settings(ours, {}, counted.budget, TOLERANCE), seed)


def _local(method: str, options: dict[str, Any], counted: CountedProblem, seed: int) -> None:
    """Run one of scipy's local solvers from one random point after another."""
    rng, problem = np.random.default_rng(seed), counted.problem
    while True:
        minimize(
            partial(_objective, counted),
            rng.uniform(problem.lower, problem.upper),
            method=method,
            bounds=Bounds(problem.lower, problem.upper),
            constraints={"type": "ineq", "fun": lambda x: -MARGIN - counted(x).c},
            options=options,
        )


def _scipy_de(counted: CountedProblem, seed: int) -> None:
    """Run scipy's DE with its defaults, except that it converges fully and does not polish."""
    rng, problem = np.random.default_rng(seed), counted.problem
    while True:
        differential_evolution(
            partial(_objective, counted),
            Bounds(problem.lower, problem.upper),
            constraints=NonlinearConstraint(lambda x: counted(x).c, -np.inf, 0),
            maxiter=counted.budget,
            tol=1e-12,
            polish=False,
            rng=rng,
        )


def _cma(counted: CountedProblem, seed: int) -> None:
    """Run CMA-ES on the unit box with an augmented Lagrangian. A restart doubles its population."""
    import cma

    rng, lower, n = np.random.default_rng(seed), counted.problem.lower, counted.problem.lower.size
    width = counted.problem.upper - lower
    for restart in itertools.count():
        lagrangian = cma.ConstrainedFitnessAL(
            lambda u: _objective(counted, lower + u * width),
            lambda u: counted(lower + u * width).c.tolist(),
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


SOLVERS: dict[str, Callable[[CountedProblem, int], None]] = {
    "chde_sqp": partial(_ours, chde_sqp),
    "chde_plus": partial(_ours, chde_plus),
    "slsqp": partial(_local, "SLSQP", {"ftol": 1e-12, "maxiter": 500}),
    "cobyla": partial(_local, "COBYLA", {"tol": 1e-10, "catol": MARGIN}),
    "scipy_de": _scipy_de,
    "cma": _cma,
}
