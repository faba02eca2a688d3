"""g13: an exponential under three nonlinear equalities, with several local optima."""

import math

from feasopt.compiling.jit import Floats, formula
from feasopt.problems.benchmark import Benchmark


@formula
def objective(x: Floats) -> float:
    x1, x2, x3, x4, x5 = x
    return math.exp(x1 * x2 * x3 * x4 * x5)


@formula
def equalities(x: Floats) -> tuple[float, ...]:
    x1, x2, x3, x4, x5 = x
    return x1**2 + x2**2 + x3**2 + x4**2 + x5**2 - 10, x2 * x3 - 5 * x4 * x5, x1**3 + x2**3 + 1


problem = Benchmark(
    objective,
    bounds=[(-2.3, 2.3)] * 2 + [(-3.2, 3.2)] * 3,
    equalities=equalities,
    name="g13",
    best_known=0.053941514041898,
    best_known_loose=0.0538665662,
)
