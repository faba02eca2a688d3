"""ρ: how much of a problem's box is feasible."""

import numpy as np

from feasopt.algorithms.parts.box import starting_point
from feasopt.compiling.jit import Floats, kernel
from feasopt.core.problem import Problem
from feasopt.engine.driver import Driver
from feasopt.engine.rng import bit_generator
from feasopt.engine.run import Run, violation_at


@kernel
def _count(run: Run, lower: Floats, upper: Floats) -> int:
    """Count the feasible ones among as many random points as the run's budget allows."""
    x, feasible = np.empty(lower.size), 0
    for _ in range(run.budget):
        if run.stopped:
            break
        starting_point(run, lower, upper, x)
        feasible += violation_at(run, x) == 0
    return feasible


def count_feasible(problem: Problem, samples: int, tolerance: float, seed: int) -> int:
    """Draw uniform random points of the box, and count those that meet every constraint."""
    generator = bit_generator("rho", problem.name, seed)
    return Driver(problem, generator, samples, tolerance).execute(_count)
